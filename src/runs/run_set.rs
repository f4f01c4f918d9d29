//! The runs that the user asked for, on the graphs as the user edited them.

use super::model::{Answer, Edit, Recorder, Run, join_words, split_words};
use super::order::{Order, Ranking};
use crate::error::{Error, Result, quoted};
use crate::graph::{Graph, GraphFile, GraphFiles, Vertex, Vertices};
use crate::jobs::Progress;
use crate::runs::algorithms::{AlgorithmName, Problem};
use clap::ValueEnum;
use std::sync::{Arc, OnceLock};
use std::{fmt, str::FromStr};

pub(crate) const RUN_LIMIT: usize = 8;

/// The settings that decide what runs.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct RunPlan {
    pub first: Variant,
    pub further: Vec<Variant>,
    pub weight: Option<String>,
    pub undirected: bool,
    pub edits: Vec<Edit>,
}

/// How a run differs from the first.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Variant {
    pub algorithm: Option<AlgorithmName>,
    pub source: Option<String>,
    pub target: Option<String>,
    /// Counted from 1, among the inputs that hold a graph.
    pub input: Option<usize>,
    /// Whether it runs on the graph as it was before the edits.
    pub unedited: bool,
}

#[derive(Default)]
pub(crate) struct RunSet {
    pub plan: RunPlan,
    /// The data's, and those that edits add.
    pub vertices: Vertices,
    /// One for each of the data's files.
    pub graphs: Vec<Arc<Graph>>,
    /// Never empty.
    pub runs: Vec<Run>,
    pub warnings: Vec<String>,
    /// For each `Order`.
    rankings: [OnceLock<Arc<Ranking>>; 3],
}

impl RunSet {
    pub fn new(data: &GraphFiles, plan: RunPlan, progress: &Progress) -> Result<Self> {
        let mut vertices = data.vertices.clone();
        for edit in &plan.edits {
            if let Edit::AddVertex(name) = edit {
                vertices.names.intern(name);
            }
        }
        let mut run_set = Self { plan, vertices, ..Self::default() };
        run_set.make_graphs(data)?;
        for (file, variant) in run_set.schedule(data)? {
            let run = match variant {
                Some(variant) => run_set.run(data, file, &variant, progress),
                None => run_set.replay(data, file, progress),
            };
            run_set.runs.push(run.map_err(|error| error.in_file(&data.files[file].path))?);
        }
        if run_set.plan.first.target.is_some() && run_set.runs.iter().all(|run| run.target.is_none()) {
            run_set.warnings.push("a spanning tree has no target; --select shows the way to a vertex".to_owned());
        }
        run_set.warnings.dedup();
        Ok(run_set)
    }

    /// The length of the longest run.
    pub fn steps(&self) -> usize {
        self.runs.iter().map(|run| run.steps.len()).max().unwrap_or(0)
    }

    /// Worked out when first asked for.
    pub fn ranking(&self, order: Order) -> &Arc<Ranking> {
        self.rankings[order as usize]
            .get_or_init(|| Arc::new(Ranking::new(&self.union(), &self.vertices, &self.runs, order)))
    }

    /// Every vertex and edge of every run.
    pub fn union(&self) -> Arc<Graph> {
        let graphs = || self.runs.iter().map(|run| &run.graph);
        if graphs().all(|graph| Arc::ptr_eq(graph, &self.runs[0].graph)) {
            return self.runs[0].graph.clone();
        }
        Arc::new(Graph::union(self.vertices.names.len(), graphs().map(|graph| (&graph.present[..], &graph.ends[..]))))
    }

    fn make_graphs(&mut self, data: &GraphFiles) -> Result<()> {
        let mut graphs = Vec::new();
        for file in &data.files {
            let weight = file.weight_attribute(self.plan.weight.as_deref());
            let graph = weight.and_then(|weight| file.graph(self.vertices.names.len(), weight, &mut self.warnings));
            graphs.push(graph.map_err(|error| error.in_file(&file.path))?);
        }
        graphs.iter_mut().for_each(|graph| graph.directed &= !self.plan.undirected);
        for edit in &self.plan.edits {
            let placed = |error: Error| error.at(format_args!("edit {}", quoted(&edit.to_string())));
            edit.apply(&self.vertices, &mut graphs).map_err(|error| placed(error).in_file(&data.files[0].path))?;
        }
        self.graphs = graphs.into_iter().map(Arc::new).collect();
        Ok(())
    }

