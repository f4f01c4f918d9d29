//! Which clusters may join, and how their distance is measured.

use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, clap::ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Metric {
    /// Neighbours that start and end together
    AdjacentFair,
    /// The same, small ones first
    AdjacentBiased,
    /// Any elements that start and end together
    IndependentFair,
    /// The same, small ones first
    IndependentBiased,
}

impl Metric {
    pub(super) fn is_adjacent(self) -> bool {
        matches!(self, Self::AdjacentFair | Self::AdjacentBiased)
    }

    pub fn is_biased(self) -> bool {
        matches!(self, Self::AdjacentBiased | Self::IndependentBiased)
    }
}
