//! The picture: a heading, the graph with its axes, any source code, and the chart of widths.
//!
//! A background job builds the scene, uploads it and colours it, and each of those steps is kept until a setting
//! outdates it. A frame then only aims the camera and writes the labels.

mod axes;
mod chart;
mod focus;
mod graph_scene;
mod heading;
mod labels;
mod listing;
mod paint;
mod prepared;
mod regions;

pub(super) use chart::level_text;
pub(super) use focus::Focus;

use super::model::Model;
use super::settings::Settings;
use crate::canvas::{Canvas, ThemeColors};
use crate::error::Result;
use crate::gpu::Gpu;
use crate::graph::layout::Member;
use crate::platform::{Instant, threads};
use crate::scene::{Camera, OrbitCamera, Renderer, SceneView};
use crate::store::{Analysis, Store};
use crate::views::{DrawMode, Drawn};
use axes::Axes;
use egui::{Align2, Color32, Pos2, Stroke};
use glam::{Vec3, vec2};
use listing::LitLines;
use prepared::{PictureKey, Prepared};
use regions::Regions;
use std::sync::Arc;
use std::time::Duration;

const PREPARING: Analysis = Analysis::new("layout").on_device().always_finished();
/// In points: how far beside a small vertex the pointer may be.
const PICK_SLACK: f32 = 6.0;
/// A graph of no more vertices and edges is prepared within a frame, which keeps its animations smooth.
const SMALL_GRAPH: usize = 1500;
/// While the camera rests, a frame waits this long for the background job. Drawing the same picture again at once would
/// take the processor from the job where the adapter is software.
const LONGEST_WAIT: Duration = Duration::from_millis(60);

/// What is kept from frame to frame.
#[derive(Default)]
pub(super) struct Display {
    prepared: Option<Arc<Prepared>>,
    renderer: Renderer,
    last_frame: Option<LastFrame>,
    /// Whether the solids have moved in the picture since the frame before.
    pub has_just_changed: bool,
    /// In points from the top of the listing.
    pub scroll: f32,
}

struct LastFrame {
    prepared: Arc<Prepared>,
    regions: Regions,
    /// The line that the listing has been scrolled to.
    line: Option<u32>,
}

impl Display {
    /// `hovered` is the solid under the pointer.
    pub fn draw(
        &mut self,
        canvas: &mut Canvas,
        gpu: &Gpu,
        settings: &Settings,
        hovered: Option<u32>,
        draw_mode: DrawMode,
    ) -> Result<Drawn> {
        let Some(prepared) = self.prepared.clone() else {
            canvas.text(canvas.area.center(), Align2::CENTER_CENTER, "Laying out the graph…", canvas.colors.note());
            return Ok(Drawn::Refining);
        };
        let Prepared { shown, geometry, materials, .. } = &*prepared;
        let mut regions = Regions::new(canvas, shown, &shown.model.orbit(settings), settings.code);
        let last = self.last_frame.take();
        let same_solids = last.as_ref().filter(|last| Arc::ptr_eq(&last.prepared.shown, shown));
        self.has_just_changed = same_solids.is_none_or(|last| last.regions.camera != regions.camera);
        let axes = if canvas.bare { Axes::default() } else { Axes::new(shown, &regions, canvas.colors) };

        let mut drawn = Drawn::Exact;
        if let Some(raster) = canvas.raster(regions.plot) {
            let pixels_per_point = canvas.pixels_per_point();
            let camera = regions.camera.magnified(pixels_per_point);
            let background = canvas.colors.background;
            let view =
                SceneView { geometry, materials, guides: &axes.guides, camera, raster, pixels_per_point, background };
            drawn = self.renderer.draw(canvas, gpu, &view, draw_mode)?;
        }
        let hovered = hovered.filter(|&solid| (solid as usize) < shown.members.len());
        let line_of = |member: Option<Member>| match member? {
            Member::Vertex(vertex) => shown.model.graph.line(vertex),
            Member::Group(_) => None,
        };
        let lit = LitLines {
            chosen: settings.line.or(line_of(prepared.focus.selected)),
            hovered: line_of(hovered.map(|solid| shown.members[solid as usize])),
        };
        let line = lit.hovered.or(lit.chosen);
        if let Some(listing) = &mut regions.listing {
            // The listing follows a line once, and then the user may scroll away from it.
            self.scroll = listing.scroll(self.scroll, line.filter(|_| last.is_none_or(|last| last.line != line)));
        }
        if !canvas.bare {
            let is_moving = drawn == Drawn::Refining;
            canvas.clipped(regions.plot, |canvas| labels::draw(canvas, &axes, &prepared, &regions, is_moving));
            annotate(canvas, &prepared, &regions, settings, lit);
        }
        if let Some(seen) = hovered.and_then(|solid| regions.project(shown, solid)) {
            let ring = Stroke::new(1.5, canvas.colors.text);
            canvas
                .clipped(regions.plot, |canvas| canvas.circle(seen.at, seen.radius + 3.0, Color32::TRANSPARENT, ring));
        }
        self.last_frame = Some(LastFrame { prepared, regions, line });
        Ok(drawn)
    }

