//! Draws the rows of a flame graph as cushions with labels. What a search does not find fades.

use super::Flame;
use super::placement::{LOWEST_READABLE_ROW, Placement};
use crate::canvas::{Canvas, Cushion, TextStyle, ThemeColors, text_color_on};
use crate::trace::analysis::call_tree::{CallNode, NameId};
use egui::{Align2, Color32, Rangef, Rect, Stroke, vec2};
use std::ops::Range;

/// In points. Two letters and an ellipsis need this much.
const NARROWEST_LABELLED: f32 = 30.0;
/// In less room, a qualified name loses its qualifiers and not its middle.
const NARROWEST_WITH_BOTH_ENDS: f32 = 130.0;
const LABEL_MARGIN: f32 = 5.0;
/// How much of its colour a node keeps that a search does not find.
const FADED_STRENGTH: f32 = 0.22;
/// The colour of a pixel is mixed from at most so many of the nodes in it.
const MOST_MIXED: usize = 8;

pub(super) struct Drawing<'a> {
    pub flame: &'a Flame,
    pub placement: Placement,
    pub matches: Option<&'a Matches>,
    pub selected: Option<NameId>,
    pub hovered: Option<NameId>,
}

/// One node, or all those that begin in one pixel and are narrower than it.
struct Bar<'a> {
    rect: Rect,
    color: Color32,
    /// None for several.
    node: Option<&'a CallNode>,
}

impl<'a> Drawing<'a> {
    pub fn draw(&self, canvas: &mut Canvas) {
        let bars = self.bars(1.0 / canvas.pixels_per_point(), &canvas.colors);
        canvas.clipped(self.placement.plot, |canvas| {
            // The narrow ones go on top, since they have borrowed their pixel from a neighbour.
            let wide_first = [true, false].map(|is_wide| bars.iter().filter(move |bar| bar.node.is_some() == is_wide));
            let cushions = wide_first.into_iter().flatten().map(|bar| Cushion { rect: bar.rect, color: bar.color });
            canvas.cushions(cushions.collect());
            for (bar, node) in bars.iter().filter_map(|bar| Some((bar, bar.node?))) {
                self.outline(canvas, bar.rect, node.name);
                if !canvas.bare {
                    self.label(canvas, bar, node);
                }
            }
        });
    }

    fn bars(&self, pixel: f32, colors: &ThemeColors) -> Vec<Bar<'a>> {
        let mut bars = Vec::new();
        let mut row = 0;
        while row < self.flame.row_count() {
            let exact = self.placement.y_range(row);
            let top = (exact.min / pixel).round() * pixel;
            let bottom = ((exact.max / pixel).round() * pixel).max(top + pixel);
            // Of the rows that share a pixel, the one nearest to the base covers all the others.
            let next = self.placement.row_at(bottom + pixel / 2.0).unwrap_or(usize::MAX).max(row + 1);
            let next = if exact.span() >= pixel { row + 1 } else { next.min(self.flame.row_count()) };
            let shown = self.flame.base_row().clamp(row, next - 1);
            self.add_row(shown, Rangef::new(top, bottom), pixel, colors, &mut bars);
            row = next;
        }
        bars
    }

    fn add_row(&self, row: usize, y: Rangef, pixel: f32, colors: &ThemeColors, bars: &mut Vec<Bar<'a>>) {
        let placement = &self.placement;
        let plot = placement.plot;
        let nodes = self.flame.row(row).nodes;
        let mut place = nodes.partition_point(|node| placement.x(node.end()) < plot.left());
        while let Some(node) = nodes.get(place).filter(|node| placement.x(node.start) <= plot.right()) {
            let x = placement.x_range(node);
            if x.span() >= pixel {
                let [left, right] = [x.min, x.max].map(|edge| (edge / pixel).round() * pixel);
                let rect = Rect::from_x_y_ranges(left..=right.max(left + pixel), y);
                bars.push(Bar { rect, color: self.color(node, colors), node: Some(node) });
                place += 1;
                continue;
            }
            let left = ((x.min / pixel).floor() * pixel).min(plot.right() - pixel);
            let begun = nodes[place..].partition_point(|node| placement.x(node.start) < left + pixel).max(1);
            let ends_wide = placement.x_range(&nodes[place + begun - 1]).span() >= pixel;
            // At the right edge, all that is left has no width and begins there.
            let is_at_edge = x.min >= left + pixel;
            let count = match is_at_edge {
                true => nodes[place..].partition_point(|other| other.end() <= node.end()),
                false => begun - usize::from(ends_wide),
            };
            let places = place..place + count.max(1);
            let color = self.mixed_color(row, &places, colors);
            bars.push(Bar { rect: Rect::from_x_y_ranges(left..=left + pixel, y), color, node: None });
            place = places.end;
        }
    }

    fn is_faded(&self, name: NameId) -> bool {
        self.matches.is_some_and(|matches| !matches.holds(name))
    }

    fn color(&self, node: &CallNode, colors: &ThemeColors) -> Color32 {
        let color = self.flame.color(node.name, &node.total, colors);
        if self.is_faded(node.name) { colors.faded(color, FADED_STRENGTH) } else { color }
    }

    /// A match takes the pixel for itself, so that a search shows all that it finds.
    fn mixed_color(&self, row: usize, places: &Range<usize>, colors: &ThemeColors) -> Color32 {
        let nodes = self.flame.row(row).nodes;
        if let Some(place) = self.matches.and_then(|matches| matches.first_among(row, places)) {
            return self.color(&nodes[place], colors);
        }
        let mut mixed = Color32::BLACK;
        for (count, place) in places.clone().step_by(places.len().div_ceil(MOST_MIXED)).enumerate() {
            mixed = mixed.lerp_to_gamma(self.color(&nodes[place], colors), 1.0 / (count + 1) as f32);
        }
        mixed
    }

    fn outline(&self, canvas: &mut Canvas, rect: Rect, name: NameId) {
        let width = match Some(name) {
            name if name == self.selected => 2.0,
            name if name == self.hovered => 1.0,
            _ => return,
        };
        let width = f32::min(width, rect.size().min_elem() / 2.0);
        canvas.outline(rect.shrink(width / 2.0), Stroke::new(width, canvas.colors.text));
    }

    /// The name at the left, and the weight at the right if there is room for both.
    fn label(&self, canvas: &mut Canvas, bar: &Bar, node: &CallNode) {
        let rect = bar.rect.intersect(self.placement.plot);
        if rect.width() < NARROWEST_LABELLED || rect.height() < LOWEST_READABLE_ROW - 1.5 {
            return;
        }
        let tree = &self.flame.tree;
        let inner = rect.shrink2(vec2(LABEL_MARGIN, 0.0));
        let colors = canvas.colors;
        let color = if self.is_faded(node.name) { colors.faded(colors.text, 0.6) } else { text_color_on(bar.color) };
        let style = TextStyle::new((self.placement.row_height - 4.0).min(12.5), color);
        let name = &*tree.short_name(node.name);
        let name_style = style.within(inner.width());
        let shown = if inner.width() < NARROWEST_WITH_BOTH_ENDS {
            last_part(name).to_owned()
        } else {
            canvas.shortened(name, name_style)
        };
        let name = canvas.text(inner.left_center(), Align2::LEFT_CENTER, &shown, name_style);
        let room = inner.right() - name.right() - 2.0 * LABEL_MARGIN;
        if room < NARROWEST_LABELLED {
            return;
        }
        let weight = self.flame.weight_text(&node.total);
        let style = TextStyle { color: bar.color.lerp_to_gamma(color, 0.8), size: style.size - 0.5, ..style };
        if canvas.measure(&weight, style).x <= room {
            canvas.text(inner.right_center(), Align2::RIGHT_CENTER, &weight, style);
        }
    }
}

