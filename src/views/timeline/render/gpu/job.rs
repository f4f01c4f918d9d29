//! Makes one picture band by band, and each band in steps whose pages fit on the GPU together.

use super::layout::{Block, Contents, MOST_ENTRIES};
use super::pages;
use super::passes::{Band, GpuRenderer, ResidentEntry};
use crate::error::Result;
use crate::gpu::{Remaining, Texture};
use crate::jobs::parallel;
use crate::trace::model::{Bounds, Offsets};
use crate::views::timeline::render::plan::{Accuracy, Items, Plan, PlanEntry};
use crate::views::timeline::render::tile::Tile;
use crate::views::timeline::render::{Frame, Scene};
use glam::UVec2;

/// Both planes of cells must fit in one binding of 128 MiB. A window of 1920x1080 is one band.
const PIXELS_PER_BAND: u32 = 5 << 19;
/// The elements and summaries in one step. A submission that runs for two seconds makes Windows reset the driver.
const MOST_ITEMS: usize = 4 << 20;
/// A software adapter takes about 50 ms for these.
const MOST_ITEMS_IN_SOFTWARE: usize = 1 << 18;
/// The list of a step's blocks takes 56 bytes for each.
const MOST_BLOCKS: usize = 1 << 20;
/// Making and uploading so many pages takes a few milliseconds.
const MOST_NEW_PAGES: usize = 2048;

pub(in super::super) struct GpuJob {
    picture: Tile,
    wanted: Accuracy,
    /// That of the bands so far.
    pub accuracy: Accuracy,
    /// How many rows from the top are finished.
    rows_done: u32,
    band: Option<BandWork>,
}

struct BandWork {
    tile: Tile,
    band: Band,
    waiting: Vec<PlanEntry>,
}

impl GpuJob {
    pub fn new(frame: &Frame, accuracy: Accuracy) -> Self {
        Self { picture: Tile::of(frame), wanted: accuracy, accuracy: Accuracy::Exact, rows_done: 0, band: None }
    }

    pub fn step(&mut self, renderer: &mut GpuRenderer, scene: &Scene, picture: &Texture) -> Result<Remaining> {
        let mut work = self.band.take().map_or_else(|| self.next_band(renderer, scene), Ok)?;
        work.add_some(renderer, scene)?;
        if work.waiting.is_empty() {
            self.rows_done = work.tile.corner.y + work.tile.size.y;
            renderer.resolve(work.band, picture);
        } else {
            self.band = Some(work);
        }
        renderer.gpu.check()?;
        Ok(if self.rows_done == self.picture.size.y { Remaining::Nothing } else { Remaining::More })
    }

    fn next_band(&mut self, renderer: &mut GpuRenderer, scene: &Scene) -> Result<BandWork> {
        let whole = self.picture.size;
        let bands = whole.y.div_ceil(PIXELS_PER_BAND / whole.x);
        let size = whole.with_y(whole.y.div_ceil(bands));
        // All bands have one size, so the last may draw a few rows again.
        let tile = self.picture.part(UVec2::new(0, self.rows_done.min(whole.y - size.y)), size);
        let plan = Plan::new(scene, &tile, self.wanted)?;
        if plan.accuracy != Accuracy::Exact {
            self.accuracy = plan.accuracy;
        }
        let backdrops: Vec<_> = tile.backdrops(scene).map(|bounds| Block::flat(&tile, bounds)).collect();
        let columns = plan.entries.iter().any(|entry| may_be_tall(scene, &tile, entry));
        // Where every row is at least a pixel tall, all that is thin is narrow.
        let rows_are_tall = scene.trace.info.offsets == Offsets::Rows && lowest_row(scene) >= tile.least_block().y;
        let contents = Contents {
            rows: !(columns && rows_are_tall),
            columns,
            blocks: plan.entries.iter().any(|entry| most_blocks(scene, &tile, entry) > 0),
            backdrops: !backdrops.is_empty(),
            snaps_summaries: plan.snaps_summaries,
        };
        let band = renderer.begin(scene, &tile, contents, &backdrops);
        Ok(BandWork { tile, band, waiting: plan.entries })
    }
}

impl BandWork {
    /// Uploads the pages that the next entries lack, and draws those entries.
    fn add_some(&mut self, renderer: &mut GpuRenderer, scene: &Scene) -> Result<()> {
        let most_items = if renderer.gpu.is_software() { MOST_ITEMS_IN_SOFTWARE } else { MOST_ITEMS };
        let resident = |entry: &PlanEntry, location| ResidentEntry {
            holds_summaries: entry.items != Items::Elements,
            location,
            mask: entry.mask,
        };
        let mut ready = Vec::new();
        let mut missing = Vec::new();
        let mut items = 0;
        let mut blocks = 0;
        while let Some(entry) = self.waiting.pop_if(|entry| {
            items < most_items
                && blocks + entry.cost() <= MOST_BLOCKS
                && missing.len() < MOST_NEW_PAGES
                && ready.len() + missing.len() < MOST_ENTRIES
        }) {
            items += entry.cost();
            blocks += most_blocks(scene, &self.tile, &entry);
            match renderer.cache.find(&entry) {
                Some(location) => ready.push(resident(&entry, location)),
                None => missing.push(entry),
            }
        }
        let pages = parallel::try_map(missing.len(), |index| pages::page(scene, &missing[index]))?;
        for (entry, page) in missing.into_iter().zip(pages) {
            match renderer.cache.insert(&renderer.gpu, &entry, &page) {
                Some(location) => ready.push(resident(&entry, location)),
                None => self.waiting.push(entry),
            }
        }
        renderer.cache.end_step(&renderer.gpu);
        renderer.add(&mut self.band, &mut ready, blocks);
        Ok(())
    }
}

fn lowest_row(scene: &Scene) -> i64 {
    let heights = |rows: &[[i64; 2]]| rows.iter().map(|[top, bottom]| bottom - top).filter(|&height| height > 0).min();
    scene.layout.table().and_then(heights).unwrap_or(1)
}

/// Whether one of an entry's items may be a pixel tall or more.
fn may_be_tall(scene: &Scene, tile: &Tile, entry: &PlanEntry) -> bool {
    let node = entry.node(scene);
    let tallest = match scene.layout.table() {
        Some(_) => scene.layout.place(node.bounds).map_or(0, Bounds::height),
        None => node.tallest,
    };
    tallest >= tile.least_block().y
}

fn most_blocks(scene: &Scene, tile: &Tile, entry: &PlanEntry) -> usize {
    let may_be_long = entry.items == Items::Elements && entry.node(scene).longest >= tile.least_block().x;
    if may_be_long && may_be_tall(scene, tile, entry) { entry.cost() } else { 0 }
}
