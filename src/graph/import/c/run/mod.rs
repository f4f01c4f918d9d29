//! Runs a parsed program, and records its graph. This file holds the state and the statements.

mod evaluate;
mod loops;
mod memory;
mod nests;

use super::syntax::{Action, Expression, Loop, LoopHead, Program, Statement};
use super::types::{Slot, Type};
use crate::error::{Error, Result};
use crate::graph::{Code, DependencyGraph, LoopReport, Parameter, Variable, Verdict, Vertex};
use crate::input::Limit;
use crate::jobs::Progress;
use crate::sort;
use loops::Loops;
use memory::{Address, Content, Memory, Value};
use nests::Nest;
use rustc_hash::FxHashMap;

const ENDLESS: &str = "If the loop does end, use smaller parameters; a small graph shows the same structure.";
/// About a second. This is the limit that an endless loop over integers meets.
const IDLE_STEPS: Limit = Limit::new(100_000_000, "steps without an operation", ENDLESS).lower_for_fuzzing();
const STEPS: Limit = Limit::new(2_000_000_000, "steps", ENDLESS).lower_for_fuzzing();
const VARIABLES: Limit = Limit::new(2_000_000, "variables and allocations", ENDLESS).lower_for_fuzzing();
const STEPS_PER_CHECK: usize = 1 << 14;
/// A graph of more blocks, as recursion makes, is laid out by level.
const MOST_BLOCKS_SIDE_BY_SIDE: usize = 24;

/// One source of the value that is being worked out.
#[derive(Clone, Copy)]
struct Read {
    source: Vertex,
    /// Which of the program's operands read it.
    operand: u32,
}

/// How a statement ends.
enum Flow {
    Next,
    Break,
    Continue,
    Return(Value),
}

struct Interpreter<'a> {
    program: &'a Program,
    given: &'a [(String, i64)],
    progress: &'a Progress,
    memory: Memory,
    /// The object of the running function's first local variable. The globals are the first objects of all.
    frame: u32,
    /// The frames of each function that no call is using.
    spare_frames: Vec<Vec<u32>>,
    calls: usize,
    /// The heights of the running functions, which bound how deeply the interpreter recurses.
    heights: usize,
    /// What the expressions being evaluated have read. An assignment takes its share off the end.
    reads: Vec<Read>,
    /// The address that the innermost assignment writes to.
    target: Address,
    /// The variable that each declaration made last.
    variable_of: FxHashMap<u32, u32>,
    steps: usize,
    next_check: usize,
    last_operation_step: usize,
    loops: Loops,
    nest: Nest,
    graph: DependencyGraph,
    code: Code,
}

/// `given` are the user's values for integer parameters and for integers at file scope.
pub(super) fn run(program: &Program, given: &[(String, i64)], progress: &Progress) -> Result<DependencyGraph> {
    let mut interpreter = Interpreter {
        program,
        given,
        progress,
        memory: Memory::default(),
        frame: 0,
        spare_frames: vec![Vec::new(); program.functions.len()],
        calls: 0,
        heights: 0,
        reads: Vec::new(),
        target: Address { object: 0, offset: 0 },
        variable_of: FxHashMap::default(),
        steps: 0,
        next_check: 0,
        last_operation_step: 0,
        loops: Loops::new(program.loops.len()),
        nest: Nest::default(),
        graph: DependencyGraph::default(),
        code: Code::default(),
    };
    progress.begin("Interpreting the function", 0);
    interpreter.start().map_err(|error| program.functions[0].place.locate(error))?;
    Ok(interpreter.finish())
}

/// A size that keeps the first picture small, even if it is an exponent.
fn default_size(name: &str) -> i64 {
    let has = |words: &[&str]| words.iter().any(|word| name.to_lowercase().contains(word));
    match () {
        _ if has(&["stride", "inc"]) => 1,
        _ if has(&["log", "stage", "bits", "depth", "level", "step", "iter", "tmax", "tile", "block"]) => 3,
        _ => 6,
    }
}

fn depends_on_data(what: &str) -> Error {
    Error::new(format!("{what} depends on data, so the graph would differ from input to input")).remedy(
        "Let only integers that follow from the parameters steer the function. `c ? a : b` may choose between data.",
    )
}

