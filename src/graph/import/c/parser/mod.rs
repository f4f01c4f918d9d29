//! Parses C and checks its types in one pass. This file holds the cursor, the scopes and the top level of a file.
//!
//! The top level is only outlined. A function's body is parsed when the chosen function calls it, so a `main` that uses
//! what we cannot interpret does no harm.

mod declarations;
mod expressions;
mod initialisers;
mod operators;
mod statements;

use super::syntax::{Action, Declaration, Expression, Function, Program, Statement};
use super::tokens::{Place, Token, TokenKind};
use super::types::{Slot, Type};
use crate::error::{Error, Result, quoted};
use crate::input::Limit;
use rustc_hash::FxHashMap;
use std::ops::Range;
use std::rc::Rc;

const NESTING: Limit = Limit::new(1000, "brackets, blocks and operators inside each other", "Split the statement.");

/// What the preprocessor makes of a file.
#[derive(Default)]
pub(super) struct Preprocessed {
    pub tokens: Vec<Token>,
    pub missing_headers: Vec<String>,
    /// Names that the user defined and that occur nowhere.
    pub unused_definitions: Vec<String>,
    /// The macros that the file or its headers define.
    pub defined_names: Vec<String>,
}

impl Preprocessed {
    pub fn note_on_headers(&self) -> Option<String> {
        let names: Vec<_> = self.missing_headers.iter().take(5).map(String::as_str).collect();
        (!names.is_empty()).then(|| format!("headers not found: {}; --include names their folder", names.join(", ")))
    }
}

/// A function with a body, not yet parsed.
pub(super) struct Definition {
    pub name: Rc<str>,
    pub place: Place,
    /// From its return type to its closing brace.
    tokens: Range<usize>,
    /// The places of the brackets that open its parameters and its body.
    parameters: usize,
    body: usize,
}

#[derive(Clone)]
enum Symbol {
    /// With the place of its declaration in the program.
    Variable(u32),
    Type(Type),
    Constant(i64),
}

/// What a call must know of a function.
struct Signature {
    definition: usize,
    returns: Type,
    parameters: Vec<Type>,
}

#[derive(Default)]
pub(super) struct Parser {
    tokens: Vec<Token>,
    at: usize,
    note_on_headers: Option<String>,
    pub definitions: Vec<Definition>,
    /// The declarations at file scope that could not be read. One matters only if a name in it is used.
    failures: Vec<(Range<usize>, Error)>,
    /// The file's scope comes first. Tags of structs are kept under names such as `struct point`.
    scopes: Vec<FxHashMap<Rc<str>, Symbol>>,
    /// One for each function of the program, parsed or not.
    signatures: Vec<Signature>,
    program: Program,
    /// Of the function being parsed. None at file scope.
    returns: Option<Type>,
    locals: u32,
    /// Statements that must run before the one being parsed, to work out the lengths of its arrays.
    lengths: Vec<Statement>,
    depth: usize,
    height: usize,
    /// How many assignments have been parsed.
    assignments: usize,
}

/// The value of the condition of an `#if`.
pub(super) fn constant_expression(tokens: Vec<Token>) -> Result<i64> {
    Parser { tokens, scopes: vec![FxHashMap::default()], ..Parser::default() }.constant()
}

impl Parser {
    pub fn new(input: Preprocessed) -> Self {
        let note_on_headers = input.note_on_headers();
        let mut parser =
            Self { tokens: input.tokens, note_on_headers, scopes: vec![FxHashMap::default()], ..Self::default() };
        while parser.at < parser.tokens.len() {
            let start = parser.at;
            let end = parser.outline_item();
            if parser.definitions.last().is_none_or(|last| last.tokens.start != start) {
                let mut statements = Vec::new();
                parser.at = start;
                match parser.declaration(&mut statements) {
                    Ok(()) => parser.program.setup.append(&mut statements),
                    Err(error) => parser.failures.push((start..end, error)),
                }
                parser.scopes.truncate(1);
                parser.depth = 0;
            }
            parser.at = end;
        }
        parser
    }

