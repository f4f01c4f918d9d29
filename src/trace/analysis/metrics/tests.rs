//! Each quantity against a plain count.

use super::summary::Tally;
use super::*;
use crate::input::Strings;
use crate::jobs::Progress;
use crate::trace::build::{self, AttributeColumn, Record};
use crate::trace::model::*;

const DAY: i64 = 86_400_000_000_000;

fn trace_of(kind: TraceKind, boxes: &[[i64; 4]], attributes: Vec<AttributeColumn>) -> Trace {
    let info = TraceInfo::new(kind, Clock::Events, Offsets::Rows, "");
    let element =
        |(row, &[start, end, low, high]): (u64, &[i64; 4])| Record { bounds: Bounds { start, end, low, high }, row };
    build::trace_of((0..).zip(boxes).map(element).collect(), attributes, info, &Progress::default()).unwrap()
}

fn steps(trace: &Trace, quantity: Quantity, window: Bounds) -> Steps {
    match quantity.measure(trace, window, &Progress::default()).unwrap() {
        Source::Steps(steps) => steps,
        Source::Commits(commits) => commits.per(Period::at_least(DAY as f64), window.start..window.end + 1),
    }
}

fn listed(trace: &Trace, quantity: Quantity) -> Vec<(i64, f64)> {
    let steps = steps(trace, quantity, trace.extent());
    steps.within(steps.span()).map(|step| (step.from, step.value)).collect()
}

/// Three blocks of 100 bytes; the middle one asked for 75 and goes first.
fn heap() -> Trace {
    let attributes = vec![
        AttributeColumn::categories("site", vec![0, 1, 1], ["keep", "churn"].into_iter().collect::<Strings>())
            .with_role(Role::Site),
        AttributeColumn::numbers("size", vec![100.0, 75.0, 100.0], Unit::Bytes).with_role(Role::Size),
        AttributeColumn::numbers("waste", vec![0.0, 0.25, 0.0], Unit::Fraction).with_role(Role::Waste),
    ];
    trace_of(TraceKind::Memory, &[[0, 9, 0, 100], [1, 4, 100, 175], [2, 6, 300, 400]], attributes)
}

#[test]
fn memory_is_measured_between_each_two_events() {
    let mut trace = heap();
    assert_eq!(listed(&trace, Quantity::Occupancy), [(0, 100.0), (1, 175.0), (2, 275.0), (4, 200.0), (6, 100.0)]);
    assert_eq!(listed(&trace, Quantity::Waste), [(0, 0.0), (1, 25.0), (4, 0.0)]);
    assert_eq!(listed(&trace, Quantity::Fragmentation), [(0, 0.0), (1, 0.0), (2, 0.25), (4, 0.5), (6, 0.0)]);

    let stretches = [(0, 200), (300, 400)].map(|(low, high)| Stretch { low, high, address: 1 << low.min(40) });
    trace.info.offsets = Offsets::Addresses(stretches.into());
    assert!(listed(&trace, Quantity::Fragmentation).iter().all(|&(_, share)| share == 0.0), "a gap is no hole");

    trace.info.backdrops = vec![Bounds { start: 0, end: 9, low: 0, high: 200 }];
    assert_eq!(listed(&trace, Quantity::Fragmentation).last(), Some(&(6, 0.5)));
}

#[test]
fn many_elements_are_averaged_and_a_closer_look_is_exact() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut one = |_| {
        let start = random.i64(0..1 << 40);
        let low = random.i64(0..500);
        [start, start + random.i64(0..1 << 30), low, low + 1]
    };
    let boxes: Vec<_> = (0..100_000).map(&mut one).collect();
    let trace = trace_of(TraceKind::Intervals, &boxes, Vec::new());
    let close = Bounds { start: 1 << 39, end: (1 << 39) + (1 << 32), ..trace.extent() };
    for (window, is_exact) in [(trace.extent(), false), (close, true)] {
        let steps = steps(&trace, Quantity::Live, window);
        assert_eq!((steps.grain == 1, steps.span()), (is_exact, window.start..window.end));
        for step in steps.within(steps.span()).step_by(199) {
            // A peak and the steps beside it make up one bin.
            let from = step.from - (step.from - window.start) % steps.grain;
            let to = step.to.max(from + steps.grain).min(window.end);
            let parts = steps.within(from..to).map(|step| step.value * (step.to.min(to) - step.from.max(from)) as f64);
            let value = parts.sum::<f64>() / (to - from) as f64;
            let area: i64 = boxes.iter().map(|b| (b[1].min(to) - b[0].max(from)).max(0)).sum();
            assert!((value - area as f64 / (to - from) as f64).abs() < 1e-6, "{from}..{to}");
        }
    }
}

