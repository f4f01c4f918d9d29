//! A bar with the whole trace, and a frame around the part that is shown.

use crate::canvas::{Canvas, Picture};
use crate::gpu::Texture;
use crate::views::timeline::camera::Camera;
use egui::{Rect, Stroke, Vec2};

pub(crate) fn draw_overview(
    canvas: &mut Canvas,
    bar: Rect,
    everything: Option<&Texture>,
    whole: Camera,
    camera: Camera,
) {
    if let Some(texture) = everything {
        canvas.picture(Picture { texture: texture.clone(), rect: bar, opaque: true });
    }
    let colors = canvas.colors;
    canvas.outline(bar, Stroke::new(1.0, colors.line));
    if camera != whole {
        let shown = whole.place_of(camera, bar).intersect(bar);
        let shown = Rect::from_center_size(bar.clamp(shown.center()), shown.size().max(Vec2::splat(4.0)));
        let veil = colors.background.gamma_multiply(0.55);
        canvas.fill(bar.with_max_x(shown.left().max(bar.left())), veil);
        canvas.fill(bar.with_min_x(shown.right().min(bar.right())), veil);
        canvas.outline(Rect::from_x_y_ranges(shown.x_range(), bar.y_range()), Stroke::new(1.0, colors.faint));
        canvas.outline(shown, Stroke::new(2.0, colors.accent));
    }
}
