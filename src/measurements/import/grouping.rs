//! Runs to series: one parameter is the size, the others tell series apart, and repeats give their median.

use super::runs::{Measurement, Parameter, Results, ResultsFile, Run};
use super::units;
use crate::error::{Error, Result, quoted, suggest};
use crate::input::roles::{Role, is_size_name};
use crate::input::{Limit, Source, Strings, first_few, header_key, warning_of};
use crate::measurements::{FEWEST_SIZES, Series, Unit};
use crate::sort;
use std::ops::RangeInclusive;
use std::path::Path;

/// Within these, no square or power of ten in the mathematics overflows.
const SIZES: RangeInclusive<f64> = 1e-100..=1e100;
const VALUES: RangeInclusive<f64> = 1e-290..=1e290;
const SIZES_A_SERIES: Limit = Limit::new(20_000, "sizes", "Round the sizes: equal ones give their median.");

pub(crate) struct SeriesSet {
    pub title: String,
    pub series: Vec<Series>,
    pub size_name: String,
    /// What the user could choose as the size, and as metrics; and the metrics in use.
    pub parameters: Vec<String>,
    pub metrics: Vec<String>,
    pub chosen_metrics: Vec<String>,
    /// Columns that would have been plotted, had they been readable.
    pub unreadable_columns: Vec<String>,
    pub warnings: Vec<String>,
}

/// The runs of one name in one file.
struct Family<'a> {
    file: &'a ResultsFile,
    runs: Vec<&'a Run>,
}

/// A series in the making.
struct SeriesDraft<'a> {
    file: &'a ResultsFile,
    name: String,
    unit: Unit,
    has_mixed_units: bool,
    points: Vec<(f64, f64)>,
}

impl Results {
    pub fn series(&self, size: Option<&str>, wanted: &[String]) -> Result<SeriesSet> {
        let runs = || self.files.iter().flat_map(|file| &file.runs);
        let numeric = runs().flat_map(|run| &run.parameters).filter(|one| units::size(&one.value).is_some());
        let in_tables = self.files.iter().filter(|file| file.usual_size.is_some()).flat_map(|file| &file.runs);
        let columns = in_tables.flat_map(|run| &run.measurements).map(|measurement| &*measurement.metric);
        let parameters = listed(numeric.map(|parameter| &*parameter.name).chain(columns));
        let metrics = listed(runs().flat_map(|run| &run.measurements).map(|measurement| &*measurement.metric));
        let title = Source::title(&self.sources);
        let in_files = |error: Error| error.in_file(if let [only] = &self.files[..] { &only.name } else { &title });
        let size =
            size.map(|name| find("parameter or column of sizes", name, &parameters)).transpose().map_err(in_files)?;
        let chosen =
            wanted.iter().map(|name| find("metric", name, &metrics)).collect::<Result<Vec<_>>>().map_err(in_files)?;
        let is_chosen = |one: &Measurement| {
            Some(&*one.metric) != size && if chosen.is_empty() { one.is_usual } else { chosen.contains(&&*one.metric) }
        };
        let chosen_metrics =
            listed(runs().flat_map(|run| &run.measurements).filter(|one| is_chosen(one)).map(|one| &*one.metric));

        let mut drafts = Vec::new();
        let mut size_names = Strings::default();
        let mut warnings = Vec::new();
        for (file, source) in self.files.iter().zip(&self.sources) {
            let prefix = if self.files.len() > 1 { format!("{}: ", file.name) } else { String::new() };
            let own = file.warnings.iter().cloned().chain(file.skipped.warnings());
            warnings.extend(own.map(|warning| format!("{prefix}{warning}")));
            let families = Family::all(file);
            let mut sizes = Vec::new();
            for family in &families {
                let size = family.size_parameter(size);
                sizes.extend(size.filter(|size| !sizes.contains(size)));
                size_names.intern(
                    size.filter(|name| !name.starts_with("arg") && !name.starts_with("column ")).unwrap_or("n"),
                );
                drafts.extend(family.drafts(size, families.len() == 1, &is_chosen));
            }
            report_reading(source, file, &sizes, &chosen_metrics);
        }
        self.tell_files_apart(&mut drafts);
        let series = finish(drafts, &mut warnings).map_err(in_files)?;
        let size_name = if size_names.len() == 1 { size_names.get(0) } else { "n" }.to_owned();
        let unreadable = self.files.iter().flat_map(|file| &file.unreadable_columns).filter(|_| wanted.is_empty());
        let unreadable_columns = unreadable.cloned().collect();
        Ok(SeriesSet { title, series, size_name, parameters, metrics, chosen_metrics, unreadable_columns, warnings })
    }

    /// Where two series have one name, every name begins with its file's.
    fn tell_files_apart(&self, drafts: &mut [SeriesDraft]) {
        if drafts.iter().map(|draft| &draft.name).collect::<Strings>().len() == drafts.len() {
            return;
        }
        let stem =
            |file: &ResultsFile| Path::new(&file.name).file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let stems_differ = self.files.iter().map(stem).collect::<Strings>().len() == self.files.len();
        let mut taken = Strings::default();
        for (index, draft) in drafts.iter_mut().enumerate() {
            if self.files.len() > 1 {
                let file = if stems_differ { stem(draft.file) } else { draft.file.name.clone() };
                draft.name = format!("{file}: {}", draft.name);
            }
            if taken.find(&draft.name).is_some() {
                draft.name = format!("{} ({})", draft.name, index + 1);
            }
            taken.intern(&draft.name);
        }
    }
}

