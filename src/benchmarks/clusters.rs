//! Clustering 120,000 elements, and ten times as many.
//!
//! Set `TRACESCAPE_BENCH_TRACE` to a trace file or a repository to add it to the generated inputs.

use super::{median_ms, report};
use crate::error::Result;
use crate::input::Source;
use crate::jobs::Progress;
use crate::trace::analysis::cluster::{Contacts, Cut, Measure, Metric, Rectangles, Tree};
use crate::trace::build::{self, Record};
use crate::trace::import;
use crate::trace::model::{Bounds, Clock, Offsets, Trace, TraceInfo, TraceKind};
use crate::views::widgets::value_name;
use clap::ValueEnum;

const ELEMENTS: usize = 120_000;

pub(super) fn run() -> Result<()> {
    if let Some(path) = std::env::var_os("TRACESCAPE_BENCH_TRACE") {
        let recorded = import::read(&Source::named(path.as_ref(), &Default::default())?, &Progress::default())?;
        let recorded = Rectangles::of(&recorded)?;
        compare("recorded", recorded.touching_gap, |count| repeated(&recorded, count))?;
    }
    compare("heap", 16, heap)?;
    compare("history", 0, history)?;
    compare("comb", 0, comb)
}

fn compare(name: &str, touching_gap: i64, make: impl Fn(usize) -> Vec<Bounds>) -> Result<()> {
    let progress = Progress::default();
    let small = Rectangles::of(&trace_of(make(ELEMENTS), touching_gap)?)?;
    let large = Rectangles::of(&trace_of(make(10 * ELEMENTS), touching_gap)?)?;
    for &metric in Metric::value_variants() {
        let build = |trace| Tree::build(trace, metric, &Contacts::find(trace, &progress)?, &progress);
        let (once, tenfold) = (median_ms(3, || build(&small))?, median_ms(3, || build(&large))?);
        report(&format!("{name}, {}: 120,000 elements", value_name(&metric)), once, "ms");
        report("  ten times as many", tenfold / once, "times as long");
    }
    let contacts = Contacts::find(&small, &progress)?;
    let tree = Tree::build(&small, Metric::AdjacentBiased, &contacts, &progress)?;
    let cut = Cut::Level(Measure::Distance, tree.default_level(&small, Measure::Distance));
    report(&format!("{name}: one section"), median_ms(9, || Ok(tree.section(&small, &contacts, cut)))?, "ms");
    Ok(())
}

pub(super) fn trace_of(boxes: Vec<Bounds>, touching_gap: i64) -> Result<Trace> {
    let info = TraceInfo::new(TraceKind::Intervals, Clock::Events, Offsets::Numbers { places: 0 }, "");
    let records = (0..).zip(boxes).map(|(row, bounds)| Record { bounds, row }).collect();
    build::trace_of(records, Vec::new(), TraceInfo { touching_gap, ..info }, &Progress::default())
}

/// The trace run again and again, until it has `count` elements.
fn repeated(trace: &Rectangles, count: usize) -> Vec<Bounds> {
    let mut once = trace.bounds.clone();
    once.sort_by_key(|bounds| bounds.start);
    let period = trace.extent.duration();
    let later = |run: i64, b: Bounds| Bounds { start: b.start + run * period, end: b.end + run * period, ..b };
    (0..).flat_map(|run| once.iter().map(move |&bounds| later(run, bounds))).take(count).collect()
}

/// Blocks where the system's allocator puts them. Most die young, some with their phase, and some never.
pub(super) fn heap(count: usize) -> Vec<Bounds> {
    let mut random = fastrand::Rng::with_seed(1);
    let mut boxes: Vec<Bounds> = Vec::with_capacity(count);
    let [mut young, mut phase, mut kept] = [(); 3].map(|()| Vec::<(usize, Vec<u8>)>::with_capacity(count));
    for at in 0..count {
        let largest = 32 << random.u32(0..5);
        let block = Vec::<u8>::with_capacity(random.usize(8..largest));
        let low = block.as_ptr() as i64;
        let time = 2 * at as i64;
        boxes.push(Bounds { start: time, end: 2 * count as i64, low, high: low + block.capacity() as i64 });
        match random.u32(0..10) {
            0 => kept.push((at, block)),
            1 | 2 => phase.push((at, block)),
            _ => young.push((at, block)),
        }
        if young.len() > 20 {
            boxes[young.swap_remove(random.usize(0..young.len())).0].end = time + 1;
        }
        if random.u32(0..5000) == 0 {
            phase.drain(..).for_each(|(dead, _)| boxes[dead].end = time + 1);
        }
    }
    boxes
}

/// Commits of a few files, and now and then one of thousands, which leaves thousands of identical intervals.
fn history(count: usize) -> Vec<Bounds> {
    const SECOND: i64 = 1_000_000_000;
    let mut random = fastrand::Rng::with_seed(2);
    let files = count / 15;
    let (mut boxes, mut changed, mut time) = (Vec::new(), vec![0; files], 0);
    while boxes.len() < count {
        time += random.i64(1..20_000) * SECOND;
        let touched = if random.u32(0..2000) == 0 { random.usize(2000..files / 2) } else { random.usize(1..6) };
        let first = random.usize(0..files - touched);
        for (row, since) in (first as i64..).zip(&mut changed[first..first + touched]) {
            boxes.push(Bounds { start: std::mem::replace(since, time), end: time, low: row, high: row + 1 });
        }
    }
    boxes.truncate(count);
    boxes
}

/// The worst case for a neighbour graph: a few elements that each touch a large share of all others.
fn comb(count: usize) -> Vec<Bounds> {
    let mut random = fastrand::Rng::with_seed(3);
    let short = |at: i64| {
        let start = at / 4 * 1000;
        let low = at % 4 * 2;
        Bounds { start, end: start + random.i64(1..1000), low, high: low + 1 }
    };
    let long = |low| Bounds { start: 0, end: count as i64 * 250 + low * 1_000_000, low, high: low + 1 };
    (4..count as i64).map(short).chain([1, 3, 5, 7].map(long)).collect()
}
