//! Paints a bar into a small texture, which costs a frame far less than a shape for each step would.

use crate::canvas::Raster;
use crate::gpu::{Gpu, RenderSpec, SCREEN_FORMAT, Shader, Texture, wgsl};
use crate::trace::analysis::metrics::Step;
use crate::trace::model::Bounds;
use crate::views::Interval;
use crate::views::axis_range::Projection;
use crate::views::timeline::render::{Style, cushion_fade};
use crate::views::timeline::settings::{CushionShape, Sampling};
use bytemuck::{Pod, Zeroable};
use egui::{Color32, Rgba};
use glam::UVec2;

const SHADER: Shader = wgsl!("timeline/bar", "shared/screen");
/// The part of the colour map that is used. Its very ends vanish into one background or the other.
const COLORS: Interval = Interval { from: 0.22, to: 0.9 };

/// Mirrors `BarUniforms` in bar.wgsl.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct BarUniforms {
    empty: [f32; 4],
    line_and_distance: [f32; 4],
    origin: [f32; 4],
}

/// Everything that decides a bar's pixels.
#[derive(Clone, PartialEq)]
pub(super) struct BarInput {
    pub measured: [Option<Bounds>; 2],
    pub along_time: bool,
    pub projection: Projection,
    pub raster: Raster,
    pub style: Style,
}

#[derive(Default)]
pub(super) struct StripPainter {
    pipeline: Option<wgpu::RenderPipeline>,
}

