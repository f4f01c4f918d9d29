//! Small pictures of a tour's keyframes, drawn in the background.

use crate::error::Result;
use crate::export::{Figure, OffscreenRenderer, PictureSettings};
use crate::gpu::{Gpu, Image};
use crate::jobs::{Progress, Task};
use crate::views::{OutputStyle, PixelSize};
use egui::{ColorImage, TextureHandle};
use glam::UVec2;

const SIZE: UVec2 = UVec2::new(448, 168);
/// A longer tour gets its pictures in several rounds, so that the first ones show early.
const MOST_AT_ONCE: usize = 12;
/// Later keyframes get none, which bounds the memory and the comparisons of each frame.
const MOST_KEPT: usize = 60;

#[derive(Default)]
pub(super) struct Thumbnails {
    /// None where the drawing failed, so that it is not tried again.
    drawn: Vec<(PictureSettings, Option<TextureHandle>)>,
    job: Option<Job>,
}

struct Job {
    pictures: Vec<PictureSettings>,
    task: Task<Vec<Option<Image>>>,
}

impl Thumbnails {
    pub const ASPECT: f32 = SIZE.x as f32 / SIZE.y as f32;

    pub fn of(&self, picture: &PictureSettings) -> Option<&TextureHandle> {
        self.drawn.iter().find(|(drawn, _)| drawn == picture)?.1.as_ref()
    }

    /// Works toward a picture for each of the figure's keyframes.
    pub fn follow(&mut self, figure: &Figure, context: &egui::Context) {
        if let Some(outcome) = self.job.as_mut().and_then(|job| job.task.poll())
            && let Some(job) = self.job.take()
        {
            let mut images = outcome.unwrap_or_default().into_iter();
            let textures = std::iter::repeat_with(|| images.next().flatten().map(|image| upload(&image, context)));
            self.drawn.extend(job.pictures.into_iter().zip(textures));
        }
        let wanted = || figure.document.scene.keyframes.iter().take(MOST_KEPT).map(|keyframe| &keyframe.settings);
        if self.job.is_none() {
            let mut missing: Vec<PictureSettings> = Vec::new();
            for picture in wanted().filter(|picture| self.drawn.iter().all(|(drawn, _)| drawn != *picture)) {
                if missing.len() < MOST_AT_ONCE && !missing.contains(picture) {
                    missing.push(picture.clone());
                }
            }
            if missing.is_empty() {
                return;
            }
            self.drawn.retain(|(drawn, _)| wanted().any(|picture| picture == drawn));
            let copy = figure.fork();
            let pictures = missing.clone();
            self.job = Some(Job { pictures, task: Task::spawn(move |progress| draw(copy, &missing, progress)) });
        }
        context.request_repaint_after_secs(0.25);
    }
}

fn draw(mut figure: Figure, pictures: &[PictureSettings], progress: &Progress) -> Result<Vec<Option<Image>>> {
    let mut offscreen = OffscreenRenderer::new(&Gpu::open()?);
    let mut images = Vec::new();
    for picture in pictures {
        let style = OutputStyle { size: PixelSize(SIZE), scale: Some(0.5), ..picture.style.clone() };
        let applied = figure.panes.apply(&picture.panes, progress);
        images.push(applied.and_then(|()| offscreen.image(&mut figure.panes, &style)).ok());
        progress.check()?;
    }
    Ok(images)
}

fn upload(image: &Image, context: &egui::Context) -> TextureHandle {
    let size = [image.size.x as usize, image.size.y as usize];
    let pixels = ColorImage::from_rgba_premultiplied(size, image.pixels.as_flattened());
    context.load_texture("thumbnail", pixels, egui::TextureOptions::LINEAR)
}
