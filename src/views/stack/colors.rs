//! Colours such that layers which touch differ.
//!
//! Taking the palette in turn is not enough: where the layers between them are empty or too thin to see, any two can
//! touch. A layer's colour follows from its size unless a neighbour has it, so most keep theirs from order to order.

use crate::canvas::{CATEGORY_HUES, category_color};
use crate::series::Layers;
use egui::Color32;
use rustc_hash::FxHashSet;

/// The palette has each hue in three shades.
const COLORS: usize = 3 * CATEGORY_HUES;
const REST: Color32 = Color32::from_rgb(0x8b, 0x91, 0x9a);
/// Layers thinner than this share of the total do not keep their neighbours apart to the eye.
const VISIBLE: f64 = 0.01;

pub(super) fn assign(layers: &Layers, order: &[usize], totals: &[f64]) -> Vec<Color32> {
    let neighbours = neighbours(layers, order, totals);
    let mut chosen: Vec<Option<usize>> = vec![None; layers.len()];
    for (rank, layer) in layers.by_size().into_iter().filter(|&layer| Some(layer) != layers.rest).enumerate() {
        let taken: FxHashSet<usize> = neighbours[layer].iter().filter_map(|&other| chosen[other]).collect();
        let mut in_turn = (0..COLORS).map(|step| (rank + 5 * step) % COLORS);
        let new_hue =
            in_turn.clone().find(|color| taken.iter().all(|other| other % CATEGORY_HUES != color % CATEGORY_HUES));
        let is_free = |color: &usize| !taken.contains(color);
        chosen[layer] = new_hue.or_else(|| in_turn.find(is_free)).or_else(|| (COLORS..).find(is_free));
    }
    chosen.into_iter().map(|color| color.map_or(REST, color_of)).collect()
}

/// Past the palette's end, for a layer with dozens of larger neighbours, colours return ever greyer.
fn color_of(index: usize) -> Color32 {
    category_color(index).lerp_to_gamma(REST, 1.0 - 0.75f32.powi((index / COLORS) as i32))
}

fn neighbours(layers: &Layers, order: &[usize], totals: &[f64]) -> Vec<FxHashSet<usize>> {
    let mut neighbours = vec![FxHashSet::default(); layers.len()];
    let mut join = |one: usize, other: usize| {
        neighbours[one].insert(other);
        neighbours[other].insert(one);
    };
    order.array_windows().for_each(|&[lower, upper]| join(lower, upper));
    let highest = totals.iter().copied().fold(0.0, f64::max);
    for (of_total, of_highest) in [(0.0, 0.0), (VISIBLE, 0.0), (0.0, VISIBLE)] {
        let mut uppermost: Vec<Option<usize>> = vec![None; totals.len()];
        for &layer in order {
            let mut last_joined = None;
            for ((value, total), below) in layers.layer(layer).iter().zip(totals).zip(&mut uppermost) {
                if *value > of_total * total + of_highest * highest
                    && let Some(other) = below.replace(layer)
                    && last_joined.replace(other) != Some(other)
                {
                    join(other, layer);
                }
            }
        }
    }
    neighbours
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn layers_that_touch_anywhere_differ() {
        let layers = Layers::random(7, 400, 150);
        let order = (0..400).collect::<Vec<_>>();
        let colors = assign(&layers, &order, &layers.totals(0..400));
        assert!(colors.array_windows().all(|[lower, upper]| lower != upper));
        for point in 0..150 {
            let present: Vec<_> = (0..400).filter(|&layer| layers.layer(layer)[point] > 0.0).collect();
            assert!(present.array_windows().all(|&[lower, upper]| colors[lower] != colors[upper]), "at {point}");
        }
    }
}
