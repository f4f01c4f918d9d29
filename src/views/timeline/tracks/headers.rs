//! The tracks on screen: their headers, what stands on them besides their elements, and the scroll bar.

use super::Arrangement;
use crate::axis_range::AxisRange;
use crate::canvas::Canvas;
use crate::store::{Analysis, Store};
use crate::trace::analysis::instants::Instants;
use crate::views::timeline::chart::{self, CounterPlot, Header};
use crate::views::timeline::navigation;
use crate::views::timeline::render::Scene;
use crate::views::timeline::state::State;
use crate::views::{Drawn, wheel_doublings, widgets};
use egui::{Color32, CursorIcon, PointerButton, Pos2, Rect, Response, Stroke, Ui, Vec2, pos2, vec2};
use std::sync::Arc;

const INSTANTS: Analysis = Analysis::new("index of instants").shared();
/// How far the tracks scroll for a turn of the wheel that would double a zoom.
const POINTS_PER_DOUBLING: f32 = 200.0;

#[derive(Default)]
pub(in crate::views::timeline) struct Tracks {
    /// One for each counter that is a track.
    counters: Arc<[CounterPlot]>,
    /// Those of the last frame.
    headers: Vec<Header>,
    hovered: Option<(Header, Option<HeaderButton>)>,
    drag: Option<Drag>,
}

#[derive(Clone, Copy)]
enum Drag {
    /// `target` is the track whose place it would take.
    Track {
        header: Header,
        target: Option<usize>,
    },
    ScrollBar,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum HeaderButton {
    Select,
    Pin,
    Hide,
}

impl HeaderButton {
    const WIDTH: f32 = 18.0;

    /// They stand at the right end of a hovered header.
    fn all_on(header: Header) -> impl Iterator<Item = (Self, Rect)> {
        let size = vec2(Self::WIDTH, header.rect.height().min(Self::WIDTH));
        let place = move |rank: u8| {
            let centre = header.rect.right_center() - vec2((f32::from(rank) + 0.6) * Self::WIDTH, 0.0);
            Rect::from_center_size(centre, size)
        };
        // A narrow header keeps room for the click that collapses it.
        let fitting = (header.rect.width() / Self::WIDTH - 1.0) as usize;
        [Self::Hide, Self::Pin, Self::Select].into_iter().zip((0..).map(place)).take(fitting)
    }
}

impl Tracks {
    pub fn new(state: &State) -> Self {
        let counters = if state.tree.nodes.is_empty() { &[][..] } else { &state.trace.info.counters };
        Self { counters: counters.iter().map(CounterPlot::of).collect(), ..Self::default() }
    }

    pub fn fork(&self) -> Self {
        Self { counters: self.counters.clone(), ..Self::default() }
    }

    /// Names are thinned out while the `elements` are only a stand-in.
    pub fn draw(&mut self, canvas: &mut Canvas, state: &State, scene: &Scene, store: &Store, elements: Drawn) {
        let State { trace, tree, chart: layout, .. } = state;
        let instants = Some(trace.clone()).filter(|trace| trace.info.has_instants && !canvas.bare);
        let instants =
            instants.and_then(|trace| store.analyses.ask(INSTANTS, (), move |_| Instants::of(&trace)).current());
        let has_chart = layout.heading.is_positive();
        self.headers.clear();
        for subplot in state.subplots().iter() {
            if has_chart {
                self.headers.extend(chart::draw_track_names(canvas, layout.offset_axis.left(), &subplot, tree));
            }
            canvas.clipped(subplot.area, |canvas| {
                chart::draw_counters(canvas, &subplot, tree, &self.counters);
                if let Some(instants) = &instants {
                    chart::draw_instants(canvas, &subplot, scene, tree, instants);
                }
                if state.settings.labels && !canvas.bare {
                    chart::draw_labels(canvas, &subplot, scene, elements);
                }
            });
            if has_chart {
                chart::draw_milestones(canvas, &subplot, scene);
            }
        }
        if let Some(pinned) = state.subplots().pinned.filter(|_| has_chart) {
            let left = pos2(layout.offset_axis.left(), pinned.area.bottom());
            canvas.line(left, pinned.area.right_bottom(), Stroke::new(1.5, canvas.colors.faint));
        }
        self.draw_hovered_header(canvas, state);
        self.draw_scroll_bar(canvas, state);
    }

