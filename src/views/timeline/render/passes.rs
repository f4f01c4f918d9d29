//! The GPU's side of a picture: the passes that fill and resolve one band.

use super::Scene;
use super::layout::{Batch, Block, Cushion, Sliver};
use super::pipelines::{Compute, Contents, Pipelines, Quads, Variant};
use super::planes::{Planes, Upload};
use super::segments::{Segments, Slivers};
use super::tint::Weights;
use super::worker::Worker;
use crate::canvas::Colormap;
use crate::error::Result;
use crate::gpu::{Gpu, PICTURE_FORMAT, Texture, color_pass};
use crate::views::timeline::paint::Paint;
use crate::views::timeline::settings::Sampling;
use glam::UVec2;
use std::collections::VecDeque;
use wgpu::TextureUsages;

/// More would let a slow GPU's queue eat memory; fewer would leave it idle while the CPU prepares a batch.
const SUBMISSIONS_IN_FLIGHT: usize = 2;
const COLORMAP_STEPS: u32 = 1023;

/// Long-lived GPU state. It works on one band at a time.
pub(crate) struct Renderer {
    pub(super) gpu: Gpu,
    pipelines: Pipelines,
    planes: Option<Planes>,
    spare_picture: Option<Texture>,
    colormap: Option<(Colormap, Texture)>,
    slivers: Upload,
    cushions: Upload,
    blocks: Upload,
    in_flight: VecDeque<wgpu::SubmissionIndex>,
    pub(super) workers: Vec<Worker>,
    pub(super) weights: Option<Weights>,
}

/// One band under way.
pub(super) struct BandPass {
    planes: Planes,
    /// Where its first row lies in the picture.
    top: u32,
    uniforms: wgpu::Buffer,
    variant: Variant,
    by_largest: bool,
    /// What has been drawn. A plane is cleared when first used.
    contents: Contents,
}

impl BandPass {
    /// The caller must fill all of it.
    pub fn sums(&mut self) -> &Texture {
        self.contents.sums = true;
        &self.planes.sums
    }
}

impl Renderer {
    pub fn new(gpu: &Gpu) -> Self {
        Self {
            gpu: gpu.clone(),
            pipelines: Pipelines::default(),
            planes: None,
            spare_picture: None,
            colormap: None,
            slivers: Upload::default(),
            cushions: Upload::default(),
            blocks: Upload::default(),
            in_flight: VecDeque::new(),
            workers: (0..rayon::current_num_threads()).map(|_| Worker::new()).collect(),
            weights: None,
        }
    }

    /// Lets the next job draw over `picture`. A new texture has to be zeroed, which takes as long as a small job.
    pub fn recycle(&mut self, picture: Texture) {
        self.spare_picture = Some(picture);
    }

    pub(super) fn picture(&mut self, size: UVec2) -> Texture {
        let usage = TextureUsages::STORAGE_BINDING
            | TextureUsages::RENDER_ATTACHMENT
            | TextureUsages::TEXTURE_BINDING
            | TextureUsages::COPY_SRC;
        let spare = self.spare_picture.take().filter(|spare| spare.size() == size);
        spare.unwrap_or_else(|| self.gpu.texture("timeline", size, PICTURE_FORMAT, 1, usage))
    }

    /// Starts the band whose first row is row `top` of its picture.
    pub(super) fn begin(&mut self, scene: &Scene, size: UVec2, top: u32) -> BandPass {
        let planes = self.planes.take().filter(|planes| planes.size == size);
        BandPass {
            planes: self.planes.insert(planes.unwrap_or_else(|| Planes::new(&self.gpu, size))).clone(),
            top,
            uniforms: self.gpu.uniform(&scene.uniforms(size, top)),
            variant: Variant::of(scene),
            by_largest: scene.style.sampling == Sampling::Maximum,
            contents: Contents::default(),
        }
    }

