//! One text for each span, with each distinct text kept once.

use crate::input::Strings;
use crate::trace::model::MISSING;

/// Past this much distinct text in a column, further texts are not kept, so that memory follows the number of events.
pub(super) const TEXT_LIMIT: usize = 128 << 20;

/// For texts that may all differ, and that the trace can do without.
pub(super) type LimitedColumn = TextColumn<TEXT_LIMIT>;

#[derive(Default)]
pub(super) struct TextColumn<const MOST_BYTES: usize = { usize::MAX }> {
    /// By row. `MISSING` where a span has no text.
    pub ids: Vec<u32>,
    pub strings: Strings,
    /// How many texts were past the limit.
    pub dropped: u64,
}

impl<const MOST_BYTES: usize> TextColumn<MOST_BYTES> {
    #[inline]
    pub fn intern(&mut self, text: &str) -> u32 {
        if text.is_empty() {
            return MISSING;
        }
        let id = self.intern_within_limit(text);
        self.dropped += u64::from(id == MISSING);
        id
    }

    #[inline]
    fn intern_within_limit(&mut self, text: &str) -> u32 {
        let fits = self.strings.text_bytes() + text.len() <= MOST_BYTES;
        if fits { self.strings.intern(text) } else { self.strings.find(text).unwrap_or(MISSING) }
    }

    #[inline]
    pub fn push(&mut self, text: &str) {
        let id = self.intern(text);
        self.ids.push(id);
    }

    /// Empty for `MISSING`.
    pub fn text(&self, id: u32) -> &str {
        if id == MISSING { "" } else { self.strings.get(id) }
    }

    /// Takes in the rows that follow. The result gives the id here of each of `later`'s ids.
    pub fn append(&mut self, later: &Self) -> impl Fn(u32) -> u32 + use<MOST_BYTES> {
        let ids_here: Vec<u32> = later.strings.iter().map(|text| self.intern_within_limit(text)).collect();
        let translate = move |id: u32| ids_here.get(id as usize).copied().unwrap_or(MISSING);
        self.ids.extend(later.ids.iter().map(|&id| translate(id)));
        let is_dropped = |id: &&u32| **id != MISSING && translate(**id) == MISSING;
        self.dropped += later.dropped + later.ids.iter().filter(is_dropped).count() as u64;
        translate
    }
}
