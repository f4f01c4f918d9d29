//! Building information graphs, and orbiting them as the window does.

use super::{median_ms, report};
use crate::catalog::{self, ViewSpec};
use crate::error::{Error, Result};
use crate::export::{OffscreenRenderer, benchmark};
use crate::gpu::Gpu;
use crate::input::Source;
use crate::jobs::Progress;
use crate::views::{DrawMode, Drawn, OutputStyle, Panes, settings};
use std::time::Duration;

/// A cube of `side` vertices each way, each joined to its three lower neighbours.
fn lattice(side: u32) -> Result<Panes> {
    let mut spec = ViewSpec::new(catalog::kind("infograph")?, vec!["builtin:wavefront".into()]);
    spec.panes.change(toml::Table::from_iter([("param".into(), vec![format!("n={side}")].into())]))?;
    spec.load(&Progress::default())
}

fn lattice_from_c() -> Result<Panes> {
    const CODE: &str = "void wavefront(double a[101][101][101]) {
        for (int i = 1; i <= 100; i++) for (int j = 1; j <= 100; j++) for (int k = 1; k <= 100; k++)
            a[i][j][k] = a[i - 1][j][k] + a[i][j - 1][k] + a[i][j][k - 1];
    }";
    catalog::open("infograph", &[Source::memory("wavefront.c", CODE)], toml::Table::new())
}

pub(super) fn build() -> Result<()> {
    let eighth = median_ms(5, || lattice(50))?;
    let million = median_ms(5, || lattice(100))?;
    report("building 125,000 vertices", eighth, "ms");
    report("building 1,000,000 vertices", million, "ms");
    report("eight times the vertices takes", million / eighth, "times as long");
    let from_c = median_ms(5, lattice_from_c)?;
    report("building the same 1,000,000 vertices from C", from_c, "ms");
    report("C against Algolang (target 5)", from_c / million, "times as long");
    Ok(())
}

pub(super) fn orbit() -> Result<()> {
    let style = settings::defaults::<OutputStyle>();
    let mut offscreen = OffscreenRenderer::new(&Gpu::open()?);
    let frame = whole_orbit_frame_ms(&mut offscreen, &mut lattice(20)?, &style)?;
    report("20x20x20 lattice: an orbit frame with every edge, median", frame, "ms");

    let timings = benchmark(&mut offscreen, &mut lattice(100)?, &style, Duration::ZERO)?;
    let timings = serde_json::to_value(timings).map_err(Error::new)?;
    let figure = |pointer: &str| timings.pointer(pointer).and_then(|value| value.as_f64()).unwrap_or(f64::NAN);
    report("floor", figure("/floor_ms"), "ms");
    report("a million vertices: a moving frame, p95", figure("/moving_ms/p95"), "ms");
    report("the same in floors (target 25)", figure("/moving_ms/p95") / figure("/floor_ms"), "floors");
    report("a million vertices: from rest to the full picture, median", figure("/settle_ms/p50"), "ms");
    report("a million vertices: the full picture for an export", figure("/exact_ms"), "ms");
    Ok(())
}

/// Fails if any frame is only a stand-in, which would make the figure unfair to other viewers.
fn whole_orbit_frame_ms(offscreen: &mut OffscreenRenderer, panes: &mut Panes, style: &OutputStyle) -> Result<f64> {
    const FRAMES: usize = 61;
    while offscreen.frame(panes, style, DrawMode::Live)?.1 == Drawn::Refining {}
    let mut changes = panes.settings();
    let mut yaw = 0.0;
    changes.list[0].settings.insert("fit".into(), 0.0.into());
    median_ms(FRAMES, || {
        yaw += 360.0 / FRAMES as f64;
        changes.list[0].settings.insert("yaw".into(), yaw.into());
        panes.apply(&changes, &Progress::default())?;
        match offscreen.frame(panes, style, DrawMode::Live)?.1 {
            Drawn::Exact => offscreen.gpu.wait(),
            Drawn::Refining => Err(Error::new("a frame of the lattice left something out")),
        }
    })
}
