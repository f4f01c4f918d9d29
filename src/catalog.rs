//! The views there are, and how a set of inputs and settings becomes panes of them.

use crate::error::{Error, ReadOption, Result, printable, quoted, suggest};
use crate::graph::{self, GraphFiles};
use crate::input::typed::MemoryTable;
use crate::input::{Builtin, Confidence, Preview, ReadOptions, Sample, Source, names_columns, unknown_format};
use crate::jobs::Progress;
use crate::platform::files;
use crate::store::{DataKind, Datasets, TraceOptions};
use crate::trace::model::Trace;
use crate::views::{PaneSettings, Panes, ViewKind, settings};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// Where two views suit an input equally, the earlier one gets it. The first builtin here is the opening demo.
pub(crate) static VIEWS: &[ViewKind] = &[
    ViewKind::of::<crate::views::timeline::Timeline>(),
    ViewKind::of::<crate::views::infograph::Infograph>(),
    ViewKind::of::<crate::views::dynamics::Dynamics>(),
    ViewKind::of::<crate::views::complexity::Complexity>(),
    ViewKind::of::<crate::views::stack::Stack>(),
    ViewKind::of::<crate::views::flame::FlameView>(),
];

pub(crate) fn kind(name: &str) -> Result<&'static ViewKind> {
    VIEWS.iter().find(|kind| kind.info.name == name).ok_or_else(|| {
        Error::usage(format!("{} is not a view", quoted(name)))
            .remedy(suggest(name, VIEWS.iter().map(|kind| kind.info.name)))
    })
}

/// Every name that `--format` takes, in alphabetical order.
pub(crate) fn formats() -> Vec<&'static str> {
    let names: BTreeSet<_> = VIEWS.iter().flat_map(|kind| (kind.formats)()).collect();
    names.into_iter().collect()
}

fn views_reading(format: &str) -> Result<Vec<&'static ViewKind>> {
    let views: Vec<_> = VIEWS.iter().filter(|kind| (kind.formats)().contains(&format)).collect();
    if views.is_empty() { Err(unknown_format(format, &formats())) } else { Ok(views) }
}

pub(crate) fn builtins() -> impl Iterator<Item = (&'static ViewKind, &'static Builtin)> {
    VIEWS.iter().flat_map(|kind| kind.info.builtins.iter().map(move |builtin| (kind, builtin)))
}

pub(crate) fn is_builtin(input: &Path) -> bool {
    input.to_str().is_some_and(|input| input.starts_with("builtin:"))
}

/// The builtin that `builtin:NAME` names. None for any other input.
fn builtin(input: &Path) -> Result<Option<(&'static ViewKind, &'static Builtin)>> {
    let Some(name) = input.to_str().and_then(|input| input.strip_prefix("builtin:")) else { return Ok(None) };
    builtins().find(|(_, builtin)| builtin.name == name).map(Some).ok_or_else(|| {
        let remedy = suggest(name, builtins().map(|(_, builtin)| builtin.name));
        Error::new("there is no such builtin").in_file(input.display()).remedy(remedy)
    })
}

fn source(input: &Path, reading: &ReadOptions) -> Result<Source> {
    builtin(input)?.map_or_else(|| Source::named(input, reading), |(_, builtin)| Ok(Source::builtin(builtin)))
}

/// The view that suits an input's content.
pub(crate) fn kind_for(input: &Path, reading: &ReadOptions) -> Result<&'static ViewKind> {
    if let Some((kind, _)) = builtin(input)? {
        return Ok(kind);
    }
    kind_for_source(&Source::named(input, reading)?)
}

pub(crate) fn kind_for_source(source: &Source) -> Result<&'static ViewKind> {
    let candidates = source.format().map_or_else(|| Ok(VIEWS.iter().collect()), views_reading)?;
    let sample = source.sample()?;
    // A named format is read even if nothing about the input shows that it has it.
    let mut best = source.format().map(|_| (Confidence::No, candidates[0]));
    for kind in candidates {
        match (kind.suits)(source, &sample) {
            Confidence::Certain => return Ok(kind),
            fit if fit > best.map_or(Confidence::No, |(fit, _)| fit) => best = Some((fit, kind)),
            _ => {}
        }
    }
    if best.is_none() && source.folder().is_none() {
        // Data that expands without end is no view's either, and has the better message.
        source.open(&Progress::default())?;
    }
    best.map(|(_, kind)| kind).ok_or_else(|| unrecognised(source, &sample).in_file(source))
}

