//! The JSON Lines log in which any program can show its own algorithm. docs/dynamics.md defines it.

use super::builder::{Builder, OPEN_A_PART};
use crate::error::{Error, Result};
use crate::graph::{HalfEdge, Log, LoggedAction, LoggedStep, STEP_LIMIT, Vertex};
use crate::input::json::{self, as_text};
use crate::input::{CUT_LINE, Limit, LineFormat, Source};
use crate::jobs::Progress;
use rustc_hash::FxHashMap;
use serde::Deserialize;
use serde_json::{Map, Value};

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Event {
    Graph,
    Vertex,
    Edge,
    Visit,
    Examine,
    Reach,
    Keep,
    Drop,
    Flow,
    Restart,
}

#[derive(Deserialize)]
struct Line {
    event: Event,
    vertex: Option<Value>,
    from: Option<Value>,
    to: Option<Value>,
    edge: Option<usize>,
    value: Option<f64>,
    operations: Option<u32>,
    memory: Option<f64>,
    time: Option<f64>,
    note: Option<String>,
    algorithm: Option<String>,
    directed: Option<bool>,
    source: Option<Value>,
    target: Option<Value>,
    #[serde(flatten)]
    attributes: Map<String, Value>,
}

pub(super) fn recognises(text: &str) -> bool {
    let first = text.split(['\n', '\r']).find(|line| holds_an_event(line)).unwrap_or_default();
    first.starts_with("{\"event\"") || parse(first).is_ok()
}

fn holds_an_event(line: &str) -> bool {
    !line.trim().is_empty() && !line.starts_with(['#', '/', '`'])
}

fn parse(line: &str) -> serde_json::Result<Line> {
    serde_json::from_str(&json::mended(line))
}

struct Parser<'a, 'b> {
    builder: &'a mut Builder<'b>,
    log: Log,
    /// The first edge between each two vertices.
    edges: FxHashMap<[Vertex; 2], usize>,
    bytes: f32,
    seconds: Option<f64>,
}

pub(super) fn read(source: &Source, builder: &mut Builder, progress: &Progress) -> Result<()> {
    builder.file.directed = true;
    let log = Log { algorithm: "Step log".to_owned(), ..Default::default() };
    let mut parser = Parser { builder, log, edges: FxHashMap::default(), bytes: 0.0, seconds: None };
    let parse = |line: &[u8]| {
        let line = String::from_utf8_lossy(line);
        Ok(holds_an_event(&line).then(|| parse(&line)))
    };
    let mut cut_line = None;
    let warnings = LineFormat { parse, looks_cut: |_, _| false }.replay(source, progress, |line, number| {
        let Some(line) = line else { return Ok(()) };
        // Only the last line may be cut short: the program may have crashed, which is worth seeing.
        cut_line.take().map_or(Ok(()), Err)?;
        match line {
            Ok(line) => parser.take(&line, number)?,
            Err(error) if error.is_eof() => cut_line = Some(faulty(&error).at_line(number)),
            Err(error) => return Err(faulty(&error)),
        }
        Ok(())
    })?;
    let Parser { builder, log, .. } = parser;
    builder.warn(cut_line.map(|_| CUT_LINE.to_owned()).into_iter().chain(warnings));
    builder.file.log = Some(log);
    Ok(())
}

fn faulty(error: &serde_json::Error) -> Error {
    json::cause(error).remedy("Each line of a step log is one JSON object with an \"event\".")
}