    /// Finds the end of the declaration or definition at hand, and notes it if it is a function's.
    fn outline_item(&mut self) -> usize {
        let start = self.at;
        let mut parameters = None;
        let mut is_initialised = false;
        let mut at = start;
        while let Some(token) = self.tokens.get(at) {
            match (&*token.text, parameters) {
                (";", _) => return at + 1,
                ("{", Some(parameters)) if !is_initialised && parameters > start && self.tokens[at - 1].is(")") => {
                    let name: &Token = &self.tokens[parameters - 1];
                    let end = self.after_brackets(at);
                    let place = name.place.clone();
                    let name = name.text.clone();
                    self.definitions.push(Definition { name, place, tokens: start..end, parameters, body: at });
                    return end;
                }
                ("(", _) => parameters = Some(at),
                ("=", _) => is_initialised = true,
                _ => {}
            }
            at = self.after_brackets(at);
        }
        at
    }

    /// The place after the token at `start` or, if that opens a bracket, after the one that closes it.
    fn after_brackets(&self, start: usize) -> usize {
        let mut depth = 0;
        let closes = |token: &Token| {
            depth +=
                i32::from(matches!(&*token.text, "(" | "[" | "{")) - i32::from(matches!(&*token.text, ")" | "]" | "}"));
            depth <= 0
        };
        self.tokens[start..].iter().position(closes).map_or(self.tokens.len(), |length| start + length + 1)
    }

    pub fn body_words(&self, definition: usize) -> impl Iterator<Item = &str> {
        let definition = &self.definitions[definition];
        self.tokens[definition.body..definition.tokens.end].iter().map(|token| &*token.text)
    }

    /// The names that `--param` can set without defining a macro: the function's parameters that look like integers, and
    /// the integers at file scope. The tokens must tell, since the types may use macros that are not yet defined.
    pub fn size_names(&self, definition: usize) -> Vec<String> {
        let definition = &self.definitions[definition];
        let parameters = self.tokens[definition.parameters + 1..definition.body - 1].split(|token| token.is(","));
        let is_integer = |tokens: &&[Token]| {
            tokens.len() > 1
                && tokens.iter().all(|token| token.kind == TokenKind::Word && !token.is("double") && !token.is("float"))
        };
        let parameters = parameters.filter(is_integer).filter_map(|tokens| Some(tokens.last()?.text.to_string()));
        let globals = self.program.declarations.iter().filter(|global| matches!(global.of_type, Type::Integer(_)));
        parameters.chain(globals.map(|global| global.name.to_string())).collect()
    }

    /// Parses a function and all that it calls.
    pub fn program(mut self, definition: usize) -> Result<Program> {
        self.function_number(definition)?;
        while let Some(signature) = self.signatures.get(self.program.functions.len()) {
            let function = self.function(signature.definition)?;
            self.program.functions.push(function);
        }
        Ok(self.program)
    }

    /// The function's place in the program. Its first use reads its signature.
    fn function_number(&mut self, definition: usize) -> Result<usize> {
        if let Some(known) = self.signatures.iter().position(|signature| signature.definition == definition) {
            return Ok(known);
        }
        // The caller is in the middle of being parsed, and must find all as it left it.
        let callers_scopes = self.scopes.split_off(1);
        let callers_lengths = std::mem::take(&mut self.lengths);
        let callers_place = self.at;
        let callers_locals = self.locals;
        let callers_type = self.returns.replace(Type::Void);
        let (returns, declared) = self.function_head(definition)?;
        let parameters = declared.iter().map(|&id| self.program.declarations[id as usize].of_type.clone()).collect();
        self.signatures.push(Signature { definition, returns, parameters });
        self.scopes.splice(1.., callers_scopes);
        self.lengths = callers_lengths;
        self.at = callers_place;
        self.locals = callers_locals;
        self.returns = callers_type;
        Ok(self.signatures.len() - 1)
    }

    /// Opens the function's scope. Returns its type, and the declarations of its parameters.
    fn function_head(&mut self, definition: usize) -> Result<(Type, Vec<u32>)> {
        self.at = self.definitions[definition].tokens.start;
        self.locals = 0;
        self.scopes.push(FxHashMap::default());
        let base = self.specifiers()?.of_type;
        let returns = self.pointers(base)?;
        self.name()?;
        Ok((returns, self.parameters()?))
    }

