//! Builds the scene graph. Each block and each open macro vertex is a subtree; a closed one is a single solid, which
//! takes over the edges of all its members.

mod layering;
#[cfg(test)]
mod tests;

use crate::graph::analysis::slice::{self, Slice};
use crate::graph::layout::layered::{self, LayeredLayout, RowStart};
use crate::graph::layout::{Axis, Group, GroupKind, Member};
use crate::graph::{Form, Kinds, Role, Vertex};
use crate::scene::{Bounds, Link, Node, Pose, Reach, Scene, Shape, Solid, bounds_with_curves, route};
use crate::views::infograph::model::Model;
use glam::{Vec3, vec2};

use std::sync::Arc;

const ROOT: u32 = 0;
/// The side of an open macro vertex, where its neighbours are 1 apart.
const OPEN_SIDE: f32 = 0.86;
/// AlgoView's shapes for types 1 to 5, then two more. Higher types go round again.
const OPERATION_SHAPES: [Shape; 7] =
    [Shape::Sphere, Shape::Dodecahedron, Shape::Cylinder, Shape::Cube, Shape::Ring, Shape::Tetrahedron, Shape::Prism];

/// What is left out of the scene altogether.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Filter {
    pub slices: Vec<Slice>,
    pub edge_kind: Option<String>,
}

#[derive(Clone)]
pub(super) struct GraphScene {
    pub model: Model,
    pub scene: Scene,
    /// What each solid stands for.
    pub members: Vec<Member>,
    /// Each vertex's own solid, or that of the closed macro vertex around it. None outside the slices.
    solid_of_vertex: Vec<Option<u32>>,
    /// The solids that have a name, the most important first.
    pub labelled: Vec<u32>,
    pub axes: [Axis; 3],
    pub row_starts: Vec<RowStart>,
    /// The layouts of a layered graph, each with the groups that are open in it. The first has all that are open at all.
    layouts: Vec<(Vec<bool>, Arc<LayeredLayout>)>,
    /// For each node, the group that it belongs to.
    pub group_of_node: Vec<Option<u32>>,
    /// Of the layout by level, once that has been needed.
    pub level_axes: Option<[Axis; 3]>,
    /// For each kind, whether some solid is of it.
    pub shown_kinds: Vec<bool>,
    /// What the camera frames, in the graph's own layout and by level.
    framed: [Bounds; 2],
    parts: Vec<Part>,
}

/// A group's share of the scene.
#[derive(Clone, Copy, Default)]
struct Part {
    /// The node that holds its members, unless it is closed or lies in something closed.
    contents: Option<u32>,
    /// The solid that shows it closed, or that shows the closed group around it.
    shell: Option<u32>,
    is_open: bool,
}

/// The graph's box with room for its outermost solids.
pub(super) fn padded(bounds: Bounds) -> Bounds {
    let margin = 0.5 + 0.008 * bounds.size().length();
    bounds.padded(Vec3::select(bounds.size().cmpgt(Vec3::ZERO), Vec3::splat(margin), Vec3::new(margin, margin, 0.0)))
}

pub(super) fn shape_of(kind: u16, form: Form) -> Shape {
    match form {
        Form::Data => Shape::Octahedron,
        Form::Macro => Shape::BevelledCube,
        Form::Numbered(number) => OPERATION_SHAPES[(number as usize - 1) % OPERATION_SHAPES.len()],
        Form::Worded => OPERATION_SHAPES[usize::from(kind - 1) % OPERATION_SHAPES.len()],
    }
}

