//! The view as the window drives it.

use super::*;
use crate::views::settings::from_flags;

/// Makes a change as the window does, and waits for the run that it starts. Returns whether it was refused.
fn in_window(view: &mut Dynamics, change: impl FnOnce(&mut Dynamics)) -> bool {
    let context = egui::Context::default();
    let plan = view.run_set.plan.clone();
    change(view);
    assert_eq!(view.run_set.plan, plan, "the window waited for the run");
    view.follow_settings(&context);
    while view.run_set.is_busy() {
        view.follow_settings(&context);
    }
    view.status().refusal.is_some()
}

fn chain() -> Dynamics {
    Dynamics::load(&[Source::memory("g.csv", "a,b,1\nb,c,2\n")], from_flags(&[]), &Progress::default()).unwrap()
}

fn edit(text: &str) -> impl FnOnce(&mut Dynamics) {
    |view| view.edit(text.parse().unwrap())
}

#[test]
fn edits_are_undone_and_redone_and_a_refused_one_changes_nothing() {
    let mut view = chain();
    let reached = |view: &Dynamics| view.run_set.runs[0].reached;
    assert!(!in_window(&mut view, edit("remove-edge b c")));
    assert_eq!(reached(&view), 2);
    in_window(&mut view, Dynamics::undo);
    assert!(in_window(&mut view, edit("weight a b -1")));
    assert_eq!((reached(&view), view.settings.edit.len()), (3, 0));
    in_window(&mut view, Dynamics::redo);
    assert_eq!(reached(&view), 2);
}

#[test]
fn a_good_edit_that_was_taken_back_with_a_bad_one_can_be_redone() {
    let mut view = chain();
    edit("remove-edge b c")(&mut view);
    assert!(in_window(&mut view, edit("weight a b -1")));
    assert!(!in_window(&mut view, Dynamics::redo));
    assert_eq!(view.run_set.runs[0].reached, 2);
}

#[test]
fn a_new_vertex_is_selected_once_it_is_there_and_forgotten_when_undone() {
    let mut view = chain();
    assert!(!in_window(&mut view, edit("add-vertex d")));
    assert_eq!(view.picks.selected, [3]);
    assert!(in_window(&mut view, |view| view.change(|settings| settings.select = vec!["e".into()])));
    assert!(!in_window(&mut view, Dynamics::undo));
    assert!(view.picks.selected.is_empty());
}

#[test]
fn a_tour_plays_evenly_and_rests_at_bookmarks() {
    let source = Source::builtin(&Dynamics::INFO.builtins[1]);
    let view = Dynamics::load(&[source], from_flags(&["--bookmark=12 here"]), &Progress::default()).unwrap();
    let tour = view.tour();
    let stops: Vec<_> = tour.iter().map(|stop| (stop.settings.step.unwrap(), stop.caption.as_str())).collect();
    let running = "Dijkstra from S, step by step";
    let done = "Finished: 48 steps, 10 reached";
    assert_eq!(stops[1..6], [(0, running), (12, running), (12, "here"), (48, running), (48, done)]);
    assert_eq!(stops[6], (48, "Farthest from S is T, at a distance of 13"));
    let half_way = view.blend(&tour[1].settings, &from_flags(&["--zoom=16"]), 0.5);
    assert_eq!((half_way.step, half_way.zoom), (Some(24), 4.0));
}

#[test]
fn results_have_the_digits_of_the_weights_and_no_more() {
    let run_set = |edges: &str, flag: &str| {
        Dynamics::load(&[Source::memory("g.csv", edges)], from_flags(&[flag]), &Progress::default()).unwrap().run_set
    };
    let flow = run_set("a,b,575.5\nb,c,315.25\n", "--algorithm=edmonds-karp");
    assert_eq!(flow.runs[0].outcome().last().unwrap(), "maximum flow 315.25");
    let paths = run_set("a,b,1000000.4\nb,c,-1000000.3\n", "--algorithm=bellman-ford");
    let run = &paths.runs[0];
    let steps: Vec<_> = (0..run.steps.len()).map(|step| run.describe(step, &paths.vertices)).collect();
    for told in ["a discovers b at 1,000,000.4", "b discovers c at 0.1"] {
        assert!(steps.iter().any(|step| step == told), "{steps:?}");
    }
}
