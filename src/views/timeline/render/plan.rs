//! Decides how a picture's thin elements reach its pixels, and lists the leaves that each band goes through.

use super::Scene;
use super::band::Band;
use super::thin::LEAF;
use super::worker::Stripe;
use crate::gpu::Gpu;
use crate::trace::model::{Bounds, CHUNK};
use crate::views::timeline::settings::Sampling;
use std::ops::Range;

/// With more, too many leaves would lie in two. With fewer, a core would wait longer for the last one.
const STRIPES_PER_CORE: u32 = 4;
/// The elements a pixel from which summing pays. A sliver is three times the upload of a pixel's sums, and the CPU then
/// has to go over every pixel as well.
const CROWDED: f64 = 1.0;
/// Where shaders run on the CPU, summing always pays. Below this it saves only a few frames' time, and such pictures
/// keep to the shaders that hardware runs, so that machines without a GPU go on exercising them.
const CROWDED_IN_SOFTWARE: f64 = 1.0 / 32.0;

/// How thin elements reach the pixels.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Route {
    Compute,
    /// Pre-aggregated where the style allows it, and by the compute pass otherwise.
    Summed,
    /// As blended quads, which is neither exact nor quick.
    #[allow(dead_code, reason = "benchmarks measure the other routes against it")]
    Quads,
}

pub(super) enum Plan {
    Slivers { leaves: Vec<Range<usize>>, thinnest_block: f64 },
    Sums { stripes: Vec<Stripe> },
}

struct Leaf {
    positions: Range<usize>,
    bounds: Bounds,
}

impl Route {
    pub(super) fn quickest(scene: &Scene, picture: Band, gpu: &Gpu) -> Self {
        let elements = CHUNK * chunks(scene, picture).count();
        let crowded = if gpu.is_software() { CROWDED_IN_SOFTWARE } else { CROWDED };
        if elements as f64 >= crowded * picture.size.as_dvec2().element_product() {
            Self::Summed
        } else {
            Self::Compute
        }
    }
}

impl Plan {
    pub fn new(scene: &Scene, band: Band, route: Route) -> crate::error::Result<Self> {
        let mut leaves = Vec::new();
        for index in chunks(scene, band) {
            let chunk = scene.trace.chunk(index)?;
            let end = chunk.first + chunk.len;
            let bounds = scene.layout.place(chunk.bounds).unwrap_or(chunk.bounds);
            leaves.extend(
                (chunk.first..end).step_by(LEAF).map(|first| Leaf { positions: first..end.min(first + LEAF), bounds }),
            );
        }
        // The largest is no sum, and a cluster's cushion changes from pixel to pixel along a sliver.
        let can_be_summed = scene.style.sampling != Sampling::Maximum && !scene.cushions_slivers();
        let slivers = |thinnest_block| Self::Slivers { leaves: within(&leaves, &band), thinnest_block };
        Ok(match route {
            Route::Summed if can_be_summed => Self::Sums { stripes: stripes(band, &leaves) },
            Route::Summed | Route::Compute => slivers(1.0),
            Route::Quads => slivers(0.0),
        })
    }
}

fn chunks(scene: &Scene, band: Band) -> impl Iterator<Item = usize> {
    scene
        .trace
        .index
        .chunks_where(move |node| scene.layout.place(node.bounds).is_some_and(|placed| placed.overlaps(band.window)))
}

fn within(leaves: &[Leaf], band: &Band) -> Vec<Range<usize>> {
    leaves.iter().filter(|leaf| leaf.bounds.overlaps(band.window)).map(|leaf| leaf.positions.clone()).collect()
}

/// Upright or lying, whichever is done sooner: long elements suit the one, and tall ones the other. The fullest is last.
fn stripes(band: Band, leaves: &[Leaf]) -> Vec<Stripe> {
    let cores = rayon::current_num_threads();
    let cut = |axis| -> Vec<_> {
        let parts = band.stripes(axis, STRIPES_PER_CORE * cores as u32);
        parts.map(|band| Stripe { leaves: within(leaves, &band), band }).collect()
    };
    let time = |stripes: &[Stripe]| {
        let counts = stripes.iter().map(|stripe| stripe.leaves.len());
        counts.clone().fold(counts.sum::<usize>() / cores, usize::max)
    };
    let (upright, lying) = rayon::join(|| cut(0), || cut(1));
    let mut stripes = if time(&upright) < time(&lying) { upright } else { lying };
    stripes.sort_by_key(|stripe| stripe.leaves.len());
    stripes
}
