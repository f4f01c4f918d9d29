//! What an algorithm did to a graph, step by step.
//!
//! The recorder keeps each step in a few bytes, and in full only those that change something. The changes are indexed
//! by vertex, so the state at any step is a binary search for each vertex, and no replay.

mod edit;
mod recorder;
mod run;
mod series;
mod state;

pub(crate) use edit::{Edit, join_words, split_words};
pub(crate) use recorder::Recorder;
pub(crate) use run::{Action, Answer, Change, Run, Steps};
pub(crate) use series::{SeriesSummary, StepSeries};
pub(crate) use state::{Phase, State};