/// Tells the user which columns of a table became the size and the values.
fn report_reading(source: &Source, file: &ResultsFile, sizes: &[&str], metrics: &[String]) {
    let Some(mut reading) = file.reading.clone() else { return };
    for column in &mut reading.columns {
        let is_metric = metrics.contains(&column.name)
            || (file.usual_size.is_none()
                && metrics.iter().any(|metric| header_key(metric) == header_key(&column.name)));
        // hyperfine and JMH put a word before a parameter's name.
        let is_size = |size: &&str| {
            column.name.strip_suffix(size).is_some_and(|before| ["", "parameter_", "Param: "].contains(&before))
        };
        column.role = match column.role {
            _ if sizes.iter().any(is_size) => Role::Size,
            _ if is_metric => Role::Value,
            Role::Size | Role::Value => Role::Ignore,
            other => other,
        };
    }
    source.report(reading);
}

fn listed<'a>(names: impl Iterator<Item = &'a str>) -> Vec<String> {
    names.collect::<Strings>().iter().map(str::to_owned).collect()
}

fn find<'a>(what: &str, wanted: &str, known: &'a [String]) -> Result<&'a str> {
    let alike = || known.iter().find(|name| header_key(name) == header_key(wanted));
    known.iter().find(|name| *name == wanted).or_else(alike).map(String::as_str).ok_or_else(|| {
        let remedy = suggest(wanted, known.iter().map(String::as_str));
        Error::new(format!("{} is no {what} here", quoted(wanted))).remedy(remedy)
    })
}

impl<'a> Family<'a> {
    fn all(file: &'a ResultsFile) -> Vec<Self> {
        let mut names = Strings::default();
        let mut families = Vec::new();
        for run in &file.runs {
            let index = names.intern(&run.name) as usize;
            families.resize_with(names.len(), || Self { file, runs: Vec::new() });
            families[index].runs.push(run);
        }
        families
    }

    /// Each parameter's name, with the values that it takes.
    fn parameters(&self) -> Vec<(&'a str, Strings)> {
        let mut names = Strings::default();
        let mut all = Vec::new();
        for Parameter { name, value } in self.runs.iter().flat_map(|run| &run.parameters) {
            let index = names.intern(name) as usize;
            all.resize_with(names.len(), || (&**name, Strings::default()));
            all[index].1.intern(value);
        }
        all
    }

    /// The wanted one if these runs have it; else one that is named like a size; else the one that takes most values.
    fn size_parameter(&self, wanted: Option<&'a str>) -> Option<&'a str> {
        if self.runs.iter().flat_map(|run| &run.measurements).any(|measurement| Some(&*measurement.metric) == wanted) {
            return wanted;
        }
        let rank = |(name, values): &(&str, Strings)| {
            let key = header_key(name);
            let is_enough = values.len() >= FEWEST_SIZES;
            let is_usual = self.file.usual_size.as_deref() == Some(name);
            let counts_threads = ["threads", "procs"].contains(&key.as_str());
            (wanted == Some(name), is_usual, is_enough, key == "n", is_size_name(name), !counts_threads, values.len())
        };
        let mut parameters = self.parameters();
        parameters.retain(|(_, values)| values.iter().any(|value| units::size(value).is_some()));
        parameters.into_iter().rev().max_by_key(rank).map(|(name, _)| name)
    }

    /// A family that `is_alone` in its file leaves its own name out, if its parameters name its series.
    fn drafts(
        &self,
        size: Option<&str>,
        is_alone: bool,
        is_chosen: &dyn Fn(&Measurement) -> bool,
    ) -> Vec<SeriesDraft<'a>> {
        let mut varying = self.parameters();
        // The usual size changes along with a column of measurements that takes its place, and so names no series.
        let replaced = self.file.usual_size.as_deref().filter(|_| varying.iter().all(|(name, _)| Some(*name) != size));
        varying.retain(|(name, values)| Some(*name) != size && Some(*name) != replaced && values.len() > 1);
        let varying: Strings = varying.iter().map(|(name, _)| name).collect();
        let measurements =
            |run: &'a Run| run.measurements.iter().filter(|one| is_chosen(one) && Some(&*one.metric) != size);
        let metrics: Strings = self.runs.iter().flat_map(|run| measurements(run)).map(|one| &*one.metric).collect();
        let mut names = Strings::default();
        let mut drafts = Vec::new();
        for &run in &self.runs {
            let own = (!run.name.is_empty() && (!is_alone || varying.len() == 0)).then(|| run.name.clone());
            let labels = run.parameters.iter().filter(|one| varying.find(&one.name).is_some());
            let stem = own.into_iter().chain(labels.map(Parameter::label)).collect::<Vec<_>>().join(" ");
            let n = run.parameters.iter().find(|one| Some(&*one.name) == size).and_then(|one| units::size(&one.value));
            let n = n.or_else(|| run.measurements.iter().find(|one| Some(&*one.metric) == size).map(|one| one.value));
            for measurement in measurements(run) {
                let name = match () {
                    () if stem.is_empty() => measurement.metric.to_string(),
                    () if metrics.len() > 1 => format!("{stem} {}", measurement.metric),
                    () => stem.clone(),
                };
                let index = names.intern(&name) as usize;
                if index == drafts.len() {
                    let unit = measurement.unit;
                    let file = self.file;
                    drafts.push(SeriesDraft { file, name, unit, has_mixed_units: false, points: Vec::new() });
                }
                // A value that cannot be plotted, such as a bare 0, says nothing about the unit.
                if VALUES.contains(&measurement.value) {
                    let draft = &mut drafts[index];
                    let is_first = !draft.points.iter().rev().any(|(_, value)| VALUES.contains(value));
                    draft.has_mixed_units |= !is_first && draft.unit != measurement.unit;
                    draft.unit = measurement.unit;
                }
                drafts[index].points.extend(size.map(|_| (n.unwrap_or(f64::NAN), measurement.value)));
            }
        }
        drafts
    }
}