impl StripPainter {
    /// `scale` holds the values of an empty and of a full bar. A bar along time fills upward, and one along the rows to
    /// the right.
    pub fn paint(&mut self, gpu: &Gpu, input: &BarInput, steps: &[Step], scale: Interval) -> Texture {
        let BarInput { along_time, projection, raster, style, .. } = *input;
        let length = if along_time { raster.size.x } else { raster.size.y };
        let pixels = sample(steps, &projection, length as usize, &style);
        let depth = if along_time { raster.whole.y } else { raster.whole.x } as f32;
        // A line of pixels across the bar is its colour, and the share of it that is filled.
        let line = |pixel: &Pixel| {
            let share = scale.fraction(pixel.value).clamp(0.0, 1.0);
            let color = Color32::from(Rgba::from(style.colormap.at(COLORS.at(share))) * Rgba::from_gray(pixel.shade));
            // Anything at all differs from nothing.
            let filled = if share > 0.0 { (share as f32).max(depth.recip()) } else { 0.0 };
            [color.r(), color.g(), color.b(), (filled * 255.0).ceil() as u8]
        };
        let size = UVec2::new(length, 1);
        let usage = wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_DST;
        let lines = gpu.texture("bar's lines", size, wgpu::TextureFormat::Rgba8Unorm, usage);
        gpu.write(&lines, UVec2::ZERO, size, &pixels.iter().map(line).collect::<Vec<_>>());
        let offset = raster.offset.as_vec2();
        let uniforms = BarUniforms {
            empty: style.background.lerp_to_gamma(style.backdrop, 0.45).to_normalized_gamma_f32(),
            line_and_distance: if along_time { [1.0, 0.0, 0.0, -1.0] } else { [0.0, 1.0, 1.0, 0.0] },
            origin: [if along_time { depth - 1.0 - offset.y } else { offset.x }, depth, 0.0, 0.0],
        };
        let uniforms = gpu.uniform(&uniforms);
        let pipeline = self.pipeline.get_or_insert_with(|| {
            gpu.render_pipeline(SHADER, RenderSpec { format: SCREEN_FORMAT, ..Default::default() })
        });
        let texture = gpu.target("bar", raster.size, SCREEN_FORMAT);
        let resources = [uniforms.as_entire_binding(), lines.binding()];
        gpu.draw(pipeline, &resources, &texture.view, Some(wgpu::Color::BLACK), |pass| pass.draw(0..3, 0..1));
        texture
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
struct Pixel {
    value: f64,
    /// The cushion's factor on the light.
    shade: f32,
}

#[derive(Clone, Copy, Default)]
struct Sum {
    weight: f64,
    value: f64,
    darkness: f64,
    covered: f64,
}

/// Follows the picture's own rules of sub-sampling and cushions, in one dimension. Pixel 0 lies at place 0 of
/// `projection`. A step of value zero counts as background.
fn sample(steps: &[Step], projection: &Projection, count: usize, style: &Style) -> Vec<Pixel> {
    let mut sums = vec![Sum::default(); count];
    for step in steps.iter().filter(|step| step.value != 0.0) {
        let [from, to] = projection.stretch(step.from, step.to);
        let (first, end) = (from.max(0.0) as usize, (to.ceil() as usize).min(count));
        for (pixel, sum) in sums.iter_mut().enumerate().take(end).skip(first) {
            let left = pixel as f64;
            let centre = pixel as f64 + 0.5;
            let fraction = to.min(left + 1.0) - from.max(left);
            let weight = match style.sampling {
                Sampling::Replace if (from..to).contains(&centre) => 1.0,
                Sampling::Maximum if fraction > sum.weight => fraction,
                Sampling::Replace | Sampling::Maximum => continue,
                _ if to - from < 1.0 => (fraction as f32).powf(style.bias as f32).into(),
                _ => fraction,
            };
            if matches!(style.sampling, Sampling::Replace | Sampling::Maximum) {
                *sum = Sum { covered: 1.0, ..Sum::default() };
            }
            sum.weight += weight;
            sum.value += weight * step.value;
            sum.darkness += weight * darkness(style, centre - from, to - from);
            sum.covered += fraction;
        }
    }
    let resolve = |sum: Sum| {
        let weight = (sum.weight + (1.0 - sum.covered).max(0.0)).max(f64::MIN_POSITIVE);
        Pixel { value: sum.value / weight, shade: (1.0 - sum.darkness / weight) as f32 }
    };
    sums.into_iter().map(resolve).collect()
}

/// `along` pixels into a step that is `length` pixels long.
fn darkness(style: &Style, along: f64, length: f64) -> f64 {
    let fade = cushion_fade(length);
    if fade <= 0.0 {
        return 0.0;
    }
    let slope = if style.cushion == CushionShape::Plateau { style.width.min(length / 2.0) } else { length / 2.0 };
    fade * style.strength * (1.0 - along.min(length - along) / slope).clamp(0.0, 1.0).powf(style.steepness)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::canvas::{Theme, ThemeColors};
    use crate::gpu::assert_layout;
    use crate::views::axis_range::AxisRange;
    use crate::views::settings::from_flags;

    #[test]
    fn structs_match_the_shader() {
        assert_layout!(SHADER, BarUniforms { empty, line_and_distance, origin });
    }

    /// 1000 units a pixel.
    fn sampled(steps: &[(i64, i64, f64)], flags: &[&str]) -> Vec<Pixel> {
        let steps: Vec<_> = steps.iter().map(|&(from, to, value)| Step { from, to, value }).collect();
        let style = Style::new(&from_flags(flags), ThemeColors::new(Theme::Dark, None));
        sample(&steps, &AxisRange::over(0, 20_000, 0).projection(0, 20.0, false), 20, &style)
    }

    #[test]
    fn a_short_spike_shows_only_by_importance() {
        let steps = [(0, 100, 1.0), (100, 101, 1001.0), (101, 20_000, 1.0)];
        let first = |mode| sampled(&steps, &["--sampling", mode, "--bias", "0.1"])[0].value;
        assert_eq!([first("replace"), first("maximum"), first("linear").round()], [1.0, 1.0, 2.0]);
        assert!(first("importance") > 200.0);
    }

    #[test]
    fn two_quiet_periods_of_one_value_have_a_crease_between_them() {
        let flags = ["--cushion", "parabolic", "--cushion-steepness", "2", "--cushion-strength", "1"];
        let pixels = sampled(&[(0, 10_000, 3.0), (10_000, 20_000, 3.0)], &flags);
        for (pixel, shade) in [(4, 0.99), (9, 0.19), (10, 0.19)] {
            assert!((pixels[pixel].shade - shade).abs() < 1e-6, "{pixels:?}");
        }
    }
}
