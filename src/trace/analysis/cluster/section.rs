//! A cut through a tree: the groups that the picture shows, in colours that keep neighbours apart.

use super::distance::area;
use super::{Contacts, Merge, Rectangles, Tree};
use crate::buckets::Buckets;
use crate::trace::model::Bounds;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use std::cmp::Reverse;
use std::ops::RangeInclusive;

/// As many as a palette has hues. Lighter and darker shades would be taken for cushions.
pub(crate) const CLUSTER_COLORS: usize = 12;
/// The default level leaves about this many groups of equal weight: as many as there are colours to tell them by.
const GROUPS: f64 = 12.0;
const UNLABELLED: u32 = u32::MAX;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, clap::ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Measure {
    /// The largest distance merged so far
    #[default]
    Distance,
    /// The number of the merge, from 1
    Order,
    /// The sum of the members' areas
    Area,
    /// The number of members
    Count,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Cut {
    /// Keeps the largest clusters whose measure is at most this level.
    Level(Measure, f64),
    /// Stops merging when this many are left.
    Clusters(u64),
}

/// An element that joined no other is a cluster of one.
pub(crate) struct Section {
    /// An index into `clusters` for each position.
    pub cluster_of: Vec<u32>,
    pub clusters: Vec<Cluster>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Cluster {
    /// Around its members as they are drawn.
    pub outline: Bounds,
    /// In the user's units.
    pub area: f64,
    pub members: u32,
    /// For `category_color`.
    pub color: u8,
}

impl Measure {
    fn of(self, index: usize, merge: &Merge) -> f64 {
        match self {
            Self::Distance => merge.height,
            Self::Order => (index + 1) as f64,
            Self::Area => merge.area,
            Self::Count => merge.members as f64,
        }
    }
}

impl Tree {
    /// From the least level above zero that keeps a merge, to the one that keeps all.
    pub fn levels(&self, measure: Measure) -> RangeInclusive<f64> {
        let levels = self.merges().iter().enumerate().map(|(index, merge)| measure.of(index, merge));
        let widen = |(least, most): (f64, f64), level: f64| (least.min(level), most.max(level));
        let (least, most) = levels.filter(|&level| level > 0.0).fold((f64::INFINITY, 0.0), widen);
        least.min(most)..=most
    }

    /// A level whose groups can be told apart at a glance.
    ///
    /// It is where two points picked from different elements of the picture lie in one cluster once in `GROUPS` times.
    /// A fixed number of clusters would be spent on specks and outliers, and a forest may never get down to it.
    pub fn default_level(&self, rectangles: &Rectangles, measure: Measure) -> f64 {
        let Rectangles { bounds: elements, area_unit: unit, .. } = rectangles;
        let area_of = |id: u32| match (id as usize).checked_sub(elements.len()) {
            Some(index) => self.merges()[index].area,
            None => area(elements[id as usize]) as f64 / unit,
        };
        let areas = (0..elements.len() as u32).map(area_of);
        let (_, all_pairs) = areas.fold((0.0, 0.0), |(sum, pairs), area| (sum + area, pairs + sum * area));
        let step = |(index, merge): (usize, &Merge)| (measure.of(index, merge), merge.parts.map(area_of));
        let mut steps: Vec<_> = self.merges().iter().enumerate().map(step).map(|(at, [a, b])| (at, a * b)).collect();
        steps.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let mut level = 0.0;
        let mut joined = 0.0;
        for tied in steps.chunk_by(|a, b| a.0 == b.0) {
            let more: f64 = tied.iter().map(|step| step.1).sum();
            // Of the levels on either side of the aim, the one nearer to it in ratio.
            if joined * (joined + more) > (all_pairs / GROUPS).powi(2) {
                break;
            }
            level = tied[0].0;
            joined += more;
        }
        level
    }

    pub fn section(&self, rectangles: &Rectangles, contacts: &Contacts, cut: Cut) -> Section {
        let mut cluster_of = self.roots(cut);
        let mut index_of_root = vec![UNLABELLED; self.elements() + self.merges().len()];
        let mut clusters = Vec::<Cluster>::new();
        let mut largest_members = Vec::<LargestMember>::new();
        for (position, (label, element)) in cluster_of.iter_mut().zip(&rectangles.bounds).enumerate() {
            let index = &mut index_of_root[*label as usize];
            if *index == UNLABELLED {
                *index = clusters.len() as u32;
                clusters.push(Cluster { outline: Bounds::NOTHING, area: 0.0, members: 0, color: 0 });
                largest_members.push(LargestMember::default());
            }
            *label = *index;
            let cluster = &mut clusters[*index as usize];
            let drawn = element.drawn();
            let area = drawn.area();
            cluster.outline = cluster.outline.union(drawn);
            cluster.area += area;
            cluster.members += 1;
            largest_members[*index as usize].offer(position, area);
        }
        let unit = rectangles.area_unit;
        clusters.iter_mut().for_each(|cluster| cluster.area /= unit);
        let colors =
            assign_colors(clusters.iter().map(|cluster| cluster.area), &cluster_of, &largest_members, contacts);
        clusters.iter_mut().zip(colors).for_each(|(cluster, color)| cluster.color = color);
        Section { cluster_of, clusters }
    }

    /// For each position, the id of the largest kept cluster around it.
    fn roots(&self, cut: Cut) -> Vec<u32> {
        let (measure, level) = match cut {
            Cut::Level(measure, level) => (measure, level),
            Cut::Clusters(count) => (Measure::Order, (self.elements() as u64).saturating_sub(count) as f64),
        };
        let mut roots: Vec<u32> = (0..(self.elements() + self.merges().len()) as u32).collect();
        for (index, merge) in self.merges().iter().enumerate().rev() {
            if measure.of(index, merge) <= level {
                let root = roots[self.elements() + index];
                merge.parts.iter().for_each(|&part| roots[part as usize] = root);
            }
        }
        roots.truncate(self.elements());
        roots.shrink_to_fit();
        roots
    }
}

/// A cluster's largest member. It picks the colour that the cluster would like, so that a cluster tends to keep its
/// colour while the level moves.
#[derive(Clone, Copy, Default)]
struct LargestMember {
    area: f32,
    position: u32,
}

impl LargestMember {
    fn offer(&mut self, position: usize, area: f64) {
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
fn assign_colors(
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
    let larger = Buckets::new(order.len(), contacts.pairs.iter().take(u32::MAX as usize).filter_map(across));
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
