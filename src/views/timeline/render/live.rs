//! Keeps the window fluid whatever the size of the trace. While the camera moves, earlier pictures are stretched into
//! place; when it rests, the exact one is made in slices, and shown as its rows come in.

use super::{Frame, Job, RenderedFrame, Renderer};
use crate::canvas::{Canvas, Picture};
use crate::error::Result;
use crate::gpu::{PICTURE_FORMAT, RenderSpec, Texture, color_pass, wgsl};
use crate::views::Drawn;
use crate::views::timeline::camera::Camera;
use egui::Rect;
use std::time::{Duration, Instant};

/// A picture that takes less is drawn exactly in every frame, also while the camera moves.
const QUICK: Duration = Duration::from_millis(8);
/// Longer slices settle sooner, and make the window slower to notice the next move.
const SLICE: Duration = Duration::from_millis(50);
const OVERVIEW_ROWS: u32 = 48;

#[derive(Default)]
pub(crate) struct Live {
    latest: Option<RenderedFrame>,
    /// Fills what `latest` does not reach.
    everything: Option<RenderedFrame>,
    overview: Option<Texture>,
    squeeze: Option<wgpu::RenderPipeline>,
    job: Option<Job>,
    /// What `job` has taken so far.
    spent: Duration,
    is_quick: bool,
    last_camera: Option<Camera>,
}

impl Live {
    /// The picture of everything, squeezed flat.
    pub fn overview(&self) -> Option<&Texture> {
        self.overview.as_ref()
    }

    /// Call it before the renderer serves another job.
    pub fn interrupt(&mut self) {
        self.job = None;
    }

    /// Does a frame's share of the work toward `wanted`.
    pub fn advance(&mut self, renderer: &mut Renderer, wanted: &Frame, whole: Camera) -> Result<Drawn> {
        let is_moving = self.last_camera.replace(wanted.camera).is_some_and(|last| last != wanted.camera);
        let of_everything = Frame { camera: whole, ..wanted.clone() };
        let shows =
            |shot: &Option<RenderedFrame>, frame: &Frame| shot.as_ref().is_some_and(|shot| shot.frame == *frame);
        if shows(&self.everything, wanted) && !shows(&self.latest, wanted) {
            self.latest = self.everything.clone();
        }
        let budget = if !is_moving {
            SLICE
        } else if self.is_quick {
            QUICK
        } else {
            Duration::ZERO
        };
        let began = Instant::now();
        loop {
            let next = match (shows(&self.latest, wanted), shows(&self.everything, &of_everything)) {
                (true, true) => return Ok(Drawn::Exact),
                (true, false) => &of_everything,
                (false, _) => wanted,
            };
            if began.elapsed() >= budget {
                self.is_quick &= self.job.is_none();
                return Ok(Drawn::Refining);
            }
            // A job with an older style runs on, or a dragged slider would never get past the first rows.
            let serves = |job: &Job| job.shot.frame.camera == next.camera && job.shot.frame.raster == next.raster;
            let mut job = self.job.take().filter(serves).unwrap_or_else(|| {
                self.spent = Duration::ZERO;
                Job::new(renderer, next.clone())
            });
            let resumed = Instant::now();
            while !job.is_done() && began.elapsed() < budget {
                job.step(renderer)?;
            }
            renderer.gpu.wait()?;
            self.spent += resumed.elapsed();
            if job.is_done() {
                let shot = job.finish(renderer)?;
                self.keep(renderer, shot, wanted.camera, whole);
            } else {
                self.job = Some(job);
            }
        }
    }

    fn keep(&mut self, renderer: &mut Renderer, shot: RenderedFrame, wanted: Camera, whole: Camera) {
        if shot.frame.camera == whole {
            self.overview = Some(self.squeezed(renderer, &shot.texture));
            self.everything = Some(shot.clone());
        }
        if shot.frame.camera == wanted {
            self.is_quick = self.spent < QUICK;
            // A picture of everything lives on in `everything`.
            if let Some(older) = self.latest.replace(shot).filter(|older| older.frame.camera != whole) {
                renderer.recycle(older.texture);
            }
        }
    }

    fn squeezed(&mut self, Renderer { gpu, .. }: &Renderer, everything: &Texture) -> Texture {
        let pipeline = self.squeeze.get_or_insert_with(|| {
            let spec = RenderSpec { constants: &[("BAR_ROWS", OVERVIEW_ROWS.into())], ..Default::default() };
            gpu.render_pipeline(wgsl!("timeline/squeeze", "shared/screen", "shared/color"), spec)
        });
        let bar = gpu.target("overview", everything.size().with_y(OVERVIEW_ROWS), PICTURE_FORMAT);
        gpu.submit(|encoder| {
            let mut pass = color_pass(encoder, &bar.view, Some(wgpu::Color::BLACK));
            pass.set_pipeline(pipeline);
            pass.set_bind_group(0, &gpu.bind(&pipeline.get_bind_group_layout(0), &[everything.binding()]), &[]);
            pass.draw(0..3, 0..1);
        });
        bar
    }

    /// Covers `plot` with the best pictures at hand, each pixel once.
    pub fn show(&self, canvas: &mut Canvas, camera: Camera, plot: Rect) {
        let fresh = self.job.as_ref().filter(|job| job.shot.frame.camera == camera);
        let fresh = fresh.map(|job| (&job.shot, job.rows_done as f32 / job.shot.frame.raster.size.y as f32));
        let finished = [&self.latest, &self.everything].into_iter().flatten().map(|shot| (shot, 1.0));
        let mut open = vec![plot];
        for (shot, share_done) in fresh.into_iter().chain(finished) {
            let rect = camera.place_of(shot.frame.camera, plot);
            let done = canvas.snap(rect.with_max_y(rect.top() + share_done * rect.height()).intersect(plot));
            if !done.is_positive() {
                continue;
            }
            for piece in open.iter().map(|piece| piece.intersect(done)).filter(Rect::is_positive) {
                canvas.clipped(piece, |canvas| {
                    canvas.picture(Picture { texture: shot.texture.clone(), rect, opaque: true })
                });
            }
            open = open.into_iter().flat_map(|piece| around(piece, done)).filter(Rect::is_positive).collect();
        }
    }
}

/// The parts of `outer` above, below, left and right of `hole`.
fn around(outer: Rect, hole: Rect) -> [Rect; 4] {
    let beside = outer.with_min_y(hole.top()).with_max_y(hole.bottom());
    let parts = [
        outer.with_max_y(hole.top()),
        outer.with_min_y(hole.bottom()),
        beside.with_max_x(hole.left()),
        beside.with_min_x(hole.right()),
    ];
    parts.map(|part| part.intersect(outer))
}
