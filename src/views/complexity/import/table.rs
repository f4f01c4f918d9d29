//! Wide tables (the size, then a column for each series) and long ones (the series' name, the size, the values).

use super::grouping::is_size_name;
use super::runs::{File, Measurement, Parameter, Run};
use super::units::{self, Conversion};
use crate::error::{Error, Result, quoted};
use crate::input::{Confidence, Preview, Row, Survey, Table, header_key, names_columns};
use std::sync::Arc;

/// Columns of numbers that tell series apart.
const SETTINGS: &[&str] = &["threads", "cores", "workers", "processes", "procs", "jobs"];
/// Columns of numbers that are plotted only if `--metric` names them.
const ASIDES: &[&str] = &[
    "repeat",
    "rep",
    "repetition",
    "run",
    "trial",
    "seed",
    "iteration",
    "iterations",
    "samples",
    "stddev",
    "stdev",
    "std",
    "sd",
    "stderr",
    "error",
    "variance",
];

/// What `-o FILE.csv` writes beside the measurements.
const FINDINGS: &[&str] = &["class", "estimator", "window", "position", "uncertainty"];

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Parameter,
    /// Could be the size too, if the user says so.
    Metric {
        is_usual: bool,
        conversion: Conversion,
    },
    Unit,
    Unused,
}

pub(super) fn is_header(cells: &[&str]) -> bool {
    // A missing value, or a size such as 4k, does not make a header.
    cells[0].is_empty()
        || cells.iter().any(|&cell| !cell.is_empty() && units::size(cell).is_none() && names_columns(&[cell]))
}

pub(super) fn suits(table: &Preview) -> Confidence {
    let survey = Survey::of(table);
    let names = &table.columns.names;
    let is_measured =
        |&column: &usize| survey.holds_numbers(column) || (survey.holds_text(column) && has_units(&survey, column));
    let mut numbers = (first_column(table, &survey)..names.len()).filter(is_measured);
    let starts_with_sizes = numbers.next().is_some_and(|first| is_size_name(&names[first])) && !survey.holds_dates(0);
    if starts_with_sizes && numbers.next().is_some() { Confidence::Likely } else { Confidence::No }
}

fn has_units(survey: &Survey, column: usize) -> bool {
    survey.values(column).all(|cell| units::quantity(cell).is_some())
}

/// The one after any row numbers. A data frame's index can also be its sizes, but those do not count up from 0.
fn first_column(table: &Preview, survey: &Survey) -> usize {
    let names = &table.columns.names;
    let starts_at_zero = survey.values(0).take(2).eq(["0", "1"]);
    let others_suffice = names.len() > 2 && (starts_at_zero || names[1..].iter().any(|name| is_size_name(name)));
    usize::from(others_suffice && survey.counts_rows(&table.columns))
}

/// The size's column, and what each column is for.
fn roles(table: &Preview) -> Result<(usize, Vec<Role>)> {
    let survey = Survey::of(table);
    let names = &table.columns.names;
    let first = first_column(table, &survey);
    let is_exported = FINDINGS.iter().all(|key| table.columns.find(&[key]).is_some());
    let holds_words = |column: usize| survey.holds_text(column) && !has_units(&survey, column);
    let measured = || (first..names.len()).filter(|&column| survey.values(column).len() > 0 && !holds_words(column));
    // After a first column of sizes, one that is called `n` or `size` is a series.
    let starts_with_value =
        Conversion::of_header(&names[first]).is_some() || header_key(&names[first]).ends_with("time");
    let starts_with_fractions =
        survey.values(first).any(|cell| units::size(cell).is_some_and(|size| size.fract() != 0.0));
    let starts_otherwise = starts_with_value || starts_with_fractions || holds_words(first);
    let is_size = |&column: &usize| {
        is_size_name(&names[column]) && (column == first || starts_otherwise || survey.repeats(first))
    };
    let size = (first..names.len()).find(is_size).or_else(|| measured().next());
    let size = size.filter(|&size| measured().any(|column| column != size)).ok_or_else(|| {
        let remedy = "Give a table with a column of sizes and columns of measurements, or a benchmark's results.";
        Error::new("there are no sizes with measurements").remedy(remedy)
    })?;
    // A column of notes would make each row a series of its own.
    let names_series = |column: usize| {
        survey.repeats(column) && !survey.holds_dates(column) && (survey.repeats(size) || column < size)
    };
    let role = |column: usize| {
        let key = header_key(&names[column]);
        match key.as_str() {
            _ if column == size => Role::Parameter,
            key if column < first || (is_exported && FINDINGS.contains(&key)) => Role::Unused,
            "unit" | "units" if holds_words(column) => Role::Unit,
            _ if holds_words(column) && names_series(column) => Role::Parameter,
            _ if holds_words(column) => Role::Unused,
            key if (SETTINGS.contains(&key) || (column < size && !starts_with_value))
                && !ASIDES.contains(&key)
                && names_series(column) =>
            {
                Role::Parameter
            }
            key => Role::Metric {
                is_usual: !ASIDES.contains(&key) && !key.ends_with("stddev"),
                conversion: Conversion::of_header(&names[column]).unwrap_or_default(),
            },
        }
    };
    Ok((size, (0..names.len()).map(role).collect()))
}

