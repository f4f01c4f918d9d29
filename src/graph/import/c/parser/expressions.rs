//! The grammar of expressions.

use super::operators::{TypedExpression, binary_operator};
use super::{Parser, Symbol};
use crate::error::{Error, Result, quoted};
use crate::graph::import::c::library::{self, LibraryFunction};
use crate::graph::import::c::syntax::{Action, Assign, Expression, Operator};
use crate::graph::import::c::tokens::TokenKind;
use crate::graph::import::c::types::{IntegerType, Type};
use std::rc::Rc;

impl Parser {
    pub(super) fn expression(&mut self) -> Result<TypedExpression> {
        let mut last = self.assignment()?;
        let mut earlier = Vec::new();
        while self.eat(",") {
            earlier.push(std::mem::replace(&mut last, self.assignment()?).expression);
        }
        Ok(after(earlier, last))
    }

    pub(super) fn constant(&mut self) -> Result<i64> {
        match self.conditional()?.expression {
            Expression::Integer(value) => Ok(value),
            Expression::Fail(error) => Err(self.place().locate(error)),
            _ => Err(self.fault("this is not a constant integer", "Check that the file compiles as C99.")),
        }
    }

    pub(super) fn assignment(&mut self) -> Result<TypedExpression> {
        let start = self.at;
        let target = self.conditional()?;
        let operator = match self.peek().strip_suffix('=') {
            Some("") => None,
            Some(text) if let Some((_, Some(operator))) = binary_operator(text) => Some(operator),
            _ => return Ok(target),
        };
        self.at += 1;
        let value = self.nested(Self::assignment)?;
        self.assign(target, operator, value, start).map(assignment)
    }

    fn conditional(&mut self) -> Result<TypedExpression> {
        let condition = self.nested(|parser| parser.operators(1))?;
        if !self.eat("?") {
            return Ok(condition);
        }
        let assignments = self.assignments;
        let then = self.nested(Self::expression)?;
        self.expect(":")?;
        let otherwise = self.nested(Self::conditional)?;
        Ok(self.choice(condition, [then, otherwise], assignments))
    }

    /// Operands joined by operators that bind at least as tightly as `loosest`.
    fn operators(&mut self, loosest: u8) -> Result<TypedExpression> {
        let mut left = self.unary()?;
        while let Some((precedence, operator)) = binary_operator(self.peek()).filter(|&(it, _)| it >= loosest) {
            let is_and = self.peek() == "&&";
            let assignments = self.assignments;
            self.at += 1;
            // Each operator makes the tree one level higher.
            self.descend()?;
            let right = self.nested(|parser| parser.operators(precedence + 1))?;
            left = match operator {
                Some(operator) => self.binary(operator, left, right)?,
                None => {
                    let right = self.binary(Operator::Unequal, right, TypedExpression::int(0))?;
                    let branches =
                        if is_and { [right, TypedExpression::int(0)] } else { [TypedExpression::int(1), right] };
                    self.choice(left, branches, assignments)
                }
            };
        }
        Ok(left)
    }

    fn unary(&mut self) -> Result<TypedExpression> {
        let start = self.at;
        if self.peek() == "(" && self.starts_type(1) {
            return self.cast();
        }
        let Some(&sign) =
            ["+", "-", "!", "~", "*", "&", "++", "--", "sizeof"].iter().find(|sign| **sign == self.peek())
        else {
            return self.nested(Self::postfix);
        };
        self.at += 1;
        if sign == "sizeof" {
            return self.size_of();
        }
        let operand = self.nested(Self::unary)?;
        match sign {
            "+" => self.binary(Operator::Add, TypedExpression::int(0), operand),
            "-" => self.binary(Operator::Subtract, TypedExpression::int(0), operand),
            "!" => self.binary(Operator::Equal, operand, TypedExpression::int(0)),
            "~" => self.binary(Operator::Xor, operand, TypedExpression::int(-1)),
            "*" => {
                let (address, element) = self.element(operand, Expression::Integer(0), false)?;
                Ok(self.object_at(address, &element, start))
            }
            "&" => {
                let of_type = Type::Pointer(Rc::new(operand.of_type.clone()));
                let mut address = self.address_of(operand)?;
                // `&a[n]` is the usual way to name the end of an array.
                if let Expression::Offset(offset) = &mut address {
                    offset.length = None;
                }
                Ok(TypedExpression::new(address, of_type))
            }
            _ => self.increment(operand, sign == "++", start).map(assignment),
        }
    }

