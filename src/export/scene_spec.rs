//! One scene: its inputs, its panes, and its tour. Each flag is one key in its flat table of settings.

use super::VideoTiming;
use crate::catalog::{self, ViewSpec};
use crate::error::{Error, Result, quoted, suggest};
use crate::input::ReadOptions;
use crate::store::{DataKind, TraceOptions};
use crate::views::{Keyframe, OutputStyle, PaneSettings, PaneSpec, Settings, ViewKind, settings};
use clap::{Arg, ArgAction, ArgMatches, Command};
use std::path::PathBuf;
use toml::Table;

pub(super) const BESIDE_KEY: &str = "beside";

#[derive(Clone)]
pub(crate) struct SceneSpec {
    pub spec: ViewSpec,
    pub style: OutputStyle,
    pub timing: VideoTiming,
    pub bookmarks: Vec<Bookmark>,
    /// With none, videos follow the first view's own tour.
    pub keyframes: Vec<Keyframe<PictureSettings>>,
}

/// Everything that decides one picture of loaded data.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct PictureSettings {
    pub panes: PaneSettings,
    pub style: OutputStyle,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Bookmark {
    pub name: String,
    pub picture: PictureSettings,
}

impl SceneSpec {
    pub fn new(spec: ViewSpec, style: OutputStyle) -> Self {
        Self { spec, style, timing: settings::defaults(), bookmarks: Vec::new(), keyframes: Vec::new() }
    }

    /// Adds the flags of a scene whose first pane is of `kind`, or with None those that all scenes have.
    pub fn add_flags(kind: Option<&ViewKind>, mut command: Command) -> Command {
        if let Some(kind) = kind {
            command = PaneSpec::add_flags(kind, command);
        }
        if kind.is_some_and(|kind| kind.data == DataKind::Trace) {
            command = settings::add_flags::<TraceOptions>(command);
        }
        let beside = Arg::new(BESIDE_KEY).long(BESIDE_KEY).value_name("VIEW").action(ArgAction::Append);
        let help =
            "Open another view of the same data in a pane, with any flags of its own: 'flame --bottom-up'. May repeat";
        let command = settings::add_flags::<OutputStyle>(command.arg(beside.help(help).help_heading("Panes")));
        settings::add_flags::<ReadOptions>(settings::add_flags::<VideoTiming>(command))
    }

    /// A parser for the settings of one pane, without inputs or a program name. Those of the first are the scene's too.
    fn flags(kind: &ViewKind, index: usize) -> Command {
        let command = Command::new(kind.info.name).no_binary_name(true);
        if index == 0 { Self::add_flags(Some(kind), command) } else { PaneSpec::add_flags(kind, command) }
    }

    /// The settings that the user typed.
    pub fn given(kind: &ViewKind, matches: &ArgMatches) -> Result<Table> {
        let mut given = PaneSpec::given(kind, matches)?;
        given.extend(settings::given::<OutputStyle>(matches)?);
        given.extend(settings::given::<VideoTiming>(matches)?);
        given.extend(settings::given::<ReadOptions>(matches)?);
        if kind.data == DataKind::Trace {
            given.extend(settings::given::<TraceOptions>(matches)?);
        }
        let beside = matches.get_many::<String>(BESIDE_KEY);
        given.extend(beside.map(|views| (BESIDE_KEY.to_owned(), views.cloned().collect::<Vec<_>>().into())));
        Ok(given)
    }

    /// The settings that `words` give for the pane at `index`.
    pub(super) fn parse_flags(kind: &ViewKind, index: usize, words: Vec<String>) -> Result<Table> {
        let matches = Self::flags(kind, index).try_get_matches_from(words).map_err(|error| {
            let text = error.render().to_string();
            let lines = text.trim_start_matches("error: ").lines().filter(|line| !line.is_empty());
            let own = lines.take_while(|line| !line.starts_with("Usage:") && !line.starts_with("For more"));
            Error::usage(own.map(str::trim).collect::<Vec<_>>().join("\n"))
        })?;
        if index == 0 { Self::given(kind, &matches) } else { PaneSpec::given(kind, &matches) }
    }

    /// Every setting that has a value.
    pub fn settings(&self) -> Table {
        let mut all = self.picture_settings().flat();
        all.extend(settings::to_table(&self.timing));
        all.extend(settings::to_table(&self.spec.reading));
        if self.spec.kind().data == DataKind::Trace {
            all.extend(settings::to_table(&self.spec.trace_options));
        }
        all
    }

    /// The flat keys of the settings whose flags are `wanted`.
    fn keys(&self, wanted: fn(&Arg) -> bool) -> Vec<String> {
        let mut keys = Vec::new();
        for (index, pane) in self.spec.panes.list.iter().enumerate() {
            let flags = Self::flags(pane.kind, index);
            let own = flags.get_arguments().filter(|flag| wanted(flag)).filter_map(Arg::get_long);
            keys.extend(own.map(|key| PaneSettings::flat_key(index, key)));
        }
        keys
    }