impl GraphScene {
    /// Every group that is open at all is built fully open. `open` then scales it.
    pub fn new(model: &Model, openness: &[f32], filter: &Filter) -> Self {
        let mut shown = Self {
            model: model.clone(),
            scene: Scene::new(vec![Node::ROOT], Vec::new(), Vec::new(), model.placement.bounds),
            members: Vec::new(),
            solid_of_vertex: Vec::with_capacity(model.graph.vertices.len()),
            labelled: Vec::new(),
            axes: model.placement.axes.clone(),
            row_starts: Vec::new(),
            layouts: Vec::new(),
            group_of_node: vec![None],
            level_axes: None,
            shown_kinds: vec![false; model.graph.kinds.len()],
            framed: [padded(model.placement.bounds); 2],
            parts: Vec::new(),
        };
        shown.add_solids(openness, &slice::vertices_in(&model.graph, &filter.slices));
        shown.add_links(filter.edge_kind.as_deref());
        shown.choose_labelled();
        shown.scene.update();
        let mut reach = model.placement.reach;
        if model.graph.presentation.is_layered {
            let layout = shown.layout(openness.iter().map(|&amount| amount > 0.0).collect());
            reach = Reach::Layers(layout.step);
            shown.axes = layout.axes.clone();
            shown.row_starts = layout.row_starts.clone();
            shown.move_solids(|vertex| layout.positions[vertex as usize]);
        } else if !filter.slices.is_empty() {
            shown.frame_solids();
        }
        route(&mut shown.scene, false, reach);
        // Curves come and go as macro vertices open, and the camera must not follow them.
        if model.groups.depth() == 0 {
            shown.framed[0] = bounds_with_curves(&shown.scene, false, shown.framed[0]);
        }
        shown
    }

    fn add_solids(&mut self, openness: &[f32], is_in_slices: &[bool]) {
        let Model { graph, groups, .. } = self.model.clone();
        let mut has_vertices = vec![false; groups.list.len()];
        for vertex in graph.ids().filter(|&vertex| is_in_slices[vertex as usize]) {
            groups.around(Member::Vertex(vertex)).for_each(|group| has_vertices[group as usize] = true);
        }
        for (((id, group), &amount), has_vertices) in (0..).zip(&groups.list).zip(openness).zip(has_vertices) {
            let is_open = amount > 0.0;
            let part =
                if has_vertices { self.add_group(id, group, is_open) } else { Part { is_open, ..Part::default() } };
            self.parts.push(part);
        }
        for (vertex, &is_shown) in graph.ids().zip(is_in_slices) {
            let solid = is_shown.then(|| self.add_vertex(vertex));
            self.solid_of_vertex.push(solid);
        }
    }

    /// Macro vertices come first, and then the vertices with most edges.
    fn choose_labelled(&mut self) {
        let Model { graph, groups, .. } = &self.model;
        let has_label = |&solid: &u32| match self.members[solid as usize] {
            _ if graph.presentation.is_layered => true,
            Member::Vertex(id) => graph[id].role == Role::Port && graph[id].site.kind != Kinds::STAND_IN,
            Member::Group(group) => matches!(groups.get(group).kind, GroupKind::Block(_) | GroupKind::Iteration { .. }),
        };
        self.labelled = (0..self.members.len() as u32).filter(has_label).collect();
        let mut degrees = vec![0u32; self.members.len()];
        self.scene.links.iter().flat_map(|link| [link.from, link.to]).for_each(|end| degrees[end as usize] += 1);
        let is_vertex = |solid: u32| matches!(self.members[solid as usize], Member::Vertex(_));
        crate::sort::by_key(&mut self.labelled, |&solid| {
            (i64::from(is_vertex(solid)) << 32) - i64::from(degrees[solid as usize])
        });
    }

    /// Makes the camera frame the solids that there are.
    fn frame_solids(&mut self) {
        let centres = (0..self.members.len() as u32).filter_map(|solid| Some(self.scene.place(solid)?.centre));
        self.scene.own_bounds = Bounds::around(centres).or_origin();
        self.framed[0] = padded(self.scene.own_bounds);
    }

    /// The node for the members of `group`, or else the solid that swallows them.
    fn holder(&self, group: Option<u32>) -> Result<u32, Option<u32>> {
        group.map(|group| self.parts[group as usize]).map_or(Ok(ROOT), |part| part.contents.ok_or(part.shell))
    }

    fn add_node(&mut self, node: Node, group: u32) -> u32 {
        self.scene.nodes.push(node);
        self.group_of_node.push(Some(group));
        self.scene.nodes.len() as u32 - 1
    }

