//! What paints and fractions stand for in the sums of a pixel. paint.wgsl and slivers.wgsl have the same on the GPU.

use super::Scene;
use crate::views::timeline::paint::Paint;
use glam::Vec3A;

/// Of a fraction's bits, the last ones make under a quarter of a percent.
const DROPPED_BITS: u32 = 15;
const FRACTIONS: usize = 1 << 15;

/// `fraction ^ bias` from a table, since `powf` would take longer than all the rest of an element.
pub(super) struct Weights {
    pub bias: f64,
    powers: Box<[f32; FRACTIONS]>,
}

pub(super) enum Tinting {
    /// Every element has a number, and none is muted.
    PlainNumbers(Numbers),
    Numbers(Numbers),
    Colors(Colors),
}

/// From a paint's payload to its place on the colour map.
pub(super) struct Numbers {
    gain: f64,
    offset: f64,
}

/// A muted colour is `ground + share * colour`.
pub(super) struct Colors {
    ground: Vec3A,
    share: f32,
}

impl Weights {
    pub fn new(bias: f64) -> Self {
        let mut powers = Box::new([0.0; FRACTIONS]);
        for (power, bits) in powers.iter_mut().zip(0u32..).skip(1) {
            *power = f32::from_bits(bits << DROPPED_BITS).powf(bias as f32);
        }
        Self { bias, powers }
    }

    /// Muted elements get no boost, so that highlighted ones stand out among them.
    #[inline]
    pub fn of(&self, paint: Paint, fraction: f32) -> f32 {
        let nearest = (fraction.to_bits() + (1 << (DROPPED_BITS - 1))) >> DROPPED_BITS;
        if paint.is_muted() { fraction } else { self.powers[nearest as usize % FRACTIONS] }
    }
}

impl Tinting {
    pub fn of(scene: &Scene) -> Self {
        let reach = scene.number_reach();
        let numbers = Numbers { gain: reach.length() / Paint::number(1.0).payload(), offset: reach.from };
        let (background, share) = (crate::canvas::linear_from_srgb(scene.style.background), scene.style.muted_share());
        match (scene.has_plain_numbers(), scene.has_numbers()) {
            (true, _) => Self::PlainNumbers(numbers),
            (false, true) => Self::Numbers(numbers),
            (false, false) => Self::Colors(Colors { ground: Vec3A::from(background) * (1.0 - share), share }),
        }
    }
}

impl Numbers {
    /// The mean place on the colour map, whose last ten bits give way to the share of the weight that has no number.
    #[inline]
    pub fn mean(&self, weight: f64, payloads: f64, neutral: f64) -> u32 {
        let valued = weight - neutral;
        let place = payloads * self.gain / valued.max(f64::MIN_POSITIVE) + self.offset;
        let neutral = if neutral > 0.0 { (neutral / weight * 1023.0 + 0.5).min(1023.0) as u32 } else { 0 };
        (place as f32).clamp(-1e9, 1e9).to_bits() & !1023 | neutral
    }
}

impl Colors {
    #[inline]
    pub fn of(&self, paint: Paint) -> [f32; 3] {
        if paint.is_muted() { self.ground + self.share * paint.light() } else { paint.light() }.into()
    }

    #[inline]
    pub fn mean(&self, weight: f64, light: [f64; 3]) -> u32 {
        let light = Vec3A::from(light.map(|channel| channel as f32)) / (weight as f32).max(f32::MIN_POSITIVE);
        bytemuck::cast(Paint::of_light(light))
    }
}
