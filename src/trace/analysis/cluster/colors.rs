//! Colours that keep neighbouring clusters apart.

use super::Contacts;
use crate::buckets::Buckets;
use rayon::prelude::*;
use std::cmp::Reverse;

/// As many as a palette has hues. Lighter and darker shades would be taken for cushions.
pub(crate) const CLUSTER_COLORS: usize = 12;

/// A cluster's largest member. It picks the colour that the cluster would like, so that a cluster tends to keep its
/// colour while the level moves.
#[derive(Clone, Copy, Default)]
pub(super) struct LargestMember {
    area: f32,
    position: u32,
}

impl LargestMember {
    pub fn offer(&mut self, position: usize, area: f64) {
        if area as f32 > self.area {
            *self = Self { area: area as f32, position: position as u32 };
        }
    }

    fn preferred_color(self) -> usize {
        (self.position.wrapping_mul(0x9e37_79b9) >> 16) as usize % CLUSTER_COLORS
    }
}

/// Largest first, each cluster takes the colour that it touches least. The largest few all differ, touching or not.
///
/// `cluster_of` gives the cluster at each position. The result is a colour for each cluster.
pub(super) fn assign(
    areas: impl Iterator<Item = f64>,
    cluster_of: &[u32],
    largest_members: &[LargestMember],
    contacts: &Contacts,
) -> Vec<u8> {
    let mut order: Vec<_> = areas.map(|area| Reverse((area as f32).to_bits())).zip(0u32..).collect();
    order.par_sort_unstable();
    let mut ranks = vec![0; order.len()];
    (0..).zip(&order).for_each(|(rank, &(_, index))| ranks[index as usize] = rank);
    let mut rank_of = vec![0; cluster_of.len()];
    crate::jobs::parallel::for_each(&mut rank_of, 1 << 14, |position, rank| {
        *rank = ranks[cluster_of[position] as usize]
    });
    let across = |pair: &[u32; 2]| {
        let [a, b] = pair.map(|position| rank_of[position as usize]);
        (a != b).then_some((a.max(b) as usize, a.min(b)))
    };
    // For each cluster by rank, the ranks of the larger ones that it touches, once for each contact.
    let larger = Buckets::new(order.len(), contacts.all().iter().take(u32::MAX as usize).filter_map(across));
    let mut colors: Vec<u8> = Vec::with_capacity(order.len());
    for (rank, &(_, index)) in order.iter().enumerate() {
        let mut touches = [0u32; CLUSTER_COLORS];
        larger.of(rank).iter().for_each(|&other| touches[colors[other as usize] as usize] += 1);
        if rank < CLUSTER_COLORS {
            colors.iter().for_each(|&taken| touches[taken as usize] = u32::MAX);
        }
        let preferred = largest_members[index as usize].preferred_color();
        let color =
            (preferred..CLUSTER_COLORS).chain(0..preferred).min_by_key(|&color| touches[color]).unwrap_or(preferred)
                as u8;
        colors.push(color);
    }
    ranks.into_iter().map(|rank| colors[rank as usize]).collect()
}
