//! From paints to what is added up in a pixel, and from a pixel's sums to its colour. paint.wgsl has the same for the GPU.
//!
//! A *tint* is what a unit of weight adds. For colours it is (red, green, blue, 1) in linear light. Numbers are mixed
//! before they are mapped, so for them it is (number, 1 if there is none, darkness of the cushion, 1).

use crate::canvas::linear_from_srgb;
use crate::trace::model::Bounds;
use crate::views::timeline::paint::Paint;
use crate::views::timeline::render::powers::Powers;
use crate::views::timeline::render::scene::COLORMAP_STEPS;
use crate::views::timeline::render::summaries::Sums;
use crate::views::timeline::render::tile::{Tile, cushion_fade};
use crate::views::timeline::render::{Scene, Style};
use crate::views::timeline::settings::CushionShape;
use glam::{Vec3A, Vec4, Vec4Swizzles, vec4};

pub(super) struct Shading {
    powers: Powers,
    numbers: Option<Numbers>,
    pub background: Vec3A,
    pub backdrop: Vec3A,
    muted_share: f32,
}

struct Numbers {
    /// From a paint's share to a step of the colour map.
    gain: f32,
    offset: f32,
    colormap: Vec<Vec3A>,
    neutral: Vec3A,
}

/// What something thin adds to a pixel that it covers wholly.
#[derive(Clone, Copy, Default)]
pub(super) struct Contribution {
    /// It grows with the covered fraction to the power of the bias.
    pub boosted: Vec4,
    /// It grows in proportion to the covered fraction.
    pub muted: Vec4,
    pub coverage: f32,
}

impl Shading {
    pub fn new(scene: &Scene) -> Self {
        let style = &scene.style;
        let numbers = scene.number_reach().map(|reach| Numbers {
            gain: (reach.length() * COLORMAP_STEPS as f64) as f32,
            offset: (reach.from * COLORMAP_STEPS as f64 + 0.5) as f32,
            colormap: style.colormap_table().into_iter().map(Paint::light).collect(),
            neutral: linear_from_srgb(style.neutral).into(),
        });
        Self {
            powers: Powers::new(style.bias),
            numbers,
            background: linear_from_srgb(style.background).into(),
            backdrop: linear_from_srgb(style.backdrop).into(),
            muted_share: style.muted_share(),
        }
    }

    #[inline]
    pub fn boost(&self, fraction: f32) -> f32 {
        self.powers.of(fraction)
    }

    /// `shade` is the cushion's factor on the light.
    #[inline]
    pub fn tint(&self, paint: Paint, shade: f32) -> Vec4 {
        match self.numbers {
            Some(_) if paint.is_neutral() => vec4(0.0, 1.0, 1.0 - shade, 1.0),
            Some(_) => vec4(paint.share(), 0.0, 1.0 - shade, 1.0),
            None if paint.is_muted() => self.background.lerp(paint.light() * shade, self.muted_share).extend(1.0),
            None => (paint.light() * shade).extend(1.0),
        }
    }

    #[inline]
    pub fn of_summary(&self, sums: &Sums) -> Contribution {
        let mut boosted = self.tint(sums.paint, 1.0) * sums.weight;
        let mut muted = Vec4::ZERO;
        if sums.blank_weight + sums.muted_coverage > 0.0 {
            boosted += self.tint(Paint::NO_NUMBER, 1.0) * sums.blank_weight;
            muted = self.tint(sums.muted_paint, 1.0) * sums.muted_coverage;
        }
        Contribution { boosted, muted, coverage: sums.coverage }
    }

    /// The light of a pixel in which elements cover `coverage`, over `background`. Its order is that of `SCREEN_FORMAT`.
    #[inline]
    pub fn light(&self, sums: Vec4, coverage: f32, background: Vec3A) -> Vec4 {
        let light = self.numbers.as_ref().map_or(Vec3A::from_vec4(sums), |numbers| numbers.light(sums));
        let empty = Vec4::splat(1.0 - coverage).max(Vec4::splat(1e-20));
        let mixed = (Vec4::from((light, 0.0)) + Vec4::from((background, 0.0)) * empty) / (sums.wwww() + empty);
        (mixed + Vec4::W).zyxw()
    }
}

