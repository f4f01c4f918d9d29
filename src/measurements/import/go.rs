//! The output of `go test -bench`: `BenchmarkSort/size=100-8   133333   9000 ns/op   64 B/op`.

use super::runs::{Measurement, Parameter, ResultsFile, Run};
use super::units;
use crate::error::Result;

struct ResultLine<'a> {
    /// Without `Benchmark` before it.
    name: &'a str,
    measurements: Vec<Measurement>,
}

impl<'a> ResultLine<'a> {
    fn parse(line: &'a str) -> Option<Self> {
        // The output may have been saved again from a spreadsheet.
        let is_separator = |letter: char| {
            letter.is_whitespace()
                || matches!(letter, ';' | '"')
                || (letter == ',' && !line.contains('\t') && !line.contains("  "))
        };
        let mut words = line.split(is_separator).map(|word| word.trim_matches(',')).filter(|word| !word.is_empty());
        let name = words.next()?.strip_prefix("Benchmark")?.trim_start_matches('_');
        words.next()?.parse::<u64>().ok()?;
        let words: Vec<&str> = words.collect();
        let (pairs @ [_, ..], []) = words.as_chunks() else { return None };
        let measurement = |&[value, unit]: &[&str; 2]| {
            // A rate such as MB/s is the time again, divided by the size.
            let converted_unit = if unit.ends_with("/op") { unit } else { "" };
            Some(Measurement::new(unit, unit == "ns/op" || unit == "sec/op", value.parse().ok()?, converted_unit))
        };
        let has_unit = pairs.iter().any(|[_, unit]| unit.contains('/'));
        Some(Self { name, measurements: pairs.iter().map(measurement).collect::<Option<_>>().filter(|_| has_unit)? })
    }

    /// The name before `-8`, and that number of processors.
    fn split_processors(&self) -> Option<(&'a str, &'a str)> {
        self.name.rsplit_once('-').filter(|(_, count)| count.parse::<u16>().is_ok())
    }
}

pub(super) fn recognises(text: &str) -> bool {
    text.lines().any(|line| ResultLine::parse(line).is_some())
}

pub(super) fn read(text: &str, file: &mut ResultsFile) -> Result<()> {
    let mut results = Vec::new();
    let mut package = "";
    for line in text.lines() {
        package = line.strip_prefix("pkg: ").unwrap_or(package);
        match ResultLine::parse(line) {
            Some(result) => results.push((package, result)),
            None if line.trim_start().starts_with("--- FAIL") => file.skipped.add("benchmarks that failed"),
            // With -v, a name also stands alone on a line before its result.
            None if line.starts_with("Benchmark") && line.split_whitespace().count() > 1 => {
                file.skipped.add("results skipped since other output was mixed into their line");
            }
            None => {}
        }
    }
    // On one processor Go adds no suffix, and `Sort/n-100` ends in its size.
    let mut suffixes = results.iter().map(|(_, result)| result.split_processors().map(|(_, count)| count));
    let has_common_suffix = suffixes.next().is_some_and(|first| suffixes.all(|other| other == first));
    for (package, result) in results {
        let has_other_number = |name: &str| name.contains(|letter: char| letter.is_ascii_digit());
        let split = result.split_processors().filter(|(name, _)| has_common_suffix || has_other_number(name));
        let (name, processors) = split.unwrap_or((result.name, "1"));
        let mut run = Run::from_path(name, result.measurements);
        if run.parameters.is_empty() {
            take_size_from_name(&mut run);
        }
        run.parameters.extend([Parameter::new("procs", processors), Parameter::new("pkg", package)]);
        file.add(run)?;
    }
    Ok(())
}

/// The last number in a name such as `Sort1000`, `Sort_1K` or `Sort/100_items`.
fn take_size_from_name(run: &mut Run) {
    let Some(last_digit) = run.name.rfind(|letter: char| letter.is_ascii_digit()) else { return };
    let digits_before = |end: usize| run.name[..end].trim_end_matches(|letter: char| letter.is_ascii_digit()).len();
    let mut start = digits_before(last_digit);
    if run.name[..start].ends_with('e') && digits_before(start - 1) < start - 1 {
        start = digits_before(start - 1);
    }
    let word_end = run.name[last_digit..].find(['/', '_', '-']).map_or(run.name.len(), |length| last_digit + length);
    let end = if units::size(&run.name[start..word_end]).is_some() { word_end } else { last_digit + 1 };
    run.parameters.push(Parameter::new("n", &run.name[start..end]));
    run.name.replace_range(start..end, "{n}");
}

#[cfg(test)]
mod tests {
    use super::super::series_in;

    #[test]
    fn the_size_comes_from_the_name_however_it_is_written() {
        let spellings = [
            ("Join/size=#-8", ["1000", "10000", "100000"], "Join"),
            ("Join/#-16", ["1000", "10000", "100000"], "Join"),
            ("Join#-4", ["1K", "10K", "100K"], "Join{n}"),
            ("Join#", ["1e3", "1e4", "1e5"], "Join{n}"),
            ("Join/n-#", ["1000", "10000", "100000"], "Join/n-{n}"),
            ("Join/#_rows-2", ["1000", "10000", "100000"], "Join/{n}_rows"),
        ];
        for (pattern, sizes, name) in spellings {
            let line = |(size, time)| {
                format!("Benchmark{} \t 99\t {time} ns/op\t 5.5 MB/s\t 64 B/op\n", pattern.replace('#', size))
            };
            let lines: String = sizes.into_iter().zip([2, 30, 400]).map(line).collect();
            let text = format!("goos: linux\npkg: example.org/join\n{lines}PASS\nok  \texample.org/join\t4.2s\n");
            let summary = |metrics| series_in(&text, None, metrics).unwrap().summary();
            assert_eq!(summary(&[]), [format!("{name}: 1000=2 ns, 10000=30 ns, 100000=400 ns")]);
            assert_eq!(summary(&["B/op"]), [format!("{name}: 1000=64 B, 10000=64 B, 100000=64 B")]);
        }
    }
}
