//! Draws a view with no window, through the same canvas and painter that the window uses.

use crate::canvas::{self, Canvas, Painter};
use crate::error::Result;
use crate::gpu::{Gpu, Image, PICTURE_FORMAT, Texture};
use crate::view::{AnyView, Drawn, Look, Pace};
use egui::{Pos2, Rect, vec2};
use glam::UVec2;
use std::io::Write;

pub(crate) struct Studio {
    pub gpu: Gpu,
    context: egui::Context,
    painter: Painter,
    target: Option<Texture>,
}

impl Studio {
    pub fn new(gpu: &Gpu) -> Self {
        Self {
            gpu: gpu.clone(),
            context: canvas::new_context(),
            painter: Painter::new(gpu, PICTURE_FORMAT),
            target: None,
        }
    }

    pub fn image(&mut self, view: &mut dyn AnyView, look: &Look) -> Result<Image> {
        let (texture, _) = self.frame(view, look, Pace::Exact)?;
        self.gpu.read(&texture)
    }

    /// Submits one frame, without waiting for it.
    pub fn frame(&mut self, view: &mut dyn AnyView, look: &Look, pace: Pace) -> Result<(Texture, Drawn)> {
        let gpu = self.gpu.clone();
        self.pass(look, look.size.0, |mut canvas, painter, layer| {
            let drawn = view.draw(&mut canvas, &gpu, pace)?;
            painter.place(canvas, layer);
            Ok(drawn)
        })
    }

    pub fn write_svg(&mut self, view: &mut dyn AnyView, look: &Look, out: &mut dyn Write) -> Result<()> {
        let gpu = self.gpu.clone();
        let written = self.pass(look, UVec2::ONE, |mut canvas, _, _| {
            view.draw(&mut canvas, &gpu, Pace::Exact)?;
            canvas::write_svg(&canvas, &gpu, out)
        });
        written.map(drop)
    }

    /// Runs `draw` inside one egui pass, and paints what it placed into a target of `size`.
    fn pass<T>(
        &mut self,
        look: &Look,
        size: UVec2,
        draw: impl FnOnce(Canvas, &Painter, &egui::Painter) -> Result<T>,
    ) -> Result<(Texture, T)> {
        let (scale, ink) = (look.pixels_per_point(), look.ink());
        let area = Rect::from_min_size(Pos2::ZERO, vec2(look.size.0.x as f32, look.size.0.y as f32) / scale);
        let max_texture_side = Some(self.gpu.largest_texture_side().min(4096) as usize);
        let mut input = egui::RawInput { screen_rect: Some(area), max_texture_side, ..Default::default() };
        input.viewports.entry(input.viewport_id).or_default().native_pixels_per_point = Some(scale);
        // Text is hinted for a dark or a light ground.
        self.context.set_theme(if ink.theme == canvas::Theme::Dark { egui::Theme::Dark } else { egui::Theme::Light });

        self.context.begin_pass(input);
        let layer = egui::Painter::new(self.context.clone(), egui::LayerId::background(), area);
        let result = draw(Canvas::new(&self.context, area, ink, look.bare), &self.painter, &layer);
        let mut output = self.context.end_pass();

        let target = self.target.take().filter(|target| target.size() == size);
        let target = self.target.insert(target.unwrap_or_else(|| self.gpu.target("export", size, PICTURE_FORMAT)));
        self.painter.paint(&self.context, &mut output, &target.view, ink.background);
        self.gpu.check()?;
        Ok((target.clone(), result?))
    }
}
