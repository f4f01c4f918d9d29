//! The headers of processes, threads, lanes, folders and files, left of the plot.

use crate::canvas::{Canvas, TextStyle};
use crate::views::timeline::subplots::Subplot;
use crate::views::timeline::tracks::{Shape, Slot, TrackTree};
use egui::{Align2, Pos2, Rangef, Rect, Stroke, pos2, vec2};

/// The least height, in points, that holds a name.
const LOWEST_NAME: f32 = 9.0;
/// What a name takes where it has the room.
const NAME_HEIGHT: f32 = 15.0;
/// Between the names that stand for tracks too low for their own.
const SAMPLE_SPACING: f32 = 26.0;
const INDENT: f32 = 10.0;
const MOST_INDENTS: u32 = 6;
/// For the triangle that shows whether a track is collapsed.
const TOGGLE_WIDTH: f32 = 14.0;
const WIDEST_COLUMN: f32 = 200.0;

/// Where a track's name was written.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Header {
    /// The track's place in the `TrackTree`.
    pub node: usize,
    pub rect: Rect,
    pub is_pinned: bool,
    pub can_toggle: bool,
}

struct Name<'a> {
    slot: &'a Slot,
    text: String,
    /// The last node that `text` names.
    innermost: usize,
    line: Rangef,
    /// Whether it stands in a header line, where it may run on into the plot.
    has_whole_line: bool,
}

pub(super) fn width(canvas: &Canvas, tree: &TrackTree) -> f32 {
    let sample = (0..tree.nodes.len()).step_by(tree.nodes.len().div_ceil(200).max(1));
    let leaves = sample.filter(|&node| tree.nodes[node].children.is_empty());
    let widest = leaves.map(|node| canvas.measure(tree.name(node), canvas.colors.label()).x).fold(0.0, f32::max);
    let has_groups = tree.outermost.iter().any(|&node| !tree.nodes[node].children.is_empty());
    let for_groups = if has_groups { widest.max(100.0) + 2.0 * INDENT } else { widest };
    (for_groups + TOGGLE_WIDTH).min(WIDEST_COLUMN)
}

/// `left` is the left edge of the column of names.
pub(crate) fn draw_track_names(canvas: &mut Canvas, left: f32, subplot: &Subplot, tree: &TrackTree) -> Vec<Header> {
    let column = subplot.area.with_min_x(left).with_max_x(subplot.area.left());
    let tall = subplot.slots_taller_than(LOWEST_NAME);
    let names = place_names(&tall, subplot, tree);
    canvas.clipped(column.union(subplot.area), |canvas| {
        tall.iter().for_each(|slot| draw_borders(canvas, column, subplot, slot, tree));
        names.iter().for_each(|name| draw_name(canvas, column, subplot, name));
        // Where folders are named, the names of a few of their files would only distract.
        if !names.iter().any(|name| tree.is_folder(name.slot.node)) {
            draw_sample(canvas, column, subplot, &names, tree);
        }
    });
    let header = |name: &Name| Header {
        node: name.slot.node,
        rect: Rect::from_x_y_ranges(column.x_range(), name.line),
        is_pinned: name.slot.is_pinned,
        can_toggle: name.slot.can_toggle(),
    };
    names.iter().map(header).collect()
}

/// Each name goes to the top of what is in sight of its track, or just below the name before it.
fn place_names<'a>(tall: &[&'a Slot], subplot: &Subplot, tree: &TrackTree) -> Vec<Name<'a>> {
    let line_points = subplot.line_points();
    let mut names: Vec<Name> = Vec::new();
    for &slot in tall {
        let span = subplot.span(&slot.lines);
        let top = span.min.max(subplot.area.top());
        let has_whole_line = slot.shape == Shape::GroupWithHeader && line_points >= LOWEST_NAME && span.min > top - 0.5;
        // A folder that begins together with the one around it shares its name's line.
        if let Some(above) = names.last_mut()
            && slot.is_group()
            && !has_whole_line
            && line_points >= LOWEST_NAME
            && Some(above.innermost) == tree.nodes[slot.node].parent
            && top <= above.line.max + 0.5
        {
            above.innermost = slot.node;
            above.text = format!("{}/{}", above.text, tree.name(slot.node));
            continue;
        }
        let top = names.last().map_or(top, |above| above.line.max.max(top));
        let is_in_first_line = top < span.min + 0.5 && line_points >= LOWEST_NAME && slot.shape != Shape::Group;
        let (top, height) = match is_in_first_line {
            true if has_whole_line => (header_band(span, line_points).min, header_band(span, line_points).span()),
            true => (top, line_points),
            false => (top, NAME_HEIGHT),
        };
        let line = Rangef::new(top, (top + height).min(span.max).min(subplot.area.bottom()));
        if line.span() >= LOWEST_NAME - 0.01 {
            let name = tree.name(slot.node);
            let parent =
                tree.nodes[slot.node].parent.filter(|&parent| slot.is_pinned && Some(parent) != tree.sole_root);
            let text = parent.map_or_else(|| name.to_owned(), |parent| format!("{name} · {}", tree.name(parent)));
            names.push(Name { slot, text, innermost: slot.node, line, has_whole_line });
        }
    }
    names
}

