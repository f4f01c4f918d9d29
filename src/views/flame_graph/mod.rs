//! A call tree as a flame graph. The flame view shows it on its canvas, and a panel can show it with `FlamePanel`.
//!
//! A frame costs as much as its pixels, however large the tree: each row is searched for what is in view, and the nodes
//! that share a pixel are drawn as one. None is left out for being narrow, nor for lying too deep.

mod camera;
mod draw;
mod flame;
mod graph;
mod highlight;
mod panel;
mod placement;
mod tooltip;

pub(crate) use camera::{Camera, DEEPEST_ZOOM};
pub(crate) use flame::{Flame, Shape, change_color};
pub(crate) use graph::{Click, FLAME_KEYS, FlameGraph};
pub(crate) use highlight::Emphasis;
pub(crate) use panel::FlamePanel;
