//! How panes share a picture.
//!
//! Each pane has a rectangle, in shares of the picture. The dividers are found from the rectangles, so there is no tree
//! of splits to keep in step, and an area is a setting like any other: a flag can give it, and a tour can move it.

use super::text_setting;
use egui::{Rangef, Rect, pos2};
use std::{fmt, str::FromStr};

/// Edges that are nearer to each other than this share are one.
const TOLERANCE: f32 = 1e-4;
/// A divider cannot be dragged so far that a pane has a smaller share.
const SMALLEST_SHARE: f32 = 0.08;

/// Written `LEFT..RIGHT,TOP..BOTTOM`, from 0 to 1.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Area(Rect);

text_setting!(Area);

/// Where a new pane goes, in the area that is split for it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Side {
    Right,
    Below,
}

/// A line between panes, with all the edges that must move when it does.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Divider {
    /// The coordinate that it moves along: 0 for x, and 1 for y.
    pub axis: usize,
    at: f32,
    along: Rangef,
}

impl Area {
    pub const WHOLE: Self = Self(Rect { min: pos2(0.0, 0.0), max: pos2(1.0, 1.0) });

    pub fn within(self, picture: Rect) -> Rect {
        Rect::from_min_max(picture.lerp_inside(self.0.min.to_vec2()), picture.lerp_inside(self.0.max.to_vec2()))
    }

    /// The side that leaves both halves nearest to the picture's own shape.
    pub fn roomier_side(self) -> Side {
        if self.0.width() >= self.0.height() { Side::Right } else { Side::Below }
    }

    /// The half that stays, and the half on `side`.
    pub fn split(self, side: Side) -> [Self; 2] {
        let halves = match side {
            Side::Right => self.0.split_left_right_at_fraction(0.5),
            Side::Below => self.0.split_top_bottom_at_fraction(0.5),
        };
        <[Rect; 2]>::from(halves).map(Self)
    }

    pub fn toward(self, other: Self, t: f64) -> Self {
        if self == other { self } else { Self(self.0.lerp_towards(&other.0, t as f32)) }
    }

    /// Gives the area at `index` to the neighbours that line one of its sides exactly, and removes it.
    pub fn close(areas: &mut Vec<Self>, index: usize) {
        let closed = areas[index];
        let is_its_side = |divider: &Divider| {
            let own = closed.range(1 - divider.axis);
            divider.touches(closed) && divider.along.span() <= own.span() + TOLERANCE
        };
        if let Some(divider) = Divider::all(areas).into_iter().rfind(is_its_side) {
            let Rangef { min, max } = closed.range(divider.axis);
            divider.put(areas, if divider.is_at(min) { max } else { min });
        }
        areas.remove(index);
        if let [only] = &mut areas[..] {
            *only = Self::WHOLE;
        }
    }

    fn range(self, axis: usize) -> Rangef {
        Rangef::new(self.0.min[axis], self.0.max[axis])
    }
}

impl Divider {
    pub fn all(areas: &[Area]) -> Vec<Self> {
        let mut dividers = Vec::new();
        for (area, axis) in areas.iter().flat_map(|area| [(area, 0), (area, 1)]) {
            let mut divider = Self { axis, at: area.0.min[axis], along: area.range(1 - axis) };
            // It grows by the panes along it, which can bring in others.
            for &other in areas.iter().cycle().take(areas.len().pow(2)) {
                if divider.touches(other) {
                    let Rangef { min, max } = other.range(1 - axis);
                    divider.along = Rangef::new(divider.along.min.min(min), divider.along.max.max(max));
                }
            }
            if !divider.is_at(0.0) && !dividers.contains(&divider) {
                dividers.push(divider);
            }
        }
        dividers
    }

    /// A rectangle without width.
    pub fn within(self, picture: Rect) -> Rect {
        let at = Rangef::point(self.at);
        let [x, y] = if self.axis == 0 { [at, self.along] } else { [self.along, at] };
        Area(Rect::from_x_y_ranges(x, y)).within(picture)
    }

    /// Moves it as near to the share `to` as leaves every pane some room.
    pub fn drag(self, areas: &mut [Area], to: f32) {
        let mut to = (to * 1000.0).round() / 1000.0;
        for Rangef { min, max } in areas.iter().filter(|&&area| self.touches(area)).map(|area| area.range(self.axis)) {
            to = match self.is_at(min) {
                true => to.min((max - SMALLEST_SHARE).max(self.at)),
                false => to.max((min + SMALLEST_SHARE).min(self.at)),
            };
        }
        self.put(areas, to);
    }

    fn put(self, areas: &mut [Area], to: f32) {
        for Area(rect) in areas.iter_mut().filter(|area| self.touches(**area)) {
            let corner = if self.is_at(rect.min[self.axis]) { &mut rect.min } else { &mut rect.max };
            corner[self.axis] = to;
        }
    }

    fn is_at(self, share: f32) -> bool {
        (self.at - share).abs() < TOLERANCE
    }

    fn touches(self, area: Area) -> bool {
        let Rangef { min, max } = area.range(self.axis);
        (self.is_at(min) || self.is_at(max)) && self.along.intersection(area.range(1 - self.axis)).span() > TOLERANCE
    }
}

impl FromStr for Area {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let range = |text: &str| {
            let (from, to) = text.split_once("..")?;
            let range = Rangef::new(from.trim().parse().ok()?, to.trim().parse().ok()?);
            (0.0 <= range.min && range.min < range.max && range.max <= 1.0).then_some(range)
        };
        let area = text.split_once(',').and_then(|(x, y)| Some(Self(Rect::from_x_y_ranges(range(x)?, range(y)?))));
        area.ok_or("write an area as LEFT..RIGHT,TOP..BOTTOM in shares of the picture, such as 0..0.5,0..1")
    }
}

impl fmt::Display for Area {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Rect { min, max } = self.0;
        write!(f, "{}..{},{}..{}", min.x, max.x, min.y, max.y)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    proptest! {
        #[test]
        fn the_panes_always_tile_the_picture(steps in prop::collection::vec((0..4, 0..8usize, 0.0..1.0f32), 1..24)) {
            let mut areas = vec![Area::WHOLE];
            for (action, choice, share) in steps {
                let index = choice % areas.len();
                let dividers = Divider::all(&areas);
                match action {
                    0 | 1 if areas.len() < 8 => {
                        let [kept, new] = areas[index].split([Side::Right, Side::Below][action as usize]);
                        areas[index] = kept;
                        areas.push(new);
                    }
                    2 if areas.len() > 1 => Area::close(&mut areas, index),
                    3 if areas.len() > 1 => dividers[choice % dividers.len()].drag(&mut areas, share),
                    _ => {}
                }
                let overlap = |a: &Area, b: &Area| a.0.intersect(b.0).size().max(egui::Vec2::ZERO);
                let overlaps = areas.iter().flat_map(|a| areas.iter().map(|b| overlap(a, b))).map(|size| size.x * size.y);
                let covered: f32 = areas.iter().map(|area| area.0.area()).sum();
                prop_assert!((covered - 1.0).abs() < 1e-3 && (overlaps.sum::<f32>() - 1.0).abs() < 1e-3, "{areas:?}");
                prop_assert!(areas.iter().all(|area| area.to_string().parse() == Ok(*area)), "{areas:?}");
            }
        }
    }
}
