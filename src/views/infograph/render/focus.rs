//! What is lit: a selection with all that it depends on and all that depends on it, the critical path, the vertices of a
//! line of code or of a search, and a macro vertex that was opened by name.

use super::graph_scene::GraphScene;
use crate::graph::analysis::{self, Relation};
use crate::graph::layout::Member;
use crate::graph::{DependencyGraph, Role, Vertex};
use rustc_hash::FxHashSet;

/// The settings that decide what is lit.
#[derive(Clone, PartialEq)]
pub(super) struct Highlights {
    pub select: Option<String>,
    pub critical_path: bool,
    pub line: Option<u32>,
    pub search: Option<String>,
    pub opened: Vec<String>,
}

#[derive(Default)]
pub(in crate::views::infograph) struct Focus {
    pub selected: Option<Member>,
    /// How many vertices the selection depends on, and how many depend on it.
    pub earlier: u64,
    pub later: u64,
    /// For each solid, if something is selected.
    relations: Vec<Relation>,
    /// For each solid, if the critical path is lit.
    on_path: Vec<bool>,
    pub path_links: FxHashSet<(u32, u32)>,
    /// The vertices of the line or the search, if there is one.
    pub matches: Option<Vec<Vertex>>,
    /// For each solid, whether it keeps its own colour while the others recede. Empty if none recedes for this reason.
    in_spotlight: Vec<bool>,
}

impl Focus {
    pub(super) fn new(shown: &GraphScene, highlights: &Highlights) -> Self {
        let graph = &*shown.model.graph;
        let selected = highlights.select.as_ref().and_then(|name| shown.model.groups.find(graph, name));
        let mut focus = Self { selected, matches: matches(graph, highlights), ..Self::default() };
        if let Some(member) = selected {
            focus.relate(shown, member);
        }
        if highlights.critical_path {
            let path = analysis::critical_path(graph);
            focus.on_path = solids_showing(shown, path.iter().copied());
            let link =
                |pair: &[Vertex]| shown.solid_of(Member::Vertex(pair[0])).zip(shown.solid_of(Member::Vertex(pair[1])));
            focus.path_links = path.windows(2).filter_map(link).collect();
        }
        if let Some(matches) = &focus.matches {
            focus.in_spotlight = solids_showing(shown, matches.iter().copied());
        } else if !focus.is_active() {
            focus.in_spotlight = in_opened_groups(shown, &highlights.opened);
        }
        focus
    }

    fn relate(&mut self, shown: &GraphScene, member: Member) {
        let graph = &*shown.model.graph;
        self.relations = vec![Relation::Unrelated; shown.members.len()];
        for (vertex, relation) in graph.ids().zip(analysis::relations(graph, &shown.model.groups.vertices_of(member))) {
            if let Some(solid) = shown.solid_of(Member::Vertex(vertex)) {
                self.relations[solid as usize] = self.relations[solid as usize].max(relation);
            }
            let counts = graph[vertex].role != Role::StandIn;
            self.earlier += u64::from(counts && relation == Relation::Earlier);
            self.later += u64::from(counts && relation == Relation::Later);
        }
    }

    /// Whether what is not lit recedes.
    pub fn is_active(&self) -> bool {
        !self.relations.is_empty() || !self.on_path.is_empty() || !self.in_spotlight.is_empty()
    }

    pub fn relation(&self, solid: u32) -> Relation {
        self.relations.get(solid as usize).copied().unwrap_or(Relation::Unrelated)
    }

    pub fn is_on_path(&self, solid: u32) -> bool {
        self.on_path.get(solid as usize) == Some(&true)
    }

    pub fn is_in_spotlight(&self, solid: u32) -> bool {
        self.in_spotlight.get(solid as usize) == Some(&true)
    }

    pub fn is_lit(&self, solid: u32) -> bool {
        self.is_in_spotlight(solid) || self.is_on_path(solid) || self.relation(solid) != Relation::Unrelated
    }
}

/// For each solid, whether it shows one of `vertices`.
fn solids_showing(shown: &GraphScene, vertices: impl Iterator<Item = Vertex>) -> Vec<bool> {
    let mut shows = vec![false; shown.members.len()];
    vertices.filter_map(|vertex| shown.solid_of(Member::Vertex(vertex))).for_each(|solid| shows[solid as usize] = true);
    shows
}

/// A search looks in names and types, and ignores case.
fn matches(graph: &DependencyGraph, highlights: &Highlights) -> Option<Vec<Vertex>> {
    if let Some(line) = highlights.line.filter(|_| graph.code.is_some()) {
        return Some(graph.ids().filter(|&vertex| graph.line(vertex) == Some(line)).collect());
    }
    let wanted = highlights.search.as_ref().filter(|text| !text.is_empty())?.to_lowercase();
    let has = |text: &str| text.to_lowercase().contains(&wanted);
    let kind_matches: Vec<_> = graph.kinds.iter().map(|kind| has(&kind.name)).collect();
    let is_match = |&vertex: &Vertex| match (&graph.named, &graph.code) {
        (Some(named), _) if has(named.names.get(vertex)) || has(named.ids.get(vertex)) => true,
        (_, Some(code)) => has(&code.element(vertex)),
        _ => kind_matches[usize::from(graph[vertex].site.kind)],
    };
    Some(graph.ids().filter(is_match).collect())
}

/// A macro vertex that opens in its own cell makes its neighbours recede. In a layered graph they step aside instead.
fn in_opened_groups(shown: &GraphScene, names: &[String]) -> Vec<bool> {
    let graph = &*shown.model.graph;
    let groups = &*shown.model.groups;
    let opened: Vec<_> = names.iter().filter_map(|name| groups.find_group(graph, name)).collect();
    if opened.is_empty() || graph.presentation.is_layered {
        return Vec::new();
    }
    let is_inside = |&member: &Member| {
        matches!(member, Member::Group(group) if opened.contains(&group))
            || groups.around(member).any(|group| opened.contains(&group))
    };
    let inside: Vec<_> = shown.members.iter().map(is_inside).collect();
    if inside.contains(&false) { inside } else { Vec::new() }
}
