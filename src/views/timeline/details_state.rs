//! What the details below the picture show, and the jobs that work it out.

use super::selection::Selection;
use crate::jobs::{Latest, Task};
use crate::trace::analysis::metrics::{Histogram, Statistics};
use crate::trace::analysis::relatives::Relatives;
use crate::trace::model::Bounds;
use crate::views::flame_graph::{Flame, FlamePanel};
use std::sync::Arc;

#[derive(Default)]
pub(super) struct Details {
    /// None while the details are closed.
    pub tab: Option<Tab>,
    /// In points, as the last frame had it.
    pub height: Option<f32>,
    /// The box and the element that the details last opened for.
    pub opened_for: (Option<Bounds>, Option<u32>),
    /// Of the selected element's position.
    pub relatives: Latest<usize, Relatives>,
    /// The place of the element at a position among the hits of a search.
    pub hit_number: Latest<(Selection, usize), u64>,
    pub statistics: Latest<Selection, Statistics>,
    pub table: Table,
    /// Of one category.
    pub histogram: Latest<(Selection, u32), Histogram>,
    pub flame: Latest<(Selection, FlameShape), Flame>,
    pub flame_shape: FlameShape,
    pub flame_panel: FlamePanel,
    /// Whether the pointer is on the flame graph, which then takes the keys that pan and zoom.
    pub is_on_flame: bool,
    /// A step that waits for a job to end.
    pub step: Option<Step>,
    /// Looks for the position of the next hit.
    pub hit_finder: Option<Task<Option<usize>>>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Tab {
    Element,
    Names,
    Flame,
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(super) enum FlameShape {
    #[default]
    TopDown,
    BottomUp,
    /// The callers and callees of a name.
    Around(String),
}

/// From the selected element to another.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Step {
    NextHit,
    PreviousHit,
    Cause,
    Effect,
    Parent,
    FirstChild,
}

#[derive(Default)]
pub(super) struct Table {
    /// None for the usual one.
    pub sorted_by: Option<Column>,
    pub is_reversed: bool,
    /// The category whose histogram is shown.
    pub chosen: Option<u32>,
    /// The statistics that were sorted last, and the order of their names.
    pub order: Option<(Arc<Statistics>, Vec<usize>)>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Column {
    Name,
    Count,
    Own,
    Total,
    Surviving,
    Mean,
    Maximum,
}
