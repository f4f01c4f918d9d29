//! Where rows and nodes lie on the canvas.
//!
//! Rows keep a height at which they can be read. Those that then do not fit are squeezed into a strip at the top or
//! the bottom, so the graph's whole outline stays in view.

use super::{Camera, Flame};
use crate::trace::analysis::call_tree::CallNode;
use egui::{Rangef, Rect};

/// In points. The graph leaves any more room empty.
pub(super) const TALLEST_ROW: f32 = 34.0;
pub(super) const LOWEST_READABLE_ROW: f32 = 15.0;
/// A squeezed row is no taller than this, and a strip of them takes no more than this share of the height.
const TALLEST_SQUEEZED_ROW: f32 = 3.0;
const STRIP_SHARE: f32 = 0.12;

#[derive(Debug, Clone, Copy)]
pub(super) struct Placement {
    pub plot: Rect,
    /// The weight at the left edge, and points for each unit of weight.
    left: f64,
    scale: f64,
    pub row_height: f32,
    /// How far the camera can scroll up, which is not positive, and down.
    pub scroll_limits: [f64; 2],
    /// The ends of the upper strip, of the readable rows and of the lower strip.
    knots: [ControlPoint; 4],
}

#[derive(Debug, Clone, Copy)]
struct ControlPoint {
    row: f64,
    y: f64,
}

impl Placement {
    /// With `fills`, the rows take all of `plot`, however tall that makes them.
    pub fn new(flame: &Flame, plot: Rect, camera: Camera, fills: bool) -> Self {
        let rows = flame.row_count().max(1) as f64;
        let tallest = if fills { f32::INFINITY } else { TALLEST_ROW };
        let row_height = (plot.height() / rows as f32).clamp(LOWEST_READABLE_ROW, tallest);
        let height = f64::from(plot.height());
        let pitch = f64::from(row_height);
        let strip = |rows: f64| (rows * f64::from(TALLEST_SQUEEZED_ROW)).min(height * f64::from(STRIP_SHARE));
        // How many rows must be squeezed into one strip for the others to fit in `room`.
        let squeezed = |rows: f64, room: f64| {
            let excess = (rows * pitch - room).max(0.0);
            (excess / (pitch - f64::from(TALLEST_SQUEEZED_ROW))).min((excess + strip(f64::INFINITY)) / pitch)
        };
        let most_scroll = squeezed(rows, height);
        // A name with many callers starts in the middle of the picture.
        let home = (flame.base_row() as f64 - height / pitch / 2.0).clamp(0.0, most_scroll);
        let above = (home + camera.scroll).clamp(0.0, most_scroll);
        let below = squeezed(rows - above, height - strip(above));
        let top = ControlPoint { row: 0.0, y: plot.top().into() };
        let first = ControlPoint { row: above, y: top.y + strip(above) };
        let last = ControlPoint { row: rows - below, y: first.y + (rows - below - above) * pitch };
        Self {
            plot,
            left: camera.zoom.from * flame.width(),
            scale: f64::from(plot.width()) / camera.zoom.length() / flame.width(),
            row_height,
            scroll_limits: [-home, most_scroll - home],
            knots: [top, first, last, ControlPoint { row: rows, y: last.y + strip(below) }],
        }
    }

    /// Places far outside the plot are brought near it, where an `f32` can hold them.
    pub fn x(&self, weight: f64) -> f32 {
        const OUTSIDE: f64 = 20.0;
        let from_left = ((weight - self.left) * self.scale).clamp(-OUTSIDE, f64::from(self.plot.width()) + OUTSIDE);
        self.plot.left() + from_left as f32
    }

    pub fn x_range(&self, node: &CallNode) -> Rangef {
        Rangef::new(self.x(node.start), self.x(node.end()))
    }

    pub fn weight_at(&self, x: f32) -> f64 {
        self.left + f64::from(x - self.plot.left()) / self.scale
    }

    pub fn y_range(&self, row: usize) -> Rangef {
        let y = |row: usize| self.along(row as f64, |knot| knot.row, |knot| knot.y) as f32;
        Rangef::new(y(row), y(row + 1))
    }

    /// None outside the rows.
    pub fn row_at(&self, y: f32) -> Option<usize> {
        let is_inside = (self.knots[0].y..self.knots[3].y).contains(&f64::from(y));
        let row = self.along(y.into(), |knot| knot.y, |knot| knot.row);
        is_inside.then(|| row.min(self.knots[3].row - 1.0) as usize)
    }

    /// Follows the line through the knots, from one of their coordinates to the other.
    fn along(&self, value: f64, from: fn(&ControlPoint) -> f64, to: fn(&ControlPoint) -> f64) -> f64 {
        match self.knots.array_windows().find(|[_, end]| value < from(end)) {
            Some([start, end]) => {
                egui::remap(value, from(start)..=from(end).max(from(start) + 1e-9), to(start)..=to(end))
            }
            None => to(&self.knots[3]),
        }
    }
}