/// Where a tall line has room to spare, that sets the header off from the track above.
fn header_band(slot: Rangef, line_points: f32) -> Rangef {
    let height = if line_points > NAME_HEIGHT { (0.88 * line_points).clamp(NAME_HEIGHT, 24.0) } else { line_points };
    Rangef::new(slot.min + line_points - height, slot.min + line_points)
}

fn indent(slot: &Slot) -> f32 {
    INDENT * slot.depth.min(MOST_INDENTS) as f32
}

fn draw_borders(canvas: &mut Canvas, column: Rect, subplot: &Subplot, slot: &Slot, tree: &TrackTree) {
    let colors = canvas.colors;
    let span = subplot.span(&slot.lines);
    let line_points = subplot.line_points();
    let rule = Stroke::new(1.0, colors.grid);
    if slot.is_group() {
        let x = column.left() + indent(slot) + TOGGLE_WIDTH / 2.0;
        let guide = Rangef::new(span.min + line_points.max(NAME_HEIGHT), span.max - 1.0).intersection(column.y_range());
        if guide.span() > 0.0 {
            canvas.line(pos2(x, guide.min), pos2(x, guide.max), Stroke::new(1.0, colors.faded(colors.text, 0.18)));
        }
    }
    if span.min < column.top() - line_points || tree.is_folder(slot.node) {
        return;
    }
    if slot.shape == Shape::GroupWithHeader {
        let band = header_band(span, line_points).shrink(1.0);
        let band = Rect::from_x_y_ranges(column.left()..=subplot.area.right(), band);
        canvas.fill(canvas.snap(band), colors.faded(colors.text, 0.075));
    } else if slot.follows_gap {
        let y = (span.min - line_points / 2.0).round() + 0.5;
        canvas.line(pos2(column.left() + indent(slot), y), pos2(subplot.area.right(), y), rule);
    }
}

fn draw_name(canvas: &mut Canvas, column: Rect, subplot: &Subplot, name: &Name) {
    let colors = canvas.colors;
    let left = pos2(column.left() + indent(name.slot), name.line.center());
    let color = if name.slot.is_pinned { colors.accent } else { colors.faint };
    if name.slot.can_toggle() {
        draw_toggle(canvas, left + vec2(TOGGLE_WIDTH / 2.0, 0.0), name.slot.shape == Shape::Collapsed, color);
    }
    let is_strong = name.slot.is_group() || name.slot.shape == Shape::Collapsed;
    let style = if is_strong && !name.slot.is_pinned { colors.label() } else { TextStyle { color, ..colors.note() } };
    let right = if name.has_whole_line { subplot.area.right() } else { column.right() - 4.0 };
    let style =
        TextStyle { size: style.size.min(name.line.span().floor()), ..style }.within(right - left.x - TOGGLE_WIDTH);
    canvas.text(left + vec2(TOGGLE_WIDTH, 0.0), Align2::LEFT_CENTER, &canvas.shortened(&name.text, style), style);
}

fn draw_toggle(canvas: &mut Canvas, centre: Pos2, is_collapsed: bool, color: egui::Color32) {
    let downward = [vec2(-3.5, -2.0), vec2(3.5, -2.0), vec2(0.0, 2.5)];
    let corners = downward.map(|corner| centre + if is_collapsed { corner.rot90() } else { corner });
    canvas.convex(corners.to_vec(), color, Stroke::NONE);
}

/// Names some of the tracks that are too low for a header.
fn draw_sample(canvas: &mut Canvas, column: Rect, subplot: &Subplot, names: &[Name], tree: &TrackTree) {
    let colors = canvas.colors;
    let mut free_from = column.top();
    for probe in 0..(column.height() / SAMPLE_SPACING) as usize {
        let line = subplot.line_at(column.top() + (probe as f32 + 0.5) * SAMPLE_SPACING);
        let Some(slot) = subplot.layout.slots_at(line).next().map(|slot| &subplot.layout.slots[slot]) else { continue };
        let span = subplot.span(&slot.lines);
        let room = Rangef::point(span.center()).expand(NAME_HEIGHT / 2.0);
        let is_free = room.min >= free_from && !names.iter().any(|name| name.line.intersects(room));
        if span.span() < LOWEST_NAME && !slot.is_group() && is_free {
            let style = TextStyle { size: 11.0, ..colors.note() }.within(column.width() - indent(slot) - 8.0);
            let tick = pos2(column.right(), span.center());
            canvas.text(tick - vec2(7.0, 0.0), Align2::RIGHT_CENTER, tree.name(slot.node), style);
            canvas.line(tick - vec2(4.0, 0.0), tick, Stroke::new(1.0, colors.line));
            free_from = room.max;
        }
    }
}
