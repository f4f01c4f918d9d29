//! Searches for an order of low cost: BestFirst, TwoOpt, Mathiesen and Schulz's UpwardsOpt, and restarts of it.

use super::Costs;
use crate::error::{Error, Result};
use crate::format;
use crate::jobs::{Progress, parallel};

use serde::{Deserialize, Serialize};

/// UpwardsOpt stops after a pass that gains no more than this.
const LEAST_GAIN: f64 = 0.01;
/// The effort that `best` spends on restarts. Effort is counted, not timed, so that every run gives the same order.
const RESTART_EFFORT: u64 = 1_500_000_000;
/// Restarts side by side. Fixed, since the order must not depend on the number of cores.
const RESTARTS_PER_ROUND: u64 = 4;
/// Rounds without a gain after which a small chart is taken to be at its best.
const PATIENCE: u32 = 24;
/// The most effort that one pass may take: minutes.
const PASS_LIMIT: u64 = 100_000_000_000;

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Method {
    /// As in the file
    Input,
    /// Stack the cheapest remaining layer next
    BestFirst,
    /// From there, swap neighbours while that helps
    TwoOpt,
    /// Move each layer to its best place, pass after pass
    Upwards,
    /// From there, shuffle a few layers and try again
    Best,
}

impl Method {
    /// The layers, bottom first.
    pub fn order(self, costs: &Costs, progress: &Progress) -> Result<Vec<usize>> {
        let input = (0..costs.len()).collect();
        if self == Self::Input || costs.len() < 2 {
            return Ok(input);
        }
        let layers = format::counted(costs.len() as u64, "layer");
        let pass_effort = (0..costs.len()).map(|layer| costs.effort(layer)).sum::<u64>() * costs.len() as u64;
        if pass_effort > PASS_LIMIT {
            let cause = format!("{layers} of this length are over the limit for ordering");
            return Err(Error::new(cause).remedy("Give --top 500 to keep the largest, or --order input."));
        }
        progress.begin(format!("Ordering {layers}"), 0);
        match self {
            Self::Input => Ok(input),
            Self::BestFirst => best_first(costs, progress),
            Self::TwoOpt => two_opt(costs, best_first(costs, progress)?, progress),
            Self::Upwards => Ok(CostedOrder::new(costs, input).upwards(LEAST_GAIN, progress)?.order),
            Self::Best => Ok(restarted(CostedOrder::new(costs, input).upwards(LEAST_GAIN, progress)?, progress)?.order),
        }
    }
}

fn best_first(costs: &Costs, progress: &Progress) -> Result<Vec<usize>> {
    let mut below = costs.nothing_below();
    let mut order = Vec::new();
    let mut remaining: Vec<usize> = (0..costs.len()).collect();
    loop {
        progress.check()?;
        let priced = remaining.iter().map(|&layer| costs.cost_on(&below, layer)).enumerate();
        let Some((cheapest, _)) = priced.min_by(|a, b| a.1.total_cmp(&b.1)) else { return Ok(order) };
        costs.add_layer(&mut below, remaining[cheapest]);
        order.push(remaining.remove(cheapest));
    }
}

fn two_opt(costs: &Costs, mut order: Vec<usize>, progress: &Progress) -> Result<Vec<usize>> {
    // Rounding must not pass for a gain, or two layers could change places for ever.
    const SURELY_LESS: f64 = 1.0 - 1e-12;
    let mut raised = costs.nothing_below();
    loop {
        progress.check()?;
        let mut below = costs.nothing_below();
        let mut swapped = false;
        for height in 1..order.len() {
            let mut pair_cost = |lower: usize, upper: usize| {
                raised.clone_from(&below);
                costs.add_layer(&mut raised, lower);
                costs.cost_on(&below, lower) + costs.cost_on(&raised, upper)
            };
            let lower = order[height - 1];
            let upper = order[height];
            if costs.overlap(lower, upper) && pair_cost(upper, lower) < SURELY_LESS * pair_cost(lower, upper) {
                order.swap(height - 1, height);
                swapped = true;
            }
            costs.add_layer(&mut below, order[height - 1]);
        }
        if !swapped {
            return Ok(order);
        }
    }
}

/// Iterated local search: perturbs the best order so far and improves it, again and again.
fn restarted<'a>(mut best: CostedOrder<'a>, progress: &Progress) -> Result<CostedOrder<'a>> {
    progress.begin(progress.stage(), RESTART_EFFORT);
    let mut spent = 0;
    let mut idle_rounds = 0;
    let mut first_seed = 0;
    let mut round_effort = best.effort * RESTARTS_PER_ROUND;
    while spent + round_effort <= RESTART_EFFORT && idle_rounds < PATIENCE {
        let restart = |number: usize| best.perturbed(first_seed + number as u64).upwards(LEAST_GAIN / 5.0, progress);
        let tries = parallel::try_map(RESTARTS_PER_ROUND as usize, restart)?;
        round_effort = tries.iter().map(|stack| stack.effort).sum();
        spent += round_effort;
        idle_rounds += 1;
        first_seed += RESTARTS_PER_ROUND;
        progress.advance(round_effort)?;
        for stack in tries {
            if stack.cost() < best.cost() * (1.0 - 1e-9) {
                best = stack;
                idle_rounds = 0;
            }
        }
    }
    if best.effort > RESTART_EFFORT { Ok(best) } else { best.upwards(LEAST_GAIN / 100.0, progress) }
}

