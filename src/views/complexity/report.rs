//! The findings in words and numbers: the table of verdicts, the facts, the CSV and the check of `--expect`.

use super::analysis::{Analysis, SeriesAnalysis};
use crate::error::{Error, Result, printable, quoted};
use crate::format;
use crate::measurements::{Class, FEWEST_SIZES, Series, SignatureBaseline};
use crate::views::{text_cell, widgets};
use serde::Serialize;
use std::io::Write;

#[derive(Serialize)]
pub(super) struct Facts<'a> {
    classes: &'a [Class],
    series: Vec<SeriesFacts<'a>>,
}

#[derive(Serialize)]
struct SeriesFacts<'a> {
    name: &'a str,
    class: Class,
    error: f64,
    runner_up: Option<Class>,
    /// Whether the runner-up fits about equally well.
    close: bool,
    /// False if the class is only the least bad.
    fits: bool,
    /// None if the signatures are still out of order at the largest size.
    baseline: Option<f64>,
    points: Vec<PointFacts>,
}

#[derive(Serialize)]
struct PointFacts {
    n: f64,
    position: f64,
    uncertainty: f64,
}

fn each<'a>(analysis: &'a Analysis, shown: &[bool]) -> impl Iterator<Item = (&'a Series, &'a SeriesAnalysis)> {
    analysis.loaded.series.iter().zip(&analysis.findings).zip(shown).filter(|(_, shown)| **shown).map(|(both, _)| both)
}

pub(super) fn facts<'a>(analysis: &'a Analysis, shown: &[bool]) -> Facts<'a> {
    let facts = |(series, finding): (&'a Series, &'a SeriesAnalysis)| {
        let sizes = &series.sizes[FEWEST_SIZES - 1..];
        let first = &finding.curves[0][0];
        let verdict = finding.verdict;
        let point =
            |(index, &n)| PointFacts { n, position: first.positions[index], uncertainty: first.uncertainties[index] };
        SeriesFacts {
            name: &series.name,
            class: verdict.best.class,
            error: verdict.best.error,
            runner_up: verdict.runner_up.map(|fit| fit.class),
            close: verdict.rival().is_some(),
            fits: !verdict.is_poor(),
            baseline: match finding.baseline {
                SignatureBaseline::FromTheStart => Some(sizes[0]),
                SignatureBaseline::From(size) => Some(size),
                SignatureBaseline::NotReached => None,
            },
            points: sizes.iter().enumerate().map(point).collect(),
        }
    };
    Facts { classes: &analysis.classes, series: each(analysis, shown).map(facts).collect() }
}

pub(super) fn table(analysis: &Analysis, shown: &[bool]) -> String {
    let row = |(series, finding): (&Series, &SeriesAnalysis)| {
        let best = finding.verdict.best;
        let next = finding.verdict.runner_up;
        let remark = match finding.verdict.rival() {
            _ if finding.verdict.is_poor() => "no class fits well",
            Some(_) => "both fit about equally well",
            None => "",
        };
        let [other, other_error] =
            next.map(|fit| [fit.class.to_string(), format::percent(fit.error)]).unwrap_or_default();
        let name = printable(&series.name);
        let sizes = series.sizes.len().to_string();
        [name, sizes, best.class.to_string(), format::percent(best.error), other, other_error, remark.to_owned()]
    };
    let header = ["series", "sizes", "class", "error", "runner-up", "error", ""].map(str::to_owned);
    let rows: Vec<[String; 7]> = std::iter::once(header).chain(each(analysis, shown).map(row)).collect();
    let widths: [usize; 7] =
        std::array::from_fn(|column| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0).min(100));
    let line = |row: &[String; 7]| {
        let cell = |(column, (text, width)): (usize, (&String, usize))| {
            if column % 2 == 1 { format!("{text:>width$}") } else { format!("{text:<width$}") }
        };
        row.iter().zip(widths).enumerate().map(cell).collect::<Vec<_>>().join("  ").trim_end().to_owned()
    };
    rows.iter().map(line).collect::<Vec<_>>().join("\n")
}

/// Why the data cannot be said to grow no faster than `expected`. A gate does not pass in doubt.
pub(super) fn objections(expected: Class, analysis: &Analysis, shown: &[bool]) -> Vec<String> {
    let objection = |(series, SeriesAnalysis { verdict, .. }): (&Series, &SeriesAnalysis)| {
        let name = quoted(&series.name);
        let class = verdict.best.class;
        if verdict.is_poor() {
            let error = format::percent(verdict.best.error);
            return Some(format!("no class fits {name}: the nearest, {class}, is off by {error}"));
        }
        let doubt = verdict.rival().map(|rival| format!(", though {rival} fits about equally well"));
        (class > expected).then(|| format!("{name} grows faster, as {class}{}", doubt.unwrap_or_default()))
    };
    let unreadable = |column: &String| {
        format!("the column {} could not be read; correct it, or give --column ignore=NAME", quoted(column))
    };
    let mut objections: Vec<String> = each(analysis, shown).filter_map(objection).collect();
    objections.extend(analysis.loaded.unreadable_columns.iter().map(unreadable));
    objections.extend((!shown.contains(&true)).then(|| "every series is hidden".to_owned()));
    objections
}

pub(super) fn verify(expected: Class, analysis: &Analysis, shown: &[bool]) -> Result<()> {
    let objections = objections(expected, analysis, shown);
    if objections.is_empty() {
        return Ok(());
    }
    let cause = format!("the check for growth of at most {expected} failed:\n{}", objections.join("\n"));
    Err(Error::new(cause).in_file(&analysis.loaded.title))
}

/// A row for each measurement and curve. Values are in seconds, bytes or joules where the unit is known.
pub(super) fn write_csv(analysis: &Analysis, shown: &[bool], out: &mut csv::Writer<&mut dyn Write>) -> csv::Result<()> {
    out.write_record(["series", "n", "value", "class", "estimator", "window", "position", "uncertainty"])?;
    for (series, finding) in each(analysis, shown) {
        let name = text_cell(&series.name);
        let class = finding.verdict.best.class.to_string();
        for curve in finding.curves.iter().flatten() {
            let estimator = widgets::value_name(&curve.estimator);
            let window = curve.window.to_string();
            for (index, (n, value)) in series.sizes.iter().zip(&series.values).enumerate() {
                let point = index.checked_sub(FEWEST_SIZES - 1);
                let (position, uncertainty) =
                    point.map(|point| (curve.positions[point], curve.uncertainties[point])).unzip();
                out.serialize((&name, n.to_string(), value, &class, &estimator, &window, position, uncertainty))?;
            }
        }
    }
    Ok(())
}
