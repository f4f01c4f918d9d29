//! The GPU memory that lasts from picture to picture, and the passes that fill and resolve one band.

use super::cache::{Location, PageCache};
use super::layout::{
    BLOCKS, BLOCKS_OFFSET, Batch, Block, CELL_BYTES, Contents, ENTRIES_OFFSET, PROJECT, RESOLVE, SCAN, Uniforms,
};
use super::pages;
use crate::gpu::{DEPTH_FORMAT, Gpu, RenderSpec, Texture, render_pass};
use crate::trace::model::CHUNK;
use crate::views::timeline::render::Scene;
use crate::views::timeline::render::plan::Items;
use crate::views::timeline::render::tile::Tile;
use crate::views::timeline::settings::Sampling;
use glam::UVec2;
use rustc_hash::FxHashMap;
use std::sync::Arc;
use wgpu::BufferUsages;

/// The threads of a workgroup in project.wgsl, and those on each side of one in resolve.wgsl.
const PROJECT_THREADS: u32 = 64;
const RESOLVE_SIDE: u32 = 8;
const BLOCK_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba16Float;
const BACKDROP_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::R8Unorm;

pub(in super::super) struct GpuRenderer {
    pub(super) gpu: Gpu,
    pub(super) cache: PageCache,
    pipelines: Pipelines,
    /// The scene that the cache and the tables are right for.
    loaded: Option<LoadedScene>,
    targets: Option<Targets>,
    cells: Option<wgpu::Buffer>,
    /// `Work` in project.wgsl.
    work: Option<wgpu::Buffer>,
}

#[derive(Clone)]
struct LoadedScene {
    scene: Scene,
    tables: wgpu::Buffer,
    colormap: wgpu::Buffer,
}

#[derive(Clone)]
struct Targets {
    blocks: Texture,
    /// Of the largest block in each pixel.
    depth: Texture,
    backdrops: Texture,
}

/// One band under way.
pub(super) struct Band {
    size: UVec2,
    contents: Contents,
    keeps_largest: bool,
    uniforms: wgpu::Buffer,
    loaded: LoadedScene,
    targets: Targets,
    cells: wgpu::Buffer,
    /// Whether the target of the blocks has been cleared.
    has_drawn_blocks: bool,
}

/// An entry of a plan whose page is on the GPU.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct ResidentEntry {
    pub holds_summaries: bool,
    pub location: Location,
    pub mask: u32,
}

impl GpuRenderer {
    pub fn new(gpu: &Gpu, memory_bytes: u64) -> Self {
        let cache = PageCache::new(memory_bytes);
        let pipelines = Pipelines::default();
        Self { gpu: gpu.clone(), cache, pipelines, loaded: None, targets: None, cells: None, work: None }
    }

    /// Drops the pages and remakes the tables that `scene` outdates.
    fn load(&mut self, scene: &Scene) -> LoadedScene {
        let storage = |label, words: &[u32]| self.gpu.buffer_of(label, words, BufferUsages::STORAGE);
        let old = self.loaded.take();
        let same_trace = old.as_ref().filter(|old| Arc::ptr_eq(&old.scene.trace, &scene.trace));
        let address = |scene: &Scene| scene.summaries.as_ref().map(Arc::as_ptr);
        let keeps_elements = same_trace.is_some_and(|old| pages::have_same_elements(&old.scene, scene));
        let keeps_summaries = same_trace.is_some_and(|old| address(&old.scene) == address(scene));
        if !(keeps_elements && keeps_summaries) {
            self.cache.forget(|items| if items == Items::Elements { !keeps_elements } else { !keeps_summaries });
        }
        let tables = same_trace
            .filter(|old| old.scene.coloring == scene.coloring && Arc::ptr_eq(&old.scene.layout, &scene.layout))
            .map_or_else(|| storage("tables", &pages::tables(scene)), |old| old.tables.clone());
        let colormap = old.filter(|old| old.scene.style.colormap == scene.style.colormap).map_or_else(
            || storage("colormap", bytemuck::cast_slice(&scene.style.colormap_table())),
            |old| old.colormap,
        );
        self.loaded.insert(LoadedScene { scene: scene.clone(), tables, colormap }).clone()
    }