    fn add_solid(&mut self, solid: Solid, member: Member) -> u32 {
        self.scene.solids.push(solid);
        if let Some(site) = self.model.groups.site(&self.model.graph, member) {
            self.shown_kinds[usize::from(site.kind)] = true;
        }
        self.members.push(member);
        self.members.len() as u32 - 1
    }

    fn add_group(&mut self, id: u32, group: &Group, is_open: bool) -> Part {
        let parent = match self.holder(group.parent) {
            Ok(parent) => Some(parent),
            Err(shell) => return Part { contents: None, shell, is_open },
        };
        let position = group.spot.position;
        let size = group.spot.size;
        let in_place = Node { parent, pivot: position, position, ..Node::ROOT };
        let shell = group.nesting.map(|_| {
            let node = self.add_node(Node { visible: !is_open, ..in_place }, id);
            self.add_solid(Solid { node, position, size, shape: Shape::BevelledCube }, Member::Group(id))
        });
        let frame = self.frame_of(group);
        let scale = self.scale_of(group);
        let frame = Some(frame).filter(|_| group.nesting.is_some());
        let contents =
            is_open.then(|| self.add_node(Node { pivot: group.bounds.centre(), scale, frame, ..in_place }, id));
        Part { contents, shell, is_open }
    }

    fn frame_of(&self, group: &Group) -> Bounds {
        let sample = group.sample.filter(|&id| self.model.graph[id].site.owner.is_none());
        let margin = match group.kind {
            GroupKind::Macro(_) => 0.5,
            _ => 0.42 * sample.map_or(1.1, |id| self.model.placement.vertices[id as usize].size),
        };
        let nested = 1.0 - 0.12 * group.nesting.unwrap_or(0).min(4) as f32;
        let is_block = matches!(group.kind, GroupKind::Block(_));
        group.bounds.padded(Vec3::splat(if is_block { margin * nested } else { margin }))
    }

    /// A fold's members stay where they were. A macro's graph shrinks into its vertex's cell.
    fn scale_of(&self, group: &Group) -> f32 {
        match group.kind {
            GroupKind::Macro(_) => OPEN_SIDE * group.spot.size / self.frame_of(group).size().max_element(),
            _ => 1.0,
        }
    }

    /// Returns the solid that shows it.
    fn add_vertex(&mut self, id: Vertex) -> u32 {
        let Model { graph, placement, groups, .. } = &self.model;
        match self.holder(groups.of_vertex[id as usize]) {
            Ok(node) => {
                let vertex = &graph[id];
                let spot = placement.vertices[id as usize];
                let shape = shape_of(vertex.site.kind, graph.kind(&vertex.site).form);
                self.add_solid(Solid { node, position: spot.position, size: spot.size, shape }, Member::Vertex(id))
            }
            Err(shell) => shell.expect("a group with a vertex is open or has a shell"),
        }
    }

    /// One link for each pair of solids that an edge joins, however many do.
    fn add_links(&mut self, edge_kind: Option<&str>) {
        let graph = &self.model.graph;
        let wanted = edge_kind.map(|name| graph.edge_kind_names.find(name));
        let edges =
            graph.edges().iter().zip(&graph.edge_kinds).filter(|&(_, &kind)| wanted.is_none_or(|it| it == Some(kind)));
        let solids =
            |ends: &[Vertex; 2]| self.solid_of_vertex[ends[1] as usize].zip(self.solid_of_vertex[ends[0] as usize]);
        let is_inside_a_group =
            |&(to, from): &(u32, u32)| from == to && matches!(self.members[to as usize], Member::Group(_));
        let mut pairs: Vec<_> =
            edges.filter_map(|(ends, _)| solids(ends)).filter(|pair| !is_inside_a_group(pair)).collect();
        // By their ends first, which is nearly the order in which a program makes them.
        pairs.sort();
        pairs.dedup();
        self.scene.links = pairs.into_iter().map(|(to, from)| Link::straight(from, to)).collect();
    }

    /// Whether the same groups are closed, so that only transforms differ.
    pub fn suits(&self, openness: &[f32]) -> bool {
        self.parts.iter().map(|part| part.is_open).eq(openness.iter().map(|&amount| amount > 0.0))
    }

