//! Gives each vertex its place in a loop nest.
//!
//! Each outermost loop becomes one block, whose indices are those of all the loops in it. Loops that count with the same
//! name share an index. A statement outside one of these loops stands one step before that loop's first value if it runs
//! before the loop, and at the value that ended the loop if it runs after. So the square roots and divisions of a Cholesky
//! factorisation lie along the edge and on the face of its wedge, as AlgoView draws them.

use crate::graph::{Block, DependencyGraph, Site};
use crate::sort;
use rustc_hash::{FxHashMap, FxHashSet};
use std::hash::BuildHasher;

/// Further loops do not place anything. Each index needs a bit of `Assignment::loop_indices`.
const MOST_INDICES: usize = 12;

/// One index, with a value for each vertex of the nest.
#[derive(Default)]
struct Column {
    /// The name without any number that tells it from another column.
    stem: String,
    name: String,
    /// It lags behind the vertices while they wait for its next loop to begin.
    values: Vec<i32>,
    current: Option<i32>,
    /// How many loops lie around the one that last counted with it.
    depth: usize,
    is_running: bool,
    /// Whether any operation has run inside its loops.
    is_used: bool,
}

/// The nest that is being run, or the statements between two nests.
#[derive(Default)]
pub(super) struct Nest {
    columns: Vec<Column>,
    /// The column of each running loop.
    running: Vec<Option<usize>>,
    /// For each vertex, a bit for each column whose loop was running.
    inside: Vec<u16>,
    /// Of the outermost loop.
    line: Option<u32>,
}

impl Nest {
    pub fn is_in_loop(&self) -> bool {
        !self.running.is_empty()
    }

    /// A loop without a `name` takes any index that is free. `before` is the value one step before its first.
    pub fn enter(&mut self, name: Option<&str>, before: i32, line: u32) {
        self.line.get_or_insert(line);
        let column = self.column_for(name);
        if let Some(column) = column.map(|column| &mut self.columns[column]) {
            column.values.resize(self.inside.len(), before);
            column.current = Some(before);
            column.depth = self.running.len();
            column.is_running = true;
        }
        self.running.push(column);
    }

    fn column_for(&mut self, name: Option<&str>) -> Option<usize> {
        // A function that is called in a loop may count with the same name as its caller, and then gets `i2`.
        let suits = |column: &Column| name.is_none_or(|name| column.stem == name);
        let free = self.columns.iter().position(|column| !column.is_running && suits(column));
        if free.is_some() || self.columns.len() == MOST_INDICES {
            return free;
        }
        let stem = name.unwrap_or("pass");
        let mut numbered = (1..).map(|number| if number == 1 { stem.to_owned() } else { format!("{stem}{number}") });
        let name = numbered.find(|name| self.columns.iter().all(|column| column.name != *name))?;
        let stem = stem.to_owned();
        self.columns.push(Column { stem, name, ..Column::default() });
        Some(self.columns.len() - 1)
    }

    pub fn begin_pass(&mut self, value: i32) {
        for column in self.columns.iter_mut().filter(|column| column.depth >= self.running.len()) {
            column.current = None;
        }
        if let Some(&Some(column)) = self.running.last() {
            self.columns[column].current = Some(value);
        }
    }

    pub fn leave(&mut self, value: i32) {
        if let Some(Some(column)) = self.running.pop() {
            self.columns[column].current = Some(value);
            self.columns[column].is_running = false;
        }
    }

    #[inline]
    pub fn add_vertex(&mut self) {
        let mut inside = 0;
        for (place, column) in self.columns.iter_mut().enumerate() {
            if let Some(value) = column.current {
                column.values.resize(self.inside.len() + 1, value);
            }
            column.is_used |= column.is_running;
            inside |= u16::from(column.is_running) << place;
        }
        self.inside.push(inside);
    }