    /// Fails unless each of `keys` names a setting.
    pub fn check_keys<'a>(&self, keys: impl IntoIterator<Item = &'a str>) -> Result<()> {
        let known = self.keys(|_| true);
        let Some(key) = keys.into_iter().find(|&key| !known.iter().any(|known| known == key)) else { return Ok(()) };
        let (index, key) = PaneSettings::pane_of(key);
        let view = self.spec.panes.list.get(index).map_or(self.spec.kind(), |pane| pane.kind).info.name;
        let of_pane = known.iter().map(|key| PaneSettings::pane_of(key)).filter(|(pane, _)| *pane == index);
        let remedy = suggest(key, of_pane.map(|(_, key)| key));
        Err(Error::new(format!("{} is not a setting of the {view} view", quoted(key))).remedy(remedy))
    }

    pub fn change(&mut self, mut changes: Table) -> Result<()> {
        self.check_keys(changes.keys().map(String::as_str))?;
        if let Some(beside) = changes.remove(BESIDE_KEY) {
            let misspelt = |_| Error::new("`beside` is no list of views").remedy("Write it as [\"flame\"].");
            self.open_beside(&beside.try_into::<Vec<String>>().map_err(misspelt)?)?;
        }
        self.spec.reading = changed(&self.spec.reading, &mut changes)?;
        if self.spec.kind().data == DataKind::Trace {
            self.spec.trace_options = changed(&self.spec.trace_options, &mut changes)?;
        }
        self.style = changed(&self.style, &mut changes)?;
        self.timing = changed(&self.timing, &mut changes)?;
        self.style.check()?;
        self.timing.check()?;
        self.spec.panes.change(changes)
    }

    /// Each of `views` is a view's name, and perhaps flags as a shell would take them.
    fn open_beside(&mut self, views: &[String]) -> Result<()> {
        let mut changes = Vec::new();
        for view in views {
            let unbalanced =
                || Error::usage(format!("--beside {} has an open quote", quoted(view))).remedy("Close it.");
            let mut words = shlex::split(view).ok_or_else(unbalanced)?.into_iter();
            let kind = catalog::kind(&words.next().unwrap_or_default())?;
            let index = self.spec.panes.list.len();
            changes.push((index, Self::parse_flags(kind, index, words.collect())?));
            self.add_pane(kind)?;
        }
        // Each pane splits the one before it, so the areas that the user gave must come after that.
        for (index, changes) in changes {
            self.each_picture().try_for_each(|panes| panes.change_pane(index, changes.clone()))?;
        }
        Ok(())
    }

    /// Gives half of the last pane to a new one.
    pub(super) fn add_pane(&mut self, kind: &'static ViewKind) -> Result<()> {
        self.spec.panes.check_room()?;
        let last = self.spec.panes.list.len() - 1;
        let side = self.spec.panes.list[last].area.roomier_side();
        let pane = PaneSpec::new(kind);
        self.each_picture().for_each(|panes| panes.split(last, side, pane.clone()));
        Ok(())
    }

    /// The scene's own panes, and those of its bookmarks and keyframes. All must have the same views.
    pub(super) fn each_picture(&mut self) -> impl Iterator<Item = &mut PaneSettings> {
        let marked = self.bookmarks.iter_mut().map(|mark| &mut mark.picture);
        let toured = self.keyframes.iter_mut().map(|keyframe| &mut keyframe.settings);
        marked.chain(toured).map(|picture| &mut picture.panes).chain([&mut self.spec.panes])
    }

    pub(super) fn picture_settings(&self) -> PictureSettings {
        PictureSettings { panes: self.spec.panes.clone(), style: self.style.clone() }
    }

    /// The keys of settings that name a file to read.
    pub(super) fn file_keys(&self) -> Vec<String> {
        self.keys(settings::names_file)
    }

    /// The keys that a keyframe or bookmark can change. A video has one size, one clock and one reading of its inputs.
    pub(super) fn picture_keys(&self) -> Vec<String> {
        let mut fixed = [settings::keys::<VideoTiming>(), settings::keys::<ReadOptions>()].concat();
        fixed.extend(["size", BESIDE_KEY].map(str::to_owned));
        if self.spec.kind().data == DataKind::Trace {
            fixed.extend(settings::keys::<TraceOptions>());
        }
        self.keys(|_| true).into_iter().filter(|key| !fixed.contains(key)).collect()
    }

    /// The inputs, and the files that settings name.
    pub fn data_files(&self) -> Vec<PathBuf> {
        let settings = self.settings();
        let named = self.file_keys().into_iter().filter_map(|key| settings.get(&key)?.as_str().map(PathBuf::from));
        self.spec.inputs.iter().cloned().chain(named).collect()
    }
}

impl PictureSettings {
    pub(super) fn flat(&self) -> Table {
        let mut all = self.panes.flat();
        all.extend(settings::to_table(&self.style));
        all
    }

    /// The inverse of `flat`, for the same views. What is left out has its default.
    pub(super) fn with_flat(&self, mut flat: Table) -> Result<Self> {
        let style: OutputStyle = changed(&settings::defaults(), &mut flat)?;
        style.check()?;
        Ok(Self { panes: self.panes.with_flat(flat)?, style })
    }
}

/// `current` with the keys of `changes` that are its own, which are taken out.
fn changed<S: Settings>(current: &S, changes: &mut Table) -> Result<S> {
    let mut table = settings::to_table(current);
    table.extend(settings::keys::<S>().iter().filter_map(|key| changes.remove_entry(key)));
    settings::from_table(&table)
}