    /// As a group opens, its members grow out of its centre and its shell shrinks away.
    pub fn open(&mut self, openness: &[f32], hidden: &[String]) {
        if self.model.graph.presentation.is_layered {
            self.push_aside(openness);
        }
        let Model { graph, groups, .. } = &self.model;
        let hidden: Vec<_> = hidden.iter().filter_map(|name| groups.find_group(graph, name)).collect();
        for ((id, node), group) in (0..).zip(&mut self.scene.nodes).zip(&self.group_of_node) {
            let Some(group) = *group else { continue };
            let amount = openness[group as usize];
            let is_contents = self.parts[group as usize].contents == Some(id);
            node.growth = if is_contents { amount } else { (1.0 - 1.5 * amount).max(0.0) };
            node.visible = !hidden.contains(&group);
        }
        self.scene.update();
    }

    /// Moves toward the layout by level, which a layered graph has already.
    pub fn morph(&mut self, amount: f32) {
        if self.model.graph.presentation.is_layered {
            return;
        }
        if amount > 0.0 && self.scene.pose.is_none() {
            self.lay_out_by_level();
        }
        self.scene.morph = amount;
    }

    fn lay_out_by_level(&mut self) {
        let Model { graph, groups, .. } = &self.model;
        let level = |member: &Member| match *member {
            Member::Vertex(id) => Some(graph[id].level),
            Member::Group(group) => (!self.parts[group as usize].is_open).then(|| groups.get(group).levels.0),
        };
        let (solids, levels): (Vec<u32>, Vec<u32>) =
            (0..).zip(&self.members).filter_map(|(solid, member)| Some((solid, level(member)?))).unzip();
        self.scene.morph = 0.0;
        let layout = layered::in_grids(&levels, |at| {
            let centre = self.scene.place(solids[at]).map_or(Vec3::ZERO, |placed| placed.centre);
            vec2(centre.y - 0.1 * centre.x, centre.z - 0.1 * centre.x)
        });
        let bounds = Bounds::around(layout.positions.iter().copied()).or_origin();
        let mut positions = vec![Vec3::ZERO; self.members.len()];
        solids.iter().zip(layout.positions).for_each(|(&solid, position)| positions[solid as usize] = position);
        for (part, group) in self.parts.iter().zip(&groups.list).filter(|(part, _)| part.contents.is_some()) {
            if let Some((shell, sample)) = part.shell.zip(group.sample.and_then(|id| self.solid_of_vertex[id as usize]))
            {
                positions[shell as usize] = positions[sample as usize];
            }
        }
        self.scene.pose = Some(Pose { positions, bounds });
        self.level_axes = Some(layout.axes);
        route(&mut self.scene, true, Reach::Layers(layout.step));
        self.framed[1] = bounds_with_curves(&self.scene, true, padded(bounds));
    }

    pub fn framed(&self) -> Bounds {
        self.framed[0].lerp(self.framed[1], self.scene.morph)
    }

    pub fn solid_of(&self, member: Member) -> Option<u32> {
        match member {
            Member::Vertex(id) => self.solid_of_vertex[id as usize],
            Member::Group(group) => self.parts[group as usize].shell,
        }
    }

    /// The centre of a member, and the height of a view that shows it well: a group as it is when open.
    pub fn surroundings(&self, member: Member) -> Option<(Vec3, f32)> {
        const STEPS_AROUND_A_VERTEX: f32 = 5.0;
        let placed = self.solid_of(member).and_then(|solid| self.scene.place(solid));
        let Member::Group(id) = member else { return placed.map(|it| (it.centre, STEPS_AROUND_A_VERTEX * it.size)) };
        if let Some(frame) = self.parts[id as usize].contents.and_then(|node| self.scene.frame(node)) {
            return Some((frame.centre(), 1.2 * frame.size().length()));
        }
        let group = self.model.groups.get(id);
        let across = self.frame_of(group).size().length() * self.scale_of(group) / group.spot.size;
        placed.map(|placed| (placed.centre, 1.2 * across * placed.size))
    }
}