/// `name` without its modules and classes, which its neighbours mostly share.
fn last_part(name: &str) -> &str {
    let qualified = &name[..name.find([' ', '(', '<', '#']).unwrap_or(name.len())];
    let start = qualified.rfind(['.', ':', '/']).map_or(0, |separator| separator + 1);
    // What follows the last dot of `libc.so.6` or `main.c` says nothing.
    if qualified.len() - start < 3 { name } else { &name[start..] }
}

/// The nodes that a search finds: those whose names hold its text, in any case.
pub(super) struct Matches {
    pub search: String,
    by_name: Vec<bool>,
    /// For each row, the places of the nodes that match. A narrow one among thousands is found through it.
    by_row: Vec<Vec<u32>>,
    /// Of the stacks that hold a match, as a share of the whole tree.
    pub share: f64,
}

impl Matches {
    pub fn new(flame: &Flame, search: &str) -> Self {
        let tree = &flame.tree;
        let wanted = search.to_lowercase();
        let by_name: Vec<bool> = tree.names.iter().map(|name| name.to_lowercase().contains(&wanted)).collect();
        let is_match = |name: NameId| by_name.get(name.index()) == Some(&true);
        let in_row = |row: usize| {
            let nodes = (0..).zip(flame.row(row).nodes);
            nodes.filter(|(_, node)| is_match(node.name)).map(|(place, _)| place).collect()
        };
        let by_row = (0..flame.row_count()).map(in_row).collect();
        let outermost = tree.nodes.iter().zip(tree.outermost(is_match)).filter(|(_, is_outermost)| *is_outermost);
        let width = outermost.fold(0.0, |sum, (node, _)| sum + node.total.width);
        let share = width / tree.total().width.max(f64::MIN_POSITIVE);
        Self { search: search.to_owned(), by_name, by_row, share }
    }

    pub fn holds(&self, name: NameId) -> bool {
        self.by_name.get(name.index()) == Some(&true)
    }

    /// The place of the first match among some `places` of a row.
    pub fn first_among(&self, row: usize, places: &Range<usize>) -> Option<usize> {
        let matches = &self.by_row[row];
        let first = matches.get(matches.partition_point(|&place| (place as usize) < places.start))?;
        Some(*first as usize).filter(|first| places.contains(first))
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_narrow_label_keeps_the_function_and_drops_its_qualifiers() {
        let names = ["json.encoder.encode", "aten::add", "forward (model.py:9)", "libc.so.6"];
        assert_eq!(names.map(super::last_part), ["encode", "add", "forward (model.py:9)", "libc.so.6"]);
    }
}