impl Parameter {
    /// A word explains itself; a number needs its name.
    fn label(&self) -> String {
        let is_word = units::size(&self.value).is_none() && !["true", "false", ""].contains(&self.value.as_str());
        if is_word { self.value.clone() } else { format!("{}={}", self.name, self.value) }
    }
}

fn finish(drafts: Vec<SeriesDraft>, warnings: &mut Vec<String>) -> Result<Vec<Series>> {
    const NAMES_LISTED: usize = 8;
    let mut series = Vec::new();
    let mut too_short = Vec::new();
    let mut unusable = 0;
    for SeriesDraft { name, unit, has_mixed_units, mut points, .. } in drafts {
        if has_mixed_units {
            let error = Error::new("its values are not all in units of one kind, or some have an unknown one");
            return Err(error.at(quoted(&name)).remedy("Give every value a unit such as ms or KiB, or give none."));
        }
        let before = points.len();
        points.retain(|(n, value)| SIZES.contains(n) && VALUES.contains(value));
        unusable += before - points.len();
        sort::by(&mut points, |a, b| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)));
        let median = |repeats: &[(f64, f64)]| {
            (repeats[0].0, repeats[(repeats.len() - 1) / 2].1.midpoint(repeats[repeats.len() / 2].1))
        };
        let (sizes, values): (Vec<f64>, Vec<f64>) = points.chunk_by(|a, b| a.0 == b.0).map(median).unzip();
        match sizes.len() {
            ..FEWEST_SIZES => too_short.push(name),
            count if count > SIZES_A_SERIES.most => return Err(SIZES_A_SERIES.exceeded().at(quoted(&name))),
            _ => series.push(Series { name, unit, sizes, values }),
        }
    }
    let unusable_points = "points skipped since the size or the value is not above 0, or past all bounds";
    warnings.extend(warning_of(unusable as u64, unusable_points));
    let names = first_few(&too_short, NAMES_LISTED);
    let short = format!("too short to judge, with fewer than {FEWEST_SIZES} sizes: {names}");
    if series.is_empty() {
        let cause = if too_short.is_empty() {
            "there are no measurements".to_owned()
        } else {
            format!("every series is {short}")
        };
        return Err(Error::new(cause)
            .remedy("Measure three sizes or more, with values above 0, or name the size with --size-from."));
    }
    warnings.extend((!too_short.is_empty()).then_some(short));
    Ok(series)
}

#[cfg(test)]
mod tests {
    use super::super::{read, series_in};
    use crate::input::Source;
    use crate::jobs::Progress;

    #[test]
    fn repeats_give_their_median_and_short_series_are_reported() {
        let loaded = series_in("n,a,b\n1,1,5\n1,90,\n1,2,\n2,4,0\n4,8,6\n", None, &[]).unwrap();
        assert_eq!(loaded.summary(), ["a: 1=2, 2=4, 4=8"]);
        let warnings = loaded.warnings.join("\n");
        assert!(warnings.contains("past all bounds: 1") && warnings.contains("3 sizes: \"b\""), "{warnings}");
    }

    #[test]
    fn files_overlay_under_their_own_names() {
        let inputs = ["old.csv", "new.csv"].map(|name| Source::memory(name, "n,sort\n1,1\n2,2\n3,3\n"));
        let loaded = read(&inputs, &Progress::default()).unwrap().series(None, &[]).unwrap();
        assert_eq!(loaded.series.iter().map(|series| &series.name).collect::<Vec<_>>(), ["old: sort", "new: sort"]);
    }

    #[test]
    fn an_unknown_metric_gets_a_suggestion() {
        let message = series_in("n,wall\n1,1\n", None, &["wal"]).err().unwrap().to_string();
        assert!(message.starts_with("results: ") && message.contains("Did you mean \"wall\"?"), "{message}");
    }
}
