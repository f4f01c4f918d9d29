//! An information graph: operations, the data that flows between them, and the loops and macros they come from.
//!
//! The graph is always held fully expanded. Macro vertices and folds are groups over its vertices, so opening one
//! changes no fact, and two groups are joined exactly when some of their members are.

use super::{Code, Graph, Parameter, Presentation, Vertex};
use crate::error::{Error, Result};
use crate::input::Strings;
use rustc_hash::FxHashMap;

const KIND_LIMIT: usize = 60_000;

#[derive(Default)]
pub(crate) struct DependencyGraph {
    /// Each edge leads from a vertex to one that needs it.
    pub structure: Graph,
    pub vertices: Vec<VertexInfo>,
    /// For each edge, which of `edge_kind_names` it has.
    pub edge_kinds: Vec<u32>,
    pub edge_kind_names: Strings,
    /// The macro vertices. Each comes after the one that holds it.
    pub macros: Vec<Site>,
    pub blocks: Vec<Block>,
    pub kinds: Vec<Kind>,
    /// The members of each strongly connected component that has more than one.
    pub cycles: Vec<Vec<Vertex>>,
    pub cycle_of: FxHashMap<Vertex, u32>,
    /// For a graph whose file lists each vertex.
    pub named: Option<ListedVertices>,
    /// For a graph that was made from source code.
    pub code: Option<Code>,
    pub parameters: Vec<Parameter>,
    pub presentation: Presentation,
    pub summary: Summary,
    pub warnings: Vec<String>,
    indices: Vec<i32>,
}

/// What a file says about each vertex that it lists.
#[derive(Default)]
pub(crate) struct ListedVertices {
    /// As the file refers to them.
    pub ids: Strings,
    /// What a reader knows them by. Several vertices may have one label.
    pub labels: Vec<String>,
    /// The label, followed by the id where the label alone would be ambiguous.
    pub names: Strings,
    /// Run times. Empty unless the file gives some.
    pub seconds: Vec<f64>,
}

#[derive(Debug, Clone)]
pub(crate) struct Block {
    /// Its id after those of the blocks around it, as `bsrc` spells it. Empty for what lies outside a list's scopes.
    pub path: String,
    pub label: String,
    pub parent: Option<u32>,
    pub index_names: Vec<String>,
}

/// The point of a loop nest at which a vertex or a macro vertex was made.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Site {
    pub block: u32,
    /// The macro vertex that holds it.
    pub owner: Option<u32>,
    pub kind: u16,
    /// How many others were made at the same point before it.
    pub twin: u8,
    pub first_index: u32,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct VertexInfo {
    pub site: Site,
    pub role: Role,
    pub level: u32,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Operation,
    /// Input or output data.
    Data,
    /// A macro's input or output. It only passes a value on, so it stays on its source's level.
    Port,
    /// Drawn for a source that does not exist. It is no part of any fact.
    StandIn,
}

/// How much of a graph can run at once. A cycle counts as one vertex in `span` and `widths`.
#[derive(Debug, Default)]
pub(crate) struct Summary {
    pub vertices: u64,
    pub edges: u64,
    /// The number of operations.
    pub work: u64,
    /// The operations on the longest chain of dependencies.
    pub span: u32,
    pub seconds: Option<Seconds>,
    /// How many vertices each level holds, from level 1.
    pub widths: Vec<u32>,
    /// The blocks outside macros that hold something directly, in file order.
    pub outer_blocks: Vec<u32>,
    /// The kinds that occur.
    pub kinds: Vec<u16>,
    /// The kinds of edges that occur.
    pub edge_kinds: Vec<u32>,
}

/// Work and span by run time.
#[derive(Debug, Clone, Copy, serde::Serialize)]
pub(crate) struct Seconds {
    pub work: f64,
    pub span: f64,
}

impl Summary {
    pub fn levels(&self) -> u32 {
        self.widths.len() as u32
    }

    /// In edges, as AlgoView counts it.
    pub fn critical_path(&self) -> u32 {
        self.levels().saturating_sub(1)
    }

    pub fn width(&self) -> u32 {
        self.widths.iter().copied().max().unwrap_or(0)
    }

    pub fn width_at(&self, level: u32) -> u32 {
        level.checked_sub(1).and_then(|place| self.widths.get(place as usize)).copied().unwrap_or(0)
    }

    /// The speed-up that any number of processors could give at best: by run time, if the file has any.
    pub fn greatest_speedup(&self) -> f64 {
        let timed = self.seconds.filter(|seconds| seconds.span > 0.0);
        timed.map_or(self.parallelism(), |seconds| seconds.work / seconds.span)
    }