impl Interpreter<'_> {
    fn start(&mut self) -> Result<()> {
        let program = self.program;
        // The last object stands in for the frame, should a static variable's initialiser name a local one.
        let most_locals = program.functions.iter().map(|function| function.locals).max().unwrap_or(0);
        self.memory.allocate(program.globals + most_locals + 1)?;
        self.frame = program.globals;
        self.block(&program.setup)?;
        for (id, global) in (0..).zip(&program.declarations) {
            if let (Slot::Global(object), Type::Integer(_)) = (global.slot, &global.of_type) {
                let is_given = self.given.iter().any(|(name, _)| *name == *global.name);
                let cell = self.memory.cell(Address { object, offset: 0 })?;
                if is_given || matches!(cell.content, Content::Unset) {
                    cell.content = Content::Size(id);
                }
            }
        }
        let parameters = program.functions[0].parameters.iter().map(|&id| &program.declarations[id as usize]);
        let arguments = parameters.map(|parameter| match parameter.of_type {
            Type::Integer(of_type) => Content::Integer(of_type.wrap(self.size(&parameter.name))),
            _ => Content::Unset,
        });
        let arguments = arguments.collect();
        self.call(0, arguments).map(drop)
    }

    /// The value of an integer that nothing in the file sets. It becomes a parameter of the graph.
    fn size(&mut self, name: &str) -> i64 {
        let default = default_size(name);
        let value = self.given.iter().rfind(|(given, _)| given == name).map_or(default, |&(_, value)| value);
        self.graph.parameters.push(Parameter { name: name.to_owned(), value, default: Some(default) });
        value
    }

    fn now(&self) -> Vertex {
        self.graph.vertices.len() as Vertex
    }

    fn object(&self, slot: Slot) -> u32 {
        match slot {
            Slot::Local(number) => self.frame + number,
            Slot::Global(number) => number,
        }
    }

    fn integer_in(&self, slot: Slot) -> Option<i64> {
        if let Content::Integer(value) = self.memory.first_content(self.object(slot)) { Some(*value) } else { None }
    }

    /// For every pass of a loop and every call, since only those can go on for ever.
    #[inline]
    fn check_steps(&mut self) -> Result<()> {
        self.steps += 1;
        if self.steps >= self.next_check {
            self.next_check = self.steps + STEPS_PER_CHECK;
            IDLE_STEPS.check(self.steps - self.last_operation_step)?;
            STEPS.check(self.steps)?;
            self.progress.check()?;
        }
        Ok(())
    }

    fn new_variable(&mut self, name: String, of_type: &Type) -> u32 {
        let layout = of_type.layout(&self.program.structs, &|slot| self.integer_in(slot).unwrap_or(1));
        self.code.variables.push(Variable { name, layout });
        self.code.variables.len() as u32 - 1
    }

    fn declare(&mut self, id: u32) -> Result<Address> {
        let declaration = &self.program.declarations[id as usize];
        // Only the lengths of an array of arrays can change how its elements are named.
        let may_change =
            matches!(&declaration.of_type, Type::Array(element, _) if matches!(**element, Type::Array(..)));
        let layout = || declaration.of_type.layout(&self.program.structs, &|slot| self.integer_in(slot).unwrap_or(1));
        let known = self.variable_of.get(&id).copied();
        let variable =
            match known.filter(|&known| !may_change || self.code.variables[known as usize].layout == layout()) {
                Some(known) => known,
                None => {
                    VARIABLES.check(self.code.variables.len())?;
                    let variable = self.new_variable(declaration.name.to_string(), &declaration.of_type);
                    self.variable_of.insert(id, variable);
                    variable
                }
            };
        let object = self.object(declaration.slot);
        self.memory.renew(object, variable);
        Ok(Address { object, offset: 0 })
    }

    fn block(&mut self, statements: &[Statement]) -> Result<Flow> {
        for statement in statements {
            self.steps += 1;
            match self.statement(&statement.action).map_err(|error| statement.place.locate(error))? {
                Flow::Next => {}
                other => return Ok(other),
            }
        }
        Ok(Flow::Next)
    }

    fn statement(&mut self, action: &Action) -> Result<Flow> {
        Ok(match action {
            Action::Evaluate(expression) => self.discard(expression).map(|()| Flow::Next)?,
            Action::Declare(id) => self.declare(*id).map(|_| Flow::Next)?,
            Action::Block(statements) => self.block(statements)?,
            Action::If { condition, then, otherwise } => {
                let holds = self.holds(condition, "the branch")?;
                self.block(if holds { then } else { otherwise })?
            }
            Action::Loop(parsed) => self.run_loop(parsed)?,
            Action::Switch { value, cases, body } => {
                let value = self.integer(value, "the switch")?;
                let start = |wanted| cases.iter().find(|&&(case, _)| case == wanted).map(|&(_, start)| start);
                match self.block(&body[start(Some(value)).or_else(|| start(None)).unwrap_or(body.len())..])? {
                    Flow::Break => Flow::Next,
                    other => other,
                }
            }
            Action::Break => Flow::Break,
            Action::Continue => Flow::Continue,
            Action::Return(value) => Flow::Return(self.evaluate(value)?),
        })
    }

    fn discard(&mut self, expression: &Expression) -> Result<()> {
        let reads = self.reads.len();
        self.evaluate(expression)?;
        self.reads.truncate(reads);
        Ok(())
    }

    fn holds(&mut self, condition: &Expression, what: &str) -> Result<bool> {
        match self.evaluate(condition)? {
            Value::Integer(value) => Ok(value != 0),
            Value::Pointer(_) => Ok(true),
            Value::Data => Err(depends_on_data(what)),
        }
    }

    /// The value of a loop's index, or else the number of its pass.
    fn position(&self, head: &LoopHead, pass: i32) -> i32 {
        const FARTHEST: i64 = 1_000_000_000;
        let index = head.index.filter(|_| head.direction.is_some());
        let value = index.and_then(|id| self.integer_in(self.program.declarations[id as usize].slot));
        value.map_or(pass, |value| value.clamp(-FARTHEST, FARTHEST) as i32)
    }

    fn enter_loop(&mut self, id: u32) {
        let head = &self.program.loops[id as usize];
        if !self.nest.is_in_loop() {
            self.finish_nest();
        }
        let name = head.index.map(|index| &*self.program.declarations[index as usize].name);
        // An index that doubles would spread its vertices far apart, so its passes are numbered.
        let numbered = name.filter(|_| head.direction.is_none()).map(|name| format!("{name}#"));
        let before = self.position(head, 0) - head.direction.unwrap_or(1);
        self.nest.enter(numbered.as_deref().or(name), before, head.place.line);
        self.loops.enter(id, self.now());
    }

    fn run_loop(&mut self, parsed: &Loop) -> Result<Flow> {
        let head = parsed.head.map(|id| &self.program.loops[id as usize]);
        parsed.head.into_iter().for_each(|id| self.enter_loop(id));
        let mut pass = 0i32;
        let flow = loop {
            self.check_steps()?;
            if (parsed.tests_first || pass > 0) && !self.holds(&parsed.condition, "the end of the loop")? {
                break Flow::Next;
            }
            if let Some(head) = head {
                self.nest.begin_pass(self.position(head, pass));
            }
            let flow = self.block(&parsed.body)?;
            pass = pass.saturating_add(1);
            match flow {
                Flow::Break => break Flow::Next,
                Flow::Return(_) => break flow,
                Flow::Next | Flow::Continue => self.discard(&parsed.step)?,
            }
            if head.is_some() {
                self.loops.end_pass(self.now());
            }
        };
        if let Some(head) = head {
            self.loops.leave(self.now());
            self.nest.leave(self.position(head, pass));
            if !self.nest.is_in_loop() {
                self.finish_nest();
            }
        }
        Ok(flow)
    }

    fn finish_nest(&mut self) {
        let loop_indices = self.nest.finish(&mut self.graph);
        let latest = self.code.assignments.iter_mut().rev().zip(loop_indices.into_iter().rev());
        latest.for_each(|(assignment, loop_indices)| assignment.loop_indices = loop_indices);
    }

    fn finish(mut self) -> DependencyGraph {
        self.finish_nest();
        let Self { program, mut graph, mut code, loops, .. } = self;
        let name = |variable: u32| code.variables[variable as usize].name.clone();
        let reported = program.loops.iter().zip(&loops.findings);
        for (head, findings) in
            reported.filter(|(head, findings)| findings.has_operations && head.place.is_in_main_file())
        {
            let verdict = match (findings.carried, findings.reused) {
                (Some(variable), _) => Verdict::Carries(name(variable)),
                (None, Some(variable)) => Verdict::Reuses(name(variable)),
                (None, None) if findings.has_repeated => Verdict::Parallel,
                (None, None) => Verdict::SinglePass,
            };
            let index = head.index.map(|id| program.declarations[id as usize].name.to_string());
            code.loops.push(LoopReport { line: head.place.line, index, verdict });
        }
        // Inner loops are parsed to their end first.
        code.loops.reverse();
        sort::by_key(&mut code.loops, |report| report.line.into());
        let functions = program.functions.iter().filter(|function| function.place.is_in_main_file());
        code.functions = functions.map(|function| function.lines.clone()).collect();
        sort::by_key(&mut code.functions, |lines| (*lines.start()).into());
        let places = program.operations.iter().map(|operation| &operation.place);
        code.line_of_kind = places.map(|place| place.is_in_main_file().then_some(place.line)).collect();

        graph.kinds = program.operations.iter().map(|operation| operation.kind.clone()).collect();
        graph.edge_kind_names = program.operands.clone();
        graph.presentation.title = program.functions[0].name.to_string();
        // The outermost loop gets most room, since it is usually time. The next runs downward, as a matrix's rows do.
        let is_deep = graph.blocks.iter().any(|block| block.index_names.len() >= 3);
        graph.presentation.spacing =
            Some(if is_deep { glam::vec3(2.3, -1.15, 1.3) } else { glam::vec3(1.5, -1.0, 1.0) });
        graph.presentation.is_layered = graph.blocks.len() > MOST_BLOCKS_SIDE_BY_SIDE
            || !loops.findings.iter().any(|findings| findings.has_operations);
        graph.code = Some(code);
        graph
    }
}