pub(super) fn read(table: Table, file: &mut File) -> Result<()> {
    let (size, roles) = roles(&table.preview)?;
    let names: Vec<Arc<str>> = table.columns().distinct_names().into_iter().map(Arc::from).collect();
    let mut note = |what: &str, has_role: &dyn Fn(Role) -> bool| {
        let named: Vec<String> =
            names.iter().zip(&roles).filter(|(_, role)| has_role(**role)).map(|(name, _)| quoted(name)).collect();
        file.warnings.extend((!named.is_empty()).then(|| format!("{what}: {}", named.join(", "))));
    };
    note("columns not plotted", &|role| matches!(role, Role::Unused | Role::Metric { is_usual: false, .. }));
    note("rates inverted into times", &|role| matches!(role, Role::Metric { conversion, .. } if conversion.inverts));
    file.usual_size = Some(names[size].clone());
    let warnings = table.for_each_row(|row| {
        let run = run(row, &names, &roles)?;
        if run.parameters.iter().any(|one| one.name == names[size] && units::size(&one.value).is_none()) {
            return Err(row
                .error(size, format!("{} is not a size", quoted(row.text(size))))
                .remedy("Correct the cell."));
        }
        file.add(run)
    })?;
    file.warnings.extend(warnings);
    Ok(())
}

fn run(row: &Row, names: &[Arc<str>], roles: &[Role]) -> Result<Run> {
    let unit = roles.iter().position(|&role| role == Role::Unit).and_then(|column| Conversion::of(row.text(column)));
    let mut run = Run { name: String::new(), parameters: Vec::new(), measurements: Vec::new() };
    for (column, (name, &role)) in names.iter().zip(roles).enumerate() {
        match role {
            Role::Parameter => run.parameters.push(Parameter::from_cell(name.clone(), row, column)?),
            Role::Metric { is_usual, conversion } if !row.is_missing(column) => {
                let usual = unit.filter(|_| conversion == Conversion::default()).unwrap_or(conversion);
                let (value, conversion) = match units::quantity(row.text(column)) {
                    Some(with_own_unit) => with_own_unit,
                    None => (row.number(column)?, usual),
                };
                let unit = conversion.unit;
                let value = conversion.apply(value);
                run.measurements.push(Measurement { metric: name.clone(), is_usual, unit, value });
            }
            _ => {}
        }
    }
    Ok(run)
}

#[cfg(test)]
mod tests {
    use super::super::series_in;

    fn summary(text: &str) -> Vec<String> {
        series_in(text, None, &[]).unwrap().summary()
    }

    #[test]
    fn long_and_wide_tables_agree() {
        let wide = summary("size,a,b,note\n1k,1,2,x\n2k,2,4,y\n4k,3,6,z\n");
        assert_eq!(wide, ["a: 1000=1, 2000=2, 4000=3", "b: 1000=2, 2000=4, 4000=6"]);
        let rows =
            [1000, 2000, 4000].iter().zip(1..).map(|(n, value)| format!("a,{n},1,{value}\nb,{n},1,{}\n", 2 * value));
        assert_eq!(summary(&format!("algorithm,n,run,cost\n{}", rows.collect::<String>())), wide);
    }

    #[test]
    fn units_come_from_headers_cells_or_a_column() {
        assert_eq!(summary("time,n\n900 us,1\n2.5ms,2\n1 s,3\n"), ["time: 1=900 µs, 2=2.5 ms, 3=1 s"]);
        assert_eq!(summary("n,rate (ops/s)\n1,1000\n2,500\n3,1\n"), ["rate (ops/s): 1=1 ms, 2=2 ms, 3=1 s"]);
        assert_eq!(summary("n,time,unit\n1,900,us\n2,2,ms\n3,1,s\n"), ["time: 1=900 µs, 2=2 ms, 3=1 s"]);
    }

    #[test]
    fn any_column_can_be_the_size() {
        let loaded = series_in("n,edges,time\n1,10,5\n2,40,6\n3,90,7\n", Some("edges"), &[]).unwrap();
        assert_eq!(loaded.summary(), ["time: 10=5, 40=6, 90=7"]);
    }

    #[test]
    fn a_bad_cell_is_named() {
        let message = series_in("n,a\n1,1\n2,oops\n3,3\n", None, &[]).err().unwrap().to_string();
        assert!(message.starts_with("results: line 3, column \"a\""), "{message}");
    }

    #[test]
    fn row_numbers_are_no_sizes() {
        let plain = summary("n,time\n10,1\n20,2\n40,4\n");
        assert_eq!(summary(",n,time\n0,10,1\n1,20,2\n2,40,4\n"), plain);
        assert_eq!(summary("\"n\" \"time\"\n\"1\" 10 1\n\"2\" 20 2\n\"3\" 40 4\n"), plain);
        assert_eq!(summary(",keys,time\n0,10,1\n1,20,2\n2,40,4\n"), plain);
        assert_eq!(summary(",time,memory\n10,1,1\n20,2,1\n40,4,1\n")[0], plain[0]);
        assert_eq!(summary(",algo,n,time\n0,a,1,1\n1,a,2,2\n2,a,4,4\n0,b,1,1\n1,b,2,4\n2,b,4,9\n").len(), 2);
    }

    #[test]
    fn an_export_gives_its_series_back() {
        let rows: String = (1..4).map(|n| format!("a,{n},{n},n,power,20,3,0.5\nb,{n},7,1,power,20,,\n")).collect();
        let exported = summary(&format!("series,n,value,class,estimator,window,position,uncertainty\n{rows}"));
        assert_eq!(exported, ["a: 1=1, 2=2, 3=3", "b: 1=7, 2=7, 3=7"]);
    }
}