#[test]
fn the_longest_possible_trace_is_measured() {
    let boxes = vec![[-COORDINATE_LIMIT, COORDINATE_LIMIT, 0, 1]; 20_000];
    assert_eq!(
        listed(&trace_of(TraceKind::Intervals, &boxes, Vec::new()), Quantity::Live),
        [(-COORDINATE_LIMIT, 20_000.0)]
    );
}

#[test]
fn nested_spans_keep_one_lane_busy() {
    let mut trace = trace_of(TraceKind::Spans, &[[0, 8, 0, 1], [2, 4, 1, 2], [6, 10, 3, 4]], Vec::new());
    trace.info.tracks = [0, 3]
        .map(|low| Track { name: String::new(), kind: TrackKind::Thread, low, high: low + 2, depth: 0 })
        .to_vec()
        .into();
    assert_eq!(listed(&trace, Quantity::Busy), [(0, 1.0), (6, 2.0), (8, 1.0)]);
    let per_cent = listed(&trace, Quantity::Coverage).into_iter().map(|(row, share)| (row, (100.0 * share).round()));
    assert_eq!(per_cent.collect::<Vec<_>>(), [(0, 80.0), (1, 20.0), (2, 0.0), (3, 40.0)]);

    let samples = [(3, 0.1), (3, -2.0), (7, 5.0), (99, 1.0)].map(|(time, value)| CounterSample { time, value }).into();
    trace.info.counters.push(Counter { name: "queue".into(), unit: Unit::Plain, track: None, samples });
    assert_eq!(listed(&trace, Quantity::Counter(0)), [(0, 0.0), (3, -2.0), (7, 5.0)]);
}

#[test]
fn commits_are_counted_once_in_the_day_that_they_end_a_version() {
    let attributes = vec![
        AttributeColumn::categories("commit", vec![0, 0, 1, 2], ["a", "b", "c"].into_iter().collect::<Strings>())
            .with_role(Role::Commit),
        AttributeColumn::numbers("lines", vec![10.0, 5.0, f64::NAN, 7.0], Unit::Plain).with_role(Role::Lines),
    ];
    let versions = [[0, DAY, 0, 1], [0, DAY, 1, 2], [DAY, DAY + 9, 0, 1], [DAY, 5 * DAY, 1, 2]];
    let trace = trace_of(TraceKind::History, &versions, attributes);
    assert_eq!(listed(&trace, Quantity::Commits), [(0, 0.0), (DAY, 2.0), (2 * DAY, 0.0), (5 * DAY, 1.0)]);
    assert_eq!(listed(&trace, Quantity::Lines), [(0, 0.0), (DAY, 15.0), (2 * DAY, 0.0), (5 * DAY, 7.0)]);
    assert_eq!(listed(&trace, Quantity::Versions), [(0, 2.0), (1, 2.0)]);
}

#[test]
fn a_range_lists_who_allocated_in_it_and_what_survives() {
    let trace = heap();
    let summary =
        Summary::of_selection(&trace, Bounds { start: 1, end: 5, ..trace.extent() }, |_| true, &Progress::default())
            .unwrap();
    let expected = Tally { elements: 2, amount: 175.0, surviving: 1, surviving_amount: 100.0 };
    assert_eq!(summary.all, expected);
    assert_eq!(summary.top.iter().map(|share| (&*share.name, share.tally)).collect::<Vec<_>>(), [("churn", expected)]);
}

#[test]
fn the_shortest_peak_survives_among_many_elements_and_many_samples() {
    let mut random = fastrand::Rng::with_seed(2);
    let mut churn = |at: i64| [at << 20, (at << 20) + random.i64(1..1 << 23), at % 8 * 100, at % 8 * 100 + 50];
    let moment = (31_337 << 20) + 77;
    let huge = 1_000_000;
    let boxes: Vec<_> = (0..100_000).map(&mut churn).chain([[moment, moment + 1, 1000, 1000 + huge]]).collect();
    let mut trace = trace_of(TraceKind::Memory, &boxes, Vec::new());
    let live = boxes.iter().filter(|b| (b[0]..b[1]).contains(&moment)).map(|b| (b[3] - b[2]) as f64).sum();
    let mut samples: Vec<_> = boxes.iter().map(|b| CounterSample { time: b[0], value: 1.0 }).collect();
    samples.extend([(moment, live), (moment + 1, 1.0)].map(|(time, value)| CounterSample { time, value }));
    samples.sort_by_key(|sample| sample.time);
    trace.info.counters.push(Counter { name: "queue".into(), unit: Unit::Plain, track: None, samples });
    for quantity in [Quantity::Occupancy, Quantity::Counter(0)] {
        let steps = steps(&trace, quantity, trace.extent());
        let peak = steps.within(steps.span()).max_by(|a, b| a.value.total_cmp(&b.value));
        assert_eq!(peak, Some(Step { from: moment, to: moment + 1, value: live }));
        assert!(steps.grain > 1 && steps.hidden_ceiling < live && steps.within(steps.span()).len() < 50_000);
    }
}
