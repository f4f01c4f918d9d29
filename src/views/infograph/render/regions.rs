//! Where the parts of the picture lie.

use super::chart::{self, WidthChart};
use super::graph_scene::GraphScene;
use super::heading;
use super::listing::Listing;
use crate::canvas::Canvas;
use crate::scene::{Bounds, Camera, OrbitCamera};
use egui::{Pos2, Rect};
use glam::{Vec2, vec2};

/// Kept free around the graph for the axes' labels, in points.
const MARGIN: Vec2 = vec2(76.0, 43.0);
const LEAST_HEIGHT_FOR_A_CHART: f32 = 360.0;

pub(super) struct Regions {
    pub plot: Rect,
    pub margin: Vec2,
    /// What the camera frames.
    pub bounds: Bounds,
    pub camera: Camera,
    pub chart: Option<WidthChart>,
    pub listing: Option<Listing>,
}

/// A solid on the canvas.
#[derive(Clone, Copy)]
pub(super) struct VisibleSolid {
    pub solid: u32,
    pub at: Pos2,
    pub radius: f32,
}

impl Regions {
    pub fn new(canvas: &Canvas, shown: &GraphScene, orbit: &OrbitCamera, shows_code: bool) -> Self {
        let graph = &shown.model.graph;
        let mut plot = canvas.area;
        let mut chart = None;
        let mut listing = None;
        if !canvas.bare {
            plot.min.y = (plot.top() + heading::HEIGHT).min(plot.bottom());
            listing = graph.code.as_ref().filter(|_| shows_code).and_then(|code| Listing::new(canvas, code, plot));
            plot.min.x = listing.as_ref().map_or(plot.left(), |listing| listing.area.right());
            let levels = graph.summary.levels();
            if canvas.area.height() >= LEAST_HEIGHT_FOR_A_CHART && levels > 0 {
                chart = Some(WidthChart::new(plot.with_min_y(plot.bottom() - chart::HEIGHT), levels));
                plot.max.y -= chart::HEIGHT;
            }
        }
        let plot = canvas.snap(plot);
        let margin = if canvas.bare { Vec2::splat(2.0) } else { MARGIN };
        let bounds = shown.framed();
        let camera = Camera::new(orbit, bounds, vec2(plot.width(), plot.height()).max(Vec2::ONE), margin);
        Self { plot, margin, bounds, camera, chart, listing }
    }

    pub fn camera_for(&self, orbit: &OrbitCamera) -> Camera {
        Camera::new(orbit, self.bounds, self.camera.size, self.margin)
    }

    pub fn on_canvas(&self, at: Vec2) -> Pos2 {
        self.plot.min + egui::vec2(at.x, at.y)
    }

    pub fn project(&self, shown: &GraphScene, solid: u32) -> Option<VisibleSolid> {
        let placed = shown.scene.place(solid)?;
        let seen = self.camera.project(placed.centre)?;
        Some(VisibleSolid { solid, at: self.on_canvas(seen.at), radius: placed.radius * seen.scale })
    }
}
