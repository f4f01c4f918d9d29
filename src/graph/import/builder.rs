//! Collects one file's vertices and edges, whatever its format, and enforces the limits.

use crate::error::{Error, Result, quoted};
use crate::format;
use crate::graph::{Attribute, GraphFile, Vertex, VertexDetails, Vertices};
use crate::input::roles::WEIGHT_KEYS;
use crate::input::{Limit, Source, Tally, clipped, header_key};
use glam::DVec2;
use rustc_hash::FxHashMap;

pub(super) const OPEN_A_PART: &str = "Open a part of it.";
const VERTICES: Limit = Limit::new(10_000_000, "vertices", OPEN_A_PART);
pub(super) const EDGES: Limit = Limit::new(25_000_000, "edges", OPEN_A_PART);
/// A header may declare this many vertices, and one more for each byte of the file.
const DECLARED: Limit = Limit::new(1_000_000, "vertices for a file of this size", OPEN_A_PART).lower_for_fuzzing();
pub(super) const ATTRIBUTE_LIMIT: usize = 64;

pub(super) struct Builder<'a> {
    pub file: GraphFile,
    /// The file only places the vertices of other files.
    pub positions_only: bool,
    vertices: &'a mut Vertices,
    present: Vec<bool>,
    plane: FxHashMap<Vertex, DVec2>,
    globe: FxHashMap<Vertex, DVec2>,
    warnings: Vec<String>,
    tally: Tally,
}

impl<'a> Builder<'a> {
    pub fn new(vertices: &'a mut Vertices, source: &Source) -> Self {
        Self {
            file: GraphFile { path: source.to_string(), title: source.short_name(), ..Default::default() },
            positions_only: false,
            vertices,
            present: Vec::new(),
            plane: FxHashMap::default(),
            globe: FxHashMap::default(),
            warnings: Vec::new(),
            tally: Tally::default(),
        }
    }

    pub fn vertex(&mut self, name: &str) -> Result<Vertex> {
        let vertex = self.vertices.names.intern(name);
        if self.vertices.names.len() > self.present.len() {
            VERTICES.check(self.vertices.names.len())?;
            self.present.resize(self.vertices.names.len(), false);
        }
        if !std::mem::replace(&mut self.present[vertex as usize], true) {
            self.file.vertices.push(vertex);
        }
        Ok(vertex)
    }

    /// The vertices `prefix1` to `prefixN` that a header declares in a file of `file_bytes`.
    pub fn numbered(&mut self, prefix: &str, count: usize, file_bytes: usize) -> Result<Numbered> {
        Limit { most: VERTICES.most.min(DECLARED.most + file_bytes), ..DECLARED }.check(count)?;
        (1..=count).map(|number| self.vertex(&format!("{prefix}{number}"))).collect::<Result<_>>().map(Numbered)
    }

    pub fn edge(&mut self, from: Vertex, to: Vertex) -> Result<()> {
        self.file.ends.push([from, to]);
        EDGES.check(self.file.ends.len())
    }

    pub fn named_edge(&mut self, from: &str, to: &str) -> Result<()> {
        let (from, to) = (self.vertex(from)?, self.vertex(to)?);
        self.edge(from, to)
    }

    /// Sets an attribute of the latest edge.
    pub fn edge_number(&mut self, key: &str, value: f64) {
        let edges = self.file.ends.len();
        if let Some(attribute) = self.attribute(key).filter(|attribute| attribute.fault.is_none()) {
            attribute.values.resize(edges - 1, f64::NAN);
            attribute.values.push(value);
        }
    }

    /// The same from text, which need not be a number. `line` is only called if it is none.
    pub fn edge_text(&mut self, key: &str, text: &str, line: impl FnOnce() -> u64) {
        match finite(text) {
            Some(value) => self.edge_number(key, value),
            None if text.trim().is_empty() => {}
            None => self.edge_fault(key, || not_a_number(text).at_line(line())),
        }
    }

    pub fn edge_fault(&mut self, key: &str, fault: impl FnOnce() -> Error) {
        if let Some(attribute) = self.attribute(key) {
            attribute.fault.get_or_insert_with(fault);
            attribute.values = Vec::new();
        }
    }

    /// Whether further values of this attribute would go unused.
    pub fn has_fault(&self, key: &str) -> bool {
        let attributes = &self.file.attributes;
        let attribute = attributes.iter().find(|attribute| attribute.name == key);
        attribute.map_or(attributes.len() == ATTRIBUTE_LIMIT, |attribute| attribute.fault.is_some())
    }

    fn attribute(&mut self, key: &str) -> Option<&mut Attribute> {
        let attributes = &mut self.file.attributes;
        let index = attributes.iter().position(|attribute| attribute.name == key).unwrap_or(attributes.len());
        if index == attributes.len() && index < ATTRIBUTE_LIMIT {
            attributes.push(Attribute { name: key.to_owned(), ..Default::default() });
        }
        attributes.get_mut(index)
    }

    /// Makes an attribute the weight, whatever it is called.
    pub fn weigh_by(&mut self, key: &str) {
        self.file.weight = self.file.attributes.iter().position(|attribute| attribute.name == key);
    }

