//! What pictures need beyond the runs: the vertices' order and positions, and the state at the shown step.
//! Each is worked out when first drawn, and again only when a setting outdates it. The window does not wait for an order
//! or a layout of a large graph.

use super::settings::{Settings, ShownParts};
use crate::error::{Error, Result};
use crate::graph::{GraphFiles, Vertex};
use crate::jobs::{Effort, Latest, Progress};
use crate::runs::layout::{GraphLayout, LayoutStyle};
use crate::runs::model::State;
use crate::runs::order::{Order, Ranking};
use crate::runs::run_set::RunSet;
use crate::views::{BackgroundValue, DrawMode};
use glam::Vec2;

use std::sync::{Arc, OnceLock};

/// Above this many vertices and edges, the window lays the graph out in the background.
const QUICK_LAYOUT: usize = 500;

/// The vertices that the settings name.
#[derive(Clone, Default, PartialEq)]
pub(super) struct PickedVertices {
    pub selected: Vec<Vertex>,
    pub placed: Vec<(Vertex, Vec2)>,
}

impl PickedVertices {
    pub fn new(settings: &Settings, data: &GraphFiles, run_set: &RunSet) -> Result<Self> {
        let in_file = |error: Error| error.in_file(&data.files[0].path);
        if settings.layout == Some(LayoutStyle::Given) && data.vertices.places.is_empty() {
            let remedy = "Give them x and y, or longitude and latitude, in the file or in a second one.";
            return Err(in_file(Error::new("the vertices have no given positions").remedy(remedy)));
        }
        let find = |name: &String| run_set.vertices.find(name).map_err(in_file);
        let placed = settings.place.iter().map(|place| Ok((find(&place.vertex)?, place.at.0.as_vec2())));
        let mut selected = settings.select.iter().map(find).collect::<Result<Vec<_>>>()?;
        selected.retain(|&vertex| run_set.runs.iter().any(|run| run.graph.has(vertex)));
        Ok(Self { selected, placed: placed.collect::<Result<_>>()? })
    }
}

pub(super) fn layout_style(settings: &Settings, data: &GraphFiles) -> LayoutStyle {
    settings.layout.unwrap_or(if data.vertices.places.is_empty() { LayoutStyle::Force } else { LayoutStyle::Given })
}

/// A handful of vertices has no clusters worth showing.
pub(super) fn vertex_order(settings: &Settings, run_set: &RunSet) -> Order {
    settings.order.unwrap_or(if run_set.runs[0].vertex_count <= 30 { Order::Discovery } else { Order::Cluster })
}

#[derive(Default)]
pub(super) struct Arrangement {
    /// Rises with every new set of runs.
    generation: u64,
    ranking: Latest<Order, Arc<Ranking>>,
    /// It ignores edits, so it outlives a set of runs.
    force: Arc<OnceLock<GraphLayout>>,
    /// Before the user has dragged any vertex.
    laid_out: Latest<LayoutKey, Diagram>,
    diagram: Option<Diagram>,
    is_order_current: bool,
    /// Rises whenever a vertex moves.
    moves: u64,
    states: Vec<State>,
}

#[derive(Clone, Copy, PartialEq)]
struct LayoutKey {
    style: LayoutStyle,
    /// Only a circular layout depends on it.
    order: Option<Order>,
}

#[derive(Clone)]
pub(super) struct Diagram {
    key: LayoutKey,
    placed: Vec<(Vertex, Vec2)>,
    unplaced: Arc<GraphLayout>,
    pub layout: Arc<GraphLayout>,
    /// The vertices, those with most edges first.
    pub by_degree: Arc<[Vertex]>,
}

#[derive(Clone, Copy)]
pub(super) struct Arranged<'a> {
    pub generation: u64,
    pub moves: u64,
    pub ranking: &'a Ranking,
    /// That of `ranking`, which lags behind the settings unless `is_order_current`.
    pub order: Order,
    pub is_order_current: bool,
    /// None while it is hidden, or being laid out.
    pub diagram: Option<&'a Diagram>,
    pub layout_progress: Option<f32>,
    /// One for each run.
    pub states: &'a [State],
}

impl Arrangement {
    pub fn fork(&self) -> Self {
        let Self { force, laid_out, diagram, .. } = self;
        Self { force: force.clone(), laid_out: laid_out.clone(), diagram: diagram.clone(), ..Default::default() }
    }

