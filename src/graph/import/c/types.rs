//! C's types. Sizes and offsets are counted in scalars, not in bytes, since no value is ever taken apart.

use crate::graph::ScalarLayout;
use std::rc::Rc;

/// Where a variable lives.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Slot {
    Local(u32),
    Global(u32),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct IntegerType {
    /// 1 for `_Bool`.
    pub bits: u32,
    pub unsigned: bool,
}

impl IntegerType {
    pub const INT: Self = Self { bits: 32, unsigned: false };
    pub const LONG: Self = Self { bits: 64, unsigned: false };
    pub const SIZE: Self = Self { bits: 64, unsigned: true };

    /// `value` as this type holds it.
    #[inline]
    pub fn wrap(self, value: i64) -> i64 {
        let spare = 64 - self.bits;
        match self {
            Self { bits: 1, .. } => i64::from(value != 0),
            Self { unsigned: true, .. } => ((value as u64) << spare >> spare) as i64,
            Self { unsigned: false, .. } => value << spare >> spare,
        }
    }

    pub fn promoted(self) -> Self {
        if self.bits < Self::INT.bits { Self::INT } else { self }
    }

    /// The type in which C combines the two.
    pub fn common(self, other: Self) -> Self {
        std::cmp::max_by_key(self.promoted(), other.promoted(), |each| (each.bits, each.unsigned))
    }
}

#[derive(Debug, Clone)]
pub(super) enum Type {
    Void,
    Integer(IntegerType),
    Floating {
        bytes: i64,
    },
    Pointer(Rc<Type>),
    Array(Rc<Type>, Length),
    /// Its place in the program's list of structs.
    Struct(usize),
    /// Only its name can be used, to call it.
    Function,
}

#[derive(Debug, Clone, Copy)]
pub(super) enum Length {
    Unknown,
    Fixed(i64),
    /// It is worked out when the declaration runs, and kept here.
    Variable(Slot),
}

#[derive(Default)]
pub(super) struct Struct {
    pub fields: Vec<Field>,
    /// 0 until its fields have been read.
    pub scalars: i64,
    pub bytes: i64,
    /// How many types lie inside each other in it.
    pub nesting: usize,
    pub layout: ScalarLayout,
}

#[derive(Clone)]
pub(super) struct Field {
    pub name: Rc<str>,
    pub offset: i64,
    pub of_type: Type,
}

impl Type {
    pub const INT: Self = Self::Integer(IntegerType::INT);
    pub const DOUBLE: Self = Self::Floating { bytes: 8 };

    pub fn is_floating(&self) -> bool {
        matches!(self, Self::Floating { .. })
    }

    pub fn is_scalar(&self) -> bool {
        matches!(self, Self::Integer(_) | Self::Floating { .. } | Self::Pointer(_))
    }

    /// The number of scalars in it. `variable_length` tells the lengths that are not constant.
    pub fn scalars(&self, structs: &[Struct], variable_length: &impl Fn(Slot) -> i64) -> i64 {
        match self {
            Self::Array(element, length) => {
                let length = match *length {
                    Length::Unknown => 1,
                    Length::Fixed(length) => length,
                    Length::Variable(slot) => variable_length(slot),
                };
                element.scalars(structs, variable_length).saturating_mul(length)
            }
            Self::Struct(id) => structs[*id].scalars,
            _ => 1,
        }
    }

    pub fn layout(&self, structs: &[Struct], variable_length: &impl Fn(Slot) -> i64) -> ScalarLayout {
        match self {
            Self::Array(element, _) => ScalarLayout::Array {
                stride: element.scalars(structs, variable_length).max(1),
                element: Box::new(element.layout(structs, variable_length)),
            },
            Self::Struct(id) => structs[*id].layout.clone(),
            _ => ScalarLayout::Scalar,
        }
    }
}
