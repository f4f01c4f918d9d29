//! Both renderers, with and without summaries, against the formulas and against each other.

use super::plan::{Accuracy, Items, Plan};
use super::reference::{COLORS, Sample, Segment};
use super::renderer::Renderer;
use super::samples::{MIXED, colored_by, recolored};
use super::tile::Tile;
use super::{Frame, RendererKind, Scene};
use crate::canvas::{Raster, Theme, ThemeColors};
use crate::gpu::{Gpu, Image, Remaining};
use crate::trace::model::Bounds;
use crate::views::settings;
use crate::views::timeline::settings::{CushionShape, Sampling, Settings};
use glam::UVec2;
use proptest::prelude::*;
use std::sync::{LazyLock, Mutex, PoisonError};

const KINDS: [RendererKind; 2] = [RendererKind::Gpu, RendererKind::Cpu];

fn dark() -> ThemeColors {
    ThemeColors::new(Theme::Dark, None)
}

fn with_renderer<T>(kind: RendererKind, work: impl FnOnce(&mut Renderer) -> T) -> T {
    static RENDERERS: LazyLock<[Mutex<Renderer>; 2]> =
        LazyLock::new(|| KINDS.map(|kind| Renderer::of_kind(&Gpu::for_tests(), kind, 256 << 20).into()));
    work(&mut RENDERERS[kind as usize].lock().unwrap_or_else(PoisonError::into_inner))
}

fn image(renderer: &mut Renderer, frame: &Frame, accuracy: Accuracy) -> Image {
    let picture = renderer.draw_with(frame.clone(), accuracy).unwrap();
    renderer.gpu.read(&picture.texture).unwrap()
}

fn images(frame: &Frame, accuracy: Accuracy) -> [Image; 2] {
    KINDS.map(|kind| with_renderer(kind, |renderer| image(renderer, frame, accuracy)))
}

fn without_summaries(frame: &Frame) -> Frame {
    Frame { scene: Scene { summaries: None, ..frame.scene.clone() }, ..frame.clone() }
}

#[track_caller]
fn assert_alike(seen: &Image, wanted: &Image, steps: u8) {
    for (at, (seen, wanted)) in seen.pixels.iter().zip(&wanted.pixels).enumerate() {
        assert!(
            (0..3).all(|channel| seen[channel].abs_diff(wanted[channel]) <= steps),
            "{at}: {seen:?}, not {wanted:?}"
        );
    }
}

impl Sample {
    #[track_caller]
    fn assert_exact(&self, images: &[Image], settings: &Settings, colors: ThemeColors) {
        let formulas = self.formulas(settings, colors);
        for (index, image) in images.iter().enumerate() {
            if let Err(error) = formulas.compare(image) {
                panic!("image {index}: {error}\n{settings:?}");
            }
        }
    }
}

