//! Draws a few scenes on each renderer, and holds every pixel against the formulas. It tries a GPU that we have never
//! seen, on the user's machine.

use super::plan::Accuracy;
use super::reference::{Sample, TOLERANCE};
use super::renderer::{Renderer, RendererKind};
use super::samples::{MIXED, colored_by};
use crate::canvas::{Theme, ThemeColors};
use crate::error::Result;
use crate::gpu::{Gpu, Image};
use crate::views::timeline::settings::{CushionShape, Sampling, Settings};
use glam::UVec2;

const SIZE: UVec2 = UVec2::new(150, 90);
const GPU_MEMORY_BYTES: u64 = 64 << 20;

/// How one renderer did on one scene.
pub(crate) struct SceneCheck {
    pub renderer: RendererKind,
    pub scene: &'static str,
    /// How close the picture is, or what is wrong with it.
    pub outcome: Result<String>,
}

struct TestScene {
    name: &'static str,
    sample: Sample,
    settings: Settings,
    colors: ThemeColors,
    row_height: Option<i64>,
}

/// Runs the checks one by one as they are asked for, so that a driver's crash leaves the earlier results on screen.
pub(crate) fn self_test(gpu: &Gpu) -> impl Iterator<Item = SceneCheck> {
    [RendererKind::Gpu, RendererKind::Cpu].into_iter().flat_map(|kind| {
        let mut renderer = Renderer::of_kind(gpu, kind, GPU_MEMORY_BYTES);
        scenes().into_iter().filter_map(move |scene| {
            let outcome = scene.draw(&mut renderer, kind).transpose()?.and_then(|image| scene.judge(&image));
            Some(SceneCheck { renderer: kind, scene: scene.name, outcome })
        })
    })
}

/// Between them they take every path through the shaders: each way of sampling, each cushion, and stored sums.
fn scenes() -> Vec<TestScene> {
    let scene = |name, seed, settings| TestScene {
        name,
        sample: Sample::scattered(seed, SIZE, 1000, &MIXED, false),
        settings,
        colors: ThemeColors::new(Theme::Dark, None),
        row_height: None,
    };
    let with = |sampling, cushion| Settings { sampling, cushion: Some(cushion), ..colored_by("color") };
    let rows = Sample::on_rows(5, UVec2::new(24, 18), 3.0);
    vec![
        scene("thin elements", 1, with(Sampling::Importance, CushionShape::Parabolic)),
        TestScene { colors: ThemeColors::new(Theme::Light, None), ..scene("a colour map", 2, colored_by("value")) },
        scene("plateau cushions", 3, with(Sampling::Linear, CushionShape::Plateau)),
        scene("pixel centres", 4, with(Sampling::Replace, CushionShape::None)),
        TestScene { row_height: Some(3 * rows.unit), sample: rows, ..scene("stored sums", 5, colored_by("color")) },
        scene("largest elements", 6, with(Sampling::Maximum, CushionShape::None)),
        TestScene {
            sample: Sample::scattered(7, SIZE, 1000, &MIXED, true),
            ..scene("clusters", 7, with(Sampling::Importance, CushionShape::Plateau))
        },
    ]
}

impl TestScene {
    /// None if a renderer of this `kind` leaves the scene to the other.
    fn draw(&self, renderer: &mut Renderer, kind: RendererKind) -> Result<Option<Image>> {
        let frame = self.sample.frame(&self.settings, self.colors, self.row_height);
        if kind.able_to_draw(&frame.scene.style, self.sample.clustered) != kind {
            return Ok(None);
        }
        let picture = renderer.draw_with(frame, Accuracy::Exact)?;
        renderer.gpu.read(&picture.texture).map(Some)
    }

    fn judge(&self, image: &Image) -> Result<String> {
        let largest = self.sample.formulas(&self.settings, self.colors).compare(image)?;
        Ok(format!("off by {largest:.1} of 255 at most, where {TOLERANCE} is allowed"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_wrong_pixel_fails_any_scene_and_is_named() {
        let mut renderer = Renderer::of_kind(&Gpu::for_tests(), RendererKind::Gpu, GPU_MEMORY_BYTES);
        for scene in scenes() {
            let mut image = scene.draw(&mut renderer, RendererKind::Gpu).unwrap().unwrap();
            scene.judge(&image).unwrap();
            image.pixels[7 * image.size.x as usize + 11][1] ^= 8;
            let message = scene.judge(&image).unwrap_err().to_string();
            assert!(message.contains("1 of ") && message.contains("(11, 7)"), "{}: {message}", scene.name);
        }
    }
}
