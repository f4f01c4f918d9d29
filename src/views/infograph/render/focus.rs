//! What is lit: a selection with all that it depends on and all that depends on it, and the critical path.

use super::graph_scene::GraphScene;
use crate::graph::analysis;
use crate::graph::{Role, analysis::Relation};
use crate::views::infograph::layout::Member;
use crate::views::infograph::settings::Settings;
use rustc_hash::FxHashSet;

#[derive(Default)]
pub(super) struct Focus {
    pub selected: Option<Member>,
    pub reach: Reach,
    /// For each solid, if something is selected.
    pub relations: Vec<Relation>,
    /// For each solid, if the critical path is lit.
    pub on_path: Vec<bool>,
    pub path_links: FxHashSet<(u32, u32)>,
}

/// How many vertices the selection depends on, and how many depend on it.
#[derive(Clone, Copy, Default)]
pub(in crate::views::infograph) struct Reach {
    pub earlier: u64,
    pub later: u64,
}

impl Focus {
    pub fn new(shown: &GraphScene, settings: &Settings) -> Self {
        let graph = &*shown.model.graph;
        let groups = &*shown.model.groups;
        let selected = settings.select.as_ref().and_then(|name| groups.find(graph, name));
        let mut focus = Self { selected, ..Self::default() };
        if let Some(member) = selected {
            focus.relations = vec![Relation::Unrelated; shown.members.len()];
            let relations = analysis::relations(graph, &groups.vertices_of(member));
            for ((relation, &solid), vertex) in
                relations.into_iter().zip(&shown.solid_of_vertex).zip(graph.vertices.iter())
            {
                focus.relations[solid as usize] = focus.relations[solid as usize].max(relation);
                let counts = vertex.role != Role::StandIn;
                focus.reach.earlier += u64::from(counts && relation == Relation::Earlier);
                focus.reach.later += u64::from(counts && relation == Relation::Later);
            }
        }
        if settings.critical_path {
            let path: Vec<_> =
                analysis::critical_path(graph).iter().map(|&id| shown.solid_of_vertex[id as usize]).collect();
            focus.on_path = vec![false; shown.members.len()];
            path.iter().for_each(|&solid| focus.on_path[solid as usize] = true);
            focus.path_links = path.windows(2).map(|pair| (pair[0], pair[1])).collect();
        }
        focus
    }

    pub fn is_active(&self) -> bool {
        !self.relations.is_empty() || !self.on_path.is_empty()
    }

    pub fn relation(&self, solid: u32) -> Relation {
        self.relations.get(solid as usize).copied().unwrap_or(Relation::Unrelated)
    }

    pub fn is_on_path(&self, solid: u32) -> bool {
        self.on_path.get(solid as usize) == Some(&true)
    }
}
