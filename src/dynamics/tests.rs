//! The view as the window and the exporters drive it.

use super::*;
use crate::export::Studio;
use crate::gpu::Image;
use crate::view::settings::{from_flags, to_table};
use crate::view::{AnyView, Look, ViewKind};

/// Too much for one live frame: 20,000 long edges.
fn tangle(flags: &[&str]) -> Box<dyn AnyView> {
    let mut random = fastrand::Rng::with_seed(3);
    let row = |_| format!("{},{},{}\n", random.u32(..2000), random.u32(..2000), random.u32(1..50));
    let source = Source::memory("tangle.csv", (0..20_000).map(row).collect::<String>());
    (ViewKind::of::<Dynamics>().load)(&[source], &table(flags), &Progress::default()).unwrap()
}

fn table(flags: &[&str]) -> toml::Table {
    to_table(&from_flags::<Settings>(&[&["--layout=circular", "--edges=all"], flags].concat()))
}

fn live(studio: &mut Studio, view: &mut dyn AnyView, look: &Look) -> (Image, Drawn) {
    let (texture, drawn) = studio.frame(view, look, Pace::Live).unwrap();
    (studio.gpu.read(&texture).unwrap(), drawn)
}

#[test]
fn after_moving_and_playing_the_window_settles_on_the_exact_picture() {
    let (mut studio, look) = (Studio::new(&Gpu::for_tests()), from_flags::<Look>(&["--size=480x270"]));
    let mut view = tangle(&[]);
    let last = ["--zoom=1.5", "--steps=500..9000", "--step=7000", "--select=7"];
    for flags in [&[][..], &["--step=300"], &last[..2], &last] {
        view.apply(&table(flags), &Progress::default()).unwrap();
        let mut frames = std::iter::repeat_with(|| live(&mut studio, &mut *view, &look)).take(200);
        let (settled, _) = frames.find(|(_, drawn)| *drawn == Drawn::Exact).expect("it settles");
        let (exact, _) = studio.frame(&mut *view.fork(), &look, Pace::Exact).unwrap();
        assert!(settled == studio.gpu.read(&exact).unwrap(), "{flags:?}");
    }
}

#[test]
fn edits_are_undone_and_redone_and_a_refused_one_changes_nothing() {
    let source = Source::memory("g.csv", "a,b,1\nb,c,2\n");
    let mut view = Dynamics::load(&[source], from_flags(&[]), &Progress::default()).unwrap();
    let reached = |view: &Dynamics| view.study.runs[0].reached;
    view.edit("remove-edge b c".parse().unwrap());
    view.edit("weight a b -1".parse().unwrap());
    assert_eq!((reached(&view), view.settings.edit.len(), view.refusal.is_some()), (2, 1, true));
    view.undo();
    assert_eq!(reached(&view), 3);
    view.redo();
    assert_eq!(reached(&view), 2);
}

#[test]
fn a_tour_plays_evenly_and_rests_at_bookmarks() {
    let source = Source::builtin(&Dynamics::ABOUT.builtins[1]);
    let view = Dynamics::load(&[source], from_flags(&["--bookmark=12 here"]), &Progress::default()).unwrap();
    let tour = view.tour();
    let stops: Vec<_> = tour.iter().map(|stop| (stop.settings.step.unwrap(), stop.caption.as_str())).collect();
    assert_eq!(stops, [(0, ""), (12, ""), (12, "here"), (48, ""), (48, "")]);
    let half_way = view.blend(&tour[0].settings, &from_flags(&["--zoom=16"]), 0.5);
    assert_eq!((half_way.step, half_way.zoom), (Some(24), 4.0));
}
