//! Types and declarations.

use super::{Parser, Symbol, evaluation};
use crate::error::Result;
use crate::graph::import::c::syntax::{Action, Assign, Expression, Statement};
use crate::graph::import::c::types::{Field, IntegerType, Length, Slot, Struct, Type};
use crate::graph::{ScalarLayout, StructMember};
use crate::input::Limit;
use std::rc::Rc;

const TYPE_NESTING: Limit = Limit::new(32, "pointers, arrays and structs inside each other", "Use simpler types.");

/// These change nothing that the graph shows.
const QUALIFIERS: [&str; 15] = [
    "const",
    "volatile",
    "restrict",
    "__restrict",
    "__restrict__",
    "register",
    "auto",
    "inline",
    "__inline",
    "__inline__",
    "extern",
    "_Noreturn",
    "__extension__",
    "_Complex",
    "_Thread_local",
];
const TYPE_WORDS: [&str; 10] =
    ["void", "char", "short", "int", "long", "signed", "unsigned", "float", "double", "_Bool"];
const OTHER_STARTS: [&str; 5] = ["typedef", "static", "struct", "union", "enum"];

pub(super) struct Specifiers {
    pub of_type: Type,
    is_typedef: bool,
    is_static: bool,
}

impl Parser {
    /// Whether a declaration or the name of a type starts so many tokens ahead.
    pub(super) fn starts_type(&self, ahead: usize) -> bool {
        let word = self.ahead(ahead);
        QUALIFIERS.iter().chain(&TYPE_WORDS).chain(&OTHER_STARTS).any(|known| *known == word)
            || matches!(self.symbol(word), Some(Symbol::Type(_)))
    }

    pub(super) fn specifiers(&mut self) -> Result<Specifiers> {
        let mut words = Vec::new();
        let mut named = None;
        let mut is_typedef = false;
        let mut is_static = false;
        loop {
            let word = self.peek();
            match word {
                "struct" => named = Some(self.nested(Self::struct_type)?),
                "enum" => named = Some(self.enum_type()?),
                "union" => return Err(self.unsupported("a union")),
                _ => {
                    is_typedef |= word == "typedef";
                    is_static |= word == "static";
                    match (TYPE_WORDS.iter().find(|known| **known == word), self.symbol(word)) {
                        (Some(&known), _) => words.push(known),
                        _ if QUALIFIERS.contains(&word) || OTHER_STARTS.contains(&word) => {}
                        (_, Some(Symbol::Type(alias))) if named.is_none() && words.is_empty() => {
                            named = Some(alias.clone())
                        }
                        _ => break,
                    }
                    self.at += 1;
                }
            }
        }
        match named.or_else(|| basic_type(&words)) {
            Some(of_type) => Ok(Specifiers { of_type, is_typedef, is_static }),
            None if self.at_word() => Err(self.undeclared()),
            None => Err(self.expected("a type")),
        }
    }

    fn struct_type(&mut self) -> Result<Type> {
        self.expect("struct")?;
        let tag = self.at_word().then(|| self.name()).transpose()?.map(|tag| Rc::<str>::from(format!("struct {tag}")));
        let id = match tag.as_ref().and_then(|tag| self.symbol(tag)) {
            Some(&Symbol::Type(Type::Struct(id))) if self.peek() != "{" || self.program.structs[id].scalars == 0 => id,
            _ => {
                self.program.structs.push(Struct::default());
                self.program.structs.len() - 1
            }
        };
        tag.into_iter().for_each(|tag| self.bind(tag, Symbol::Type(Type::Struct(id))));
        if self.eat("{") {
            self.program.structs[id] = self.struct_fields()?;
        }
        Ok(Type::Struct(id))
    }

    fn struct_fields(&mut self) -> Result<Struct> {
        let mut made = Struct::default();
        let mut members = Vec::new();
        while !self.eat("}") {
            let base = self.specifiers()?.of_type;
            loop {
                let (name, of_type) = self.declarator(base.clone())?;
                let name = name.ok_or_else(|| self.unsupported("a member without a name"))?;
                let (Expression::Integer(scalars @ 1..), Expression::Integer(bytes)) =
                    (self.scalars(&of_type), self.bytes(&of_type))
                else {
                    return Err(self.unsupported("a member without a fixed size"));
                };
                let layout = of_type.layout(&self.program.structs, &|_| 1);
                made.nesting = made.nesting.max(1 + self.nesting(&of_type));
                members.push(StructMember { name: name.to_string(), offset: made.scalars, layout });
                made.fields.push(Field { name, offset: made.scalars, of_type });
                made.scalars = made.scalars.saturating_add(scalars);
                made.bytes = made.bytes.saturating_add(bytes);
                if !self.eat(",") {
                    break;
                }
            }
            self.expect(";")?;
        }
        Ok(Struct { layout: ScalarLayout::Struct(members.into()), ..made })
    }

    fn enum_type(&mut self) -> Result<Type> {
        self.expect("enum")?;
        self.at += usize::from(self.at_word());
        if self.eat("{") {
            let mut next = 0;
            while !self.eat("}") {
                let name = self.name()?;
                let value = if self.eat("=") { self.constant()? } else { next };
                self.bind(name, Symbol::Constant(value));
                next = value.wrapping_add(1);
                self.eat(",");
            }
        }
        Ok(Type::INT)
    }

    fn skip_qualifiers(&mut self) {
        while QUALIFIERS.contains(&self.peek()) || self.peek() == "static" {
            self.at += 1;
        }
    }

    fn nesting(&self, of_type: &Type) -> usize {
        match of_type {
            Type::Pointer(inner) | Type::Array(inner, _) => 1 + self.nesting(inner),
            Type::Struct(id) => self.program.structs[*id].nesting,
            _ => 0,
        }
    }