    pub(super) fn begin(&mut self, scene: &Scene, tile: &Tile, contents: Contents, backdrops: &[Block]) -> Band {
        let size = tile.size;
        let targets = self.targets.take().filter(|targets| targets.blocks.size() == size).unwrap_or_else(|| Targets {
            blocks: self.gpu.target("blocks", size, BLOCK_FORMAT),
            depth: self.gpu.texture("largest block", size, DEPTH_FORMAT, wgpu::TextureUsages::RENDER_ATTACHMENT),
            backdrops: self.gpu.target("backdrops", size, BACKDROP_FORMAT),
        });
        let planes = u64::from(contents.rows) + u64::from(contents.columns);
        let cell_bytes = planes * u64::from((size + 1).element_product()) * CELL_BYTES;
        let band = Band {
            size,
            contents,
            keeps_largest: scene.style.sampling == Sampling::Maximum,
            uniforms: self.gpu.uniform(&Uniforms::new(scene, tile, contents)),
            loaded: self.load(scene),
            targets: self.targets.insert(targets).clone(),
            cells: grown(&self.gpu, &mut self.cells, cell_bytes, BufferUsages::STORAGE),
            has_drawn_blocks: false,
        };
        let mut encoder = self.gpu.encoder();
        encoder.clear_buffer(&band.cells, 0, Some(cell_bytes));
        if contents.backdrops {
            let buffer = self.gpu.buffer_of("backdrops", backdrops, BufferUsages::STORAGE);
            self.quad_pass(&mut encoder, &band, Quads::Backdrop, buffer.as_entire_binding())
                .draw(0..6 * backdrops.len() as u32, 0..1);
        }
        self.gpu.submit_recorded(encoder);
        band
    }

    /// Adds the items of some entries to the band. At most `most_blocks` of them are not thin.
    pub(super) fn add(&mut self, band: &mut Band, entries: &mut [ResidentEntry], most_blocks: usize) {
        entries.sort_unstable();
        let work_bytes = BLOCKS_OFFSET + (most_blocks.max(1).next_power_of_two() * size_of::<Block>()) as u64;
        let work = grown(&self.gpu, &mut self.work, work_bytes, BufferUsages::STORAGE | BufferUsages::INDIRECT);
        let listed: Vec<[u32; 2]> = entries.iter().map(|entry| [entry.location.word, entry.mask]).collect();
        let no_vertices_of_one_instance = [0u32, 1, 0, 0];
        self.gpu.write_buffer(&work, 0, &no_vertices_of_one_instance);
        self.gpu.write_buffer(&work, ENTRIES_OFFSET, &listed);

        let mut encoder = self.gpu.encoder();
        let passes: &[_] =
            if band.keeps_largest { &[ThinPass::FindLargest, ThinPass::ClaimLargest] } else { &[ThinPass::Mix] };
        let mut first = 0;
        for run in entries.chunk_by(|a, b| (a.holds_summaries, a.location.slab) == (b.holds_summaries, b.location.slab))
        {
            let count = run.len() as u32;
            let summaries = run[0].holds_summaries;
            let batch = self.gpu.uniform(&Batch { first, count });
            let slab = self.cache.buffer(run[0].location.slab).clone();
            let buffers = [&band.uniforms, &batch, &slab, &band.loaded.tables, &work, &band.cells];
            let workgroups = if summaries {
                UVec2::new(count.div_ceil(2), 1)
            } else {
                UVec2::new(count, CHUNK as u32 / PROJECT_THREADS)
            };
            for &pass in passes {
                let resources = buffers.map(wgpu::Buffer::as_entire_binding);
                self.dispatch(&mut encoder, Compute::Project { pass, summaries }, &resources, workgroups);
            }
            first += count;
        }
        if most_blocks > 0 {
            let blocks =
                wgpu::BindingResource::Buffer(wgpu::BufferBinding { buffer: &work, offset: BLOCKS_OFFSET, size: None });
            let quads = if band.keeps_largest { Quads::KeepLargest } else { Quads::Mix };
            self.quad_pass(&mut encoder, band, quads, blocks).draw_indirect(&work, 0);
            band.has_drawn_blocks = true;
        }
        self.gpu.submit_recorded(encoder);
    }

    /// Writes the band's pixels into `picture`.
    pub(super) fn resolve(&mut self, band: Band, picture: &Texture) {
        let Band { size, contents, keeps_largest, uniforms, loaded, targets, cells, .. } = band;
        let resources = [
            uniforms.as_entire_binding(),
            cells.as_entire_binding(),
            targets.blocks.binding(),
            targets.backdrops.binding(),
            loaded.colormap.as_entire_binding(),
            picture.binding(),
        ];
        let mut encoder = self.gpu.encoder();
        if !keeps_largest {
            let lines = u32::from(contents.rows) * size.y + u32::from(contents.columns) * size.x;
            self.dispatch(&mut encoder, Compute::Scan, &resources[..2], UVec2::new(lines, 1));
        }
        let workgroups = size.map(|side| side.div_ceil(RESOLVE_SIDE));
        self.dispatch(&mut encoder, Compute::Resolve { keeps_largest }, &resources, workgroups);
        self.gpu.submit_recorded(encoder);
    }

