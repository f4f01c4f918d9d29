//! Finds the members of a table that hold others: totals, and groups of countries. Stacked on their own parts, they
//! would count everything twice or more.
//!
//! A name alone proves nothing, since a table may list continents and no countries. Numbers alone prove nothing either,
//! since one series can be the sum of two others by chance. So a member is left out only where both agree, and named
//! in a warning where one of them speaks.

use super::builder::Sums;
use crate::error::quoted;
use crate::format;
use crate::input::first_few;
use crate::input::roles::{is_total_name, words};
use crate::sort;

/// Published figures are rounded, and small parts are left out.
const TOLERANCE: f64 = 0.02;
/// With this many countries beside them, groups are not parts of the same partition.
const MANY_PARTS: usize = 10;

const WHOLES: &[&str] = &["world", "global", "wld", "owid wrl", "all", "t", "both", "overall"];
#[rustfmt::skip]
const GROUP_WORDS: &[&str] = &[
    "world", "income", "countries", "economies", "union", "euro", "eu", "oecd", "ibrd", "ida", "dividend", "situations",
    "africa", "asia", "europe", "america", "americas", "oceania", "caribbean", "pacific", "small", "g7", "g20", "opec",
];
const COUNTRIES_NAMED_LIKE_GROUPS: &[&str] = &["south africa", "united states of america"];

#[derive(Default)]
pub(super) struct Aggregates {
    /// Members that hold others, in rising order.
    pub certain: Vec<usize>,
    /// A warning about members that might.
    pub doubt: Option<String>,
}

impl Aggregates {
    /// `are_places` if the header says so. `lacks_code` says for each member whether a column of codes has none for
    /// it, and is empty without such a column.
    pub fn among(sums: &Sums, are_places: bool, lacks_code: &[bool]) -> Self {
        let all = 0..sums.len();
        let largest: Vec<f64> = (0..sums.points())
            .map(|point| all.clone().filter_map(|member| sums.get(member, point)).fold(0.0, f64::max))
            .collect();
        let is_whole = |&member: &usize| names_whole(sums.name(member)) && is_largest(sums, member, &largest);
        let whole = all.clone().find(is_whole).filter(|&whole| holds_the_rest(sums, whole));
        let are_places = are_places || whole.is_some_and(|whole| words(sums.name(whole)) == ["world"]);
        let is_group =
            |&member: &usize| lacks_code.get(member) == Some(&true) || names_group(sums.name(member), are_places);
        let rest: Vec<usize> = all.filter(|&member| Some(member) != whole).collect();
        let (groups, parts): (Vec<usize>, Vec<usize>) = rest.iter().copied().partition(is_group);

        let groups_hold_parts = match whole {
            _ if parts.is_empty() => false,
            Some(whole) => share(sums, &rest, whole) > 1.0 + 2.0 * TOLERANCE,
            None => (are_places && parts.len() >= MANY_PARTS) || groups.iter().any(|&one| is_sum_of(sums, one, &parts)),
        };
        let kept = if groups_hold_parts { &parts } else { &rest };
        let mut certain: Vec<usize> =
            whole.into_iter().chain(groups.iter().copied().filter(|_| groups_hold_parts)).collect();
        certain.sort_unstable();
        // Groups and parts that add up to the whole are a partition of it.
        let is_partition = whole.is_some_and(|whole| share(sums, &rest, whole) >= 1.0 - 2.0 * TOLERANCE);
        let doubt = match whole {
            _ if !groups_hold_parts && !is_partition && !groups.is_empty() && !parts.is_empty() => {
                Some(format!("these may be sums of others, and so count twice: {}", listed(sums, &groups)))
            }
            Some(whole) => overshoot(sums, kept, whole),
            None => unnamed_total(sums, kept, &largest),
        };
        Self { certain, doubt }
    }
}

/// The first few names, in quotes.
pub(super) fn listed(sums: &Sums, members: &[usize]) -> String {
    const MOST_NAMES: usize = 8;
    // Wholes come first, since they matter most.
    let mut names: Vec<&str> = members.iter().map(|&member| sums.name(member)).collect();
    sort::by_key(&mut names, |name| (!names_whole(name)).into());
    first_few(&names, MOST_NAMES)
}

