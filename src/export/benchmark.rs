//! `--benchmark`: moves a view along its fixed path, drawing as the window does, and times each frame.

use super::OffscreenRenderer;
use crate::error::Result;
use crate::gpu::{Gpu, PICTURE_FORMAT, RenderSpec, render_pass, wgsl};
use crate::jobs::Progress;
use crate::platform::Instant;
use crate::platform::programs::peak_rss_mb;
use crate::views::{DrawMode, Drawn, OutputStyle, Panes};
use serde::Serialize;
use std::time::Duration;

const FRAMES_PER_MOVE: u32 = 30;
const EXACT_RUNS: usize = 5;
const FLOOR_RUNS: usize = 41;

#[derive(Debug, Serialize)]
pub(crate) struct Timings {
    adapter: String,
    renderer: &'static str,
    load_s: f64,
    floor_ms: f64,
    exact_ms: f64,
    moving_ms: Spread,
    settle_ms: Spread,
    /// The GPU's own part of a moving frame. None without timestamp queries.
    gpu_ms: Option<Spread>,
    /// Of a moving frame.
    upload_bytes: Spread,
    peak_rss_mb: Option<f64>,
}

#[derive(Debug, Serialize)]
struct Spread {
    p50: f64,
    p95: f64,
}

impl Spread {
    fn of(mut times: Vec<f64>) -> Self {
        times.sort_by(f64::total_cmp);
        let rank = |share: f64| times.get(((times.len() as f64 * share).ceil() as usize).saturating_sub(1)).copied();
        Self { p50: rank(0.5).unwrap_or(f64::NAN), p95: rank(0.95).unwrap_or(f64::NAN) }
    }
}

struct FrameCost {
    total_ms: f64,
    gpu_ms: Option<f64>,
    upload_bytes: u64,
}

impl FrameCost {
    fn measure(gpu: &Gpu, draw: impl FnOnce() -> Result<()>) -> Result<Self> {
        let uploaded_before = gpu.uploaded_bytes();
        let (total_ms, gpu_time) = gpu.time(|| timed(gpu, draw))?;
        let gpu_ms = gpu_time.map(|time| time.as_secs_f64() * 1e3);
        Ok(Self { total_ms, gpu_ms, upload_bytes: gpu.uploaded_bytes() - uploaded_before })
    }
}

pub(crate) fn benchmark(
    offscreen: &mut OffscreenRenderer,
    panes: &mut Panes,
    style: &OutputStyle,
    load: Duration,
) -> Result<Timings> {
    let gpu = offscreen.gpu.clone();
    let progress = Progress::default();
    let first = panes.settings();
    let path = panes.benchmark_path();
    let settle = |offscreen: &mut OffscreenRenderer, panes: &mut Panes| {
        timed(&gpu, || {
            while offscreen.frame(panes, style, DrawMode::Live)?.1 == Drawn::Refining {
                gpu.wait()?;
            }
            Ok(())
        })
    };
    // The first picture compiles the shaders.
    settle(offscreen, panes)?;
    let exact = (0..EXACT_RUNS).map(|_| timed(&gpu, || offscreen.frame(panes, style, DrawMode::Exact).map(drop)));
    let exact = exact.collect::<Result<_>>()?;
    let floor = floor_times(&gpu, style)?;

    let mut moving = Vec::new();
    let mut settling = Vec::new();
    let mut from = &first;
    for to in &path {
        for frame in 1..=FRAMES_PER_MOVE {
            let settings = panes.blend(from, to, f64::from(frame) / f64::from(FRAMES_PER_MOVE))?;
            moving.push(FrameCost::measure(&gpu, || {
                panes.apply(&settings, &progress)?;
                offscreen.frame(panes, style, DrawMode::Live).map(drop)
            })?);
        }
        settling.push(settle(offscreen, panes)?);
        from = to;
    }
    panes.apply(&first, &progress)?;
    Ok(Timings {
        adapter: gpu.name(),
        renderer: panes.renderer(&gpu),
        load_s: load.as_secs_f64(),
        floor_ms: Spread::of(floor).p50,
        exact_ms: Spread::of(exact).p50,
        moving_ms: Spread::of(moving.iter().map(|frame| frame.total_ms).collect()),
        settle_ms: Spread::of(settling),
        gpu_ms: moving.iter().map(|frame| frame.gpu_ms).collect::<Option<_>>().map(Spread::of),
        upload_bytes: Spread::of(moving.iter().map(|frame| frame.upload_bytes as f64).collect()),
        peak_rss_mb: peak_rss_mb("self"),
    })
}

/// Milliseconds until the GPU has finished what `work` gave it.
fn timed(gpu: &Gpu, work: impl FnOnce() -> Result<()>) -> Result<f64> {
    let began = Instant::now();
    work()?;
    gpu.wait()?;
    Ok(began.elapsed().as_secs_f64() * 1e3)
}

fn floor_times(gpu: &Gpu, style: &OutputStyle) -> Result<Vec<f64>> {
    let pipeline = gpu.render_pipeline(wgsl!("export/benchmark", "shared/screen"), RenderSpec::default());
    let target = gpu.target("floor", style.size.0, PICTURE_FORMAT);
    let flat_pass = || {
        gpu.submit(|encoder| {
            let mut pass = render_pass(encoder, &target.view, None, Some(wgpu::Color::BLACK));
            pass.set_pipeline(&pipeline);
            pass.draw(0..3, 0..1);
        });
        Ok(())
    };
    (0..FLOOR_RUNS).map(|_| timed(gpu, flat_pass)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::catalog::{VIEWS, ViewSpec};
    use crate::views::settings;

    #[test]
    fn after_a_move_the_live_picture_of_a_timeline_settles_on_the_exact_one() {
        let style: OutputStyle = settings::from_flags(&["--size", "320x200", "--bare"]);
        let mut panes = ViewSpec::new(&VIEWS[0], Vec::new()).load(&Progress::default()).unwrap();
        let mut offscreen = OffscreenRenderer::new(&Gpu::for_tests());
        for stop in panes.benchmark_path() {
            panes.apply(&stop, &Progress::default()).unwrap();
            let mut frames = std::iter::repeat_with(|| offscreen.frame(&mut panes, &style, DrawMode::Live).unwrap());
            let (settled, _) = frames.find(|(_, drawn)| *drawn == Drawn::Exact).unwrap();
            assert!(offscreen.gpu.read(&settled).unwrap() == offscreen.image(&mut panes, &style).unwrap(), "{stop:?}");
        }
    }
}