    /// The same if all operations took equally long.
    pub fn parallelism(&self) -> f64 {
        self.work as f64 / f64::from(self.span.max(1))
    }
}

impl VertexInfo {
    pub fn new(site: Site, role: Role) -> Self {
        Self { site, role, level: u32::from(role == Role::Operation) }
    }

    /// What this vertex means to the level of one that reads it.
    pub fn source_level(&self) -> Option<u32> {
        (self.role != Role::StandIn).then_some(self.level)
    }

    /// Sets the level from the highest among the sources, if there are any.
    pub fn follow(&mut self, highest: Option<u32>) {
        if let Some(highest) = highest {
            self.level = highest + u32::from(self.role != Role::Port);
        }
    }

    /// Whether it adds to its level's width.
    pub fn takes_a_step(&self) -> bool {
        matches!(self.role, Role::Operation | Role::Data)
    }
}

impl Block {
    pub fn title(&self) -> String {
        if self.label.is_empty() { format!("block {}", self.path) } else { self.label.clone() }
    }
}

impl std::ops::Index<Vertex> for DependencyGraph {
    type Output = VertexInfo;

    fn index(&self, vertex: Vertex) -> &VertexInfo {
        &self.vertices[vertex as usize]
    }
}

impl std::ops::IndexMut<Vertex> for DependencyGraph {
    fn index_mut(&mut self, vertex: Vertex) -> &mut VertexInfo {
        &mut self.vertices[vertex as usize]
    }
}

impl DependencyGraph {
    /// `point` has a value for each of the block's indices, and may have more.
    pub fn site(&mut self, block: u32, point: &[i32], owner: Option<u32>, kind: u16) -> Site {
        let first_index = self.indices.len() as u32;
        self.indices.extend_from_slice(&point[..self.blocks[block as usize].index_names.len()]);
        Site { block, owner, kind, twin: 0, first_index }
    }

    pub fn set_first_index(&mut self, vertex: Vertex, value: i32) {
        let place = self[vertex].site.first_index as usize;
        self.indices[place] = value;
    }

    /// All vertices and edges must be added before any is looked up through `sources`.
    pub fn add_vertex(&mut self, info: VertexInfo) -> Vertex {
        self.structure.present.push(true);
        self.vertices.push(info);
        self.vertices.len() as Vertex - 1
    }

    pub fn add_edge(&mut self, source: Vertex, user: Vertex, kind: u32) {
        self.structure.ends.push([source, user]);
        self.edge_kinds.push(kind);
    }

    pub fn ids(&self) -> std::ops::Range<Vertex> {
        0..self.vertices.len() as Vertex
    }

    pub fn edges(&self) -> &[[Vertex; 2]] {
        &self.structure.ends
    }

    /// What `vertex` needs, once for each edge.
    pub fn sources(&self, vertex: Vertex) -> impl Iterator<Item = Vertex> {
        self.structure.backward().of(vertex).iter().map(|link| link.to)
    }

    /// The first member of the cycle that `vertex` lies on, or else the vertex itself.
    pub fn representative(&self, vertex: Vertex) -> Vertex {
        self.cycle_of.get(&vertex).map_or(vertex, |&cycle| self.cycles[cycle as usize][0])
    }

    pub fn block(&self, site: &Site) -> &Block {
        &self.blocks[site.block as usize]
    }

    pub fn kind(&self, site: &Site) -> &Kind {
        &self.kinds[usize::from(site.kind)]
    }

    pub fn indices(&self, site: &Site) -> &[i32] {
        &self.indices[site.first_index as usize..][..self.block(site).index_names.len()]
    }

    pub fn seconds(&self, vertex: Vertex) -> Option<f64> {
        self.named.as_ref()?.seconds.get(vertex as usize).copied()
    }

    /// Where the outermost macro vertex around a site was made, or else the site itself.
    pub fn outermost<'a>(&'a self, mut site: &'a Site) -> &'a Site {
        while let Some(owner) = site.owner {
            site = &self.macros[owner as usize];
        }
        site
    }

    /// The names of the kinds of edges that occur.
    pub fn edge_kinds_in_use(&self) -> impl Iterator<Item = &str> {
        self.summary.edge_kinds.iter().map(|&kind| self.edge_kind_names.get(kind))
    }