impl Parser<'_, '_> {
    fn take(&mut self, line: &Line, number: u64) -> Result<()> {
        let action = match line.event {
            Event::Graph => return self.describe_graph(line),
            Event::Vertex => {
                let vertex = self.vertex(&line.vertex, "vertex")?;
                line.attributes.iter().for_each(|(key, value)| self.builder.vertex_text(vertex, key, &as_text(value)));
                return Ok(());
            }
            Event::Edge => {
                let ends = self.ends(line)?;
                self.add_edge(ends)?;
                line.attributes.iter().for_each(|(key, value)| self.builder.edge_text(key, &as_text(value), || number));
                return Ok(());
            }
            Event::Visit => LoggedAction::Visit(self.vertex(&line.vertex, "vertex")?),
            Event::Examine => LoggedAction::Examine(self.half_edge(line)?),
            Event::Reach => LoggedAction::Reach(self.half_edge(line)?),
            Event::Keep => LoggedAction::Keep(self.half_edge(line)?),
            Event::Drop => LoggedAction::Drop(self.half_edge(line)?),
            Event::Flow if line.value.is_none() => return Err(missing("value")),
            Event::Flow => LoggedAction::Flow(self.half_edge(line)?),
            Event::Restart => LoggedAction::Restart,
        };
        self.add_step(action, line)
    }

    fn describe_graph(&mut self, line: &Line) -> Result<()> {
        if let Some(name) = &line.algorithm {
            self.log.algorithm.clone_from(name);
        }
        self.builder.file.directed = line.directed.unwrap_or(true);
        self.builder.file.source = line.source.as_ref().map(|name| self.builder.vertex(&as_text(name))).transpose()?;
        self.builder.file.target = line.target.as_ref().map(|name| self.builder.vertex(&as_text(name))).transpose()?;
        Ok(())
    }

    fn add_step(&mut self, action: LoggedAction, line: &Line) -> Result<()> {
        if !line.attributes.is_empty() {
            self.builder.tally("steps with unknown keys, which are ignored");
        }
        let elapsed = line.time.zip(self.seconds).map_or(0.0, |(now, before)| (now - before).max(0.0));
        self.seconds = line.time.or(self.seconds);
        let bounded = |amount: f64| amount.clamp(0.0, 1e30) as f32;
        self.bytes = line.memory.map_or(self.bytes, bounded);
        let value = line.value.unwrap_or(f64::NAN);
        let operations = line.operations.unwrap_or(1);
        let nanoseconds = bounded(elapsed * 1e9);
        self.log.steps.push(LoggedStep { action, value, operations, bytes: self.bytes, nanoseconds });
        self.log.notes.extend(line.note.clone().map(|note| (self.log.steps.len(), note)));
        Limit::new(STEP_LIMIT, "steps", OPEN_A_PART).check(self.log.steps.len())
    }

    fn vertex(&mut self, name: &Option<Value>, key: &str) -> Result<Vertex> {
        self.builder.vertex(&as_text(name.as_ref().ok_or_else(|| missing(key))?))
    }

    fn ends(&mut self, line: &Line) -> Result<[Vertex; 2]> {
        Ok([self.vertex(&line.from, "from")?, self.vertex(&line.to, "to")?])
    }

    fn add_edge(&mut self, [from, to]: [Vertex; 2]) -> Result<usize> {
        let edge = self.builder.file.ends.len();
        self.builder.edge(from, to)?;
        self.edges.entry([from, to]).or_insert(edge);
        Ok(edge)
    }

    /// An edge that no line declared comes into being when a step first walks it.
    fn half_edge(&mut self, line: &Line) -> Result<HalfEdge> {
        let [from, to] = self.ends(line)?;
        let known = self.edges.get(&[from, to]);
        let against = || self.edges.get(&[to, from]).filter(|_| !self.builder.file.directed);
        let edge = match line.edge.or_else(|| known.or_else(against).copied()) {
            Some(edge) => edge,
            None => self.add_edge([from, to])?,
        };
        match self.builder.file.ends.get(edge) {
            Some(&ends) if ends == [from, to] => Ok(HalfEdge::along(edge)),
            Some(&ends) if ends == [to, from] => Ok(HalfEdge::along(edge).reversed()),
            _ => Err(Error::new(format!("edge {edge} does not join these two vertices")).remedy("Edges count from 0.")),
        }
    }
}

fn missing(key: &str) -> Error {
    Error::new(format!("this event needs \"{key}\"")).remedy("Correct the program that wrote the log.")
}
