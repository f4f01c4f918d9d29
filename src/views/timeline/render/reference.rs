//! The sub-sampling and cushion formulas written plainly, and property tests that hold the GPU against them.

use super::{ClusterOutlines, Frame, Job, Renderer, Route, Scene, Style};
use crate::canvas::{Colormap, Raster, Rgb, Theme, ThemeColors};
use crate::gpu::{Gpu, Image};
use crate::input::Strings;
use crate::jobs::Progress;
use crate::trace::build::{AttributeColumn, Record, trace_of};
use crate::trace::model::{Bounds, Clock, Offsets, TraceInfo, TraceKind, Unit};
use crate::views::timeline::camera::Camera;
use crate::views::timeline::coloring::{Choice, Coloring};
use crate::views::timeline::settings::{CushionShape, Sampling, Settings};
use crate::views::{Interval, settings};
use egui::Color32;
use glam::{DVec2, DVec3, UVec2, dvec2};
use proptest::prelude::*;
use std::sync::{Arc, LazyLock, Mutex};

const ROUTES: [Route; 2] = [Route::Compute, Route::Summed];
const TOLERANCE: f64 = 3.0;
const COLORS: [&str; 4] = ["#e65a46", "#000000", "#5a82f0", "#ffffff"];
/// Far from zero, where floats would have lost the detail.
const ORIGIN: [i64; 2] = [1_760_000_000_123_456_789, 0x7f12_3456_7890];

#[derive(Debug, Clone, Copy)]
struct Segment {
    bounds: Bounds,
    outline: Bounds,
    color: usize,
    value: f64,
}

