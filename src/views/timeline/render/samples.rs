//! Turns made-up segments into frames for the renderers, in the tests and in the self-test.
//!
//! No input of a user's gets here, so only a bug can make one of these steps fail.

use super::reference::{COLORS, Sample, Segment};
use super::{Frame, Scene, Style, Summaries, SummaryInput};
use crate::canvas::{Colormap, Raster, ThemeColors};
use crate::input::Strings;
use crate::jobs::Progress;
use crate::trace::build::{AttributeColumn, Record, trace_of};
use crate::trace::model::{Bounds, Clock, Offsets, TraceInfo, TraceKind, Unit};
use crate::views::timeline::camera::Camera;
use crate::views::timeline::clusters::ClusterOutlines;
use crate::views::timeline::coloring::{ColorChoice, Coloring};
use crate::views::timeline::settings::Settings;
use crate::views::timeline::tracks::TrackLayout;
use crate::views::{Interval, settings};
use glam::UVec2;
use std::ops::Range;
use std::sync::Arc;

/// Far from zero, where floats would have lost the detail.
const ORIGIN: [i64; 2] = [1_760_000_000_123_456_789, 0x7f12_3456_7890];
/// Lengths from a two-hundredth of a pixel to 90 pixels, where a pixel is 1000 long.
pub(super) const MIXED: [Range<i64>; 5] = [5..100, 100..1000, 100..1000, 1000..7000, 7000..90_000];

pub(super) fn colored_by(attribute: &str) -> Settings {
    let color_range = Some(Interval { from: 0.0, to: 100.0 });
    Settings { color: Some(attribute.to_owned()), color_range, colormap: Colormap::Gray, ..settings::defaults() }
}

pub(super) fn recolored(frame: &Frame, settings: &Settings, colors: ThemeColors) -> Frame {
    let trace = &frame.scene.trace;
    let coloring = Arc::new(Coloring::new(trace, ColorChoice::of(trace, settings)).unwrap());
    let summaries = Summaries::get(trace, SummaryInput::new(coloring.clone(), settings), &Progress::default()).unwrap();
    let style = Style::new(settings, colors);
    let scene = Scene { coloring, style, summaries: Some(summaries.into()), ..frame.scene.clone() };
    Frame { scene, ..*frame }
}

impl ClusterOutlines for Vec<Bounds> {
    fn outline(&self, position: usize) -> Bounds {
        self[position]
    }
}

impl Sample {
    /// Spans on rows that are `row_pixels` tall, each with tens to thousands of spans in a pixel.
    pub fn on_rows(seed: u64, size: UVec2, row_pixels: f64) -> Self {
        let unit = 4000;
        let height = (row_pixels * unit as f64) as i64;
        let mut random = fastrand::Rng::with_seed(seed);
        let mut segments = Vec::new();
        for low in (0..i64::from(size.y) * unit).step_by(height as usize) {
            let longest = [4, 40, 200][random.usize(..3)];
            let mut start = -unit / 3;
            while start < i64::from(size.x) * unit {
                let length = if random.u32(..3000) == 0 { random.i64(1..4 * unit) } else { random.i64(1..longest) };
                let bounds = Bounds { start, end: start + length, low, high: low + height };
                // Colours come in runs, so that a summary in the wrong pixel shows.
                let color = (start / 5000 + low / height + i64::from(random.u8(..4) == 0)) as usize % COLORS.len();
                segments.push(Segment { bounds, outline: bounds, color, value: random.f64() * 130.0 });
                start = bounds.end + random.i64(0..longest / 2);
            }
        }
        Self { segments, size, unit, clustered: false }
    }

    /// With a `row_height`, the trace has rows, which a layout makes that tall.
    pub fn frame(&self, settings: &Settings, colors: ThemeColors, row_height: Option<i64>) -> Frame {
        let top = i64::from(self.size.y) * self.unit;
        let far = |Bounds { start, end, low, high }| {
            let [low, high] = row_height.map_or([low + ORIGIN[1], high + ORIGIN[1]], |row| [low / row, high / row]);
            Bounds { start: start + ORIGIN[0], end: end + ORIGIN[0], low, high }
        };
        let records =
            self.segments.iter().zip(0..).map(|(segment, row)| Record { bounds: far(segment.bounds), row }).collect();
        let color_ids = self.segments.iter().map(|segment| segment.color as u32).collect();
        let parity = (0..self.segments.len() as u32).map(|id| id % 2).collect();
        let attributes = vec![
            AttributeColumn::categories("color", color_ids, Strings::from_iter(COLORS)),
            AttributeColumn::numbers("value", self.segments.iter().map(|segment| segment.value).collect(), Unit::Plain),
            AttributeColumn::categories("parity", parity, Strings::from_iter(["even", "odd"])),
        ];
        let offsets = row_height.map_or(Offsets::Numbers { places: 0 }, |_| Offsets::Rows);
        let info = TraceInfo::new(TraceKind::Intervals, Clock::Nanoseconds, offsets, "color");
        let trace = trace_of(records, attributes, info, &Progress::default()).unwrap();
        let outlines = trace.map(Bounds::NOTHING, |element| far(self.segments[element.id().index()].outline)).unwrap();

        // Rows run downward, so the table turns them over to match the formulas, whose offsets grow upward.
        let turned_over =
            |row: i64| (0..=top / row).map(|index| [top - (index + 1) * row, top - index * row]).collect();
        let layout = row_height.map_or_else(TrackLayout::default, |row| TrackLayout::of_rows(turned_over(row)));
        let low = if row_height.is_some() { 0 } else { ORIGIN[1] };
        let shown =
            Bounds { start: ORIGIN[0], end: ORIGIN[0] + i64::from(self.size.x) * self.unit, low, high: low + top };
        let camera = Camera::on(&trace, shown);
        let scene = Scene {
            coloring: Coloring::new(&trace, ColorChoice::of(&trace, settings)).unwrap().into(),
            trace: trace.into(),
            layout: layout.into(),
            clusters: self.clustered.then(|| Arc::new(outlines) as Arc<dyn ClusterOutlines>),
            style: Style::new(settings, colors),
            summaries: None,
        };
        let raster = Raster { whole: self.size, offset: UVec2::ZERO, size: self.size, rect: egui::Rect::ZERO };
        recolored(&Frame { scene, camera, raster }, settings, colors)
    }
}
