//! A step function along one axis.

use std::ops::Range;

/// Keeps `values[k]` from `edges[k]` to `edges[k + 1]`. A step is a period in which nothing happens, so two in a row
/// may have the same value.
#[derive(Debug, Clone, PartialEq, serde::Serialize, serde::Deserialize)]
pub(crate) struct Steps {
    edges: Vec<i64>,
    values: Vec<f64>,
    /// Changes closer together than this have been averaged. At 1, every step is exact.
    pub grain: i64,
    /// The averaging hides no value above this.
    pub hidden_ceiling: f64,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Step {
    pub from: i64,
    pub to: i64,
    pub value: f64,
}

impl Steps {
    pub(super) fn starting_at(edge: i64, grain: i64) -> Self {
        let hidden_ceiling = if grain == 1 { f64::MIN } else { f64::MAX };
        Self { edges: vec![edge], values: Vec::new(), grain, hidden_ceiling }
    }

    pub(super) fn with_others_below(self, hidden_ceiling: f64) -> Self {
        Self { hidden_ceiling, ..self }
    }

    /// Adds a step, unless it would be empty.
    pub(super) fn push(&mut self, to: i64, value: f64) {
        if to > self.span().end {
            self.edges.push(to);
            self.values.push(value);
        }
    }

    /// Adds `peak`, and steps before and after it that bring the mean up to `to` down to `mean`.
    pub(super) fn push_around(&mut self, peak: Step, to: i64, mean: f64) {
        let in_peak = peak.to - peak.from;
        let in_rest = (peak.from - self.span().end) + (to - peak.to);
        let rest = mean - (peak.value - mean) * in_peak as f64 / in_rest.max(1) as f64;
        // Rounding must not turn an idle rest into a faint value.
        let rest = if rest.abs() < 1e-9 * mean.abs() { 0.0 } else { rest.min(peak.value) };
        self.push(peak.from, rest);
        self.push(peak.to, peak.value);
        self.push(to, rest);
    }

    /// Lets the last step, which must exist, run on.
    pub(super) fn prolong(&mut self, to: i64) {
        self.edges[self.values.len()] = to;
    }

    /// Whether it could have been measured. What comes from a pack may not.
    pub fn is_sound(&self) -> bool {
        let is_coordinate = |edge: &i64| edge.unsigned_abs() < 1 << 62;
        self.edges.len() == self.values.len() + 1 && self.edges.is_sorted() && self.edges.iter().all(is_coordinate)
    }

    pub fn span(&self) -> Range<i64> {
        self.edges[0]..self.edges[self.values.len()]
    }

    /// The steps that reach into `range`, whole.
    pub fn within(&self, range: Range<i64>) -> impl ExactSizeIterator<Item = Step> + Clone {
        let first = self.edges[1..].partition_point(|&to| to <= range.start);
        let end = self.edges[..self.values.len()].partition_point(|&from| from < range.end);
        (first..end).map(|at| Step { from: self.edges[at], to: self.edges[at + 1], value: self.values[at] })
    }

    /// A step wherever either has one. Both must span the same range.
    pub(super) fn combined(&self, other: &Self, combine: impl Fn(f64, f64) -> f64) -> Self {
        let mut both = Self::starting_at(self.edges[0], self.grain.max(other.grain));
        for ours in self.within(self.span()) {
            for theirs in other.within(ours.from..ours.to) {
                both.push(ours.to.min(theirs.to), combine(ours.value, theirs.value));
            }
        }
        both
    }
}
