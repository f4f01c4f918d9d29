//! Runs a program: every rule that holds at a point makes a vertex, whose sources are looked up at once.

use super::expression::find_name;
use super::points::{Budget, Point, PointTable, SMALLER};
use super::{Body, Call, Declaration, Leaf, Program, Rule, SourceRead};
use crate::error::{Error, Result, quoted, suggest};
use crate::format::counted;
use crate::graph::{BuildOptions, DependencyGraph, Kinds, Parameter, Role, Site, Vertex, VertexInfo};
use crate::input::Limit;
use crate::jobs::Progress;
use rustc_hash::{FxHashMap, FxHashSet};
use std::ops::Range;

const VERTICES: Limit = Limit::new(10_000_000, "vertices", SMALLER).lower_for_fuzzing();
const EDGES: Limit = Limit::new(40_000_000, "edges", SMALLER).lower_for_fuzzing();
const MACROS: Limit = Limit::new(1_000_000, "macro vertices", SMALLER).lower_for_fuzzing();
const MACRO_NESTING: Limit =
    Limit::new(32, "macro vertices inside each other", "A macro that uses itself needs a condition that ends it.");
const POINTS_PER_REPORT: u64 = 1 << 14;

pub(crate) fn run(program: &Program, options: &BuildOptions, progress: &Progress) -> Result<DependencyGraph> {
    let mut graph = DependencyGraph::default();
    graph.blocks = program.blocks.clone();
    graph.kinds = program.kinds.clone();
    graph.presentation = program.presentation.clone();
    graph.parameters = parameters(program, &options.parameters)?;
    let outer: Vec<_> = graph.parameters.iter().map(|parameter| parameter.value as f64).collect();
    let stand_ins = options.inputs;
    let mut builder = ProgramRun {
        program,
        graph,
        outer: &outer,
        stand_ins,
        progress,
        budget: Budget::default(),
        visited: 0,
        exits: Vec::new(),
        exits_of_macro: Vec::new(),
        dropped: 0,
        first_dropped: String::new(),
    };
    let mut scope = builder.scope(&program.main, outer.clone())?;
    progress.begin("Building the graph", builder.budget.points);
    builder.walk(&mut scope, 0..program.main.leaves.len(), 0)?;
    builder.step_stand_ins_aside(&scope);
    let ProgramRun { mut graph, dropped, first_dropped, .. } = builder;
    graph.warnings.clone_from(&program.warnings);
    if dropped > 0 {
        let sources = counted(dropped, "source");
        let hint = if stand_ins { "They are drawn as input data" } else { "--inputs draws them as input data" };
        graph
            .warnings
            .push(format!("dropped {sources} that no earlier vertex computes, first {first_dropped}. {hint}"));
    }
    graph.edge_kind_names = program.read_names.clone();
    Ok(graph)
}

/// The program's parameters, with the values that the user has given.
fn parameters(program: &Program, given: &[(String, i64)]) -> Result<Vec<Parameter>> {
    let declared = &program.main.parameters;
    let names: Vec<_> = declared.iter().map(|declaration| declaration.name.as_str()).collect();
    let mut values: Vec<_> = declared.iter().map(|declaration| declaration.value).collect();
    for (name, value) in given {
        let place = find_name(&names, name).ok_or_else(|| {
            Error::new(format!("there is no parameter {}", quoted(name))).remedy(suggest(name, names.iter().copied()))
        })?;
        values[place] = Some(*value);
    }
    let parameter = |(value, declaration): (Option<i64>, &Declaration)| {
        let value = value.ok_or_else(|| {
            let error = Error::new(format!("the parameter {} has no value", quoted(&declaration.name)));
            error
                .at_line(declaration.line)
                .remedy(format!("Give it one there, or with --param {}=4.", declaration.name))
        })?;
        Ok(Parameter { name: declaration.name.clone(), value, default: declaration.value })
    };
    values.into_iter().zip(declared).map(parameter).collect()
}

