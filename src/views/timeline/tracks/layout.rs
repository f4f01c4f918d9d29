//! Where a trace's rows stand on the screen. Collapsing, hiding, pinning and reordering tracks change only this table.
//!
//! A *row* is an offset in the trace. A *line* is the room that one row takes on screen, and `--range` counts lines. A
//! *height* is a line with decimal places, so that a collapsed track can squeeze all its rows into one line.

use crate::trace::model::Bounds;
use crate::views::timeline::range_tree::RangeTree;
use std::ops::Range;

/// Maps a trace's offsets to the heights that the camera looks at.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct TrackLayout {
    /// For each row from 0 on, its top and its bottom. They are equal for a hidden row. Without a table, every offset
    /// is its own height.
    table: Option<Vec<[i64; 2]>>,
    /// Over the rows that are shown. An index node may take in thousands of them.
    shown: RangeTree<i64>,
    /// The decimal places of a height.
    pub places: u32,
    /// From the top, each before those inside it. There are none where the offsets are no rows.
    pub slots: Vec<Slot>,
    /// All lines, if there are slots.
    pub lines: Option<Range<i64>>,
    /// The line below the pinned tracks, if there are any.
    pub pinned_end: Option<i64>,
}

/// The lines that a track or a counter takes, with those of its children.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Slot {
    /// Its place in the `TrackTree`.
    pub node: usize,
    pub lines: Range<i64>,
    /// The slot that it lies in.
    pub parent: Option<usize>,
    pub depth: u32,
    pub shape: Shape,
    pub is_pinned: bool,
    /// Whether an empty line sets it off from the one above.
    pub follows_gap: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Shape {
    Leaf,
    /// Its first line holds only its name.
    GroupWithHeader,
    Group,
    Collapsed,
}

impl Slot {
    pub fn is_group(&self) -> bool {
        matches!(self.shape, Shape::Group | Shape::GroupWithHeader)
    }

    pub fn can_toggle(&self) -> bool {
        self.shape != Shape::Leaf || self.lines.end - self.lines.start > 1
    }
}

impl TrackLayout {
    /// Rows may not overlap.
    pub fn of_rows(table: Vec<[i64; 2]>) -> Self {
        let if_shown = |&[top, bottom]: &[i64; 2]| if top < bottom { [top, bottom] } else { [i64::MAX, i64::MIN] };
        Self { shown: RangeTree::new(table.iter().map(if_shown)), table: Some(table), ..Self::default() }
    }

    pub fn table(&self) -> Option<&[[i64; 2]]> {
        self.table.as_deref()
    }

    /// The box around what is shown of an element or an index node, as it is `drawn`. None if all its rows are hidden.
    #[inline]
    pub fn place(&self, drawn: Bounds) -> Option<Bounds> {
        let Some(table) = self.table() else { return Some(drawn) };
        let [first, end] = [drawn.low, drawn.high].map(|row| row.clamp(0, table.len() as i64) as usize);
        let [low, high] = if end == first + 1 { table[first] } else { self.shown.over(first..end)? };
        (low < high).then_some(Bounds { low, high, ..drawn })
    }

    /// Whether some of `drawn` is placed within `window`, which is in heights.
    #[inline]
    pub fn reaches(&self, drawn: Bounds, window: Bounds) -> bool {
        self.place(drawn).is_some_and(|placed| placed.overlaps(window))
    }

    /// The height of one line.
    pub fn line_height(&self) -> i64 {
        10i64.pow(self.places)
    }

    /// The slots that hold `line`, innermost first.
    pub fn slots_at(&self, line: i64) -> impl Iterator<Item = usize> {
        let last_begun = self.slots.partition_point(|slot| slot.lines.start <= line).checked_sub(1);
        let ancestry = std::iter::successors(last_begun, |&slot| self.slots[slot].parent);
        ancestry.filter(move |&slot| line < self.slots[slot].lines.end)
    }
}