    /// Makes the block of the graph's last vertices, and gives them their sites. Returns each one's `loop_indices`.
    pub fn finish(&mut self, graph: &mut DependencyGraph) -> Vec<u16> {
        let Self { columns, inside, line, .. } = std::mem::take(self);
        if inside.is_empty() {
            return inside;
        }
        let first = graph.vertices.len() - inside.len();
        let mut indices: Vec<_> = (0..)
            .zip(columns)
            .filter(|(_, column)| column.is_used)
            .map(|(bit, column)| Index::of(column, bit, inside.len()))
            .collect();
        put_longest_first(&mut indices);
        let mut twins = twins(&indices, inside.len());
        if twins.iter().any(|&twin| twin > 0) {
            indices.push(Index::of_statements(graph, first, line.is_some()));
            twins = self::twins(&indices, inside.len());
        }

        let block = graph.blocks.len() as u32;
        graph.blocks.push(Block {
            path: (block + 1).to_string(),
            label: line.map_or_else(|| "no loop".to_owned(), |line| format!("line {line}")),
            parent: None,
            index_names: indices.iter().map(|index| index.name.clone()).collect(),
        });
        let mut point = Vec::new();
        for (at, twin) in twins.into_iter().enumerate() {
            point.clear();
            point.extend(indices.iter().map(|index| index.values[at]));
            let kind = graph.vertices[first + at].site.kind;
            graph.vertices[first + at].site = Site { twin, ..graph.site(block, &point, None, kind) };
        }
        let reordered = |inside: u16| {
            let bits =
                indices.iter().enumerate().filter(|(_, index)| index.bit.is_some_and(|bit| inside >> bit & 1 == 1));
            bits.map(|(place, _)| 1 << place).sum::<u16>()
        };
        inside.into_iter().map(reordered).collect()
    }
}

/// A finished column.
struct Index {
    name: String,
    values: Vec<i32>,
    /// The place that its column had. None if it is no loop's.
    bit: Option<u16>,
}

impl Index {
    fn of(mut column: Column, bit: u16, length: usize) -> Self {
        column.values.resize(length, column.values.last().copied().unwrap_or(0));
        Self { name: column.name, values: column.values, bit: Some(bit) }
    }

    /// Tells apart the vertices from `first` on that share all their loop indices. In a loop, the statements are numbered
    /// as they first run. Outside loops, each vertex gets the next number.
    fn of_statements(graph: &DependencyGraph, first: usize, is_in_loop: bool) -> Self {
        let mut numbers = FxHashMap::default();
        let number = |(at, kind): (i32, u16)| {
            let fresh = numbers.len() as i32 + 1;
            if is_in_loop { *numbers.entry(kind).or_insert(fresh) } else { at }
        };
        let values = (1..).zip(graph.vertices[first..].iter().map(|vertex| vertex.site.kind)).map(number).collect();
        Self { name: "statement".to_owned(), values, bit: None }
    }
}

/// The first three indices get the axes. They should be those with the most values, and not those that count tiles.
fn put_longest_first(indices: &mut [Index]) {
    if indices.len() > 3 {
        let distinct = |index: &Index| index.values.iter().collect::<FxHashSet<_>>().len();
        let mut ranked: Vec<_> = indices.iter().map(|index| (std::cmp::Reverse(distinct(index)), index.bit)).collect();
        sort::by(&mut ranked, Ord::cmp);
        sort::by_key(indices, |index| ranked[..3].iter().all(|&(_, bit)| bit != index.bit).into());
    }
}

/// For each vertex, how many earlier ones have the same indices.
fn twins(indices: &[Index], count: usize) -> Vec<u8> {
    let mut seen = FxHashMap::<u64, u8>::with_capacity_and_hasher(count, Default::default());
    let twin = |at: usize| {
        // Two points with one hash would only make one of them stand slightly aside.
        let point =
            indices.iter().fold(0, |hash: u64, index| rustc_hash::FxBuildHasher.hash_one((hash, index.values[at])));
        let earlier = seen.entry(point).or_default();
        std::mem::replace(earlier, earlier.saturating_add(1))
    };
    (0..count).map(twin).collect()
}
