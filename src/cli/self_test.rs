//! `tracescape doctor --self-test`: whether this adapter draws what it should.

use super::terminal;
use crate::catalog::VIEWS;
use crate::error::{Error, Result};
use crate::export::{Document, Figure, OffscreenRenderer};
use crate::gpu::Gpu;
use crate::jobs::Progress;
use crate::views::timeline::render;
use crate::views::{OutputStyle, PixelSize, ViewKind};
use glam::UVec2;

pub(super) fn run(gpu: &Gpu) -> Result<()> {
    let scenes = render::self_test(gpu)
        .map(|check| (format!("{} renderer, {}", check.renderer.name(), check.scene), check.outcome));
    let demos = VIEWS.iter().map(|kind| (format!("the demo of {}", kind.info.name), draw_demo(gpu, kind)));
    let mut checks = 0;
    let mut failures = 0;
    for (name, outcome) in scenes.chain(demos) {
        checks += 1;
        failures += usize::from(outcome.is_err());
        let (mark, text) = outcome.map_or_else(|error| ("FAILED", error.to_string()), |text| ("ok", text));
        terminal::print_finding("test", mark, &format!("{name}: {text}"))?;
    }
    if failures > 0 {
        return Err(Error::system(format!("{failures} of {checks} checks failed on {}", gpu.name())).remedy(
            "Update the graphics driver, or try another with WGPU_BACKEND=vulkan, dx12 or gl. To report the fault, \
             send all that this command prints with RUST_LOG=info set.",
        ));
    }
    terminal::print(format_args!("All {checks} checks passed."))
}

/// The other views have no formulas to be held against, but a driver can refuse their shaders or draw nothing.
fn draw_demo(gpu: &Gpu, kind: &'static ViewKind) -> Result<String> {
    let mut figure = Figure::load(Document::plain(kind, Vec::new()), &Progress::default())?;
    let style = OutputStyle { size: PixelSize(UVec2::new(480, 320)), ..figure.document.scene.style.clone() };
    let image = OffscreenRenderer::new(gpu).image(&mut figure.panes, &style)?;
    let background = style.colors().background.to_array();
    if image.pixels[0] != background {
        return Err(Error::system(format!("the background is {:?} and should be {background:?}", image.pixels[0])));
    }
    if image.pixels.iter().all(|pixel| *pixel == background) {
        return Err(Error::system("the picture is blank"));
    }
    Ok("drawn without a fault".to_owned())
}
