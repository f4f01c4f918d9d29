//! Recording, seeking and drawing runs on 1,000 vertices with a million edges, and on roads between 100,000.

use super::{median_ms, report};
use crate::error::Result;
use crate::export::{self, OffscreenRenderer};
use crate::gpu::Gpu;
use crate::graph::import;
use crate::graph::{Graph, Vertices};
use crate::input::Source;
use crate::jobs::Progress;
use crate::runs::algorithms::{AlgorithmName, Problem};
use crate::runs::model::{Recorder, Steps};
use crate::runs::run_set::{RunPlan, RunSet};
use crate::views::settings;
use clap::ValueEnum;
use petgraph::algo;
use petgraph::graph::{DiGraph, NodeIndex, UnGraph};
use petgraph::visit::{Bfs, Walker};
use std::time::Instant;

const RUNS: usize = 5;

type Edge = (u32, u32, f64);

fn dense(vertices: u32) -> Source {
    let mut random = fastrand::Rng::with_seed(1);
    let pairs = (0..vertices).flat_map(|from| (0..vertices).map(move |to| (from, to)));
    dimacs(vertices, pairs.map(|(from, to)| (from, to, random.u32(1..100_000).into())).collect())
}

/// A grid with a ring road, where streets run both ways and some are missing.
fn roads(side: u32) -> Source {
    let mut random = fastrand::Rng::with_seed(1);
    let mut edges = Vec::new();
    for from in 0..side * side {
        let x = from % side;
        let y = from / side;
        for (to, along, across) in [(from + 1, x, y), (from + side, y, x)] {
            if along + 1 < side && (across % (side - 1) == 0 || random.f32() < 0.72) {
                let length = random.u32(10..100).into();
                edges.extend([(from, to, length), (to, from, length)]);
            }
        }
    }
    dimacs(side * side, edges)
}

fn dimacs(vertices: u32, edges: Vec<Edge>) -> Source {
    let lines = edges.iter().map(|(from, to, weight)| format!("a {} {} {weight}\n", from + 1, to + 1));
    Source::memory("generated.gr", format!("p sp {vertices} {}\n{}", edges.len(), lines.collect::<String>()))
}

fn run_set(source: Source) -> Result<RunSet> {
    RunSet::new(&import::read_graphs(&[source], &Progress::default())?, RunPlan::default(), &Progress::default())
}

pub(super) fn record() -> Result<()> {
    for (name, [small, large]) in [("dense", [316, 1000].map(dense)), ("roads", [100, 317].map(roads))] {
        let small = run_set(small)?;
        let large = run_set(large)?;
        against_petgraph(name, &large.graphs[0], &large.vertices)?;
        for run in [&small.runs[0], &large.runs[0]] {
            let steps = run.steps.len();
            report(&format!("{name}: record of {steps} steps"), run.steps.bytes() as f64 / steps as f64, "B a step");
        }
        let run = &large.runs[0];
        let mut random = fastrand::Rng::with_seed(2);
        let mut slowest = 0.0f64;
        for step in (0..50).map(|_| random.usize(..run.steps.len())) {
            slowest = slowest.max(median_ms(3, || Ok(run.state(step)))?);
        }
        report(&format!("{name}: slowest of 50 seeks (a frame is 16.7)"), slowest, "ms");
    }
    Ok(())
}

/// Both sides start from their own finished graph.
fn against_petgraph(name: &str, graph: &Graph, vertices: &Vertices) -> Result<()> {
    let edges = || graph.ends.iter().zip(&graph.weights).map(|(&[from, to], &weight)| (from, to, weight));
    let directed = DiGraph::<(), f64>::from_edges(edges());
    let undirected = UnGraph::<(), f64>::from_edges(edges());
    let problem = Problem { graph, vertices, source: 0, target: graph.slots() as u32 - 1 };
    let progress = Progress::default();
    let source = NodeIndex::new(0);
    let target = NodeIndex::new(graph.slots() - 1);
    _ = (graph.forward(), graph.either());
    for &choice in AlgorithmName::value_variants() {
        let title = format!("{name}: {}", choice.title());
        let ours = median_ms(RUNS, || -> Result<Steps> {
            let mut recorder = Recorder::new(graph, &progress);
            choice.run(&problem, &mut recorder)?;
            Ok(recorder.finish())
        });
        let Ok(ours) = ours.inspect_err(|error| println!("  {title}: {error}")) else { continue };
        let theirs = median_ms(RUNS, || {
            Ok(match choice {
                AlgorithmName::Dijkstra => algo::dijkstra(&directed, source, None, |edge| *edge.weight()).len(),
                AlgorithmName::Prim => algo::min_spanning_tree_prim(&undirected).count(),
                AlgorithmName::Bfs => Bfs::new(&directed, source).iter(&directed).count(),
                AlgorithmName::BellmanFord => {
                    algo::bellman_ford(&directed, source).map_or(0, |paths| paths.distances.len())
                }
                AlgorithmName::Kruskal => algo::min_spanning_tree(&undirected).count(),
                AlgorithmName::EdmondsKarp => algo::ford_fulkerson(&directed, source, target).1.len(),
            })
        })?;
        report(&format!("{title}, {ours:.1} ms against petgraph's {theirs:.1}"), ours / theirs, "times");
    }
    Ok(())
}

/// What `--benchmark` prints for these graphs.
pub(super) fn frames() -> Result<()> {
    let mut offscreen = OffscreenRenderer::new(&Gpu::open()?);
    for (name, source) in [("dense", dense(1000)), ("roads", roads(317))] {
        let began = Instant::now();
        let mut panes = crate::catalog::open("dynamics", &[source], toml::Table::new())?;
        let timings = export::benchmark(&mut offscreen, &mut panes, &settings::defaults(), began.elapsed())?;
        let timings = serde_json::to_value(timings).expect("plain numbers");
        let ms = |pointer: &str| timings.pointer(pointer).and_then(|value| value.as_f64()).expect("a timing");
        for pointer in ["/floor_ms", "/moving_ms/p50", "/moving_ms/p95", "/exact_ms", "/settle_ms/p50"] {
            report(&format!("{name}: {}", &pointer[1..]), ms(pointer), "ms");
        }
        report(&format!("{name}: moving p95 against the floor"), ms("/moving_ms/p95") / ms("/floor_ms"), "times");
    }
    Ok(())
}
