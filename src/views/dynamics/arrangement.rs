//! What pictures need beyond the runs: the vertices' order and positions, and the state at the shown step.
//! Each is worked out when first drawn, and again only when a setting outdates it. The window does not wait for an order
//! or a layout of a large graph.

use super::settings::{Settings, ShownParts};
use crate::error::{Error, Result};
use crate::graph::{GraphFiles, Vertex};
use crate::jobs::Progress;
use crate::runs::layout::{GraphLayout, LayoutStyle};
use crate::runs::model::State;
use crate::runs::order::{Order, Ranking};
use crate::runs::run_set::RunSet;
use crate::store::{Analysis, Same, Store};
use crate::views::BackgroundValue;
use glam::Vec2;

use std::sync::{Arc, OnceLock};

const ORDERING: Analysis = Analysis::new("order of the vertices").always_finished();
const LAYING_OUT: Analysis = Analysis::new("layout");
/// Above this many vertices and edges, the window lays the graph out in the background.
const QUICK_LAYOUT: usize = 500;

/// The vertices that the selection and the settings name.
#[derive(Clone, Default, PartialEq)]
pub(super) struct PickedVertices {
    pub selected: Vec<Vertex>,
    pub placed: Vec<(Vertex, Vec2)>,
}

/// Fails if the settings ask for positions that the graph does not have, or name a vertex that the runs do not.
pub(super) fn placed_vertices(settings: &Settings, run_set: &BackgroundValue<RunSet>) -> Result<Vec<(Vertex, Vec2)>> {
    let in_file = |error: Error| error.in_file(&run_set.input.files[0].path);
    if settings.layout == Some(LayoutStyle::Given) && run_set.input.vertices.places.is_empty() {
        let remedy = "Give them x and y, or longitude and latitude, in the file or in a second one.";
        return Err(in_file(Error::new("the vertices have no given positions").remedy(remedy)));
    }
    let find = |name: &String| run_set.vertices.find(name).map_err(in_file);
    settings.place.iter().map(|place| Ok((find(&place.vertex)?, place.at.0.as_vec2()))).collect()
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
    pub generation: u64,
    pub ranking: Arc<Ranking>,
    /// That of `ranking`, which may lag behind the settings.
    pub order: Option<Order>,
    /// It ignores edits, so it outlives a set of runs.
    force: Arc<OnceLock<GraphLayout>>,
    pub layout_progress: Option<f32>,
    /// None while it is hidden, or being laid out.
    pub diagram: Option<Diagram>,
    /// Rises whenever a vertex moves.
    pub moves: u64,
    /// One for each run.
    pub states: Vec<State>,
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

impl Arrangement {
    pub fn fork(&self) -> Self {
        Self { force: self.force.clone(), diagram: self.diagram.clone(), ..Default::default() }
    }

    pub fn forget_run_set(&mut self) {
        self.order = None;
        self.diagram = None;
        self.states = Vec::new();
        self.generation += 1;
    }

    /// Whether it has been updated for the present runs.
    pub fn is_ready(&self) -> bool {
        self.order.is_some() && !self.states.is_empty()
    }

    pub fn update(
        &mut self,
        run_set: &BackgroundValue<RunSet>,
        settings: &Settings,
        picks: &PickedVertices,
        store: &Store,
    ) -> Result<()> {
        let size: usize = run_set.input.files.iter().map(|file| file.vertices.len() + file.ends.len()).sum();
        let is_quick = size <= QUICK_LAYOUT;
        let order = vertex_order(settings, run_set);
        // Runs that replace others bring their order along, and a first picture has no earlier order to show.
        let ordering = ORDERING.at_once(is_quick || self.order.is_none());
        let runs = run_set.value.clone();
        let ranking =
            store.analyses.ask(ordering, (Same(runs.clone()), order), move |_| Ok(runs.ranking(order).clone()));
        if let Some(ranking) = ranking.current() {
            self.ranking = Arc::clone(&*ranking);
            self.order = Some(order);
        }

        let style = layout_style(settings, &run_set.input);
        let key = LayoutKey { style, order: (style == LayoutStyle::Circular).then_some(order) };
        self.diagram.take_if(|old| old.key != key);
        if self.diagram.is_none() && settings.panes != ShownParts::Overview {
            let question = (Same(run_set.value.clone()), key);
            let run_set = run_set.clone();
            let picks = picks.clone();
            let force = self.force.clone();
            let work = move |progress: &_| Diagram::new(key, &run_set, &picks, &force, progress);
            let answer = store.analyses.ask(LAYING_OUT.at_once(is_quick), question, work);
            self.layout_progress = answer.progress.as_ref().and_then(Progress::fraction);
            self.diagram = answer.current().as_deref().cloned();
            self.moves += u64::from(self.diagram.is_some());
        }
        if let Some(diagram) = self.diagram.as_mut().filter(|diagram| diagram.placed != picks.placed) {
            diagram.place(&picks.placed);
            self.moves += 1;
        }

        let step = settings.shown_step(run_set.steps());
        if self.states.iter().map(|state| state.step).max() != Some(step) {
            self.states = run_set.runs.iter().map(|run| run.state(step)).collect();
        }
        self.order.map(drop).ok_or_else(Error::cancelled)
    }
}

impl Diagram {
    fn new(
        key: LayoutKey,
        run_set: &BackgroundValue<RunSet>,
        picks: &PickedVertices,
        force: &OnceLock<GraphLayout>,
        progress: &Progress,
    ) -> Result<Self> {
        let mut layout = match (key.style, key.order, force.get()) {
            (_, Some(order), _) => GraphLayout::circular(run_set.ranking(order)),
            (LayoutStyle::Hierarchical, ..) => GraphLayout::hierarchical(run_set),
            (LayoutStyle::Given, ..) => GraphLayout::given(&run_set.input),
            (_, _, Some(known)) => known.clone(),
            (_, _, None) => {
                let layout = GraphLayout::force(&run_set.input, progress)?;
                force.get_or_init(|| layout).clone()
            }
        };
        let graph = run_set.union();
        layout.extend_to(&graph, picks.placed.iter().map(|&(_, at)| at));
        let mut by_degree: Vec<Vertex> = graph.vertices().collect();
        crate::sort::by_key(&mut by_degree, |&vertex| -(graph.degree(vertex) as i64));
        let layout = Arc::new(layout);
        Ok(Self { key, placed: Vec::new(), unplaced: layout.clone(), layout, by_degree: by_degree.into() })
    }

    fn place(&mut self, placed: &[(Vertex, Vec2)]) {
        let mut layout = GraphLayout::clone(&self.unplaced);
        placed.iter().for_each(|&(vertex, at)| layout.positions[vertex as usize] = at);
        self.layout = Arc::new(layout);
        self.placed = placed.to_vec();
    }
}
