//! Slices, which show only the vertices in a range of a loop index or of levels.

use crate::graph::{DependencyGraph, Vertex};
use std::ops::RangeInclusive;
use std::{fmt, str::FromStr};

/// A slice of this name is of levels, unless a loop index has the name too.
pub(crate) const LEVEL: &str = "level";

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Slice {
    pub index: String,
    pub values: RangeInclusive<i32>,
}

impl FromStr for Slice {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        const HOW: &str = "write an index or `level` and a range that does not fall, as in k=3..8, k=3.. or k=3";
        let (index, range) = text.split_once('=').ok_or(HOW)?;
        let (first, last) = range.split_once("..").unwrap_or((range, range));
        let end = |text: &str, open: i32| {
            if text.trim().is_empty() { Ok(open) } else { text.trim().parse().map_err(|_| HOW) }
        };
        let values = end(first, i32::MIN)?..=end(last, i32::MAX)?;
        if values.is_empty() || range.is_empty() {
            Err(HOW)
        } else {
            Ok(Self { index: index.trim().to_owned(), values })
        }
    }
}

impl fmt::Display for Slice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let end = |value: i32| if value == i32::MIN || value == i32::MAX { String::new() } else { value.to_string() };
        match (*self.values.start(), *self.values.end()) {
            (first, last) if first == last => write!(f, "{}={first}", self.index),
            (first, last) => write!(f, "{}={}..{}", self.index, end(first), end(last)),
        }
    }
}

/// For each vertex, whether it lies in all `slices`. One whose block lacks a sliced index does not. A slice of an index
/// that the graph lacks altogether is ignored.
pub(crate) fn vertices_in(graph: &DependencyGraph, slices: &[Slice]) -> Vec<bool> {
    let mut is_inside = vec![true; graph.vertices.len()];
    for slice in slices {
        let places: Vec<_> =
            graph.blocks.iter().map(|block| block.index_names.iter().position(|name| *name == slice.index)).collect();
        let is_index = graph.index_names().contains(&slice.index.as_str());
        let holds = |vertex: Vertex| {
            let site = graph.outermost(&graph[vertex].site);
            match places[site.block as usize] {
                _ if !is_index => slice.index != LEVEL || slice.values.contains(&(graph[vertex].level as i32)),
                Some(place) => slice.values.contains(&graph.indices(site)[place]),
                None => false,
            }
        };
        graph.ids().zip(&mut is_inside).for_each(|(vertex, is_inside)| *is_inside &= holds(vertex));
    }
    is_inside
}

/// The whole range of each index, and of the levels.
pub(crate) fn whole_ranges(graph: &DependencyGraph) -> Vec<Slice> {
    let names = graph.index_names();
    let number = |name: &String| names.iter().position(|known| known == name);
    let numbers: Vec<Vec<_>> =
        graph.blocks.iter().map(|block| block.index_names.iter().map(number).collect()).collect();
    let mut ends = vec![[i32::MAX, i32::MIN]; names.len()];
    for site in graph.sites().filter(|site| site.owner.is_none()) {
        for (number, &value) in numbers[site.block as usize].iter().zip(graph.indices(site)) {
            number.iter().for_each(|&number| ends[number] = [ends[number][0].min(value), ends[number][1].max(value)]);
        }
    }
    let slice = |(name, [first, last]): (&&str, [i32; 2])| Slice { index: (*name).to_owned(), values: first..=last };
    let mut ranges: Vec<_> = names.iter().zip(ends).map(slice).collect();
    if !names.contains(&LEVEL) {
        ranges.push(Slice { index: LEVEL.to_owned(), values: 1..=graph.summary.levels() as i32 });
    }
    ranges
}
