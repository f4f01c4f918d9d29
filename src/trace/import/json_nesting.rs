//! Follows the brackets and strings of JSON byte by byte, without keeping it.

/// No key that an importer looks for is longer.
const LONGEST_KEY_BYTES: usize = 64;

#[derive(Default)]
pub(super) struct Nesting {
    /// How many objects and arrays are open.
    pub depth: usize,
    /// The start of the latest string. At a colon, and at a bracket that follows one, this is the key.
    pub last_string: Vec<u8>,
    place: Place,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Place {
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
        self.place == Place::AfterBackslash
    }

    /// Takes the next byte, and says whether it lies outside all strings and comments.
    #[inline]
    pub fn step(&mut self, byte: u8) -> bool {
        match (self.place, byte) {
            (Place::Structure, b'"') => {
                self.place = Place::String;
                self.last_string.clear();
            }
            (Place::Structure, b'/' | b'#') if self.depth == 0 => self.place = Place::Comment,
            (Place::Structure, _) => {
                match byte {
                    b'{' | b'[' => self.depth += 1,
                    b'}' | b']' => self.depth = self.depth.saturating_sub(1),
                    _ => {}
                }
                return true;
            }
            (Place::String, b'"') | (Place::Comment, b'\n' | b'\r') => self.place = Place::Structure,
            (Place::String, b'\\') => self.place = Place::AfterBackslash,
            (Place::String | Place::AfterBackslash, _) => {
                self.place = Place::String;
                if self.last_string.len() < LONGEST_KEY_BYTES {
                    self.last_string.push(byte);
                }
            }
            (Place::Comment, _) => {}
        }
        false
    }
}
