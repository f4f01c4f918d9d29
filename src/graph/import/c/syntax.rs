//! A parsed program, with its names resolved and its types turned into explicit conversions and offsets.

use super::tokens::Place;
use super::types::{IntegerType, Slot, Struct, Type};
use crate::error::{Error, Result};
use crate::graph::Kind;
use crate::input::Strings;
use std::ops::RangeInclusive;
use std::rc::Rc;

#[derive(Default)]
pub(super) struct Program {
    /// The first is the one to draw. The others are those that it calls.
    pub functions: Vec<Function>,
    /// Declares and initialises what lies at file scope.
    pub setup: Vec<Statement>,
    pub globals: u32,
    pub declarations: Vec<Declaration>,
    pub structs: Vec<Struct>,
    /// The assignments to floating-point values. Each is one kind of vertex.
    pub operations: Vec<Operation>,
    pub loops: Vec<LoopHead>,
    /// Each read of a variable as it is written. They are the kinds of the edges.
    pub operands: Strings,
}

pub(super) struct Function {
    pub name: Rc<str>,
    pub place: Place,
    pub returns: Type,
    pub lines: RangeInclusive<u32>,
    pub parameters: Vec<u32>,
    /// Works out the lengths in the parameters' types.
    pub lengths: Vec<Statement>,
    pub body: Vec<Statement>,
    pub locals: u32,
    /// How deeply its statements and expressions nest at most.
    pub height: usize,
}

pub(super) struct Declaration {
    pub name: Rc<str>,
    pub slot: Slot,
    pub of_type: Type,
}

pub(super) struct Operation {
    pub kind: Kind,
    pub place: Place,
}

pub(super) struct LoopHead {
    pub place: Place,
    /// The declaration of the variable that it counts with.
    pub index: Option<u32>,
    /// 1 or -1 if each pass adds to the index or takes from it. Otherwise the passes are numbered instead.
    pub direction: Option<i32>,
}

pub(super) struct Statement {
    pub place: Place,
    pub action: Action,
}

pub(super) enum Action {
    Evaluate(Expression),
    /// Makes the variable of this declaration fresh.
    Declare(u32),
    Block(Vec<Statement>),
    If {
        condition: Expression,
        then: Vec<Statement>,
        otherwise: Vec<Statement>,
    },
    Loop(Box<Loop>),
    /// Each case has its value, or None for the default, and the place in `body` at which it starts.
    Switch {
        value: Expression,
        cases: Vec<(Option<i64>, usize)>,
        body: Vec<Statement>,
    },
    Break,
    Continue,
    Return(Expression),
}

pub(super) struct Loop {
    /// None for `do … while (0)`, which only groups statements.
    pub head: Option<u32>,
    pub tests_first: bool,
    pub condition: Expression,
    pub step: Expression,
    pub body: Vec<Statement>,
}

#[derive(Clone)]
pub(super) enum Expression {
    Integer(i64),
    /// A value that is not computed. It depends on what these expressions read.
    Data(Vec<Expression>),
    Address(Slot),
    /// The address that the assignment around it writes to, as the left operand of `+=` needs it.
    Target,
    Load {
        address: Box<Expression>,
        of_type: Type,
        operand: u32,
    },
    Offset(Box<Offset>),
    Convert(Box<Expression>, IntegerType),
    Binary(Operator, Box<[Expression; 2]>, IntegerType),
    /// `c ? a : b`, and also `&&` and `||`. `has_effects` says whether a branch assigns.
    Choice {
        parts: Box<[Expression; 3]>,
        has_effects: bool,
    },
    /// Its value is that of the last.
    Sequence(Vec<Expression>),
    Assign(Box<Assign>),
    Call {
        function: usize,
        arguments: Vec<Expression>,
    },
    Allocate {
        zeroed: bool,
    },
    /// What cannot be interpreted is an error only once it is reached.
    Fail(Error),
}

