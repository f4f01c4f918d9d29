//! `tracescape doctor`: what is there, what is missing, and how to get it.

use super::{self_test, terminal};
use crate::app::{self, Desktop};
use crate::error::{Error, Result};
use crate::export::{Codec, Ffmpeg, OffscreenRenderer};
use crate::format;
use crate::gpu::Gpu;
use crate::views::settings;
use std::env::consts::{ARCH, OS};
use std::process::{Command, Stdio};

/// Fails only without an adapter or on a failed test, since all else has a way round.
pub(super) fn run(with_self_test: bool) -> Result<()> {
    terminal::print(format_args!("Tracescape {} on {OS} {ARCH}", env!("CARGO_PKG_VERSION")))?;
    let gpu = Gpu::open().and_then(|gpu| OffscreenRenderer::new(&gpu).warm_up(&settings::defaults()).map(|()| gpu));
    report("adapter", gpu.as_ref().map(adapter).map_err(Error::clone))?;
    if let Ok(gpu) = &gpu {
        report("limits", Ok(limits(gpu)))?;
    }
    report("display", display())?;
    report("ffmpeg", ffmpeg())?;
    report("git", git())?;
    let gpu = gpu
        .map_err(|_| Error::system("nothing can be drawn without an adapter").remedy("--json and .csv still work."))?;
    if with_self_test { self_test::run(&gpu) } else { Ok(()) }
}

fn report(part: &str, finding: Result<String>) -> Result<()> {
    let (mark, text) = finding.map_or_else(|error| ("missing", error.to_string()), |text| ("ok", text));
    terminal::print_finding(part, mark, &text)
}

fn adapter(gpu: &Gpu) -> String {
    let info = gpu.adapter.get_info();
    let advice = "\nIt draws on the processor: the same pictures, more slowly than a graphics card with its driver.";
    format!("{}\n{} {}{}", gpu.name(), info.driver, info.driver_info, if gpu.is_software() { advice } else { "" })
}

fn limits(gpu: &Gpu) -> String {
    let limits = gpu.device.limits();
    format!(
        "textures of {} pixels a side, buffers of {}, storage bindings of {}",
        format::count(limits.max_texture_dimension_2d.into()),
        format::bytes(limits.max_buffer_size as f64),
        format::bytes(limits.max_storage_buffer_binding_size as f64)
    )
}

fn display() -> Result<String> {
    let instead = "Pictures are written to files instead. Over SSH, `ssh -X` forwards a display.";
    let name = app::named_display()
        .ok_or_else(|| Error::system("neither DISPLAY nor WAYLAND_DISPLAY is set").remedy(instead))?;
    match Desktop::connect()? {
        Some(_) => Ok(name),
        None => Err(Error::system(format!("{name} cannot be reached"))
            .remedy(format!("Check that it runs, and that libX11, libXcursor and libXi are installed.\n{instead}"))),
    }
}

fn ffmpeg() -> Result<String> {
    let found = Ffmpeg::find()?;
    let mp4 = found.encoder(Codec::Mp4)?.name;
    let webm = found.encoder(Codec::WebM)?.name;
    Ok(format!("{}, with {mp4} for .mp4 and {webm} for .webm", version("ffmpeg", "-version").unwrap_or_default()))
}

fn git() -> Result<String> {
    version("git", "--version").ok_or_else(|| {
        Error::system("git was not found; only the history of a repository needs it")
            .remedy("Install it (on Debian or Ubuntu, `apt install git`).")
    })
}

/// Such as `git version 2.39.5`.
fn version(program: &str, flag: &str) -> Option<String> {
    let output = Command::new(program).arg(flag).stdin(Stdio::null()).output().ok()?;
    let text = String::from_utf8_lossy(&output.stdout);
    output.status.success().then(|| text.split_whitespace().take(3).collect::<Vec<_>>().join(" "))
}
