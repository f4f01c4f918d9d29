//! A load that is running, and one that has failed.

use super::open_request::{Correction, CorrectionMenu, OpenRequest};
use crate::error::{Error, Kind};
use crate::export::Figure;
use crate::jobs::Task;

pub(super) struct Loading {
    pub task: Task<Figure>,
    pub open_request: OpenRequest,
    pub purpose: LoadPurpose,
}

/// A load that failed, with the ways to try it again.
pub(super) struct LoadFailure {
    pub error: Error,
    pub offers: Vec<CorrectionMenu>,
    open_request: OpenRequest,
    purpose: LoadPurpose,
}

/// A failed load with one correction.
pub(super) struct Retry {
    pub open_request: OpenRequest,
    pub purpose: LoadPurpose,
    pub asks_for_columns: bool,
}

impl LoadFailure {
    pub fn new(error: Error, open_request: OpenRequest, purpose: LoadPurpose) -> Self {
        let views = open_request.other_views().filter(|_| purpose == LoadPurpose::Open && error.kind() != Kind::System);
        Self {
            offers: open_request.readings_for(&error).into_iter().chain(views).collect(),
            error,
            open_request,
            purpose,
        }
    }

    pub fn retry(&self, correction: Correction) -> Retry {
        Retry {
            open_request: self.open_request.clone().corrected(correction),
            purpose: self.purpose,
            asks_for_columns: matches!(correction, Correction::Columns),
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum LoadPurpose {
    Open,
    /// The same inputs in another view, with a way back.
    Branch,
    Reload,
    /// The scene at this index of the same document.
    Scene(usize),
}