fn any_settings() -> impl Strategy<Value = Settings> {
    use prop::sample::select;
    let sampling = select(
        &[Sampling::Importance, Sampling::Importance, Sampling::Linear, Sampling::Maximum, Sampling::Replace][..],
    );
    let cushion = select(&[CushionShape::None, CushionShape::Parabolic, CushionShape::Plateau][..]);
    let numbers = (select(&[0.02, 0.15, 0.5, 2.5][..]), 0.1..0.8, 1.0..8.0, 1.0..12.0);
    (sampling, cushion, select(&["color", "value"][..]), numbers).prop_map(|(sampling, cushion, color, numbers)| {
        let (bias, strength, steepness, width) = numbers;
        Settings {
            sampling,
            bias,
            cushion: Some(cushion),
            cushion_strength: Some(strength),
            cushion_steepness: Some(steepness),
            cushion_width: Some(width),
            ..colored_by(color)
        }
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
    fn both_renderers_follow_the_formulas(seed: u64, settings in any_settings(), clustered: bool, light: bool) {
        let colors = ThemeColors::new(if light { Theme::Light } else { Theme::Dark }, None);
        let sample = Sample::scattered(seed, UVec2::new(150, 90), 1000, &MIXED, clustered);
        sample.assert_exact(&images(&sample.frame(&settings, colors, None), Accuracy::Exact), &settings, colors);
    }
}

#[test]
fn summaries_of_rows_give_the_exact_picture() {
    for (seed, row_pixels, size) in [(1, 3.3, UVec2::new(24, 20)), (2, 0.4, UVec2::new(12, 4))] {
        let sample = Sample::on_rows(seed, size, row_pixels);
        let frame = sample.frame(&settings::defaults(), dark(), Some((row_pixels * sample.unit as f64) as i64));
        let plan = Plan::new(&frame.scene, &Tile::of(&frame), Accuracy::Exact).unwrap();
        assert!(plan.entries.iter().any(|entry| matches!(entry.items, Items::Nodes { .. })));
        assert!(4 * plan.entries.iter().map(|entry| entry.cost()).sum::<usize>() < sample.segments.len());
        let modes = [
            (Sampling::Importance, "color"),
            (Sampling::Importance, "value"),
            (Sampling::Linear, "color"),
            (Sampling::Replace, "color"),
        ];
        for (sampling, color) in modes {
            let settings = Settings { sampling, ..colored_by(color) };
            sample.assert_exact(&images(&recolored(&frame, &settings, dark()), Accuracy::Exact), &settings, dark());
        }
    }
}

#[test]
fn summaries_keep_the_largest_element_of_a_crowd() {
    let mut sample = Sample::on_rows(3, UVec2::new(24, 6), 3.0);
    // In each pixel, one span that is not at its edge grows by swallowing its neighbours.
    let large = |start: i64| (start.rem_euclid(4000) - 1500).unsigned_abs() < 600;
    sample.segments.retain(|segment| {
        segment.bounds.duration() < 200 && !large(segment.bounds.start) && !large(segment.bounds.end)
    });
    for (column, row) in (0..24).flat_map(|column| (0..2).map(move |row| (column, row))) {
        let bounds = Bounds {
            start: column * 4000 + 1000,
            end: column * 4000 + 2000,
            low: row * 12_000,
            high: (row + 1) * 12_000,
        };
        sample.segments.push(Segment { bounds, outline: bounds, color: (column + row) as usize % 4, value: 0.0 });
    }
    let settings = Settings { sampling: Sampling::Maximum, ..colored_by("color") };
    sample.assert_exact(&images(&sample.frame(&settings, dark(), Some(12_000)), Accuracy::Exact), &settings, dark());
}

#[test]
fn a_moving_frame_keeps_the_detail_of_the_exact_picture() {
    let sample = Sample::on_rows(4, UVec2::new(60, 12), 3.0);
    let frame = sample.frame(&settings::defaults(), dark(), Some(12_000));
    let [exact, _] = images(&frame, Accuracy::Exact);
    let [on_gpu, on_cpu] = images(&frame, Accuracy::Moving);
    assert_alike(&on_gpu, &on_cpu, 2);
    assert!(on_gpu != exact, "no summary lies across a border");
    let difference = |a: &[[u8; 4]], b: &[[u8; 4]]| {
        a.as_flattened().iter().zip(b.as_flattened()).map(|(a, b)| f64::from(a.abs_diff(*b)).powi(2)).sum::<f64>()
    };
    let one_pixel_off = difference(&exact.pixels[1..], &exact.pixels);
    assert!(difference(&on_gpu.pixels, &exact.pixels) < 0.1 * one_pixel_off);
    assert!((difference(&on_gpu.pixels[1..], &on_gpu.pixels) / one_pixel_off - 1.0).abs() < 0.2);
}

#[test]
fn a_million_specks_in_one_pixel_neither_vanish_nor_overflow() {
    let sample = Sample::scattered(1, UVec2::ONE, 1_000_000, &[400..1200, 400..1200], false);
    assert!(sample.segments.len() > 1_000_000);
    let colors = ThemeColors::new(Theme::Light, None);
    let frame = sample.frame(&settings::defaults(), colors, None);
    for bias in [0.0, 0.05, 1.0] {
        let settings = Settings { bias, ..settings::defaults() };
        let frame = recolored(&frame, &settings, colors);
        let both_ways = [images(&frame, Accuracy::Exact), images(&without_summaries(&frame), Accuracy::Exact)];
        sample.assert_exact(both_ways.as_flattened(), &settings, colors);
    }
}

#[test]
fn edges_on_pixel_borders_leave_no_ghosts_and_tiles_no_seams() {
    let lengths = [250..251, 500..501, 3000..3001, 250_000..250_001];
    let mut sample = Sample::scattered(2, UVec2::new(1500, 400), 1000, &lengths, false);
    for Segment { bounds, outline, .. } in &mut sample.segments {
        bounds.low += 333;
        bounds.high += 333;
        *outline = *bounds;
    }
    let settings = Settings { bias: 0.02, ..settings::defaults() };
    sample.assert_exact(&images(&sample.frame(&settings, dark(), None), Accuracy::Exact), &settings, dark());
}

#[test]
fn a_picture_of_several_bands_is_the_same_on_both_renderers() {
    let sample = Sample::scattered(7, UVec2::new(150, 90), 1000, &MIXED[2..], false);
    let mut frame = sample.frame(&settings::defaults(), dark(), None);
    frame.raster = Raster { whole: UVec2::new(2100, 1301), size: UVec2::new(2100, 1301), ..frame.raster };
    let [on_gpu, on_cpu] = images(&frame, Accuracy::Exact);
    assert_alike(&on_gpu, &on_cpu, 2);
}

#[test]
fn a_part_of_a_picture_is_as_in_the_whole() {
    let mut frame =
        Sample::scattered(3, UVec2::new(150, 90), 1000, &MIXED, false).frame(&settings::defaults(), dark(), None);
    let wholes = images(&frame, Accuracy::Exact);
    frame.raster = Raster { offset: UVec2::new(70, 31), size: UVec2::new(40, 50), ..frame.raster };
    for (whole, part) in wholes.iter().zip(images(&frame, Accuracy::Exact)) {
        let pixels = whole.pixels.chunks(150).skip(31).take(50).flat_map(|row| &row[70..110]).copied().collect();
        assert_alike(&part, &Image { size: part.size, pixels }, 1);
    }
}

#[test]
fn all_ways_agree_on_highlights_and_on_missing_numbers() {
    let scattered = Sample::scattered(4, UVec2::new(150, 90), 1000, &MIXED, false);
    for (mut sample, row_height) in [(scattered, None), (Sample::on_rows(5, UVec2::new(24, 9), 3.0), Some(12_000))] {
        sample.segments.iter_mut().step_by(3).for_each(|segment| segment.value = f64::NAN);
        let frame = sample.frame(&settings::defaults(), dark(), row_height);
        for (color, theme) in [("color", Theme::Light), ("value", Theme::Dark)] {
            let mut earlier = None;
            for flags in [&[][..], &["--search", "odd"], &["--search", COLORS[2]], &["--search", "nowhere"]] {
                let settings = settings::from_flags(&[&["--color", color], flags].concat());
                let frame = recolored(&frame, &settings, ThemeColors::new(theme, None));
                let [wanted, on_cpu] = images(&without_summaries(&frame), Accuracy::Exact);
                images(&frame, Accuracy::Exact).iter().chain([&on_cpu]).for_each(|seen| assert_alike(seen, &wanted, 2));
                assert!(earlier.replace(wanted.clone()) != Some(wanted), "{flags:?} changes nothing");
            }
        }
    }
}

#[test]
fn pages_stay_on_the_gpu_through_a_new_camera_and_a_new_search() {
    let sample = Sample::scattered(8, UVec2::new(150, 90), 1000, &MIXED[..3], false);
    let frame = without_summaries(&sample.frame(&settings::defaults(), dark(), None));
    let gpu = Gpu::open().unwrap();
    let mut renderer = Renderer::of_kind(&gpu, RendererKind::Gpu, 64 << 20);
    let mut uploaded = |frame: &Frame| {
        let before = gpu.uploaded_bytes();
        image(&mut renderer, frame, Accuracy::Exact);
        gpu.uploaded_bytes() - before
    };
    let first = uploaded(&frame);
    let moved = Frame { raster: Raster { whole: frame.raster.whole * 2, ..frame.raster }, ..frame.clone() };
    let searched = recolored(&frame, &settings::from_flags(&["--color", "parity", "--search", COLORS[0]]), dark());
    assert!(100 * uploaded(&moved) < first && 100 * uploaded(&without_summaries(&searched)) < first);
}

#[test]
fn a_trace_larger_than_the_gpu_memory_streams_through_it() {
    let sample = Sample::scattered(9, UVec2::new(450, 270), 1000, &MIXED[..4], false);
    let frame = without_summaries(&sample.frame(&settings::defaults(), dark(), None));
    let gpu = Gpu::open().unwrap();
    let budget = 30_000;
    let mut renderer = Renderer::of_kind(&gpu, RendererKind::Gpu, budget);
    let first = image(&mut renderer, &frame, Accuracy::Exact);
    let first_upload = gpu.uploaded_bytes();
    assert_alike(&image(&mut renderer, &frame, Accuracy::Exact), &first, 1);
    let second_upload = gpu.uploaded_bytes() - first_upload;
    assert!(
        first_upload > 3 * budget && second_upload > first_upload - 2 * budget,
        "{first_upload}, then {second_upload}"
    );
    sample.assert_exact(&[first], &settings::defaults(), dark());
}

#[test]
fn a_job_that_is_dropped_half_way_leaves_nothing_in_the_next() {
    let crowded = without_summaries(&Sample::on_rows(5, UVec2::new(150, 9), 1.5).frame(
        &settings::defaults(),
        dark(),
        Some(6000),
    ));
    let frame =
        Sample::scattered(6, UVec2::new(150, 90), 1000, &MIXED, false).frame(&settings::defaults(), dark(), None);
    for kind in KINDS {
        with_renderer(kind, |renderer| {
            let before = image(renderer, &frame, Accuracy::Exact);
            let mut job = renderer.start(crowded.clone(), Accuracy::Exact).unwrap();
            assert_eq!(renderer.step(&mut job).unwrap(), Remaining::More);
            assert_alike(&image(renderer, &frame, Accuracy::Exact), &before, 1);
        });
    }
}
