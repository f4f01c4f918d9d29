//! Chooses between the two renderers, and makes one picture in steps of bounded work.

use super::cpu::{CpuJob, CpuRenderer};
use super::gpu::{GpuJob, GpuRenderer};
use super::plan::Accuracy;
use super::{Frame, Style};
use crate::error::{Error, Result, quoted};
use crate::gpu::{DrawMode, FrameBudget, Gpu, PICTURE_FORMAT, Refinement, Remaining, SCREEN_FORMAT, Texture};
use crate::platform::variable;
use crate::views::timeline::settings::Sampling;
use wgpu::TextureUsages;

const RENDERER_VARIABLE: &str = "TRACESCAPE_RENDERER";
const MEMORY_VARIABLE: &str = "TRACESCAPE_GPU_MEMORY_MB";
/// Holds about 100 million spans, and leaves room for other programs on a card with 2 GB.
const DEFAULT_GPU_MEMORY_MB: u64 = 1024;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum RendererKind {
    Gpu,
    Cpu,
}

impl RendererKind {
    /// The one that the user asks for, or else the one that is quicker on this adapter.
    pub fn preferred(gpu: &Gpu) -> Result<Self> {
        match variable(RENDERER_VARIABLE).as_deref() {
            None if gpu.is_software() => Ok(Self::Cpu),
            None | Some("gpu") => Ok(Self::Gpu),
            Some("cpu") => Ok(Self::Cpu),
            Some(other) => {
                Err(Error::usage(format!("{RENDERER_VARIABLE} is {}", quoted(other))).remedy("Set it to gpu or cpu."))
            }
        }
    }

    /// The CPU renderer only adds up, so it leaves the largest element and the cushions of clusters to the shaders.
    pub fn able_to_draw(self, style: &Style, has_clusters: bool) -> Self {
        if style.sampling == Sampling::Maximum || (has_clusters && style.strength > 0.0) { Self::Gpu } else { self }
    }

    pub fn name(self) -> &'static str {
        if self == Self::Gpu { "gpu" } else { "cpu" }
    }
}

/// What lasts from one picture to the next. It works on one picture at a time.
pub(super) struct Renderer {
    pub(super) gpu: Gpu,
    kind: RendererKind,
    on_gpu: GpuRenderer,
    on_cpu: CpuRenderer,
    spare_picture: Option<Texture>,
}

#[derive(Clone)]
pub(super) struct RenderedFrame {
    pub frame: Frame,
    pub texture: Texture,
    pub accuracy: Accuracy,
}

/// A picture under way. A job that its renderer has left for another must not be resumed.
pub(super) struct Job {
    pub frame: Frame,
    pub texture: Texture,
    work: Work,
}

enum Work {
    Gpu(Box<GpuJob>),
    Cpu(CpuJob),
}

impl Renderer {
    /// As the environment asks.
    pub fn new(gpu: &Gpu) -> Result<Self> {
        let megabytes = variable(MEMORY_VARIABLE).map_or(Ok(DEFAULT_GPU_MEMORY_MB), |text| {
            text.parse().ok().filter(|megabytes| (1..=1 << 20).contains(megabytes)).ok_or_else(|| {
                Error::usage(format!("{MEMORY_VARIABLE} is {}", quoted(&text)))
                    .remedy("Set it to a number such as 2048.")
            })
        })?;
        let kind = RendererKind::preferred(gpu)?;
        log::info!("the timeline prefers the {} renderer, and may keep {megabytes} MB on the GPU", kind.name());
        Ok(Self::of_kind(gpu, kind, megabytes << 20))
    }

    pub(super) fn of_kind(gpu: &Gpu, kind: RendererKind, gpu_memory_bytes: u64) -> Self {
        let on_gpu = GpuRenderer::new(gpu, gpu_memory_bytes);
        Self { gpu: gpu.clone(), kind, on_gpu, on_cpu: CpuRenderer::default(), spare_picture: None }
    }

    /// The exact picture. It is valid until this renderer starts another.
    pub fn draw(&mut self, frame: Frame) -> Result<Texture> {
        let texture = self.draw_with(frame, Accuracy::Exact)?.texture;
        self.recycle(texture.clone());
        Ok(texture)
    }

    pub(super) fn draw_with(&mut self, frame: Frame, accuracy: Accuracy) -> Result<RenderedFrame> {
        let mut job = self.start(frame, accuracy)?;
        let gpu = self.gpu.clone();
        Refinement::<()>::default().run(&gpu, FrameBudget::start(DrawMode::Exact), || self.step(&mut job))?;
        Ok(job.finished())
    }

    /// Lets the next job draw over `picture`. A new texture has to be zeroed, which takes as long as a small job.
    pub(super) fn recycle(&mut self, picture: Texture) {
        self.spare_picture = Some(picture);
    }

    pub(super) fn start(&mut self, frame: Frame, accuracy: Accuracy) -> Result<Job> {
        let kind = self.kind.able_to_draw(&frame.scene.style, frame.scene.clusters.is_some());
        let (format, written_by) = match kind {
            RendererKind::Gpu => (PICTURE_FORMAT, TextureUsages::STORAGE_BINDING),
            RendererKind::Cpu => (SCREEN_FORMAT, TextureUsages::COPY_DST),
        };
        let usage = written_by | TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_SRC;
        let size = frame.raster.size;
        let spare = self.spare_picture.take().filter(|spare| spare.size() == size && spare.raw().format() == format);
        let texture = spare.unwrap_or_else(|| self.gpu.texture("timeline", size, format, usage));
        let work = match kind {
            RendererKind::Gpu => Work::Gpu(Box::new(GpuJob::new(&frame, accuracy))),
            RendererKind::Cpu => Work::Cpu(CpuJob::new(&frame, accuracy)?),
        };
        Ok(Job { frame, texture, work })
    }

    pub(super) fn step(&mut self, job: &mut Job) -> Result<Remaining> {
        match &mut job.work {
            Work::Gpu(work) => work.step(&mut self.on_gpu, &job.frame.scene, &job.texture),
            Work::Cpu(work) => work.step(&self.on_cpu, &self.gpu, &job.frame.scene, &job.texture),
        }
    }
}

impl Job {
    /// Once `step` has said that nothing remains.
    pub fn finished(self) -> RenderedFrame {
        let accuracy = match &self.work {
            Work::Gpu(work) => work.accuracy,
            Work::Cpu(work) => work.accuracy,
        };
        RenderedFrame { frame: self.frame, texture: self.texture, accuracy }
    }
}
