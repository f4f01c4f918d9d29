//! Defines and expands macros.

use super::tokens::{Token, TokenKind, tokens};
use crate::error::{Error, Result, quoted};
use crate::input::Limit;
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

const SIMPLIFY: &str = "Put the function into a smaller file, with simpler macros.";
const TOKENS: Limit = Limit::new(5_000_000, "tokens in headers and macros", SIMPLIFY).lower_for_fuzzing();
const NESTING: Limit = Limit::new(200, "macros in each other's arguments", SIMPLIFY);
const PASTED_BYTES: Limit = Limit::new(1000, "bytes in a token made with ##", SIMPLIFY);

struct Macro {
    /// None if it is used without brackets.
    parameters: Option<Vec<Rc<str>>>,
    body: Vec<Token>,
}

/// What waits to be expanded.
enum Pending {
    Token(Token),
    /// The expansion of this macro ends here, so that it may be expanded again.
    End(Rc<str>),
}

#[derive(Default)]
pub(super) struct Macros {
    defined: FxHashMap<Rc<str>, Rc<Macro>>,
    /// Those that are being expanded.
    active: FxHashSet<Rc<str>>,
    handled_tokens: usize,
    nesting: usize,
}

impl Macros {
    /// `line` is what follows `#define`.
    pub fn define(&mut self, line: &[Token]) -> Result<()> {
        let faulty = || Error::new("this definition has no name, or an unclosed bracket").remedy("Correct it.");
        let (name, mut body) =
            line.split_first().filter(|(name, _)| name.kind == TokenKind::Word).ok_or_else(faulty)?;
        let mut parameters = None;
        if body.first().is_some_and(|next| next.is("(") && !next.follows_space) {
            let end = body.iter().position(|token| token.is(")")).ok_or_else(faulty)?;
            let name = |token: &Token| if token.is("...") { "__VA_ARGS__".into() } else { token.text.clone() };
            parameters = Some(body[1..end].iter().filter(|token| !token.is(",")).map(name).collect());
            body = &body[end + 1..];
        }
        self.defined.insert(name.text.clone(), Rc::new(Macro { parameters, body: body.to_vec() }));
        Ok(())
    }

    pub fn undefine(&mut self, name: &str) {
        self.defined.remove(name);
    }

    pub fn is_defined(&self, name: &str) -> bool {
        self.defined.contains_key(name)
    }

    /// Counts tokens against the limit, which a few lines of macros could otherwise pass a billionfold.
    pub fn count(&mut self, tokens: usize) -> Result<()> {
        self.handled_tokens += tokens + 1;
        TOKENS.check(self.handled_tokens)
    }

    pub fn expand(&mut self, input: Vec<Token>) -> Result<Vec<Token>> {
        let mut pending: Vec<_> = input.into_iter().rev().map(Pending::Token).collect();
        let mut output = Vec::new();
        while let Some(mut token) = self.next(&mut pending) {
            token.may_expand &= !self.active.contains(&token.text);
            let found = self.defined.get(&token.text).filter(|_| token.may_expand).cloned();
            let Some(found) = found.filter(|found| found.parameters.is_none() || opens_bracket(&pending)) else {
                output.push(token);
                continue;
            };
            let mut expansion =
                self.expansion(&found, &token, &mut pending).map_err(|error| token.place.locate(error))?;
            expansion.iter_mut().for_each(|made| made.place = token.place.clone());
            expansion.iter_mut().take(1).for_each(|first| first.follows_space = token.follows_space);
            self.active.insert(token.text.clone());
            pending.push(Pending::End(token.text));
            pending.extend(expansion.into_iter().rev().map(Pending::Token));
        }
        Ok(output)
    }

    fn next(&mut self, pending: &mut Vec<Pending>) -> Option<Token> {
        loop {
            match pending.pop()? {
                Pending::Token(token) => return Some(token),
                Pending::End(name) => _ = self.active.remove(&name),
            }
        }
    }

