//! Cuts C into tokens.

use crate::error::Error;
use std::rc::Rc;

/// Longer ones come first.
const OPERATORS: [&str; 23] = [
    "<<=", ">>=", "...", "->", "++", "--", "<<", ">>", "<=", ">=", "==", "!=", "&&", "||", "+=", "-=", "*=", "/=",
    "%=", "&=", "|=", "^=", "##",
];

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(super) struct Place {
    /// None for the file that the user opened.
    pub header: Option<Rc<str>>,
    pub line: u32,
}

impl Place {
    pub fn is_in_main_file(&self) -> bool {
        self.header.is_none()
    }

    /// Names this place in `error`, unless code nearer to the fault has named one.
    pub fn locate(&self, error: Error) -> Error {
        match &self.header {
            Some(header) => error.at(format_args!("{header}, line {}", self.line)),
            None => error.at_line(self.line.into()),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum TokenKind {
    Word,
    Number,
    Character,
    String,
    Punctuation,
}

#[derive(Debug, Clone)]
pub(super) struct Token {
    pub text: Rc<str>,
    pub kind: TokenKind,
    /// What a macro expands to has the place where the macro is used.
    pub place: Place,
    pub starts_line: bool,
    pub follows_space: bool,
    /// False for a macro's name within its own expansion.
    pub may_expand: bool,
}

impl Token {
    pub fn is(&self, text: &str) -> bool {
        *self.text == *text
    }
}

/// The tokens as they would be written.
pub(super) fn spelled(tokens: &[Token]) -> String {
    let pieces = tokens.iter().flat_map(|token| [if token.follows_space { " " } else { "" }, &token.text]);
    pieces.collect::<String>().trim_start().to_owned()
}

/// Never fails: what is no C becomes punctuation, which matters only if it stands in a function that is parsed.
pub(super) fn tokens(text: &str, header: Option<Rc<str>>) -> Vec<Token> {
    let mut tokens = Vec::new();
    let mut rest = text;
    let mut place = Place { header, line: 1 };
    let mut starts_line = true;
    let mut follows_space = false;
    while !rest.is_empty() {
        let (length, kind) = next_piece(rest);
        let (piece, after) = rest.split_at(length);
        if let Some(kind) = kind {
            let place = place.clone();
            tokens.push(Token { text: piece.into(), kind, place, starts_line, follows_space, may_expand: true });
        }
        starts_line = piece == "\n" || (starts_line && kind.is_none());
        follows_space = kind.is_none();
        place.line += piece.matches('\n').count() as u32;
        rest = after;
    }
    tokens
}

/// The length of what `text` starts with, and its kind unless it is space or a comment.
fn next_piece(text: &str) -> (usize, Option<TokenKind>) {
    let first = text.chars().next().unwrap_or_default();
    let is_in_word = |c: char| c.is_alphanumeric() || c == '_' || c == '$';
    match text.as_bytes() {
        [b'\\', b'\n', ..] => (2, None),
        [b'/', b'/', ..] => (text.find('\n').unwrap_or(text.len()), None),
        [b'/', b'*', ..] => (text[2..].find("*/").map_or(text.len(), |end| end + 4), None),
        [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => (number_length(text.as_bytes()), Some(TokenKind::Number)),
        [b'"', ..] => (quoted_length(text, '"'), Some(TokenKind::String)),
        [b'\'', ..] => (quoted_length(text, '\''), Some(TokenKind::Character)),
        _ if first.is_whitespace() || first == '\u{feff}' => (first.len_utf8(), None),
        _ if is_in_word(first) => (text.find(|c| !is_in_word(c)).unwrap_or(text.len()), Some(TokenKind::Word)),
        _ => {
            let operator = OPERATORS.iter().find(|operator| text.starts_with(**operator));
            (operator.map_or(first.len_utf8(), |operator| operator.len()), Some(TokenKind::Punctuation))
        }
    }
}

fn number_length(bytes: &[u8]) -> usize {
    let goes_on = |pair: &[u8]| match pair[1] {
        b'+' | b'-' => b"eEpP".contains(&pair[0]),
        byte => byte.is_ascii_alphanumeric() || byte == b'.' || byte == b'_',
    };
    1 + bytes.windows(2).take_while(|pair| goes_on(pair)).count()
}

/// A quote that is not closed, as in the text of an `#error`, ends with its line.
fn quoted_length(text: &str, quote: char) -> usize {
    let mut characters = text.char_indices().skip(1);
    while let Some((at, character)) = characters.next() {
        match character {
            '\\' => _ = characters.next(),
            '\n' => return at,
            _ if character == quote => return at + 1,
            _ => {}
        }
    }
    text.len()
}
