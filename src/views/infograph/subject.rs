//! A file's graph as the settings shape it: built for its parameters, placed and grouped.

use super::home;
use super::import::Document;
use super::model::{Fold, Graph, Groups, Placement};
use super::settings::{Opening, Settings};
use crate::error::{Error, Result, quoted};
use crate::jobs::Progress;
use crate::scene::Aim;
use crate::views::Derived;
use std::sync::{Arc, OnceLock};

/// Cheap to clone.
#[derive(Clone)]
pub(super) struct Subject {
    pub document: Arc<Document>,
    pub plan: Plan,
    pub graph: Arc<Graph>,
    pub placement: Arc<Placement>,
    pub groups: Arc<Groups>,
    home: Arc<OnceLock<Aim>>,
}

/// The settings that a subject depends on, with the file's defaults filled in.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Plan {
    /// Of the document's parameters.
    pub values: Vec<i64>,
    pub inputs: bool,
    pub axes: Vec<String>,
    pub fold: Fold,
}

impl Plan {
    pub fn new(document: &Document, settings: &Settings) -> Result<Self> {
        let own = &document.presentation;
        Ok(Self {
            values: document.values(settings.param.iter().map(|given| (given.name.as_str(), given.value)))?,
            inputs: settings.inputs,
            axes: if settings.axes.is_empty() { &own.axes } else { &settings.axes }.clone(),
            fold: settings.fold.as_ref().unwrap_or(&own.fold).clone(),
        })
    }
}

impl Derived for Subject {
    type Input = Document;
    type Settings = Settings;

    fn alike(one: &Settings, other: &Settings) -> bool {
        (&one.param, one.inputs, &one.axes, &one.fold) == (&other.param, other.inputs, &other.axes, &other.fold)
    }

    fn derive(
        document: &Arc<Document>,
        earlier: Option<&Self>,
        settings: &Settings,
        progress: &Progress,
    ) -> Result<Self> {
        let plan = Plan::new(document, settings)?;
        if let Some(same) = earlier.filter(|earlier| earlier.plan == plan) {
            return Ok(same.clone());
        }
        let earlier = earlier.filter(|it| it.plan.values == plan.values && it.plan.inputs == plan.inputs);
        let graph = match earlier {
            Some(earlier) => earlier.graph.clone(),
            None => document.build(&plan.values, plan.inputs, progress)?,
        };
        let in_file = |error: Error| error.in_file(&document.file);
        let (placement, home) = match earlier.filter(|earlier| earlier.plan.axes == plan.axes) {
            Some(earlier) => (earlier.placement.clone(), earlier.home.clone()),
            None => {
                graph.require_indices("--axes", &plan.axes).map_err(in_file)?;
                progress.check()?;
                let spacing = document.presentation.spacing.unwrap_or(glam::Vec3::ONE);
                (Arc::new(Placement::new(&graph, &plan.axes, spacing)), Arc::default())
            }
        };
        let groups = Arc::new(Groups::new(&graph, &placement, &plan.fold).map_err(in_file)?);
        Ok(Self { document: document.clone(), plan, graph, placement, groups, home })
    }
}

impl Subject {
    /// Whether both are the very same, which is quick to tell.
    pub fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.groups, &other.groups)
    }

    pub fn aim(&self, settings: &Settings) -> Aim {
        let own = self.home.get_or_init(|| home::aim(self));
        settings.aim(&if self.graph.named.is_some() { *own } else { own.blend(&home::by_level(), settings.by_level) })
    }

    /// Those that the file asks for, then those of the settings, which win.
    fn openings<'a>(&'a self, settings: &'a Settings) -> impl DoubleEndedIterator<Item = (&'a str, f64)> {
        let of_file = self.document.presentation.open.iter().map(|name| (name.as_str(), 1.0));
        of_file.chain(settings.open.iter().map(|Opening { name, amount }| (name.as_str(), *amount)))
    }

    fn openness_by_depth(&self, group: u32, settings: &Settings) -> f64 {
        self.groups.get(group).nesting.map_or(1.0, |nesting| (settings.depth - f64::from(nesting)).clamp(0.0, 1.0))
    }

    /// How far each group is open, from 0 to 1.
    pub fn openness(&self, settings: &Settings) -> Vec<f32> {
        let groups = 0..self.groups.list.len() as u32;
        let mut amounts: Vec<_> = groups.map(|group| self.openness_by_depth(group, settings) as f32).collect();
        for (name, amount) in self.openings(settings) {
            if let Some(group) = self.closable(name) {
                amounts[group as usize] = amount as f32;
            }
        }
        amounts
    }

    pub fn openness_of(&self, name: &str, settings: &Settings) -> f64 {
        let given = self.openings(settings).rfind(|&(known, _)| known == name).map(|(_, amount)| amount);
        given.or_else(|| Some(self.openness_by_depth(self.closable(name)?, settings))).unwrap_or(0.0)
    }

    fn closable(&self, name: &str) -> Option<u32> {
        self.groups.find_group(&self.graph, name).filter(|&group| self.groups.get(group).nesting.is_some())
    }

    /// Names that point at nothing are no error, since they come and go as the file and its parameters change.
    pub fn warnings(&self, settings: &Settings) -> Vec<String> {
        let (graph, groups) = (&*self.graph, &*self.groups);
        let mut warnings = graph.warnings.clone();
        if graph.summary.vertices == 0 {
            warnings.push("the graph has no vertices".to_owned());
        }
        let mut missing = |flag: &str, what: &str, name: &str| {
            warnings.push(format!("{flag}: there is no {what} {}; `-o FILE.csv` lists the names", quoted(name)));
        };
        for name in settings.select.iter().filter(|name| groups.find(graph, name).is_none()) {
            missing("--select", "vertex", name);
        }
        for opening in settings.open.iter().filter(|it| it.amount > 0.0 && self.closable(&it.name).is_none()) {
            missing("--open", "macro vertex", &opening.name);
        }
        for name in settings.hide.iter().filter(|name| groups.find_group(graph, name).is_none()) {
            missing("--hide", "block", name);
        }
        warnings
    }
}
