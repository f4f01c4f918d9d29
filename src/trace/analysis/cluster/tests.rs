//! The fast clustering against the plain algorithm.

use super::*;
use crate::jobs::Progress;
use crate::trace::model::Bounds;
use clap::ValueEnum;
use proptest::prelude::*;
use std::collections::BTreeSet;

fn rectangles_of(boxes: &[Bounds], touching_gap: i64) -> Rectangles {
    let extent = boxes.iter().map(|bounds| bounds.drawn()).fold(Bounds::NOTHING, Bounds::union);
    Rectangles { bounds: boxes.to_vec(), extent, touching_gap, rows_are_files: false, time_unit: 1.0, area_unit: 1.0 }
}

fn cluster(rectangles: &Rectangles, metric: Metric) -> (Tree, Contacts) {
    let contacts = Contacts::find(rectangles, &Progress::default()).unwrap();
    (Tree::build(rectangles, metric, &contacts, &Progress::default()).unwrap(), contacts)
}

fn touch(a: Bounds, b: Bounds, gap: i64) -> bool {
    let stacked = (0..=gap).contains(&(a.low - b.high)) || (0..=gap).contains(&(b.low - a.high));
    stacked && a.start <= b.end && b.start <= a.end
}

/// Tries every pair before each merge.
fn plain(rectangles: &Rectangles, metric: Metric) -> Vec<Merge> {
    let area = |b: Bounds| b.drawn().duration() * b.drawn().height();
    let mut all: Vec<_> = rectangles.bounds.iter().map(|&bounds| (bounds, area(bounds), 1)).collect();
    let mut pairs = BTreeSet::new();
    for (newer, older) in (0..all.len()).flat_map(|newer| (0..newer).map(move |older| (newer, older))) {
        if !metric.is_adjacent() || touch(all[newer].0, all[older].0, rectangles.touching_gap) {
            pairs.insert((newer, older));
        }
    }
    let unit = if metric.is_biased() { 2 * area(rectangles.extent) } else { 1 };
    let mut merges = Vec::new();
    let mut height = 0;
    loop {
        let measured = pairs.iter().map(|&(newer, older)| {
            let (a, a_area, _) = all[newer];
            let (b, b_area, _) = all[older];
            let weight = if metric.is_biased() { a_area + b_area } else { 1 };
            (((a.start - b.start).abs() + (a.end - b.end).abs()) * weight, newer, older)
        });
        let Some((distance, newer, older)) = measured.min() else { return merges };
        let a = all[newer];
        let b = all[older];
        let merged = all.len();
        all.push((a.0.union(b.0), a.1 + b.1, a.2 + b.2));
        let heir = |id| if id == newer || id == older { merged } else { id };
        let moved = pairs.iter().map(|&(p, q)| (heir(p).max(heir(q)), heir(p).min(heir(q))));
        pairs = moved.filter(|(p, q)| p != q).collect();
        height = distance.max(height);
        let parts = [older as u32, newer as u32];
        let height = height as f64 / unit as f64;
        merges.push(Merge { parts, members: a.2 + b.2, height, area: (a.1 + b.1) as f64 });
    }
}

fn assert_plain(rectangles: &Rectangles, metrics: &[Metric]) {
    for &metric in metrics {
        assert_eq!(cluster(rectangles, metric).0.merges(), plain(rectangles, metric), "{metric:?}");
    }
}

/// Few distinct coordinates make ties, duplicates, overlaps and empty sides common.
fn boxes() -> impl Strategy<Value = Vec<Bounds>> {
    (2..40i64, 1..12i64).prop_flat_map(|(times, rows)| {
        let one = (-times..times, 0..times, 0..rows, 0..3i64);
        let one = one.prop_map(|(start, long, low, tall)| Bounds { start, end: start + long, low, high: low + tall });
        prop::collection::vec(one, 1..70)
    })
}

/// Long elements between rows of many short ones.
fn combs(seed: u64) -> Vec<Bounds> {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut boxes = Vec::new();
    for row in 0..7 {
        let longest = if row % 2 == 1 { 900 } else { 9 };
        let mut start = random.i64(0..50);
        while start < 800 {
            let end = start + random.i64(0..longest);
            let low = 4 * row + random.i64(0..2);
            let high = 4 * row + random.i64(3..5);
            boxes.push(Bounds { start, end, low, high });
            start = end + random.i64(0..3);
        }
    }
    boxes
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 64, failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn every_metric_gives_the_plain_tree(boxes in boxes(), gap in 0..3i64) {
        assert_plain(&rectangles_of(&boxes, gap), Metric::value_variants());
    }

    #[test]
    fn a_section_keeps_the_largest_clusters_within_the_level(boxes in boxes(), share in 0.0..1.1, which in 0..4usize) {
        let rectangles = rectangles_of(&boxes, 0);
        let measure = Measure::value_variants()[which];
        let (tree, contacts) = cluster(&rectangles, Metric::AdjacentBiased);
        let level = share * tree.levels(measure).end();
        let mut members: Vec<Vec<usize>> = (0..boxes.len()).map(|position| vec![position]).collect();
        let mut owners: Vec<usize> = (0..boxes.len()).collect();
        for (index, merge) in tree.merges().iter().enumerate() {
            members.push(merge.parts.map(|part| members[part as usize].clone()).concat());
            if [merge.height, index as f64 + 1.0, merge.area, merge.members as f64][which] <= level {
                members[boxes.len() + index].iter().for_each(|&position| owners[position] = boxes.len() + index);
            }
        }
        let section = tree.section(&rectangles, &contacts, Cut::Level(measure, level));
        prop_assert_eq!(section.clusters.len(), owners.iter().collect::<BTreeSet<_>>().len());
        for (position, &owner) in owners.iter().enumerate() {
            let index = section.cluster_of[position];
            let members = &members[owner];
            prop_assert!(members.iter().all(|&member| section.cluster_of[member] == index));
            let outline = members.iter().map(|&member| rectangles.bounds[member].drawn()).reduce(Bounds::union);
            let found = section.clusters[index as usize];
            prop_assert_eq!((Some(found.outline), found.members as usize), (outline, members.len()));
        }
    }
}

