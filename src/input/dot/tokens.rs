//! Cuts DOT text into names and punctuation.

use crate::error::{Error, Result, quoted};
use std::borrow::Cow;

#[derive(Debug, Clone, Default, PartialEq)]
pub(super) enum Token<'a> {
    /// A bare name or number, which may be a keyword.
    Word(&'a str),
    /// A quoted or HTML string, without its outer marks.
    Text(Cow<'a, str>),
    Arrow,
    Dashes,
    Mark(char),
    #[default]
    End,
}

impl Token<'_> {
    pub fn is_keyword(&self, keyword: &str) -> bool {
        matches!(self, Self::Word(word) if word.eq_ignore_ascii_case(keyword))
    }

    pub fn describe(&self) -> String {
        match self {
            Self::Word(word) => quoted(word),
            Self::Text(text) => quoted(text),
            Self::Arrow => quoted("->"),
            Self::Dashes => quoted("--"),
            Self::Mark(mark) => quoted(&mark.to_string()),
            Self::End => "the end of the file".to_owned(),
        }
    }
}

#[derive(Default)]
pub(super) struct Tokens<'a> {
    rest: &'a str,
    rest_line: u64,
    pub current: Token<'a>,
    /// Where `current` starts.
    pub line: u64,
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a str) -> Result<Self> {
        let mut tokens = Self { rest: text, rest_line: 1, current: Token::End, line: 1 };
        tokens.advance()?;
        Ok(tokens)
    }

    /// Returns the current token and reads the next.
    pub fn advance(&mut self) -> Result<Token<'a>> {
        self.skip_blanks()?;
        self.line = self.rest_line;
        let next = self.read().map_err(|error| error.at_line(self.line))?;
        Ok(std::mem::replace(&mut self.current, next))
    }

    /// Passes the current token if it is `mark`.
    pub fn eat(&mut self, mark: char) -> Result<bool> {
        self.advance_if(self.current == Token::Mark(mark))
    }

    pub fn eat_keyword(&mut self, keyword: &str) -> Result<bool> {
        self.advance_if(self.current.is_keyword(keyword))
    }

    fn advance_if(&mut self, found: bool) -> Result<bool> {
        if found {
            self.advance()?;
        }
        Ok(found)
    }

    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.rest_line += taken.bytes().filter(|&byte| byte == b'\n').count() as u64;
        self.rest = rest;
        taken
    }

    fn skip_blanks(&mut self) -> Result<()> {
        loop {
            self.take(self.rest.len() - self.rest.trim_start().len());
            if self.rest.starts_with("//") || self.rest.starts_with('#') {
                self.take(self.rest.find('\n').unwrap_or(self.rest.len()));
            } else if let Some(comment) = self.rest.strip_prefix("/*") {
                let length = comment.find("*/").ok_or_else(|| unclosed("comment", "*/").at_line(self.rest_line))?;
                self.take(length + "/**/".len());
            } else {
                return Ok(());
            }
        }
    }

    fn read(&mut self) -> Result<Token<'a>> {
        let in_word =
            |c: char| c.is_ascii_alphanumeric() || c == '_' || c == '.' || !(c.is_ascii() || c.is_whitespace());
        let mut chars = self.rest.chars();
        let (token, length) = match (chars.next(), chars.next()) {
            (None, _) => (Token::End, 0),
            (Some('"'), _) => return self.read_quoted().map(Token::Text),
            (Some('<'), _) => return self.read_html().map(|html| Token::Text(html.into())),
            (Some('-'), Some('>')) => (Token::Arrow, 2),
            (Some('-'), Some('-')) => (Token::Dashes, 2),
            (Some(first), second) if in_word(first) || (first == '-' && second.is_some_and(in_word)) => {
                let start = first.len_utf8();
                let mut end = self.rest[start..].find(|c| !in_word(c)).map_or(self.rest.len(), |end| start + end);
                end += signed_exponent(&self.rest[..end], &self.rest[end..]);
                (Token::Word(&self.rest[..end]), end)
            }
            (Some(mark), _) => (Token::Mark(mark), mark.len_utf8()),
        };
        self.take(length);
        Ok(token)
    }

    fn read_quoted(&mut self) -> Result<Cow<'a, str>> {
        let mut escaped = false;
        let closes = |byte: u8| {
            let closes = byte == b'"' && !escaped;
            escaped = byte == b'\\' && !escaped;
            closes
        };
        let length = self.rest.bytes().skip(1).position(closes).ok_or_else(|| unclosed("string", "\""))?;
        let text = &self.take(length + 2)[1..=length];
        Ok(if text.contains('\\') { text.replace("\\\"", "\"").replace("\\\n", "").into() } else { text.into() })
    }

    fn read_html(&mut self) -> Result<&'a str> {
        let mut depth = 0;
        let closes = |byte: u8| {
            depth += i64::from(byte == b'<') - i64::from(byte == b'>');
            depth == 0
        };
        let last = self.rest.bytes().position(closes).ok_or_else(|| unclosed("HTML string", ">"))?;
        Ok(&self.take(last + 1)[1..last])
    }
}

/// The length of the `-5` in `1e-5`. The grammar wants such numbers quoted, but programs write them bare.
fn signed_exponent(word: &str, rest: &str) -> usize {
    let Some(digits) = rest.strip_prefix(['-', '+']) else { return 0 };
    let count = digits.bytes().take_while(u8::is_ascii_digit).count();
    let is_number = word.strip_suffix(['e', 'E']).is_some_and(|mantissa| mantissa.parse::<f64>().is_ok());
    if count > 0 && is_number { count + 1 } else { 0 }
}

fn unclosed(what: &str, closer: &str) -> Error {
    Error::new(format!("the {what} that starts here never ends")).remedy(format!("Close it with {closer}"))
}
