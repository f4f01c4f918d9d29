//! Evaluates expressions. An assignment to a floating-point value makes a vertex.

use super::memory::{Address, Cell, Content, Value};
use super::{ENDLESS, Flow, Interpreter, Read, depends_on_data};
use crate::error::{Error, Result};
use crate::graph::import::c::syntax::{Assign, Expression, Offset, Operator};
use crate::graph::import::c::types::{IntegerType, Length, Type};
use crate::graph::{Assignment, Role, Site, Vertex, VertexInfo};
use crate::input::Limit;

const RECURSION: &str = "If the recursion does end, use smaller parameters.";
const VERTICES: Limit = Limit::new(10_000_000, "vertices", ENDLESS).lower_for_fuzzing();
const EDGES: Limit = Limit::new(40_000_000, "edges", ENDLESS).lower_for_fuzzing();
const CALLS: Limit = Limit::new(1000, "calls inside each other", RECURSION);
const HEIGHTS: Limit = Limit::new(30_000, "blocks and operators in calls inside each other", RECURSION);

impl Interpreter<'_> {
    /// Constants and integer variables are most of what is evaluated, so they are told without a call.
    #[inline]
    pub(super) fn evaluate(&mut self, expression: &Expression) -> Result<Value> {
        self.steps += 1;
        match expression {
            Expression::Integer(value) => return Ok(Value::Integer(*value)),
            Expression::Load { address, .. } if let Expression::Address(slot) = **address => {
                match *self.memory.first_content(self.object(slot)) {
                    Content::Integer(value) => return Ok(Value::Integer(value)),
                    Content::Pointer(address) => return Ok(Value::Pointer(address)),
                    _ => {}
                }
            }
            _ => {}
        }
        self.evaluate_any(expression)
    }

    fn evaluate_any(&mut self, expression: &Expression) -> Result<Value> {
        Ok(match expression {
            Expression::Integer(value) => Value::Integer(*value),
            Expression::Data(operands) => {
                operands.iter().try_for_each(|operand| self.evaluate(operand).map(drop))?;
                Value::Data
            }
            Expression::Address(slot) => Value::Pointer(Address { object: self.object(*slot), offset: 0 }),
            Expression::Target => Value::Pointer(self.target),
            Expression::Load { address, of_type, operand } => {
                let address = self.address(address)?;
                self.load(address, of_type, *operand)?
            }
            Expression::Offset(offset) => Value::Pointer(self.offset(offset)?),
            Expression::Convert(inner, of_type) => match self.evaluate(inner)? {
                Value::Integer(value) => Value::Integer(of_type.wrap(value)),
                other => other,
            },
            Expression::Binary(operator, operands, of_type) => self.binary(*operator, operands, *of_type)?,
            Expression::Choice { parts, has_effects } => self.choice(parts, *has_effects)?,
            Expression::Sequence(parts) => {
                let (last, earlier) = parts.split_last().expect("a sequence is never empty");
                earlier.iter().try_for_each(|part| self.discard(part))?;
                self.evaluate(last)?
            }
            Expression::Assign(assign) => self.assign(assign)?,
            Expression::Call { function, arguments } => {
                let arguments = arguments.iter().map(|argument| self.content_of(argument)).collect::<Result<_>>()?;
                self.call(*function, arguments)?
            }
            Expression::Allocate { zeroed } => {
                let object = self.memory.allocate(1)?;
                self.memory.objects[object as usize].is_zeroed = *zeroed;
                Value::Pointer(Address { object, offset: 0 })
            }
            Expression::Fail(error) => return Err(error.clone()),
        })
    }

    #[inline]
    pub(super) fn integer(&mut self, expression: &Expression, what: &str) -> Result<i64> {
        if let Value::Integer(value) = self.evaluate(expression)? { Ok(value) } else { Err(depends_on_data(what)) }
    }

    #[inline]
    fn address(&mut self, expression: &Expression) -> Result<Address> {
        match self.evaluate(expression)? {
            Value::Pointer(address) => Ok(address),
            Value::Integer(_) => {
                Err(Error::new("a null pointer is followed").remedy("Let it point at an array first."))
            }
            Value::Data => Err(depends_on_data("a pointer")),
        }
    }

    fn offset(&mut self, Offset { pointer, index, stride, length }: &Offset) -> Result<Address> {
        let address = self.address(pointer)?;
        let index = self.integer(index, "an index")?;
        if let Some(length) = length {
            let length = self.integer(length, "the length of an array")?;
            if !(0..length).contains(&index) {
                let name = self.element_name(address).split('[').next().unwrap_or_default().to_owned();
                let error = Error::new(format!("the index {index} is outside {name}, whose length there is {length}"));
                return Err(error.remedy("Use smaller parameters, or declare the array larger."));
            }
        }
        let scalars = index.wrapping_mul(self.integer(stride, "the length of an array")?);
        Ok(Address { offset: address.offset.wrapping_add(scalars), ..address })
    }

    fn binary(&mut self, operator: Operator, [left, right]: &[Expression; 2], of_type: IntegerType) -> Result<Value> {
        let (left, right) = match (self.evaluate(left)?, self.evaluate(right)?) {
            (Value::Integer(left), Value::Integer(right)) => (left, right),
            (Value::Data, _) | (_, Value::Data) => return Ok(Value::Data),
            (Value::Pointer(left), Value::Pointer(right)) if left.object == right.object => (left.offset, right.offset),
            _ if matches!(operator, Operator::Equal | Operator::Unequal) => (0, 1),
            _ => {
                let error = Error::new("this needs to know where an array lies in memory");
                return Err(error.remedy("Compare and subtract only pointers into the same array."));
            }
        };
        operator.apply(left, right, of_type).map(Value::Integer)
    }

    fn choice(&mut self, [condition, then, otherwise]: &[Expression; 3], has_effects: bool) -> Result<Value> {
        match self.evaluate(condition)? {
            Value::Integer(0) => self.evaluate(otherwise),
            Value::Integer(_) | Value::Pointer(_) => self.evaluate(then),
            Value::Data if has_effects => Err(depends_on_data("whether an assignment runs")),
            Value::Data => self.evaluate(then).and_then(|_| self.evaluate(otherwise)).map(|_| Value::Data),
        }
    }

    /// The variable that an address lies in. An allocation that was never stored has none, and is called `heap`.
    #[inline]
    fn variable_at(&mut self, address: Address) -> u32 {
        self.memory.objects[address.object as usize].variable.unwrap_or_else(|| {
            let variable = self.new_variable("heap".to_owned(), &Type::Array(Type::INT.into(), Length::Unknown));
            *self.memory.objects[address.object as usize].variable.insert(variable)
        })
    }

    fn element_name(&mut self, address: Address) -> String {
        let variable = self.variable_at(address);
        crate::input::clipped(&self.code.variables[variable as usize].element(address.offset)).to_owned()
    }

    /// Names an array after the pointer at `holder`, unless it has a name.
    fn name_array(&mut self, array: Address, holder: Address, pointer_type: &Type) {
        if let (None, Type::Pointer(element)) = (self.memory.objects[array.object as usize].variable, pointer_type) {
            let name = self.element_name(holder);
            let variable = self.new_variable(name, &Type::Array(element.clone(), Length::Unknown));
            self.memory.objects[array.object as usize].variable = Some(variable);
        }
    }

    fn load(&mut self, address: Address, of_type: &Type, operand: u32) -> Result<Value> {
        let now = self.now();
        let variable = self.variable_at(address);
        let is_zeroed = self.memory.objects[address.object as usize].is_zeroed;
        let cell = self.memory.cell(address)?;
        let sources = match (&cell.content, of_type) {
            (&Content::Integer(value), Type::Integer(_) | Type::Pointer(_)) => return Ok(Value::Integer(value)),
            (&Content::Pointer(address), _) => return Ok(Value::Pointer(address)),
            (&Content::Size(declaration), _) => {
                let value = self.size(&self.program.declarations[declaration as usize].name);
                self.memory.cell(address)?.content = Content::Integer(value);
                return Ok(Value::Integer(value));
            }
            (Content::Unset, Type::Integer(_) | Type::Pointer(_)) if is_zeroed => return Ok(Value::Integer(0)),
            // A pointer that comes from outside leads to an array of its own.
            (Content::Unset, Type::Pointer(_)) => {
                let array = Address { object: self.memory.allocate(1)?, offset: 0 };
                self.memory.cell(address)?.content = Content::Pointer(array);
                self.name_array(array, address, of_type);
                return Ok(Value::Pointer(array));
            }
            (Content::Unset | Content::Integer(_), _) => &[][..],
            (Content::Written(source), _) => std::slice::from_ref(source),
            (Content::Passed(sources), _) => sources,
        };
        for &source in sources {
            self.reads.push(Read { source, operand });
            self.loops.note_flow(source, variable);
        }
        self.steps += sources.len();
        self.loops.note_read(&mut cell.reads, now);
        EDGES.check(self.reads.len()).map(|()| Value::Data)
    }

    /// Sorts the reads from `first` on, and keeps one of each source.
    fn merge_reads(&mut self, first: usize) {
        self.reads[first..].sort_unstable_by_key(|read| (read.source, read.operand));
        let mut kept = first;
        for at in first..self.reads.len() {
            if kept == first || self.reads[kept - 1].source != self.reads[at].source {
                self.reads[kept] = self.reads[at];
                kept += 1;
            }
        }
        self.reads.truncate(kept);
    }

    /// A value as a variable holds it when no operation is made. Data keeps the reads from `first` on as its sources.
    fn content(&mut self, value: Value, first: usize) -> Content {
        match value {
            Value::Integer(value) => Content::Integer(value),
            Value::Pointer(address) => Content::Pointer(address),
            Value::Data => {
                self.merge_reads(first);
                Content::Passed(self.reads[first..].iter().map(|read| read.source).collect())
            }
        }
    }

    fn content_of(&mut self, argument: &Expression) -> Result<Content> {
        let first = self.reads.len();
        let value = self.evaluate(argument)?;
        let content = self.content(value, first);
        self.reads.truncate(first);
        Ok(content)
    }

    fn assign(&mut self, assign: &Assign) -> Result<Value> {
        let address = self.address(&assign.address)?;
        let first = self.reads.len();
        let old = if assign.yields_old { Some(self.load(address, &assign.of_type, 0)?) } else { None };
        self.reads.truncate(first);
        self.target = address;
        let value = self.evaluate(&assign.value)?;
        for offset in (0..assign.count).map(|step| address.offset.wrapping_add(step)) {
            let address = Address { offset, ..address };
            self.steps += 1;
            match (&assign.of_type, value, assign.operation) {
                (Type::Struct(_), Value::Pointer(from), kind) => self.copy(from, address, &assign.of_type, kind)?,
                (Type::Floating { .. }, _, Some(kind)) => {
                    let source = self.add_vertex(address, kind, first)?;
                    // In `a = b = e`, `a` depends on `b`.
                    if assign.count == 1 {
                        self.reads.push(Read { source, operand: assign.operand });
                    }
                }
                _ => {
                    self.memory.cell(address)?.content = self.content(value, first);
                    if let Value::Pointer(array) = value {
                        self.name_array(array, address, &assign.of_type);
                    }
                }
            }
        }
        Ok(old.unwrap_or(if assign.of_type.is_floating() { Value::Data } else { value }))
    }

    /// Makes the vertex that writes to `address`. It takes the reads from `first` on as its edges.
    fn add_vertex(&mut self, address: Address, kind: u16, first: usize) -> Result<Vertex> {
        self.merge_reads(first);
        VERTICES.check(self.graph.vertices.len() + 1)?;
        EDGES.check(self.graph.edges().len() + self.reads.len() - first)?;
        // The rest of the site is known when the nest has ended.
        let site = Site { block: 0, owner: None, kind, twin: 0, first_index: 0 };
        let vertex = self.graph.add_vertex(VertexInfo::new(site, Role::Operation));
        let mut highest = None;
        for read in self.reads.drain(first..) {
            self.graph.add_edge(read.source, vertex, read.operand);
            highest = highest.max(Some(self.graph[read.source].level));
        }
        self.graph[vertex].follow(highest);
        self.nest.add_vertex();
        self.last_operation_step = self.steps;

        let variable = self.variable_at(address);
        self.code.assignments.push(Assignment { variable, offset: address.offset, loop_indices: 0 });
        let written = Cell { content: Content::Written(vertex), ..Cell::default() };
        let old = std::mem::replace(self.memory.cell(address)?, written);
        let writer = if let Content::Written(writer) = old.content { Some(writer) } else { None };
        self.loops.note_overwrite(writer, old.reads, variable);
        Ok(vertex)
    }

    /// Copies a struct scalar by scalar. With a `kind`, each floating-point one makes a vertex, as an assignment does.
    fn copy(&mut self, from: Address, to: Address, of_type: &Type, kind: Option<u16>) -> Result<()> {
        self.check_steps()?;
        let structs = &self.program.structs;
        let mut copy_part = |offset: i64, part: &Type| {
            let [from, to] = [from, to].map(|whole| Address { offset: whole.offset.wrapping_add(offset), ..whole });
            self.copy(from, to, part, kind)
        };
        match of_type {
            Type::Struct(id) => {
                structs[*id].fields.iter().try_for_each(|field| copy_part(field.offset, &field.of_type))
            }
            Type::Array(element, Length::Fixed(length)) => {
                let stride = element.scalars(structs, &|_| 1);
                (0..*length).try_for_each(|number| copy_part(number.wrapping_mul(stride), element))
            }
            _ => {
                let first = self.reads.len();
                let value = self.load(from, of_type, 0)?;
                match kind.filter(|_| of_type.is_floating()) {
                    Some(kind) => _ = self.add_vertex(to, kind, first)?,
                    None => self.memory.cell(to)?.content = self.content(value, first),
                }
                self.reads.truncate(first);
                Ok(())
            }
        }
    }

    /// What the function returns stays on the list of reads, so its sources pass through.
    pub(super) fn call(&mut self, number: usize, arguments: Vec<Content>) -> Result<Value> {
        let function = &self.program.functions[number];
        self.check_steps()?;
        self.calls += 1;
        self.heights += function.height;
        CALLS.check(self.calls)?;
        HEIGHTS.check(self.heights)?;
        let frame = self.spare_frames[number].pop().map_or_else(|| self.memory.allocate(function.locals), Ok)?;
        let callers_frame = std::mem::replace(&mut self.frame, frame);
        for (&id, argument) in function.parameters.iter().zip(arguments) {
            let address = self.declare(id)?;
            match (&self.program.declarations[id as usize].of_type, argument) {
                (of_type @ Type::Struct(_), Content::Pointer(from)) => self.copy(from, address, of_type, None)?,
                (_, argument) => self.memory.cell(address)?.content = argument,
            }
        }
        self.block(&function.lengths)?;
        let mut value = if let Flow::Return(value) = self.block(&function.body)? { value } else { Value::Data };
        // A struct must outlive the frame, which the next call uses again.
        if let (Type::Struct(_), Value::Pointer(from)) = (&function.returns, value) {
            let copy = Address { object: self.memory.allocate(1)?, offset: 0 };
            self.memory.objects[copy.object as usize].variable = Some(self.variable_at(from));
            self.copy(from, copy, &function.returns, None)?;
            value = Value::Pointer(copy);
        }
        self.frame = callers_frame;
        self.spare_frames[number].push(frame);
        self.calls -= 1;
        self.heights -= function.height;
        Ok(value)
    }
}
