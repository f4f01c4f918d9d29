//! A load that is running, and one that has failed.

use super::attempt::{Attempt, Correction, Offer};
use crate::error::{Error, Kind};
use crate::export::Figure;
use crate::jobs::Task;

pub(super) struct Loading {
    pub task: Task<Figure>,
    pub attempt: Attempt,
    pub purpose: Purpose,
}

/// A load that failed, with the ways to try it again.
pub(super) struct Failure {
    pub error: Error,
    pub offers: Vec<Offer>,
    attempt: Attempt,
    purpose: Purpose,
}

/// A failed load with one correction.
pub(super) struct Retry {
    pub attempt: Attempt,
    pub purpose: Purpose,
    pub asks_for_columns: bool,
}

impl Failure {
    pub fn new(error: Error, attempt: Attempt, purpose: Purpose) -> Self {
        let views = attempt.other_views().filter(|_| purpose == Purpose::Open && error.kind() != Kind::System);
        Self { offers: attempt.readings_for(&error).into_iter().chain(views).collect(), error, attempt, purpose }
    }

    pub fn retry(&self, correction: Correction) -> Retry {
        Retry {
            attempt: self.attempt.clone().corrected(correction),
            purpose: self.purpose,
            asks_for_columns: matches!(correction, Correction::Columns),
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    Open,
    /// The same inputs in another view, with a way back.
    Branch,
    Reload,
}
