//! What pictures need beyond the runs: the vertices' order and positions, and the state at the shown step.
//! Each is worked out when first drawn, and again only when a setting outdates it.

use super::layout::{Layout, Style};
use super::model::State;
use super::order::{Order, Ranking};
use super::settings::{Panes, Settings};
use super::study::Study;
use crate::error::{Error, Result};
use crate::graph::{GraphFiles, Vertex};
use crate::jobs::{Progress, Task};
use crate::views::Pace;
use glam::Vec2;
use std::cmp::Reverse;
use std::sync::Arc;

/// Above this many vertices and edges, the window lays the graph out in the background.
const QUICK_LAYOUT: usize = 500;

/// The vertices that the settings name.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Picks {
    pub selected: Vec<Vertex>,
    pub placed: Vec<(Vertex, Vec2)>,
}

impl Picks {
    pub fn new(settings: &Settings, data: &GraphFiles, study: &Study) -> Result<Self> {
        let in_file = |error: Error| error.in_file(&data.files[0].path);
        if settings.layout == Some(Style::Given) && data.vertices.places.is_empty() {
            let remedy = "Give them x and y, or longitude and latitude, in the file or in a second one.";
            return Err(in_file(Error::new("the vertices have no given positions").remedy(remedy)));
        }
        let find = |name: &String| study.vertices.find(name).map_err(in_file);
        let placed = settings.place.iter().map(|place| Ok((find(&place.vertex)?, place.at.0.as_vec2())));
        let mut selected = settings.select.iter().map(find).collect::<Result<Vec<_>>>()?;
        selected.retain(|&vertex| study.runs.iter().any(|run| run.graph.has(vertex)));
        Ok(Self { selected, placed: placed.collect::<Result<_>>()? })
    }
}

pub(super) fn layout_style(settings: &Settings, data: &GraphFiles) -> Style {
    settings.layout.unwrap_or(if data.vertices.places.is_empty() { Style::Force } else { Style::Given })
}

/// A handful of vertices has no clusters worth showing.
pub(super) fn vertex_order(settings: &Settings, study: &Study) -> Order {
    settings.order.unwrap_or(if study.runs[0].vertex_count <= 30 { Order::Discovery } else { Order::Cluster })
}

#[derive(Default)]
pub(super) struct Arrangement {
    /// Rises with every new study.
    generation: u64,
    ranking: Option<Arc<Ranking>>,
    force: Option<Arc<Layout>>,
    force_task: Option<Task<Layout>>,
    diagram: Option<Diagram>,
    /// Rises whenever a vertex moves.
    moves: u64,
    states: Vec<State>,
}

#[derive(Clone)]
pub(super) struct Diagram {
    style: Style,
    order: Order,
    placed: Vec<(Vertex, Vec2)>,
    unplaced: Arc<Layout>,
    pub layout: Arc<Layout>,
    /// The vertices, those with most edges first.
    pub by_degree: Arc<[Vertex]>,
}

#[derive(Clone, Copy)]
pub(super) struct Arranged<'a> {
    pub generation: u64,
    pub moves: u64,
    pub ranking: &'a Ranking,
    /// None while it is hidden, or being laid out.
    pub diagram: Option<&'a Diagram>,
    pub layout_progress: Option<f32>,
    /// One for each run.
    pub states: &'a [State],
}

impl Arrangement {
    pub fn fork(&self) -> Self {
        Self { force: self.force.clone(), diagram: self.diagram.clone(), ..Default::default() }
    }

    pub fn forget_study(&mut self) {
        self.ranking = None;
        self.diagram = None;
        self.states = Vec::new();
        self.generation += 1;
    }

    /// As last drawn.
    pub fn current(&self) -> Option<Arranged<'_>> {
        Some(Arranged {
            generation: self.generation,
            moves: self.moves,
            ranking: self.ranking.as_ref().filter(|_| !self.states.is_empty())?,
            diagram: self.diagram.as_ref(),
            layout_progress: self.force_task.as_ref().and_then(|task| task.progress().fraction()),
            states: &self.states,
        })
    }

    pub fn update(
        &mut self,
        data: &Arc<GraphFiles>,
        study: &Study,
        settings: &Settings,
        picks: &Picks,
        pace: Pace,
    ) -> Result<Arranged<'_>> {
        let order = vertex_order(settings, study);
        let ranking = self.ranking.insert(study.ranking(order).clone()).clone();

        let style = layout_style(settings, data);
        self.diagram.take_if(|old| old.style != style || (style == Style::Circular && old.order != order));
        if self.diagram.is_none() && settings.panes != Panes::Overview {
            let layout = match style {
                Style::Force => self.force_layout(data, pace)?,
                Style::Hierarchical => Some(Layout::hierarchical(study)),
                Style::Circular => Some(Layout::circular(&ranking)),
                Style::Given => Some(Layout::given(data)),
            };
            self.diagram = layout.map(|layout| Diagram::new(layout, style, order, study, picks));
            self.moves += 1;
        }
        if let Some(diagram) = self.diagram.as_mut().filter(|diagram| diagram.placed != picks.placed) {
            diagram.place(&picks.placed);
            self.moves += 1;
        }

        let step = settings.shown_step(study.steps());
        if self.states.iter().map(|state| state.step).max() != Some(step) {
            self.states = study.runs.iter().map(|run| run.state(step)).collect();
        }
        Ok(self.current().expect("just arranged"))
    }

    fn force_layout(&mut self, data: &Arc<GraphFiles>, pace: Pace) -> Result<Option<Layout>> {
        if self.force.is_none() {
            let size: usize = data.files.iter().map(|file| file.vertices.len() + file.ends.len()).sum();
            let layout = if pace == Pace::Exact || size <= QUICK_LAYOUT {
                Some(self.force_task.take().map_or_else(|| Layout::force(data, &Progress::default()), Task::wait))
            } else {
                let data = data.clone();
                let spawn = || Task::spawn(move |progress| Layout::force(&data, progress));
                self.force_task.get_or_insert_with(spawn).poll()
            };
            self.force_task.take_if(|_| layout.is_some());
            self.force = layout.transpose()?.map(Arc::new);
        }
        Ok(self.force.as_deref().cloned())
    }
}

impl Diagram {
    fn new(mut layout: Layout, style: Style, order: Order, study: &Study, picks: &Picks) -> Self {
        let graph = study.union();
        layout.extend_to(&graph, picks.placed.iter().map(|&(_, at)| at));
        let mut by_degree: Vec<Vertex> = graph.vertices().collect();
        by_degree.sort_by_cached_key(|&vertex| Reverse(graph.degree(vertex)));
        let layout = Arc::new(layout);
        Self { style, order, placed: Vec::new(), unplaced: layout.clone(), layout, by_degree: by_degree.into() }
    }

    fn place(&mut self, placed: &[(Vertex, Vec2)]) {
        let mut layout = Layout::clone(&self.unplaced);
        placed.iter().for_each(|&(vertex, at)| layout.positions[vertex as usize] = at);
        self.layout = Arc::new(layout);
        self.placed = placed.to_vec();
    }
}
