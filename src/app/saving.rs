//! What leaves the window: view files, exports in the background, screenshots and the copied command.

use super::paths::{PathKind, PathQuestion};
use super::recent;
use super::shell::{App, PathPurpose};
use crate::error::{Error, Result};
use crate::export::{self, Figure, OffscreenRenderer, Output, OutputFormat};
use crate::gpu::Gpu;
use crate::jobs::{Progress, Task};
use crate::views::{OutputStyle, PixelSize};
use std::path::{Path, PathBuf};

const FRAME_NAMES: &str = "%04d.png";

impl App {
    /// Asks for a path if the view has no file yet.
    pub fn save_view(&mut self) {
        match self.figure.as_ref().and_then(|figure| figure.document.file.clone()) {
            Some(path) => self.save_view_to(path),
            None => self.ask_where(OutputFormat::ViewFile),
        }
    }

    pub fn ask_where(&mut self, format: OutputFormat) {
        let Some(figure) = &self.figure else { return };
        let name = PathKind::NewFile(suggested_name(&figure.file_stem(), format));
        let title = if format == OutputFormat::ViewFile { "Save the view" } else { "Export to" };
        self.question = Some((PathPurpose::Write(format), PathQuestion::ask(title, name)));
    }

    pub fn write_to(&mut self, chosen: PathBuf, format: OutputFormat) {
        let path = completed(chosen, format);
        if export::is_view_file(&path) { self.save_view_to(path) } else { self.export_to(path) }
    }

    fn save_view_to(&mut self, path: PathBuf) {
        let Some(figure) = &mut self.figure else { return };
        if let Err(error) = figure.save(&path) {
            return self.notices.fail(error);
        }
        self.notices.tell(format!("Saved {}", shown(&path)));
        figure.note_saved(path);
        self.recent = recent::remember(&figure.document);
    }

    fn export_to(&mut self, path: PathBuf) {
        let Some(mut figure) = self.figure.as_ref().map(Figure::fork) else { return };
        self.exports.push(Task::spawn(move |progress| {
            let output = Output::new(&path, &figure.document)?;
            figure.panes.catch_up(progress)?;
            let mut offscreen = output.format.is_drawn().then(own_renderer).transpose()?;
            figure.write(&[output], offscreen.as_mut(), progress).map(|()| path)
        }));
    }

    /// The picture as it is on screen, without the controls, under a fresh name in the working folder.
    pub fn screenshot(&mut self) {
        let Some(mut figure) = self.figure.as_ref().map(Figure::fork) else { return };
        let size = self.picture_pixels();
        let scale = Some(self.context.pixels_per_point().into());
        figure.document.scene.style = OutputStyle { size, scale, ..figure.document.scene.style };
        self.exports.push(Task::spawn(move |progress| {
            figure.panes.catch_up(progress)?;
            figure.write_fresh(Path::new(""), OutputFormat::Png, Some(&mut own_renderer()?), progress)
        }));
    }

    pub fn picture_pixels(&self) -> PixelSize {
        let pixels = (self.picture_size * self.context.pixels_per_point()).round();
        PixelSize(glam::vec2(pixels.x, pixels.y).as_uvec2().max(glam::UVec2::ONE))
    }

    pub fn copy_command(&mut self) {
        match self.figure.as_ref().map(|figure| export::command_line(&figure.snapshot().scene)) {
            Some(Ok(command)) => {
                self.notices.tell(format!("Copied: {command}"));
                self.context.copy_text(command);
            }
            Some(Err(error)) => self.notices.fail(error),
            None => {}
        }
    }

    pub fn poll_exports(&mut self) {
        if !self.exports.is_empty() {
            self.context.request_repaint_after_secs(0.25);
        }
        self.exports.retain_mut(|export| {
            match export.poll() {
                Some(Ok(path)) => self.notices.tell(format!("Wrote {}", shown(&path))),
                Some(Err(error)) => self.notices.fail(error),
                None => return true,
            }
            false
        });
    }

    /// After the GPU or the window has failed: saves the view, and adds to `failure` where it is.
    pub fn rescue(&mut self, failure: Error, folder: &Path) -> Error {
        match self.figure.as_mut().map(|figure| save_unasked(figure, folder)) {
            Some(Ok(path)) => {
                failure.remedy(format!("The view was saved as {}. Open that file to go on.", shown(&path)))
            }
            _ => failure,
        }
    }

