//! What surrounds a plot: its heading, and a legend beside it, above it or, on a narrow canvas, under it.

use super::legend::{self, LegendEntry, ROW_HEIGHT};
use super::{Canvas, heading};
use egui::Rect;

const NARROWEST_WITH_COLUMN: f32 = 520.0;
const LOWEST_WITH_HEADING: f32 = 150.0;
const LOWEST_WITH_ROWS: f32 = 120.0;
const GAP: f32 = 4.0;

/// Hands out the canvas from the edges inward.
pub(crate) struct ChartFrame {
    /// What is left for the plot and its axes.
    pub body: Rect,
}

impl ChartFrame {
    /// An empty title leaves the whole heading out, as a figure with a caption wants.
    pub fn new(canvas: &mut Canvas, title: &str, facts: &[String]) -> Self {
        let mut body = canvas.area.shrink2(heading::MARGIN);
        if !title.is_empty() && body.height() > LOWEST_WITH_HEADING {
            let row;
            (row, body) = body.split_top_bottom_at_y(body.top() + heading::HEIGHT);
            heading::title(canvas, row, title, facts);
        }
        Self { body }
    }

    pub fn has_column(&self) -> bool {
        self.body.width() >= NARROWEST_WITH_COLUMN
    }

    /// How many of `total` entries to give to `legend`.
    pub fn room_for_entries(&self, total: usize) -> usize {
        let rows = (self.body.height() / ROW_HEIGHT) as usize;
        if total <= rows || !self.has_column() { total } else { rows.saturating_sub(1) }
    }

    /// Draws `entries`, which are some of `total`. Returns where each shown one lies, for clicks.
    pub fn legend(&mut self, canvas: &mut Canvas, mut entries: Vec<LegendEntry>, total: usize) -> Vec<Rect> {
        // A few entries with notes would leave a wide column nearly empty.
        let has_notes = entries.len() == total && entries.iter().all(|entry| !entry.note.is_empty());
        if has_notes && self.body.height() >= LOWEST_WITH_ROWS && self.fits_one_row(canvas, &entries) {
            let row = self.body.with_max_y(self.body.top() + ROW_HEIGHT);
            self.body.min.y = row.bottom() + GAP;
            return legend::rows(canvas, row, &entries, total);
        }
        self.body.min.y += GAP;
        if self.has_column() {
            let (places, left) = legend::column(canvas, self.body, &entries, total);
            self.body.max.x = left - 4.0 * GAP;
            return places;
        }
        entries.iter_mut().for_each(|entry| entry.note = "");
        self.footer(canvas, &entries, total)
    }

    /// A legend of one or two rows under the plot.
    pub fn footer(&mut self, canvas: &mut Canvas, entries: &[LegendEntry], total: usize) -> Vec<Rect> {
        if total == 0 || self.body.height() < LOWEST_WITH_ROWS {
            return Vec::new();
        }
        let rows = if entries.len() == total && self.fits_one_row(canvas, entries) { 1.0 } else { 2.0 };
        let strip = self.body.with_min_y(self.body.bottom() - rows * ROW_HEIGHT);
        self.body.max.y = strip.top() - GAP;
        legend::rows(canvas, strip, entries, total)
    }

    fn fits_one_row(&self, canvas: &Canvas, entries: &[LegendEntry]) -> bool {
        legend::row_width(canvas, entries, self.body.width()).is_some()
    }
}
