//! Builds the scene graph. Each block and each open macro vertex is a subtree; a closed one is a single solid, which
//! takes over the edges of all its members.

use crate::graph::{Form, Role, Vertex};
use crate::scene::{Bounds, Link, Node, Pose, Reach, Scene, Shape, Solid, bounds_with_curves, route};
use crate::views::infograph::layout::{Axis, Group, GroupKind, Member, by_level};
use crate::views::infograph::model::Model;
use glam::{Vec3, vec2};
use rayon::prelude::*;

const ROOT: u32 = 0;
/// The side of an open macro vertex, where its neighbours are 1 apart.
const OPEN_SIDE: f32 = 0.86;
/// AlgoView's shapes for types 1 to 5, then two more. Higher types go round again.
const OPERATION_SHAPES: [Shape; 7] =
    [Shape::Sphere, Shape::Dodecahedron, Shape::Cylinder, Shape::Cube, Shape::Ring, Shape::Tetrahedron, Shape::Prism];

pub(super) struct GraphScene {
    pub model: Model,
    pub scene: Scene,
    /// What each solid stands for.
    pub members: Vec<Member>,
    /// Each vertex's own solid, or that of the closed macro vertex around it.
    pub solid_of_vertex: Vec<u32>,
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
        Form::Macro => Shape::Crate,
        Form::Numbered(number) => OPERATION_SHAPES[(number as usize - 1) % OPERATION_SHAPES.len()],
        Form::Worded => OPERATION_SHAPES[usize::from(kind - 1) % OPERATION_SHAPES.len()],
    }
}