    /// Adds the segments that the workers hold to the band.
    pub(super) fn add_batch(&mut self, band: &mut BandPass) -> Result<()> {
        let workers = std::mem::take(&mut self.workers);
        let added = self.add_segments(band, workers.iter().map(|worker| &worker.segments));
        self.workers = workers;
        added
    }

    fn add_segments<'a>(
        &mut self,
        band: &mut BandPass,
        parts: impl Iterator<Item = &'a Segments> + Clone,
    ) -> Result<()> {
        self.add_slivers(band, parts.clone().flat_map(|part| [&part.dots, &part.rows]), false)?;
        self.add_slivers(band, parts.clone().map(|part| &part.columns), true)?;
        let pass = if band.by_largest { Quads::KeepLargest } else { Quads::MixIn };
        self.add_quads(band, pass, parts.map(|part| &part.blocks[..]))
    }

    fn add_slivers<'a>(
        &mut self,
        band: &mut BandPass,
        parts: impl Iterator<Item = &'a Slivers> + Clone,
        in_columns: bool,
    ) -> Result<()> {
        let count = parts.clone().map(|part| part.slivers.len() as u32).sum();
        if count == 0 {
            return Ok(());
        }
        let slivers = self.slivers.fill::<Sliver>(&self.gpu, parts.clone().map(|part| &part.slivers[..]));
        let cushions = self.cushions.fill::<Cushion>(&self.gpu, parts.map(|part| &part.cushions[..]));
        let batch = self.gpu.uniform(&Batch { count, columns: in_columns.into() });
        let (cells, used) = match in_columns {
            true => (&band.planes.columns, &mut band.contents.columns),
            false => (&band.planes.rows, &mut band.contents.rows),
        };
        let mut encoder = self.encoder();
        if !std::mem::replace(used, true) {
            let words = (band.planes.size + 1).element_product() * band.variant.cell_words();
            encoder.clear_buffer(cells, 0, Some(4 * u64::from(words)));
        }
        let resources = [&band.uniforms, &batch, &slivers, &cushions, cells].map(wgpu::Buffer::as_entire_binding);
        let passes: &[_] =
            if band.by_largest { &[Compute::FindLargest, Compute::ClaimLargest] } else { &[Compute::MixIn] };
        for &pass in passes {
            self.dispatch(&mut encoder, pass, band.variant, &resources, UVec2::new(count.div_ceil(64), 1));
        }
        self.submit(encoder)
    }

    pub(super) fn add_quads<'a>(
        &mut self,
        band: &mut BandPass,
        quads: Quads,
        parts: impl Iterator<Item = &'a [Block]> + Clone,
    ) -> Result<()> {
        let count: u32 = parts.clone().map(|part| part.len() as u32).sum();
        if count == 0 {
            return Ok(());
        }
        let blocks = self.blocks.fill(&self.gpu, parts);
        let (target, used) = match quads {
            Quads::Backdrop => (&band.planes.backdrops, &mut band.contents.backdrops),
            _ => (&band.planes.blocks, &mut band.contents.blocks),
        };
        let keep = std::mem::replace(used, true);
        let color = wgpu::RenderPassColorAttachment {
            view: &target.view,
            depth_slice: None,
            resolve_target: None,
            ops: kept(keep),
        };
        let depth = (quads == Quads::KeepLargest).then(|| wgpu::RenderPassDepthStencilAttachment {
            view: &band.planes.depth.view,
            depth_ops: Some(kept(keep)),
            stencil_ops: None,
        });
        let pipeline = self.pipelines.quads(&self.gpu, quads, band.variant);
        let resources = [band.uniforms.as_entire_binding(), blocks.as_entire_binding()];
        let mut encoder = self.encoder();
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(color)],
            depth_stencil_attachment: depth,
            ..Default::default()
        });
        pass.set_pipeline(&pipeline);
        pass.set_bind_group(0, &self.gpu.bind(&pipeline.get_bind_group_layout(0), &resources), &[]);
        pass.draw(0..6 * count, 0..1);
        drop(pass);
        self.submit(encoder)
    }

    /// Writes the band's pixels into `picture`.
    pub(super) fn resolve(&mut self, band: BandPass, colormap: Colormap, picture: &Texture) -> Result<()> {
        let BandPass { planes, top, uniforms, variant, by_largest, contents } = band;
        let colormap = self.colormap(colormap);
        let mut resources = [
            uniforms.as_entire_binding(),
            planes.columns.as_entire_binding(),
            planes.blocks.binding(),
            planes.backdrops.binding(),
            colormap.binding(),
            planes.rows.as_entire_binding(),
            picture.binding(),
        ];
        let (mut encoder, size) = (self.encoder(), planes.size);
        let mut dispatch =
            |compute, resources: &[_], groups| self.dispatch(&mut encoder, compute, variant, resources, groups);
        if by_largest {
            dispatch(Compute::Largest(contents), &resources, size.with_x(size.x.div_ceil(64)));
        } else if contents.rows || contents.columns {
            if contents.columns {
                dispatch(Compute::SumColumns, &resources[..2], UVec2::new(size.x.div_ceil(64), 1));
            }
            dispatch(Compute::Mixture(contents), &resources, UVec2::new(size.y.div_ceil(8), 1));
        } else {
            resources[1] = planes.sums.binding();
            let pipeline = self.pipelines.summed(&self.gpu, contents, variant);
            let mut pass = color_pass(&mut encoder, &picture.view, None);
            pass.set_pipeline(&pipeline);
            pass.set_bind_group(0, &self.gpu.bind(&pipeline.get_bind_group_layout(0), &resources[..5]), &[]);
            pass.set_scissor_rect(0, top, size.x, size.y);
            pass.draw(0..3, 0..1);
        }
        self.submit(encoder)
    }

    fn colormap(&mut self, colormap: Colormap) -> Texture {
        let kept = self.colormap.take().filter(|(kept, _)| *kept == colormap);
        let table = || {
            let step = |step| Paint::color(colormap.at(f64::from(step) / f64::from(COLORMAP_STEPS)));
            let (colors, size): (Vec<_>, _) =
                ((0..=COLORMAP_STEPS).map(step).collect(), UVec2::new(COLORMAP_STEPS + 1, 1));
            let usage = TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_DST;
            let texture = self.gpu.texture("colormap", size, wgpu::TextureFormat::R32Uint, 1, usage);
            self.gpu.write(&texture, UVec2::ZERO, size, &colors);
            (colormap, texture)
        };
        self.colormap.insert(kept.unwrap_or_else(table)).1.clone()
    }

    fn encoder(&self) -> wgpu::CommandEncoder {
        self.gpu.device.create_command_encoder(&Default::default())
    }

    fn dispatch(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        compute: Compute,
        variant: Variant,
        resources: &[wgpu::BindingResource],
        groups: UVec2,
    ) {
        let pipeline = self.pipelines.compute(&self.gpu, compute, variant);
        let mut pass = encoder.begin_compute_pass(&Default::default());
        pass.set_pipeline(&pipeline);
        pass.set_bind_group(0, &self.gpu.bind(&pipeline.get_bind_group_layout(0), resources), &[]);
        pass.dispatch_workgroups(groups.x, groups.y, 1);
    }

    fn submit(&mut self, encoder: wgpu::CommandEncoder) -> Result<()> {
        self.in_flight.push_back(self.gpu.queue.submit([encoder.finish()]));
        if self.in_flight.len() > SUBMISSIONS_IN_FLIGHT {
            self.gpu.wait_for(self.in_flight.pop_front())?;
        }
        Ok(())
    }
}

/// Keeps what an attachment holds, or else clears it to zero.
fn kept<T: Default>(keep: bool) -> wgpu::Operations<T> {
    let load = if keep { wgpu::LoadOp::Load } else { wgpu::LoadOp::Clear(T::default()) };
    wgpu::Operations { load, store: wgpu::StoreOp::Store }
}
