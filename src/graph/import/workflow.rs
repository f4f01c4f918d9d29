//! Runs of scientific workflows, in WfCommons' WfFormat 1.2 to 1.5.

use super::builder::Builder;
use crate::error::{Error, Result, quoted};
use crate::graph::{Vertex, VertexDetails};
use crate::input::{Sample, Source, json};
use rustc_hash::{FxHashMap, FxHashSet};
use serde::Deserialize;

const REMEDY: &str = "A WfFormat file has its tasks in workflow.specification.tasks, workflow.tasks or workflow.jobs.";

#[derive(Deserialize)]
struct Instance {
    name: Option<String>,
    workflow: Workflow,
}

#[derive(Deserialize)]
struct Workflow {
    #[serde(default, alias = "jobs")]
    tasks: Vec<WorkflowTask>,
    /// From 1.5 on, what the tasks are and how they ran are listed apart.
    specification: Option<Tasks>,
    execution: Option<Tasks>,
}

#[derive(Deserialize)]
struct Tasks {
    #[serde(default)]
    tasks: Vec<WorkflowTask>,
}

#[derive(Deserialize)]
struct WorkflowTask {
    name: Option<String>,
    id: Option<serde_json::Value>,
    category: Option<String>,
    parents: Option<Vec<String>>,
    children: Option<Vec<String>>,
    runtime: Option<serde_json::Value>,
    #[serde(rename = "runtimeInSeconds")]
    runtime_in_seconds: Option<serde_json::Value>,
}

impl WorkflowTask {
    fn id(&self) -> Option<String> {
        self.id.as_ref().map(|id| json::as_text(id).into_owned())
    }

    fn seconds(&self) -> Option<f64> {
        json::as_number(self.runtime_in_seconds.as_ref().or(self.runtime.as_ref())?)
    }
}

pub(super) fn recognises(_: &Source, sample: &Sample) -> bool {
    let has = |key: &str| sample.has_key(key);
    json::is_object(&sample.text)
        && has("workflow")
        && (has("tasks") || has("jobs"))
        && (has("schemaVersion") || has("parents") || has("runtimeInSeconds"))
}

pub(super) fn read(text: &str, builder: &mut Builder) -> Result<()> {
    let Instance { name, workflow } = json::parse(text, REMEDY)?;
    builder.file.directed = true;
    builder.file.presentation.title = name.unwrap_or_default();
    let refers_by_id = workflow.specification.is_some();
    let tasks = workflow.specification.map_or(workflow.tasks, |specification| specification.tasks);
    if tasks.is_empty() {
        return Err(Error::new("the workflow has no tasks").remedy(REMEDY));
    }
    let executed = workflow.execution.iter().flat_map(|execution| &execution.tasks);
    let seconds_of: FxHashMap<_, _> = executed.filter_map(|task| task.id().zip(task.seconds())).collect();

    let mut vertices = Vec::new();
    let mut by_key = FxHashMap::<String, Vec<Vertex>>::default();
    for (place, task) in tasks.iter().enumerate() {
        let key = if refers_by_id { task.id().or(task.name.clone()) } else { task.name.clone().or(task.id()) };
        let key = key.ok_or_else(|| Error::new(format!("task {} has no name and no id", place + 1)).remedy(REMEDY))?;
        let namesakes = by_key.entry(key.clone()).or_default();
        let unique = if namesakes.is_empty() { key.clone() } else { format!("{key} #{}", namesakes.len() + 1) };
        let vertex = builder.vertex(&unique)?;
        namesakes.push(vertex);
        vertices.push(vertex);

        // Nextflow puts the names of the enclosing workflows first, in capitals.
        let name = task.name.as_deref().unwrap_or(&key);
        let label =
            if name.contains(char::is_lowercase) { name } else { name.rsplit(['.', ':']).next().unwrap_or(name) };
        builder.vertex_text(vertex, "label", label);
        let seconds = task.seconds().or_else(|| seconds_of.get(&key).copied());
        let seconds = seconds.filter(|seconds| (0.0..1e15).contains(seconds));
        if seconds.is_none() {
            builder.tally("tasks without a usable run time, taken to last no time");
        }
        let type_name = task.category.as_deref().unwrap_or(without_number(label)).to_owned();
        builder.describe(vertex, VertexDetails { type_name, seconds, ..Default::default() });
    }
    add_edges(&tasks, &vertices, &by_key, builder)
}

/// A file may give an edge at its parent, at its child or at both. A name that several tasks have means all of them.
fn add_edges(
    tasks: &[WorkflowTask],
    vertices: &[Vertex],
    by_key: &FxHashMap<String, Vec<Vertex>>,
    builder: &mut Builder,
) -> Result<()> {
    let mut known = FxHashSet::default();
    let mut unknown = Vec::new();
    for (task, &vertex) in tasks.iter().zip(vertices) {
        let parents = task.parents.iter().flatten().map(|key| (key, true));
        for (key, is_parent) in parents.chain(task.children.iter().flatten().map(|key| (key, false))) {
            let Some(others) = by_key.get(key) else {
                unknown.push(key);
                continue;
            };
            for &other in others.iter().filter(|&&other| other != vertex) {
                let [from, to] = if is_parent { [other, vertex] } else { [vertex, other] };
                if known.insert([from, to]) {
                    builder.edge(from, to)?;
                }
            }
        }
    }
    let warning =
        |first: &&String| format!("edges to unlisted tasks left out, first {}: {}", quoted(first), unknown.len());
    builder.warn(unknown.first().map(warning));
    Ok(())
}

/// `mProject` for `mProject_ID0000007`.
fn without_number(name: &str) -> &str {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    let stem = stem.strip_suffix("_ID").unwrap_or(stem).trim_end_matches(['_', '-', ' ']);
    if stem.is_empty() { "task" } else { stem }
}

#[cfg(test)]
mod tests {
    use crate::graph::BuildOptions;
    use crate::graph::analysis::critical_path;
    use crate::graph::import::built;

    #[test]
    fn every_version_gives_the_heaviest_chain_by_seconds() {
        let old = r#"{"workflow": {"jobs": [{"name": "a", "runtime": 1, "parents": []},
            {"name": "b", "runtime": 0, "parents": ["a"]}, {"name": "c", "runtime": 2, "parents": ["b"]},
            {"name": "slow", "runtime": 7.5, "parents": ["a"]}]}}"#;
        let middle = old.replace("jobs", "tasks").replace("runtime", "runtimeInSeconds");
        let new = r#"{"workflow": {"specification": {"tasks": [{"name": "x", "id": "a", "children": ["b", "d"]},
            {"name": "x", "id": "b", "parents": ["a"]}, {"name": "x", "id": "c", "parents": ["b"]}, {"name": "slow", "id": "d"}]},
            "execution": {"tasks": [{"id": "d", "runtimeInSeconds": 7.5}, {"id": "a", "runtimeInSeconds": 1},
            {"id": "b", "runtimeInSeconds": 0}, {"id": "c", "runtimeInSeconds": 2}]}}}"#;
        for text in [old, &middle, new] {
            let graph = built(text, &BuildOptions::default()).unwrap();
            let seconds = graph.summary.seconds.unwrap();
            assert_eq!((graph.summary.edges, graph.summary.span, seconds.work, seconds.span), (3, 3, 10.5, 8.5));
            assert_eq!(critical_path(&graph), [0, 3]);
            assert_eq!(graph.warnings, [""; 0]);
        }
    }
}
