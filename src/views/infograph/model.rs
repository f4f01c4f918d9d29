//! A file's graph as the settings shape it: built for its parameters, placed and grouped.

use super::home;
use super::settings::{MacroOpenness, Settings};
use crate::error::{Error, Result, quoted, suggest};
use crate::graph::analysis::slice::{self, Slice};
use crate::graph::import::Document;
use crate::graph::layout::{Groups, Placement, require_indices};
use crate::graph::{BuildOptions, DependencyGraph};
use crate::jobs::Progress;
use crate::scene::OrbitCamera;
use crate::views::Derived;
use std::sync::Arc;

/// Cheap to clone.
#[derive(Clone)]
pub(super) struct Model {
    options: BuildOptions,
    /// The indices on x, y and z, from the settings or else from the file.
    pub axes: Vec<String>,
    pub graph: Arc<DependencyGraph>,
    pub placement: Arc<Placement>,
    pub groups: Arc<Groups>,
    /// The whole range of each index that can be sliced.
    pub ranges: Arc<[Slice]>,
    home: OrbitCamera,
}

/// Two are equal if they are the very same, which is quick to tell.
impl PartialEq for Model {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.groups, &other.groups)
    }
}

impl Derived for Model {
    type Input = Document;
    type Settings = Settings;
    type Shared = ();

    fn alike(one: &Settings, other: &Settings) -> bool {
        one.build_options() == other.build_options() && one.axes == other.axes && one.fold == other.fold
    }

    fn derive(
        document: &Arc<Document>,
        earlier: Option<&Self>,
        settings: &Settings,
        _: &(),
        progress: &Progress,
    ) -> Result<Self> {
        let options = settings.build_options();
        let earlier = earlier.filter(|earlier| earlier.options == options);
        let graph = match earlier {
            Some(earlier) => earlier.graph.clone(),
            None => Arc::new(document.build(&options, progress)?),
        };
        let in_file = |error: Error| error.in_file(&document.file);
        let axes = if settings.axes.is_empty() { &graph.presentation.axes } else { &settings.axes }.clone();
        let earlier = earlier.filter(|earlier| earlier.axes == axes);
        require_indices(&graph, "--axes", &axes).map_err(in_file)?;
        progress.check()?;
        let placement = earlier.map_or_else(|| Arc::new(Placement::new(&graph, &axes)), |it| it.placement.clone());
        let home = earlier.map_or_else(|| home::orbit(&graph, &placement), |earlier| earlier.home);
        let fold = settings.fold.as_ref().unwrap_or(&graph.presentation.fold);
        let groups = Arc::new(Groups::new(&graph, &placement, fold).map_err(in_file)?);
        let ranges = earlier.map_or_else(|| slice::whole_ranges(&graph).into(), |earlier| earlier.ranges.clone());
        Ok(Self { options, axes, graph, placement, groups, ranges, home })
    }
}

impl Model {
    pub fn orbit(&self, settings: &Settings) -> OrbitCamera {
        let by_level = self.home.blend(&OrbitCamera::from_angles(-20.0, 12.0), settings.by_level);
        settings.orbit(if self.graph.presentation.is_layered { &self.home } else { &by_level })
    }

    /// Those that the file asks for, then those of the settings, which win.
    fn openings<'a>(&'a self, open: &'a [MacroOpenness]) -> impl DoubleEndedIterator<Item = (&'a str, f64)> {
        let of_file = self.graph.presentation.open.iter().map(|name| (name.as_str(), 1.0));
        of_file.chain(open.iter().map(|MacroOpenness { name, amount }| (name.as_str(), *amount)))
    }

    fn openness_by_depth(&self, group: u32, depth: f64) -> f64 {
        self.groups.get(group).nesting.map_or(1.0, |nesting| (depth - f64::from(nesting)).clamp(0.0, 1.0))
    }

    /// How far each group is open, from 0 to 1.
    pub fn openness(&self, depth: f64, open: &[MacroOpenness]) -> Vec<f32> {
        let groups = 0..self.groups.list.len() as u32;
        let mut amounts: Vec<_> = groups.map(|group| self.openness_by_depth(group, depth) as f32).collect();
        for (name, amount) in self.openings(open) {
            if let Some(group) = self.closable(name) {
                amounts[group as usize] = amount as f32;
            }
        }
        amounts
    }

    pub fn openness_of(&self, name: &str, settings: &Settings) -> f64 {
        let given = self.openings(&settings.open).rfind(|&(known, _)| known == name).map(|(_, amount)| amount);
        given.or_else(|| Some(self.openness_by_depth(self.closable(name)?, settings.depth))).unwrap_or(0.0)
    }

    fn closable(&self, name: &str) -> Option<u32> {
        self.groups.find_group(&self.graph, name).filter(|&group| self.groups.get(group).nesting.is_some())
    }

    /// Names that point at nothing are no error, since they come and go as the file and its parameters change.
    pub fn warnings(&self, settings: &Settings, selected: Option<&str>) -> Vec<String> {
        let graph = &*self.graph;
        let groups = &*self.groups;
        let mut warnings = graph.warnings.clone();
        if graph.summary.vertices == 0 {
            warnings.push("the graph has no vertices".to_owned());
        }
        let mut missing = |flag: &str, what: &str, name: &str| {
            warnings.push(format!("{flag}: there is no {what} {}; `-o FILE.csv` lists the names", quoted(name)));
        };
        for name in selected.iter().filter(|name| groups.find(graph, name).is_none()) {
            missing("--select", "vertex", name);
        }
        for opening in settings.open.iter().filter(|it| it.amount > 0.0 && self.closable(&it.name).is_none()) {
            missing("--open", "macro vertex", &opening.name);
        }
        for name in settings.hide.iter().filter(|name| groups.find_group(graph, name).is_none()) {
            missing("--hide", "block", name);
        }
        let indices = || self.ranges.iter().map(|range| range.index.as_str());
        for Slice { index, .. } in settings.slice.iter().filter(|slice| !indices().any(|known| known == slice.index)) {
            warnings.push(format!("--slice: there is no index {}. {}", quoted(index), suggest(index, indices())));
        }
        if let Some(kind) =
            settings.edges.as_ref().filter(|kind| !graph.edge_kinds_in_use().any(|known| known == *kind))
        {
            let remedy = suggest(kind, graph.edge_kinds_in_use());
            warnings.push(format!("--edges: no edge is of the kind {}. {remedy}", quoted(kind)));
        }
        if let Some(line) = settings.line.filter(|&line| !graph.ids().any(|vertex| graph.line(vertex) == Some(line))) {
            warnings.push(format!("--line: no vertex comes from line {line}"));
        }
        warnings
    }
}