/// An order, with the cost of each layer where it lies.
struct CostedOrder<'a> {
    costs: &'a Costs,
    order: Vec<usize>,
    layer_costs: Vec<f64>,
    effort: u64,
}

impl<'a> CostedOrder<'a> {
    fn new(costs: &'a Costs, order: Vec<usize>) -> Self {
        Self { costs, layer_costs: costs.layer_costs(&order), order, effort: 0 }
    }

    fn cost(&self) -> f64 {
        self.layer_costs.iter().sum()
    }

    /// With a tenth of the layers swapped at random.
    fn perturbed(&self, seed: u64) -> Self {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut order = self.order.clone();
        let count = order.len() as u32;
        for _ in 0..(count / 10).max(2) {
            order.swap(random.u32(..count) as usize, random.u32(..count) as usize);
        }
        Self::new(self.costs, order)
    }

    fn upwards(mut self, least_gain: f64, progress: &Progress) -> Result<Self> {
        loop {
            let before = self.cost();
            for layer in self.order.clone() {
                progress.check()?;
                self.move_to_best_place(layer);
            }
            if self.cost().partial_cmp(&(before * (1.0 - least_gain))).is_none_or(std::cmp::Ordering::is_ge) {
                return Ok(self);
            }
        }
    }

    /// Lifts `moved` from the bottom to the top in one sweep, and leaves it at the lowest of its cheapest places.
    /// Each layer that it passes has one cost under it and one over it, and one of those is known already.
    fn move_to_best_place(&mut self, moved: usize) {
        let costs = self.costs;
        let Some(old_place) = self.order.iter().position(|&layer| layer == moved) else { return };
        self.order.remove(old_place);
        self.layer_costs.remove(old_place);

        let mut below = costs.nothing_below();
        let mut raised = costs.nothing_below();
        costs.add_layer(&mut raised, moved);
        let mut other_side = self.layer_costs.clone();
        let mut own_cost = costs.cost_on(&below, moved);
        let mut others_change = 0.0;
        let mut least = own_cost;
        let mut place = 0;
        let mut cost_there = own_cost;
        for (height, &layer) in self.order.iter().enumerate() {
            let meets = costs.overlap(layer, moved);
            let was_under = height < old_place;
            if meets {
                other_side[height] = costs.cost_on(if was_under { &raised } else { &below }, layer);
            }
            costs.add_layer(&mut below, layer);
            if height + 1 < old_place {
                costs.add_layer(&mut raised, layer);
            }
            self.effort += costs.effort(layer);
            if meets {
                let change = other_side[height] - self.layer_costs[height];
                others_change += if was_under { -change } else { change };
                own_cost = costs.cost_on(&below, moved);
                self.effort += costs.effort(moved);
                if own_cost + others_change < least {
                    least = own_cost + others_change;
                    place = height + 1;
                    cost_there = own_cost;
                }
            }
        }
        let passed = place.min(old_place)..place.max(old_place);
        self.layer_costs[passed.clone()].copy_from_slice(&other_side[passed]);
        self.order.insert(place, moved);
        self.layer_costs.insert(place, cost_there);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::series::{Criteria, Layers};

    fn order(method: Method, costs: &Costs) -> Vec<usize> {
        method.order(costs, &Progress::default()).unwrap()
    }

    #[test]
    fn the_sweep_finds_the_place_that_trying_each_would() {
        let mixed = Criteria { flatness: 0.5, continuity: 0.2, lines: [1.0, 1.0, 0.0], ..Costs::USUAL };
        for (seed, criteria) in [Costs::USUAL, mixed].into_iter().cycle().take(10).enumerate() {
            let costs = Costs::of(&Layers::random(seed as u64, 12, 30), criteria);
            let mut stack = CostedOrder::new(&costs, (0..12).collect());
            for moved in 0..12 {
                let others: Vec<usize> = stack.order.iter().copied().filter(|&layer| layer != moved).collect();
                let cost_at = |place: usize| costs.chart(&[&others[..place], &[moved], &others[place..]].concat());
                let least = (0..12).map(cost_at).fold(f64::INFINITY, f64::min);
                let lowest = (0..12).find(|&place| cost_at(place) < least * (1.0 + 1e-12)).unwrap();
                stack.move_to_best_place(moved);
                assert_eq!(stack.order[lowest], moved);
                assert!((stack.cost() / least - 1.0).abs() < 1e-12);
            }
        }
    }

    #[test]
    fn each_method_improves_on_the_one_it_starts_from() {
        let costs = Costs::of(&Layers::random(3, 24, 20), Costs::USUAL);
        let cost = |method| costs.chart(&order(method, &costs));
        assert!(cost(Method::TwoOpt) < cost(Method::BestFirst));
        assert!(cost(Method::Upwards) < cost(Method::Input));
        assert!(cost(Method::Best) < cost(Method::Upwards));
    }

    #[test]
    fn two_opt_leaves_no_swap_that_helps() {
        let costs = Costs::of(&Layers::random(4, 20, 25), Costs::USUAL);
        let found = order(Method::TwoOpt, &costs);
        for height in 1..found.len() {
            let mut swapped = found.clone();
            swapped.swap(height - 1, height);
            assert!(costs.chart(&swapped) >= costs.chart(&found) * (1.0 - 1e-9));
        }
    }

    #[test]
    fn best_does_not_depend_on_the_number_of_threads() {
        let costs = Costs::of(&Layers::random(5, 16, 20), Costs::USUAL);
        let with = |threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        assert_eq!(with(1).install(|| order(Method::Best, &costs)), with(3).install(|| order(Method::Best, &costs)));
    }
}
