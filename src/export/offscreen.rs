//! Draws a view with no window, through the same canvas and painter that the window uses.

use super::Caption;
use crate::canvas::{self, Canvas, Painter, Picture};
use crate::error::{Error, Result};
use crate::gpu::{Gpu, Image, SCREEN_FORMAT, Texture};
use crate::views::{DrawMode, Drawn, OutputStyle, Panes, PixelSize};
use egui::{Align2, Rect};
use glam::UVec2;
use std::io::Write;

pub(crate) struct OffscreenRenderer {
    pub gpu: Gpu,
    /// The most pixels drawn at once. Larger pictures are made of tiles.
    pub(super) largest_tile: UVec2,
    context: egui::Context,
    painter: Painter,
    target: Option<Texture>,
}

/// A rectangle of a picture's pixels.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Tile {
    pub offset: UVec2,
    pub size: UVec2,
}

impl OffscreenRenderer {
    pub fn new(gpu: &Gpu) -> Self {
        // A 4K frame fits. More would pass the size of a storage binding in views that keep sums for each pixel.
        const LARGEST_TILE: UVec2 = UVec2::new(3840, 2160);
        Self {
            gpu: gpu.clone(),
            largest_tile: LARGEST_TILE.min(UVec2::splat(gpu.largest_texture_side())),
            context: canvas::new_context(),
            painter: Painter::new(gpu, SCREEN_FORMAT),
            target: None,
        }
    }

    /// Reads the fonts and has the driver compile the 2D shaders, which can be done while the data loads.
    pub fn warm_up(&mut self, style: &OutputStyle) -> Result<()> {
        let texture = self.gpu.target("warm-up", UVec2::ONE, SCREEN_FORMAT);
        self.pass(style, UVec2::splat(16), |mut canvas, painter, layer| {
            canvas.picture(Picture { texture, rect: canvas.area, opaque: true });
            canvas.text(canvas.area.min, Align2::LEFT_TOP, "0", canvas.colors.label());
            painter.place(canvas, layer);
            Ok(())
        })?;
        self.gpu.wait()
    }

    pub fn image(&mut self, panes: &mut Panes, style: &OutputStyle) -> Result<Image> {
        self.captioned_image(panes, style, None)
    }

    /// Submits one frame, without waiting for it.
    pub fn frame(&mut self, panes: &mut Panes, style: &OutputStyle, draw_mode: DrawMode) -> Result<(Texture, Drawn)> {
        self.tile(panes, style, Tile { offset: UVec2::ZERO, size: style.size.0 }, None, draw_mode)
    }

    pub fn tile(
        &mut self,
        panes: &mut Panes,
        style: &OutputStyle,
        tile: Tile,
        caption: Option<&Caption>,
        draw_mode: DrawMode,
    ) -> Result<(Texture, Drawn)> {
        let gpu = self.gpu.clone();
        self.pass(style, tile.size, |canvas, painter, layer| {
            let mut canvas = canvas.for_tile(in_points(tile, style));
            let drawn = Caption::under(caption, &mut canvas, |canvas| panes.draw(canvas, &gpu, draw_mode))?;
            painter.place(canvas, layer);
            panes.store.analyses.end_frame();
            Ok(drawn)
        })
    }

    /// Submits what `draw` puts on a canvas over `area` of another program's window, as a texture of that area alone.
    pub fn screen_area<T>(
        &mut self,
        area: Rect,
        pixels_per_point: f32,
        style: &OutputStyle,
        draw: impl FnOnce(&mut Canvas, &Gpu) -> Result<T>,
    ) -> Result<(Texture, T)> {
        let size = (glam::vec2(area.width(), area.height()) * pixels_per_point).round().as_uvec2().max(UVec2::ONE);
        let largest_side = self.gpu.largest_texture_side();
        if size.max_element() > largest_side {
            let cause = format!("the picture is over the device's limit of {largest_side} pixels a side");
            return Err(Error::system(cause).remedy("Give it less room."));
        }
        let style = OutputStyle { size: PixelSize(size), scale: Some(pixels_per_point.into()), ..style.clone() };
        let gpu = self.gpu.clone();
        self.pass(&style, size, |canvas, painter, layer| {
            // The view sees the window's coordinates, since the pointer's come in those.
            let mut canvas = canvas.over(area).for_tile(area);
            let drawn = draw(&mut canvas, &gpu)?;
            painter.place(canvas, layer);
            Ok(drawn)
        })
    }

    /// What shaders draw is embedded at no more pixels than one tile has. The layout stays the same.
    pub fn write_svg(&mut self, panes: &mut Panes, style: &OutputStyle, out: &mut dyn Write) -> Result<()> {
        let gpu = self.gpu.clone();
        let size = style.size.0;
        let mut drawn = style.clone();
        if !self.fits(size) {
            let by_area = (self.largest_tile.element_product() as f32 / size.element_product() as f32).sqrt();
            let shrink = by_area.min(gpu.largest_texture_side() as f32 / size.max_element() as f32);
            drawn.size = PixelSize((size.as_vec2() * shrink).as_uvec2().max(UVec2::ONE));
            drawn.scale = Some((style.pixels_per_point() * shrink).into());
        }
        let written = self.pass(&drawn, UVec2::ONE, |mut canvas, _, _| {
            panes.draw(&mut canvas, &gpu, DrawMode::Exact)?;
            canvas::write_svg(&canvas, size, &gpu, out)
        });
        written.map(drop)
    }

    /// Whether a picture can be drawn in one piece.
    pub(super) fn fits(&self, size: UVec2) -> bool {
        size.element_product() <= self.largest_tile.element_product()
            && size.max_element() <= self.gpu.largest_texture_side()
    }

    /// Runs `draw` inside one egui pass, and paints what it placed into a target of `size`.
    fn pass<T>(
        &mut self,
        style: &OutputStyle,
        size: UVec2,
        draw: impl FnOnce(Canvas, &Painter, &egui::Painter) -> Result<T>,
    ) -> Result<(Texture, T)> {
        let area = in_points(Tile { offset: UVec2::ZERO, size: style.size.0 }, style);
        let colors = style.colors();
        let max_texture_side = Some(self.gpu.largest_texture_side().min(4096) as usize);
        let mut input = egui::RawInput { screen_rect: Some(area), max_texture_side, ..Default::default() };
        input.viewports.entry(input.viewport_id).or_default().native_pixels_per_point = Some(style.pixels_per_point());
        // Text is hinted for a dark or a light ground.
        self.context.set_theme(egui::Theme::from(colors.theme));

        self.context.begin_pass(input);
        let layer = egui::Painter::new(self.context.clone(), egui::LayerId::background(), area);
        let result = draw(Canvas::new(&self.context, area, colors, style.bare), &self.painter, &layer);
        let mut output = self.context.end_pass();

        let target = self.target.take().filter(|target| target.size() == size);
        let target = self.target.insert(target.unwrap_or_else(|| self.gpu.target("export", size, SCREEN_FORMAT)));
        self.painter.paint(&self.context, &mut output, &target.view, colors.background);
        self.gpu.check()?;
        Ok((target.clone(), result?))
    }
}

fn in_points(tile: Tile, style: &OutputStyle) -> Rect {
    let point = |pixel: UVec2| egui::pos2(pixel.x as f32, pixel.y as f32) / style.pixels_per_point();
    Rect::from_min_max(point(tile.offset), point(tile.offset + tile.size))
}