    fn draw_hovered_header(&self, canvas: &mut Canvas, state: &State) {
        let colors = canvas.colors;
        if let Some(Drag::Track { header, target }) = self.drag {
            canvas.fill(header.rect, colors.accent.gamma_multiply(0.2));
            if let Some(target) = self.headers.iter().find(|other| Some(other.node) == target) {
                let subplot = state.subplots().at(target.rect.center());
                let mut around = state.layout.slots_at(subplot.line_at(target.rect.center().y));
                let slot = around.find(|&slot| state.layout.slots[slot].node == target.node);
                let span = slot.map_or(target.rect.y_range(), |slot| subplot.span(&state.layout.slots[slot].lines));
                let edge = if target.rect.top() < header.rect.top() { span.min } else { span.max };
                let ends =
                    [target.rect.left(), subplot.area.right()].map(|x| pos2(x, subplot.area.y_range().clamp(edge)));
                canvas.polyline(ends.into(), Stroke::new(2.0, colors.accent));
            }
        } else if let Some((header, hovered)) = self.hovered {
            canvas.rect(header.rect, 3.0, colors.text.gamma_multiply(0.07), Stroke::NONE);
            for (button, rect) in HeaderButton::all_on(header) {
                let is_hovered = hovered == Some(button);
                let is_on = button == HeaderButton::Pin && header.is_pinned;
                canvas.fill(rect, colors.faded(colors.text, if is_hovered { 0.28 } else { 0.14 }));
                draw_icon(canvas, button, rect.center(), if is_on { colors.accent } else { colors.text });
            }
        }
    }

    fn draw_scroll_bar(&self, canvas: &mut Canvas, state: &State) {
        let Some(thumb) = scroll_thumb(state) else { return };
        let colors = canvas.colors;
        let is_dragged = matches!(self.drag, Some(Drag::ScrollBar));
        let slim = |rect: Rect| rect.shrink2(vec2(4.0, 0.0));
        canvas.rect(slim(state.chart.scroll_bar), 3.0, colors.faded(colors.text, 0.07), Stroke::NONE);
        canvas.rect(slim(thumb), 3.0, colors.faded(colors.text, if is_dragged { 0.7 } else { 0.4 }), Stroke::NONE);
    }

    pub fn interact(&mut self, ui: &Ui, canvas: &Response, state: &mut State, store: &mut Store) {
        let layout = state.chart;
        let pointer = canvas.hover_pos();
        if pointer.is_some_and(|at| layout.offset_axis.contains(at) || layout.scroll_bar.contains(at)) {
            navigation::scroll_by(state, -POINTS_PER_DOUBLING * wheel_doublings(ui));
        }
        let pressed_at = ui.input(|input| input.pointer.press_origin());
        if let Some(at) = pressed_at.filter(|_| canvas.drag_started_by(PointerButton::Primary)) {
            let of_track = self.header_at(at).map(|header| Drag::Track { header, target: None });
            self.drag = layout.scroll_bar.contains(at).then_some(Drag::ScrollBar).or(of_track);
        }
        match self.drag {
            Some(Drag::ScrollBar) => drag_scroll_bar(canvas, state),
            Some(Drag::Track { header, target }) => self.drag_track(canvas, state, header, target),
            _ if canvas.clicked() && pointer.is_some_and(|at| layout.scroll_bar.contains(at)) => {
                drag_scroll_bar(canvas, state);
            }
            _ => {}
        }
        self.drag.take_if(|_| !canvas.dragged());
        self.hover_header(canvas, state, pointer.filter(|_| !canvas.dragged()));
        if let Some((header, button)) = self.hovered.take_if(|_| canvas.clicked()) {
            click_header(state, store, header, button);
            canvas.ctx.request_repaint();
        }
    }

    fn header_at(&self, point: Pos2) -> Option<Header> {
        self.headers.iter().find(|header| header.rect.contains(point)).copied()
    }

    fn drag_track(&mut self, canvas: &Response, state: &mut State, header: Header, target: Option<usize>) {
        if canvas.drag_stopped() {
            let mut settings = state.settings.clone();
            if let Some((target, arrangement)) = target.zip(Arrangement::new(&state.tree, &settings).ok()) {
                arrangement.move_to(&state.tree, &mut settings, header.node, target);
            }
            return navigation::change(state, settings);
        }
        canvas.ctx.set_cursor_icon(CursorIcon::Grabbing);
        let Some(pointer) = canvas.interact_pointer_pos() else { return };
        let parent = |node: usize| state.tree.nodes[node].parent;
        let under = state.layout.slots_at(state.subplots().at(pointer).line_at(pointer.y));
        let sibling = under.map(|slot| &state.layout.slots[slot]).find(|slot| {
            slot.is_pinned == header.is_pinned && (slot.is_pinned || parent(slot.node) == parent(header.node))
        });
        let target = sibling.map(|slot| slot.node).or(target).filter(|&node| node != header.node);
        self.drag = Some(Drag::Track { header, target });
    }