/// `pointer + index * stride`.
#[derive(Clone)]
pub(super) struct Offset {
    pub pointer: Expression,
    pub index: Expression,
    pub stride: Expression,
    /// The length of the array, if the index must stay within it.
    pub length: Option<Expression>,
}

#[derive(Clone)]
pub(super) struct Assign {
    pub address: Expression,
    pub value: Expression,
    /// A scalar or a struct.
    pub of_type: Type,
    /// The kind of the vertices that it makes, if it makes any.
    pub operation: Option<u16>,
    /// The target as an operand, for when the assignment's value is used.
    pub operand: u32,
    /// How many elements in a row get the value. An initialiser fills the rest of an array so.
    pub count: i64,
    /// For `i++`, whose value is the one before.
    pub yields_old: bool,
}

impl Assign {
    /// Of one element, and without a vertex.
    pub fn plain(address: Expression, value: Expression, of_type: Type) -> Self {
        Self { address, value, of_type, operation: None, operand: 0, count: 1, yields_old: false }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    ShiftLeft,
    ShiftRight,
    And,
    Or,
    Xor,
    Less,
    Greater,
    AtMost,
    AtLeast,
    Equal,
    Unequal,
    /// The absolute value of the difference, for `abs`.
    Distance,
}

impl Operator {
    pub fn compares(self) -> bool {
        matches!(self, Self::Less | Self::Greater | Self::AtMost | Self::AtLeast | Self::Equal | Self::Unequal)
    }

    #[inline]
    pub fn apply(self, left: i64, right: i64, of_type: IntegerType) -> Result<i64> {
        // In 128 bits, signed and unsigned values can be treated alike.
        let widened = |value: i64| match of_type.wrap(value) {
            value if of_type.unsigned => i128::from(value as u64),
            value => i128::from(value),
        };
        let order = || widened(left).cmp(&widened(right));
        Ok(of_type.wrap(match self {
            Self::Add => left.wrapping_add(right),
            Self::Subtract => left.wrapping_sub(right),
            Self::Multiply => left.wrapping_mul(right),
            Self::Divide | Self::Remainder if widened(right) == 0 => {
                return Err(Error::new("an integer is divided by zero").remedy("Try other values with --param."));
            }
            Self::Divide => (widened(left) / widened(right)) as i64,
            Self::Remainder => (widened(left) % widened(right)) as i64,
            Self::ShiftLeft | Self::ShiftRight if !(0..of_type.bits.into()).contains(&right) => {
                let cause = format!("an integer of {} bits is shifted by {right}", of_type.bits);
                return Err(Error::new(cause).remedy("Try other values with --param."));
            }
            Self::ShiftLeft => left << right,
            Self::ShiftRight => (widened(left) >> right) as i64,
            Self::And => left & right,
            Self::Or => left | right,
            Self::Xor => left ^ right,
            Self::Less => order().is_lt().into(),
            Self::Greater => order().is_gt().into(),
            Self::AtMost => order().is_le().into(),
            Self::AtLeast => order().is_ge().into(),
            Self::Equal => order().is_eq().into(),
            Self::Unequal => order().is_ne().into(),
            Self::Distance => left.abs_diff(right) as i64,
        }))
    }
}

impl Expression {
    /// Constant operands are combined at once, so a constant expression is always an `Integer`.
    pub fn binary(operator: Operator, left: Self, right: Self, of_type: IntegerType) -> Self {
        match (left, right) {
            (Self::Integer(left), Self::Integer(right)) => {
                operator.apply(left, right, of_type).map_or_else(Self::Fail, Self::Integer)
            }
            (left, right) => Self::Binary(operator, Box::new([left, right]), of_type),
        }
    }

    /// So many scalars after `pointer`.
    pub fn offset(pointer: Self, scalars: i64) -> Self {
        let offset = Offset { pointer, index: Self::Integer(scalars), stride: Self::Integer(1), length: None };
        Self::Offset(Box::new(offset))
    }

    pub fn load(address: Self, of_type: &Type, operand: u32) -> Self {
        Self::Load { address: Box::new(address), of_type: of_type.clone(), operand }
    }
}