    fn dispatch(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        compute: Compute,
        resources: &[wgpu::BindingResource],
        workgroups: UVec2,
    ) {
        let pipeline = self.pipelines.compute(&self.gpu, compute);
        let mut pass = encoder.begin_compute_pass(&Default::default());
        pass.set_pipeline(pipeline);
        pass.set_bind_group(0, &self.gpu.bind(&pipeline.get_bind_group_layout(0), resources), &[]);
        pass.dispatch_workgroups(workgroups.x, workgroups.y, 1);
    }

    /// A pass that is ready to draw `blocks`.
    fn quad_pass<'a>(
        &mut self,
        encoder: &'a mut wgpu::CommandEncoder,
        band: &Band,
        quads: Quads,
        blocks: wgpu::BindingResource,
    ) -> wgpu::RenderPass<'a> {
        let target = if quads == Quads::Backdrop { &band.targets.backdrops } else { &band.targets.blocks };
        let depth = (quads == Quads::KeepLargest).then_some(&band.targets.depth);
        let clear = (!band.has_drawn_blocks).then_some(wgpu::Color::TRANSPARENT);
        let mut pass = render_pass(encoder, &target.view, depth, clear);
        let pipeline = self.pipelines.quads(&self.gpu, quads);
        pass.set_pipeline(pipeline);
        let resources = [band.uniforms.as_entire_binding(), blocks];
        pass.set_bind_group(0, &self.gpu.bind(&pipeline.get_bind_group_layout(0), &resources), &[]);
        pass
    }
}

/// The buffer in `slot`, or a new one if that has fewer than `bytes`.
fn grown(gpu: &Gpu, slot: &mut Option<wgpu::Buffer>, bytes: u64, usage: BufferUsages) -> wgpu::Buffer {
    slot.take_if(|buffer| buffer.size() < bytes);
    slot.get_or_insert_with(|| gpu.buffer("timeline", bytes, usage)).clone()
}

/// What is done with thin elements. Mirrors the values of `PASS` in project.wgsl.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
enum ThinPass {
    Mix,
    FindLargest,
    ClaimLargest,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
enum Compute {
    Project { pass: ThinPass, summaries: bool },
    Scan,
    Resolve { keeps_largest: bool },
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Quads {
    Mix,
    KeepLargest,
    Backdrop,
}

/// Each is compiled when it is first needed.
#[derive(Default)]
struct Pipelines {
    compute: FxHashMap<Compute, wgpu::ComputePipeline>,
    quads: [Option<wgpu::RenderPipeline>; 3],
}

impl Pipelines {
    fn compute(&mut self, gpu: &Gpu, compute: Compute) -> &wgpu::ComputePipeline {
        self.compute.entry(compute).or_insert_with(|| match compute {
            Compute::Project { pass, summaries } => {
                let constants = [("PASS", f64::from(pass as u8)), ("SUMMARIES", summaries.into())];
                gpu.compute_pipeline(PROJECT, "main", &constants)
            }
            Compute::Scan => gpu.compute_pipeline(SCAN, "main", &[]),
            Compute::Resolve { keeps_largest } => {
                gpu.compute_pipeline(RESOLVE, "main", &[("KEEPS_LARGEST", keeps_largest.into())])
            }
        })
    }

    fn quads(&mut self, gpu: &Gpu, quads: Quads) -> &wgpu::RenderPipeline {
        self.quads[quads as usize].get_or_insert_with(|| {
            let blend = Some(wgpu::BlendState::ADDITIVE);
            let depth_test = Some(wgpu::CompareFunction::Greater);
            let spec = RenderSpec { format: BLOCK_FORMAT, ..Default::default() };
            let spec = match quads {
                Quads::Mix => RenderSpec { fragment: "mix_in", blend, ..spec },
                Quads::KeepLargest => RenderSpec { fragment: "keep_largest", depth_test, ..spec },
                Quads::Backdrop => RenderSpec { fragment: "backdrop", blend, format: BACKDROP_FORMAT, ..spec },
            };
            gpu.render_pipeline(BLOCKS, spec)
        })
    }
}
