//! Stable sorts that share their machine code.
//!
//! The standard library compiles a whole sort anew for each closure, which is a large part of the time that a build
//! takes. These sort a list of indices, with one copy of the code, and then move the items. They allocate, so a sort of
//! millions of items, or one inside a hot loop, is better left to the standard library.

use std::cmp::Ordering;

pub(crate) fn by<T>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) {
    let swaps = swaps_by(items.len(), &|a, b| compare(&items[a], &items[b]));
    swaps.into_iter().enumerate().for_each(|(place, other)| items.swap(place, other));
}

/// Each key is worked out once.
pub(crate) fn by_key<T>(items: &mut [T], key: impl FnMut(&T) -> i64) {
    let swaps = swaps_by_key(&mut items.iter().map(key));
    swaps.into_iter().enumerate().for_each(|(place, other)| items.swap(place, other));
}

/// In the order of `f64::total_cmp`.
pub(crate) fn by_float<T>(items: &mut [T], mut key: impl FnMut(&T) -> f64) {
    let rising = |bits: i64| if bits < 0 { bits ^ i64::MAX } else { bits };
    by_key(items, |item| rising(key(item).to_bits().cast_signed()));
}

fn swaps_by(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut order: Vec<usize> = (0..count).collect();
    order.sort_by(|&a, &b| compare(a, b));
    as_swaps(order)
}

fn swaps_by_key(keys: &mut dyn Iterator<Item = i64>) -> Vec<usize> {
    let mut keyed: Vec<(i64, usize)> = keys.zip(0..).collect();
    keyed.sort_by_key(|&(key, _)| key);
    as_swaps(keyed.into_iter().map(|(_, index)| index).collect())
}

/// For each place in turn, where its item lies once the swaps for the places before it are done.
fn as_swaps(mut order: Vec<usize>) -> Vec<usize> {
    for place in 0..order.len() {
        while order[place] < place {
            order[place] = order[order[place]];
        }
    }
    order
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_gives_the_order_of_the_standard_stable_sort() {
        let mut random = fastrand::Rng::with_seed(1);
        let keys = [f64::NEG_INFINITY, -2.0, -1.0, -0.0, 0.0, 1.0, 1e18, f64::NAN];
        for count in [0, 1, 2, 500] {
            let items: Vec<(f64, usize)> = (0..count).map(|id| (keys[random.usize(..keys.len())], id)).collect();
            let ids = |sort: fn(&mut [(f64, usize)])| {
                let mut sorted = items.clone();
                sort(&mut sorted);
                sorted.into_iter().map(|(_, id)| id).collect::<Vec<_>>()
            };
            let expected = ids(|items| items.sort_by(|a, b| a.0.total_cmp(&b.0)));
            assert_eq!(ids(|items| by(items, |a, b| a.0.total_cmp(&b.0))), expected);
            assert_eq!(ids(|items| by_float(items, |item| item.0)), expected);
            assert_eq!(ids(|items| by_key(items, |i| i.0 as i64)), ids(|items| items.sort_by_key(|i| i.0 as i64)));
        }
    }
}