    /// Asks for all that `draw` needs besides the camera. Until that is there, the picture of earlier settings stays.
    pub fn prepare(&mut self, gpu: &Gpu, model: &Model, settings: &Settings, colors: ThemeColors, store: &Store) {
        let key = PictureKey::new(model, settings, store.selection.name(), colors);
        let analysis = PREPARING.at_once(model.graph.vertices.len() + model.graph.edges().len() <= SMALL_GRAPH);
        let began = Instant::now();
        loop {
            let gpu = gpu.clone();
            let earlier = self.prepared.clone();
            let wanted = key.clone();
            let work = move |_: &_| Ok(Prepared::new(&gpu, wanted, earlier.as_deref()));
            let answer = store.analyses.ask(analysis, key.clone(), work);
            self.prepared = answer.latest;
            if answer.is_current || self.has_just_changed || began.elapsed() >= LONGEST_WAIT {
                return;
            }
            threads::sleep(LONGEST_WAIT / 20);
        }
    }

    fn regions(&self) -> Option<&Regions> {
        self.last_frame.as_ref().map(|last| &last.regions)
    }

    /// What was last drawn, unless that was an earlier model.
    fn prepared_for(&self, model: &Model) -> Option<&Prepared> {
        self.last_frame.as_ref().map(|last| &*last.prepared).filter(|prepared| prepared.shown.model == *model)
    }

    pub fn level_at(&self, at: Pos2) -> Option<u32> {
        self.regions()?.chart?.level_at(at)
    }

    pub fn is_in_listing(&self, at: Pos2) -> bool {
        self.regions().and_then(|regions| regions.listing.as_ref()).is_some_and(|listing| listing.area.contains(at))
    }

    pub fn line_at(&self, model: &Model, at: Pos2) -> Option<u32> {
        self.regions()?.listing.as_ref()?.line_at(model.graph.code.as_ref()?, at)
    }

    pub fn solid_at(&self, at: Pos2) -> Option<u32> {
        let last = self.last_frame.as_ref().filter(|last| last.regions.plot.contains(at))?;
        let within = at - last.regions.plot.min;
        last.prepared.shown.scene.pick(&last.regions.camera, vec2(within.x, within.y), PICK_SLACK)
    }

    pub fn member(&self, model: &Model, solid: u32) -> Option<Member> {
        self.prepared_for(model)?.shown.members.get(solid as usize).copied()
    }

    pub fn focus(&self, model: &Model) -> Option<Arc<Focus>> {
        Some(self.prepared_for(model)?.focus.clone())
    }

    pub fn offset_from_middle(&self, at: Pos2) -> egui::Vec2 {
        self.regions().map_or(egui::Vec2::ZERO, |regions| regions.plot.clamp(at) - regions.plot.center())
    }

    pub fn world_step(&self, orbit: OrbitCamera, step: egui::Vec2) -> Vec3 {
        self.regions().map_or(Vec3::ZERO, |regions| regions.camera_for(&orbit).world_step(vec2(step.x, step.y)))
    }

    pub fn loosened(&self, orbit: OrbitCamera) -> OrbitCamera {
        let regions = self.regions().filter(|_| orbit.fit > 0.0);
        regions.map_or(orbit, |regions| Camera::loosened(&orbit, regions.bounds, regions.camera.size, regions.margin))
    }

    /// `orbit`, moved to look closely at `member`.
    pub fn aim_at(&self, model: &Model, member: Member, orbit: OrbitCamera) -> OrbitCamera {
        let (Some(prepared), Some(regions)) = (self.prepared_for(model), self.regions()) else { return orbit };
        let Some((centre, height)) = prepared.shown.surroundings(member) else { return orbit };
        let loose = OrbitCamera { fit: 0.0, zoom: 1.0, pan: (centre - regions.bounds.centre()).as_dvec3(), ..orbit };
        let wanted = (regions.camera.size.min_element() / height).max(1.3 * regions.camera.scale);
        OrbitCamera { zoom: f64::from(wanted / regions.camera_for(&loose).scale), ..loose }
    }
}

/// Draws all that stands around the graph.
fn annotate(canvas: &mut Canvas, prepared: &Prepared, regions: &Regions, settings: &Settings, lit: LitLines) {
    let Prepared { shown, palette, .. } = prepared;
    let graph = &shown.model.graph;
    heading::draw(canvas, prepared, settings, regions.listing.is_some());
    if let Some(chart) = &regions.chart {
        chart.draw(canvas, &graph.summary, palette, settings.level);
    }
    if let Some(listing) = &regions.listing {
        listing.draw(canvas, graph, palette, lit);
    }
    if shown.members.is_empty() {
        let text =
            if graph.vertices.is_empty() { "The graph has no vertices." } else { "No vertex lies in the slice." };
        canvas.text(regions.plot.center(), Align2::CENTER_CENTER, text, canvas.colors.label());
    }
}
