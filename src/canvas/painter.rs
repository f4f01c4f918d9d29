//! Draws a canvas, and any egui widgets around it, into a texture. The window and every export use it.

use super::areas::AreaPass;
use super::blit::{Blitter, TextureCopy};
use super::cushions;
use super::display_list::{Canvas, Item, Mark};
use crate::gpu::{Gpu, color_pass};
use egui::epaint::{BandShape, CircleShape, ClippedPrimitive, Primitive, RectShape, TextShape};
use egui::{Color32, Shape, StrokeKind};
use std::sync::{Arc, OnceLock};

/// egui rounds text and lines to pixels. Without this nudge, one that lies just half way could round differently in
/// each tile of a poster.
const TIE_BREAK_PIXELS: f32 = 0.003;

pub(crate) struct Painter {
    gpu: Gpu,
    renderer: egui_wgpu::Renderer,
    blitter: Blitter,
    areas: OnceLock<AreaPass>,
}

impl Painter {
    /// `format` must not be an sRGB one: colours arrive encoded.
    pub fn new(gpu: &Gpu, format: wgpu::TextureFormat) -> Self {
        let options = egui_wgpu::RendererOptions { dithering: false, ..Default::default() };
        let renderer = egui_wgpu::Renderer::new(&gpu.device, format, options);
        Self { gpu: gpu.clone(), renderer, blitter: Blitter::new(gpu, format), areas: OnceLock::new() }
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
            let mark = match mark {
                Mark::Areas(areas) => {
                    let pass = self.areas.get_or_init(|| AreaPass::new(&self.gpu));
                    let picture = pass.picture(&self.gpu, &areas, clip.translate(-shift), pixels_per_point);
                    let Some(picture) = picture else { continue };
                    Mark::Picture(picture)
                }
                other => other,
            };
            let shape = match mark {
                Mark::Picture(mut picture) => {
                    picture.rect = picture.rect.translate(shift);
                    self.blitter.shape(&self.gpu, &picture, clip, pixels_per_point)
                }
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
        let Gpu { device, queue, .. } = &self.gpu;
        for (id, deltas) in output.textures_delta.set.drain() {
            for delta in deltas {
                self.renderer.update_texture(device, queue, id, &delta);
            }
        }
        let mut jobs = context.tessellate(std::mem::take(&mut output.shapes), output.pixels_per_point);
        let size_in_pixels = [target.texture().width(), target.texture().height()];
        let screen = egui_wgpu::ScreenDescriptor { size_in_pixels, pixels_per_point: output.pixels_per_point };
        let [r, g, b, a] = background.to_array().map(|channel| f64::from(channel) / 255.0);
        let submission = self.gpu.submit(|encoder| {
            let copies = take_copies(&mut jobs, target.texture());
            self.renderer.update_buffers(device, queue, encoder, &jobs, &screen);
            let mut clear = Some(wgpu::Color { r, g, b, a });
            for (end, copy) in copies.into_iter().map(|(index, copy)| (index, Some(copy))).chain([(jobs.len(), None)]) {
                self.renderer.render(
                    &mut color_pass(encoder, target, clear.take()).forget_lifetime(),
                    &jobs[..end],
                    &screen,
                );
                // The renderer always starts at the first job, but skips those that are clipped away.
                jobs[..end].iter_mut().for_each(|job| job.clip_rect = egui::Rect::ZERO);
                copy.inspect(|copy| copy.record(encoder, target.texture()));
            }
        });
        for id in output.textures_delta.free.drain() {
            self.renderer.free_texture(&id);
        }
        submission
    }
}

impl Canvas {
    /// Adds the canvas to a panel. Pictures and areas need a `Painter`, and are left out.
    pub fn paint_in_panel(self, panel: &egui::Painter) {
        for Item { clip, mark } in self.items {
            panel.with_clip_rect(clip).add(vector_shape(mark));
        }
    }
}

/// The pictures that can be copied into `target`, each with the index of its job. Those jobs then draw nothing.
fn take_copies(jobs: &mut [ClippedPrimitive], target: &wgpu::Texture) -> Vec<(usize, Arc<TextureCopy>)> {
    let mut copies = Vec::new();
    for (index, job) in jobs.iter_mut().enumerate() {
        let Primitive::Callback(callback) = &mut job.primitive else { continue };
        let Ok(copy) = callback.callback.clone().downcast::<TextureCopy>() else { continue };
        *callback = copy.fallback.clone();
        // The layer may be clipped further than the canvas, as by a window that is being resized.
        if copy.fits(target) && job.clip_rect.expand(0.01).contains_rect(callback.rect) {
            job.clip_rect = egui::Rect::ZERO;
            copies.push((index, copy));
        }
    }
    copies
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
