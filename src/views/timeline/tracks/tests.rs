use super::*;
use crate::trace::import::testing::read;
use crate::views::settings::from_flags;
use crate::views::timeline::settings::Settings;
use crate::views::timeline::tracks::TrackLayout;
use std::sync::Arc;

/// Two processes with the threads `main`, of two rows, and `io`, of one. `extra` are further events.
fn tree_with(extra: &str) -> TrackTree {
    let mut events = String::new();
    for (pid, process) in [(1, "app"), (2, "gpu")] {
        events += &format!(r#"{{"ph":"M","pid":{pid},"name":"process_name","args":{{"name":"{process}"}}}},"#);
        for (tid, thread) in [(1, "main"), (2, "io")] {
            events +=
                &format!(r#"{{"ph":"M","pid":{pid},"tid":{tid},"name":"thread_name","args":{{"name":"{thread}"}}}},"#);
            events += &format!(r#"{{"ph":"X","pid":{pid},"tid":{tid},"name":"outer","ts":0,"dur":9}},"#);
        }
        events += &format!(r#"{{"ph":"X","pid":{pid},"tid":1,"name":"inner","ts":1,"dur":2}},"#);
    }
    TrackTree::of(Arc::new(read(format!("[{extra}{}]", events.trim_end_matches(','))).unwrap()))
}

fn arranged(tree: &TrackTree, settings: &Settings) -> (String, TrackLayout) {
    let layout = arrange(tree, &Arrangement::new(tree, settings).unwrap());
    let slots: Vec<_> = layout.slots.iter().map(|slot| format!("{} {:?}", tree.name(slot.node), slot.lines)).collect();
    (slots.join(", "), layout)
}

#[test]
fn left_alone_every_row_keeps_its_number() {
    let (slots, layout) = arranged(&tree_with(""), &from_flags(&[]));
    assert_eq!(slots, "app -1..4, main 0..2, io 3..4, gpu 4..9, main 5..7, io 8..9");
    assert_eq!(layout.table(), None);
}

#[test]
fn a_collapsed_process_squeezes_its_shown_rows_into_its_header() {
    let (slots, layout) = arranged(&tree_with(""), &from_flags(&["--collapse", "app", "--hide", "io"]));
    assert_eq!(slots, "app -1..0, gpu 0..3, main 1..3");
    assert_eq!(layout.table().unwrap()[..6], [[-100, -50], [-50, 0], [0, 0], [0, 0], [0, 0], [100, 200]]);
}

#[test]
fn a_pinned_thread_leaves_its_process_and_outlasts_a_filter() {
    let (slots, layout) = arranged(&tree_with(""), &from_flags(&["--pin", "gpu/io", "--tracks", "APP"]));
    assert_eq!(slots, "io 0..1, app 1..6, main 2..4, io 5..6");
    assert_eq!((layout.pinned_end, layout.table().unwrap()[8]), (Some(1), [0, 1]));
}

#[test]
fn a_counter_is_a_track_in_its_process() {
    let tree = tree_with(r#"{"ph":"C","pid":1,"name":"queue","ts":0,"args":{"value":3}},"#);
    let (_, layout) = arranged(&tree, &from_flags(&[]));
    let counter = layout.slots.iter().find(|slot| tree.counter(slot.node).is_some()).unwrap();
    assert_eq!((counter.lines.clone(), counter.parent), (4..6, Some(0)));
    assert_eq!(layout.table().unwrap()[5], [7, 8]);
}

#[test]
fn one_of_several_namesakes_can_be_expanded_again() {
    let tree = tree_with("");
    let mut names = vec!["main".to_owned()];
    Arrangement::toggle(&tree, &mut names, tree.named("app/main").unwrap()[0]);
    assert_eq!(names, ["gpu/main"]);
    assert_eq!(tree.named("main #2").unwrap(), tree.named("gpu/main").unwrap());
    assert!(tree.named("mian").is_err());
}

#[test]
fn a_move_is_stored_with_few_names() {
    let tree = TrackTree::of(Arc::new(read("start,end,lane\n0,1,a\n0,1,b\n0,1,c\n0,1,d\n").unwrap()));
    let mut settings: Settings = from_flags(&[]);
    Arrangement::default().move_to(&tree, &mut settings, 0, 2);
    assert_eq!(settings.order, ["b", "c"]);
    assert_eq!(arranged(&tree, &settings).0, "b 0..1, c 1..2, a 2..3, d 3..4");
}
