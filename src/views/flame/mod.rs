//! The flame view: the call tree of spans, samples or memory, alone or against an earlier run.
//!
//! A frame costs as much as its pixels, however large the tree: each row is searched for what is in view, and the nodes
//! that share a pixel are drawn as one. None is left out for being narrow, nor for lying too deep.

mod draw;
mod interact;
mod merged;
mod panel;
mod placement;
mod report;
mod rows;
mod settings;
mod table;
mod tour;
mod view;

use rows::{Flame, Shape, change_color};
use settings::{Camera, DEEPEST_ZOOM};
pub(crate) use view::FlameView;
