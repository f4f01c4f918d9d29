//! Every algorithm against petgraph's answer, on random graphs with loops, parallel edges and unreachable parts.

use super::*;
use crate::error::Result;
use crate::graph::{GraphFile, GraphFiles, Vertices};
use crate::jobs::Progress;
use crate::runs::model::{Action, Answer, Phase, Run};
use crate::runs::run_set::{RunPlan, RunSet, Variant};
use petgraph::algo;
use petgraph::data::Element;
use petgraph::graph::{DiGraph, NodeIndex};
use proptest::prelude::*;

const VERTICES: u32 = 14;

type Edges = Vec<(u32, u32, f64)>;

fn edges(least_weight: i32) -> impl Strategy<Value = Edges> {
    let weight = (least_weight..40).prop_map(|quarters| f64::from(quarters) / 4.0);
    prop::collection::vec((0..VERTICES, 0..VERTICES, weight), 0..45)
}

fn run(choice: AlgorithmName, edges: &Edges, directed: bool) -> Result<Run> {
    let weights = edges.iter().map(|edge| edge.2).collect();
    let file = GraphFile {
        vertices: (0..VERTICES).collect(),
        ends: edges.iter().map(|&(from, to, _)| [from, to]).collect(),
        directed,
        attributes: vec![crate::graph::Attribute { values: weights, ..Default::default() }],
        weight: Some(0),
        ..Default::default()
    };
    let vertices = Vertices { names: (0..VERTICES).map(|vertex| vertex.to_string()).collect(), ..Default::default() };
    let data = GraphFiles { vertices, files: vec![file], warnings: Vec::new() };
    // The default source would skip an isolated vertex 0.
    let first = Variant { algorithm: Some(choice), source: Some("0".to_owned()), ..Default::default() };
    let plan = RunPlan { first, ..Default::default() };
    Ok(RunSet::new(&data, plan, &Progress::default())?.runs.remove(0))
}

fn reference(edges: &Edges, directed: bool) -> DiGraph<(), f64> {
    let mut graph = DiGraph::new();
    (0..VERTICES).for_each(|_| _ = graph.add_node(()));
    graph.extend_with_edges(edges);
    graph.extend_with_edges(edges.iter().filter(|_| !directed).map(|&(from, to, weight)| (to, from, weight)));
    graph
}

fn distances(graph: &DiGraph<(), f64>, weigh: fn(f64) -> f64) -> Answer {
    let found = algo::dijkstra(graph, 0.into(), None, |edge| weigh(*edge.weight()));
    Answer::Distances(graph.node_indices().map(|node| found.get(&node).copied().unwrap_or(f64::INFINITY)).collect())
}

fn forest_weight(graph: &DiGraph<(), f64>) -> Answer {
    let weight = |element| if let Element::Edge { weight, .. } = element { weight } else { 0.0 };
    Answer::TreeWeight(algo::min_spanning_tree(graph).map(weight).sum())
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 128, failure_persistence: None, ..Default::default() })]

    #[test]
    fn shortest_paths_agree(edges in edges(0), directed: bool) {
        let graph = reference(&edges, directed);
        prop_assert_eq!(run(AlgorithmName::Dijkstra, &edges, directed)?.answer, distances(&graph, |weight| weight));
        prop_assert_eq!(run(AlgorithmName::Bfs, &edges, directed)?.answer, distances(&graph, |_| 1.0));
    }

    #[test]
    fn bellman_ford_agrees_also_on_negative_cycles(edges in edges(-5), directed: bool) {
        let wanted = algo::bellman_ford(&reference(&edges, directed), 0.into());
        match (run(AlgorithmName::BellmanFord, &edges, directed), wanted) {
            (Ok(run), Ok(paths)) => prop_assert_eq!(run.answer, Answer::Distances(paths.distances)),
            (Err(error), Err(_)) => prop_assert!(error.to_string().contains("negative cycle")),
            (ours, theirs) => prop_assert!(false, "{:?} against {theirs:?}", ours.map(|run| run.answer)),
        }
    }

    #[test]
    fn spanning_trees_agree(edges in edges(-5)) {
        let mut graph = reference(&edges, false);
        prop_assert_eq!(run(AlgorithmName::Kruskal, &edges, true)?.answer, forest_weight(&graph));
        let component = algo::dijkstra(&graph, 0.into(), None, |_| 1);
        graph.retain_edges(|graph, edge| component.contains_key(&graph.edge_endpoints(edge).unwrap().0));
        let prim = run(AlgorithmName::Prim, &edges, true)?;
        prop_assert_eq!((prim.answer, prim.reached), (forest_weight(&graph), component.len()));
    }

    #[test]
    fn maximum_flows_agree_and_the_shown_flow_is_conserved(edges in edges(0), directed: bool) {
        let sink = VERTICES as usize - 1;
        let (wanted, _) = algo::ford_fulkerson(&reference(&edges, directed), 0.into(), NodeIndex::new(sink));
        let run = run(AlgorithmName::EdmondsKarp, &edges, directed)?;
        prop_assert_eq!(&run.answer, &Answer::MaxFlow(wanted));
        let mut surplus = [0.0; VERTICES as usize];
        for mark in run.state(usize::MAX).marks {
            let [from, to] = run.graph.walk(mark.half_edge.unwrap());
            surplus[from as usize] -= mark.value;
            surplus[to as usize] += mark.value;
        }
        prop_assert!(surplus[sink] == wanted && surplus[1..sink].iter().all(|&left| left == 0.0));
    }

    #[test]
    fn seeking_gives_what_replaying_gives(edges in edges(0), choice in prop::sample::select(
        &[AlgorithmName::Dijkstra, AlgorithmName::BellmanFord, AlgorithmName::EdmondsKarp][..],
    )) {
        let run = run(choice, &edges, true)?;
        let mut replayed = vec![(None, false); VERTICES as usize];
        for step in 0..run.steps.len() {
            match run.steps.change(step).map(|change| (change.action, change.vertex as usize, change.half_edge)) {
                Some((Action::Restart, ..)) => replayed.fill((None, false)),
                Some((Action::Visit, vertex, _)) => replayed[vertex].1 = true,
                Some((Action::Discover | Action::Replace, vertex, half_edge)) => replayed[vertex] = (half_edge, false),
                _ => {}
            }
            let sought = run.state(step + 1).vertices.into_iter();
            let sought: Vec<_> = sought.map(|v| (v.parent, matches!(v.phase, Phase::Visited | Phase::Current))).collect();
            prop_assert_eq!(&sought, &replayed);
        }
    }
}

#[test]
fn a_better_path_names_the_one_it_replaces() {
    let run = run(AlgorithmName::Dijkstra, &vec![(0, 1, 5.0), (0, 2, 1.0), (2, 1, 1.0)], true).unwrap();
    let actions: Vec<_> = (0..run.steps.len()).map(|step| serde_json::json!(run.steps.action(step))).collect();
    assert_eq!(actions, ["visit", "discover", "discover", "visit", "replace", "visit"]);
    assert_eq!(run.steps.change(4).map(|change| (change.replaced, change.value)), Some((Some(0), 2.0)));
    let phases: Vec<_> = run.state(4).vertices[..4].iter().map(|vertex| vertex.phase).collect();
    assert_eq!(phases, [Phase::Visited, Phase::Considered, Phase::Current, Phase::Unseen]);
}