    fn increment(&mut self, target: TypedExpression, goes_up: bool, start: usize) -> Result<Assign> {
        let operator = if goes_up { Operator::Add } else { Operator::Subtract };
        self.assign(target, Some(operator), TypedExpression::int(1), start)
    }

    /// A type's name in brackets, and what must be evaluated first to know the lengths in it.
    fn bracketed_type(&mut self) -> Result<(Vec<Expression>, Type)> {
        let earlier = self.lengths.len();
        self.expect("(")?;
        let of_type = self.nested(Self::type_name)?;
        self.expect(")")?;
        let lengths = self.lengths.drain(earlier..).filter_map(|statement| match statement.action {
            Action::Evaluate(length) => Some(length),
            _ => None,
        });
        Ok((lengths.collect(), of_type))
    }

    fn cast(&mut self) -> Result<TypedExpression> {
        let (lengths, of_type) = self.bracketed_type()?;
        if self.peek() == "{" {
            return Err(self.unsupported("a compound literal"));
        }
        let operand = self.nested(Self::unary)?;
        Ok(after(lengths, TypedExpression::new(self.converted(operand, &of_type), of_type)))
    }

    fn size_of(&mut self) -> Result<TypedExpression> {
        let is_type = self.peek() == "(" && self.starts_type(1);
        let (lengths, of_type) =
            if is_type { self.bracketed_type()? } else { (Vec::new(), self.nested(Self::unary)?.of_type) };
        Ok(after(lengths, TypedExpression::new(self.bytes(&of_type), Type::Integer(IntegerType::SIZE))))
    }

    fn postfix(&mut self) -> Result<TypedExpression> {
        let start = self.at;
        let mut value = self.primary()?;
        while let Some(&sign) = ["[", ".", "->", "++", "--", "("].iter().find(|sign| **sign == self.peek()) {
            self.at += 1;
            self.descend()?;
            value = match sign {
                "[" => {
                    let index = self.expression()?.expression;
                    self.expect("]")?;
                    let (address, element) = self.element(value, index, true)?;
                    self.object_at(address, &element, start)
                }
                "." | "->" => self.member(value, start)?,
                "(" => return Err(self.unsupported("a call through a pointer")),
                _ => assignment(Assign { yields_old: true, ..self.increment(value, sign == "++", start)? }),
            };
        }
        Ok(value)
    }

    /// Both a struct and a pointer to it have its address as their value.
    fn member(&mut self, holder: TypedExpression, start: usize) -> Result<TypedExpression> {
        let name = self.name()?;
        let fields = match holder.pointee().as_deref().unwrap_or(&holder.of_type) {
            Type::Struct(id) => &self.program.structs[*id].fields[..],
            _ => &[],
        };
        let missing = || self.fault(format!("there is no member {}", quoted(&name)), "Check the struct's declaration.");
        let field = fields.iter().find(|field| field.name == name).ok_or_else(missing)?.clone();
        let address = Expression::offset(holder.expression, field.offset);
        Ok(self.object_at(address, &field.of_type, start))
    }

    fn primary(&mut self) -> Result<TypedExpression> {
        if self.eat("(") {
            let inner = self.expression()?;
            self.expect(")")?;
            return Ok(inner);
        }
        let token = self.tokens.get(self.at).cloned().ok_or_else(|| self.expected("a value"))?;
        let value = match (token.kind, self.symbol(&token.text)) {
            (TokenKind::Number, _) => number(&token.text).ok_or_else(|| self.expected("a number"))?,
            (TokenKind::Character, _) => TypedExpression::int(character(&token.text)),
            (TokenKind::String, _) => {
                while self.tokens.get(self.at + 1).is_some_and(|next| next.kind == TokenKind::String) {
                    self.at += 1;
                }
                TypedExpression::new(Expression::Allocate { zeroed: false }, Type::Pointer(Rc::new(Type::INT)))
            }
            (TokenKind::Punctuation, _) | (_, Some(Symbol::Type(_))) => return Err(self.expected("a value")),
            (_, Some(&Symbol::Constant(value))) => TypedExpression::int(value),
            (_, Some(&Symbol::Variable(id))) => {
                let declaration = &self.program.declarations[id as usize];
                let address = Expression::Address(declaration.slot);
                let of_type = declaration.of_type.clone();
                self.at += 1;
                return Ok(self.object_at(address, &of_type, self.at - 1));
            }
            (_, None) if self.ahead(1) == "(" => return self.call(),
            (_, None) if library::is_floating_constant(&token.text) => TypedExpression::floating(Vec::new()),
            (_, None) => return Err(self.undeclared()),
        };
        self.at += 1;
        Ok(value)
    }

