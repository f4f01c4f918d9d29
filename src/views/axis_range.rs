//! How gestures and tours move the stretch of an axis that is shown, and where its coordinates fall on screen.

pub(crate) use crate::axis_range::AxisRange;

use crate::axis_range::{Moment, storable, unit};
use crate::views::{PanZoom, text_setting};

/// How far past its data a window may be moved, in its own lengths.
const OVERSHOOT: f64 = 0.25;

text_setting!(AxisRange);

impl AxisRange {
    /// How to get from this window to `other`.
    pub fn pan_zoom_to(self, other: Self) -> PanZoom {
        PanZoom { shift: self.fraction(other.from), scale: other.length() / self.length() }
    }

    /// The ends are rounded to a millionth of the length, which keeps them short when written.
    pub fn after_pan_zoom(self, PanZoom { shift, scale }: PanZoom) -> Self {
        if (PanZoom { shift, scale }) == PanZoom::NONE {
            return self;
        }
        let length = (self.length() * scale).clamp(1.0, 2e37);
        let step = 10i128.pow((length.log10() - 6.0).max(0.0) as u32);
        let from = self.from.0 + (self.length() * shift).clamp(-4e37, 4e37) as i128;
        let from = (from + step / 2).div_euclid(step) * step;
        Self { from: Moment(from), to: Moment(from + (length as i128 + step / 2) / step * step) }
    }

    /// After a gesture: no shorter than one stored unit, no longer than `whole`, and not far from it.
    pub fn moved(self, pan_zoom: PanZoom, whole: Self, places: u32) -> Self {
        let mut pan_zoom = pan_zoom.no_shorter_than(unit(places) as f64 / self.length());
        let bounds = self.pan_zoom_to(whole);
        if pan_zoom.scale >= bounds.scale && pan_zoom.scale >= 1.0 && pan_zoom != PanZoom::NONE {
            return whole;
        }
        let slack = (OVERSHOOT * pan_zoom.scale).min((bounds.scale - pan_zoom.scale).abs());
        pan_zoom.shift =
            pan_zoom.shift.min(bounds.shift + bounds.scale - pan_zoom.scale + slack).max(bounds.shift - slack);
        self.after_pan_zoom(pan_zoom)
    }

    /// On the way to `other`, evenly in scale. Measured from the shorter window, whose place matters most.
    pub fn toward(self, other: Self, t: f64) -> Self {
        match t {
            ..=0.0 => self,
            1.0.. => other,
            _ if other.length() < self.length() => other.toward(self, 1.0 - t),
            _ => self.after_pan_zoom(self.pan_zoom_to(other).part(t)),
        }
    }

    /// Onto `pixels` pixels. If `reversed`, pixel 0 shows the high end.
    pub fn projection(self, places: u32, pixels: f64, reversed: bool) -> Projection {
        let edge = if reversed { self.to.0 } else { self.from.0 };
        let origin = storable(edge.div_euclid(unit(places)));
        let scale = pixels * unit(places) as f64 / self.length() * if reversed { -1.0 } else { 1.0 };
        let past_origin = (edge - i128::from(origin) * unit(places)) as f64 / unit(places) as f64;
        Projection { origin, scale, at_origin: -past_origin * scale }
    }
}

/// From stored coordinates to pixels or points on one axis.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Projection {
    origin: i64,
    /// Pixels per stored unit; negative on a reversed axis.
    pub scale: f64,
    at_origin: f64,
}

impl Projection {
    #[inline]
    pub fn place(&self, coordinate: i64) -> f64 {
        coordinate.wrapping_sub(self.origin) as f64 * self.scale + self.at_origin
    }

    /// The places of both ends, lower first.
    #[inline]
    pub fn stretch(&self, from: i64, to: i64) -> [f64; 2] {
        let (first, second) = if self.scale < 0.0 { (to, from) } else { (from, to) };
        [self.place(first), self.place(second)]
    }

    /// The stored unit that lies at `place`.
    pub fn coordinate(&self, place: f64) -> i64 {
        storable(i128::from(self.origin).saturating_add(((place - self.at_origin) / self.scale).floor() as i128))
    }

    /// Half-open coordinates that take in all between two places.
    pub fn covering(&self, from: f64, to: f64) -> [i64; 2] {
        let [from, to] = [from, to].map(|place| self.coordinate(place));
        [from.min(to), from.max(to) + 1]
    }

    /// With every place moved by `pixels`.
    pub fn shifted(self, pixels: f64) -> Self {
        Self { at_origin: self.at_origin + pixels, ..self }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const EPOCH: i64 = 1_760_000_000_123_456_789;

    #[test]
    fn a_zoom_from_a_day_ends_on_one_nanosecond_under_the_cursor() {
        let whole = AxisRange::over(EPOCH, EPOCH + 86_400_000_000_000, 0);
        let mut window = whole;
        for _ in 0..200 {
            let before = window.projection(0, 1000.0, false);
            let under_cursor = before.coordinate(300.0);
            window = window.moved(PanZoom::around(0.3, 0.7), whole, 0);
            let drift = window.projection(0, 1000.0, false).place(under_cursor) - 300.0;
            assert!(drift.abs() < 0.01 + before.scale / 0.7, "{drift}");
        }
        assert_eq!(window.to.since(window.from), 1.0);
    }

    #[test]
    fn a_dive_keeps_its_target_in_view() {
        let whole = AxisRange::over(0, EPOCH, 0);
        let target = AxisRange::over(EPOCH / 3, EPOCH / 3 + 10, 0);
        for step in 0..=100 {
            let window = whole.toward(target, f64::from(step) / 100.0);
            assert!(window.from <= target.from && target.to <= window.to, "{window}");
        }
    }
}