    /// Takes a vertex's label or position from one of its attributes. Others have no part in the picture.
    pub fn vertex_text(&mut self, vertex: Vertex, key: &str, text: &str) {
        let (places, axis) = match header_key(key).as_str() {
            "label" | "name" | "code" if !text.trim().is_empty() => {
                self.vertices.labels.entry(vertex).or_insert_with(|| clipped(text.trim()).to_owned());
                return;
            }
            "pos" | "position" => {
                let numbers = text.split([',', ' ', '(', ')', '[', ']', '!']).filter(|part| !part.is_empty());
                return ["x", "y"].into_iter().zip(numbers).for_each(|(key, text)| self.vertex_text(vertex, key, text));
            }
            "x" => (&mut self.plane, 0),
            "y" => (&mut self.plane, 1),
            "lon" | "lng" | "long" | "longitude" => (&mut self.globe, 0),
            "lat" | "latitude" => (&mut self.globe, 1),
            _ => return,
        };
        match finite(text) {
            Some(value) => places.entry(vertex).or_insert(DVec2::NAN)[axis] = value,
            None => self.tally("coordinates skipped, since they are no numbers"),
        }
    }

    pub fn describe(&mut self, vertex: Vertex, details: VertexDetails) {
        if details != VertexDetails::default() {
            self.file.details.insert(vertex, details);
        }
    }

    /// For a format that says of each edge whether it is directed. If only some are, each other one gets a twin that
    /// runs the other way.
    pub fn set_directions(&mut self, edge_is_directed: &[bool]) -> Result<()> {
        self.file.directed = edge_is_directed.contains(&true);
        for (edge, &is_directed) in edge_is_directed.iter().enumerate() {
            let [from, to] = self.file.ends[edge];
            if self.file.directed && !is_directed && from != to {
                self.edge(to, from)?;
                for attribute in self.file.attributes.iter_mut().filter(|attribute| edge < attribute.values.len()) {
                    attribute.values.resize(self.file.ends.len() - 1, f64::NAN);
                    attribute.values.push(attribute.values[edge]);
                }
            }
        }
        Ok(())
    }

    pub fn warn(&mut self, warnings: impl IntoIterator<Item = String>) {
        self.warnings.extend(warnings);
    }

    /// Counts one more of something that the user should hear of.
    pub fn tally(&mut self, what: &'static str) {
        self.tally.add(what);
    }

    pub fn expect_edges(&mut self, declared: usize, found: usize) {
        let [declared, found] = [declared, found].map(|count| format::count(count as u64));
        self.warn((declared != found).then(|| format!("the header declares {declared} edges, but {found} follow")));
    }

    /// The graph, unless the file holds only positions, and the warnings.
    pub fn finish(self) -> Result<(Option<GraphFile>, Vec<String>)> {
        let Self { mut file, vertices, plane, globe, mut warnings, .. } = self;
        if file.vertices.is_empty() {
            return Err(Error::new("the graph has no vertices").remedy("Check the program that wrote it."));
        }
        let geographic = plane.is_empty();
        let places = if geographic { globe } else { plane };
        if !places.is_empty() && (self.positions_only || vertices.places.is_empty()) {
            vertices.places.clear();
            vertices.geographic = geographic;
        }
        if vertices.geographic == geographic {
            vertices.places.extend(places.into_iter().filter(|(_, place)| place.is_finite()));
        }
        let called = |key: &&str| file.attributes.iter().position(|attribute| header_key(&attribute.name) == *key);
        file.weight = file.weight.or_else(|| WEIGHT_KEYS.iter().find_map(called));
        if file.attributes.len() == ATTRIBUTE_LIMIT {
            warnings
                .push(format!("the limit of {ATTRIBUTE_LIMIT} edge attributes is reached, and any more are skipped"));
        }
        warnings.extend(self.tally.warnings());
        Ok(((!self.positions_only).then_some(file), warnings))
    }
}

/// Vertices that a file calls 1 to N.
#[derive(Default, Clone)]
pub(super) struct Numbered(Vec<Vertex>);

impl Numbered {
    pub fn nth(&self, index: usize) -> Vertex {
        self.0[index]
    }

    pub fn get(&self, word: Option<&str>) -> Result<Vertex> {
        let word = word.unwrap_or_default();
        word.parse::<usize>().ok().and_then(|number| self.0.get(number.checked_sub(1)?)).copied().ok_or_else(|| {
            let cause = format!("expected a vertex from 1 to {}, found {}", self.0.len(), quoted(word));
            Error::new(cause).remedy("Correct the line or the header.")
        })
    }
}

pub(super) fn finite(text: &str) -> Option<f64> {
    text.trim().parse().ok().filter(|value: &f64| value.is_finite())
}

fn not_a_number(text: &str) -> Error {
    Error::new(format!("{} is not a number", quoted(text))).remedy("Correct it.")
}

pub(super) fn number(word: Option<&str>) -> Result<f64> {
    let word = word.ok_or_else(|| Error::new("a number is missing").remedy("Complete the line."))?;
    finite(word).ok_or_else(|| not_a_number(word))
}

pub(super) fn count(word: Option<&str>) -> Result<usize> {
    let word = word.unwrap_or_default();
    word.parse()
        .map_err(|_| Error::new(format!("expected a whole number, found {}", quoted(word))).remedy("Correct it."))
}
