//! The tree of blocks, folds, cycles and macro vertices over a graph's vertices, and the names by which flags and view
//! files point at its members, such as `1(2,3)` or `0(1,2)/0(3)`.

use super::placement::LAYERED_SIZE;
use super::{Bounds, Placement, VertexPosition};
use crate::error::{Error, Result, quoted, suggest};
use crate::graph::{DependencyGraph, Fold, Role, Site, Vertex};
use rustc_hash::FxHashMap;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Member {
    Vertex(Vertex),
    Group(u32),
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) enum GroupKind {
    Block(u32),
    /// The value of each folded index, where the block has it.
    Iteration {
        block: u32,
        values: Vec<Option<i32>>,
    },
    Tile {
        block: u32,
        numbers: Vec<u32>,
    },
    Macro(u32),
    Cycle(u32),
}

#[derive(Debug)]
pub(crate) struct Group {
    pub kind: GroupKind,
    pub parent: Option<u32>,
    /// How many groups that can close lie around it. None for a block that cannot close.
    pub nesting: Option<u32>,
    /// Its place among its siblings when it is closed.
    pub spot: VertexPosition,
    /// Around its members. Those of a macro vertex have a space of their own.
    pub bounds: Bounds,
    pub operations: u64,
    /// The first and last level on which something in it runs.
    pub levels: (u32, u32),
    /// One of its vertices. None if it is empty.
    pub sample: Option<Vertex>,
}

pub(crate) struct Groups {
    pub fold: Fold,
    /// Each comes after its parent.
    pub list: Vec<Group>,
    /// The innermost group around each vertex.
    pub of_vertex: Vec<Option<u32>>,
}

impl Groups {
    pub fn new(graph: &DependencyGraph, placement: &Placement, fold: &Fold) -> Result<Self> {
        if let Fold::Index(names) = fold {
            require_indices(graph, "--fold", names)?;
        }
        let mut builder = GroupBuilder::new(graph, fold);
        let mut of_macro = Vec::with_capacity(graph.macros.len());
        for (id, site) in (0..).zip(&graph.macros) {
            let parent = builder.group_around(site, &of_macro);
            of_macro.push(builder.add(GroupKind::Macro(id), parent, true));
        }
        let mut of_vertex: Vec<_> =
            graph.vertices.iter().map(|vertex| builder.group_around(&vertex.site, &of_macro)).collect();
        for (id, members) in (0..).zip(&graph.cycles) {
            let holders = members.iter().map(|&member| of_vertex[member as usize]);
            let parent = holders.reduce(|one, other| builder.common_group(one, other)).flatten();
            let cycle = builder.add(GroupKind::Cycle(id), parent, true);
            members.iter().for_each(|&member| of_vertex[member as usize] = Some(cycle));
        }
        let mut groups = Self { fold: fold.clone(), list: builder.list, of_vertex };
        groups.measure(graph, placement);
        Ok(groups)
    }

    pub fn get(&self, group: u32) -> &Group {
        &self.list[group as usize]
    }

    /// The groups around `member`, from the innermost.
    pub fn around(&self, member: Member) -> impl Iterator<Item = u32> {
        let first = match member {
            Member::Vertex(id) => self.of_vertex[id as usize],
            Member::Group(group) => self.get(group).parent,
        };
        std::iter::successors(first, |&group| self.get(group).parent)
    }

    pub fn vertices_of(&self, member: Member) -> Vec<Vertex> {
        let all = 0..self.of_vertex.len() as Vertex;
        match member {
            Member::Vertex(id) => vec![id],
            Member::Group(group) => all.filter(|&id| self.around(Member::Vertex(id)).any(|g| g == group)).collect(),
        }
    }

    /// How many layers of macro vertices there are to open.
    pub fn depth(&self) -> u32 {
        self.list.iter().filter_map(|group| group.nesting).max().map_or(0, |deepest| deepest + 1)
    }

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

    fn measure(&mut self, graph: &DependencyGraph, placement: &Placement) {
        for ((id, group), spot) in graph.ids().zip(&self.of_vertex).zip(&placement.vertices) {
            let Some(group) = group.map(|group| &mut self.list[group as usize]) else { continue };
            let vertex = &graph[id];
            group.bounds.include(spot.position);
            group.operations += u64::from(vertex.role == Role::Operation);
            group.sample.get_or_insert(id);
            if vertex.takes_a_step() {
                group.levels = (group.levels.0.min(vertex.level), group.levels.1.max(vertex.level));
            }
        }
        for place in (0..self.list.len()).rev() {
            let (before, rest) = self.list.split_at_mut(place);
            let group = &mut rest[0];
            let Some(sample) = group.sample else { continue };
            group.spot = match group.kind {
                GroupKind::Macro(id) => placement.macros[id as usize],
                _ if graph.presentation.is_layered => VertexPosition { position: glam::Vec3::ZERO, size: LAYERED_SIZE },
                _ => VertexPosition { position: group.bounds.centre(), size: closed_size(group, &self.fold) },
            };
            if let Some(parent) = group.parent.map(|parent| &mut before[parent as usize]) {
                parent.take_in(group);
            }
            if group.levels.0 > group.levels.1 {
                group.levels = (graph[sample].level, graph[sample].level);
            }
        }
    }
}

impl Group {
    fn take_in(&mut self, child: &Self) {
        self.bounds.include(child.spot.position);
        if !matches!(child.kind, GroupKind::Macro(_)) {
            self.bounds = self.bounds.union(child.bounds);
        }
        self.operations += child.operations;
        self.levels = (self.levels.0.min(child.levels.0), self.levels.1.max(child.levels.1));
        self.sample = self.sample.or(child.sample);
    }
}