#[test]
fn elements_with_hundreds_of_neighbours_give_the_plain_tree() {
    for seed in 0..6 {
        assert_plain(&rectangles_of(&combs(seed), 2), &[Metric::AdjacentFair, Metric::AdjacentBiased]);
    }
}

#[test]
fn neighbouring_clusters_differ_in_colour() {
    let rectangles = rectangles_of(&combs(1), 2);
    let (tree, contacts) = cluster(&rectangles, Metric::AdjacentBiased);
    let section = tree.section(&rectangles, &contacts, Cut::Clusters(200));
    assert_eq!(section.clusters.len(), 200);
    let placed = || rectangles.bounds.iter().copied().zip(&section.cluster_of);
    for ((a, &ours), (b, &theirs)) in placed().flat_map(|a| placed().map(move |b| (a, b))) {
        let same_color = section.clusters[ours as usize].color == section.clusters[theirs as usize].color;
        assert!(!(ours != theirs && touch(a, b, 2) && same_color), "{a:?} {b:?}");
    }
}

#[test]
fn the_default_level_finds_a_dozen_plain_groups() {
    let member = |at: i64| Bounds { start: at / 50 * 1000 + at % 7, end: at / 50 * 1000 + 500, low: at, high: at + 1 };
    let rectangles = rectangles_of(&(0..600).map(member).collect::<Vec<_>>(), 0);
    let (tree, contacts) = cluster(&rectangles, Metric::IndependentFair);
    for &measure in Measure::value_variants() {
        let section =
            tree.section(&rectangles, &contacts, Cut::Level(measure, tree.default_level(&rectangles, measure)));
        assert_eq!(section.clusters.iter().map(|cluster| cluster.members).collect::<Vec<_>>(), [50; 12], "{measure:?}");
    }
}

#[test]
fn stored_merges_are_checked() {
    let rectangles = rectangles_of(&combs(2), 2);
    let merges = cluster(&rectangles, Metric::IndependentFair).0.merges().to_vec();
    let count = rectangles.bounds.len();
    assert!(Tree::over(count, merges.clone().into()).is_some());
    let faults: [fn(&mut [Merge]); 5] = [
        |merges| merges[9].parts[1] = u32::MAX,
        |merges| merges[9].parts = merges[0].parts,
        |merges| merges[9].members += 1,
        |merges| merges[9].height = f64::NAN,
        |merges| merges[9].area = f64::MAX,
    ];
    for fault in faults {
        let mut damaged = merges.clone();
        fault(&mut damaged);
        assert!(Tree::over(count, damaged.into()).is_none());
    }
}

#[test]
fn piles_of_overlapping_elements_are_refused_by_adjacent_metrics_only() {
    let boxes: Vec<_> = (0..10_000).map(|at| Bounds { start: 0, end: 9, low: at % 2, high: at % 2 + 1 }).collect();
    let rectangles = rectangles_of(&boxes, 0);
    let (tree, contacts) = cluster(&rectangles, Metric::IndependentBiased);
    assert_eq!(tree.merges().len(), 9_999);
    let refusal = Tree::build(&rectangles, Metric::AdjacentFair, &contacts, &Progress::default()).err().unwrap();
    assert!(refusal.to_string().contains("limit"));
}

#[test]
fn a_cancelled_job_stops() {
    let rectangles = rectangles_of(&combs(3), 0);
    let cancelled = Progress::default();
    let contacts = Contacts::find(&rectangles, &cancelled).unwrap();
    cancelled.cancel();
    assert!(
        Metric::value_variants().iter().all(|&metric| Tree::build(&rectangles, metric, &contacts, &cancelled).is_err())
    );
}

#[test]
fn adjacent_clusters_of_a_history_are_its_folders() {
    // The files of the first folder never live at one time, and its first file is deleted and added again.
    let versions = [(0, 0, 1), (0, 1, 2), (0, 90, 95), (1, 40, 41), (2, 10, 12), (4, 0, 50), (5, 60, 61), (7, 3, 4)];
    let boxes = versions.map(|(low, start, end)| Bounds { start, end, low, high: low + 1 });
    let rectangles = Rectangles { rows_are_files: true, ..rectangles_of(&boxes, 0) };
    let progress = Progress::default();
    let contacts = Contacts::find(&rectangles, &progress).unwrap();
    for metric in [Metric::AdjacentFair, Metric::AdjacentBiased] {
        let tree = Tree::build(&rectangles, metric, &contacts, &progress).unwrap();
        assert_eq!(tree.section(&rectangles, &contacts, Cut::Clusters(1)).cluster_of, [0, 0, 0, 0, 0, 1, 1, 2]);
    }
}
