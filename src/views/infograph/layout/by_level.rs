//! The level parallel form as a layout: levels follow one another along x, and each is a small grid across it.

use super::{Axis, Stretch};
use crate::scene::Bounds;
use glam::{Vec2, Vec3, Vec3Swizzles, vec2, vec3};
use rayon::prelude::*;

pub(crate) struct LevelLayout {
    pub positions: Vec<Vec3>,
    pub bounds: Bounds,
    pub axes: [Axis; 3],
    /// From one level to the next.
    pub step: f32,
}

/// Lays out things with the given levels. `wish` says where across its level each would like to be; only the order
/// of those places counts.
pub(crate) fn arrange(levels: &[u32], wish: impl Fn(usize) -> Vec2 + Sync) -> LevelLayout {
    /// Up to this width, one column a level reads best.
    const LONGEST_COLUMN: usize = 10;
    let mut grid = Grid::new(levels, LONGEST_COLUMN);
    let places: Vec<_> =
        (grid.members.par_iter_mut()).map(|members| fill(members, grid.longest_column, &wish)).collect();
    let mut across = vec![Vec2::ZERO; levels.len()];
    for (&member, place) in grid.members.iter().flatten().zip(places.into_iter().flatten()) {
        across[member] = place;
    }
    grid.layout(levels, &across)
}

struct Grid {
    first_level: u32,
    members: Vec<Vec<usize>>,
    longest_column: usize,
}

impl Grid {
    fn new(levels: &[u32], longest_column: usize) -> Self {
        let first_level = levels.iter().copied().min().unwrap_or(1);
        let last_level = levels.iter().copied().max().unwrap_or(1);
        let mut members = vec![Vec::new(); (last_level - first_level + 1) as usize];
        for (member, level) in levels.iter().enumerate() {
            members[(level - first_level) as usize].push(member);
        }
        let fits_columns = members.iter().all(|level| level.len() <= longest_column);
        Self { first_level, members, longest_column: if fits_columns { longest_column } else { 1 } }
    }

    fn layout(&self, levels: &[u32], across: &[Vec2]) -> LevelLayout {
        let section = Bounds::around(across.iter().map(|place| vec3(0.0, place.x, place.y))).or_origin().size().yz();
        // Wide levels need room between them, but the whole should still fit a slide.
        let roomy_step = (1.5 + 0.9 * section.y).max(0.3 * section.x);
        let step = roomy_step.min(3.0 * (section.x + 1.0) / self.members.len() as f32).max(1.3);
        let place = |(level, across): (&u32, &Vec2)| vec3((level - self.first_level) as f32 * step, across.x, across.y);
        let positions: Vec<_> = levels.iter().zip(across).map(place).collect();
        let first = i64::from(self.first_level);
        let values = Some(first..=first + self.members.len() as i64 - 1);
        let stretches = vec![Stretch { start: 0.0, step, values, label: String::new() }];
        let axes = [Axis { title: "level".to_owned(), stretches }, Axis::default(), Axis::default()];
        LevelLayout { bounds: Bounds::around(positions.iter().copied()).or_origin(), positions, axes, step }
    }
}

/// Orders one level's members into columns, and returns the y and z of each.
pub(super) fn fill(members: &mut [usize], longest_column: usize, wish: &impl Fn(usize) -> Vec2) -> Vec<Vec2> {
    let count = members.len();
    let columns =
        if count <= longest_column.max(3) { 1 } else { ((count as f32 / 1.5).sqrt().round() as usize).max(2) };
    let rows = count.div_ceil(columns).max(1);
    members.sort_by(|&a, &b| wish(a).y.total_cmp(&wish(b).y));
    let mut places = Vec::with_capacity(count);
    let middle = (count.div_ceil(rows) as f32 - 1.0) / 2.0;
    for (column, members) in members.chunks_mut(rows).enumerate() {
        members.sort_by(|&a, &b| wish(b).x.total_cmp(&wish(a).x));
        let top = (members.len() as f32 - 1.0) / 2.0;
        places.extend((0..members.len()).map(|row| vec2(top - row as f32, column as f32 - middle)));
    }
    places
}
