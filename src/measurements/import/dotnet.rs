//! BenchmarkDotNet's report, as CSV or as the Markdown table that it also prints.
//!
//! The columns are the method, then the job's settings and the benchmark's parameters, then `Mean` and the other
//! statistics. Each cell names its own unit.

use super::runs::{Measurement, Parameter, ResultsFile, Run};
use super::units::Conversion;
use crate::error::Result;
use crate::input::{Row, Survey, Table, header_key};

const METRICS: &[&str] = &["mean", "median", "min", "max", "allocated"];

/// Whether `text` has the header of a Markdown report.
pub(super) fn has_markdown_header(text: &str) -> bool {
    let has = |line: &str, name: &str| line.split('|').any(|cell| cell.trim() == name);
    text.lines().any(|line| line.trim_end().ends_with('|') && has(line, "Method") && has(line, "Mean"))
}

/// The Markdown table in `text` with `|` between its cells and nothing around them. Every line keeps its number.
pub(super) fn without_markdown(text: &str) -> String {
    let mut has_header = false;
    let line = |line: &str| {
        // A log has one table for each class, and repeats them at its end.
        let is_repeated_header = has_markdown_header(line) && std::mem::replace(&mut has_header, true);
        let is_rule = line.chars().all(|letter| matches!(letter, '|' | '-' | ':' | ' '));
        match line.trim().strip_suffix('|').filter(|_| has_header && !is_repeated_header && !is_rule) {
            Some(cells) => cells.strip_prefix('|').unwrap_or(cells).replace("**", "").replace("&#39;", "'") + "\n",
            None => "\n".to_owned(),
        }
    };
    text.lines().map(line).collect()
}

pub(super) fn read_table(table: Table, file: &mut ResultsFile) -> Result<()> {
    let columns = table.columns().clone();
    let method = columns.named("Method")?;
    let mean = columns.named("Mean")?;
    // Dozens of the job's settings are the same in every row.
    let survey = Survey::of(&table.preview);
    file.describe_table(&table, |column| column == method || (column < mean && survey.values(column).len() > 1));
    let is_metric = |&column: &usize| METRICS.contains(&header_key(&columns.names[column]).as_str());
    let metrics: Vec<usize> = (mean..columns.names.len()).filter(is_metric).collect();
    let warnings = table.for_each_row(|row| {
        if row.is_missing(mean) {
            file.skipped.add("benchmarks that failed");
            return Ok(());
        }
        let parameter = |column: usize| Parameter::from_cell(columns.names[column].as_str().into(), row, column);
        let is_given = |&column: &usize| !row.is_missing(column) && row.text(column) != "?";
        let measurement = |column: usize| measurement(&columns.names[column], column == mean, row, column);
        file.add(Run {
            name: row.text(method).trim_matches('\'').to_owned(),
            parameters: (0..mean)
                .filter(|&column| column != method)
                .filter(is_given)
                .map(parameter)
                .collect::<Result<_>>()?,
            measurements: metrics.iter().copied().filter(is_given).map(measurement).collect::<Result<_>>()?,
        })
    })?;
    file.warnings.extend(warnings);
    Ok(())
}

fn measurement(header: &str, is_usual: bool, row: &Row, column: usize) -> Result<Measurement> {
    let metric = header.split(['[', '(']).next().unwrap_or(header).trim();
    let conversion = Conversion::of_header(header).unwrap_or_default();
    let mut measurement = Measurement::from_cell(metric.into(), is_usual, conversion, row, column)?;
    // Its kilobyte has 1,024 bytes.
    if let Some(power) = ["KB", "MB", "GB"].iter().position(|unit| row.text(column).ends_with(unit)) {
        measurement.value *= 1.024f64.powi(power as i32 + 1);
    }
    Ok(measurement)
}

#[cfg(test)]
mod tests {
    use super::super::series_in;

    #[test]
    fn csv_and_markdown_agree() {
        let csv = "Method;Job;WarmupCount;Rows;Mean;Error;StdDev;Ratio;Allocated\n\
                   Join;Default;6;10;900,0 μs;1,0 μs;1,0 μs;1,00;512 B\n\
                   Join;Default;6;20;2.500,0 μs;1,0 μs;1,0 μs;1,00;1 KB\n\
                   Join;Default;6;40;9.000,0 μs;1,0 μs;1,0 μs;1,00;2 KB\n\
                   Join;Default;6;80;NA;NA;NA;?;NA\n";
        let markdown = "```\nBenchmarkDotNet v0.14.0, Linux\n.NET SDK 8.0.100\n```\n\
                        | Method | Rows | Mean | Error | Allocated |\n|--- |--- |---:|---:|---:|\n\
                        | **Join** | **10** | **900.0 μs** | **1.0 μs** | **512 B** |\n|  |  |  |  |  |\n\
                        | Join | 20 | 2,500.0 μs | 1.0 μs | 1 KB |\n| Join | 40 | 9,000.0 μs | 1.0 μs | 2 KB |\n\n\
                        Mean : Arithmetic mean of all measurements\n";
        for text in [csv, markdown] {
            let summary = |metrics| series_in(text, None, metrics).unwrap().summary();
            assert_eq!(summary(&[]), ["Join: 10=900 µs, 20=2.5 ms, 40=9 ms"]);
            assert_eq!(summary(&["Allocated"]), ["Join: 10=512 B, 20=1 KiB, 40=2 KiB"]);
        }
    }
}
