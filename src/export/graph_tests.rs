//! The graph views, drawn frame by frame as the window draws them.

use super::OffscreenRenderer;
use crate::catalog::{self, ViewSpec};
use crate::gpu::Gpu;
use crate::input::Source;
use crate::jobs::Progress;
use crate::views::{DrawMode, Drawn, OutputStyle, Panes, settings};
use toml::{Table, toml};

fn style() -> OutputStyle {
    settings::from_flags(&["--size=480x270"])
}

/// Draws live frames until one is exact, and holds that against an export. Returns how many it took.
fn frames_to_settle(offscreen: &mut OffscreenRenderer, panes: &mut Panes) -> usize {
    let frames = std::iter::repeat_with(|| {
        // Background jobs run at a low priority, and need a turn on a busy machine.
        std::thread::sleep(std::time::Duration::from_millis(5));
        offscreen.frame(panes, &style(), DrawMode::Live).unwrap()
    });
    let (number, (settled, _)) =
        frames.take(20_000).enumerate().find(|(_, (_, drawn))| *drawn == Drawn::Exact).unwrap();
    assert!(offscreen.gpu.read(&settled).unwrap() == offscreen.image(&mut panes.fork(), &style()).unwrap());
    number + 1
}

fn lattice(side: u32) -> Panes {
    let mut spec = ViewSpec::new(catalog::kind("infograph").unwrap(), vec!["builtin:wavefront".into()]);
    spec.panes.change(Table::from_iter([("param".into(), vec![format!("n={side}")].into())])).unwrap();
    spec.load(&Progress::default()).unwrap()
}

fn change(panes: &mut Panes, changes: Table) {
    let mut settings = panes.settings();
    settings.change(changes).unwrap();
    panes.apply(&settings, &Progress::default()).unwrap();
}

#[test]
fn a_small_information_graph_is_exact_at_once() {
    assert_eq!(frames_to_settle(&mut OffscreenRenderer::new(&Gpu::for_tests()), &mut lattice(5)), 1);
}

#[test]
fn an_orbit_around_a_large_graph_uploads_no_geometry_and_settles_on_the_exact_picture() {
    // Other tests upload to the shared device.
    let mut offscreen = OffscreenRenderer::new(&Gpu::open().unwrap());
    let mut panes = lattice(30);
    frames_to_settle(&mut offscreen, &mut panes);
    assert!(offscreen.gpu.uploaded_bytes() > 3 << 20);
    for (yaw, zoom) in [(10.0, 1.0), (20.0, 8.0)] {
        let before = offscreen.gpu.uploaded_bytes();
        change(&mut panes, Table::from_iter([("yaw".into(), yaw.into()), ("zoom".into(), zoom.into())]));
        offscreen.frame(&mut panes, &style(), DrawMode::Live).unwrap();
        assert!(offscreen.gpu.uploaded_bytes() - before <= 256 << 10);
    }
    frames_to_settle(&mut offscreen, &mut panes);
}

#[test]
fn after_moving_and_playing_a_run_settles_on_the_exact_picture() {
    let mut random = fastrand::Rng::with_seed(3);
    let row = |_| format!("{},{},{}\n", random.u32(..2000), random.u32(..2000), random.u32(1..50));
    // Too much for one live frame: 20,000 long edges.
    let source = Source::memory("tangle.csv", (0..20_000).map(row).collect::<String>());
    let start = toml! {
        layout = "circular"
        edges = "all"
    };
    let mut panes = catalog::open("dynamics", &[source], start).unwrap();
    let mut offscreen = OffscreenRenderer::new(&Gpu::for_tests());
    let moved = toml! {
        zoom = 1.5
        steps = "500..9000"
    };
    let played = toml! {
        step = 7000
        select = ["7"]
    };
    for changes in [Table::new(), toml! { step = 300 }, moved, played] {
        change(&mut panes, changes);
        frames_to_settle(&mut offscreen, &mut panes);
    }
}