#[derive(Clone, Copy)]
enum BuiltItem {
    Vertex(Vertex),
    Macro(u32),
}

/// A value that enters a macro vertex.
#[derive(Clone, Copy)]
struct IncomingEdge {
    source: Vertex,
    input: Option<usize>,
    edge_kind: u32,
}

/// One run of a body.
struct Scope<'a> {
    body: &'a Body,
    variables: Vec<f64>,
    point: Point,
    tables: Vec<PointTable<BuiltItem>>,
    stand_ins: FxHashMap<(usize, Point), Vertex>,
    /// The macro vertex being filled, and how many are around it.
    owner: Option<u32>,
    nesting: usize,
    feeds: Vec<IncomingEdge>,
    inputs: usize,
    outputs: Vec<Vertex>,
}

impl Scope<'_> {
    /// What reaches a vertex that has no source of its own, in a macro that declares no inputs.
    fn entry_feeds(&self) -> &[IncomingEdge] {
        if self.body.has_inputs { &[] } else { &self.feeds }
    }
}

struct ProgramRun<'a> {
    program: &'a Program,
    graph: DependencyGraph,
    outer: &'a [f64],
    stand_ins: bool,
    progress: &'a Progress,
    budget: Budget,
    visited: u64,
    /// The vertices through which results leave each macro vertex.
    exits: Vec<Vertex>,
    exits_of_macro: Vec<Range<usize>>,
    dropped: u64,
    first_dropped: String,
}