    fn call(&mut self) -> Result<TypedExpression> {
        let name = self.name()?;
        let mut arguments = Vec::new();
        self.expect("(")?;
        while !self.eat(")") {
            if !arguments.is_empty() {
                self.expect(",")?;
            }
            arguments.push(self.assignment()?);
        }
        let definition = self.definitions.iter().position(|definition| definition.name == name);
        let Some(definition) = definition.filter(|_| self.returns.is_some()) else {
            return self.library_call(&name, arguments);
        };
        let function = self.function_number(definition)?;
        let signature = &self.signatures[function];
        if arguments.len() != signature.parameters.len() {
            let cause =
                format!("{} takes {} arguments, not {}", quoted(&name), signature.parameters.len(), arguments.len());
            return Err(self.fault(cause, "Correct the call."));
        }
        let arguments = arguments.into_iter().zip(&signature.parameters).map(|(value, to)| self.converted(value, to));
        Ok(TypedExpression::new(
            Expression::Call { function, arguments: arguments.collect() },
            signature.returns.clone(),
        ))
    }

    fn library_call(&self, name: &str, mut arguments: Vec<TypedExpression>) -> Result<TypedExpression> {
        let expressions =
            |arguments: Vec<TypedExpression>| arguments.into_iter().map(|argument| argument.expression).collect();
        Ok(match library::function(name) {
            Some(LibraryFunction::IntegerAbs) if arguments.len() == 1 => {
                self.binary(Operator::Distance, arguments.remove(0), TypedExpression::int(0))?
            }
            Some(LibraryFunction::Math | LibraryFunction::IntegerAbs) => {
                TypedExpression::floating(expressions(arguments))
            }
            Some(LibraryFunction::Allocate { zeroed }) => {
                TypedExpression::new(Expression::Allocate { zeroed }, Type::Pointer(Rc::new(Type::Void)))
            }
            Some(LibraryFunction::WithoutEffect) => after(expressions(arguments), TypedExpression::int(0)),
            None => {
                let error: Error = self.fault(
                    format!(
                        "the function {} is not defined in this file, so what it reads and writes is unknown",
                        quoted(name)
                    ),
                    "Add its definition, or write what it does as loops.",
                );
                TypedExpression::new(Expression::Fail(error), Type::Pointer(Rc::new(Type::Void)))
            }
        })
    }
}

fn assignment(assign: Assign) -> TypedExpression {
    let of_type = assign.of_type.clone();
    TypedExpression::new(Expression::Assign(Box::new(assign)), of_type)
}

/// `last`, evaluated after the `earlier` expressions.
fn after(mut earlier: Vec<Expression>, last: TypedExpression) -> TypedExpression {
    if earlier.is_empty() {
        return last;
    }
    earlier.push(last.expression);
    TypedExpression::new(Expression::Sequence(earlier), last.of_type)
}

fn number(text: &str) -> Option<TypedExpression> {
    let text = text.to_ascii_lowercase();
    let is_hexadecimal = text.starts_with("0x");
    if text.contains('.')
        || text.contains(if is_hexadecimal { 'p' } else { 'e' })
        || (!is_hexadecimal && text.ends_with('f'))
    {
        return Some(TypedExpression::floating(Vec::new()));
    }
    let digits = text.trim_end_matches(['u', 'l']);
    let (digits, radix) = match digits.as_bytes() {
        [b'0', b'x', ..] => (&digits[2..], 16),
        [b'0', b'b', ..] => (&digits[2..], 2),
        [b'0', ..] => (digits, 8),
        _ => (digits, 10),
    };
    let value = u64::from_str_radix(digits, radix).ok()?;
    let is_unsigned = text.contains('u');
    let is_short = !text.contains('l');
    let of_type = match value {
        0..=0x7fff_ffff if is_short => IntegerType { bits: 32, unsigned: is_unsigned },
        0..=0xffff_ffff if is_short && (is_unsigned || radix != 10) => IntegerType { bits: 32, unsigned: true },
        _ => IntegerType { bits: 64, unsigned: is_unsigned || value > i64::MAX as u64 },
    };
    Some(TypedExpression::new(Expression::Integer(value as i64), Type::Integer(of_type)))
}

fn character(text: &str) -> i64 {
    match text.as_bytes() {
        [_, b'\\', b'n', ..] => 10,
        [_, b'\\', b't', ..] => 9,
        [_, b'\\', b'r', ..] => 13,
        [_, b'\\', b'0', ..] => 0,
        [_, b'\\', byte, ..] | [_, byte, ..] => (*byte).into(),
        _ => 0,
    }
}