    /// Each run's file, and how to run it; `None` replays the file's log.
    fn schedule(&self, data: &GraphFiles) -> Result<Vec<(usize, Option<Variant>)>> {
        let RunPlan { first, further, edits, .. } = &self.plan;
        let files = data.files.iter().enumerate();
        let mut runs: Vec<_> = files.map(|(index, file)| (index, file.log.is_none().then(|| first.clone()))).collect();
        if first.algorithm.is_some() && runs.iter().all(|(_, variant)| variant.is_none()) {
            runs.push((0, Some(first.clone())));
        }
        for variant in further {
            let input = variant.input.unwrap_or(1);
            if !(1..=data.files.len()).contains(&input) {
                let remedy = format!("Give a number from 1 to {}.", data.files.len());
                return Err(Error::usage(format!("--run names input {input}")).remedy(remedy));
            }
            let source = variant.source.clone().or_else(|| first.source.clone());
            let target = variant.target.clone().or_else(|| first.target.clone());
            let algorithm = variant.algorithm.or(first.algorithm);
            let variant = Variant { algorithm, source, target, input: None, unedited: variant.unedited };
            runs.push((input - 1, Some(variant)));
        }
        if runs.len() > RUN_LIMIT {
            let cause = format!("{} runs are over the limit of {RUN_LIMIT}", runs.len());
            return Err(Error::usage(cause).remedy("Compare fewer at a time."));
        }
        if !edits.is_empty() && runs.iter().all(|(_, variant)| variant.is_none()) {
            let error = Error::new("a step log cannot be run again on an edited graph").in_file(&data.files[0].path);
            return Err(error.remedy("Run your program again, or choose a built-in algorithm with --algorithm."));
        }
        Ok(runs)
    }

    fn run(&mut self, data: &GraphFiles, index: usize, variant: &Variant, progress: &Progress) -> Result<Run> {
        let file = &data.files[index];
        let graph = if variant.unedited { self.unedited_graph(file)? } else { self.graphs[index].clone() };
        let algorithm = variant.algorithm.unwrap_or_default();
        let has_source = algorithm != AlgorithmName::Kruskal;
        let directed = graph.directed && algorithm.heeds_directions();
        let in_file_order = || file.vertices.iter().copied().filter(|&vertex| graph.has(vertex));
        // Built now, so that the first step is not charged for it.
        let links = if directed { graph.forward() } else { graph.either() };
        let leads_somewhere = |&vertex: &Vertex| links.of(vertex).iter().any(|link| link.to != vertex);
        let likely = file.source.into_iter().chain(in_file_order().filter(leads_somewhere));
        let first = likely.chain(in_file_order()).chain(graph.vertices());
        let source = self.end(&graph, variant.source.as_deref(), first)?;
        let last = file.target.into_iter().chain(in_file_order().rev()).filter(|&vertex| vertex != source);
        let target = self.end(&graph, variant.target.as_deref(), last.chain([source]))?;

        let half_edges = graph.ends.len() * if directed { 1 } else { 2 };
        let most_steps = if algorithm.is_one_pass() { half_edges + graph.slots() } else { 0 };
        progress.begin(format!("Running {}", algorithm.title()), most_steps as u64);
        if has_source && links.of(source).is_empty() && !graph.ends.is_empty() {
            let name = quoted(self.vertices.name(source));
            self.warnings.push(format!("no edge leaves the source {name}; choose another with --source"));
        }
        let mut recorder = Recorder::new(&graph, progress);
        let answer =
            algorithm.run(&Problem { graph: &graph, vertices: &self.vertices, source, target }, &mut recorder)?;
        let has_path = variant.target.is_some() && matches!(answer, Answer::Distances(_));
        let mut run = Run {
            algorithm: algorithm.title().to_owned(),
            file: index,
            weight: file.weight_attribute(self.plan.weight.as_deref())?.map(|attribute| attribute.name.clone()),
            directed,
            source: has_source.then_some(source),
            target: (algorithm == AlgorithmName::EdmondsKarp || has_path).then_some(target),
            is_before_edits: variant.unedited && !self.plan.edits.is_empty(),
            steps: recorder.finish(),
            vertex_count: graph.vertices().count(),
            graph,
            reached: 0,
            answer,
        };
        run.reached = if has_source { run.count_reached() } else { run.vertex_count };
        Ok(run)
    }