impl Numbers {
    /// The weighted sum of light that the sum of some tints stands for.
    #[inline]
    fn light(&self, sums: Vec4) -> Vec3A {
        let [numbers, without_number, darkness, weight] = sums.to_array();
        let with_number = weight - without_number;
        let step = (numbers / (with_number + 1e-30) * self.gain + self.offset) as u16;
        let color = self.colormap[usize::from(step).min(COLORMAP_STEPS)];
        (color * with_number + self.neutral * without_number) * (1.0 - darkness / (weight + 1e-30))
    }
}

/// From linear light to sRGB. A polynomial in the light's square root stays within a fifth of a step, and vectorises.
#[inline]
pub(super) fn encode(light: Vec4) -> [u8; 4] {
    const COEFFICIENTS: [f32; 6] = [85.942_36, -290.291_4, 397.394_26, -306.389_7, 378.142_07, -9.772_311];
    const LINEAR_UP_TO: f32 = 0.003_130_8;
    let light = light.max(Vec4::ZERO).min(Vec4::ONE);
    let root = light.sqrt();
    let curved = COEFFICIENTS[1..].iter().fold(Vec4::splat(COEFFICIENTS[0]), |sum, &next| sum * root + next);
    let encoded = Vec4::select(light.cmple(Vec4::splat(LINEAR_UP_TO)), light * (12.92 * 255.0), curved);
    // At 2^23 a float's last bits are its whole part, rounded.
    (encoded + (1 << 23) as f32).to_array().map(|channel| channel.to_bits() as u8)
}

/// An element of at least a pixel each way. blocks.wgsl has the same, with its cushion, for the GPU.
#[derive(Clone, Copy)]
pub(super) struct Block {
    /// As it is placed and drawn.
    pub bounds: Bounds,
    pub paint: Paint,
}

pub(super) struct Cushion {
    /// Along the time, and along the offsets.
    pub slopes: [Slope; 2],
    pub strength: f32,
    is_plateau: bool,
}

/// A cushion's profile on one axis.
pub(super) struct Slope {
    from: f64,
    to: f64,
    per_pixel: f64,
    /// None for a plateau, whose slope is a square.
    steepness: Option<f32>,
}

impl Cushion {
    pub fn new(tile: &Tile, style: &Style, bounds: Bounds) -> Self {
        let [low, high] = tile.corners(bounds);
        let size = tile.size_of(bounds);
        let strength = style.strength * cushion_fade(size.min_element());
        let is_plateau = style.cushion != CushionShape::Parabolic;
        let slope = |axis: usize| Slope {
            from: low[axis],
            to: high[axis],
            per_pixel: (size[axis] / 2.0).min(style.longest_slope()).max(0.5).recip(),
            steepness: (!is_plateau).then_some(style.steepness as f32),
        };
        Self { slopes: [slope(0), slope(1)], strength: strength as f32, is_plateau }
    }

    /// How far the cushion is from its top, from 0 to 1, where its slopes are this far from theirs.
    #[inline]
    pub fn depth(&self, along: f32, across: f32) -> f32 {
        match self.is_plateau {
            true if along > across => along,
            true => across,
            false => along + across - along * across,
        }
    }
}

impl Slope {
    /// At the centre of `pixel`: 1 at the edge, and 0 on top.
    #[inline]
    pub fn depth(&self, pixel: usize) -> f32 {
        let centre = f64::from(pixel as i32) + 0.5;
        let (before, after) = (centre - self.from, self.to - centre);
        let below_top = (1.0 - if before < after { before } else { after } * self.per_pixel).clamp(0.0, 1.0) as f32;
        self.steepness.map_or(below_top * below_top, |steepness| below_top.powf(steepness))
    }
}
