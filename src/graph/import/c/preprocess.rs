//! Follows the preprocessor's directives: conditions, includes and definitions.

use super::library::{PRELUDE, is_standard_header};
use super::macros::Macros;
use super::parser::{Preprocessed, constant_expression};
use super::tokens::{Token, TokenKind, spelled, tokens};
use crate::error::{Error, Result, quoted};
use crate::input::{Limit, ReadOptions, Source};
use crate::jobs::Progress;
use crate::platform::files;
use rustc_hash::FxHashSet;
use std::path::{Path, PathBuf};

const NESTING: Limit = Limit::new(50, "headers inside each other", "Give the header an include guard.");
const INCLUDES: Limit = Limit::new(2000, "included headers", "Give the headers include guards.");
const FILE_BYTES: Limit = Limit::new(16 << 20, "bytes in one C file", "Put the function into a file of its own.");

/// One `#if` that is not yet closed.
struct Condition {
    is_active: bool,
    /// Whether no further branch may be taken.
    is_decided: bool,
}

#[derive(Default)]
pub(super) struct Preprocessor<'a> {
    main_folder: Option<&'a Path>,
    include_folders: &'a [PathBuf],
    macros: Macros,
    /// The names that the user defined. The file cannot change them.
    fixed: Vec<String>,
    /// Definitions that take the place of the file's own, when it comes to those.
    replacements: Vec<Vec<Token>>,
    /// Headers with `#pragma once`.
    read_once: FxHashSet<PathBuf>,
    /// Whether it passes over `#error`.
    pub ignores_errors: bool,
    nesting: usize,
    includes: usize,
    output: Preprocessed,
}

impl<'a> Preprocessor<'a> {
    pub fn new(main_folder: Option<&'a Path>, include_folders: &'a [PathBuf]) -> Result<Self> {
        let mut preprocessor = Self { main_folder, include_folders, ..Self::default() };
        preprocessor.file(&tokens(PRELUDE, Some("the C library".into())), None)?;
        Ok(preprocessor)
    }

    /// `name` may be followed by parameters in brackets.
    pub fn define_for_user(&mut self, name: &str, value: &str) -> Result<()> {
        let line = tokens(&format!("{name} {value}"), None);
        self.macros.define(&line).map_err(|error| error.at(format_args!("--define {}", quoted(name))))?;
        self.fixed.push(line[0].text.to_string());
        self.output.unused_definitions.push(line[0].text.to_string());
        Ok(())
    }

    /// Gives a macro that the file defines another value. Defined beforehand, it could keep the file from defining others:
    /// PolyBench guards all its sizes with one `#if !defined(N) && !defined(M)`.
    pub fn replace_for_user(&mut self, name: &str, value: i64) {
        self.replacements.push(tokens(&format!("{name} {value}"), None));
    }

    pub fn run(mut self, text: &str) -> Result<Preprocessed> {
        FILE_BYTES.check(text.len())?;
        self.file(&tokens(text, None), None)?;
        Ok(self.output)
    }

    /// `path` is None unless the tokens are those of a header.
    fn file(&mut self, input: &[Token], path: Option<&Path>) -> Result<()> {
        self.output.unused_definitions.retain(|name| !input.iter().any(|token| token.is(name)));
        let mut conditions = Vec::<Condition>::new();
        // A macro's arguments may span lines, so text is expanded in whole runs between directives.
        let mut text = Vec::new();
        for line in input.chunk_by(|_, next| !next.starts_line) {
            let is_active = conditions.last().is_none_or(|condition| condition.is_active);
            match line {
                [hash, directive, rest @ ..] if hash.is("#") => {
                    self.flush(&mut text)?;
                    let followed = match &*directive.text {
                        "if" | "ifdef" | "ifndef" | "elif" | "else" | "endif" => {
                            self.branch(directive, rest, &mut conditions)
                        }
                        _ if is_active => self.directive(directive, rest, path),
                        _ => Ok(()),
                    };
                    followed.map_err(|error| hash.place.locate(error))?;
                }
                [hash] if hash.is("#") => {}
                _ if is_active => text.extend_from_slice(line),
                _ => {}
            }
        }
        if let Some(last) = input.last().filter(|_| !conditions.is_empty()) {
            return Err(last.place.locate(Error::new("an #if is not closed").remedy("Add its #endif.")));
        }
        self.flush(&mut text)
    }

    fn flush(&mut self, text: &mut Vec<Token>) -> Result<()> {
        self.output.tokens.extend(self.macros.expand(std::mem::take(text))?);
        Ok(())
    }

