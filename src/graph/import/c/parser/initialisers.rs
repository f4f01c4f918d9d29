//! Turns an initialiser into assignments, one for each element.

use super::Parser;
use crate::error::Result;
use crate::graph::import::c::syntax::{Assign, Expression};
use crate::graph::import::c::types::{Length, Slot, Type};
use crate::input::Limit;
use std::rc::Rc;

const PARTS: Limit = Limit::new(1_000_000, "parts of one initialiser", "Fill the array in a loop.").lower_for_fuzzing();

/// The assignments to one variable.
struct Initialiser {
    slot: Slot,
    assignments: Vec<Assign>,
    /// Parts visited so far, which may be many more than the assignments made.
    parts: usize,
}

impl Initialiser {
    fn set(&mut self, offset: i64, of_type: &Type, value: Expression, count: i64) {
        let start = Expression::Address(self.slot);
        let address = if offset == 0 { start } else { Expression::offset(start, offset) };
        self.assignments.push(Assign { count, ..Assign::plain(address, value, of_type.clone()) });
    }
}

impl Parser {
    /// Reads what follows the `=` of a declaration whose declarator began at the token `start`.
    pub(super) fn initialiser(&mut self, declaration: u32, start: usize) -> Result<Vec<Expression>> {
        let of_type = self.program.declarations[declaration as usize].of_type.clone();
        let slot = self.program.declarations[declaration as usize].slot;
        let mut initialiser = Initialiser { slot, assignments: Vec::new(), parts: 0 };
        if self.peek() == "{" {
            let length = self.initialise(&of_type, 0, &mut initialiser)?;
            if let Type::Array(element, Length::Unknown) = of_type {
                self.program.declarations[declaration as usize].of_type = Type::Array(element, Length::Fixed(length));
            }
        } else {
            let value = self.assignment()?;
            // The characters of a string stay unknown.
            if !matches!(of_type, Type::Array(..)) {
                initialiser.set(0, &of_type, self.converted(value, &of_type), 1);
            }
        }
        let mut assignments = initialiser.assignments;
        // What is there before the function starts is an input.
        if matches!(slot, Slot::Global(_)) {
            assignments.retain(|assign| !assign.of_type.is_floating());
        } else if assignments.iter().any(|assign| !matches!(assign.of_type, Type::Integer(_) | Type::Pointer(_))) {
            let operation = self.operation(start)?;
            assignments.iter_mut().for_each(|assign| assign.operation = Some(operation));
        }
        Ok(assignments.into_iter().map(|assign| Expression::Assign(Box::new(assign))).collect())
    }

    /// Reads the values for the part of the variable at `offset`. Inner braces may be left out, as C allows. Returns how
    /// many elements were given.
    fn initialise(&mut self, of_type: &Type, offset: i64, initialiser: &mut Initialiser) -> Result<i64> {
        let has_braces = self.eat("{");
        let mut given = 0;
        if of_type.is_scalar() && self.peek() != "}" {
            let value = self.assignment()?;
            initialiser.set(offset, of_type, self.converted(value, of_type), 1);
        } else {
            while let Some((part, at)) = self.part(of_type, given).filter(|_| self.peek() != "}") {
                if matches!(self.peek(), "." | "[") {
                    return Err(self.unsupported("a designated initialiser"));
                }
                self.count_part(initialiser)?;
                self.initialise(&part, offset.saturating_add(at), initialiser)?;
                self.eat(",");
                given += 1;
            }
            self.fill_with_zeros(of_type, given, offset, initialiser)?;
        }
        if has_braces {
            self.expect("}")?;
        }
        Ok(given)
    }

    fn count_part(&self, initialiser: &mut Initialiser) -> Result<()> {
        initialiser.parts += 1;
        PARTS.check(initialiser.parts).map_err(|error| self.place().locate(error))
    }

    /// The type and the offset of an array's element or a struct's member.
    fn part(&self, of_type: &Type, number: i64) -> Option<(Rc<Type>, i64)> {
        match of_type {
            Type::Array(_, Length::Fixed(length)) if number >= *length => None,
            Type::Array(element, _) => {
                Some((element.clone(), number.saturating_mul(element.scalars(&self.program.structs, &|_| 1))))
            }
            Type::Struct(id) => {
                let field = self.program.structs[*id].fields.get(number as usize)?;
                Some((Rc::new(field.of_type.clone()), field.offset))
            }
            _ => None,
        }
    }

    /// Sets the parts from number `first` on.
    fn fill_with_zeros(&self, of_type: &Type, first: i64, offset: i64, initialiser: &mut Initialiser) -> Result<()> {
        let mut innermost = of_type;
        while let Type::Array(element, _) = innermost {
            innermost = element;
        }
        match of_type {
            Type::Array(_, Length::Unknown) => {}
            Type::Array(_, Length::Variable(_)) => return Err(self.unsupported("an initialiser for a variable length")),
            _ if innermost.is_scalar() => {
                let all = of_type.scalars(&self.program.structs, &|_| 1);
                let done = if first == 0 { 0 } else { self.part(of_type, first).map_or(all, |(_, at)| at) };
                initialiser.set(offset.saturating_add(done), innermost, Expression::Integer(0), all - done);
            }
            _ => {
                let mut number = first;
                while let Some((part, at)) = self.part(of_type, number) {
                    self.count_part(initialiser)?;
                    self.fill_with_zeros(&part, 0, offset.saturating_add(at), initialiser)?;
                    number += 1;
                }
            }
        }
        Ok(())
    }
}
