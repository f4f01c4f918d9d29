//! Where a trace's rows stand on the screen. Collapsing, hiding, pinning and reordering tracks change only this table.

use crate::trace::model::Bounds;

/// Maps a trace's offsets to the heights that the camera looks at.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct TrackLayout {
    /// For each row from 0 on, its top and its bottom. They are equal for a hidden row. Without a table, every offset
    /// is its own height.
    table: Option<Vec<[i64; 2]>>,
}

impl TrackLayout {
    /// Rows may not overlap.
    #[allow(dead_code, reason = "nothing uses it yet")]
    pub fn of_rows(table: Vec<[i64; 2]>) -> Self {
        Self { table: Some(table) }
    }

    pub fn table(&self) -> Option<&[[i64; 2]]> {
        self.table.as_deref()
    }

    fn rows(table: &[[i64; 2]], drawn: Bounds) -> &[[i64; 2]] {
        let [first, end] = [drawn.low, drawn.high].map(|row| row.clamp(0, table.len() as i64) as usize);
        &table[first..end]
    }

    /// The box around what is shown of an element or an index node, as it is `drawn`. None if all its rows are hidden.
    #[inline]
    pub fn place(&self, drawn: Bounds) -> Option<Bounds> {
        let Some(table) = self.table() else { return Some(drawn) };
        let shown = Self::rows(table, drawn).iter().filter(|[top, bottom]| top < bottom);
        shown.map(|&[low, high]| Bounds { low, high, ..drawn }).reduce(Bounds::union)
    }
}
