//! Counts what an importer skips or mends, so that nothing vanishes in silence.

use crate::error::{printable, quoted};
use crate::{format, sort};
use std::collections::BTreeMap;

/// A warning lists this many names, the most frequent first.
const NAMES_LISTED: usize = 12;
/// A damaged file may have a new name in every record.
const NAMES_KEPT: usize = 1000;
const LONGEST_NAME_BYTES: usize = 60;

/// `what: 1,200`, or None for none.
pub(crate) fn warning_of(count: u64, what: &str) -> Option<String> {
    (count > 0).then(|| format!("{what}: {}", format::count(count)))
}

/// `"a", "b" and 3 more`, with at most `most` of the names.
pub(crate) fn first_few(names: &[impl AsRef<str>], most: usize) -> String {
    let listed: Vec<String> = names.iter().take(most).map(|name| quoted(name.as_ref())).collect();
    let more = if names.len() > most { format!(" and {} more", names.len() - most) } else { String::new() };
    listed.join(", ") + &more
}

/// For each kind of record, in order of first mention, a count under each name.
#[derive(Debug, Default)]
pub(crate) struct Tally(Vec<(&'static str, BTreeMap<String, u64>)>);

impl Tally {
    /// For a kind whose records have no names.
    pub fn add(&mut self, what: &'static str) {
        self.add_named(what, "", 1);
    }

    pub fn add_named(&mut self, what: &'static str, name: &str, count: u64) {
        if count == 0 {
            return;
        }
        let kind = self.0.iter().position(|(known, _)| *known == what).unwrap_or(self.0.len());
        self.0.extend((kind == self.0.len()).then(|| (what, BTreeMap::new())));
        let counts = &mut self.0[kind].1;
        let name = &name[..name.floor_char_boundary(LONGEST_NAME_BYTES)];
        if let Some(known) = counts.get_mut(name) {
            *known += count;
        } else {
            let name = if counts.len() < NAMES_KEPT { name } else { "others" };
            *counts.entry(name.to_owned()).or_default() += count;
        }
    }

    pub fn append(&mut self, later: Self) {
        for (what, counts) in later.0 {
            counts.into_iter().for_each(|(name, count)| self.add_named(what, &name, count));
        }
    }

    pub fn sort_kinds(&mut self) {
        sort::by(&mut self.0, |a, b| a.0.cmp(b.0));
    }

    /// One for each kind, such as `packets that are not read: Android logs (1,200), battery counters (3)`.
    pub fn warnings(&self) -> impl Iterator<Item = String> {
        self.0.iter().filter_map(|(what, counts)| {
            if let Some(&count) = counts.get("").filter(|_| counts.len() == 1) {
                return warning_of(count, what);
            }
            let mut counts: Vec<_> = counts.iter().collect();
            sort::by(&mut counts, |a, b| b.1.cmp(a.1));
            let listed = counts.iter().take(NAMES_LISTED);
            let mut items: Vec<_> =
                listed.map(|(name, count)| format!("{} ({})", printable(name), format::count(**count))).collect();
            if counts.len() > NAMES_LISTED {
                items.push(format!("and {} more", counts.len() - NAMES_LISTED));
            }
            Some(format!("{what}: {}", items.join(", ")))
        })
    }
}