fn unrecognised(source: &Source, sample: &Sample) -> Error {
    if sample.text.is_empty() && source.folder().is_none() {
        return Error::new("the file is empty").remedy("Check the program that wrote it.");
    }
    let error = Error::new("no view recognises this");
    let advice = "Name a view, as in `tracescape timeline FILE`, to hear what it expects.";
    if !sample.is_json() && Preview::names(source, names_columns).is_ok_and(|names| names.len() > 1) {
        return error.remedy_by_option(
            ReadOption::Column,
            format!("{advice}\nIf it is a table, --column gives its columns their roles."),
        );
    }
    error.remedy(advice)
}

/// Data that a program has built through the library.
#[derive(Clone)]
pub(crate) struct MemoryInput {
    pub title: String,
    pub content: MemoryContent,
}

#[derive(Clone)]
pub(crate) enum MemoryContent {
    Trace(Arc<Trace>),
    Graph(Arc<GraphFiles>),
    Table(Arc<MemoryTable>),
}

impl MemoryInput {
    fn datasets(&self, spec: &ViewSpec) -> Result<Datasets> {
        self.check(spec).map_err(|error| error.in_file(&self.title))?;
        let source = match &self.content {
            MemoryContent::Table(table) => Source::of_table(&self.title, table.clone(), &spec.reading),
            _ => Source::titled(&self.title),
        };
        let data = Datasets::new(vec![source], &TraceOptions::default());
        match &self.content {
            MemoryContent::Trace(trace) => drop(data.insert(trace.clone())),
            MemoryContent::Graph(graphs) => {
                data.insert(Arc::new(graph::import::Document::of_graph(&data.sources[0], GraphFiles::clone(graphs))));
                data.insert(graphs.clone());
            }
            MemoryContent::Table(_) => {}
        }
        Ok(data)
    }

    /// Fails if a view shows no such data, or if an option for reading files would go unheeded.
    fn check(&self, spec: &ViewSpec) -> Result<()> {
        let (noun, data, options): (_, _, &[&str]) = match self.content {
            MemoryContent::Trace(_) => ("trace", DataKind::Trace, &[]),
            MemoryContent::Graph(_) => ("graph", DataKind::Graph, &[]),
            MemoryContent::Table(_) => ("table", DataKind::Table, &["column", "date-order"]),
        };
        // Every view reads some tables.
        if let Some(pane) = spec.panes.list.iter().find(|pane| data != DataKind::Table && pane.kind.data != data) {
            let views: Vec<_> = VIEWS.iter().filter(|kind| kind.data == data).map(|kind| kind.info.name).collect();
            let cause = format!("the {} view shows no {noun}", pane.kind.info.name);
            return Err(Error::usage(cause).remedy(format!("Show it as {}.", views.join(" or "))));
        }
        match settings::to_table(&spec.reading).keys().find(|key| !options.contains(&key.as_str())) {
            None => Ok(()),
            Some(key) => {
                let cause = format!("{} says how to read a file, but this {noun} was built in memory", quoted(key));
                Err(Error::usage(cause).remedy("Leave the setting out."))
            }
        }
    }
}

/// What to show: enough to open panes on some data, and to open them again.
#[derive(Clone)]
pub(crate) struct ViewSpec {
    /// Paths, `-` or `builtin:NAME`. None stands for the first view's demo.
    pub inputs: Vec<PathBuf>,
    /// If there is any, it is shown in place of the inputs.
    pub memory: Option<MemoryInput>,
    pub reading: ReadOptions,
    pub trace_options: TraceOptions,
    pub panes: PaneSettings,
}

impl ViewSpec {
    pub fn new(kind: &'static ViewKind, inputs: Vec<PathBuf>) -> Self {
        let panes = PaneSettings::single(kind);
        Self { inputs, memory: None, reading: ReadOptions::default(), trace_options: TraceOptions::default(), panes }
    }

