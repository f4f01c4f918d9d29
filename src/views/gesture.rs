//! Pan and zoom over a 2D data area, the same in every view.

use super::{KeyHelp, keys};
use egui::{Event, Key, MouseWheelUnit, PointerButton, Pos2, Rect, Response, Stroke, StrokeKind, Ui, Vec2, vec2};

pub(crate) const GESTURE_KEYS: &[KeyHelp] = &[
    KeyHelp { keys: "Wheel", action: "Zoom at the cursor; over an axis, that axis alone" },
    KeyHelp { keys: "Ctrl + wheel", action: "Zoom left to right" },
    KeyHelp { keys: "Shift + wheel", action: "Zoom top to bottom" },
    KeyHelp { keys: "Drag", action: "Pan" },
    KeyHelp { keys: "Right drag, Ctrl + drag", action: "Zoom to a box" },
    KeyHelp { keys: "W  S", action: "Zoom in and out, left to right" },
    KeyHelp { keys: "A  D", action: "Pan left and right" },
    KeyHelp { keys: "Q  E", action: "Zoom out and in, top to bottom" },
    KeyHelp { keys: "F", action: "Show everything" },
];

/// A new window on one axis: it starts `shift` of the way along the old one, and is `scale` times as long.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct PanZoom {
    pub shift: f64,
    pub scale: f64,
}

impl PanZoom {
    pub const NONE: Self = Self { shift: 0.0, scale: 1.0 };

    /// A zoom that leaves the point at `fraction` where it is.
    pub fn around(fraction: f64, scale: f64) -> Self {
        Self { shift: fraction * (1.0 - scale), scale }
    }

    /// The first `t` of this move, even in scale.
    pub fn part(self, t: f64) -> Self {
        if (self.scale - 1.0).abs() < 1e-9 {
            return Self { shift: self.shift * t, scale: 1.0 };
        }
        Self::around(self.shift / (1.0 - self.scale), self.scale.powf(t))
    }

    /// Stops a zoom at `least`, without drifting sideways.
    pub fn no_shorter_than(self, least: f64) -> Self {
        if self.scale >= least.min(1.0) { self } else { Self::around(self.shift / (1.0 - self.scale), least.min(1.0)) }
    }

