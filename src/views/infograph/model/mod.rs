//! An information graph: operations, the data that flows between them, and the loops and macros they come from.
//!
//! The graph is always held fully expanded. Macro vertices and folds are groups over its vertices, so opening one
//! changes no fact, and two groups are joined exactly when some of their members are.

mod analysis;
pub(crate) mod by_level;
mod fold;
mod groups;
mod kind;
mod names;
mod placement;

pub(crate) use analysis::{Relation, Summary};
pub(crate) use fold::Fold;
pub(crate) use groups::{Group, GroupKind, Groups, Member};
pub(crate) use kind::{Form, Kind, Kinds};
pub(crate) use placement::{Axis, Placement, Spot, Stretch};

use crate::input::Strings;

pub(crate) type VertexId = petgraph::graph::NodeIndex;

pub(crate) struct Graph {
    pub dag: petgraph::graph::DiGraph<Vertex, ()>,
    /// The macro vertices. Each comes after the one that holds it.
    pub macros: Vec<Site>,
    pub blocks: Vec<Block>,
    pub kinds: Vec<Kind>,
    /// For a graph whose file names each vertex.
    pub named: Option<Named>,
    pub summary: Summary,
    pub warnings: Vec<String>,
    indices: Vec<i32>,
}

pub(crate) struct Named {
    pub names: Strings,
    pub labels: Vec<String>,
}

#[derive(Debug, Clone)]
pub(crate) struct Block {
    /// Its id after those of the blocks around it, as `bsrc` spells it. Empty for what lies outside DOT's clusters.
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
pub(crate) struct Vertex {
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

impl Vertex {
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

impl Graph {
    pub fn new(blocks: Vec<Block>, kinds: Vec<Kind>) -> Self {
        Self {
            dag: Default::default(),
            macros: Vec::new(),
            blocks,
            kinds,
            named: None,
            summary: Summary::default(),
            warnings: Vec::new(),
            indices: Vec::new(),
        }
    }

    /// `point` has a value for each of the block's indices, and may have more.
    pub fn site(&mut self, block: u32, point: &[i32], owner: Option<u32>, kind: u16) -> Site {
        let first_index = self.indices.len() as u32;
        self.indices.extend_from_slice(&point[..self.blocks[block as usize].index_names.len()]);
        Site { block, owner, kind, twin: 0, first_index }
    }

    pub fn set_first_index(&mut self, id: VertexId, value: i32) {
        self.indices[self.dag[id].site.first_index as usize] = value;
    }

    pub fn finished(mut self) -> Self {
        self.summary = Summary::of(&self);
        self
    }

    pub fn vertices(&self) -> impl ExactSizeIterator<Item = &Vertex> + Clone {
        self.dag.raw_nodes().iter().map(|node| &node.weight)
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

    /// The sites of the vertices, then those of the macro vertices.
    pub fn sites(&self) -> impl Iterator<Item = &Site> + Clone {
        self.vertices().map(|vertex| &vertex.site).chain(&self.macros)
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
}