impl GraphScene {
    /// Every group that is open at all is built fully open. `open` then scales it.
    pub fn new(model: &Model, openness: &[f32]) -> Self {
        let mut shown = Self {
            model: model.clone(),
            scene: Scene::new(vec![Node::ROOT], Vec::new(), Vec::new(), model.placement.bounds),
            members: Vec::new(),
            solid_of_vertex: Vec::with_capacity(model.graph.vertices.len()),
            group_of_node: vec![None],
            level_axes: None,
            shown_kinds: vec![false; model.graph.kinds.len()],
            framed: [padded(model.placement.bounds); 2],
            parts: Vec::new(),
        };
        for ((id, group), &amount) in (0..).zip(&model.groups.list).zip(openness) {
            let part = shown.add_group(id, group, amount > 0.0);
            shown.parts.push(part);
        }
        model.graph.ids().for_each(|id| shown.add_vertex(id));
        shown.add_links();
        shown.scene.update();
        route(&mut shown.scene, false, model.placement.reach);
        // Curves come and go as macro vertices open, and the camera must not follow them.
        if model.groups.depth() == 0 {
            shown.framed[0] = bounds_with_curves(&shown.scene, false, shown.framed[0]);
        }
        shown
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
            Ok(parent) if group.sample.is_some() => Some(parent),
            swallowed => return Part { contents: None, shell: swallowed.err().flatten(), is_open },
        };
        let position = group.spot.position;
        let size = group.spot.size;
        let in_place = Node { parent, pivot: position, position, ..Node::ROOT };
        let shell = group.nesting.map(|_| {
            let node = self.add_node(Node { visible: !is_open, ..in_place }, id);
            self.add_solid(Solid { node, position, size, shape: Shape::Crate }, Member::Group(id))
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
        group.bounds.padded(Vec3::splat(if matches!(group.kind, GroupKind::Block(_)) {
            margin * nested
        } else {
            margin
        }))
    }

    /// A fold's members stay where they were. A macro's graph shrinks into its vertex's cell.
    fn scale_of(&self, group: &Group) -> f32 {
        match group.kind {
            GroupKind::Macro(_) => OPEN_SIDE * group.spot.size / self.frame_of(group).size().max_element(),
            _ => 1.0,
        }
    }

    fn add_vertex(&mut self, id: Vertex) {
        let Model { graph, placement, groups, .. } = &self.model;
        let solid = match self.holder(groups.of_vertex[id as usize]) {
            Ok(node) => {
                let vertex = &graph[id];
                let spot = placement.vertices[id as usize];
                let shape = shape_of(vertex.site.kind, graph.kind(&vertex.site).form);
                self.add_solid(Solid { node, position: spot.position, size: spot.size, shape }, Member::Vertex(id))
            }
            Err(shell) => shell.expect("a group with a vertex is open or has a shell"),
        };
        self.solid_of_vertex.push(solid);
    }

    /// Edges between two vertices are all kept. Those that touch a closed macro vertex merge into one link a pair.
    fn add_links(&mut self) {
        let links = &mut self.scene.links;
        let is_group = |solid: u32| matches!(self.members[solid as usize], Member::Group(_));
        let mut merged = Vec::new();
        for edge in self.model.graph.edges() {
            let [from, to] = edge.map(|end| self.solid_of_vertex[end as usize]);
            if !is_group(from) && !is_group(to) {
                links.push(Link::straight(from, to));
            } else if from != to && merged.last() != Some(&(from, to)) {
                merged.push((from, to));
            }
        }
        merged.par_sort_unstable();
        merged.dedup();
        links.extend(merged.into_iter().map(|(from, to)| Link::straight(from, to)));
    }

    /// Whether the same groups are closed, so that only transforms differ.
    pub fn suits(&self, openness: &[f32]) -> bool {
        self.parts.iter().map(|part| part.is_open).eq(openness.iter().map(|&amount| amount > 0.0))
    }

    /// As a group opens, its members grow out of its centre and its shell shrinks away.
    pub fn open(&mut self, openness: &[f32], hidden: &[String]) {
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

    /// Moves toward the layout by level. Returns whether the solids have just come to one end or the other.
    pub fn morph(&mut self, amount: f32) -> bool {
        if amount > 0.0 && self.scene.pose.is_none() && self.model.graph.named.is_none() {
            self.lay_out_by_level();
        }
        std::mem::replace(&mut self.scene.morph, amount) != amount && amount.fract() == 0.0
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
        let layout = by_level::arrange(&levels, |at| {
            let centre = self.scene.place(solids[at]).map_or(Vec3::ZERO, |placed| placed.centre);
            vec2(centre.y - 0.1 * centre.x, centre.z - 0.1 * centre.x)
        });
        let mut positions = vec![Vec3::ZERO; self.members.len()];
        solids.iter().zip(layout.positions).for_each(|(&solid, position)| positions[solid as usize] = position);
        for (part, group) in self.parts.iter().zip(&groups.list).filter(|(part, _)| part.contents.is_some()) {
            if let Some((shell, sample)) = part.shell.zip(group.sample) {
                positions[shell as usize] = positions[self.solid_of_vertex[sample as usize] as usize];
            }
        }
        self.scene.pose = Some(Pose { positions, bounds: layout.bounds });
        self.level_axes = Some(layout.axes);
        route(&mut self.scene, true, Reach::Layers(layout.step));
        self.framed[1] = bounds_with_curves(&self.scene, true, padded(layout.bounds));
    }

    pub fn framed(&self) -> Bounds {
        self.framed[0].lerp(self.framed[1], self.scene.morph)
    }

    pub fn solid_of(&self, member: Member) -> Option<u32> {
        match member {
            Member::Vertex(id) => Some(self.solid_of_vertex[id as usize]),
            Member::Group(group) => self.parts[group as usize].shell,
        }
    }

    pub fn is_port(&self, solid: u32) -> bool {
        matches!(self.members[solid as usize], Member::Vertex(id) if self.model.graph[id].role == Role::Port)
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::input::Source;
    use crate::jobs::Progress;
    use crate::views::infograph::{Infograph, library};
    use crate::views::{View, settings::from_flags};
    use std::collections::BTreeSet;

    fn staged(name: &str, flags: &[&str]) -> GraphScene {
        let source = Source::builtin(library::ALL.iter().find(|builtin| builtin.name == name).unwrap());
        let view = Infograph::load(&[source], from_flags(flags), &Progress::default()).unwrap();
        GraphScene::new(&view.model, &view.model.openness(&view.settings))
    }

    #[test]
    fn macro_vertices_are_joined_exactly_when_some_members_are() {
        let folds = ["index:k", "index:i,j", "tile:2", "tile:3x1x2"].map(|fold| ("matmul", fold));
        for (name, fold) in folds.into_iter().chain([("connected-groups", "block"), ("givens", "none")]) {
            let shown = staged(name, &["--fold", fold]);
            let graph = &shown.model.graph;
            let groups = &shown.model.groups;
            let vertices = |solid: u32| groups.vertices_of(shown.members[solid as usize]);
            let are_joined = |&(a, b): &(u32, u32)| {
                let targets = vertices(b);
                a != b
                    && vertices(a)
                        .iter()
                        .any(|&from| targets.iter().any(|&to| graph.sources(to).any(|source| source == from)))
            };
            let solids = (0..shown.members.len() as u32).filter(|&solid| shown.scene.place(solid).is_some());
            let pairs = solids.clone().flat_map(|a| solids.clone().map(move |b| (a, b)));
            let drawn: Vec<_> = shown.scene.links.iter().map(|link| (link.from, link.to)).collect();
            assert_eq!(pairs.filter(are_joined).collect::<BTreeSet<_>>(), drawn.iter().copied().collect(), "{fold}");
            assert_eq!(drawn.len(), drawn.iter().collect::<BTreeSet<_>>().len(), "{fold}");
            assert!(shown.members.len() < graph.vertices.len(), "{fold}");
        }
    }

    #[test]
    fn a_macro_vertex_opens_inside_its_own_cell() {
        let closed = staged("merge-sort", &["--open=0(1,1)@0"]);
        let open = staged("merge-sort", &["--depth=9"]);
        assert!(closed.scene.solids.len() < open.scene.solids.len());
        for (&outer, &inner) in closed.solid_of_vertex.iter().zip(&open.solid_of_vertex) {
            let outer = closed.scene.place(outer).unwrap();
            let inner = open.scene.place(inner).unwrap();
            assert!((outer.centre - inner.centre).abs().max_element() < 0.5 * outer.size);
        }
    }
}
