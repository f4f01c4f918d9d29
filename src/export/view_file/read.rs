//! A document from a view file, with each fault at its line.

use super::{StoredBookmark, StoredScene, StoredScenes, USUAL_HOLD_SECONDS, USUAL_TRAVEL_SECONDS, VERSION};
use super::{is_stream, is_view_file, move_files};
use crate::catalog::{self, ViewSpec};
use crate::error::{Error, Result, quoted, suggest};
use crate::export::{Bookmark, Document, PictureSettings, SceneSpec};
use crate::input::{Limit, ReadOptions, Source, line_at};
use crate::jobs::Progress;
use crate::platform::files::folder_of;
use crate::views::{Keyframe, OutputStyle, PaneSettings, settings};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use toml::{Spanned, Table, Value};

const LARGEST_BYTES: usize = 1 << 20;
const LONGEST_STEP_SECONDS: f64 = 3600.0;
const SPLIT: &str = "Split the tour in two.";
const KEYFRAMES: Limit = Limit::new(2000, "keyframes and bookmarks", SPLIT);
const SCENES: Limit = Limit::new(100, "scenes", "Split the film in two.");
/// Each keyframe and bookmark holds every setting, also those that it inherits.
const KEYFRAME_BYTES: Limit = Limit::new(16_000_000, "bytes of settings in all keyframes and bookmarks", SPLIT);

/// A setting that is on by default, but is younger than view files. One of version 1 that lacks it was saved with the earlier look.
struct LaterSwitch {
    view: &'static str,
    key: &'static str,
}

const LATER_SWITCHES: &[LaterSwitch] = &[LaterSwitch { view: "timeline", key: "side-by-side" }];

type Placed = BTreeMap<Spanned<String>, Value>;

impl Document {
    /// A view file as it was saved, or else data in the view that suits it, drawn with `style`. `reading` serves only to
    /// tell which view that is.
    pub fn for_paths(paths: Vec<PathBuf>, reading: &ReadOptions, style: OutputStyle) -> Result<Self> {
        match &paths[..] {
            [] => Err(Error::usage("no input was named")),
            files if files.iter().all(|file| is_view_file(file)) => Self::read_all(files, &Table::new()),
            [first, ..] => Ok(Self::new(ViewSpec::new(catalog::kind_for(first, reading)?, paths), style)),
        }
    }

    /// The scenes of one or more view files, in order.
    pub fn read_all(paths: &[PathBuf], overrides: &Table) -> Result<Self> {
        let mut document = Self::read(&paths[0], overrides)?;
        let view = document.scene.spec.kind().info.name;
        for path in &paths[1..] {
            let later = Reader::read(&Source::named(path, &ReadOptions::default())?, overrides, Some(view))?;
            document.later_scenes.extend(later.scenes().cloned());
            // The first file is not the whole film, nor is its length the film's.
            document.file = None;
            document.scene.timing.duration.take_if(|_| !overrides.contains_key("duration"));
        }
        Ok(document)
    }

    /// `overrides` go on top of the saved settings.
    pub fn read(path: &Path, overrides: &Table) -> Result<Self> {
        Self::from_source(&Source::named(path, &ReadOptions::default())?, overrides)
    }

    pub fn from_source(source: &Source, overrides: &Table) -> Result<Self> {
        Reader::read(source, overrides, None)
    }
}

struct Reader<'a> {
    text: &'a str,
    folder: &'a Path,
}

