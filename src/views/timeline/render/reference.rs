//! The sub-sampling and cushion formulas written plainly, for the tests and the self-test to hold both
//! renderers against.

use crate::canvas::{Rgb, ThemeColors};
use crate::error::{Error, Result};
use crate::gpu::Image;
use crate::trace::model::Bounds;
use crate::views::timeline::settings::{CushionShape, Sampling, Settings};
use egui::Color32;
use glam::{DVec2, DVec3, UVec2, dvec2};

pub(super) const COLORS: [&str; 4] = ["#e65a46", "#000000", "#5a82f0", "#ffffff"];
/// How many of the 255 steps of a channel a pixel may be off. The renderers add up in fixed point and use tables.
pub(super) const TOLERANCE: f64 = 3.0;

#[derive(Debug, Clone, Copy)]
pub(super) struct Segment {
    pub bounds: Bounds,
    pub outline: Bounds,
    pub color: usize,
    pub value: f64,
}

/// Segments around a picture of `size` pixels, each `unit` coordinates wide and high.
pub(super) struct Sample {
    pub segments: Vec<Segment>,
    pub size: UVec2,
    pub unit: i64,
    pub clustered: bool,
}

/// The picture that the formulas give: sRGB from 0 to 255, top row first, and None where they are too close to call.
pub(super) struct ReferencePicture {
    width: usize,
    pixels: Vec<Option<DVec3>>,
}

impl ReferencePicture {
    /// The largest difference in any channel, or an error if that is over the tolerance.
    pub fn compare(&self, image: &Image) -> Result<f64> {
        assert_eq!(image.pixels.len(), self.pixels.len());
        let mut largest: f64 = 0.0;
        let mut wrong = Vec::new();
        for (at, (seen, wanted)) in image.pixels.iter().zip(&self.pixels).enumerate() {
            let Some(wanted) = *wanted else { continue };
            let seen = DVec3::from_slice(&seen.map(f64::from));
            largest = largest.max((seen - wanted).abs().max_element());
            if !seen.abs_diff_eq(wanted, TOLERANCE) {
                wrong.push((at, seen, wanted.round()));
            }
        }
        let Some((at, seen, wanted)) = wrong.first() else { return Ok(largest) };
        Err(Error::system(format!(
            "{} of {} pixels are wrong. The first, at ({}, {}), is {seen} and should be {wanted}",
            wrong.len(),
            self.pixels.len(),
            at % self.width,
            at / self.width
        )))
    }
}

fn linear(color: Color32) -> DVec3 {
    let channel = |c: f64| if c <= 0.04045 { c / 12.92 } else { ((c + 0.055) / 1.055).powf(2.4) };
    DVec3::from([color.r(), color.g(), color.b()].map(|byte| channel(f64::from(byte) / 255.0)))
}

fn srgb(light: DVec3) -> DVec3 {
    light.map(|c| 255.0 * if c <= 0.003_130_8 { 12.92 * c } else { 1.055 * c.powf(1.0 / 2.4) - 0.055 })
}

impl Sample {
    /// Rows of disjoint segments that run past the picture. Every few rows share an outline for each half.
    pub fn scattered(seed: u64, size: UVec2, unit: i64, lengths: &[std::ops::Range<i64>], clustered: bool) -> Self {
        let mut random = fastrand::Rng::with_seed(seed);
        let length = |random: &mut fastrand::Rng| random.i64(lengths[random.clone().usize(..lengths.len())].clone());
        let mut segments = Vec::new();
        let mut low = -unit / 3;
        while low < i64::from(size.y) * unit {
            let high = low + length(&mut random);
            let mut start = -length(&mut random);
            while start < i64::from(size.x) * unit {
                let bounds = Bounds { start, end: start + length(&mut random), low, high };
                if random.f64() < 0.7 {
                    let color = random.usize(..COLORS.len());
                    segments.push(Segment { bounds, outline: bounds, color, value: random.f64() * 130.0 });
                }
                start = bounds.end;
            }
            low = high;
        }
        for cluster in segments.chunks_mut(if clustered { 25 } else { 1 }) {
            let outline = cluster.iter().fold(Bounds::NOTHING, |outline, segment| outline.union(segment.bounds));
            cluster.iter_mut().for_each(|segment| segment.outline = outline);
        }
        Self { segments, size, unit, clustered }
    }

