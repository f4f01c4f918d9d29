//! The grammar of statements, and which variable a loop counts with.

use super::{Parser, evaluation};
use crate::error::Result;
use crate::graph::import::c::syntax::{Action, Expression, Loop, LoopHead, Operator, Statement};
use crate::graph::import::c::tokens::Place;
use crate::graph::import::c::types::{Slot, Type};

impl Parser {
    fn in_scope<T>(&mut self, parse: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.scopes.push(Default::default());
        let parsed = self.nested(parse);
        self.scopes.pop();
        parsed
    }

    pub(super) fn block(&mut self) -> Result<Vec<Statement>> {
        self.expect("{")?;
        self.in_scope(|parser| {
            let mut statements = Vec::new();
            while !parser.eat("}") {
                parser.statement(&mut statements)?;
            }
            Ok(statements)
        })
    }

    /// The statement that an `if` or a loop governs.
    fn body(&mut self) -> Result<Vec<Statement>> {
        let mut statements = Vec::new();
        self.in_scope(|parser| parser.statement(&mut statements))?;
        Ok(statements)
    }

    fn statement(&mut self, statements: &mut Vec<Statement>) -> Result<()> {
        const KEYWORDS: [&str; 8] = ["if", "for", "while", "do", "switch", "break", "continue", "return"];
        let place = self.place();
        match self.peek() {
            "{" => statements.extend(self.block()?),
            "goto" => return Err(self.unsupported("goto")),
            "case" | "default" => return Err(self.unsupported("a case inside a block of its switch")),
            word if let Some(keyword) = KEYWORDS.iter().find(|keyword| **keyword == word) => {
                self.at += 1;
                let action = self.in_scope(|parser| parser.keyword_statement(keyword, &place))?;
                statements.push(Statement { place, action });
            }
            // A label, such as those that name loops for hardware compilers.
            _ if self.at_word() && self.ahead(1) == ":" => {
                self.at += 2;
                self.nested(|parser| parser.statement(statements))?;
            }
            _ => self.simple_statement(statements)?,
        }
        Ok(())
    }

    /// A declaration, an expression or nothing, with its semicolon.
    fn simple_statement(&mut self, statements: &mut Vec<Statement>) -> Result<()> {
        if self.starts_type(0) {
            return self.declaration(statements);
        }
        let place = self.place();
        statements.push(evaluation(&place, self.expression_before(";")?));
        Ok(())
    }

    /// An expression that is left out counts as true, as in `for (;;)`.
    fn expression_before(&mut self, end: &str) -> Result<Expression> {
        let expression = if self.peek() == end { Expression::Integer(1) } else { self.expression()?.expression };
        self.expect(end)?;
        Ok(expression)
    }

    fn condition(&mut self) -> Result<Expression> {
        self.expect("(")?;
        self.expression_before(")")
    }

    /// The `while (…);` after the body of a `do`.
    fn closing_condition(&mut self) -> Result<Expression> {
        self.expect("while")?;
        let condition = self.condition()?;
        self.expect(";").map(|()| condition)
    }

    fn keyword_statement(&mut self, keyword: &str, place: &Place) -> Result<Action> {
        Ok(match keyword {
            "if" => {
                let condition = self.condition()?;
                let then = self.body()?;
                Action::If { condition, then, otherwise: if self.eat("else") { self.body()? } else { Vec::new() } }
            }
            "for" => {
                let mut statements = Vec::new();
                self.expect("(")?;
                self.simple_statement(&mut statements)?;
                let condition = self.expression_before(";")?;
                let step = self.expression_before(")")?;
                let body = self.body()?;
                let action = self.with_head(Loop { head: None, tests_first: true, condition, step, body }, place);
                statements.push(Statement { place: place.clone(), action });
                Action::Block(statements)
            }
            "while" | "do" => {
                let tests_first = keyword == "while";
                let first_test = tests_first.then(|| self.condition()).transpose()?;
                let body = self.body()?;
                let condition = first_test.map_or_else(|| self.closing_condition(), Ok)?;
                self.with_head(Loop { head: None, tests_first, condition, step: Expression::Integer(0), body }, place)
            }
            "switch" => self.switch()?,
            "return" if self.eat(";") => Action::Return(Expression::Integer(0)),
            "return" => {
                let value = self.expression()?;
                self.expect(";")?;
                Action::Return(self.converted(value, self.returns.as_ref().unwrap_or(&Type::Void)))
            }
            _ => {
                self.expect(";")?;
                if keyword == "break" { Action::Break } else { Action::Continue }
            }
        })
    }

    fn switch(&mut self) -> Result<Action> {
        let value = self.condition()?;
        let mut cases = Vec::new();
        let mut body = Vec::new();
        self.expect("{")?;
        while !self.eat("}") {
            let is_case = self.eat("case");
            if is_case || self.eat("default") {
                cases.push((is_case.then(|| self.constant()).transpose()?, body.len()));
                self.expect(":")?;
            } else {
                self.statement(&mut body)?;
            }
        }
        Ok(Action::Switch { value, cases, body })
    }

    /// A loop's index is the integer that its step changes. If it has no step, it is one that the condition tests and the
    /// body changes.
    fn with_head(&mut self, mut parsed: Loop, place: &Place) -> Action {
        if !matches!(parsed.condition, Expression::Integer(0)) {
            let in_body = parsed.body.iter().filter_map(|statement| match &statement.action {
                Action::Evaluate(expression) => change(expression).filter(|&(slot, _)| tests(&parsed.condition, slot)),
                _ => None,
            });
            let found = change(&parsed.step).into_iter().chain(in_body).next();
            let in_scope = |slot: Slot| {
                self.scopes.iter().flat_map(|scope| scope.values()).find_map(|symbol| match *symbol {
                    super::Symbol::Variable(id) if self.program.declarations[id as usize].slot == slot => Some(id),
                    _ => None,
                })
            };
            let index = found.and_then(|(slot, _)| in_scope(slot));
            let direction = index.and(found).and_then(|(_, direction)| direction);
            parsed.head = Some(self.program.loops.len() as u32);
            self.program.loops.push(LoopHead { place: place.clone(), index, direction });
        }
        Action::Loop(Box::new(parsed))
    }
}

/// The integer variable that `expression` assigns first, and whether it adds (1) or subtracts (-1).
fn change(expression: &Expression) -> Option<(Slot, Option<i32>)> {
    match expression {
        Expression::Sequence(parts) => parts.iter().find_map(change),
        Expression::Assign(assign) => {
            let (Expression::Address(slot), Type::Integer(_)) = (&assign.address, &assign.of_type) else { return None };
            let value = if let Expression::Convert(inner, _) = &assign.value { inner } else { &assign.value };
            let direction = match value {
                Expression::Binary(Operator::Add, ..) => Some(1),
                Expression::Binary(Operator::Subtract, ..) => Some(-1),
                _ => None,
            };
            Some((*slot, direction))
        }
        _ => None,
    }
}

fn tests(condition: &Expression, slot: Slot) -> bool {
    match condition {
        Expression::Address(tested) => *tested == slot,
        Expression::Load { address: inner, .. } | Expression::Convert(inner, _) => tests(inner, slot),
        Expression::Binary(_, operands, _) => operands.iter().any(|operand| tests(operand, slot)),
        Expression::Choice { parts, .. } => parts.iter().any(|part| tests(part, slot)),
        _ => false,
    }
}
