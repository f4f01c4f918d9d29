//! How opaque a curve is along its way.

use egui::Pos2;

/// A wholly uncertain line must still show.
pub(super) const FAINTEST: f32 = 0.38;
/// A stroke has one colour, so a line is cut into stretches whose opacities differ by this much.
const OPACITY_STEP: f32 = 1.0 / 48.0;

/// One opacity for each of `uncertainties`. A single point's uncertainty is as noisy as its measurement, and would
/// make the line flicker, so each is averaged with its neighbours.
pub(super) fn opacities(uncertainties: &[f64]) -> Vec<f32> {
    let reach = (uncertainties.len() / 12).clamp(1, 8);
    let opacity = |point: usize| {
        let near = point.saturating_sub(reach)..uncertainties.len().min(point + reach + 1);
        let weight = |other: usize| (reach + 1 - other.abs_diff(point)) as f64;
        let mean =
            near.clone().map(|other| weight(other) * uncertainties[other]).sum::<f64>() / near.map(weight).sum::<f64>();
        1.0 - (1.0 - FAINTEST) * mean as f32
    };
    (0..uncertainties.len()).map(opacity).collect()
}

/// The shares of a segment at which its opacity passes from one step to the next, and then 1. Each comes with the
/// opacity before it.
pub(super) fn steps(from: f32, to: f32) -> impl Iterator<Item = (f32, f32)> {
    let [first, last] = [from, to].map(|opacity| (opacity / OPACITY_STEP).round() as i32);
    let direction = (last - first).signum();
    (0..=(last - first).abs()).map(move |count| {
        let level = first + direction * count;
        let border = (level as f32 + direction as f32 / 2.0) * OPACITY_STEP;
        let share = if level == last { 1.0 } else { ((border - from) / (to - from)).clamp(0.0, 1.0) };
        (share, level as f32 * OPACITY_STEP)
    })
}

/// A line cut into stretches of one opacity. The cuts lie on straight parts, where two strokes meet without a notch.
pub(super) fn stretches(points: &[Pos2], opacities: &[f32]) -> Vec<(Vec<Pos2>, f32)> {
    let mut stretches: Vec<(Vec<Pos2>, f32)> = Vec::new();
    for (&[from, to], &[before, after]) in points.array_windows().zip(opacities.array_windows()) {
        let mut start = from;
        for (share, opacity) in steps(before, after) {
            let end = from.lerp(to, share);
            match stretches.last_mut().filter(|(_, own)| *own == opacity) {
                Some((line, _)) => line.push(end),
                None => stretches.push((vec![start, end], opacity)),
            }
            start = end;
        }
    }
    stretches
}

#[cfg(test)]
mod tests {
    use super::*;
    use egui::pos2;

    #[test]
    fn stretches_join_up_and_fade_in_small_steps() {
        let points = [pos2(0.0, 0.0), pos2(0.0, 100.0), pos2(50.0, 200.0)];
        let stretches = stretches(&points, &[0.3, 1.0, 0.5]);
        assert_eq!((stretches[0].0[0], *stretches.last().unwrap().0.last().unwrap()), (points[0], points[2]));
        for [(line, opacity), (next, next_opacity)] in stretches.array_windows() {
            assert_eq!(line.last(), next.first());
            assert!((opacity - next_opacity).abs() < 1.01 * OPACITY_STEP);
        }
    }
}