    fn expansion(&mut self, found: &Macro, name: &Token, pending: &mut Vec<Pending>) -> Result<Vec<Token>> {
        let parameters = found.parameters.as_deref().unwrap_or_default();
        let arguments =
            if found.parameters.is_some() { self.arguments(name, parameters, pending)? } else { Vec::new() };
        let argument = |token: &Token| parameters.iter().position(|name| *name == token.text).map(|at| &arguments[at]);
        let mut output = Vec::<Token>::new();
        // How many tokens the last piece gave. An empty argument leaves nothing to paste onto.
        let mut last_length = 0;
        for (at, token) in found.body.iter().enumerate() {
            let follows = |text| at > 0 && found.body[at - 1].is(text);
            let is_pasted = follows("##") || found.body.get(at + 1).is_some_and(|next| next.is("##"));
            let mut piece = match argument(token) {
                _ if token.is("##") || token.is("#") => continue,
                // No string's content matters to the graph.
                Some(_) if follows("#") => tokens("\"\"", None),
                Some(given) if is_pasted => given.clone(),
                Some(given) => self.expand_argument(given)?,
                None => vec![token.clone()],
            };
            self.count(piece.len())?;
            piece.iter_mut().take(1).for_each(|first| first.follows_space = token.follows_space);
            let joins = follows("##") && last_length > 0;
            last_length = piece.len().max(usize::from(joins));
            if let Some(left) = output.pop_if(|_| joins && !piece.is_empty()) {
                let text = format!("{}{}", left.text, piece.remove(0).text);
                PASTED_BYTES.check(text.len())?;
                output.extend(
                    tokens(&text, None).into_iter().map(|made| Token { follows_space: left.follows_space, ..made }),
                );
            }
            output.append(&mut piece);
        }
        self.count(0)?;
        Ok(output)
    }

    fn expand_argument(&mut self, argument: &[Token]) -> Result<Vec<Token>> {
        self.nesting += 1;
        NESTING.check(self.nesting)?;
        self.count(argument.len())?;
        let expanded = self.expand(argument.to_vec());
        self.nesting -= 1;
        expanded
    }

    /// Takes the brackets after a macro's name, and returns one list of tokens for each parameter.
    fn arguments(
        &mut self,
        name: &Token,
        parameters: &[Rc<str>],
        pending: &mut Vec<Pending>,
    ) -> Result<Vec<Vec<Token>>> {
        let takes_any_number = parameters.last().is_some_and(|last| &**last == "__VA_ARGS__");
        let unclosed = || Error::new(format!("the brackets after {} are not closed", quoted(&name.text)));
        let mut arguments = Vec::new();
        let mut current = Vec::new();
        let mut depth = 0;
        self.next(pending);
        loop {
            let token = self.next(pending).ok_or_else(|| unclosed().remedy("Close them before the next directive."))?;
            let takes_the_rest = takes_any_number && arguments.len() + 1 == parameters.len();
            match &*token.text {
                ")" if depth == 0 => break,
                "," if depth == 0 && !takes_the_rest => arguments.push(std::mem::take(&mut current)),
                text => {
                    depth += i32::from(text == "(") - i32::from(text == ")");
                    current.push(token);
                }
            }
        }
        arguments.extend((!current.is_empty() || !parameters.is_empty()).then_some(current));
        arguments.extend((takes_any_number && arguments.len() < parameters.len()).then(Vec::new));
        if arguments.len() != parameters.len() {
            let cause = format!("{} takes {} arguments, not {}", quoted(&name.text), parameters.len(), arguments.len());
            return Err(Error::new(cause).remedy("Correct the line."));
        }
        Ok(arguments)
    }
}

fn opens_bracket(pending: &[Pending]) -> bool {
    let next = pending.iter().rev().find_map(|item| if let Pending::Token(token) = item { Some(token) } else { None });
    next.is_some_and(|token| token.is("("))
}