    fn hover_header(&mut self, canvas: &Response, state: &State, pointer: Option<Pos2>) {
        let header = pointer.and_then(|at| self.header_at(at));
        let mut buttons = header.into_iter().flat_map(HeaderButton::all_on);
        let button = buttons.find(|(_, rect)| pointer.is_some_and(|at| rect.contains(at))).map(|(button, _)| button);
        self.hovered = header.map(|header| (header, button));
        let Some(header) = header else { return };
        canvas.ctx.set_cursor_icon(CursorIcon::PointingHand);
        widgets::tooltip(canvas, |ui| {
            widgets::name(ui, &state.tree.path(header.node, " › "));
            ui.weak(match button {
                Some(HeaderButton::Select) => "Select this track, and sum it up",
                Some(HeaderButton::Pin) if header.is_pinned => "Unpin",
                Some(HeaderButton::Pin) => "Pin to the top",
                Some(HeaderButton::Hide) => "Hide. The panel brings it back",
                None if header.can_toggle => "Click to collapse or expand, drag to move",
                None => "Drag to move",
            });
        });
    }
}

fn click_header(state: &mut State, store: &mut Store, header: Header, button: Option<HeaderButton>) {
    let mut settings = state.settings.clone();
    match button {
        Some(HeaderButton::Select) => {
            let slot = state.layout.slots.iter().find(|slot| slot.node == header.node);
            store.selection.time = store.selection.time.or(Some(state.whole.time));
            settings.select_rows = slot.map(|slot| AxisRange::over(slot.lines.start, slot.lines.end, 0));
        }
        Some(HeaderButton::Pin) => Arrangement::toggle(&state.tree, &mut settings.pin, header.node),
        Some(HeaderButton::Hide) => Arrangement::toggle(&state.tree, &mut settings.hide, header.node),
        None if header.can_toggle => Arrangement::toggle(&state.tree, &mut settings.collapse, header.node),
        None => {}
    }
    navigation::change(state, settings);
}

/// None unless some tracks are out of sight.
fn scroll_thumb(state: &State) -> Option<Rect> {
    const SHORTEST: f32 = 24.0;
    let rail = state.chart.scroll_bar;
    let part = state.offsets_in_view();
    (rail.is_positive() && !state.layout.slots.is_empty() && part.scale < 1.0).then(|| {
        let height = (part.scale as f32 * rail.height()).max(SHORTEST);
        let share = (part.shift / (1.0 - part.scale)).clamp(0.0, 1.0) as f32;
        let top = rail.top() + share * (rail.height() - height);
        rail.with_min_y(top).with_max_y(top + height)
    })
}

fn drag_scroll_bar(canvas: &Response, state: &mut State) {
    let Some((thumb, pointer)) = scroll_thumb(state).zip(canvas.interact_pointer_pos()) else { return };
    let rail = state.chart.scroll_bar;
    let share = (pointer.y - rail.top() - thumb.height() / 2.0) / (rail.height() - thumb.height()).max(1.0);
    navigation::scroll_to(state, share.into());
}

fn draw_icon(canvas: &mut Canvas, button: HeaderButton, centre: Pos2, color: Color32) {
    let strokes: &[&[[f32; 2]]] = match button {
        // A sum sign, an arrow up to a bar, and a cross.
        HeaderButton::Select => &[&[[3.5, -4.0], [-3.0, -4.0], [0.5, 0.0], [-3.0, 4.0], [3.5, 4.0]]],
        HeaderButton::Pin => {
            &[&[[-4.0, -4.0], [4.0, -4.0]], &[[-3.0, 1.0], [0.0, -2.0], [3.0, 1.0]], &[[0.0, -2.0], [0.0, 4.5]]]
        }
        HeaderButton::Hide => &[&[[-3.5, -3.5], [3.5, 3.5]], &[[-3.5, 3.5], [3.5, -3.5]]],
    };
    for stroke in strokes {
        canvas.polyline(stroke.iter().map(|&point| centre + Vec2::from(point)).collect(), Stroke::new(1.3, color));
    }
}
