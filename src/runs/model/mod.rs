//! What an algorithm did to a graph, step by step.

mod change;
mod edit;
mod recorder;
mod run;
mod series;
mod state;

pub(crate) use change::{Action, Change};
pub(crate) use edit::{Edit, join_words, split_words};
pub(crate) use recorder::Recorder;
pub(crate) use run::{Answer, Run, Steps};
pub(crate) use series::{StepSeries, Summary};
pub(crate) use state::{Phase, State};
