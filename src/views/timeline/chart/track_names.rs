//! The names of processes, threads, folders, files and regions, along the vertical axis.

use super::Layout;
use crate::canvas::{Canvas, TextStyle};
use crate::trace::model::{TraceInfo, Track};
use crate::views::axis_range::Projection;
use egui::{Align2, Rangef, Stroke, pos2};

/// The least height that holds a name.
const LINE: f32 = 11.0;
/// Between the names that stand for tracks too low for their own.
const SAMPLE_SPACING: f32 = 26.0;
const STRIP: f32 = 20.0;
const LONGEST_NAME: f32 = 150.0;

/// The strip in which outermost tracks are named upright.
fn strip_width(info: &TraceInfo) -> f32 {
    if info.tracks.iter().any(|track| track.depth > 0 || !info.offsets.runs_downward()) { STRIP } else { 0.0 }
}

fn is_parent(tracks: &[Track], at: usize) -> bool {
    tracks.get(at + 1).is_some_and(|next| next.depth > tracks[at].depth)
}

pub(super) fn width(canvas: &Canvas, info: &TraceInfo) -> f32 {
    let tracks = if info.offsets.runs_downward() { &info.tracks[..] } else { &[] };
    let sample = (0..tracks.len()).step_by(tracks.len().div_ceil(200).max(1));
    let level = sample.filter(|&at| tracks[at].depth > 0 || !is_parent(tracks, at));
    let widest = level.map(|at| canvas.measure(&tracks[at].name, canvas.colors.label()).x).fold(0.0, f32::max);
    widest.min(LONGEST_NAME) + strip_width(info)
}

/// Names the innermost tracks that are tall enough, their parents in the room left between them, and a sample of the
/// rest in the room left after that.
pub(super) fn draw(canvas: &mut Canvas, layout: &Layout, info: &TraceInfo, y: Projection) {
    let longest = layout.offset_axis.width() - strip_width(info) - 8.0;
    let mut names = Names { canvas, layout, longest, taken: Vec::new() };
    let on_screen = |at: usize| {
        let [top, bottom] = y.stretch(info.tracks[at].low, info.tracks[at].high);
        Rangef::new(top as f32, bottom as f32).intersection(layout.plot.y_range())
    };
    let mut tall: Vec<usize> = (0..info.tracks.len()).filter(|&at| on_screen(at).span() >= LINE).collect();
    tall.sort_by_key(|&at| std::cmp::Reverse(info.tracks[at].depth));
    for at in tall {
        let (track, span, is_parent) = (&info.tracks[at], on_screen(at), is_parent(&info.tracks, at));
        let in_strip = track.depth == 0 && (is_parent || !info.offsets.runs_downward());
        if !(in_strip && names.upright(track, span)) && info.offsets.runs_downward() {
            names.level(track, span, is_parent);
        }
        if info.offsets.runs_downward() && track.high - track.low > 1 && !is_parent {
            names.rule(y.place(track.high) as f32 + y.scale as f32 / 2.0);
        }
    }
    if info.offsets.runs_downward() {
        names.sample(&info.tracks, y);
    }
}

struct Names<'a> {
    canvas: &'a mut Canvas,
    layout: &'a Layout,
    longest: f32,
    /// The heights that level names stand for, in order.
    taken: Vec<Rangef>,
}

impl Names<'_> {
    fn bracket(&mut self, x: f32, span: Rangef) {
        self.canvas.line(pos2(x, span.min + 1.0), pos2(x, span.max - 1.0), Stroke::new(1.5, self.canvas.colors.line));
    }

    /// Returns whether enough of the name fits.
    fn upright(&mut self, track: &Track, span: Rangef) -> bool {
        let (x, style) = (self.layout.offset_axis.left() + STRIP - 4.0, self.canvas.colors.label());
        self.bracket(x, span);
        let fits = span.span() > 40.0 || self.canvas.measure(&track.name, style).x <= span.span();
        if fits {
            let style = TextStyle { upright: true, ..style.within(span.span()) };
            self.canvas.text(pos2(x - 2.0, span.center()), Align2::RIGHT_CENTER, &track.name, style);
        }
        fits
    }

    fn level(&mut self, track: &Track, span: Rangef, is_parent: bool) {
        let room = widest_gap(span, &self.taken);
        if room.span() >= LINE {
            let style = if is_parent { self.canvas.colors.label() } else { self.canvas.colors.note() };
            self.write(track, room.center(), TextStyle { size: style.size.min(room.span().floor() - 1.0), ..style });
            self.bracket(self.layout.plot.left() - 1.0, span);
            self.taken.insert(self.taken.partition_point(|taken| taken.min < room.min), room);
        }
    }

    fn write(&mut self, track: &Track, y: f32, style: TextStyle) {
        let at = pos2(self.layout.plot.left() - 7.0, y);
        self.canvas.text(at, Align2::RIGHT_CENTER, &track.name, style.within(self.longest));
    }

    /// Sets a thread off from the next.
    fn rule(&mut self, y: f32) {
        let plot = self.layout.plot;
        if plot.y_range().contains(y) {
            self.canvas.line(pos2(plot.left(), y), pos2(plot.right(), y), Stroke::new(1.0, self.canvas.colors.grid));
        }
    }

    fn sample(&mut self, tracks: &[Track], y: Projection) {
        let (plot, colors) = (self.layout.plot, self.canvas.colors);
        let mut from = plot.top() + LINE / 2.0;
        while from < plot.bottom() {
            let next = tracks.partition_point(|track| (y.place(track.low) as f32) < from);
            let Some(track) = (next..tracks.len()).find(|&at| !is_parent(tracks, at)).map(|at| &tracks[at]) else {
                break;
            };
            let middle = y.place(track.low).midpoint(y.place(track.high)) as f32;
            let line = Rangef::point(middle).expand(LINE / 2.0 + 1.0);
            if line.max < plot.bottom() && !self.taken.iter().any(|taken| taken.intersects(line)) {
                self.write(track, middle, TextStyle { size: LINE, ..colors.note() });
                self.canvas.line(
                    pos2(plot.left() - 4.0, middle),
                    pos2(plot.left(), middle),
                    Stroke::new(1.0, colors.line),
                );
            }
            from = middle.max(from) + SAMPLE_SPACING;
        }
    }
}

/// The longest part of `span` that none of `taken`, which are in order, covers.
fn widest_gap(span: Rangef, taken: &[Rangef]) -> Rangef {
    let (mut widest, mut from) = (Rangef::point(span.min), span.min);
    for next in taken.iter().filter(|taken| taken.max > span.min).chain([&Rangef::point(span.max)]) {
        let gap = Rangef::new(from, next.min.min(span.max));
        if gap.span() > widest.span() {
            widest = gap;
        }
        from = from.max(next.max);
    }
    widest
}
