//! Paints a bar into a small texture, which costs a frame far less than a shape for each step would.

use super::sampling::Pixel;
use crate::canvas::Raster;
use crate::gpu::{Gpu, PICTURE_FORMAT, Texture};
use crate::views::Interval;
use crate::views::timeline::render::Style;
use egui::{Color32, Rgba};

/// The part of the colour map that is used. Its very ends vanish into one background or the other.
const COLORS: Interval = Interval { from: 0.22, to: 0.9 };

/// One line of pixels across the bar, filled from its foot.
struct Line {
    /// In pixels.
    filled: f32,
    color: Color32,
}

/// `scale` holds the values of an empty and of a full bar. A bar along time fills upward, and one along the rows to the
/// right.
pub(super) fn paint(
    gpu: &Gpu,
    raster: Raster,
    along_time: bool,
    pixels: &[Pixel],
    scale: Interval,
    style: &Style,
) -> Texture {
    let depth = if along_time { raster.whole.y } else { raster.whole.x };
    let line = |pixel: &Pixel| {
        let share = scale.fraction(pixel.value).clamp(0.0, 1.0);
        let [r, g, b, _] = (Rgba::from(style.colormap.at(COLORS.at(share))) * pixel.shade).to_array();
        // Anything at all differs from nothing.
        let filled = if share > 0.0 { (share as f32 * depth as f32).max(1.0) } else { 0.0 };
        Line { filled, color: Rgba::from_rgb(r, g, b).into() }
    };
    let lines: Vec<_> = pixels.iter().map(line).collect();
    let track = style.background.lerp_to_gamma(style.backdrop, 0.45);
    let texel = |line: &Line, from_foot: u32| match line.filled - from_foot as f32 {
        ..=0.0 => track,
        1.0.. => line.color,
        part => track.lerp_to_gamma(line.color, part),
    };
    let mut texels = Vec::with_capacity(raster.size.element_product() as usize);
    for y in 0..raster.size.y {
        if along_time {
            texels.extend(lines.iter().map(|line| texel(line, depth.saturating_sub(1 + raster.offset.y + y))));
        } else {
            texels.extend((0..raster.size.x).map(|x| texel(&lines[y as usize], raster.offset.x + x)));
        }
    }
    let usage = wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_DST | wgpu::TextureUsages::COPY_SRC;
    let texture = gpu.texture("bar", raster.size, PICTURE_FORMAT, 1, usage);
    gpu.write(&texture, glam::UVec2::ZERO, raster.size, &texels);
    texture
}
