//! A few colours that stand for many, by splitting the group with the largest error again and again.
//!
//! The gif crate's NeuQuant shifts flat colours a little in each frame, which leaves trails on a plain background.

use crate::sort;
use rustc_hash::FxHashMap;

type Color = [u8; 3];

pub(super) struct Palette {
    pub colors: Vec<Color>,
    indices: FxHashMap<Color, u8>,
}

#[derive(Clone, Copy)]
struct ColorCount {
    color: Color,
    pixels: u32,
}

struct Group<'a> {
    members: &'a mut [ColorCount],
    mean: [f64; 3],
    /// The channel in which the members differ most, and the sum of their squared errors there.
    widest: usize,
    error: f64,
}

impl Palette {
    /// `most` is at most 256. If there are no more colours than that, each is kept exactly.
    pub fn choose(pixels: impl Iterator<Item = Color>, most: usize) -> Self {
        let mut counts = FxHashMap::<Color, u32>::default();
        pixels.for_each(|color| *counts.entry(color).or_default() += 1);
        let mut counted: Vec<_> = counts.into_iter().map(|(color, pixels)| ColorCount { color, pixels }).collect();
        counted.sort_unstable_by_key(|member| member.color);

        let mut groups = Vec::from_iter((!counted.is_empty()).then(|| Group::new(&mut counted)));
        while groups.len() < most {
            let divisible = (0..groups.len()).filter(|&index| groups[index].members.len() > 1);
            let Some(worst) = divisible.max_by(|&a, &b| groups[a].error.total_cmp(&groups[b].error)) else { break };
            let halves = groups.swap_remove(worst).split();
            groups.extend(halves);
        }
        let members = groups
            .iter()
            .enumerate()
            .flat_map(|(index, group)| group.members.iter().map(move |member| (member.color, index as u8)));
        Self { indices: members.collect(), colors: groups.iter().map(Group::color).collect() }
    }

    /// `color` is one of those that the palette was chosen for.
    pub fn index(&self, color: Color) -> u8 {
        self.indices[&color]
    }
}

impl<'a> Group<'a> {
    fn new(members: &'a mut [ColorCount]) -> Self {
        let sum = |of: &dyn Fn(Color) -> f64| members.iter().map(|m| of(m.color) * f64::from(m.pixels)).sum::<f64>();
        let pixels = sum(&|_| 1.0);
        let mean = [0, 1, 2].map(|channel| sum(&|color| color[channel].into()) / pixels);
        let errors = [0, 1, 2].map(|channel| sum(&|color| (f64::from(color[channel]) - mean[channel]).powi(2)));
        let widest = (0..3).max_by(|&a, &b| errors[a].total_cmp(&errors[b])).unwrap_or(0);
        Self { members, mean, widest, error: errors[widest] }
    }

    fn split(self) -> [Self; 2] {
        let Self { members, mean, widest, .. } = self;
        sort::by_key(members, |member| member.color[widest].into());
        let below = members.partition_point(|member| f64::from(member.color[widest]) <= mean[widest]);
        let (low, high) = members.split_at_mut(below.clamp(1, members.len() - 1));
        [Self::new(low), Self::new(high)]
    }

    /// A colour that fills most of its group is a flat one, and is kept as it is.
    fn color(&self) -> Color {
        let pixels: u32 = self.members.iter().map(|member| member.pixels).sum();
        let flat = self.members.iter().find(|member| member.pixels > pixels / 2);
        flat.map_or_else(|| self.mean.map(|channel| channel.round() as u8), |member| member.color)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_background_stays_exact_and_the_rest_near() {
        let shades = (0..=255u8).flat_map(|red| (0..16).map(move |blue| [red, 255 - red, blue * 4]));
        let palette = Palette::choose(shades.clone().chain(std::iter::repeat_n([20, 230, 29], 500)), 255);
        let shown = |color| palette.colors[usize::from(palette.index(color))];
        assert_eq!((palette.colors.len(), shown([20, 230, 29])), (255, [20, 230, 29]));
        assert!(shades.into_iter().all(|color| (0..3).all(|c| shown(color)[c].abs_diff(color[c]) <= 12)));
    }
}