    fn branch(&mut self, directive: &Token, rest: &[Token], conditions: &mut Vec<Condition>) -> Result<()> {
        let is_decided = if directive.text.starts_with("if") {
            conditions.last().is_some_and(|outer| !outer.is_active)
        } else {
            let stray = || Error::new(format!("this #{} has no #if", directive.text)).remedy("Remove it.");
            conditions.pop().ok_or_else(stray)?.is_decided
        };
        let names_macro = rest.first().is_some_and(|name| self.macros.is_defined(&name.text));
        let is_active = match &*directive.text {
            "endif" => return Ok(()),
            _ if is_decided => false,
            "ifdef" => names_macro,
            "ifndef" => !names_macro,
            "else" => true,
            _ => self.holds(rest)?,
        };
        conditions.push(Condition { is_active, is_decided: is_decided || is_active });
        Ok(())
    }

    fn holds(&mut self, mut condition: &[Token]) -> Result<bool> {
        let number = |like: &Token, value: bool| Token {
            text: if value { "1" } else { "0" }.into(),
            kind: TokenKind::Number,
            ..like.clone()
        };
        let mut resolved = Vec::new();
        while let Some((first, rest)) = condition.split_first() {
            let (token, rest) = match rest {
                [open, name, _, rest @ ..] if first.is("defined") && open.is("(") => {
                    (number(first, self.macros.is_defined(&name.text)), rest)
                }
                [name, rest @ ..] if first.is("defined") => (number(first, self.macros.is_defined(&name.text)), rest),
                _ => (first.clone(), rest),
            };
            resolved.push(token);
            condition = rest;
        }
        let expanded = self.macros.expand(resolved)?.into_iter();
        let without_words =
            expanded.map(|token| if token.kind == TokenKind::Word { number(&token, token.is("true")) } else { token });
        Ok(constant_expression(without_words.collect())? != 0)
    }

    fn directive(&mut self, directive: &Token, rest: &[Token], path: Option<&Path>) -> Result<()> {
        let operand = rest.first().map_or("", |token| &token.text);
        match &*directive.text {
            "define" | "undef" if self.fixed.iter().any(|name| name == operand) => {}
            "define" => {
                let replacement = self.replacements.iter().rfind(|line| line[0].is(operand));
                self.macros.define(replacement.map_or(rest, Vec::as_slice))?;
                self.output.defined_names.push(operand.to_owned());
            }
            "undef" => self.macros.undefine(operand),
            "include" => self.include(rest, path)?,
            "pragma" if operand == "once" => self.read_once.extend(path.map(Path::to_owned)),
            "error" if !self.ignores_errors => {
                let error = Error::new(format!("the file stops with #error {}", quoted(&spelled(rest))));
                return Err(error.remedy("Give what it asks for with --define NAME=VALUE."));
            }
            _ => {}
        }
        Ok(())
    }

    /// A header that is not found is left out, since a kernel seldom needs anything from it.
    fn include(&mut self, line: &[Token], includer: Option<&Path>) -> Result<()> {
        let is_macro = line.first().is_some_and(|token| token.kind == TokenKind::Word);
        let written = if is_macro { spelled(&self.macros.expand(line.to_vec())?) } else { spelled(line) };
        let name = written.trim_matches(['"', '<', '>']);
        if written.starts_with('<') && is_standard_header(name) {
            return Ok(());
        }
        let own_folder = includer.and_then(Path::parent).or(self.main_folder);
        let folders = own_folder.into_iter().chain(self.include_folders.iter().map(PathBuf::as_path));
        let Some(path) = folders.map(|folder| folder.join(name)).find(|path| files::is_file(path)) else {
            self.output.missing_headers.push(quoted(name));
            return Ok(());
        };
        let path = files::canonical(path)?;
        if self.read_once.contains(&path) {
            return Ok(());
        }
        self.includes += 1;
        self.nesting += 1;
        INCLUDES.check(self.includes)?;
        NESTING.check(self.nesting)?;
        let length = files::length(&path)? as usize;
        FILE_BYTES.check(length)?;
        if length > 0 {
            let text = Source::named(&path, &ReadOptions::default())?.read_text(&Progress::default())?;
            let input = tokens(&text, Some(name.into()));
            self.macros.count(input.len())?;
            self.file(&input, Some(&path))?;
        }
        self.nesting -= 1;
        Ok(())
    }
}
