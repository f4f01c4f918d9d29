//! The level parallel form as a layout: levels follow one another along x, and each is a small grid across it.

use super::{Axis, Bounds, Stretch};
use crate::buckets::Buckets;
use crate::jobs::parallel;
use glam::{Vec2, Vec3, Vec3Swizzles, vec2, vec3};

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
    let first_level = levels.iter().copied().min().unwrap_or(1);
    let count = (levels.iter().copied().max().unwrap_or(1) - first_level + 1) as usize;
    let members = Buckets::new(count, levels.iter().map(|level| (level - first_level) as usize).zip(0..));
    let fits_columns = (0..count).all(|level| members.of(level).len() <= LONGEST_COLUMN);
    let grids = parallel::map(count, |level| {
        let mut members = members.of(level).to_vec();
        let places = fill(&mut members, if fits_columns { LONGEST_COLUMN } else { 1 }, &wish);
        members.into_iter().zip(places)
    });
    let mut positions = vec![Vec3::ZERO; levels.len()];
    grids.into_iter().flatten().for_each(|(member, place)| positions[member] = vec3(0.0, place.x, place.y));

    let section = Bounds::around(positions.iter().copied()).or_origin().size().yz();
    // Wide levels need room between them, but the whole should still fit a slide.
    let roomy_step = (1.5 + 0.9 * section.y).max(0.3 * section.x);
    let step = roomy_step.min(3.0 * (section.x + 1.0) / count as f32).max(1.3);
    positions.iter_mut().zip(levels).for_each(|(position, level)| position.x = (level - first_level) as f32 * step);
    let values = Some(first_level.into()..=i64::from(first_level) + count as i64 - 1);
    let stretches = vec![Stretch { start: 0.0, step, values, label: String::new() }];
    let axes = [Axis { title: "level".to_owned(), stretches }, Axis::default(), Axis::default()];
    LevelLayout { bounds: Bounds::around(positions.iter().copied()).or_origin(), positions, axes, step }
}

/// Orders one level's members into columns, and returns the y and z of each.
pub(super) fn fill(members: &mut [usize], longest_column: usize, wish: &impl Fn(usize) -> Vec2) -> Vec<Vec2> {
    let count = members.len();
    let columns =
        if count <= longest_column.max(3) { 1 } else { ((count as f32 / 1.5).sqrt().round() as usize).max(2) };
    let rows = count.div_ceil(columns).max(1);
    crate::sort::by_float(members, |&member| wish(member).y.into());
    let mut places = Vec::with_capacity(count);
    let middle = (count.div_ceil(rows) as f32 - 1.0) / 2.0;
    for (column, members) in members.chunks_mut(rows).enumerate() {
        crate::sort::by_float(members, |&member| (-wish(member).x).into());
        let top = (members.len() as f32 - 1.0) / 2.0;
        places.extend((0..members.len()).map(|row| vec2(top - row as f32, column as f32 - middle)));
    }
    places
}
