//! Counts of records that were skipped or mended, for `warnings`.

use super::numbers::with_commas;

/// `what: 1,200`, or None for none.
pub(crate) fn warning_of(count: u64, what: &str) -> Option<String> {
    (count > 0).then(|| format!("{what}: {}", with_commas(count)))
}

/// In order of first mention.
#[derive(Debug, Default)]
pub(crate) struct Tally(Vec<(&'static str, u64)>);

impl Tally {
    pub fn add(&mut self, what: &'static str) {
        self.add_many(what, 1);
    }

    pub fn absorb(&mut self, other: Self) {
        other.0.into_iter().for_each(|(what, count)| self.add_many(what, count));
    }

    fn add_many(&mut self, what: &'static str, more: u64) {
        match self.0.iter_mut().find(|(known, _)| *known == what) {
            Some((_, count)) => *count += more,
            None => self.0.push((what, more)),
        }
    }

    pub fn warnings(&self) -> impl Iterator<Item = String> {
        self.0.iter().filter_map(|&(what, count)| warning_of(count, what))
    }
}