impl Reader<'_> {
    /// `overrides` are flags of the view called `overridden`, or else of the first scene's. A scene that begins with
    /// another view takes only those that all views have.
    fn read(source: &Source, overrides: &Table, overridden: Option<&str>) -> Result<Document> {
        let path = source.name();
        let text = source.read_text(&Progress::default())?;
        let reader = Reader { text: &text, folder: folder_of(path) };
        let scenes = reader.scenes(overrides, overridden);
        let mut scenes = scenes.map_err(|error| error.into_input_error().in_file(path.display()))?;
        let first = Document::from(scenes.remove(0));
        Ok(Document { later_scenes: scenes, file: Some(path.to_owned()), ..first })
    }

    /// There is at least one.
    fn scenes(&self, overrides: &Table, overridden: Option<&str>) -> Result<Vec<SceneSpec>> {
        let stored = match self.check_version()?.contains_key("scenes") {
            true => toml::from_str(self.text).map(|file: StoredScenes<Placed>| file.scenes),
            false => toml::from_str(self.text).map(|only| vec![only]),
        };
        let stored = stored.map_err(|error| self.syntax(&error))?;
        SCENES.check(stored.len())?;
        KEYFRAMES.check(stored.iter().map(|scene| scene.bookmarks.len() + scene.tour.len()).sum())?;
        let empty = || Error::new("the view file has no scenes").remedy("`-o view.toml` writes one to start from.");
        let overridden = overridden.unwrap_or(&stored.first().ok_or_else(empty)?.view).to_owned();
        let flags = SceneSpec::add_flags(None, clap::Command::default());
        let mut common = overrides.clone();
        common.retain(|key, _| flags.get_arguments().any(|flag| flag.get_long() == Some(key)));
        let mut bytes = 0;
        let read = |scene: StoredScene<_>| {
            let overrides = if scene.view == overridden { overrides } else { &common };
            self.scene(scene, overrides, &mut bytes)
        };
        stored.into_iter().map(read).collect()
    }

    /// `bytes` counts the settings of all keyframes and bookmarks so far.
    fn scene(&self, stored: StoredScene<Placed>, overrides: &Table, bytes: &mut usize) -> Result<SceneSpec> {
        let input = |input: PathBuf| if catalog::is_builtin(&input) { Ok(input) } else { self.locate(&input) };
        let inputs = stored.inputs.into_iter().map(input).collect::<Result<_>>()?;
        let mut scene = SceneSpec::new(ViewSpec::new(catalog::kind(&stored.view)?, inputs), settings::defaults());
        let later_switches =
            LATER_SWITCHES.iter().filter(|switch| switch.view == stored.view && stored.version == Some(1));
        scene.change(later_switches.map(|switch| (switch.key.to_owned(), false.into())).collect())?;
        stored.panes.iter().try_for_each(|pane| scene.add_pane(catalog::kind(&pane.view)?))?;
        let files = scene.file_keys();
        let of_panes = std::iter::once(stored.settings).chain(stored.panes.into_iter().map(|pane| pane.settings));
        for (index, settings) in of_panes.enumerate() {
            for (key, value) in settings {
                let change = self.one_change(PaneSettings::flat_key(index, key.get_ref()), value, &files);
                change.and_then(|change| scene.change(change)).map_err(|error| self.at(key.span().start, error))?;
            }
        }
        scene.change(overrides.clone())?;

        let base = scene.picture_settings();
        let keys = KeyframeKeys { all: scene.picture_keys(), files };
        let mut follow = |before: &PictureSettings, changes, unset: &[String]| {
            let picture = self.picture_settings(before, changes, unset, &keys)?;
            *bytes += picture.panes.flat().values().map(bytes_of).sum::<usize>();
            KEYFRAME_BYTES.check(*bytes).map(|()| picture)
        };
        for StoredBookmark { name, unset, settings } in stored.bookmarks {
            let picture =
                follow(&base, settings, &unset).map_err(|error| error.at(format!("bookmark {}", quoted(&name))));
            scene.bookmarks.push(Bookmark { picture: picture?, name });
        }
        for (index, stored) in stored.tour.into_iter().enumerate() {
            let before = scene.keyframes.last().map_or(&base, |keyframe| &keyframe.settings);
            let keyframe = follow(before, stored.settings, &stored.unset).and_then(|picture| {
                let travel = seconds("travel", stored.travel.unwrap_or(USUAL_TRAVEL_SECONDS))?;
                let hold = seconds("hold", stored.hold.unwrap_or(USUAL_HOLD_SECONDS))?;
                Ok(Keyframe { settings: picture, travel, easing: stored.easing, hold, caption: stored.caption })
            });
            scene.keyframes.push(keyframe.map_err(|error| error.at(format!("keyframe {}", index + 1)))?);
        }
        Ok(scene)
    }

    /// Comes first, since a newer file may have keys that would be reported as mistakes.
    fn check_version(&self) -> Result<Table> {
        if self.text.len() > LARGEST_BYTES {
            return Err(Error::new("a view file may hold at most 1 MiB").remedy(SPLIT));
        }
        let table: Table = toml::from_str(self.text).map_err(|error| self.syntax(&error))?;
        match table.get("version").and_then(Value::as_integer) {
            Some(1..=VERSION) => Ok(table),
            Some(newer) if newer > VERSION => Err(Error::new(format!(
                "the view file has format version {newer}, and this Tracescape reads up to version {VERSION}"
            ))
            .remedy("Install a newer Tracescape.")),
            _ => Err(Error::new(format!("this is not a view file: it lacks the line `version = {VERSION}`"))
                .remedy("`-o view.toml` writes one to start from.")),
        }
    }

    fn picture_settings(
        &self,
        before: &PictureSettings,
        changes: Placed,
        unset: &[String],
        keys: &KeyframeKeys,
    ) -> Result<PictureSettings> {
        let mut flat = before.flat();
        for key in unset {
            keys.check(key)?;
            flat.remove(key);
        }
        for (key, value) in changes {
            let change =
                keys.check(key.get_ref()).and_then(|()| self.one_change(key.get_ref().clone(), value, &keys.files));
            let checked = change.and_then(|change| before.with_flat(change.clone()).map(|_| change));
            flat.extend(checked.map_err(|error| self.at(key.span().start, error))?);
        }
        before.with_flat(flat)
    }

    fn one_change(&self, key: String, value: Value, file_keys: &[String]) -> Result<Table> {
        let mut change = Table::from_iter([(key, value)]);
        move_files(&mut change, file_keys, |file| self.locate(file))?;
        Ok(change)
    }

    /// A device or a pipe could block or never end, so a file from someone else may not name one.
    fn locate(&self, stored: &Path) -> Result<PathBuf> {
        let path = self.folder.join(stored);
        if is_stream(&path) {
            return Err(Error::new(format!("{} is neither a file nor a folder", quoted(&stored.to_string_lossy())))
                .remedy("Save the data to a file, and name that."));
        }
        Ok(path)
    }

    fn syntax(&self, error: &toml::de::Error) -> Error {
        let plain = Error::new(error.message().replace("unknown field", "unknown key"))
            .remedy("Mend the line. `-o view.toml` writes a correct file to compare with.");
        error.span().into_iter().fold(plain, |error, span| self.at(span.start, error))
    }

    fn at(&self, offset: usize, error: Error) -> Error {
        error.at_line(line_at(self.text, offset))
    }
}

/// The settings that a keyframe or bookmark can change.
struct KeyframeKeys {
    all: Vec<String>,
    /// Those that name a file.
    files: Vec<String>,
}

impl KeyframeKeys {
    fn check(&self, key: &str) -> Result<()> {
        if self.all.iter().any(|known| known == key) {
            return Ok(());
        }
        Err(Error::new(format!("{} is not a setting that a keyframe or bookmark can change", quoted(key)))
            .remedy(suggest(key, self.all.iter().map(String::as_str))))
    }
}

fn bytes_of(setting: &Value) -> usize {
    size_of::<Value>()
        + match setting {
            Value::String(text) => text.len(),
            Value::Array(items) => items.iter().map(bytes_of).sum(),
            _ => 0,
        }
}

fn seconds(key: &str, value: f64) -> Result<f64> {
    let remedy = format!("Give seconds from 0 to {LONGEST_STEP_SECONDS}.");
    let fits = (0.0..=LONGEST_STEP_SECONDS).contains(&value);
    if fits { Ok(value) } else { Err(Error::new(format!("{key} is {value}")).remedy(remedy)) }
}
