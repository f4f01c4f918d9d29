//! The timeline's pipelines, each compiled when it is first needed.

use super::layout::{BLOCKS, PROJECT, RESOLVE, SCAN};
use crate::gpu::{Gpu, RenderSpec};
use rustc_hash::FxHashMap;

pub(super) const BLOCK_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba16Float;
pub(super) const BACKDROP_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::R8Unorm;
pub(super) const DEPTH_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Depth32Float;

/// What is done with thin elements. Mirrors the values of `PASS` in project.wgsl.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum ThinPass {
    Mix,
    FindLargest,
    ClaimLargest,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Compute {
    Project { pass: ThinPass, summaries: bool },
    Scan,
    Resolve { keeps_largest: bool },
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Quads {
    Mix,
    KeepLargest,
    Backdrop,
}

#[derive(Default)]
pub(super) struct Pipelines {
    compute: FxHashMap<Compute, wgpu::ComputePipeline>,
    quads: FxHashMap<Quads, wgpu::RenderPipeline>,
}

impl Pipelines {
    pub fn compute(&mut self, gpu: &Gpu, compute: Compute) -> &wgpu::ComputePipeline {
        self.compute.entry(compute).or_insert_with(|| match compute {
            Compute::Project { pass, summaries } => gpu.compute_pipeline(
                PROJECT,
                "main",
                &[("PASS", f64::from(pass as u8)), ("SUMMARIES", summaries.into())],
            ),
            Compute::Scan => gpu.compute_pipeline(SCAN, "main", &[]),
            Compute::Resolve { keeps_largest } => {
                gpu.compute_pipeline(RESOLVE, "main", &[("KEEPS_LARGEST", keeps_largest.into())])
            }
        })
    }

    pub fn quads(&mut self, gpu: &Gpu, quads: Quads) -> &wgpu::RenderPipeline {
        self.quads.entry(quads).or_insert_with(|| {
            let one = wgpu::BlendFactor::One;
            let add = wgpu::BlendComponent { src_factor: one, dst_factor: one, operation: wgpu::BlendOperation::Add };
            let blend = Some(wgpu::BlendState { color: add, alpha: add });
            let depth = Some(wgpu::DepthStencilState {
                format: DEPTH_FORMAT,
                depth_write_enabled: Some(true),
                depth_compare: Some(wgpu::CompareFunction::Greater),
                stencil: Default::default(),
                bias: Default::default(),
            });
            let spec = RenderSpec { format: BLOCK_FORMAT, ..Default::default() };
            let spec = match quads {
                Quads::Mix => RenderSpec { fragment: "mix_in", blend, ..spec },
                Quads::KeepLargest => RenderSpec { fragment: "keep_largest", depth, ..spec },
                Quads::Backdrop => RenderSpec { fragment: "backdrop", blend, format: BACKDROP_FORMAT, ..spec },
            };
            gpu.render_pipeline(BLOCKS, spec)
        })
    }
}
