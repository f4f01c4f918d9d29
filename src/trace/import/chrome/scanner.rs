//! Splits JSON objects into keys and raw values, and builds no tree.
//!
//! serde_json would refuse what real tracers write: `NaN`, raw control characters and bytes that are not UTF-8.

use crate::input::lossy_text;
use std::borrow::Cow;

pub(super) struct Scanner<'a> {
    bytes: &'a [u8],
    pub at: usize,
}

pub(super) enum Stop {
    /// The bytes ran out.
    Cut,
    Expected(&'static str),
}

/// A value as written; a string without its quotes. Empty for a key that is absent.
#[derive(Clone, Copy, Default)]
pub(super) struct Raw<'a> {
    pub text: &'a [u8],
    escaped: bool,
}

impl<'a> Raw<'a> {
    #[inline]
    pub fn decoded(self) -> Cow<'a, str> {
        let text = lossy_text(self.text);
        if self.escaped {
            serde_json::from_str::<String>(&format!("\"{text}\"")).map_or(text, Cow::Owned)
        } else {
            text
        }
    }

    /// Visits the members, if this is an object.
    pub fn members(self, visit: impl FnMut(Raw<'a>, Raw<'a>)) {
        // A value that is no object has no members, which is all that callers need to know.
        _ = Scanner::new(self.text).members(visit);
    }
}

impl<'a> Scanner<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, at: 0 }
    }

    /// The next byte that is not white space. It stays unread.
    #[inline]
    pub fn peek(&mut self) -> Result<u8, Stop> {
        loop {
            match *self.bytes.get(self.at).ok_or(Stop::Cut)? {
                ..=b' ' => self.at += 1,
                byte => return Ok(byte),
            }
        }
    }

    #[inline]
    fn expect(&mut self, byte: u8, what: &'static str) -> Result<(), Stop> {
        if self.peek()? != byte {
            return Err(Stop::Expected(what));
        }
        self.at += 1;
        Ok(())
    }

    /// Reads one object.
    #[inline]
    pub fn members(&mut self, mut visit: impl FnMut(Raw<'a>, Raw<'a>)) -> Result<(), Stop> {
        self.expect(b'{', "an event, which begins with {")?;
        while self.peek()? != b'}' {
            self.expect(b'"', "a key in quotes")?;
            let key = self.rest_of_string()?;
            self.expect(b':', "a colon")?;
            visit(key, self.value()?);
            if self.peek()? != b'}' {
                self.expect(b',', "a comma or }")?;
            }
        }
        self.at += 1;
        Ok(())
    }

    #[inline]
    fn value(&mut self) -> Result<Raw<'a>, Stop> {
        let first = self.peek()?;
        let start = self.at;
        match first {
            b'"' => {
                self.at += 1;
                return self.rest_of_string();
            }
            b'{' | b'[' => self.skip_nested()?,
            b',' | b'}' | b']' | b':' => return Err(Stop::Expected("a value")),
            _ => {
                let ends = |&byte: &u8| byte <= b' ' || byte == b',' || byte == b'}';
                self.at += self.bytes[start..].iter().position(ends).ok_or(Stop::Cut)?;
            }
        }
        Ok(Raw { text: &self.bytes[start..self.at], escaped: false })
    }

    fn skip_nested(&mut self) -> Result<(), Stop> {
        let mut depth = 0usize;
        loop {
            let byte = self.peek()?;
            self.at += 1;
            match byte {
                b'"' => {
                    self.rest_of_string()?;
                    // After a quote that should have been escaped, all that follows would be read inside out.
                    if !matches!(self.peek()?, b',' | b':' | b'}' | b']') {
                        return Err(Stop::Expected("a comma, a colon or a closing bracket"));
                    }
                }
                b'{' | b'[' => depth += 1,
                b'}' | b']' if depth == 1 => return Ok(()),
                b'}' | b']' => depth -= 1,
                _ => {}
            }
        }
    }

    #[inline]
    fn rest_of_string(&mut self) -> Result<Raw<'a>, Stop> {
        let start = self.at;
        let mut escaped = false;
        loop {
            self.at += quote_or_backslash(self.bytes.get(self.at..).ok_or(Stop::Cut)?).ok_or(Stop::Cut)? + 1;
            if self.bytes[self.at - 1] == b'"' {
                return Ok(Raw { text: &self.bytes[start..self.at - 1], escaped });
            }
            self.at += 1;
            escaped = true;
        }
    }
}

/// Most strings are keys of a few bytes, which are over before a vector search has started.
#[inline]
fn quote_or_backslash(bytes: &[u8]) -> Option<usize> {
    const SHORT: usize = 6;
    let near = bytes.iter().take(SHORT).position(|&byte| byte == b'"' || byte == b'\\');
    near.or_else(|| Some(SHORT + memchr::memchr2(b'"', b'\\', bytes.get(SHORT..)?)?))
}

/// The last place in `bytes` where an event seems to start.
pub(super) fn last_event_start(bytes: &[u8]) -> Option<usize> {
    memchr::memrchr_iter(b'{', bytes).find(|&at| seems_to_start_event(bytes, at))
}

/// The first such place from `earliest` on.
pub(super) fn next_event_start(bytes: &[u8], earliest: usize) -> Option<usize> {
    memchr::memchr_iter(b'{', &bytes[earliest..]).map(|at| earliest + at).find(|&at| seems_to_start_event(bytes, at))
}

/// Whether the `{` at this place follows a `}`, and opens with one of an event's keys.
fn seems_to_start_event(bytes: &[u8], at: usize) -> bool {
    const KEYS: [&[u8]; 8] =
        [b"\"ph\"", b"\"pid\"", b"\"tid\"", b"\"ts\"", b"\"name\"", b"\"cat\"", b"\"args\"", b"\"dur\""];
    let before = bytes[..at].trim_ascii_end();
    let after = bytes[at + 1..].trim_ascii_start();
    before.strip_suffix(b",").unwrap_or(before).trim_ascii_end().ends_with(b"}")
        && KEYS.iter().any(|key| after.starts_with(key))
}
