//! Keeps each distinct string once, and names it by a small number.

use hashbrown::HashTable;
use std::borrow::Cow;
use std::hash::BuildHasher;
use unicode_normalization::{UnicodeNormalization, is_nfc};

/// `text` with each accent joined to its letter where Unicode has a character for both. macOS writes them apart and
/// most other programs together, and a name must be the same name either way.
pub(crate) fn composed(text: &str) -> Cow<'_, str> {
    if text.is_ascii() || is_nfc(text) { text.into() } else { text.nfc().collect::<String>().into() }
}

/// As `String::from_utf8_lossy`, but faster on valid text.
#[inline]
pub(crate) fn lossy_text(bytes: &[u8]) -> Cow<'_, str> {
    str::from_utf8(bytes).map_or_else(|_| String::from_utf8_lossy(bytes), Cow::Borrowed)
}

/// Strings in one piece of memory.
#[derive(Debug, Clone, Default)]
pub(crate) struct TextList {
    text: String,
    ends: Vec<usize>,
}

impl TextList {
    #[inline]
    pub fn push(&mut self, string: &str) {
        self.text.push_str(string);
        self.ends.push(self.text.len());
    }

    #[inline]
    pub fn get(&self, index: usize) -> &str {
        let start = index.checked_sub(1).map_or(0, |previous| self.ends[previous]);
        &self.text[start..self.ends[index]]
    }

    /// The memory that it takes.
    pub fn bytes(&self) -> usize {
        self.text.len() + size_of_val(&self.ends[..])
    }
}

/// Ids count from 0 in order of first appearance. Strings are kept `composed`.
#[derive(Debug, Clone, Default)]
pub(crate) struct Strings {
    list: TextList,
    ids: HashTable<u32>,
}

impl Strings {
    pub fn intern(&mut self, string: &str) -> u32 {
        if let Some(id) = self.find(string) {
            return id;
        }
        let string = &*composed(string);
        let id = self.len() as u32;
        self.list.push(string);
        self.ids.insert_unique(hash(string), id, |&id| hash(self.list.get(id as usize)));
        id
    }

    pub fn find(&self, string: &str) -> Option<u32> {
        let exactly = |string: &str| self.ids.find(hash(string), |&id| self.get(id) == string).copied();
        exactly(string).or_else(|| match composed(string) {
            Cow::Owned(other_spelling) => exactly(&other_spelling),
            Cow::Borrowed(_) => None,
        })
    }

    pub fn get(&self, id: u32) -> &str {
        self.list.get(id as usize)
    }

    pub fn len(&self) -> usize {
        self.list.ends.len()
    }

    pub fn text_bytes(&self) -> usize {
        self.list.text.len()
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &str> {
        (0..self.len() as u32).map(|id| self.get(id))
    }

    /// Takes in another set, and returns the id here of each of its ids.
    pub fn absorb(&mut self, other: &Self) -> Vec<u32> {
        other.iter().map(|string| self.intern(string)).collect()
    }
}

fn hash(string: &str) -> u64 {
    rustc_hash::FxBuildHasher.hash_one(string)
}

impl<S: AsRef<str>> FromIterator<S> for Strings {
    fn from_iter<I: IntoIterator<Item = S>>(strings: I) -> Self {
        let mut set = Self::default();
        for string in strings {
            set.intern(string.as_ref());
        }
        set
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn composed_and_decomposed_accents_are_one_name() {
        let names: super::Strings = ["Cafe\u{301}", "Caf\u{e9}", "Cafe"].into_iter().collect();
        assert_eq!(names.iter().collect::<Vec<_>>(), ["Caf\u{e9}", "Cafe"]);
        assert_eq!(names.find("Cafe\u{301}"), Some(0));
    }
}