    /// The line of source code that made a vertex.
    pub fn line(&self, vertex: Vertex) -> Option<u32> {
        self.code.as_ref()?.line_of_kind[usize::from(self[vertex].site.kind)]
    }

    /// The sites of the vertices, then those of the macro vertices.
    pub fn sites(&self) -> impl Iterator<Item = &Site> + Clone {
        self.vertices.iter().map(|vertex| &vertex.site).chain(&self.macros)
    }

    /// The loop indices outside macros, each once, from the outermost.
    pub fn index_names(&self) -> Vec<&str> {
        let mut names = Vec::new();
        for name in self.summary.outer_blocks.iter().flat_map(|&block| &self.blocks[block as usize].index_names) {
            if !names.contains(&name.as_str()) {
                names.push(name.as_str());
            }
        }
        names
    }

    /// The block and the indices, after the name of any macro vertex around it, as in `0(1,2)/0(3)`. Each twin adds an
    /// apostrophe.
    pub fn site_name(&self, site: &Site) -> String {
        let owner = site.owner.map(|owner| self.site_name(&self.macros[owner as usize]) + "/").unwrap_or_default();
        let indices: Vec<_> = self.indices(site).iter().map(i32::to_string).collect();
        format!("{owner}{}({}){}", self.block(site).path, indices.join(","), "'".repeat(site.twin.into()))
    }

    /// The name by which flags, view files and tables point at a vertex.
    pub fn vertex_name(&self, vertex: Vertex) -> String {
        match &self.named {
            Some(named) => named.names.get(vertex).to_owned(),
            None => self.site_name(&self[vertex].site),
        }
    }

    /// The indices of the loops around a vertex, without those that only place it.
    pub fn vertex_indices_text(&self, vertex: Vertex) -> String {
        let shown = self.code.as_ref().map_or(u16::MAX, |code| code.assignments[vertex as usize].loop_indices);
        self.some_indices_text(&self[vertex].site, shown)
    }

    /// As in `i = 2, j = 3`.
    pub fn indices_text(&self, site: &Site) -> String {
        self.some_indices_text(site, u16::MAX)
    }

    /// `shown` has a bit for each index.
    fn some_indices_text(&self, site: &Site, shown: u16) -> String {
        let pairs = self.block(site).index_names.iter().zip(self.indices(site)).enumerate();
        let pairs = pairs.filter(|(place, _)| shown >> place & 1 == 1);
        pairs.map(|(_, (name, value))| format!("{name} = {value}")).collect::<Vec<_>>().join(", ")
    }
}

/// A type of vertex.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) struct Kind {
    /// For the legend.
    pub name: String,
    pub form: Form,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Form {
    Data,
    /// An operation whose type is a number, which chooses its shape.
    Numbered(u32),
    /// An operation whose type is a word.
    Worded,
    Macro,
}

impl Kind {
    /// Either may be empty.
    pub fn of_type(type_name: &str, label: &str) -> Self {
        let (form, name) = match type_name.parse() {
            _ if type_name.is_empty() => (Form::Numbered(1), "operation".to_owned()),
            Ok(0) => (Form::Data, "data".to_owned()),
            Ok(number) => (Form::Numbered(number), format!("type {number}")),
            Err(_) => (Form::Worded, type_name.to_owned()),
        };
        Self { name: if label.is_empty() { name } else { label.to_owned() }, form }
    }

    pub fn of_macro(name: &str) -> Self {
        Self { name: name.to_owned(), form: Form::Macro }
    }

    pub fn is_data(&self) -> bool {
        self.form == Form::Data
    }
}

/// Numbers the kinds in order of first use.
pub(crate) struct Kinds(FxHashMap<Kind, u16>);

impl Default for Kinds {
    fn default() -> Self {
        Self([(Kind::of_type("0", "data"), Self::STAND_IN)].into_iter().collect())
    }
}

impl Kinds {
    pub const STAND_IN: u16 = 0;

    pub fn intern(&mut self, kind: Kind) -> Result<u16> {
        let fresh = self.0.len();
        if fresh == KIND_LIMIT {
            return Err(Error::new(format!("the types are over the limit of {KIND_LIMIT}")).remedy("Use fewer."));
        }
        Ok(*self.0.entry(kind).or_insert(fresh as u16))
    }

    pub fn into_list(self) -> Vec<Kind> {
        let mut numbered: Vec<_> = self.0.into_iter().collect();
        crate::sort::by_key(&mut numbered, |&(_, number)| number.into());
        numbered.into_iter().map(|(kind, _)| kind).collect()
    }
}