    fn unedited_graph(&self, file: &GraphFile) -> Result<Arc<Graph>> {
        let weight = file.weight_attribute(self.plan.weight.as_deref())?;
        let mut graph = file.graph(self.vertices.names.len(), weight, &mut Vec::new())?;
        graph.directed &= !self.plan.undirected;
        Ok(Arc::new(graph))
    }

    /// The vertex that the user named, or else the first of `defaults` that the graph has.
    fn end(&self, graph: &Graph, name: Option<&str>, mut defaults: impl Iterator<Item = Vertex>) -> Result<Vertex> {
        let Some(name) = name else {
            let none_left = || Error::new("the graph has no vertex left").remedy("Undo the last edit.");
            return defaults.find(|&vertex| graph.has(vertex)).ok_or_else(none_left);
        };
        let absent = || Error::new(format!("this graph has no vertex {}", quoted(name)));
        let vertex = Some(self.vertices.find(name)?).filter(|&vertex| graph.has(vertex));
        vertex.ok_or_else(|| absent().remedy("Choose a source and a target that it has."))
    }

    /// A log names its edges by their place in the file, so it is shown on the graph without the edits.
    fn replay(&mut self, data: &GraphFiles, index: usize, progress: &Progress) -> Result<Run> {
        let file = &data.files[index];
        let log = file.log.as_ref().expect("scheduled as a log");
        let weight = file.weight_attribute(self.plan.weight.as_deref())?;
        let graph = match self.plan.edits[..] {
            [] => self.graphs[index].clone(),
            _ => Arc::new(file.graph(self.vertices.names.len(), weight, &mut Vec::new())?),
        };
        let mut run = Run {
            algorithm: log.algorithm.clone(),
            file: index,
            weight: weight.map(|attribute| attribute.name.clone()),
            directed: graph.directed,
            source: file.source,
            target: file.target,
            is_before_edits: !self.plan.edits.is_empty(),
            steps: Recorder::new(&graph, progress).replay(log)?,
            vertex_count: graph.vertices().count(),
            graph,
            reached: 0,
            answer: Answer::Unknown,
        };
        run.reached = run.count_reached();
        Ok(run)
    }
}

impl FromStr for Variant {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        const KINDS: &str = "algorithm, source=NAME, target=NAME, input=N or unedited";
        let mut variant = Self::default();
        for word in split_words(text)? {
            match word.split_once('=').unwrap_or(("algorithm", &word)) {
                ("algorithm", "unedited") => variant.unedited = true,
                ("source", name) => variant.source = Some(name.to_owned()),
                ("target", name) => variant.target = Some(name.to_owned()),
                ("input", number) => variant.input = Some(number.parse().map_err(|_| "input= takes a number")?),
                ("algorithm", name) if let Ok(choice) = AlgorithmName::from_str(name, true) => {
                    variant.algorithm = Some(choice)
                }
                _ => return Err(format!("{} is no {KINDS}", quoted(&word))),
            }
        }
        Ok(variant)
    }
}

impl fmt::Display for Variant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let named =
            |key: &str, name: &Option<String>| name.as_deref().map(|name| format!("{key}={}", join_words([name])));
        let words = [
            self.algorithm.and_then(|choice| choice.to_possible_value()).map(|value| value.get_name().to_owned()),
            named("source", &self.source),
            named("target", &self.target),
            self.input.map(|input| format!("input={input}")),
            self.unedited.then(|| "unedited".to_owned()),
        ];
        f.write_str(&words.into_iter().flatten().collect::<Vec<_>>().join(" "))
    }
}