impl<'a> ProgramRun<'a> {
    fn scope(&mut self, body: &'a Body, mut variables: Vec<f64>) -> Result<Scope<'a>> {
        let tables = body.leaves.iter().map(|leaf| PointTable::plan(leaf, &mut variables, &mut self.budget));
        Ok(Scope {
            body,
            tables: tables.collect::<Result<_>>()?,
            variables,
            point: Point::default(),
            stand_ins: FxHashMap::default(),
            owner: None,
            nesting: 0,
            feeds: Vec::new(),
            inputs: 0,
            outputs: Vec::new(),
        })
    }

    /// Runs `leaves` from their loop at `depth` inward. Neighbours that share that loop take turns inside it.
    fn walk(&mut self, scope: &mut Scope<'a>, leaves: Range<usize>, depth: usize) -> Result<()> {
        let share = |a: &Leaf, b: &Leaf| {
            let loops = a.loops.get(depth).zip(b.loops.get(depth));
            depth < a.shared_loops && loops.is_some_and(|(a, b)| std::sync::Arc::ptr_eq(a, b))
        };
        let mut first = leaves.start;
        for together in scope.body.leaves[leaves].chunk_by(share) {
            if let Some(this) = together[0].loops.get(depth) {
                for value in this.range(&scope.variables)? {
                    scope.point[depth] = value;
                    scope.variables.push(value.into());
                    self.walk(scope, first..first + together.len(), depth + 1)?;
                    scope.variables.pop();
                }
                scope.point[depth] = 0;
            } else {
                self.visit(scope, first).map_err(|error| error.at_line(together[0].line))?;
            }
            first += together.len();
        }
        Ok(())
    }

    fn visit(&mut self, scope: &mut Scope<'a>, place: usize) -> Result<()> {
        self.visited += 1;
        if self.visited.is_multiple_of(POINTS_PER_REPORT) {
            self.progress.advance(POINTS_PER_REPORT)?;
        }
        let leaf = &scope.body.leaves[place];
        let mut twin = 0u8;
        for rule in &leaf.rules {
            if !rule.condition.holds(&scope.variables) {
                continue;
            }
            let site = Site { twin, ..self.graph.site(leaf.block, &scope.point, scope.owner, rule.kind) };
            match &rule.call {
                Some(call) => self.add_macro(scope, place, rule, call, site)?,
                None => self.add_vertex(scope, place, rule, site)?,
            }
            twin = twin.saturating_add(1);
        }
        Ok(())
    }

    fn add_vertex(&mut self, scope: &mut Scope<'a>, place: usize, rule: &Rule, site: Site) -> Result<()> {
        let role = match (rule.is_data, scope.owner) {
            (false, _) => Role::Operation,
            (true, None) => Role::Data,
            (true, Some(_)) => Role::Port,
        };
        let id = self.add_node(VertexInfo::new(site, role))?;
        scope.tables[place].set(&scope.point, BuiltItem::Vertex(id));
        let edges_before = self.graph.edges().len();
        let mut highest = None;
        let mut join = |graph: &mut DependencyGraph, source: Vertex, kind: u32| {
            graph.add_edge(source, id, kind);
            highest = highest.max(graph[source].source_level());
        };
        for read in &rule.reads {
            self.read(scope, place, read, &mut |graph, source| join(graph, source, read.edge_kind))?;
            EDGES.check(self.graph.edges().len())?;
        }
        if role == Role::Port && rule.reads.is_empty() {
            self.budget.take_steps(scope.feeds.len() as u64)?;
            let feeds = scope.feeds.iter().filter(|feed| feed.input.is_none_or(|input| input == scope.inputs));
            feeds.for_each(|feed| join(&mut self.graph, feed.source, feed.edge_kind));
            scope.inputs += 1;
        } else if role == Role::Port {
            scope.outputs.push(id);
        } else if self.graph.edges().len() == edges_before {
            scope.entry_feeds().iter().for_each(|feed| join(&mut self.graph, feed.source, feed.edge_kind));
        }
        self.graph[id].follow(highest);
        EDGES.check(self.graph.edges().len())
    }

    fn add_node(&mut self, vertex: VertexInfo) -> Result<Vertex> {
        VERTICES.check(self.graph.vertices.len() + 1)?;
        Ok(self.graph.add_vertex(vertex))
    }

    /// Hands `found` each vertex that `read` names here.
    fn read(
        &mut self,
        scope: &mut Scope<'a>,
        place: usize,
        read: &SourceRead,
        found: &mut impl FnMut(&mut DependencyGraph, Vertex),
    ) -> Result<()> {
        if !read.condition.holds(&scope.variables) {
            return Ok(());
        }
        let mut point = Point::default();
        for (index, expression) in point.iter_mut().zip(&read.indices) {
            let value = expression.value(&scope.variables);
            *index = if value.is_nan() { i32::MIN } else { value as i32 };
        }
        match read.leaves.iter().find_map(|&leaf| scope.tables[leaf].get(&point)) {
            Some(BuiltItem::Vertex(source)) => found(&mut self.graph, source),
            Some(BuiltItem::Macro(source)) => {
                for exit in self.exits_taken(source, read)? {
                    found(&mut self.graph, self.exits[exit]);
                }
            }
            None => {
                if let Some(stand_in) = self.drop_source(scope, place, read, point)? {
                    found(&mut self.graph, stand_in);
                }
            }
        }
        Ok(())
    }

    fn exits_taken(&self, source: u32, read: &SourceRead) -> Result<Range<usize>> {
        let all = self.exits_of_macro[source as usize].clone();
        let Some(output) = read.output else { return Ok(all) };
        let exit = all.clone().nth(output).ok_or_else(|| no_such_port("output", output, all.len(), read.line))?;
        Ok(exit..exit + 1)
    }

    /// Counts a source that does not exist, and returns what stands in for it if those are wanted.
    #[cold]
    fn drop_source(
        &mut self,
        scope: &mut Scope,
        place: usize,
        read: &SourceRead,
        point: Point,
    ) -> Result<Option<Vertex>> {
        if self.dropped == 0 {
            let indices: Vec<_> = point[..read.indices.len()].iter().map(i32::to_string).collect();
            self.first_dropped = format!("({}) from {} on line {}", indices.join(","), read.text, read.line);
        }
        self.dropped += 1;
        if !self.stand_ins {
            return Ok(None);
        }
        let key = read.leaves.first().map_or((place, scope.point), |&leaf| (leaf, point));
        if let Some(&known) = scope.stand_ins.get(&key) {
            return Ok(Some(known));
        }
        let site = self.graph.site(scope.body.leaves[key.0].block, &key.1, scope.owner, Kinds::STAND_IN);
        let id = self.add_node(VertexInfo::new(site, Role::StandIn))?;
        scope.stand_ins.insert(key, id);
        Ok(Some(id))
    }

    /// A point that was read too early may have got its vertex since.
    fn step_stand_ins_aside(&mut self, scope: &Scope) {
        for ((leaf, point), &id) in &scope.stand_ins {
            let taken = scope.tables[*leaf].get(point).map(|made| match made {
                BuiltItem::Vertex(vertex) => self.graph[vertex].site.twin,
                BuiltItem::Macro(made) => self.graph.macros[made as usize].twin,
            });
            self.graph[id].site.twin = taken.map_or(0, |twin| twin.saturating_add(1));
        }
    }

    fn add_macro(&mut self, scope: &mut Scope<'a>, place: usize, rule: &Rule, call: &Call, site: Site) -> Result<()> {
        MACRO_NESTING.check_at_line(scope.nesting + 1, call.line)?;
        MACROS.check(self.graph.macros.len() + 1)?;
        let feeds = self.feeds(scope, place, rule)?;
        let arguments = call.arguments.iter().map(|argument| argument.value(&scope.variables).trunc());
        let body = &self.program.macros[call.body];
        let id = self.graph.macros.len();
        let first_vertex = self.graph.vertices.len() as Vertex;
        let first_edge = self.graph.edges().len();
        let blank = self.scope(body, self.outer.iter().copied().chain(arguments).collect())?;
        let mut inner = Scope { owner: Some(id as u32), nesting: scope.nesting + 1, feeds, ..blank };
        self.graph.macros.push(site);
        self.exits_of_macro.push(0..0);
        self.walk(&mut inner, 0..body.leaves.len(), 0)?;
        self.step_stand_ins_aside(&inner);

        let fed = rule.reads.iter().filter(|read| read.condition.holds(&scope.variables));
        if let Some((input, line)) = fed.filter_map(|read| Some((read.input?, read.line))).max()
            && input >= inner.inputs
        {
            return Err(no_such_port("input", input, inner.inputs, line));
        }
        let first_exit = self.exits.len();
        if inner.outputs.is_empty() {
            let has_user: FxHashSet<_> = self.graph.edges()[first_edge..].iter().map(|&[source, _]| source).collect();
            self.exits.extend((first_vertex..self.graph.ids().end).filter(|member| !has_user.contains(member)));
        }
        self.exits.append(&mut inner.outputs);
        self.exits_of_macro[id] = first_exit..self.exits.len();
        scope.tables[place].set(&scope.point, BuiltItem::Macro(id as u32));
        Ok(())
    }

    fn feeds(&mut self, scope: &mut Scope<'a>, place: usize, rule: &Rule) -> Result<Vec<IncomingEdge>> {
        let mut feeds = Vec::new();
        for read in &rule.reads {
            self.read(scope, place, read, &mut |_, source| {
                feeds.push(IncomingEdge { source, input: read.input, edge_kind: read.edge_kind })
            })?;
            EDGES.check(feeds.len())?;
        }
        if feeds.is_empty() {
            feeds.extend_from_slice(scope.entry_feeds());
        }
        self.budget.take_steps(feeds.len() as u64)?;
        Ok(feeds)
    }
}

fn no_such_port(side: &str, wanted: usize, there: usize, line: u64) -> Error {
    let cause = format!("there is no {side} {}: the macro has {}", wanted + 1, counted(there as u64, side));
    let remedy = "A macro's vertices of type 0 are its inputs if they have no <in>, and its outputs otherwise.";
    Error::new(cause).at_line(line).remedy(remedy)
}
