//! The timeline's pipelines. Each variant is compiled when first needed: a software adapter runs both sides of every
//! branch, so a switch in a uniform would cost what it was meant to save.

use super::Scene;
use super::layout::{BLOCKS, RESOLVE, SLIVERS, SUMMED};
use super::planes::{BACKDROP_FORMAT, BLOCK_FORMAT, DEPTH_FORMAT};
use crate::gpu::{Gpu, RenderSpec};
use crate::views::timeline::settings::CushionShape;
use rustc_hash::FxHashMap;

/// What a band holds, so that its last pass reads nothing else.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Contents {
    pub rows: bool,
    pub columns: bool,
    pub sums: bool,
    pub blocks: bool,
    pub backdrops: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Compute {
    MixIn,
    FindLargest,
    ClaimLargest,
    SumColumns,
    Mixture(Contents),
    Largest(Contents),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Quads {
    MixIn,
    KeepLargest,
    Backdrop,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Variant {
    numbers: bool,
    tints: u32,
    cushioned: bool,
    plateau: bool,
}

impl Variant {
    pub fn of(scene: &Scene) -> Self {
        let tints = if scene.has_plain_numbers() { 1 } else { 3 };
        let plateau = scene.style.cushion == CushionShape::Plateau;
        Self { numbers: scene.has_numbers(), tints, cushioned: scene.cushions_slivers(), plateau }
    }

    /// The tints, the weight, the coverage and the carries.
    pub fn cell_words(self) -> u32 {
        self.tints + 3
    }
}

#[derive(Default)]
pub(super) struct Pipelines {
    compute: FxHashMap<(Compute, Variant), wgpu::ComputePipeline>,
    quads: FxHashMap<(Quads, Variant), wgpu::RenderPipeline>,
    summed: FxHashMap<(Contents, Variant), wgpu::RenderPipeline>,
}

impl Pipelines {
    pub fn compute(&mut self, gpu: &Gpu, pass: Compute, variant: Variant) -> wgpu::ComputePipeline {
        let compile = || {
            let mut constants = vec![
                ("NUMBERS", variant.numbers.into()),
                ("TINTS", variant.tints.into()),
                ("CELL_WORDS", variant.cell_words().into()),
            ];
            let (shader, entry) = match pass {
                Compute::MixIn => (SLIVERS, "mix_in"),
                Compute::FindLargest => (SLIVERS, "find_largest"),
                Compute::ClaimLargest => (SLIVERS, "claim_largest"),
                Compute::SumColumns => (RESOLVE, "sum_columns"),
                Compute::Mixture(_) => (RESOLVE, "mixture"),
                Compute::Largest(_) => (RESOLVE, "largest"),
            };
            match pass {
                Compute::Mixture(has) | Compute::Largest(has) => constants.extend([
                    ("HAS_ROWS", f64::from(has.rows)),
                    ("HAS_COLUMNS", has.columns.into()),
                    ("HAS_BLOCKS", has.blocks.into()),
                    ("HAS_BACKDROPS", has.backdrops.into()),
                ]),
                Compute::SumColumns => {}
                _ => {
                    constants.extend([("CUSHIONED", f64::from(variant.cushioned)), ("PLATEAU", variant.plateau.into())])
                }
            }
            gpu.compute_pipeline(shader, entry, &constants)
        };
        self.compute.entry((pass, variant)).or_insert_with(compile).clone()
    }

    pub fn summed(&mut self, gpu: &Gpu, has: Contents, variant: Variant) -> wgpu::RenderPipeline {
        let compile = || {
            let constants = &[
                ("NUMBERS", variant.numbers.into()),
                ("HAS_SUMS", has.sums.into()),
                ("HAS_BLOCKS", has.blocks.into()),
                ("HAS_BACKDROPS", has.backdrops.into()),
            ];
            gpu.render_pipeline(SUMMED, RenderSpec { constants, ..Default::default() })
        };
        self.summed.entry((has, variant)).or_insert_with(compile).clone()
    }

    pub fn quads(&mut self, gpu: &Gpu, pass: Quads, variant: Variant) -> wgpu::RenderPipeline {
        let compile = || {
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
            let constants = &[("NUMBERS", variant.numbers.into()), ("PLATEAU", variant.plateau.into())];
            let spec = RenderSpec { constants, format: BLOCK_FORMAT, ..Default::default() };
            let spec = match pass {
                Quads::MixIn => RenderSpec { fragment: "mix_in", blend, ..spec },
                Quads::KeepLargest => RenderSpec { fragment: "keep_largest", depth, ..spec },
                Quads::Backdrop => RenderSpec { fragment: "backdrop", blend, format: BACKDROP_FORMAT, ..spec },
            };
            gpu.render_pipeline(BLOCKS, spec)
        };
        self.quads.entry((pass, variant)).or_insert_with(compile).clone()
    }
}
