//! One core's share of a step.

use super::Scene;
use super::band::Band;
use super::segments::Segments;
use super::sums::{Sums, Texel};
use super::thin::Thin;
use super::tint::{Tinting, Weights};
use std::ops::Range;
use std::sync::Mutex;

/// Draining this many pixels' sums takes about as long as adding a leaf to them.
const PIXELS_PER_LEAF: u32 = 512;

/// It outlives a job, so that its memory is used again.
pub(super) struct Worker {
    pub segments: Segments,
    thin: Box<Thin>,
    sums: Sums,
    /// The one that `sums` hold.
    stripe: Option<Stripe>,
}

/// A part of a band, which one worker sums up. With pixels of its own, it needs no atomics.
pub(super) struct Stripe {
    pub band: Band,
    /// Those still to add.
    pub leaves: Vec<Range<usize>>,
}

/// What the workers share while they sum up a band.
pub(super) struct Summing<'a> {
    pub scene: &'a Scene,
    pub weights: &'a Weights,
    pub waiting: &'a Mutex<Vec<Stripe>>,
    pub deliver: &'a (dyn Fn(&Band, &[Texel]) + Sync),
}

impl Worker {
    pub fn new() -> Self {
        Self { segments: Segments::default(), thin: bytemuck::zeroed_box(), sums: Sums::default(), stripe: None }
    }

    pub fn has_stripe(&self) -> bool {
        self.stripe.is_some()
    }

    /// Forgets what a dropped job has left.
    pub fn reset(&mut self) {
        self.stripe = None;
        self.sums.clear();
    }

    /// Makes slivers of the elements under `thinnest_block` pixels wide or high, and blocks of the rest.
    pub fn cut(&mut self, scene: &Scene, band: &Band, leaves: &[Range<usize>], thinnest_block: f64) {
        let Self { segments, thin, .. } = self;
        segments.clear();
        for leaf in leaves {
            thin.take(scene, band, leaf.clone(), thinnest_block, |block| segments.blocks.push(block));
            segments.add_slivers(scene, band, thin);
        }
    }

    /// Sums up thin elements and makes blocks of the rest, for the time of `budget` leaves.
    pub fn sum_up(&mut self, &Summing { scene, weights, waiting, deliver }: &Summing, mut budget: usize) {
        let (Self { segments, thin, sums, stripe }, tinting) = (self, Tinting::of(scene));
        segments.clear();
        while budget > 0 {
            *stripe = stripe.take().or_else(|| waiting.lock().ok()?.pop());
            let Some(Stripe { band, leaves }) = stripe else { return };
            let left = leaves.len().saturating_sub(budget);
            for leaf in &leaves[left..] {
                thin.take(scene, band, leaf.clone(), 1.0, |block| segments.blocks.push(block));
                sums.add(band, thin, &tinting, weights);
            }
            budget -= leaves.drain(left..).len();
            if leaves.is_empty() {
                deliver(band, sums.drain(band.size, &tinting));
                budget = budget.saturating_sub((band.size.element_product() / PIXELS_PER_LEAF) as usize);
                *stripe = None;
            }
        }
    }
}
