//! Keeps the window sharp and fluid whatever the size of the trace.
//!
//! Each frame draws the current camera afresh, from summaries where they serve, and the exact picture follows once the
//! camera rests. Where even that takes too long for a frame, pictures are made in slices one after another, and the
//! last finished one is stretched into place meanwhile.

use super::plan::Accuracy;
use super::renderer::{Job, RenderedFrame, Renderer};
use super::{Frame, Scene};
use crate::canvas::{Canvas, Picture};
use crate::error::Result;
use crate::gpu::{DrawMode, Drawn, FrameBudget, Gpu, PICTURE_FORMAT, Refinement, RenderSpec, Texture, wgsl};
use crate::views::timeline::camera::Camera;
use crate::views::timeline::subplots::Subplot;

const OVERVIEW_ROWS: u32 = 48;

/// The picture of the data in one plot. It holds GPU resources from its first drawing on.
#[derive(Default)]
pub(crate) struct LivePicture {
    renderer: Option<Renderer>,
    latest: Option<RenderedFrame>,
    /// Fills what `latest` does not reach.
    everything: Option<RenderedFrame>,
    overview: Option<Texture>,
    squeeze: Option<wgpu::RenderPipeline>,
    job: Option<RunningJob>,
    refinement: Refinement<Camera>,
}

struct RunningJob {
    job: Job,
    /// Whether it makes the first picture of a view, as opposed to a better one or one for the overview.
    is_first: bool,
}

fn accuracy_of(picture: &Option<RenderedFrame>, frame: &Frame) -> Option<Accuracy> {
    picture.as_ref().filter(|picture| picture.frame == *frame).map(|picture| picture.accuracy)
}

impl LivePicture {
    /// The picture of everything, squeezed flat.
    pub fn overview(&self) -> Option<&Texture> {
        self.overview.as_ref()
    }

    /// Draws the elements of `subplot`. `whole` is the camera on all that it could be moved to.
    pub fn draw(
        &mut self,
        canvas: &mut Canvas,
        gpu: &Gpu,
        subplot: &Subplot,
        scene: &Scene,
        whole: Camera,
        draw_mode: DrawMode,
    ) -> Result<Drawn> {
        let Some(raster) = canvas.raster(subplot.plot) else { return Ok(Drawn::Exact) };
        let frame = Frame { scene: scene.clone(), camera: subplot.camera, raster };
        let mut renderer = self.renderer.take().map_or_else(|| Renderer::new(gpu), Ok)?;
        let drawn = match draw_mode {
            DrawMode::Live => self.advance(&mut renderer, &frame, whole).inspect(|_| self.show(canvas, subplot)),
            DrawMode::Exact => {
                self.job = None;
                let picture = renderer.draw(frame).map(|texture| Picture { texture, rect: raster.rect, opaque: true });
                picture.map(|picture| canvas.picture(picture)).and(Ok(Drawn::Exact))
            }
        };
        self.renderer = Some(renderer);
        drawn
    }

    /// Does a frame's share of the work toward `wanted`.
    fn advance(&mut self, renderer: &mut Renderer, wanted: &Frame, whole: Camera) -> Result<Drawn> {
        let is_moving = self.refinement.observe(wanted.camera);
        let of_everything = Frame { camera: whole, ..wanted.clone() };
        if accuracy_of(&self.latest, wanted).is_none() && accuracy_of(&self.everything, wanted).is_some() {
            self.latest = self.everything.clone();
        }
        let has_everything = |live: &Self| accuracy_of(&live.everything, &of_everything).is_some();
        let (frame, accuracy, is_first) = match accuracy_of(&self.latest, wanted) {
            None => (wanted, Accuracy::Moving, true),
            Some(_) if is_moving => return Ok(Drawn::Refining),
            Some(Accuracy::Moving) => (wanted, Accuracy::Exact, false),
            Some(Accuracy::Exact) if has_everything(self) => return Ok(Drawn::Exact),
            Some(Accuracy::Exact) => (&of_everything, Accuracy::Moving, false),
        };
        // A first picture runs on while the camera moves or a slider is dragged, or none would ever be finished.
        let is_useful = |running: &RunningJob| {
            let job = &running.job.frame;
            let is_overtaken = job.scene.summaries.is_none() && frame.scene.summaries.is_some();
            let is_current = if running.is_first { is_moving || job.camera == frame.camera } else { job == frame };
            is_current && !is_overtaken && running.is_first == is_first && job.raster == frame.raster
        };
        let mut running = match self.job.take().filter(is_useful) {
            Some(running) => running,
            None => {
                self.refinement.restart();
                RunningJob { job: renderer.start(frame.clone(), accuracy)?, is_first }
            }
        };
        let gpu = renderer.gpu.clone();
        let step = || renderer.step(&mut running.job);
        let drawn = if is_first {
            self.refinement.run_fresh(&gpu, step)
        } else {
            self.refinement.run(&gpu, FrameBudget::start(DrawMode::Live), step)
        };
        if drawn? == Drawn::Refining {
            self.job = Some(running);
            return Ok(Drawn::Refining);
        }
        let picture = running.job.finished();
        if picture.frame.camera == whole {
            self.overview = Some(self.squeezed(&gpu, &picture.texture));
            self.everything = Some(picture.clone());
        }
        // A picture of everything may live on in `everything`, so its texture is not used again.
        if (is_first || picture.frame.camera == wanted.camera)
            && let Some(older) = self.latest.replace(picture)
            && self.everything.as_ref().is_none_or(|everything| everything.texture.view != older.texture.view)
        {
            renderer.recycle(older.texture);
        }
        let is_final = accuracy_of(&self.latest, wanted) == Some(Accuracy::Exact) && has_everything(self);
        Ok(if is_final { Drawn::Exact } else { Drawn::Refining })
    }

    fn squeezed(&mut self, gpu: &Gpu, everything: &Texture) -> Texture {
        let pipeline = self.squeeze.get_or_insert_with(|| {
            let spec = RenderSpec { constants: &[("BAR_ROWS", OVERVIEW_ROWS.into())], ..Default::default() };
            gpu.render_pipeline(wgsl!("timeline/squeeze", "shared/screen", "shared/color"), spec)
        });
        let bar = gpu.target("overview", everything.size().with_y(OVERVIEW_ROWS), PICTURE_FORMAT);
        gpu.draw(pipeline, &[everything.binding()], &bar.view, Some(wgpu::Color::BLACK), |pass| pass.draw(0..3, 0..1));
        bar
    }

    /// Covers the plot with the best pictures at hand.
    fn show(&self, canvas: &mut Canvas, &Subplot { camera, plot, .. }: &Subplot) {
        let stretched = |picture: &RenderedFrame| Picture {
            texture: picture.texture.clone(),
            rect: camera.place_of(picture.frame.camera, plot),
            opaque: true,
        };
        canvas.cover(plot, self.latest.iter().chain(&self.everything).map(stretched));
    }
}
