//! The runs as data: their results for `--json`, and their steps for CSV.

use crate::graph::{Vertex, Vertices};
use crate::runs::model::{Action, Answer, Run};
use crate::runs::run_set::RunSet;
use crate::views::text_cell;
use serde::{Serialize, Serializer};
use std::io::Write;

#[derive(Serialize)]
pub(super) struct Facts<'a> {
    #[serde(flatten)]
    first: RunFacts<'a>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    further_runs: Vec<RunFacts<'a>>,
}

#[derive(Serialize)]
struct RunFacts<'a> {
    algorithm: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    source: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    target: Option<&'a str>,
    /// The vertices of the shortest path to the target, from the source. It is empty if there is none.
    #[serde(skip_serializing_if = "Option::is_none")]
    path: Option<Vec<&'a str>>,
    weight: Option<&'a str>,
    directed: bool,
    vertices: usize,
    edges: usize,
    steps: usize,
    reached: usize,
    operations: u64,
    peak_bytes: u64,
    #[serde(flatten)]
    outcome: Option<Outcome<'a>>,
}

#[derive(Serialize)]
#[serde(rename_all = "snake_case")]
enum Outcome<'a> {
    Distances(Distances<'a>),
    TreeWeight(f64),
    MaxFlow(f64),
}

/// Names to numbers, for the vertices that have a path.
struct Distances<'a>(&'a Vertices, &'a [f64]);

impl Serialize for Distances<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.names.iter().zip(self.1).filter(|(_, distance)| distance.is_finite()))
    }
}

pub(super) fn facts(run_set: &RunSet) -> Facts<'_> {
    let of = |run| RunFacts::new(run, &run_set.vertices);
    Facts { first: of(&run_set.runs[0]), further_runs: run_set.runs[1..].iter().map(of).collect() }
}

impl<'a> RunFacts<'a> {
    fn new(run: &'a Run, vertices: &'a Vertices) -> Self {
        Self {
            algorithm: &run.algorithm,
            source: run.source.map(|vertex| vertices.name(vertex)),
            target: run.target.map(|vertex| vertices.name(vertex)),
            path: run.target.filter(|_| run.finds_distances()).map(|target| path(run, target, vertices)),
            weight: run.weight.as_deref(),
            directed: run.directed,
            vertices: run.vertex_count,
            edges: run.graph.ends.len(),
            steps: run.steps.len(),
            reached: run.reached,
            operations: run.steps.operations.total(0..run.steps.len()).round() as u64,
            peak_bytes: run.steps.bytes_held.over(0..run.steps.len()).peak as u64,
            outcome: match run.answer {
                Answer::Distances(ref distances) => Some(Outcome::Distances(Distances(vertices, distances))),
                Answer::TreeWeight(weight) => Some(Outcome::TreeWeight(weight)),
                Answer::MaxFlow(flow) => Some(Outcome::MaxFlow(flow)),
                Answer::Unknown => None,
            },
        }
    }
}

fn path<'a>(run: &Run, target: Vertex, vertices: &'a Vertices) -> Vec<&'a str> {
    let state = run.state(run.steps.len());
    let before = state.path_to(target, run).take(run.vertex_count).map(|half_edge| run.graph.walk(half_edge)[0]);
    let mut path: Vec<_> = std::iter::once(target).chain(before).collect();
    path.reverse();
    let is_whole = path.first().copied() == run.source;
    path.into_iter().filter(|_| is_whole).map(|vertex| vertices.name(vertex)).collect()
}

/// One row for each step of each run. Times differ from run to run, so they are written only if asked for.
pub(super) fn write_steps(run_set: &RunSet, timed: bool, out: &mut csv::Writer<&mut dyn Write>) -> csv::Result<()> {
    let header = ["run", "step", "event", "from", "to", "replaced", "value", "operations", "bytes", "nanoseconds"];
    out.write_record(&header[..header.len() - usize::from(!timed)])?;
    let name = |vertex: Option<Vertex>| text_cell(vertex.map_or("", |vertex| run_set.vertices.name(vertex)));
    for (Run { steps, graph, .. }, number) in run_set.runs.iter().zip(1..) {
        let mut changes = steps.changes.iter().peekable();
        for step in 0..steps.len() {
            let change = changes.next_if(|change| change.step as usize == step);
            let visited = change.filter(|change| change.action == Action::Visit).map(|change| change.vertex);
            let [from, to] = steps.half_edge(step).map_or([visited, None], |half_edge| graph.walk(half_edge).map(Some));
            let value = change.map(|change| change.value).filter(|value| value.is_finite());
            let names = [from, to, change.and_then(|change| change.replaced)].map(name);
            let value = value.map(|value| value.to_string());
            let measures = [steps.operations.at(step), steps.bytes_held.at(step), steps.nanoseconds.at(step).round()];
            let measures = measures.map(|measure| measure.to_string());
            out.serialize((number, step + 1, steps.action(step), names, value, &measures[..2 + usize::from(timed)]))?;
        }
    }
    Ok(())
}
