//! The points of a loop nest: how many there are, and what was made at each.

use super::expression::Expression;
use super::{LOOP_LIMIT, Leaf, Loop};
use crate::error::{Error, Result, quoted};
use crate::format::count;
use crate::input::Limit;
use rustc_hash::FxHashMap;
use std::ops::RangeInclusive;

pub(super) const SMALLER: &str = "Use smaller ranges or parameters; a small graph shows the same structure.";
const POINTS: Limit = Limit::new(10_000_000, "points in all loops", SMALLER).lower_for_fuzzing();
/// About half a minute of evaluating expressions.
const STEPS: Limit = Limit::new(5_000_000_000, "steps for all rules at all points", SMALLER).lower_for_fuzzing();
const INDEX_LIMIT: f64 = 1e9;

/// Index values, with zeros after the last.
pub(super) type Point = [i32; LOOP_LIMIT];

impl Loop {
    pub fn range(&self, variables: &[f64]) -> Result<RangeInclusive<i32>> {
        let bound = |expression: &Expression| match expression.value(variables) {
            value if value.abs() <= INDEX_LIMIT => Ok(value as i32),
            value => Err(Error::new(format!("a bound is {value}, and the limit is ±{}", count(INDEX_LIMIT as u64)))
                .at(format_args!("line {}, val={}", self.line, quoted(&self.text)))
                .remedy("Check the parameters that it uses.")),
        };
        Ok(bound(&self.first)?..=bound(&self.last)?)
    }
}

/// The work that one build has asked for so far.
#[derive(Default)]
pub(super) struct Budget {
    pub points: u64,
    steps: u64,
}

impl Budget {
    fn spend(&mut self, points: u64, cost: u64) -> Result<()> {
        self.points += points;
        POINTS.check(self.points as usize)?;
        self.take_steps(points.saturating_mul(cost))
    }

    pub fn take_steps(&mut self, steps: u64) -> Result<()> {
        self.steps = self.steps.saturating_add(steps);
        STEPS.check(self.steps as usize)
    }
}

/// The box around a leaf's points.
struct Extent<'a> {
    low: Point,
    high: Point,
    points: u64,
    /// What each point is counted against, and with how many steps.
    budget: &'a mut Budget,
    cost: u64,
}

impl Extent<'_> {
    /// The innermost loop is counted without being run, so an absurd nest is refused at once.
    fn survey(&mut self, loops: &[std::sync::Arc<Loop>], depth: usize, variables: &mut Vec<f64>) -> Result<()> {
        let Some(this) = loops.get(depth) else { return self.budget.spend(1, self.cost) };
        let range = this.range(variables)?;
        if range.is_empty() {
            return self.budget.spend(1, self.cost);
        }
        self.low[depth] = self.low[depth].min(*range.start());
        self.high[depth] = self.high[depth].max(*range.end());
        if depth + 1 == loops.len() {
            let points = u64::from(range.end().abs_diff(*range.start())) + 1;
            self.points += points;
            return self.budget.spend(points, self.cost);
        }
        for value in range {
            variables.push(value.into());
            self.survey(loops, depth + 1, variables)?;
            variables.pop();
        }
        Ok(())
    }
}

/// The newest thing made at each point of a leaf.
pub(super) enum PointTable<T> {
    Dense { low: Point, sides: [u32; LOOP_LIMIT], loops: usize, cells: Vec<Option<T>> },
    Sparse(FxHashMap<Point, T>),
}

impl<T: Copy> PointTable<T> {
    /// Counts the leaf's points against the budget. `variables` are the parameters.
    pub fn plan(leaf: &Leaf, variables: &mut Vec<f64>, budget: &mut Budget) -> Result<Self> {
        /// A triangular nest of three loops fills a sixth of its box.
        const MOST_CELLS_PER_POINT: u64 = 8;
        let cost = leaf.cost();
        let mut extent = Extent { low: [i32::MAX; LOOP_LIMIT], high: [i32::MIN; LOOP_LIMIT], points: 0, budget, cost };
        extent.survey(&leaf.loops, 0, variables).map_err(|error| error.at_line(leaf.line))?;
        let low = extent.low;
        let loops = leaf.loops.len();
        let sides = std::array::from_fn(|axis| extent.high[axis].abs_diff(low[axis]).saturating_add(1));
        let volume = sides[..loops].iter().fold(1u64, |volume, &side| volume.saturating_mul(side.into()));
        Ok(if volume <= MOST_CELLS_PER_POINT * extent.points {
            Self::Dense { low, sides, loops, cells: vec![None; volume as usize] }
        } else {
            Self::Sparse(FxHashMap::default())
        })
    }

    #[inline]
    pub fn get(&self, point: &Point) -> Option<T> {
        match self {
            Self::Dense { low, sides, loops, cells } => cells[cell(point, low, &sides[..*loops])?],
            Self::Sparse(map) => map.get(point).copied(),
        }
    }

    /// `point` is one of the leaf's.
    pub fn set(&mut self, point: &Point, made: T) {
        match self {
            Self::Dense { low, sides, loops, cells } => {
                if let Some(cell) = cell(point, low, &sides[..*loops]) {
                    cells[cell] = Some(made);
                }
            }
            Self::Sparse(map) => _ = map.insert(*point, made),
        }
    }
}

#[inline]
fn cell(point: &Point, low: &Point, sides: &[u32]) -> Option<usize> {
    let mut cell = 0;
    for (axis, &side) in sides.iter().enumerate() {
        let along = u32::try_from(point[axis].checked_sub(low[axis])?).ok().filter(|&along| along < side)?;
        cell = cell * side as usize + along as usize;
    }
    point[sides.len()..].iter().all(|&extra| extra == 0).then_some(cell)
}