    fn checked(&self, of_type: Type) -> Result<Type> {
        TYPE_NESTING.check(self.nesting(&of_type)).map(|()| of_type).map_err(|error| self.place().locate(error))
    }

    pub(super) fn pointers(&mut self, mut of_type: Type) -> Result<Type> {
        while self.eat("*") {
            of_type = self.checked(Type::Pointer(Rc::new(of_type)))?;
            self.skip_qualifiers();
        }
        Ok(of_type)
    }

    /// Reads what follows the specifiers, such as `(*rows)[8]`. In a cast it has no name.
    fn declarator(&mut self, base: Type) -> Result<(Option<Rc<str>>, Type)> {
        let base = self.pointers(base)?;
        if self.peek() == "(" && self.ahead(1) == "*" {
            // What follows the brackets binds more tightly than what is in them, so it is read first.
            let inside = self.at + 1;
            self.at = self.after_brackets(self.at);
            let outer = self.suffixes(base)?;
            let end = std::mem::replace(&mut self.at, inside);
            let declared = self.nested(|parser| parser.declarator(outer))?;
            self.at = end;
            return Ok(declared);
        }
        let name = self.at_word().then(|| self.name()).transpose()?;
        Ok((name, self.suffixes(base)?))
    }

    fn suffixes(&mut self, base: Type) -> Result<Type> {
        if self.peek() == "(" {
            self.at = self.after_brackets(self.at);
            return Ok(Type::Function);
        }
        if !self.eat("[") {
            return self.checked(base);
        }
        self.skip_qualifiers();
        let length = if self.peek() == "]" { Length::Unknown } else { self.length()? };
        self.expect("]")?;
        let element = self.nested(|parser| parser.suffixes(base))?;
        self.checked(Type::Array(Rc::new(element), length))
    }

    fn length(&mut self) -> Result<Length> {
        let place = self.place();
        match self.assignment()?.expression {
            Expression::Integer(length) => Ok(Length::Fixed(length.max(0))),
            value => {
                let slot = self.new_slot(self.returns.is_none());
                self.lengths.push(evaluation(&place, set_integer(slot, value)));
                Ok(Length::Variable(slot))
            }
        }
    }

    pub(super) fn type_name(&mut self) -> Result<Type> {
        let base = self.specifiers()?.of_type;
        Ok(self.declarator(base)?.1)
    }

    /// Declares a function's parameters in the innermost scope.
    pub(super) fn parameters(&mut self) -> Result<Vec<u32>> {
        let mut declared = Vec::new();
        self.expect("(")?;
        self.at += usize::from(self.peek() == "void" && self.ahead(1) == ")");
        while !self.eat(")") {
            if !declared.is_empty() {
                self.expect(",")?;
            }
            if self.peek() == "..." {
                return Err(self.unsupported("a function with a variable number of arguments"));
            }
            let base = self.specifiers()?.of_type;
            let (name, of_type) = self.declarator(base)?;
            if matches!(of_type, Type::Function) {
                // This is how the call of a macro that was never defined looks.
                return Err(self.fault("a parameter is a function, or uses an unknown macro", "Pass data only."));
            }
            let of_type = if let Type::Array(element, _) = of_type { Type::Pointer(element) } else { of_type };
            declared.push(self.declare(name.unwrap_or_default(), of_type, false));
        }
        Ok(declared)
    }

    /// Reads a declaration up to its semicolon, and adds what it does to `statements`.
    pub(super) fn declaration(&mut self, statements: &mut Vec<Statement>) -> Result<()> {
        let Specifiers { of_type: base, is_typedef, is_static } = self.specifiers()?;
        while !self.eat(";") {
            let start = self.at;
            let place = self.place();
            let (name, of_type) = self.declarator(base.clone())?;
            let name = name.ok_or_else(|| self.expected("a name"))?;
            statements.append(&mut self.lengths);
            if is_typedef {
                self.bind(name, Symbol::Type(of_type));
            } else if !matches!(of_type, Type::Function) {
                let id = self.declare(name, of_type, is_static || self.returns.is_none());
                let mut made = vec![Statement { place: place.clone(), action: Action::Declare(id) }];
                if self.eat("=") {
                    made.extend(self.initialiser(id, start)?.into_iter().map(|assign| evaluation(&place, assign)));
                }
                let runs_once = is_static && self.returns.is_some();
                // It starts at 0. An integer at file scope is taken for a size that `main` would set.
                let declared = &self.program.declarations[id as usize];
                if runs_once && made.len() == 1 && matches!(declared.of_type, Type::Integer(_)) {
                    made.push(evaluation(&place, set_integer(declared.slot, Expression::Integer(0))));
                }
                if runs_once { &mut self.program.setup } else { &mut *statements }.append(&mut made);
            }
            if self.peek() != ";" {
                self.expect(",")?;
            }
        }
        Ok(())
    }
}

fn set_integer(slot: Slot, value: Expression) -> Expression {
    Expression::Assign(Box::new(Assign::plain(Expression::Address(slot), value, Type::INT)))
}

fn basic_type(words: &[&str]) -> Option<Type> {
    let has = |word| words.contains(&word);
    let integer = |bits| Type::Integer(IntegerType { bits, unsigned: has("unsigned") });
    Some(match words {
        [] => return None,
        ["void"] => Type::Void,
        ["_Bool"] => integer(1),
        _ if has("float") => Type::Floating { bytes: 4 },
        _ if has("double") => Type::DOUBLE,
        _ if has("char") => integer(8),
        _ if has("short") => integer(16),
        _ if has("long") => integer(64),
        _ => integer(32),
    })
}
