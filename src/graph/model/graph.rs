//! Vertices and edges, and each vertex's neighbours in either direction.

use crate::buckets::Buckets;
use std::sync::OnceLock;

pub(crate) type Vertex = u32;

/// An edge, and the direction in which it is walked.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct HalfEdge(u32);

impl HalfEdge {
    pub fn along(edge: usize) -> Self {
        Self(edge as u32 * 2)
    }

    pub fn reversed(self) -> Self {
        Self(self.0 ^ 1)
    }

    pub fn edge(self) -> usize {
        self.0 as usize / 2
    }

    pub fn is_reversed(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn to_bits(self) -> u32 {
        self.0
    }

    pub fn from_bits(bits: u32) -> Self {
        Self(bits)
    }
}

/// A half-edge that leaves a vertex.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Link {
    pub to: Vertex,
    pub half_edge: HalfEdge,
    pub weight: f64,
}

/// Each vertex's links, in the order of the file.
#[derive(Debug, Clone)]
pub(crate) struct Adjacency(Buckets<Link>);

/// Which directions of the edges an adjacency holds.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Direction {
    Forward,
    Backward,
    Either,
}

impl Adjacency {
    fn new(graph: &Graph, direction: Direction) -> Self {
        let half_edges = graph.ends.iter().enumerate().flat_map(move |(edge, &[from, to])| {
            let goes_back = direction == Direction::Backward || (direction == Direction::Either && from != to);
            let along = (direction != Direction::Backward).then_some((from, to, HalfEdge::along(edge)));
            along.into_iter().chain(goes_back.then_some((to, from, HalfEdge::along(edge).reversed())))
        });
        let link = |(from, to, half_edge): (Vertex, Vertex, HalfEdge)| {
            (from as usize, Link { to, half_edge, weight: graph.weights.get(half_edge.edge()).copied().unwrap_or(1.0) })
        };
        Self(Buckets::new(graph.slots(), half_edges.map(link)))
    }

    pub fn of(&self, vertex: Vertex) -> &[Link] {
        self.0.of(vertex as usize)
    }
}

#[derive(Debug)]
pub(crate) struct Graph {
    /// Graphs that are compared number their vertices alike. This says which of them the graph has.
    pub present: Vec<bool>,
    pub ends: Vec<[Vertex; 2]>,
    /// Empty if all edges weigh 1.
    pub weights: Vec<f64>,
    pub directed: bool,
    /// By `Direction`, each built when first asked for.
    adjacencies: [OnceLock<Adjacency>; 3],
    /// The least power of ten that makes every weight whole, if there is a small one.
    denominator: OnceLock<Option<f64>>,
}

/// An empty directed graph.
impl Default for Graph {
    fn default() -> Self {
        Self::new(Vec::new(), Vec::new(), Vec::new(), true)
    }
}

impl Graph {
    pub fn new(present: Vec<bool>, ends: Vec<[Vertex; 2]>, weights: Vec<f64>, directed: bool) -> Self {
        Self { present, ends, weights, directed, adjacencies: Default::default(), denominator: OnceLock::new() }
    }

    /// A sum or difference of weights, rounded to the decimal places that they have. Any further ones are noise.
    pub fn without_noise(&self, sum: f64) -> f64 {
        let rounded = |value: f64, denominator: f64| (value * denominator).round() / denominator;
        let suits = |&denominator: &f64| self.weights.iter().all(|&weight| rounded(weight, denominator) == weight);
        let denominator = self.denominator.get_or_init(|| (0..10).map(|places| 10f64.powi(places)).find(suits));
        denominator.map(|denominator| rounded(sum, denominator)).filter(|sum| sum.is_finite()).unwrap_or(sum)
    }

    /// Every vertex and edge of several graphs, without weights or directions.
    pub fn union<'a>(slots: usize, parts: impl IntoIterator<Item = (&'a [bool], &'a [[Vertex; 2]])>) -> Self {
        let mut present = vec![false; slots];
        let mut ends = Vec::new();
        for (has, edges) in parts {
            present.iter_mut().zip(has).for_each(|(any, &here)| *any |= here);
            ends.extend_from_slice(edges);
        }
        let weights = vec![1.0; ends.len()];
        Self::new(present, ends, weights, false)
    }

    /// The length of an array that any vertex can index.
    pub fn slots(&self) -> usize {
        self.present.len()
    }

    pub fn has(&self, vertex: Vertex) -> bool {
        self.present.get(vertex as usize) == Some(&true)
    }

    pub fn vertices(&self) -> impl Iterator<Item = Vertex> {
        (0..self.slots() as Vertex).filter(|&vertex| self.present[vertex as usize])
    }

    /// Where a half-edge starts and ends.
    pub fn walk(&self, half_edge: HalfEdge) -> [Vertex; 2] {
        let [from, to] = self.ends[half_edge.edge()];
        if half_edge.is_reversed() { [to, from] } else { [from, to] }
    }

    /// The links that the edges' directions allow.
    pub fn forward(&self) -> &Adjacency {
        self.adjacency(if self.directed { Direction::Forward } else { Direction::Either })
    }

    /// The links against the edges' directions.
    pub fn backward(&self) -> &Adjacency {
        self.adjacency(Direction::Backward)
    }

    /// The links with direction ignored.
    pub fn either(&self) -> &Adjacency {
        self.adjacency(Direction::Either)
    }

    #[inline]
    fn adjacency(&self, direction: Direction) -> &Adjacency {
        self.adjacencies[direction as usize].get_or_init(|| Adjacency::new(self, direction))
    }

    pub fn degree(&self, vertex: Vertex) -> usize {
        self.either().of(vertex).len()
    }

    /// Appends what `root` leads to, breadth first and with direction ignored, and sets its `depths`.
    /// A depth of `u32::MAX` marks a vertex as not yet found.
    pub fn flood(&self, root: Vertex, depths: &mut [u32], found: &mut Vec<Vertex>) {
        let links = self.either();
        let mut next = found.len();
        depths[root as usize] = 0;
        found.push(root);
        while let Some(&vertex) = found.get(next) {
            for link in links.of(vertex) {
                if depths[link.to as usize] == u32::MAX {
                    depths[link.to as usize] = depths[vertex as usize] + 1;
                    found.push(link.to);
                }
            }
            next += 1;
        }
    }
}
