//! Graphs, and what an algorithm did to them step by step.

mod data;
mod edit;
mod graph;
mod order;
mod recorder;
mod run;
mod series;
mod state;
mod study;

pub(crate) use data::{Attribute, Data, GraphFile, Log, LoggedAct, LoggedStep, Vertices};
pub(crate) use edit::{Edit, join_words, split_words};
pub(crate) use graph::{Graph, Vertex, Way};
pub(crate) use order::{Order, Ranking};
pub(crate) use recorder::{Recorder, STEP_LIMIT};
pub(crate) use run::{Act, Answer, Change, Run, Steps};
pub(crate) use series::{Series, Summary};
pub(crate) use state::{Phase, State};
pub(crate) use study::{Plan, RUN_LIMIT, Study, Variant};
