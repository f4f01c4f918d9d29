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
        let counter = if format == OutputFormat::Frames { "-frames/%04d" } else { "" };
        let name = PathKind::NewFile(format!("{}{counter}.{}", figure.file_stem(), format.extension()));
        let title = if format == OutputFormat::ViewFile { "Save the view" } else { "Export to" };
        self.question = Some((PathPurpose::Write(format), PathQuestion::ask(title, name)));
    }

    /// A name without an extension gets that of `format`.
    pub fn write_to(&mut self, mut path: PathBuf, format: OutputFormat) {
        let completed = path.with_extension(format.extension());
        // Nobody agreed to replace the file of the completed name, so that case is left to be refused.
        if path.extension().is_none() && !completed.exists() {
            path = completed;
        }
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
            figure.catch_up(progress)?;
            let mut offscreen = output.format.is_drawn().then(own_renderer).transpose()?;
            figure.write(&[output], offscreen.as_mut(), progress).map(|()| path)
        }));
    }

    /// The picture as it is on screen, without the controls, under a fresh name in the working folder.
    pub fn screenshot(&mut self) {
        let Some(mut figure) = self.figure.as_ref().map(Figure::fork) else { return };
        let size = self.picture_pixels();
        let scale = Some(self.context.pixels_per_point().into());
        figure.document.style = OutputStyle { size, scale, ..figure.document.style };
        self.exports.push(Task::spawn(move |progress| {
            figure.catch_up(progress)?;
            figure.write_fresh(Path::new(""), OutputFormat::Png, Some(&mut own_renderer()?), progress)
        }));
    }

    pub fn picture_pixels(&self) -> PixelSize {
        let pixels = (self.picture_size * self.context.pixels_per_point()).round();
        PixelSize(glam::vec2(pixels.x, pixels.y).as_uvec2().max(glam::UVec2::ONE))
    }

    pub fn copy_command(&mut self) {
        match self.figure.as_ref().map(|figure| export::command_line(&figure.snapshot())) {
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
        let Some(figure) = &mut self.figure else { return failure };
        let mut save_in =
            |folder: &Path| figure.write_fresh(folder, OutputFormat::ViewFile, None, &Progress::default());
        match save_in(folder).or_else(|_| save_in(&std::env::temp_dir())) {
            Ok(path) => failure.remedy(format!("The view was saved as {}. Open that file to go on.", shown(&path))),
            Err(_) => failure,
        }
    }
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
        let keyframes = Document::read(&saved, &toml::Table::new()).unwrap().keyframes;
        assert_eq!(keyframes, app.figure.unwrap().document.keyframes);
    }
}