    pub fn formulas(&self, settings: &Settings, colors: ThemeColors) -> ReferencePicture {
        let mut near = vec![Vec::new(); self.size.element_product() as usize];
        for segment in &self.segments {
            let [low, high] = self.pixels(segment.bounds);
            let first = low.as_uvec2();
            let end = high.ceil().as_uvec2().min(self.size);
            for y in first.y..end.y {
                (first.x..end.x).for_each(|x| near[(y * self.size.x + x) as usize].push(segment));
            }
        }
        // The formulas count upward from the bottom.
        let corners = (0..self.size.y).rev().flat_map(|y| (0..self.size.x).map(move |x| UVec2::new(x, y)));
        let color_at = |corner: UVec2| {
            let near = &near[(corner.y * self.size.x + corner.x) as usize];
            self.light(corner.as_dvec2(), near, settings, linear(colors.background)).map(srgb)
        };
        let pixels: Vec<_> = corners.map(color_at).collect();
        assert!(2 * pixels.iter().flatten().count() > pixels.len(), "too few pixels of this sample can be judged");
        ReferencePicture { width: self.size.x as usize, pixels }
    }

    fn pixels(&self, bounds: Bounds) -> [DVec2; 2] {
        [[bounds.start, bounds.low], [bounds.end, bounds.high]]
            .map(|[x, y]| dvec2(x as f64, y as f64) / self.unit as f64)
    }

    fn shade(&self, segment: &Segment, centre: DVec2, settings: &Settings) -> f64 {
        let [low, high] = self.pixels(segment.outline);
        let size = high - low;
        let inside = (centre - low).min(high - centre).max(DVec2::ZERO);
        let cushions = settings.cushions();
        let height = match cushions.shape {
            CushionShape::None => 1.0,
            CushionShape::Parabolic => (1.0 - (1.0 - 2.0 * inside / size).powf(cushions.steepness)).element_product(),
            CushionShape::Plateau => {
                let slope = (size / 2.0).min(DVec2::splat(cushions.width));
                1.0 - (1.0 - inside / slope).max(DVec2::ZERO).powf(2.0).max_element()
            }
        };
        let fade = (size.min_element() / 1.5 - 1.0).clamp(0.0, 1.0);
        1.0 - cushions.strength * fade * (1.0 - height)
    }

    /// The light of the pixel whose lower left corner is `corner`. None where the formulas are too close to call.
    fn light(&self, corner: DVec2, near: &[&Segment], settings: &Settings, background: DVec3) -> Option<DVec3> {
        let centre = corner + 0.5;
        let by_number = settings.color.as_deref() == Some("value");
        let mut parts: Vec<(f64, f64, &Segment)> = Vec::new();
        for &segment in near {
            let [low, high] = self.pixels(segment.bounds);
            let fraction = (high.min(corner + 1.0) - low.max(corner)).max(DVec2::ZERO).element_product();
            let is_thin = segment.bounds.duration().min(segment.bounds.height()) < self.unit;
            let holds_centre = low.x <= centre.x && centre.x < high.x && low.y < centre.y && centre.y <= high.y;
            match settings.sampling {
                Sampling::Replace if holds_centre => parts.push((1.0, 1.0, segment)),
                Sampling::Replace => {}
                _ if fraction == 0.0 => {}
                Sampling::Importance if is_thin => parts.push((fraction, fraction.powf(settings.bias), segment)),
                _ => parts.push((fraction, fraction, segment)),
            }
        }
        if settings.sampling == Sampling::Maximum && !parts.is_empty() {
            crate::sort::by_float(&mut parts, |part| -part.0);
            parts.get(1).is_none_or(|second| parts[0].0 - second.0 > 0.002).then_some(())?;
            parts = vec![(1.0, 1.0, parts[0].2)];
        }
        let empty = (1.0 - parts.iter().map(|part| part.0).sum::<f64>()).max(0.0);
        let weight: f64 = parts.iter().map(|part| part.1).sum();
        let mean = parts.iter().map(|(_, w, segment)| w * segment.value).sum::<f64>() / weight;
        let color = |segment: &Segment| match by_number {
            true => linear(settings.colormap.at(mean / 100.0)),
            false => linear(COLORS[segment.color].parse::<Rgb>().unwrap().0),
        };
        let sum: DVec3 =
            parts.iter().map(|&(_, w, segment)| w * color(segment) * self.shade(segment, centre, settings)).sum();
        (weight + empty > 0.05).then(|| (sum + empty * background) / (weight + empty))
    }
}
