//! Columns of text that name no layer. Rows that differ only in them are added, which is wrong where one row is the
//! total of others, or has another unit.

use super::aggregates::{self, Aggregates};
use super::builder::Sums;
use crate::error::quoted;
use crate::input::Row;
use crate::input::roles::{Dimension, names_places};

/// A column with more members holds ids or notes, and keeping their sums would cost much memory.
const MOST_MEMBERS: usize = 400;
const MOST_DIMENSIONS: usize = 16;
/// The first points suffice to tell a total from its parts.
const MOST_POINTS: usize = 500;

/// The table's values, summed by the members of each dimension.
#[derive(Default)]
pub(super) struct OtherDimensions(Vec<(Dimension, Sums)>);

/// Where one row's values go in one dimension.
pub(super) struct Member {
    dimension: usize,
    member: usize,
}

impl OtherDimensions {
    pub fn members(&mut self, row: &Row, dimensions: &[Dimension]) -> Vec<Member> {
        let member = |wanted: &Dimension| {
            let dimension = self.0.iter().position(|(known, _)| known.name == wanted.name).unwrap_or_else(|| {
                self.0.push((wanted.clone(), Sums::default()));
                self.0.len() - 1
            });
            let sums = &mut self.0[dimension].1;
            (sums.len() <= MOST_MEMBERS).then(|| Member { dimension, member: sums.member(wanted.member(row)) })
        };
        dimensions.iter().take(MOST_DIMENSIONS).filter_map(member).collect()
    }

    pub fn add(&mut self, members: &[Member], point: usize, value: f64) {
        for &Member { dimension, member } in members.iter().filter(|_| point < MOST_POINTS) {
            self.0[dimension].1.add(member, point, value);
        }
    }

    /// Which dimensions have several members, in words.
    pub fn varying(&self) -> Option<String> {
        let varying = self.0.iter().filter(|(_, sums)| sums.len() > 1);
        let names: Vec<String> = varying.map(|(dimension, _)| quoted(&dimension.name)).collect();
        (!names.is_empty()).then(|| format!("rows differ in {}; --by chooses the layers", names.join(", ")))
    }

    /// What keeps apart the rows that must not be added.
    pub fn filter(&self, keep_totals: bool) -> RowFilter {
        let mut filter = RowFilter::default();
        for (dimension, sums) in self.0.iter().filter(|(_, sums)| sums.len() > 1) {
            let name = quoted(&dimension.name);
            if dimension.names_measures() {
                filter
                    .warnings
                    .push(format!("{name} has several measures, so only {} is stacked", quoted(sums.name(0))));
                let members = vec![sums.name(0).to_owned()];
                filter.rules.push(Rule { dimension: dimension.name.clone(), members, admits_members: true });
            } else if !keep_totals && sums.len() <= MOST_MEMBERS {
                let totals = Aggregates::among(sums, names_places(&dimension.name), &[]).certain;
                if !totals.is_empty() {
                    let listed = aggregates::listed(sums, &totals);
                    filter.warnings.push(format!("rows left out as sums of others, by their {name}: {listed}"));
                    let members = totals.iter().map(|&member| sums.name(member).to_owned()).collect();
                    filter.rules.push(Rule { dimension: dimension.name.clone(), members, admits_members: false });
                }
            }
        }
        filter
    }
}

#[derive(Default)]
pub(super) struct RowFilter {
    pub rules: Vec<Rule>,
    pub warnings: Vec<String>,
}

/// Admits only the rows of these members, or else all others.
pub(super) struct Rule {
    dimension: String,
    members: Vec<String>,
    admits_members: bool,
}

impl RowFilter {
    /// `dimensions` are those of the row's table.
    pub fn admits(&self, row: &Row, dimensions: &[Dimension]) -> bool {
        let member_of = |name: &str| dimensions.iter().find(|own| own.name == name).map(|own| own.member(row));
        self.rules.iter().all(|Rule { dimension, members, admits_members }| {
            member_of(dimension).is_none_or(|own| members.iter().any(|member| member == own) == *admits_members)
        })
    }
}
