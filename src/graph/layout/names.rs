//! The names by which flags and view files point at vertices and groups, such as `1(2,3)` or `0(1,2)/0(3)`.

use super::{GroupKind, Groups, Member};
use crate::graph::{DependencyGraph, Fold, Site};

fn listed<T: ToString>(values: &[T]) -> String {
    values.iter().map(T::to_string).collect::<Vec<_>>().join(",")
}

impl Groups {
    pub fn name(&self, graph: &DependencyGraph, member: Member) -> String {
        let path = |block: &u32| &graph.blocks[*block as usize].path;
        match member {
            Member::Vertex(id) => graph.vertex_name(id),
            Member::Group(group) => match &self.get(group).kind {
                GroupKind::Block(block) => path(block).clone(),
                GroupKind::Iteration { block, values } => format!("{}[{}]", path(block), self.iteration_text(values)),
                GroupKind::Tile { block, numbers } => format!("{}[{}]", path(block), listed(numbers)),
                GroupKind::Macro(id) => graph.site_name(&graph.macros[*id as usize]),
                GroupKind::Cycle(id) => format!("cycle {}", id + 1),
            },
        }
    }

    /// What it is, for a reader.
    pub fn title(&self, graph: &DependencyGraph, member: Member) -> String {
        match member {
            Member::Vertex(id) => match &graph.named {
                Some(named) => named.labels[id as usize].clone(),
                None => graph.kind(&graph[id].site).name.clone(),
            },
            Member::Group(group) => match &self.get(group).kind {
                GroupKind::Block(block) => graph.blocks[*block as usize].title(),
                GroupKind::Iteration { values, .. } => self.iteration_text(values),
                GroupKind::Tile { numbers, .. } => format!("tile {}", listed(numbers)),
                GroupKind::Macro(id) => graph.kind(&graph.macros[*id as usize]).name.clone(),
                GroupKind::Cycle(id) => {
                    format!("cycle at {}", self.title(graph, Member::Vertex(graph.cycles[*id as usize][0])))
                }
            },
        }
    }

    /// Where a vertex or a macro vertex of the file was made.
    pub fn site<'a>(&self, graph: &'a DependencyGraph, member: Member) -> Option<&'a Site> {
        match member {
            Member::Vertex(id) => Some(&graph[id].site),
            Member::Group(group) => match self.get(group).kind {
                GroupKind::Macro(id) => Some(&graph.macros[id as usize]),
                _ => None,
            },
        }
    }

    fn iteration_text(&self, values: &[Option<i32>]) -> String {
        let Fold::Index(names) = &self.fold else { return String::new() };
        let pair = |(name, value): (&String, &Option<i32>)| value.map(|value| format!("{name}={value}"));
        listed(&names.iter().zip(values).filter_map(pair).collect::<Vec<_>>())
    }

    pub fn find(&self, graph: &DependencyGraph, name: &str) -> Option<Member> {
        let vertex = match &graph.named {
            Some(named) => named.names.find(name).or_else(|| named.ids.find(name)).map(Member::Vertex),
            None => self.find_among(graph, name, graph.ids().map(Member::Vertex)),
        };
        vertex.or_else(|| self.find_group(graph, name).map(Member::Group))
    }

    pub fn find_group(&self, graph: &DependencyGraph, name: &str) -> Option<u32> {
        match self.find_among(graph, name, (0..self.list.len() as u32).map(Member::Group))? {
            Member::Group(group) => self.get(group).sample.map(|_| group),
            Member::Vertex(_) => None,
        }
    }

    /// Compares indices first, since spelling out a million names would take long.
    fn find_among(&self, graph: &DependencyGraph, name: &str, members: impl Iterator<Item = Member>) -> Option<Member> {
        let unspaced = |text: &str| text.replace(' ', "");
        let name = unspaced(name);
        let last_brackets = name.rsplit('(').next().unwrap_or_default().split([',', ')']);
        let indices: Vec<i32> = last_brackets.map_while(|index| index.parse().ok()).collect();
        let mut likely = members.filter(|&member| self.site(graph, member).is_none_or(|s| graph.indices(s) == indices));
        likely.find(|&member| unspaced(&self.name(graph, member)) == name)
    }
}
