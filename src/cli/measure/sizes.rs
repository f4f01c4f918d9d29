//! The list that `--sizes` takes.

use crate::input::parse_scaled;
use std::str::FromStr;

const MOST_SIZES: usize = 10_000;

/// Rising, and above zero.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Sizes(pub Vec<u64>);

impl FromStr for Sizes {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let mut sizes = Vec::new();
        for item in text.split(',') {
            sizes.extend(expand(item).ok_or("write sizes above 0 as 10,20,50 or 1k..1M or 1k..1Mx1.5 or 10..100+10")?);
            if sizes.len() > MOST_SIZES {
                return Err("the limit is 10,000 sizes");
            }
        }
        sizes.sort_unstable();
        sizes.dedup();
        Ok(Self(sizes))
    }
}

/// A size or a range. One that is too long is cut just past the limit.
fn expand(item: &str) -> Option<Vec<u64>> {
    let Some((first, rest)) = item.split_once("..") else { return Some(vec![whole(item)?]) };
    let (last, step, factor) = match (rest.split_once('+'), rest.split_once(['x', '*'])) {
        (Some((last, step)), _) => (last, whole(step)?, 1.0),
        (_, Some((last, factor))) => (last, 1, factor.trim().parse().ok().filter(|&factor: &f64| factor > 1.0)?),
        _ => (rest, 1, 2.0),
    };
    let first = whole(first)?;
    let last = whole(last)?;
    let next = |&size: &u64| {
        Some(size.checked_add(step)?.max(if factor > 1.0 { (size as f64 * factor).round() as u64 } else { 0 }))
    };
    let sizes = std::iter::successors(Some(first), next).take_while(|&size| size <= last);
    (first <= last).then(|| sizes.take(MOST_SIZES + 1).collect())
}

/// `1500`, `1.5k` or `1.5e3`.
fn whole(text: &str) -> Option<u64> {
    let text = text.trim().replace('_', "");
    let suffixed = [("k", 3), ("K", 3), ("M", 6), ("G", 9)]
        .into_iter()
        .find_map(|(suffix, places)| Some((text.strip_suffix(suffix)?, places)));
    let (number, places) = suffixed.unwrap_or((&text, 0));
    let is_whole = crate::input::Decimal::parse(number.as_bytes())?.places() <= places;
    parse_scaled(number.as_bytes(), places).filter(|&size| is_whole && size > 0).map(i64::unsigned_abs)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lists_and_ranges_expand() {
        let sizes = |text: &str| text.parse::<Sizes>().map(|sizes| sizes.0);
        assert_eq!(sizes("1.5k,3,1e2,3"), Ok(vec![3, 100, 1500]));
        assert_eq!(sizes("4..40,10..30+10"), Ok(vec![4, 8, 10, 16, 20, 30, 32]));
        assert_eq!(sizes("1..6x1.3"), Ok(vec![1, 2, 3, 4, 5]));
        assert!(["", "0", "2.5", "9..3", "1..9x1", "1..9+0", "1..1G+1"].iter().all(|text| sizes(text).is_err()));
    }
}
