//! Plateau cushions as a mesh: flat in the middle, where a label goes, and darker toward each edge.

use egui::{Color32, Mesh, Rangef, Rect, pos2};

/// In points. A wider slope takes contrast from the labels.
const SLOPE_WIDTH: f32 = 4.0;
/// A side shorter than this has no room for slopes.
const SHORTEST_SLOPED: f32 = 2.0;
const EDGE_BRIGHTNESS: f32 = 0.56;
/// Light comes from above, so the top edge is the brightest.
const TOP_EDGE_BRIGHTNESS: f32 = 0.84;

pub(crate) struct Cushion {
    pub rect: Rect,
    pub color: Color32,
}

impl Cushion {
    pub(super) fn edge_color(&self) -> Color32 {
        shaded(self.color, EDGE_BRIGHTNESS)
    }
}

/// A line across a cushion, between two of which the brightness changes evenly.
#[derive(Clone, Copy)]
struct Stop {
    at: f32,
    brightness: f32,
}

pub(super) fn mesh(cushions: &[Cushion]) -> Mesh {
    let mut mesh = Mesh::default();
    for Cushion { rect, color } in cushions {
        let slope = SLOPE_WIDTH.min(rect.height() / 7.0).max(1.0);
        let columns = stops(rect.x_range(), slope, EDGE_BRIGHTNESS);
        let rows = stops(rect.y_range(), slope, TOP_EDGE_BRIGHTNESS);
        let first = mesh.vertices.len() as u32;
        for row in &rows {
            for column in &columns {
                mesh.colored_vertex(pos2(column.at, row.at), shaded(*color, column.brightness * row.brightness));
            }
        }
        let stride = columns.len() as u32;
        for row in 0..rows.len() as u32 - 1 {
            for corner in (0..stride - 1).map(|column| first + row * stride + column) {
                mesh.add_triangle(corner, corner + 1, corner + stride);
                mesh.add_triangle(corner + 1, corner + stride, corner + stride + 1);
            }
        }
    }
    mesh
}

fn stops(side: Rangef, slope: f32, first_brightness: f32) -> smallvec::SmallVec<[Stop; 4]> {
    let flat = |at| Stop { at, brightness: 1.0 };
    if side.span() < SHORTEST_SLOPED {
        return smallvec::smallvec![flat(side.min), flat(side.max)];
    }
    let slope = slope.min(side.span() / 3.0);
    let first = Stop { at: side.min, brightness: first_brightness };
    let last = Stop { at: side.max, brightness: EDGE_BRIGHTNESS };
    [first, flat(side.min + slope), flat(side.max - slope), last].into()
}

fn shaded(color: Color32, brightness: f32) -> Color32 {
    Color32::BLACK.lerp_to_gamma(color, brightness)
}
