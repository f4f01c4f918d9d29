//! Draws the runs one above another: for each the overview, its charts, and the node-link diagram.
//!
//! A small run is all vectors. The edges of a large one are summed into a texture on the GPU, in bounded steps, and
//! only the text and the work of the present step are drawn over that as vectors.

mod annotations;
mod captions;
mod charts;
mod glyphs;
mod network;
mod overview;
mod progressive;
mod regions;
mod scene;
mod splat;

pub(super) use network::Network;
pub(super) use overview::Overview;
pub(super) use regions::RunRegions;
pub(super) use scene::{Palette, RunScene, StepNote, step_notes, whole_steps};

use crate::canvas::{Canvas, ThemeColors};
use crate::error::Result;
use crate::gpu::Gpu;
use crate::views::{DrawMode, Drawn};
use annotations::Burst;
use captions::Legends;
use progressive::{FrameContext, ProgressivePicture};
use regions::Regions;

#[derive(Default)]
pub(super) struct Renderer {
    /// Where each run was last drawn.
    pub regions: Vec<RunRegions>,
    pub colors: Option<ThemeColors>,
    splatter: Option<splat::Splatter>,
    painter: Option<glyphs::GlyphPainter>,
    runs: Vec<RunPictures>,
    generation: Option<u64>,
    last_step: Option<usize>,
}

#[derive(Default)]
struct RunPictures {
    overview: ProgressivePicture,
    network: ProgressivePicture,
    hubs: Vec<Burst>,
}

impl Renderer {
    pub fn draw(&mut self, canvas: &mut Canvas, gpu: &Gpu, scene: &RunScene, draw_mode: DrawMode) -> Result<Drawn> {
        self.prepare(scene, draw_mode);
        let legends = Legends::new(canvas, scene);
        let regions = Regions::new(canvas, scene, legends.rows());
        let splatter = self.splatter.get_or_insert_with(|| splat::Splatter::new(gpu));
        let painter = self.painter.get_or_insert_with(|| glyphs::GlyphPainter::new(gpu));
        let mut frame = FrameContext::new(gpu, splatter, painter, draw_mode);
        for (index, (pictures, place)) in self.runs.iter_mut().zip(&regions.runs).enumerate() {
            if place.overview.is_positive() {
                let overview = Overview::new(scene, index, place.overview);
                canvas.clipped(place.overview, |canvas| overview.draw(canvas, &mut pictures.overview, &mut frame))?;
                if !canvas.bare {
                    charts::draw(canvas, &overview, &place.charts);
                    let has_axis = scene.settings.stretch || index + 1 == regions.runs.len();
                    annotations::draw(canvas, &overview, place, &pictures.hubs, has_axis);
                }
            }
        }
        for (index, (pictures, place)) in self.runs.iter_mut().zip(&regions.runs).enumerate() {
            match Network::new(scene, index, place.network) {
                _ if !place.network.is_positive() => {}
                Some(network) => {
                    canvas.clipped(place.network, |canvas| network.draw(canvas, &mut pictures.network, &mut frame))?;
                }
                None => {
                    let percent = scene.arrangement.layout_progress.unwrap_or(0.0) * 100.0;
                    let text = format!("Laying out the graph… {percent:.0}%");
                    canvas.text(place.network.center(), egui::Align2::CENTER_CENTER, &text, canvas.colors.note());
                    frame.drawn = Drawn::Refining;
                }
            }
        }
        if !canvas.bare {
            captions::headings(canvas, scene, &regions);
            legends.draw(canvas, regions.legends, regions.runs[0].network.left());
        }
        self.regions = regions.runs;
        self.colors = Some(canvas.colors);
        Ok(frame.drawn)
    }

    fn prepare(&mut self, scene: &RunScene, draw_mode: DrawMode) {
        self.runs.resize_with(scene.run_set.runs.len(), Default::default);
        if self.generation.replace(scene.arrangement.generation) != Some(scene.arrangement.generation) {
            for (pictures, run) in self.runs.iter_mut().zip(&scene.run_set.runs) {
                pictures.hubs = Burst::largest(run);
            }
        }
        // An export draws afresh. Only a video that has moved on a step keeps the edges that it has splatted.
        let is_same_step = self.last_step.replace(scene.step()).is_none_or(|last| last == scene.step());
        for run in self.runs.iter_mut().filter(|_| is_same_step && draw_mode == DrawMode::Exact) {
            run.overview.start_over();
            run.network.start_over();
        }
    }
}
