//! Follows the brackets and strings of JSON byte by byte, without keeping it.

/// No key that an importer looks for is longer.
const LONGEST_KEY_BYTES: usize = 64;

#[derive(Default)]
pub(super) struct Nesting {
    /// How many objects and arrays are open.
    pub depth: usize,
    /// The start of the latest string. At a colon, and at a bracket that follows one, this is the key.
    pub last_string: Vec<u8>,
    place: LexerState,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum LexerState {
    #[default]
    Structure,
    String,
    AfterBackslash,
    /// In a line that begins with `//` or `#`, outside all brackets.
    Comment,
}

impl Nesting {
    /// As just after an opening bracket at this depth.
    pub fn at_depth(depth: usize) -> Self {
        Self { depth, ..Self::default() }
    }

    /// Whether the next byte follows a backslash in a string.
    pub fn is_after_backslash(&self) -> bool {
        self.place == LexerState::AfterBackslash
    }

    /// Takes the next byte, and says whether it lies outside all strings and comments.
    #[inline]
    pub fn step(&mut self, byte: u8) -> bool {
        match (self.place, byte) {
            (LexerState::Structure, b'"') => {
                self.place = LexerState::String;
                self.last_string.clear();
            }
            (LexerState::Structure, b'/' | b'#') if self.depth == 0 => self.place = LexerState::Comment,
            (LexerState::Structure, _) => {
                match byte {
                    b'{' | b'[' => self.depth += 1,
                    b'}' | b']' => self.depth = self.depth.saturating_sub(1),
                    _ => {}
                }
                return true;
            }
            (LexerState::String, b'"') | (LexerState::Comment, b'\n' | b'\r') => self.place = LexerState::Structure,
            (LexerState::String, b'\\') => self.place = LexerState::AfterBackslash,
            (LexerState::String | LexerState::AfterBackslash, _) => {
                self.place = LexerState::String;
                if self.last_string.len() < LONGEST_KEY_BYTES {
                    self.last_string.push(byte);
                }
            }
            (LexerState::Comment, _) => {}
        }
        false
    }
}