    fn function(&mut self, definition: usize) -> Result<Function> {
        self.returns = Some(Type::Void);
        self.height = 0;
        let (returns, parameters) = self.function_head(definition)?;
        let lengths = std::mem::take(&mut self.lengths);
        self.returns = Some(returns.clone());
        let body = self.block()?;
        self.scopes.truncate(1);
        let Definition { name, place, tokens, .. } = &self.definitions[definition];
        let lines = self.tokens[tokens.start].place.line..=self.tokens[tokens.end - 1].place.line;
        Ok(Function {
            name: name.clone(),
            place: place.clone(),
            returns,
            lines,
            parameters,
            lengths,
            body,
            locals: self.locals,
            height: self.height,
        })
    }

    /// The text of the token so many places ahead. It is empty at the end of the file.
    fn ahead(&self, places: usize) -> &str {
        self.tokens.get(self.at + places).map_or("", |token| &token.text)
    }

    fn peek(&self) -> &str {
        self.ahead(0)
    }

    fn eat(&mut self, text: &str) -> bool {
        let is_there = self.peek() == text;
        self.at += usize::from(is_there);
        is_there
    }

    fn expect(&mut self, text: &str) -> Result<()> {
        if self.eat(text) { Ok(()) } else { Err(self.expected(&quoted(text))) }
    }

    fn at_word(&self) -> bool {
        self.tokens.get(self.at).is_some_and(|token| token.kind == TokenKind::Word)
    }

    fn name(&mut self) -> Result<Rc<str>> {
        if !self.at_word() {
            return Err(self.expected("a name"));
        }
        self.at += 1;
        Ok(self.tokens[self.at - 1].text.clone())
    }

    fn place(&self) -> Place {
        self.tokens.get(self.at).or(self.tokens.last()).map(|token| token.place.clone()).unwrap_or_default()
    }

    /// A missing header is the likeliest cause of anything that does not parse.
    fn fault(&self, cause: impl std::fmt::Display, remedy: &str) -> Error {
        let note = self.note_on_headers.as_ref().map(|note| format!("\nThere are {note}.")).unwrap_or_default();
        self.place().locate(Error::new(cause).remedy(format!("{remedy}{note}")))
    }

    fn expected(&self, what: &str) -> Error {
        let found = if self.peek().is_empty() { "the end".to_owned() } else { quoted(self.peek()) };
        self.fault(format!("expected {what} but found {found}"), "Check that the file compiles as C99.")
    }

    fn unsupported(&self, what: &str) -> Error {
        self.place().locate(Error::new(format!("{what} cannot be interpreted")).remedy("Write the function without."))
    }

    /// For the name at hand, which no scope has.
    fn undeclared(&self) -> Error {
        let name = self.peek();
        let mentions = |tokens: &Range<usize>| self.tokens[tokens.clone()].iter().any(|token| token.is(name));
        match self.failures.iter().find(|(tokens, _)| !tokens.contains(&self.at) && mentions(tokens)) {
            Some((_, error)) => error.clone(),
            None => self.fault(
                format!("{} is not declared", quoted(name)),
                &format!("If it is a size, give it with --param {name}=6. Any other macro is given with --define."),
            ),
        }
    }

    /// Goes one level deeper into the tree. The caller restores `depth`.
    fn descend(&mut self) -> Result<()> {
        self.depth += 1;
        self.height = self.height.max(self.depth);
        NESTING.check(self.depth).map_err(|error| self.place().locate(error))
    }

    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let depth = self.depth;
        self.descend()?;
        let parsed = parse(self);
        self.depth = depth;
        parsed
    }

    fn symbol(&self, name: &str) -> Option<&Symbol> {
        self.scopes.iter().rev().find_map(|scope| scope.get(name))
    }

    fn bind(&mut self, name: Rc<str>, symbol: Symbol) {
        self.scopes.last_mut().expect("the file's scope is never closed").insert(name, symbol);
    }

    fn new_slot(&mut self, is_global: bool) -> Slot {
        let count = if is_global { &mut self.program.globals } else { &mut self.locals };
        *count += 1;
        if is_global { Slot::Global(*count - 1) } else { Slot::Local(*count - 1) }
    }

    fn declare(&mut self, name: Rc<str>, of_type: Type, is_global: bool) -> u32 {
        let id = self.program.declarations.len() as u32;
        let slot = self.new_slot(is_global);
        self.program.declarations.push(Declaration { name: name.clone(), slot, of_type });
        self.bind(name, Symbol::Variable(id));
        id
    }
}

fn evaluation(place: &Place, expression: Expression) -> Statement {
    Statement { place: place.clone(), action: Action::Evaluate(expression) }
}
