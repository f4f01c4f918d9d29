//! Carries out a job: in a window, or into files and standard output.

use super::arguments::{Job, OutputFlags};
use super::terminal;
use crate::app::{self, Desktop};
use crate::error::{Result, printable};
use crate::export::{self, Document, Figure, OffscreenRenderer, Output, OutputFormat};
use crate::gpu::Gpu;
use crate::jobs::Progress;
use std::mem::ManuallyDrop;
use std::path::Path;
use std::thread::JoinHandle;
use std::time::Instant;

pub(super) fn run(Job { document, results }: Job, progress: &Progress) -> Result<()> {
    let outputs = results.outputs.iter().map(|path| checked(path, &document)).collect::<Result<Vec<_>>>()?;
    let wants_window = outputs.is_empty() && !results.json && !results.benchmark;
    if wants_window && let Some(desktop) = Desktop::connect()? {
        // A mistyped name is better heard here than in a window.
        document.scene.spec.sources()?;
        return desktop.show(document);
    }

    let draws = wants_window || results.benchmark || outputs.iter().any(|output| output.format.is_drawn());
    let offscreen = draws.then(|| open_renderer(&document));
    let began = Instant::now();
    let figure = terminal::with_bar(progress, || Figure::load(document, progress));
    let load_time = began.elapsed();
    log::info!("loading took {load_time:.2?}");
    // Waited for even after a failure: a driver can crash if the process ends while it starts.
    let offscreen =
        offscreen.map(|opening| opening.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))).transpose();
    // The system takes back gigabytes much faster than they can be dropped.
    let mut figure = ManuallyDrop::new(figure?);
    let mut offscreen = ManuallyDrop::new(offscreen?);
    for reading in figure.panes.readings() {
        terminal::note(format_args!("note: {}", printable(&reading.summary())));
    }
    let is_filmed = |output: &Output| output.format.moves() || output.format == OutputFormat::ViewFile;
    if !figure.document.later_scenes.is_empty() && (outputs.is_empty() || !outputs.iter().all(is_filmed)) {
        terminal::note("note: only a video plays all scenes; pictures, tables and facts are of the first");
    }
    for warning in figure.panes.warnings() {
        terminal::note(format_args!("warning: {}", printable(&warning)));
    }

    terminal::with_bar(progress, || figure.write(&outputs, offscreen.as_mut(), progress))?;
    match offscreen.as_mut() {
        Some(offscreen) if results.benchmark => {
            let style = figure.document.scene.style.clone();
            let timings = export::benchmark(offscreen, &mut figure.panes, &style, load_time)?;
            terminal::print(serde_json::to_string_pretty(&timings).expect("timings are plain values"))?;
        }
        Some(offscreen) if wants_window => {
            print_result(&figure, &results)?;
            draw_instead_of_window(&mut figure, offscreen, progress)?;
        }
        _ => print_result(&figure, &results)?,
    }
    figure.panes.verify()
}

/// The window may save over the view file that it opened. The command line may not.
fn checked(path: &Path, document: &Document) -> Result<Output> {
    let output = Output::new(path, document)?;
    if document.file.as_ref().is_some_and(|file| output.would_replace(file)) {
        return Err(Output::replaces_input().in_file(path.display()));
    }
    Ok(output)
}

/// Opens the GPU while the data loads. It is no `Task`, whose low priority a software driver's threads would inherit.
fn open_renderer(document: &Document) -> JoinHandle<Result<OffscreenRenderer>> {
    let style = document.scene.style.clone();
    std::thread::spawn(move || {
        let mut offscreen = OffscreenRenderer::new(&Gpu::open()?);
        offscreen.warm_up(&style)?;
        Ok(offscreen)
    })
}

fn print_result(figure: &Figure, results: &OutputFlags) -> Result<()> {
    if results.json {
        return terminal::print(figure.facts()?);
    }
    let lines = |report: String| report.lines().map(printable).collect::<Vec<_>>().join("\n");
    figure.panes.reports().map(lines).try_for_each(terminal::print)
}

fn draw_instead_of_window(figure: &mut Figure, offscreen: &mut OffscreenRenderer, progress: &Progress) -> Result<()> {
    let path = terminal::with_bar(progress, || {
        figure.write_fresh(Path::new(""), OutputFormat::Png, Some(offscreen), progress)
    })?;
    let why = app::named_display()
        .map_or_else(|| "There is no display".to_owned(), |display| format!("The display {display} cannot be reached"));
    terminal::note(printable(&format!("{why}, so the picture was written to {}", path.display())));
    terminal::print(path.display())
}
