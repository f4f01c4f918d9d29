//! What the user has selected, in terms of the data and not of any picture.

use crate::axis_range::AxisRange;
use crate::trace::model::ElementId;
use std::ops::Range;

/// Each view shows the parts that mean something to it.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Selection {
    pub time: Option<AxisRange>,
    /// Narrows the time to some of a trace's tracks or addresses.
    pub offsets: Option<Vec<Range<i64>>>,
    pub element: Option<ElementId>,
    /// Of functions, layers, series or vertices, in the order in which they were chosen.
    pub names: Vec<String>,
}

impl Selection {
    /// The last of the names, for a view that lights only one.
    pub fn name(&self) -> Option<&str> {
        self.names.last().map(String::as_str)
    }

    /// The name takes the place of other names and of the element. The time stays selected.
    pub fn select_name(&mut self, name: Option<String>) {
        self.names = name.into_iter().collect();
        self.element = None;
    }

    /// On all tracks.
    pub fn select_time(&mut self, time: Option<AxisRange>) {
        self.time = time;
        self.offsets = None;
    }
}
