//! The view as the window drives it.

use super::*;
use crate::store::Effort;
use crate::views::settings::from_flags;

/// The view with its store.
struct Window {
    view: Dynamics,
    store: Store,
}

impl Window {
    fn open(graph: &str, flags: &[&str]) -> Self {
        let store = Store::for_test(graph, Effort::Background);
        let view = Dynamics::new(store.data.get(&Progress::default()).unwrap(), from_flags(flags), &store).unwrap();
        Self { view, store }
    }

    /// Makes a change as the window does, and waits for the run that it starts. Returns whether it was refused.
    fn refuses(&mut self, change: impl FnOnce(&mut Dynamics)) -> bool {
        let Self { view, store } = self;
        let plan = view.run_set.plan.clone();
        change(view);
        assert_eq!(view.run_set.plan, plan, "the window waited for the run");
        view.update(store);
        while view.run_set.is_busy() {
            view.update(store);
        }
        !store.analyses.take_failures().is_empty()
    }
}

fn chain() -> Window {
    Window::open("a,b,1\nb,c,2\n", &[])
}

fn edit(text: &str) -> impl FnOnce(&mut Dynamics) {
    |view| view.edit(text.parse().unwrap())
}

#[test]
fn edits_are_undone_and_redone_and_a_refused_one_changes_nothing() {
    let mut window = chain();
    let reached = |view: &Dynamics| view.run_set.runs[0].reached;
    assert!(!window.refuses(edit("remove-edge b c")));
    assert_eq!(reached(&window.view), 2);
    window.refuses(Dynamics::undo);
    assert!(window.refuses(edit("weight a b -1")));
    assert_eq!((reached(&window.view), window.view.settings.edit.len()), (3, 0));
    window.refuses(Dynamics::redo);
    assert_eq!(reached(&window.view), 2);
}

#[test]
fn a_good_edit_that_was_taken_back_with_a_bad_one_can_be_redone() {
    let mut window = chain();
    edit("remove-edge b c")(&mut window.view);
    assert!(window.refuses(edit("weight a b -1")));
    assert!(!window.refuses(Dynamics::redo));
    assert_eq!(window.view.run_set.runs[0].reached, 2);
}

#[test]
fn a_new_vertex_is_selected_once_it_is_there_and_forgotten_when_undone() {
    let mut window = chain();
    window.store.selection.select_name(Some("d".into()));
    assert!(!window.refuses(edit("add-vertex d")));
    assert_eq!(window.view.picks.selected, [3]);
    window.store.selection.names.push("e".into());
    assert!(window.refuses(|_| {}));
    assert!(!window.refuses(Dynamics::undo));
    assert!(window.view.picks.selected.is_empty());
}

#[test]
fn a_tour_plays_evenly_and_rests_at_bookmarks() {
    let lecture = str::from_utf8(Dynamics::INFO.builtins[1].bytes).unwrap();
    let Window { view, store } = Window::open(lecture, &["--bookmark=12 here"]);
    let tour: Vec<_> = view.tour(&store).into_iter().map(|stop| stop.keyframe).collect();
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
    let run_set = |edges: &str, flag: &str| Window::open(edges, &[flag]).view.run_set;
    let flow = run_set("a,b,575.5\nb,c,315.25\n", "--algorithm=edmonds-karp");
    assert_eq!(flow.runs[0].outcome().last().unwrap(), "maximum flow 315.25");
    let paths = run_set("a,b,1000000.4\nb,c,-1000000.3\n", "--algorithm=bellman-ford");
    let run = &paths.runs[0];
    let steps: Vec<_> = (0..run.steps.len()).map(|step| run.describe(step, &paths.vertices)).collect();
    for told in ["a discovers b at 1,000,000.4", "b discovers c at 0.1"] {
        assert!(steps.iter().any(|step| step == told), "{steps:?}");
    }
}