fn names_whole(name: &str) -> bool {
    let words = words(name);
    let is_qualified =
        matches!(&words[..], [first, _] if first == "all") || words.iter().any(|word| is_total_name(word));
    is_qualified || is_total_name(name) || WHOLES.contains(&words.join(" ").as_str())
}

fn names_group(name: &str, are_places: bool) -> bool {
    let words = words(name);
    // Eurostat's `EU27_2020` and `EA19`.
    let is_union = |word: &str| {
        let members = word.strip_prefix("eu").or_else(|| word.strip_prefix("ea"));
        members.is_some_and(|members| members.len() == 2 && members.parse::<u8>().is_ok())
    };
    let is_country = COUNTRIES_NAMED_LIKE_GROUPS.contains(&words.join(" ").as_str());
    let names_region = |word: &String| GROUP_WORDS.contains(&word.as_str()) || is_union(word);
    words.iter().any(|word| word == "subtotal" || is_total_name(word))
        || (are_places && !is_country && words.iter().any(names_region))
}

/// `largest` has the largest value of any member at each point.
fn is_largest(sums: &Sums, member: usize, largest: &[f64]) -> bool {
    let mut given = largest.iter().enumerate().filter_map(|(point, largest)| Some((sums.get(member, point)?, largest)));
    given.clone().next().is_some() && given.all(|(own, largest)| own >= (1.0 - TOLERANCE) * largest)
}

/// `Total` and `World` need not be the sum of what is listed beside them. A name such as `all` or `total_time` must.
fn holds_the_rest(sums: &Sums, whole: usize) -> bool {
    let name = sums.name(whole);
    let rest: Vec<usize> = (0..sums.len()).filter(|&member| member != whole).collect();
    let is_plain = is_total_name(name) || words(name) == ["world"];
    let is_reached = || rest.len() >= 2 && share(sums, &rest, whole) >= 1.0 - TOLERANCE;
    !rest.is_empty() && (is_plain || (is_reached() && (name.len() > 1 || is_sum_of(sums, whole, &rest))))
}

/// The value of `whole` and the sum of `parts`, at each point where `whole` has one.
fn against<'a>(sums: &'a Sums, parts: &'a [usize], whole: usize) -> impl Iterator<Item = (f64, f64)> + 'a {
    let sum = |point: usize| parts.iter().filter_map(|&part| sums.get(part, point)).sum();
    (0..sums.points()).filter_map(move |point| Some((sums.get(whole, point)?, sum(point))))
}

/// The sum of `parts` as a share of `whole`.
fn share(sums: &Sums, parts: &[usize], whole: usize) -> f64 {
    let [own, sum] =
        against(sums, parts, whole).fold([0.0; 2], |so_far, (own, sum)| [so_far[0] + own, so_far[1] + sum]);
    sum / own
}

fn is_sum_of(sums: &Sums, whole: usize, parts: &[usize]) -> bool {
    let agrees = |(own, sum): (f64, f64)| (own - sum).abs() <= TOLERANCE * own;
    parts.len() >= 2 && against(sums, parts, whole).all(agrees) && share(sums, parts, whole) > 0.0
}

fn overshoot(sums: &Sums, kept: &[usize], whole: usize) -> Option<String> {
    let share = share(sums, kept, whole);
    (share > 1.0 + 2.0 * TOLERANCE && share.is_finite()).then(|| {
        let name = quoted(sums.name(whole));
        format!("the others add up to {} of {name}, so some overlap, or they are rates", format::percent(share))
    })
}

fn unnamed_total(sums: &Sums, kept: &[usize], largest: &[f64]) -> Option<String> {
    const FEWEST_POINTS: usize = 3;
    let candidate = kept.iter().copied().find(|&member| is_largest(sums, member, largest))?;
    let others: Vec<usize> = kept.iter().copied().filter(|&member| member != candidate).collect();
    (largest.len() >= FEWEST_POINTS && is_sum_of(sums, candidate, &others)).then(|| {
        format!("{} is the sum of the others at every time, and may be their total", quoted(sums.name(candidate)))
    })
}
