//! What C's operators mean for the types of their operands.

use super::Parser;
use crate::error::Result;
use crate::graph::import::c::syntax::{Assign, Expression, Offset, Operation, Operator};
use crate::graph::import::c::tokens::{TokenKind, spelled};
use crate::graph::import::c::types::{IntegerType, Length, Type};
use crate::graph::{Form, Kind};
use crate::input::Limit;
use std::rc::Rc;

const OPERATIONS: Limit = Limit::new(60_000, "assignments in the code", "Draw a smaller function.");

/// The value of an array or a struct is its address.
#[derive(Clone)]
pub(super) struct TypedExpression {
    pub expression: Expression,
    pub of_type: Type,
}

impl TypedExpression {
    pub fn new(expression: Expression, of_type: Type) -> Self {
        Self { expression, of_type }
    }

    pub fn int(value: i64) -> Self {
        Self::new(Expression::Integer(value), Type::INT)
    }

    pub fn floating(operands: Vec<Expression>) -> Self {
        Self::new(Expression::Data(operands), Type::DOUBLE)
    }

    pub fn pointee(&self) -> Option<Rc<Type>> {
        if let Type::Pointer(inner) | Type::Array(inner, _) = &self.of_type { Some(inner.clone()) } else { None }
    }
}

/// An operator's text, how tightly it binds, and what it does. `&&` and `||` become choices instead.
#[rustfmt::skip]
pub(super) fn binary_operator(text: &str) -> Option<(u8, Option<Operator>)> {
    use Operator::*;
    let (precedence, operator) = match text {
        "||" => return Some((1, None)),
        "&&" => return Some((2, None)),
        "|" => (3, Or),
        "^" => (4, Xor),
        "&" => (5, And),
        "==" => (6, Equal), "!=" => (6, Unequal),
        "<" => (7, Less), ">" => (7, Greater), "<=" => (7, AtMost), ">=" => (7, AtLeast),
        "<<" => (8, ShiftLeft), ">>" => (8, ShiftRight),
        "+" => (9, Add), "-" => (9, Subtract),
        "*" => (10, Multiply), "/" => (10, Divide), "%" => (10, Remainder),
        _ => return None,
    };
    Some((precedence, Some(operator)))
}

impl Parser {
    fn length_of(&self, length: Length) -> Option<Expression> {
        match length {
            Length::Unknown => None,
            Length::Fixed(length) => Some(Expression::Integer(length)),
            Length::Variable(slot) => Some(Expression::load(Expression::Address(slot), &Type::INT, 0)),
        }
    }

    /// An array's size is that of its innermost elements times its lengths.
    fn size(&self, of_type: &Type, of_element: &impl Fn(&Type) -> i64) -> Expression {
        let Type::Array(element, length) = of_type else { return Expression::Integer(of_element(of_type)) };
        match (self.length_of(*length).unwrap_or(Expression::Integer(0)), self.size(element, of_element)) {
            (length, Expression::Integer(1)) => length,
            (length, each) => Expression::binary(Operator::Multiply, length, each, IntegerType::LONG),
        }
    }

    pub(super) fn scalars(&self, of_type: &Type) -> Expression {
        self.size(of_type, &|element| element.scalars(&self.program.structs, &|_| 1))
    }

    /// For `sizeof`. A struct is taken to have no padding.
    pub(super) fn bytes(&self, of_type: &Type) -> Expression {
        self.size(of_type, &|element| match element {
            Type::Integer(integer) => integer.bits.div_ceil(8).into(),
            Type::Floating { bytes } => *bytes,
            Type::Struct(id) => self.program.structs[*id].bytes,
            _ => 8,
        })
    }

    pub(super) fn converted(&self, value: TypedExpression, to: &Type) -> Expression {
        match (value.expression, value.of_type, to) {
            (Expression::Integer(value), _, Type::Integer(to)) => Expression::Integer(to.wrap(value)),
            (expression, Type::Integer(from), Type::Integer(to)) if from != *to => {
                Expression::Convert(Box::new(expression), *to)
            }
            (expression, Type::Integer(_), Type::Floating { .. }) => Expression::Data(vec![expression]),
            (expression, ..) => expression,
        }
    }

    /// The object at `address`, which the tokens from `start` on have named.
    pub(super) fn object_at(&mut self, address: Expression, of_type: &Type, start: usize) -> TypedExpression {
        if !of_type.is_scalar() {
            return TypedExpression::new(address, of_type.clone());
        }
        let operand = self.program.operands.intern(&self.text_from(start).replace(' ', ""));
        TypedExpression::new(Expression::load(address, of_type, operand), of_type.clone())
    }

    pub(super) fn address_of(&self, object: TypedExpression) -> Result<Expression> {
        match object.expression {
            Expression::Load { address, .. } => Ok(*address),
            address if matches!(object.of_type, Type::Array(..) | Type::Struct(_)) => Ok(address),
            _ => Err(self.fault("this is no variable and no element of one", "Check that the file compiles as C99.")),
        }
    }

    /// The address of `array[index]`, and its type.
    pub(super) fn element(
        &self,
        array: TypedExpression,
        index: Expression,
        is_checked: bool,
    ) -> Result<(Expression, Rc<Type>)> {
        let element =
            array.pointee().ok_or_else(|| self.fault("this is no array and no pointer", "Check its declaration."))?;
        let length = match array.of_type {
            Type::Array(_, length) if is_checked => self.length_of(length),
            _ => None,
        };
        let offset = Offset { pointer: array.expression, index, stride: self.scalars(&element), length };
        Ok((Expression::Offset(Box::new(offset)), element))
    }