    /// For when the system ends the program and leaves no time for a question. Gives the files that it wrote.
    pub fn keep_unsaved_work(&mut self, folder: &Path) -> Vec<Result<PathBuf>> {
        self.stop_preview();
        let unsaved = self.earlier.iter_mut().chain(&mut self.figure).filter(|figure| figure.has_unsaved_work());
        unsaved.map(|figure| save_unasked(figure, folder)).collect()
    }
}

/// Writes a view file that replaces no other, in `folder` or failing that in the system's temporary one.
fn save_unasked(figure: &mut Figure, folder: &Path) -> Result<PathBuf> {
    let mut save_in = |folder: &Path| figure.write_fresh(folder, OutputFormat::ViewFile, None, &Progress::default());
    save_in(folder).or_else(|_| save_in(&std::env::temp_dir()))
}

/// A file dialog takes one name with no folder in it, so for frames it is the name of a new folder to hold them.
fn suggested_name(stem: &str, format: OutputFormat) -> String {
    if format == OutputFormat::Frames { format!("{stem}-frames") } else { format!("{stem}.{}", format.extension()) }
}

/// The path to write to, given the one that the user has `chosen` for `format`.
fn completed(chosen: PathBuf, format: OutputFormat) -> PathBuf {
    if format == OutputFormat::Frames {
        return match OutputFormat::of(&chosen) {
            // One PNG cannot hold frames, so its name goes to their folder.
            Ok(OutputFormat::Png) => chosen.with_extension("").join(FRAME_NAMES),
            Ok(_) => chosen,
            Err(_) => chosen.join(FRAME_NAMES),
        };
    }
    let with_extension = chosen.with_extension(format.extension());
    // Nobody agreed to replace the file of the completed name, so that case is left to be refused.
    if chosen.extension().is_none() && !with_extension.exists() { with_extension } else { chosen }
}

/// On a device of its own, so that a fault in an export cannot take the window with it.
fn own_renderer() -> Result<OffscreenRenderer> {
    Ok(OffscreenRenderer::new(&Gpu::open()?))
}

fn shown(path: &Path) -> String {
    std::path::absolute(path).as_deref().unwrap_or(path).display().to_string()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::catalog::VIEWS;
    use crate::export::Document;

    #[test]
    fn frames_go_into_a_folder_that_the_dialog_names() {
        assert_eq!(suggested_name("run", OutputFormat::Frames), "run-frames");
        for (chosen, written) in [
            ("talk/run-frames", "talk/run-frames/%04d.png"),
            ("run.v2", "run.v2/%04d.png"),
            ("run.png", "run/%04d.png"),
            ("run-%03d.png", "run-%03d.png"),
        ] {
            assert_eq!(completed(chosen.into(), OutputFormat::Frames), Path::new(written));
        }
    }

    #[test]
    fn only_unsaved_work_is_kept_when_the_system_ends_the_program() {
        let folder = tempfile::tempdir().unwrap();
        let mut app = App::new(&egui::Context::default(), Document::plain(&VIEWS[0], Vec::new()));
        app.figure = Some(app.loading.take().unwrap().task.wait().unwrap());
        assert!(app.keep_unsaved_work(folder.path()).is_empty());
        app.add_keyframe();
        let saved = app.keep_unsaved_work(folder.path()).remove(0).unwrap();
        assert_eq!(Document::read(&saved, &toml::Table::new()).unwrap().scene.keyframes.len(), 1);
    }

    #[test]
    fn a_lost_device_is_an_error_and_the_view_is_saved_with_its_keyframes() {
        let gpu = Gpu::open().unwrap();
        let folder = tempfile::tempdir().unwrap();
        let mut app = App::new(&egui::Context::default(), Document::plain(&VIEWS[0], Vec::new()));
        app.figure = Some(app.loading.take().unwrap().task.wait().unwrap());
        app.add_keyframe();
        gpu.device.destroy();

        let message = app.rescue(gpu.wait().unwrap_err(), folder.path()).to_string();
        let saved = folder.path().read_dir().unwrap().next().unwrap().unwrap().path();
        assert!(message.contains("device was lost") && message.contains(saved.to_str().unwrap()), "{message}");
        let keyframes = Document::read(&saved, &toml::Table::new()).unwrap().scene.keyframes;
        assert_eq!(keyframes, app.figure.unwrap().document.scene.keyframes);
    }
}
