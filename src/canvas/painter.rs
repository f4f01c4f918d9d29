//! Draws a canvas, and any egui widgets around it, into a texture. The window and every export use it.

use super::areas::AreaPass;
use super::blit::{Blit, Blitter};
use super::cushions;
use super::display_list::{Canvas, Item, Mark, Picture};
use super::meshes::MeshPainter;
use crate::gpu::{Gpu, render_pass};
use egui::epaint::{BandShape, CircleShape, ClippedPrimitive, Primitive, RectShape, TextShape};
use egui::{Color32, Rect, Shape, StrokeKind};
use std::sync::OnceLock;

/// egui rounds text and lines to pixels. Without this nudge, one that lies just half way could round differently in
/// each tile of a poster.
const TIE_BREAK_PIXELS: f32 = 0.003;

pub(crate) struct Painter {
    gpu: Gpu,
    meshes: MeshPainter,
    blitter: Blitter,
    areas: OnceLock<AreaPass>,
}

impl Painter {
    /// `format` must not be an sRGB one: colours arrive encoded.
    pub fn new(gpu: &Gpu, format: wgpu::TextureFormat) -> Self {
        let meshes = MeshPainter::new(gpu, format);
        Self { gpu: gpu.clone(), meshes, blitter: Blitter::new(gpu, format), areas: OnceLock::new() }
    }

    /// Adds the canvas to an egui layer. Its background is left to the clear colour of `paint`.
    pub fn place(&self, canvas: Canvas, layer: &egui::Painter) {
        let shift = canvas.destination - canvas.tile.min;
        let pixels_per_point = canvas.pixels_per_point();
        for Item { clip, mark } in canvas.items {
            let clip = clip.intersect(canvas.tile).translate(shift);
            if !clip.is_positive() {
                continue;
            }
            let blit = |picture: Picture| {
                let placed = Picture { rect: picture.rect.translate(shift), ..picture };
                self.blitter.shape(&self.gpu, &placed, clip, pixels_per_point)
            };
            let shape = match mark {
                Mark::Areas(areas) => {
                    let pass = self.areas.get_or_init(|| AreaPass::new(&self.gpu));
                    pass.picture(&self.gpu, &areas, clip.translate(-shift), pixels_per_point).map_or(Shape::Noop, blit)
                }
                Mark::Picture(picture) => blit(picture),
                vector => {
                    let mut shape = vector_shape(vector);
                    shape.translate(shift + egui::Vec2::splat(TIE_BREAK_PIXELS / pixels_per_point));
                    shape
                }
            };
            layer.with_clip_rect(clip).add(shape);
        }
    }

    /// Takes the shapes and texture changes out of `output`, and submits their drawing.
    pub fn paint(
        &mut self,
        context: &egui::Context,
        output: &mut egui::FullOutput,
        target: &wgpu::TextureView,
        background: Color32,
    ) -> wgpu::SubmissionIndex {
        for (id, deltas) in output.textures_delta.set.drain() {
            for delta in deltas {
                self.meshes.update_texture(id, &delta);
            }
        }
        let primitives = context.tessellate(std::mem::take(&mut output.shapes), output.pixels_per_point);
        let submission =
            self.gpu.submit(|encoder| self.record(encoder, &primitives, target, output.pixels_per_point, background));
        for id in output.textures_delta.free.drain() {
            self.meshes.free_texture(id);
        }
        submission
    }

    fn record(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        primitives: &[ClippedPrimitive],
        target: &wgpu::TextureView,
        pixels_per_point: f32,
        background: Color32,
    ) {
        let texture = target.texture();
        let size = egui::vec2(texture.width() as f32, texture.height() as f32);
        let all_meshes = primitives.iter().filter_map(|clipped| match &clipped.primitive {
            Primitive::Mesh(mesh) => Some(mesh),
            _ => None,
        });
        let mut meshes = self.meshes.upload(all_meshes, size / pixels_per_point);
        let clip_to = |pass: &mut wgpu::RenderPass, clip: Rect| {
            let in_pixels =
                |corner: egui::Pos2| (corner.to_vec2() * pixels_per_point).round().clamp(egui::Vec2::ZERO, size);
            let corner = in_pixels(clip.min);
            let extent = in_pixels(clip.max).max(corner) - corner;
            pass.set_scissor_rect(corner.x as u32, corner.y as u32, extent.x as u32, extent.y as u32);
        };
        let [r, g, b, a] = background.to_array().map(|channel| f64::from(channel) / 255.0);
        let mut pass = render_pass(encoder, target, None, Some(wgpu::Color { r, g, b, a }));
        for ClippedPrimitive { clip_rect, primitive } in primitives {
            match primitive {
                Primitive::Mesh(mesh) => {
                    clip_to(&mut pass, *clip_rect);
                    meshes.draw(&mut pass, mesh);
                }
                // Only a native view embedded in egui asks for this, and there is none.
                Primitive::Clear(_) => {}
                Primitive::Callback(callback) => {
                    let Some(blit) = callback.callback.downcast_ref::<Blit>() else { continue };
                    // The layer may be clipped further than the canvas, as by a window that is being resized.
                    let is_whole = clip_rect.expand(0.01).contains_rect(callback.rect);
                    if let Some(copy) = blit.copy.as_ref().filter(|copy| is_whole && copy.fits(texture)) {
                        drop(pass);
                        copy.record(encoder, texture);
                        pass = render_pass(encoder, target, None, None);
                    } else {
                        clip_to(&mut pass, clip_rect.intersect(callback.rect));
                        blit.draw(&mut pass);
                    }
                }
            }
        }
    }
}

fn vector_shape(mark: Mark) -> Shape {
    match mark {
        Mark::Rect { rect, radius, fill, stroke } => {
            RectShape::new(rect, radius, fill, stroke, StrokeKind::Middle).into()
        }
        Mark::Circle { centre, radius, fill, stroke } => CircleShape { center: centre, radius, fill, stroke }.into(),
        Mark::Line { points, stroke, dashes: Some(dashes) } => {
            Shape::Vec(Shape::dashed_line(&points, stroke, dashes.dash, dashes.gap))
        }
        Mark::Line { points, stroke, dashes: None } => match points[..] {
            [from, to] => Shape::line_segment([from, to], stroke),
            _ => Shape::line(points, stroke),
        },
        Mark::Convex { points, fill, stroke } => Shape::convex_polygon(points, fill, stroke),
        Mark::Band { points, fill } => Shape::Band(BandShape::filled(points, fill)),
        Mark::Text { rect, galley, style, .. } if style.upright => {
            TextShape::new(rect.left_bottom(), galley, style.color).with_angle(-std::f32::consts::FRAC_PI_2).into()
        }
        Mark::Text { rect, galley, style, .. } => Shape::galley(rect.min, galley, style.color),
        Mark::Cushions(cushions) => Shape::mesh(cushions::mesh(&cushions)),
        Mark::Picture(_) | Mark::Areas(_) => Shape::Noop,
    }
}