fn listed<T: ToString>(values: &[T]) -> String {
    values.iter().map(T::to_string).collect::<Vec<_>>().join(",")
}

/// As large as the room between it and its neighbours allows.
fn closed_size(group: &Group, fold: &Fold) -> f32 {
    let sides = group.bounds.size() + 1.0;
    match fold {
        Fold::Tile(tile) => tile.iter().map(|&side| side as f32).fold(sides.max_element(), f32::min),
        Fold::Block => sides.element_product().cbrt().min(sides.z + 1.0),
        Fold::Index(_) | Fold::None => 1.0,
    }
}

/// Finds or makes the group for each site.
struct GroupBuilder<'a> {
    graph: &'a DependencyGraph,
    fold: &'a Fold,
    list: Vec<Group>,
    of_block: Vec<Option<u32>>,
    folded: FxHashMap<GroupKind, u32>,
    /// The least value of each index of each block, from which tiles are counted.
    lowest: Vec<Vec<i32>>,
}

impl<'a> GroupBuilder<'a> {
    fn new(graph: &'a DependencyGraph, fold: &'a Fold) -> Self {
        let mut lowest: Vec<_> = graph.blocks.iter().map(|block| vec![i32::MAX; block.index_names.len()]).collect();
        if matches!(fold, Fold::Tile(_)) {
            let real = graph.vertices.iter().filter(|vertex| vertex.role != Role::StandIn).map(|vertex| &vertex.site);
            for site in real.chain(&graph.macros) {
                let values = lowest[site.block as usize].iter_mut().zip(graph.indices(site));
                values.for_each(|(lowest, &value)| *lowest = value.min(*lowest));
            }
        }
        let of_block = vec![None; graph.blocks.len()];
        Self { graph, fold, list: Vec::new(), of_block, folded: FxHashMap::default(), lowest }
    }

    fn add(&mut self, kind: GroupKind, parent: Option<u32>, closes: bool) -> u32 {
        let mut around = std::iter::successors(parent, |&group| self.list[group as usize].parent);
        let nesting = around.find_map(|group| self.list[group as usize].nesting).map_or(0, |outer| outer + 1);
        self.list.push(Group {
            kind,
            parent,
            nesting: closes.then_some(nesting),
            spot: VertexPosition::default(),
            bounds: Bounds::EMPTY,
            operations: 0,
            levels: (u32::MAX, 0),
            sample: None,
        });
        self.list.len() as u32 - 1
    }

    /// The innermost group that is or holds both.
    fn common_group(&self, one: Option<u32>, other: Option<u32>) -> Option<u32> {
        let outward = |group| std::iter::successors(group, |&group: &u32| self.list[group as usize].parent);
        outward(one).find(|&group| outward(other).any(|around| around == group))
    }

    fn group_around(&mut self, site: &Site, of_macro: &[u32]) -> Option<u32> {
        if let Some(owner) = site.owner {
            return Some(of_macro[owner as usize]);
        }
        let Some((block, kind)) = self.fold_around(site) else { return self.block(site.block) };
        if let Some(&known) = self.folded.get(&kind) {
            return Some(known);
        }
        let parent = self.block(block);
        let group = self.add(kind.clone(), parent, true);
        self.folded.insert(kind, group);
        Some(group)
    }

    /// The iteration or tile that holds a site, and the block that holds that.
    fn fold_around(&self, site: &Site) -> Option<(u32, GroupKind)> {
        let indices = self.graph.indices(site);
        let names = &self.graph.block(site).index_names;
        match self.fold {
            Fold::Index(folded) => {
                let value = |wanted| names.iter().position(|name| name == wanted).map(|index| indices[index]);
                let values: Vec<_> = folded.iter().map(value).collect();
                // One iteration takes in all the blocks nested in its loop.
                let outward =
                    std::iter::successors(Some(site.block), |&block| self.graph.blocks[block as usize].parent);
                let has_as_many = |&block: &u32| {
                    let outer = &self.graph.blocks[block as usize].index_names;
                    folded.iter().all(|name| outer.contains(name) == names.contains(name))
                };
                let block = outward.take_while(has_as_many).last()?;
                values.iter().any(Option::is_some).then_some((block, GroupKind::Iteration { block, values }))
            }
            Fold::Tile(sides) if !indices.is_empty() => {
                let sides = sides.iter().chain(sides.last().into_iter().cycle());
                let steps =
                    indices.iter().zip(&self.lowest[site.block as usize]).map(|(v, low)| v.max(low).abs_diff(*low));
                let numbers = steps.zip(sides).map(|(steps, side)| steps / side).collect();
                Some((site.block, GroupKind::Tile { block: site.block, numbers }))
            }
            _ => None,
        }
    }

    fn block(&mut self, id: u32) -> Option<u32> {
        let block = &self.graph.blocks[id as usize];
        if self.of_block[id as usize].is_none() && !block.path.is_empty() {
            let parent = block.parent.and_then(|parent| self.block(parent));
            self.of_block[id as usize] = Some(self.add(GroupKind::Block(id), parent, *self.fold == Fold::Block));
        }
        self.of_block[id as usize]
    }
}

/// Fails unless each of `names`, which `flag` gave, is a loop index.
pub(crate) fn require_indices(graph: &DependencyGraph, flag: &str, names: &[String]) -> Result<()> {
    let known = || graph.blocks.iter().flat_map(|block| &block.index_names);
    names.iter().find(|name| !known().any(|known| known == *name)).map_or(Ok(()), |name| {
        let cause = format!("{flag} names {}, which is not a loop index", quoted(name));
        Err(Error::new(cause).remedy(suggest(name, graph.index_names())))
    })
}
