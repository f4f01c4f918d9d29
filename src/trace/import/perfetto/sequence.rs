//! What a writer has told once, and its later packets refer to.

use super::clocks::SequenceClocks;
use super::messages::{InternedData, InternedText, SourceLocation};
use crate::input::{clipped, lossy_text};
use rustc_hash::FxHashMap;

#[derive(Default)]
pub(super) struct Sequence {
    /// They outlast the clearing of the state.
    pub clocks: SequenceClocks,
    pub state: SequenceState,
}

#[derive(Default)]
pub(super) struct SequenceState {
    /// Whether no packet has been lost since the state was cleared.
    pub is_complete: bool,
    pub default_clock: Option<u32>,
    pub default_track: Option<u64>,
    pub categories: InternedTexts,
    pub names: InternedTexts,
    pub argument_names: InternedTexts,
    pub argument_values: InternedTexts,
    pub source_locations: InternedTexts,
    /// By track, for counters whose values count from the one before.
    pub counter_totals: FxHashMap<u64, f64>,
    /// Writers from before there were tracks name their thread once, and count microseconds from event to event.
    pub legacy_thread: Option<u32>,
    pub legacy_microseconds: i64,
}

#[derive(Default)]
pub(super) struct InternedTexts(FxHashMap<u64, Box<str>>);

impl InternedTexts {
    #[inline]
    pub fn get(&self, id: u64) -> Option<&str> {
        self.0.get(&id).map(|text| &**text)
    }

    /// Any number of events may refer to a text, so a long one is cut.
    fn extend(&mut self, entries: Vec<InternedText>) {
        self.0.extend(entries.into_iter().map(|entry| (entry.iid, clipped(&lossy_text(&entry.text)).into())));
    }
}

impl SequenceState {
    pub fn add_interned(&mut self, data: InternedData) {
        self.categories.extend(data.event_categories);
        self.names.extend(data.event_names);
        self.argument_names.extend(data.debug_annotation_names);
        self.argument_values.extend(data.debug_annotation_string_values);
        let described = |location: &SourceLocation| (location.iid, clipped(&describe(location)).into());
        self.source_locations.0.extend(data.source_locations.iter().map(described));
    }
}

/// Such as `Run (base/task.cc:12)`.
pub(super) fn describe(location: &SourceLocation) -> String {
    let mut place = lossy_text(&location.file_name).into_owned();
    if location.line_number > 0 {
        place += &format!(":{}", location.line_number);
    }
    if location.function_name.is_empty() { place } else { format!("{} ({place})", lossy_text(&location.function_name)) }
}
