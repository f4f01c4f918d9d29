//! The names of processes, threads, folders, files and regions, along the vertical axis.

use super::Layout;
use crate::canvas::{Canvas, TextStyle};
use crate::trace::model::{Group, OffsetAxis};
use crate::views::timeline::axis_range::Projection;
use egui::{Align2, Rangef, Stroke, pos2};

/// The least height that holds a name.
const LINE: f32 = 11.0;
/// Between the names that stand for groups too low for their own.
const SAMPLE_SPACING: f32 = 26.0;
const STRIP: f32 = 20.0;
const LONGEST_NAME: f32 = 150.0;

/// The strip in which outermost groups are named upright.
fn strip_width(axis: &OffsetAxis) -> f32 {
    if axis.groups.iter().any(|group| group.depth > 0 || !axis.runs_downward()) { STRIP } else { 0.0 }
}

fn is_parent(groups: &[Group], at: usize) -> bool {
    groups.get(at + 1).is_some_and(|next| next.depth > groups[at].depth)
}

pub(super) fn width(canvas: &Canvas, axis: &OffsetAxis) -> f32 {
    let groups = if axis.runs_downward() { &axis.groups[..] } else { &[] };
    let sample = (0..groups.len()).step_by(groups.len().div_ceil(200).max(1));
    let level = sample.filter(|&at| groups[at].depth > 0 || !is_parent(groups, at));
    let widest = level.map(|at| canvas.measure(&groups[at].name, canvas.colors.label()).x).fold(0.0, f32::max);
    widest.min(LONGEST_NAME) + strip_width(axis)
}

/// Names the innermost groups that are tall enough, their parents in the room left between them, and a sample of the
/// rest in the room left after that.
pub(super) fn draw(canvas: &mut Canvas, layout: &Layout, axis: &OffsetAxis, y: Projection) {
    let longest = layout.offset_axis.width() - strip_width(axis) - 8.0;
    let mut names = Names { canvas, layout, longest, taken: Vec::new() };
    let on_screen = |at: usize| {
        let [top, bottom] = y.stretch(axis.groups[at].low, axis.groups[at].high);
        Rangef::new(top as f32, bottom as f32).intersection(layout.plot.y_range())
    };
    let mut tall: Vec<usize> = (0..axis.groups.len()).filter(|&at| on_screen(at).span() >= LINE).collect();
    tall.sort_by_key(|&at| std::cmp::Reverse(axis.groups[at].depth));
    for at in tall {
        let (group, span, is_parent) = (&axis.groups[at], on_screen(at), is_parent(&axis.groups, at));
        let in_strip = group.depth == 0 && (is_parent || !axis.runs_downward());
        if !(in_strip && names.upright(group, span)) && axis.runs_downward() {
            names.level(group, span, is_parent);
        }
        if axis.runs_downward() && group.high - group.low > 1 && !is_parent {
            names.rule(y.place(group.high) as f32 + y.scale as f32 / 2.0);
        }
    }
    if axis.runs_downward() {
        names.sample(&axis.groups, y);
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
    fn upright(&mut self, group: &Group, span: Rangef) -> bool {
        let (x, style) = (self.layout.offset_axis.left() + STRIP - 4.0, self.canvas.colors.label());
        self.bracket(x, span);
        let fits = span.span() > 40.0 || self.canvas.measure(&group.name, style).x <= span.span();
        if fits {
            let style = TextStyle { upright: true, ..style.within(span.span()) };
            self.canvas.text(pos2(x - 2.0, span.center()), Align2::RIGHT_CENTER, &group.name, style);
        }
        fits
    }

    fn level(&mut self, group: &Group, span: Rangef, is_parent: bool) {
        let room = widest_gap(span, &self.taken);
        if room.span() >= LINE {
            let style = if is_parent { self.canvas.colors.label() } else { self.canvas.colors.note() };
            self.write(group, room.center(), TextStyle { size: style.size.min(room.span().floor() - 1.0), ..style });
            self.bracket(self.layout.plot.left() - 1.0, span);
            self.taken.insert(self.taken.partition_point(|taken| taken.min < room.min), room);
        }
    }

    fn write(&mut self, group: &Group, y: f32, style: TextStyle) {
        let at = pos2(self.layout.plot.left() - 7.0, y);
        self.canvas.text(at, Align2::RIGHT_CENTER, &group.name, style.within(self.longest));
    }

    /// Sets a thread off from the next.
    fn rule(&mut self, y: f32) {
        let plot = self.layout.plot;
        if plot.y_range().contains(y) {
            self.canvas.line(pos2(plot.left(), y), pos2(plot.right(), y), Stroke::new(1.0, self.canvas.colors.grid));
        }
    }

    fn sample(&mut self, groups: &[Group], y: Projection) {
        let (plot, colors) = (self.layout.plot, self.canvas.colors);
        let mut from = plot.top() + LINE / 2.0;
        while from < plot.bottom() {
            let next = groups.partition_point(|group| (y.place(group.low) as f32) < from);
            let Some(group) = (next..groups.len()).find(|&at| !is_parent(groups, at)).map(|at| &groups[at]) else {
                break;
            };
            let middle = y.place(group.low).midpoint(y.place(group.high)) as f32;
            let line = Rangef::point(middle).expand(LINE / 2.0 + 1.0);
            if line.max < plot.bottom() && !self.taken.iter().any(|taken| taken.intersects(line)) {
                self.write(group, middle, TextStyle { size: LINE, ..colors.note() });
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