    /// The same move on an axis that runs the other way.
    pub fn flipped(self) -> Self {
        Self { shift: 1.0 - self.shift - self.scale, scale: self.scale }
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Gesture {
    /// `x` runs to the right and `y` upward.
    Move {
        x: PanZoom,
        y: PanZoom,
    },
    Fit,
}

impl Gesture {
    /// What the user did to `plot` this frame. `reach` is the plot with its axes. Shift + drag is left to the view.
    pub fn read(ui: &Ui, canvas: &Response, plot: Rect, reach: Rect) -> Option<Self> {
        if !plot.is_positive() {
            return None;
        }
        if let Some(boxed) = zoom_box(ui, canvas, plot) {
            return boxed;
        }
        let pointer = canvas.hover_pos().filter(|&at| reach.contains(at));
        let mut doublings = Vec2::ZERO;
        let mut pan = Vec2::ZERO;
        if let Some(at) = pointer {
            (doublings, pan) = wheel(ui);
            doublings = doublings * vec2(f32::from(at.x >= plot.left()), f32::from(plot.y_range().contains(at.y)));
        }
        let pressed_here = ui.input(|input| input.pointer.press_origin()).is_some_and(|at| reach.contains(at));
        if pressed_here && !ui.input(|input| input.modifiers.shift) {
            pan += canvas.drag_delta();
        }
        if keys::plain_presses(ui).any(|key| matches!(key, Key::F | Key::Home)) {
            return Some(Self::Fit);
        }
        if !keys::go_elsewhere(ui) && !ui.input(|input| input.modifiers.command) {
            doublings += 3.0 * vec2(held(ui, Key::W, Key::S), held(ui, Key::E, Key::Q));
            pan.x += plot.width() * held(ui, Key::A, Key::D);
        }
        let anchor = fraction(plot, plot.clamp(pointer.unwrap_or(plot.center())));
        let axis = |anchor: f32, doublings: f32, pan: f32| {
            let zoom = PanZoom::around(anchor.into(), 0.5f64.powf(doublings.into()));
            PanZoom { shift: zoom.shift - f64::from(pan), ..zoom }
        };
        let x = axis(anchor.x, doublings.x, pan.x / plot.width());
        let y = axis(anchor.y, doublings.y, -pan.y / plot.height());
        (doublings != Vec2::ZERO || pan != Vec2::ZERO).then_some(Self::Move { x, y })
    }
}

fn fraction(plot: Rect, at: Pos2) -> Vec2 {
    vec2(at.x - plot.left(), plot.bottom() - at.y) / plot.size()
}

/// This frame's doublings of a zoom that keeps proportions.
pub(crate) fn wheel_doublings(ui: &Ui) -> f32 {
    let (doublings, _) = wheel(ui);
    if doublings.x == 0.0 { doublings.y } else { doublings.x }
}

/// Doublings of the zoom on each axis, and a pan in points. Events are read raw, since egui's smoothing would
/// stretch one notch over many frames.
fn wheel(ui: &Ui) -> (Vec2, Vec2) {
    const DOUBLINGS_PER_NOTCH: f32 = 0.35;
    const POINTS_PER_NOTCH: f32 = 50.0;
    let mut doublings = Vec2::ZERO;
    let mut pan = Vec2::ZERO;
    ui.input(|input| {
        for event in &input.events {
            match *event {
                Event::MouseWheel { unit, delta, modifiers, .. } => {
                    let notches = if unit == MouseWheelUnit::Point { delta / POINTS_PER_NOTCH } else { delta };
                    // Some systems turn Shift + wheel into a sideways scroll.
                    let turn = if modifiers.shift { notches.x + notches.y } else { notches.y };
                    doublings +=
                        DOUBLINGS_PER_NOTCH * turn * vec2(f32::from(!modifiers.shift), f32::from(!modifiers.command));
                    pan.x += if modifiers.shift { 0.0 } else { notches.x * POINTS_PER_NOTCH };
                }
                Event::Zoom(factor) => doublings += Vec2::splat(factor.log2()),
                _ => {}
            }
        }
    });
    (doublings, pan)
}

/// Seconds for which `plus` was held this frame, less those for `minus`. A tap counts too.
fn held(ui: &Ui, plus: Key, minus: Key) -> f32 {
    let seconds = |key| {
        ui.input(|input| {
            let tapped = input
                .events
                .iter()
                .any(|e| matches!(e, Event::Key { key: k, pressed: true, repeat: false, .. } if *k == key));
            if tapped { 0.1 } else { f32::from(input.key_down(key)) * input.stable_dt.min(0.1) }
        })
    };
    let held = seconds(plus) - seconds(minus);
    if held != 0.0 {
        ui.ctx().request_repaint();
    }
    held
}

/// `Some` while a box is being drawn, holding the gesture when it ends. A side left thin keeps its axis as it is.
fn zoom_box(ui: &Ui, canvas: &Response, plot: Rect) -> Option<Option<Gesture>> {
    const THINNEST: f32 = 6.0;
    let id = canvas.id.with(("zoom box", plot.left() as i32, plot.top() as i32));
    let with_control = canvas.drag_started() && ui.input(|input| input.modifiers.command);
    if (with_control || canvas.drag_started_by(PointerButton::Secondary))
        && let Some(origin) = ui.input(|input| input.pointer.press_origin()).filter(|&at| plot.contains(at))
    {
        ui.data_mut(|data| data.insert_temp(id, origin));
    }
    let origin: Pos2 = ui.data(|data| data.get_temp(id))?;
    let mut drawn = Rect::from_two_pos(origin, plot.clamp(ui.ctx().pointer_latest_pos().unwrap_or(origin)));
    for axis in 0..2 {
        if drawn.size()[axis] < THINNEST {
            drawn.min[axis] = plot.min[axis];
            drawn.max[axis] = plot.max[axis];
        }
    }
    if canvas.dragged() {
        let color = ui.visuals().strong_text_color();
        let above = ui.ctx().layer_painter(egui::LayerId::new(egui::Order::Foreground, id));
        above.rect(drawn, 0.0, color.gamma_multiply(0.12), Stroke::new(1.0, color), StrokeKind::Inside);
        return Some(None);
    }
    ui.data_mut(|data| data.remove::<Pos2>(id));
    let corner = fraction(plot, drawn.left_bottom());
    let size = drawn.size() / plot.size();
    let [x, y] = [0, 1].map(|axis| PanZoom { shift: corner[axis].into(), scale: size[axis].into() });
    Some(Some(Gesture::Move { x, y }))
}