    pub fn forget_run_set(&mut self) {
        self.ranking.forget();
        self.laid_out.forget();
        self.diagram = None;
        self.states = Vec::new();
        self.generation += 1;
    }

    /// As last drawn.
    pub fn current(&self) -> Option<Arranged<'_>> {
        Some(Arranged {
            generation: self.generation,
            moves: self.moves,
            ranking: self.ranking.value().filter(|_| !self.states.is_empty())?,
            order: *self.ranking.key()?,
            is_order_current: self.is_order_current,
            diagram: self.diagram.as_ref(),
            layout_progress: self.laid_out.progress().and_then(Progress::fraction),
            states: &self.states,
        })
    }

    pub fn update(
        &mut self,
        run_set: &BackgroundValue<RunSet>,
        settings: &Settings,
        picks: &PickedVertices,
        draw_mode: DrawMode,
    ) -> Result<Arranged<'_>> {
        let progress = Progress::default();
        let size: usize = run_set.input.files.iter().map(|file| file.vertices.len() + file.ends.len()).sum();
        let waits = draw_mode == DrawMode::Exact || size <= QUICK_LAYOUT;
        let effort = if waits { Effort::Now(&progress) } else { Effort::Background };
        let order = vertex_order(settings, run_set);
        // Runs that replace others bring their order along, and a first picture has no earlier order to show.
        let order_effort = if self.ranking.value().is_none() { Effort::Now(&progress) } else { effort };
        let shared = run_set.fork();
        self.is_order_current =
            self.ranking.poll_or_start(order, order_effort, move |_| Ok(shared.ranking(order).clone()))?;

        let style = layout_style(settings, &run_set.input);
        let key = LayoutKey { style, order: (style == LayoutStyle::Circular).then_some(order) };
        self.diagram.take_if(|old| old.key != key);
        if self.diagram.is_none() && settings.panes != ShownParts::Overview {
            self.lay_out(key, run_set, picks, effort)?;
        }
        if let Some(diagram) = self.diagram.as_mut().filter(|diagram| diagram.placed != picks.placed) {
            diagram.place(&picks.placed);
            self.moves += 1;
        }

        let step = settings.shown_step(run_set.steps());
        if self.states.iter().map(|state| state.step).max() != Some(step) {
            self.states = run_set.runs.iter().map(|run| run.state(step)).collect();
        }
        Ok(self.current().expect("just arranged"))
    }

    fn lay_out(
        &mut self,
        key: LayoutKey,
        run_set: &BackgroundValue<RunSet>,
        picks: &PickedVertices,
        effort: Effort,
    ) -> Result<()> {
        let run_set = run_set.fork();
        let picks = picks.clone();
        let force = self.force.clone();
        let work = move |progress: &Progress| {
            let layout = match (key.style, key.order, force.get()) {
                (_, Some(order), _) => GraphLayout::circular(run_set.ranking(order)),
                (LayoutStyle::Hierarchical, ..) => GraphLayout::hierarchical(&run_set),
                (LayoutStyle::Given, ..) => GraphLayout::given(&run_set.input),
                (_, _, Some(known)) => known.clone(),
                (_, _, None) => {
                    let layout = GraphLayout::force(&run_set.input, progress)?;
                    force.get_or_init(|| layout).clone()
                }
            };
            Ok(Diagram::new(layout, key, &run_set, &picks))
        };
        self.laid_out.cancel_if(|running| *running != key);
        if self.laid_out.poll_or_start(key, effort, work)? {
            self.diagram = self.laid_out.value().map(|diagram| Diagram::clone(diagram));
            self.moves += 1;
        }
        Ok(())
    }
}

impl Diagram {
    fn new(mut layout: GraphLayout, key: LayoutKey, run_set: &RunSet, picks: &PickedVertices) -> Self {
        let graph = run_set.union();
        layout.extend_to(&graph, picks.placed.iter().map(|&(_, at)| at));
        let mut by_degree: Vec<Vertex> = graph.vertices().collect();
        crate::sort::by_key(&mut by_degree, |&vertex| -(graph.degree(vertex) as i64));
        let layout = Arc::new(layout);
        Self { key, placed: Vec::new(), unplaced: layout.clone(), layout, by_degree: by_degree.into() }
    }

    fn place(&mut self, placed: &[(Vertex, Vec2)]) {
        let mut layout = GraphLayout::clone(&self.unplaced);
        placed.iter().for_each(|&(vertex, at)| layout.positions[vertex as usize] = at);
        self.layout = Arc::new(layout);
        self.placed = placed.to_vec();
    }
}