    pub(super) fn binary(
        &self,
        operator: Operator,
        left: TypedExpression,
        right: TypedExpression,
    ) -> Result<TypedExpression> {
        let long = |operator, left, right| Expression::binary(operator, left, right, IntegerType::LONG);
        let moved = |pointer, index| {
            self.element(pointer, index, false)
                .map(|(address, element)| TypedExpression::new(address, Type::Pointer(element)))
        };
        Ok(match (operator, left.pointee(), right.pointee()) {
            (Operator::Add, Some(_), None) => moved(left, right.expression)?,
            (Operator::Add, None, Some(_)) => moved(right, left.expression)?,
            (Operator::Subtract, Some(_), None) => {
                moved(left, long(operator, Expression::Integer(0), right.expression))?
            }
            (Operator::Subtract, Some(element), Some(_)) => {
                let scalars = long(operator, left.expression, right.expression);
                TypedExpression::new(
                    long(Operator::Divide, scalars, self.scalars(&element)),
                    Type::Integer(IntegerType::LONG),
                )
            }
            (_, Some(_), _) | (_, _, Some(_)) => {
                TypedExpression::new(long(operator, left.expression, right.expression), Type::INT)
            }
            _ => {
                let (expression, of_type) = match (left.of_type, right.of_type) {
                    (Type::Integer(left_type), Type::Integer(right_type)) => {
                        let is_shift = matches!(operator, Operator::ShiftLeft | Operator::ShiftRight);
                        let common = if is_shift { left_type.promoted() } else { left_type.common(right_type) };
                        (Expression::binary(operator, left.expression, right.expression, common), Type::Integer(common))
                    }
                    _ => (Expression::Data(vec![left.expression, right.expression]), Type::DOUBLE),
                };
                TypedExpression::new(expression, if operator.compares() { Type::INT } else { of_type })
            }
        })
    }

    /// `assignments_before` is how many assignments had been parsed before the two branches.
    pub(super) fn choice(
        &self,
        condition: TypedExpression,
        [then, otherwise]: [TypedExpression; 2],
        assignments_before: usize,
    ) -> TypedExpression {
        let of_type = match (&then.of_type, &otherwise.of_type) {
            (Type::Integer(one), Type::Integer(other)) => Type::Integer(one.common(*other)),
            (Type::Array(element, _), _) => Type::Pointer(element.clone()),
            (Type::Integer(_), other) | (other, _) => other.clone(),
        };
        let [then, otherwise] = [then, otherwise].map(|branch| self.converted(branch, &of_type));
        let expression = match condition.expression {
            Expression::Integer(0) => otherwise,
            Expression::Integer(_) => then,
            condition => Expression::Choice {
                parts: Box::new([condition, then, otherwise]),
                has_effects: self.assignments > assignments_before,
            },
        };
        TypedExpression::new(expression, of_type)
    }

    /// `target = value`, or `target += value` and the like. The assignment's tokens began at `start`.
    pub(super) fn assign(
        &mut self,
        target: TypedExpression,
        operator: Option<Operator>,
        value: TypedExpression,
        start: usize,
    ) -> Result<Assign> {
        let of_type = target.of_type.clone();
        let operand = if let Expression::Load { operand, .. } = target.expression { operand } else { 0 };
        let value = match operator {
            Some(operator) => {
                let old = Expression::load(Expression::Target, &of_type, operand);
                self.binary(operator, TypedExpression::new(old, of_type.clone()), value)?
            }
            None => value,
        };
        let makes_vertices = matches!(of_type, Type::Floating { .. } | Type::Struct(_));
        let operation = makes_vertices.then(|| self.operation(start)).transpose()?;
        let value = self.converted(value, &of_type);
        self.assignments += 1;
        Ok(Assign { operation, operand, ..Assign::plain(self.address_of(target)?, value, of_type) })
    }

    /// The code from the token `start` up to the cursor, cut to a length that suits a legend.
    fn text_from(&self, start: usize) -> String {
        const MOST_TOKENS: usize = 48;
        let tokens = &self.tokens[start..self.at];
        spelled(&tokens[..tokens.len().min(MOST_TOKENS)]) + if tokens.len() > MOST_TOKENS { "…" } else { "" }
    }

    /// Notes the assignment whose tokens began at `start` as a kind of vertex. Its shape tells what it costs: a
    /// dodecahedron calls a function, a cube divides, and a sphere does neither.
    pub(super) fn operation(&mut self, start: usize) -> Result<u16> {
        let tokens = &self.tokens[start..self.at];
        let calls = tokens.windows(2).any(|pair| pair[0].kind == TokenKind::Word && pair[1].is("("));
        let divides = tokens.iter().any(|token| token.is("/") || token.is("/="));
        let form = Form::Numbered(if calls {
            2
        } else if divides {
            4
        } else {
            1
        });
        let place = self.tokens[start].place.clone();
        OPERATIONS.check(self.program.operations.len()).map_err(|error| place.locate(error))?;
        self.program.operations.push(Operation { kind: Kind { name: self.text_from(start), form }, place });
        Ok(self.program.operations.len() as u16 - 1)
    }
}
