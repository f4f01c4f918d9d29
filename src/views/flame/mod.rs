//! The flame view: the call tree of spans, samples or memory, alone or against an earlier run.

mod merged;
mod panel;
mod report;
mod run;
mod settings;
mod table;
mod tour;
mod view;

pub(crate) use view::FlameView;
