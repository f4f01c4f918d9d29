//! A flame graph's numbers as JSON, as CSV and as text, and the gate on its growth.

use super::Flame;
use crate::error::{Error, Result, printable};
use crate::format;
use crate::store::RecordedRun;
use crate::trace::analysis::call_tree::{Amount, NameTotal};
use crate::trace::analysis::findings::{FindingKind, most_self_text};
use crate::views::text_cell;
use serde_json::{Map, Value, json};
use std::collections::BTreeMap;
use std::io::Write;

const MOST_IN_FACTS: usize = 100;
const MOST_IN_TEXT: usize = 10;

/// A whole weight is written without a fraction.
fn number(weight: f64) -> Value {
    if weight == (weight as i64) as f64 { (weight as i64).into() } else { weight.into() }
}

pub(super) fn facts(flame: &Flame, runs: &[RecordedRun]) -> Value {
    let tree = &flame.tree;
    let largest = |size: fn(&Amount) -> f64| {
        let mut names: Vec<&NameTotal> = flame.names.iter().filter(|sums| size(&sums.own) != 0.0).collect();
        crate::sort::by_float(&mut names, |sums| -size(&sums.own).abs());
        let entry = |sums: &NameTotal| (tree.name(sums.name).to_owned(), number(size(&sums.own)));
        names.into_iter().take(MOST_IN_FACTS).map(entry).collect::<Map<_, _>>()
    };
    let heaviest = flame.names.first().filter(|sums| sums.own.weight != 0.0 && !tree.meaning.is_comparison);
    let finding = |sums: &NameTotal| json!({ "kind": FindingKind::MostSelf, "text": most_self_text(tree, sums), "name": tree.name(sums.name) });
    let mut counts = BTreeMap::<String, u64>::new();
    for (name, &count) in runs.iter().flat_map(RecordedRun::counts) {
        let sum = counts.entry(name.clone()).or_default();
        *sum = sum.saturating_add(count);
    }
    let total = tree.total();
    let unit = tree.meaning.unit.word();
    let mut facts = json!({ "unit": unit, "total": number(total.weight), "self": largest(|own| own.weight) });
    if tree.meaning.is_comparison {
        facts["total_before"] = number(total.before);
        facts["change"] = largest(Amount::change).into();
    }
    facts["counts"] = json!(counts);
    facts["findings"] = heaviest.map(finding).into_iter().collect();
    facts
}

pub(super) fn write_csv(flame: &Flame, out: &mut csv::Writer<&mut dyn Write>) -> csv::Result<()> {
    const COLUMNS: [&str; 8] =
        ["name", "self", "total", "count", "self_before", "total_before", "self_change", "total_change"];
    let meaning = &flame.tree.meaning;
    let width = if meaning.is_comparison { COLUMNS.len() } else { 4 };
    out.write_record(&COLUMNS[..width])?;
    for NameTotal { name, own, total } in &flame.names {
        let count = meaning.counted.count(own, total) as f64;
        let numbers = [own.weight, total.weight, count, own.before, total.before, own.change(), total.change()];
        out.write_field(text_cell(flame.tree.name(*name)).as_bytes())?;
        out.write_record(numbers[..width - 1].iter().map(f64::to_string))?;
    }
    Ok(())
}

/// The total in words, such as "3.2 MiB live at the peak".
pub(super) fn summary(flame: &Flame) -> String {
    let meaning = &flame.tree.meaning;
    let total = flame.tree.total();
    let weighed = format!("{} {}", meaning.unit.format(total.weight), meaning.caption);
    let growth = if total.change() == 0.0 { 0.0 } else { total.change() / total.before.abs() };
    match growth {
        _ if !meaning.is_comparison => weighed,
        0.0 => format!("{weighed}, as before"),
        f64::INFINITY => format!("{weighed}, up from nothing"),
        _ => {
            let direction = if growth > 0.0 { "up" } else { "down" };
            let percent = format::number(100.0 * growth.abs());
            format!("{weighed}, {direction} {percent}% from {}", meaning.unit.format(total.before))
        }
    }
}

pub(super) fn text(flame: &Flame) -> String {
    let listed: Vec<_> = flame.names.iter().filter(|sums| sums.own.change() != 0.0).take(MOST_IN_TEXT).collect();
    let weights: Vec<String> = listed.iter().map(|sums| flame.describe(&sums.own)).collect();
    let width = weights.iter().map(|text| text.chars().count()).max().unwrap_or(0);
    let line = |(sums, weight): (&&NameTotal, &String)| {
        format!("  {weight:>width$}  {}", printable(flame.tree.name(sums.name)))
    };
    let lines = std::iter::once(printable(&summary(flame))).chain(listed.iter().zip(&weights).map(line));
    lines.collect::<Vec<_>>().join("\n")
}

pub(super) fn check_growth(flame: &Flame, most_percent: f64) -> Result<()> {
    let total = flame.tree.total();
    if 100.0 * total.change() <= most_percent * total.before.abs() {
        return Ok(());
    }
    let error = Error::new(format!("the total is {}, and --max-growth is {most_percent}%", summary(flame)));
    Err(match flame.names.iter().find(|sums| sums.own.change() > 0.0) {
        Some(sums) => {
            let name = crate::error::quoted(flame.tree.name(sums.name));
            error.remedy(format!("Look at {name}, which grew most: {}.", flame.describe(&sums.own)))
        }
        None => error,
    })
}
