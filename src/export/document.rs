//! What to show and how: all that a view file holds. Each flag is one key in its flat table of settings.

use super::{VideoTiming, is_view_file};
use crate::catalog::{self, ViewSpec};
use crate::error::{Error, Result, quoted, suggest};
use crate::input::ReadOptions;
use crate::views::{Keyframe, OutputStyle, Settings, ViewKind, settings};
use clap::{ArgMatches, Command};
use std::path::PathBuf;
use toml::Table;

#[derive(Clone)]
pub(crate) struct Document {
    pub spec: ViewSpec,
    pub style: OutputStyle,
    pub timing: VideoTiming,
    pub bookmarks: Vec<Bookmark>,
    /// With none, videos follow the view's own tour.
    pub keyframes: Vec<Keyframe<PictureSettings>>,
    /// The view file that this was read from or last saved to.
    pub file: Option<PathBuf>,
    /// Whether bookmarks or keyframes have been edited since.
    pub unsaved: bool,
}

/// Everything that decides one picture of loaded data.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct PictureSettings {
    /// All of the view's settings.
    pub settings: Table,
    pub style: OutputStyle,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Bookmark {
    pub name: String,
    pub picture: PictureSettings,
}

impl Document {
    pub fn new(spec: ViewSpec, style: OutputStyle) -> Self {
        Self {
            spec,
            style,
            timing: settings::defaults(),
            bookmarks: Vec::new(),
            keyframes: Vec::new(),
            file: None,
            unsaved: false,
        }
    }

    pub fn plain(kind: &'static ViewKind, inputs: Vec<PathBuf>) -> Self {
        Self::new(ViewSpec::new(kind, inputs), settings::defaults())
    }

    /// A view file as it was saved, or else data in the view that suits it, drawn with `style`.
    pub fn for_paths(paths: Vec<PathBuf>, style: OutputStyle) -> Result<Self> {
        Self::for_paths_read_as(paths, &ReadOptions::default(), style)
    }

    /// `reading` serves only to tell which view suits the data.
    pub fn for_paths_read_as(paths: Vec<PathBuf>, reading: &ReadOptions, style: OutputStyle) -> Result<Self> {
        match &paths[..] {
            [] => Err(Error::usage("no input was named")),
            [only] if is_view_file(only) => Self::read(only, &Table::new()),
            [first, ..] => Ok(Self::new(ViewSpec::new(catalog::kind_for(first, reading)?, paths), style)),
        }
    }

    /// Adds the flags that all views share.
    pub fn add_common_flags(command: Command) -> Command {
        settings::add_flags::<ReadOptions>(settings::add_flags::<VideoTiming>(settings::add_flags::<OutputStyle>(
            command,
        )))
    }

    /// A parser for the settings of `kind`, without inputs or a program name.
    pub(super) fn flags(kind: &ViewKind) -> Command {
        Self::add_common_flags((kind.add_flags)(Command::new(kind.info.name).no_binary_name(true)))
    }

    /// The settings that the user typed.
    pub fn given(kind: &ViewKind, matches: &ArgMatches) -> Result<Table> {
        let mut given = (kind.given)(matches)?;
        given.extend(settings::given::<OutputStyle>(matches)?);
        given.extend(settings::given::<VideoTiming>(matches)?);
        given.extend(settings::given::<ReadOptions>(matches)?);
        Ok(given)
    }

    /// The settings that `words`, each of the form `--key=value`, give.
    pub(super) fn parse_flags(kind: &ViewKind, words: impl IntoIterator<Item = String>) -> Result<Table> {
        let matches = Self::flags(kind).try_get_matches_from(words).map_err(|error| {
            let text = error.render().to_string();
            let lines = text.trim_start_matches("error: ").lines().filter(|line| !line.is_empty());
            let own = lines.take_while(|line| !line.starts_with("Usage:") && !line.starts_with("For more"));
            Error::usage(own.map(str::trim).collect::<Vec<_>>().join("\n"))
        })?;
        Self::given(kind, &matches)
    }

    /// Every setting that has a value.
    pub fn settings(&self) -> Result<Table> {
        let mut all = self.picture_settings()?.flat();
        all.extend(settings::to_table(&self.timing));
        all.extend(settings::to_table(&self.spec.reading));
        Ok(all)
    }

    /// Fails unless each of `keys` names a setting.
    pub fn check_keys<'a>(&self, keys: impl IntoIterator<Item = &'a str>) -> Result<()> {
        let flags = Self::flags(self.spec.kind);
        let known = || flags.get_arguments().filter_map(|flag| flag.get_long());
        let Some(key) = keys.into_iter().find(|&key| !known().any(|known| known == key)) else { return Ok(()) };
        let cause = format!("{} is not a setting of the {} view", quoted(key), self.spec.kind.info.name);
        Err(Error::new(cause).remedy(suggest(key, known())))
    }

    pub fn change(&mut self, mut changes: Table) -> Result<()> {
        self.check_keys(changes.keys().map(String::as_str))?;
        self.spec.reading = changed(&self.spec.reading, &mut changes)?;
        self.style = changed(&self.style, &mut changes)?;
        self.timing = changed(&self.timing, &mut changes)?;
        self.style.check()?;
        self.timing.check()?;
        self.spec.settings.extend(changes);
        (self.spec.kind.complete)(&self.spec.settings).map(drop)
    }

    pub(super) fn picture_settings(&self) -> Result<PictureSettings> {
        Ok(PictureSettings { settings: (self.spec.kind.complete)(&self.spec.settings)?, style: self.style.clone() })
    }

    /// The keys of settings that name a file to read.
    pub(super) fn file_keys(&self) -> Vec<String> {
        let flags = Self::flags(self.spec.kind);
        flags
            .get_arguments()
            .filter(|flag| settings::names_file(flag))
            .filter_map(|flag| flag.get_long().map(str::to_owned))
            .collect()
    }

    /// The inputs, and the files that settings name.
    pub fn data_files(&self) -> Vec<PathBuf> {
        let keys = self.file_keys();
        let named = keys.iter().filter_map(|key| self.spec.settings.get(key)?.as_str().map(PathBuf::from));
        self.spec.inputs.iter().cloned().chain(named).collect()
    }
}

impl PictureSettings {
    pub(super) fn flat(&self) -> Table {
        let mut all = self.settings.clone();
        all.extend(settings::to_table(&self.style));
        all
    }

    /// The inverse of `flat`. What is left out has its default.
    pub(super) fn from_flat(kind: &ViewKind, mut flat: Table) -> Result<Self> {
        let style: OutputStyle = changed(&settings::defaults(), &mut flat)?;
        style.check()?;
        Ok(Self { settings: (kind.complete)(&flat)?, style })
    }
}

/// `current` with the keys of `changes` that are its own, which are taken out.
fn changed<S: Settings>(current: &S, changes: &mut Table) -> Result<S> {
    let mut table = settings::to_table(current);
    table.extend(settings::keys::<S>().iter().filter_map(|key| changes.remove_entry(key)));
    settings::from_table(&table)
}