    /// That of the first pane.
    pub fn kind(&self) -> &'static ViewKind {
        self.panes.list[0].kind
    }

    /// The same data in one pane of another view.
    pub fn shown_as(self, kind: &'static ViewKind) -> Self {
        Self { inputs: self.named_inputs(), panes: PaneSettings::single(kind), ..self }
    }

    /// The inputs, with the view's demo spelled out.
    pub fn named_inputs(&self) -> Vec<PathBuf> {
        match self.kind().info.builtins.first() {
            Some(demo) if self.inputs.is_empty() && self.memory.is_none() => {
                vec![format!("builtin:{}", demo.name).into()]
            }
            _ => self.inputs.clone(),
        }
    }

    /// A short name for the inputs.
    pub fn title(&self) -> String {
        let name = |input: &PathBuf| match builtin(input) {
            Ok(Some((_, builtin))) => builtin.title.to_owned(),
            _ if input == Path::new("-") => "standard input".to_owned(),
            _ => {
                let whole = if files::is_folder(input) { files::canonical(input).ok() } else { None };
                let last = whole.as_deref().unwrap_or(input).file_name().unwrap_or(input.as_os_str());
                printable(&last.to_string_lossy())
            }
        };
        match &self.named_inputs()[..] {
            [] => printable(self.memory.as_ref().map_or(self.kind().info.name, |memory| &memory.title)),
            [only] => name(only),
            [first, rest @ ..] => format!("{} and {} more", name(first), rest.len()),
        }
    }

    /// Finds the inputs, without reading them.
    pub fn sources(&self) -> Result<Vec<Source>> {
        self.check_format()?;
        self.named_inputs().iter().map(|input| source(input, &self.reading)).collect()
    }

    fn check_format(&self) -> Result<()> {
        let Some(format) = self.reading.format.as_deref() else { return Ok(()) };
        let readers: Vec<_> = views_reading(format)?.iter().map(|kind| kind.info.name).collect();
        if readers.contains(&self.kind().info.name) {
            return Ok(());
        }
        let cause = format!("the {} view does not read the format {}", self.kind().info.name, quoted(format));
        Err(Error::usage(cause).remedy(format!("Open it as {}.", readers.join(" or "))))
    }

    pub fn load(&self, progress: &Progress) -> Result<Panes> {
        let data = match &self.memory {
            Some(memory) => memory.datasets(self)?,
            None => Datasets::new(self.sources()?, &self.trace_options),
        };
        if data.sources.is_empty() {
            return Err(Error::usage("no input was named"));
        }
        Panes::open(data.into(), &self.panes, progress)
    }
}

/// One view of sources that need be no files, with changes to its default settings.
#[cfg(any(test, fuzzing, feature = "benchmarks"))]
pub(crate) fn open(view: &str, sources: &[Source], changes: toml::Table) -> Result<Panes> {
    let mut panes = PaneSettings::single(kind(view)?);
    panes.change(changes)?;
    Panes::open(Datasets::new(sources.to_vec(), &TraceOptions::default()).into(), &panes, &Progress::default())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn view_for(text: &str, format: &str) -> Result<&'static str> {
        let options = ReadOptions { format: Some(format.to_owned()), ..ReadOptions::default() };
        Ok(kind_for_source(&Source::memory("input", text).with_options(options))?.info.name)
    }

    #[test]
    fn a_first_column_of_times_is_a_measurement_unless_it_runs_like_a_clock() {
        let view_of = |text: &str| kind_for_source(&Source::memory("input", text)).unwrap().info.name;
        assert_eq!(view_of("time (ms),n\n41.5,1\n39.2,2\n39.9,3\n44.3,4\n"), "complexity");
        assert_eq!(view_of("time,n,method\n1,10,a\n2,20,a\n4,40,a\n3,10,b\n12,20,b\n48,40,b\n"), "complexity");
        assert_eq!(view_of("time,n\n0,5\n10,6\n20,9\n30,14\n"), "stack");
        assert_eq!(view_of("time,n\n0,5\n3,9\n4,6\n9,14\n"), "stack");
    }

    #[test]
    fn a_named_format_decides_the_view() {
        let by_date = "date,north,south\n2024-01-01,1,2\n2024-01-02,3,4\n";
        assert_eq!(view_for(by_date, "table").unwrap(), "stack");
        assert_eq!(view_for(by_date, "jmh").unwrap(), "complexity");
        assert!(view_for(by_date, "hyperfin").unwrap_err().to_string().contains("Did you mean \"hyperfine\""));
    }
}
