use super::*;
use crate::trace::import::testing::read;
use crate::trace::model::WeightUnit;

fn spans(spans: &[(&str, u32, i64, i64)]) -> Trace {
    let event = |(name, tid, ts, dur): &_| format!(r#"{{"ph":"X","name":"{name}","tid":{tid},"ts":{ts},"dur":{dur}}}"#);
    read(format!("[{}]", spans.iter().map(event).collect::<Vec<_>>().join(","))).unwrap()
}

fn tree_of(trace: &Trace, query: Query) -> CallTree {
    CallTree::of(trace, &query, &Progress::default()).unwrap()
}

/// Each stack with a weight of its own, as `a;b 12`, in alphabetical order. Times are in microseconds.
fn folded(tree: &CallTree) -> Vec<String> {
    let scale = if tree.meaning.unit == WeightUnit::Nanoseconds { 1000.0 } else { 1.0 };
    let line = |node| {
        let mut names: Vec<_> = tree.ancestry(node).map(|node| tree.name(node.name)).collect();
        names.reverse();
        format!("{} {}", names.join(";"), node.own.weight / scale)
    };
    let mut lines: Vec<_> = tree.nodes.iter().filter(|node| node.own.width > 0.0).map(line).collect();
    lines.sort();
    lines
}

fn recursive() -> Trace {
    spans(&[("main", 1, 0, 100), ("f", 1, 10, 50), ("f", 1, 20, 30), ("g", 1, 25, 5), ("g", 1, 70, 10), ("f", 2, 0, 7)])
}

#[test]
fn a_recursive_name_counts_each_moment_once() {
    let tree = tree_of(&recursive(), Query::default());
    assert_eq!(folded(&tree), ["f 7", "main 40", "main;f 20", "main;f;f 25", "main;f;f;g 5", "main;g 10"]);
    let first = tree.name_totals()[0];
    assert_eq!((tree.name(first.name), first.own.weight, first.total.weight), ("f", 52e3, 57e3));
    assert_eq!(first.own.count, 3);
    let starts: Vec<_> = tree.level(2).iter().map(|node| (tree.name(node.name), node.start)).collect();
    assert_eq!(starts, [("f", 0.0), ("g", 50e3)]);
}

#[test]
fn children_that_overlap_cover_their_parent_only_once() {
    let trace = spans(&[("outer", 1, 0, 100), ("a", 1, 10, 30), ("b", 1, 30, 30)]);
    assert_eq!(folded(&tree_of(&trace, Query::default())), ["outer 50", "outer;a 30", "outer;b 30"]);
}

#[test]
fn a_box_cuts_spans_to_its_time_and_keeps_their_callers_and_callees() {
    let second_row = std::iter::once(1..2).collect();
    let query = Query { time: Some(22_000..75_000), offsets: Some(second_row), ..Query::default() };
    assert_eq!(folded(&tree_of(&recursive(), query)), ["main;f 10", "main;f;f 23", "main;f;f;g 5", "main;g 5"]);
}

#[test]
fn async_spans_count_only_when_asked_for_or_alone() {
    let edge = |phase, time| format!(r#"{{"ph":"{phase}","name":"wait","cat":"c","id":1,"ts":{time}}}"#);
    let waiting = format!("{}\n{}\n", edge('b', 0), edge('e', 9));
    let both = read(waiting.clone() + r#"{"ph":"X","name":"work","ts":0,"dur":2}"#).unwrap();
    let usual = tree_of(&both, Query::default());
    assert_eq!((folded(&usual), usual.warnings.len()), (vec!["work 2".to_owned()], 1));
    assert_eq!(folded(&tree_of(&both, Query { with_async: true, ..Query::default() })), ["wait 9", "work 2"]);
    assert_eq!(folded(&tree_of(&read(waiting).unwrap(), Query::default())), ["wait 9"]);
}

#[test]
fn trees_turn_over_and_gather_around_a_name() {
    let tree = tree_of(&recursive(), Query::default());
    let progress = Progress::default();
    let bottom_up = ["f 7", "f;f;main 25", "f;main 20", "g;f;f;main 5", "g;main 10", "main 40"];
    assert_eq!(folded(&tree.bottom_up(&progress).unwrap()), bottom_up);
    let name = tree.find("f").unwrap();
    assert_eq!(folded(&tree.callers_of(name, &progress).unwrap()), ["f 7", "f;main 50"]);
    assert_eq!(folded(&tree.callees_of(name)), ["f 27", "f;f 25", "f;f;g 5"]);
}

#[test]
fn a_comparison_keeps_what_is_gone_and_lists_the_largest_change_first() {
    let before = tree_of(&spans(&[("main", 1, 0, 50), ("old", 1, 0, 20)]), Query::default());
    let after = tree_of(&spans(&[("main", 1, 0, 36), ("new", 1, 0, 5)]), Query::default());
    let both = after.against(&before).unwrap();
    let totals = both.name_totals();
    let changes: Vec<_> = totals.iter().map(|sums| (both.name(sums.name), sums.own.change())).collect();
    assert_eq!(changes, [("old", -20e3), ("new", 5e3), ("main", 1e3)]);
    assert_eq!(both.total().width, 56e3);
}

#[test]
fn memory_is_weighed_at_the_first_peak_or_by_its_fate() {
    // Both `f` and `g` reach 0x64 bytes, but `f` does so first.
    let log = "v 10400 3\nm 1 -\n# frame 10 main\n# frame 20 f\n# frame 30 g\nt 10 0\nt 20 1\nt 30 1\n\
        + 64 2 1000\n- 1000\n+ 60 3 1000\n+ 4 3 2000\n- 1000\n";
    let trace = read(log).unwrap();
    let weighed = |weight| folded(&tree_of(&trace, Query { weight, ..Query::default() }));
    assert_eq!(weighed(None), ["main;f 100"]);
    assert_eq!(weighed(Some(Weight::Allocated)), ["main;f 100", "main;g 100"]);
    assert_eq!(weighed(Some(Weight::NeverFreed)), ["main;g 4"]);
    assert_eq!(weighed(Some(Weight::Count)), ["main;f 1", "main;g 2"]);
}

#[test]
fn an_ordinary_heaptrack_file_gives_its_peak_and_its_leaks() {
    let log = "v 10400 3\ns 1 f\ns 1 g\ns 4 main\ni 10 0 1\ni 20 0 2\ni 30 0 3\nt 3 0\nt 1 1\nt 2 1\n\
        a 64 2\na 8 3\n+ 0\n+ 1\n- 0\n+ 1\n";
    let heap = LiveBytes::read(&crate::input::Source::memory("heap", log), &Progress::default()).unwrap();
    let weighed = |weight| folded(&CallTree::of_live_bytes(&heap, &Query { weight, ..Query::default() }).unwrap());
    assert_eq!(weighed(None), ["main;f 100", "main;g 8"]);
    assert_eq!(weighed(Some(Weight::NeverFreed)), ["main;g 16"]);
}

#[test]
fn a_function_that_has_moved_in_its_file_is_still_compared_with_itself() {
    let before = spans(&[("f (/old/a.py:3)", 1, 0, 5), ("f (/old/a.py:9)", 1, 10, 7), ("f (/old/b.py:3)", 1, 20, 1)]);
    let after = spans(&[("f (/new/a.py:5)", 1, 0, 5), ("f (/new/a.py:11)", 1, 10, 9)]);
    let both = tree_of(&after, Query::default()).against(&tree_of(&before, Query::default())).unwrap();
    let change = |sums: &NameTotal| format!("{} {}", both.short_name(sums.name), sums.own.change());
    let changes: Vec<_> = both.name_totals().iter().map(change).collect();
    assert_eq!(changes, ["f (a.py:11) 2000", "f (b.py:3) -1000", "f (a.py:5) 0"]);
}