/// Segments around a picture of `size` pixels, each `unit` coordinates wide and high.
struct Sample {
    segments: Vec<Segment>,
    size: UVec2,
    unit: i64,
    clustered: bool,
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
    fn scattered(seed: u64, size: UVec2, unit: i64, lengths: &[std::ops::Range<i64>], clustered: bool) -> Self {
        let mut random = fastrand::Rng::with_seed(seed);
        let length = |random: &mut fastrand::Rng| random.i64(lengths[random.clone().usize(..lengths.len())].clone());
        let (mut segments, mut low) = (Vec::new(), -unit / 3);
        while low < i64::from(size.y) * unit {
            let (high, mut start) = (low + length(&mut random), -length(&mut random));
            while start < i64::from(size.x) * unit {
                let bounds = Bounds { start, end: start + length(&mut random), low, high };
                if random.f64() < 0.7 {
                    segments.push(Segment {
                        bounds,
                        outline: bounds,
                        color: random.usize(..COLORS.len()),
                        value: random.f64() * 130.0,
                    });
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

    fn pixels(&self, bounds: Bounds) -> [DVec2; 2] {
        [[bounds.start, bounds.low], [bounds.end, bounds.high]]
            .map(|[x, y]| dvec2(x as f64, y as f64) / self.unit as f64)
    }

    fn shade(&self, segment: &Segment, centre: DVec2, settings: &Settings) -> f64 {
        let [low, high] = self.pixels(segment.outline);
        let (size, inside) = (high - low, (centre - low).min(high - centre).max(DVec2::ZERO));
        let height = match settings.cushion {
            CushionShape::None => 1.0,
            CushionShape::Parabolic => {
                (1.0 - (1.0 - 2.0 * inside / size).powf(settings.cushion_steepness)).element_product()
            }
            CushionShape::Plateau => {
                let slope = (size / 2.0).min(DVec2::splat(settings.cushion_width));
                1.0 - (1.0 - inside / slope).max(DVec2::ZERO).powf(2.0).max_element()
            }
        };
        let fade = (size.min_element() / 1.5 - 1.0).clamp(0.0, 1.0);
        1.0 - settings.cushion_strength * fade * (1.0 - height)
    }

    /// The light of the pixel whose lower left corner is `corner`. None where the formulas are too close to call.
    fn light(&self, corner: DVec2, near: &[&Segment], settings: &Settings, background: DVec3) -> Option<DVec3> {
        let (centre, by_number) = (corner + 0.5, settings.color.as_deref() == Some("value"));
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
            parts.sort_by(|a, b| b.0.total_cmp(&a.0));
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

    fn scene(&self, settings: &Settings, colors: ThemeColors) -> Scene {
        let far = |b: Bounds| Bounds {
            start: b.start + ORIGIN[0],
            end: b.end + ORIGIN[0],
            low: b.low + ORIGIN[1],
            high: b.high + ORIGIN[1],
        };
        let elements =
            self.segments.iter().zip(0..).map(|(segment, row)| Record { bounds: far(segment.bounds), row }).collect();
        let attributes = vec![
            AttributeColumn::categories(
                "color",
                self.segments.iter().map(|s| s.color as u32).collect(),
                Strings::from_iter(COLORS),
            ),
            AttributeColumn::numbers("value", self.segments.iter().map(|segment| segment.value).collect(), Unit::Plain),
        ];
        let axis = Offsets::Numbers { places: 0 };
        let outline = TraceInfo::new(TraceKind::Intervals, Clock::Nanoseconds, axis, "color");
        let trace = trace_of(elements, attributes, outline, &Progress::default()).unwrap();
        let outlines: Vec<_> =
            trace.map(Bounds::NOTHING, |element| far(self.segments[element.id().index()].outline)).unwrap();
        let coloring = Coloring::new(&trace, Choice::of(&trace, settings)).unwrap();
        let clusters = self.clustered.then(|| Arc::new(outlines) as Arc<dyn ClusterOutlines>);
        Scene {
            trace: trace.into(),
            coloring: coloring.into(),
            layout: Arc::default(),
            clusters,
            style: Style::new(settings, colors),
        }
    }

    fn frame(&self, settings: &Settings, colors: ThemeColors) -> Frame {
        let scene = self.scene(settings, colors);
        let [end, high] = [0, 1].map(|axis| ORIGIN[axis] + i64::from(self.size[axis]) * self.unit);
        let camera = Camera::on(&scene.trace, Bounds { start: ORIGIN[0], end, low: ORIGIN[1], high });
        let raster = Raster { whole: self.size, offset: UVec2::ZERO, size: self.size, rect: egui::Rect::ZERO };
        Frame { scene, camera, raster }
    }

    fn drawn(&self, settings: &Settings, colors: ThemeColors, offset: UVec2, size: UVec2) -> [Image; 2] {
        static RENDERER: LazyLock<Mutex<Renderer>> = LazyLock::new(|| Renderer::new(&Gpu::for_tests()).into());
        let renderer = &mut RENDERER.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
        let mut frame = self.frame(settings, colors);
        frame.raster = Raster { offset, size, ..frame.raster };
        ROUTES.map(|route| {
            let shot = Job::new(renderer, frame.clone()).by(route).finish(renderer).unwrap();
            renderer.gpu.read(&shot.texture).unwrap()
        })
    }

    fn assert_exact(&self, settings: &Settings, colors: ThemeColors) {
        let images = self.drawn(settings, colors, UVec2::ZERO, self.size);
        let mut near = vec![Vec::new(); images[0].pixels.len()];
        for segment in &self.segments {
            let [low, high] = self.pixels(segment.bounds);
            let (first, last) = (low.as_uvec2(), high.ceil().as_uvec2().min(self.size));
            (first.y..last.y)
                .for_each(|y| (first.x..last.x).for_each(|x| near[(y * self.size.x + x) as usize].push(segment)));
        }
        let mut judged = 0;
        for (at, near) in (0..).zip(&near) {
            let corner = UVec2::new(at % self.size.x, at / self.size.x);
            let Some(light) = self.light(corner.as_dvec2(), near, settings, linear(colors.background)) else {
                continue;
            };
            for (image, route) in images.iter().zip(ROUTES) {
                let [r, g, b, _] =
                    image.pixels[((self.size.y - 1 - corner.y) * self.size.x + corner.x) as usize].map(f64::from);
                let (seen, wanted) = (DVec3::new(r, g, b), srgb(light));
                assert!(
                    seen.abs_diff_eq(wanted, TOLERANCE),
                    "at {corner} from the bottom: {seen}, not {wanted}\n{route:?}\n{settings:?}"
                );
            }
            judged += 1;
        }
        assert!(2 * judged > near.len(), "only {judged} pixels could be judged");
    }
}

impl ClusterOutlines for Vec<Bounds> {
    fn outline(&self, position: usize) -> Bounds {
        self[position]
    }
}

const MIXED: [std::ops::Range<i64>; 5] = [5..100, 100..1000, 100..1000, 1000..7000, 7000..90_000];

fn any_settings() -> impl Strategy<Value = Settings> {
    use prop::sample::select;
    let sampling = select(
        &[Sampling::Importance, Sampling::Importance, Sampling::Linear, Sampling::Maximum, Sampling::Replace][..],
    );
    let cushion = select(&[CushionShape::None, CushionShape::Parabolic, CushionShape::Plateau][..]);
    let numbers = (select(&[0.02, 0.15, 0.5, 2.5][..]), 0.1..0.8, 1.0..8.0, 1.0..12.0);
    (sampling, cushion, select(&["color", "value"][..]), numbers).prop_map(|(sampling, cushion, color, numbers)| {
        let (bias, cushion_strength, cushion_steepness, cushion_width) = numbers;
        let (color, color_range) = (Some(color.to_owned()), Some(Interval { from: 0.0, to: 100.0 }));
        let colored = Settings { color, color_range, colormap: Colormap::Gray, ..settings::defaults() };
        Settings { sampling, bias, cushion, cushion_strength, cushion_steepness, cushion_width, ..colored }
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 96,
        max_shrink_iters: 0,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    })]

    #[test]
    fn the_gpu_follows_the_formulas(seed: u64, settings in any_settings(), clustered: bool, light: bool) {
        let colors = ThemeColors::new(if light { Theme::Light } else { Theme::Dark }, None);
        Sample::scattered(seed, UVec2::new(150, 90), 1000, &MIXED, clustered).assert_exact(&settings, colors);
    }
}

#[test]
fn a_million_specks_in_one_pixel_neither_vanish_nor_overflow() {
    let sample = Sample::scattered(1, UVec2::ONE, 1_000_000, &[400..1200, 400..1200], false);
    assert!(sample.segments.len() > 1_000_000);
    for bias in [0.0, 0.05, 1.0] {
        sample.assert_exact(&Settings { bias, ..settings::defaults() }, ThemeColors::new(Theme::Light, None));
    }
}

#[test]
fn edges_on_pixel_borders_leave_no_ghosts_and_bands_no_seams() {
    let lengths = [250..251, 500..501, 3000..3001, 250_000..250_001];
    let mut sample = Sample::scattered(2, UVec2::new(1500, 400), 1000, &lengths, false);
    for Segment { bounds, outline, .. } in &mut sample.segments {
        (bounds.low, bounds.high) = (bounds.low + 333, bounds.high + 333);
        *outline = *bounds;
    }
    sample.assert_exact(&Settings { bias: 0.02, ..settings::defaults() }, ThemeColors::new(Theme::Dark, None));
}

#[test]
fn a_tile_is_its_part_of_the_whole() {
    let (sample, colors) =
        (Sample::scattered(3, UVec2::new(150, 90), 1000, &MIXED, false), ThemeColors::new(Theme::Dark, None));
    let wholes = sample.drawn(&settings::defaults(), colors, UVec2::ZERO, sample.size);
    let tiles = sample.drawn(&settings::defaults(), colors, UVec2::new(70, 31), UVec2::new(40, 50));
    for (whole, tile) in wholes.iter().zip(&tiles) {
        for (at, &pixel) in tile.pixels.iter().enumerate() {
            assert_alike(pixel, whole.pixels[(31 + at / 40) * 150 + 70 + at % 40], 1);
        }
    }
}

#[test]
fn both_routes_agree_on_highlights_and_on_missing_numbers() {
    let mut sample = Sample::scattered(4, UVec2::new(150, 90), 1000, &MIXED, false);
    sample.segments.iter_mut().step_by(3).for_each(|segment| segment.value = f64::NAN);
    for (color, theme) in [("color", Theme::Light), ("color", Theme::Dark), ("value", Theme::Dark)] {
        let draw = |flags: &[&str]| {
            let settings = settings::from_flags(&[&["--color", color], flags].concat());
            sample.drawn(&settings, ThemeColors::new(theme, None), UVec2::ZERO, sample.size)
        };
        let (plain, searched) = (draw(&[]), draw(&["--search", COLORS[2]]));
        assert!(plain[0] != searched[0], "the search mutes nothing");
        for [computed, summed] in [plain, searched] {
            computed.pixels.iter().zip(summed.pixels).for_each(|(&one, other)| assert_alike(one, other, 2));
        }
    }
}

#[test]
fn a_job_that_is_dropped_half_way_leaves_nothing_in_the_next() {
    let (specks, colors) = (
        Sample::scattered(5, UVec2::ONE, 1_000_000, &[300..1200, 300..1200], false),
        ThemeColors::new(Theme::Dark, None),
    );
    let sample = Sample::scattered(6, UVec2::new(150, 90), 1000, &MIXED, false);
    let renderer = &mut Renderer::new(&Gpu::for_tests());
    let mut job = |sample: &Sample, finish: bool| {
        let mut job = Job::new(renderer, sample.frame(&settings::defaults(), colors)).by(Route::Summed);
        if finish {
            let shot = job.finish(renderer).unwrap();
            return Some(renderer.gpu.read(&shot.texture).unwrap());
        }
        job.step(renderer).unwrap();
        assert!(!job.is_done());
        None
    };
    let before = job(&sample, true);
    job(&specks, false);
    assert!(job(&sample, true) == before);
}

fn assert_alike(seen: [u8; 4], wanted: [u8; 4], steps: u8) {
    assert!((0..3).all(|channel| seen[channel].abs_diff(wanted[channel]) <= steps), "{seen:?}, not {wanted:?}");
}
