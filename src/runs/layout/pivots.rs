//! Pivot MDS (Brandes and Pich): classical scaling from the distances to a few vertices that lie far apart.

use crate::graph::{Graph, Vertex};
use glam::Vec2;

const PIVOTS: usize = 32;
const POWER_ROUNDS: usize = 100;

/// `graph` must be connected.
pub(super) fn positions(graph: &Graph) -> Vec<Vec2> {
    let columns = centred(squared_distances(graph));
    let dot = |a: &[f32], b: &[f32]| a.iter().zip(b).map(|(&a, &b)| f64::from(a) * f64::from(b)).sum::<f64>();
    let mut products: Vec<Vec<f64>> = columns.iter().map(|a| columns.iter().map(|b| dot(a, b)).collect()).collect();
    let [x, y] = [0, 1].map(|axis| take_main_axis(&mut products, axis));
    let position = |vertex: usize| {
        let along =
            |axis: &[f64]| columns.iter().zip(axis).map(|(column, w)| f64::from(column[vertex]) * w).sum::<f64>();
        Vec2::new(along(&x) as f32, along(&y) as f32)
    };
    (0..graph.slots()).map(position).collect()
}

/// A column for each pivot. The next pivot is the vertex farthest from those before.
fn squared_distances(graph: &Graph) -> Vec<Vec<f32>> {
    let mut to_nearest = vec![u32::MAX; graph.slots()];
    let mut pivot = graph.slots() - 1;
    let column = |_| {
        let mut depths = vec![u32::MAX; graph.slots()];
        graph.flood(pivot as Vertex, &mut depths, &mut Vec::new());
        to_nearest.iter_mut().zip(&depths).for_each(|(nearest, &depth)| *nearest = depth.min(*nearest));
        pivot = (0..graph.slots()).max_by_key(|&vertex| to_nearest[vertex]).unwrap_or(0);
        depths.into_iter().map(|depth| (depth as f32).powi(2)).collect()
    };
    (0..PIVOTS.min(graph.slots())).map(column).collect()
}

/// With the mean of every column and every row taken out.
fn centred(mut columns: Vec<Vec<f32>>) -> Vec<Vec<f32>> {
    for column in &mut columns {
        let mean = (column.iter().map(|&value| f64::from(value)).sum::<f64>() / column.len() as f64) as f32;
        column.iter_mut().for_each(|value| *value -= mean);
    }
    for row in 0..columns[0].len() {
        let mean = columns.iter().map(|column| column[row]).sum::<f32>() / columns.len() as f32;
        columns.iter_mut().for_each(|column| column[row] -= mean);
    }
    columns
}

/// Removes the main eigenvector from a symmetric matrix, and returns it scaled to give true proportions.
fn take_main_axis(matrix: &mut [Vec<f64>], seed: u64) -> Vec<f64> {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut vector: Vec<f64> = matrix.iter().map(|_| random.f64() - 0.5).collect();
    let mut value = 0.0;
    for _ in 0..POWER_ROUNDS {
        vector = matrix.iter().map(|row| row.iter().zip(&vector).map(|(a, b)| a * b).sum()).collect();
        value = vector.iter().map(|part| part * part).sum::<f64>().sqrt().max(1e-12);
        vector.iter_mut().for_each(|part| *part /= value);
    }
    for (row, a) in matrix.iter_mut().zip(&vector) {
        row.iter_mut().zip(&vector).for_each(|(cell, b)| *cell -= value * a * b);
    }
    vector.into_iter().map(|part| part / value.powf(0.25)).collect()
}
