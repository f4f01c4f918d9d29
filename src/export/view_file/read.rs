//! A document from a view file, with each fault at its line.

use super::{Layout, StoredBookmark, USUAL_HOLD_SECONDS, USUAL_TRAVEL_SECONDS, VERSION};
use super::{is_stream, move_files};
use crate::catalog;
use crate::error::{Error, Result, quoted, suggest};
use crate::export::{Bookmark, Document, PictureSettings};
use crate::input::{Limit, ReadOptions, Source, line_at};
use crate::jobs::Progress;
use crate::platform::files::folder_of;
use crate::views::{Keyframe, OutputStyle, ViewKind, settings};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use toml::{Spanned, Table, Value};

const LARGEST_BYTES: usize = 1 << 20;
const LONGEST_STEP_SECONDS: f64 = 3600.0;
const SPLIT: &str = "Split the tour in two.";
const KEYFRAMES: Limit = Limit::new(2000, "keyframes and bookmarks", SPLIT);
/// Each keyframe and bookmark holds every setting, also those that it inherits.
const KEYFRAME_BYTES: Limit = Limit::new(16_000_000, "bytes of settings in all keyframes and bookmarks", SPLIT);

/// A setting that is on by default, but is younger than view files. One that lacks it was saved with the earlier look.
struct LaterSwitch {
    view: &'static str,
    key: &'static str,
}

const LATER_SWITCHES: &[LaterSwitch] = &[LaterSwitch { view: "timeline", key: "side-by-side" }];

type Placed = BTreeMap<Spanned<String>, Value>;

impl Document {
    /// `overrides` go on top of the saved settings.
    pub fn read(path: &Path, overrides: &Table) -> Result<Self> {
        Self::from_source(&Source::named(path, &ReadOptions::default())?, overrides)
    }

    pub fn from_source(source: &Source, overrides: &Table) -> Result<Self> {
        let path = source.name();
        let text = source.read_text(&Progress::default())?;
        let reader = Reader { text: &text, folder: folder_of(path) };
        let document = reader.document(overrides).map_err(|error| error.into_input_error().in_file(path.display()))?;
        Ok(Self { file: Some(path.to_owned()), ..document })
    }
}

struct Reader<'a> {
    text: &'a str,
    folder: &'a Path,
}

impl Reader<'_> {
    fn document(&self, overrides: &Table) -> Result<Document> {
        self.check_version()?;
        let layout: Layout<Placed> = toml::from_str(self.text).map_err(|error| self.syntax(&error))?;
        let kind = catalog::kind(&layout.view)?;
        let input = |input: PathBuf| if catalog::is_builtin(&input) { Ok(input) } else { self.locate(&input) };
        let mut document = Document::plain(kind, layout.inputs.into_iter().map(input).collect::<Result<_>>()?);
        let later_switches = LATER_SWITCHES.iter().filter(|switch| switch.view == kind.info.name);
        document.change(later_switches.map(|switch| (switch.key.to_owned(), false.into())).collect())?;
        let file_keys = document.file_keys();
        for (key, value) in layout.settings {
            let change = self.one_change(&key, value, &file_keys);
            change.and_then(|change| document.change(change)).map_err(|error| self.at(key.span().start, error))?;
        }
        document.change(overrides.clone())?;

        let base = document.picture_settings()?;
        KEYFRAMES.check(layout.bookmarks.len() + layout.tour.len())?;
        let keys = KeyframeKeys::of(kind, file_keys);
        let mut bytes = 0;
        let mut follow = |before: &PictureSettings, changes, unset: &[String]| {
            let picture = self.picture_settings(kind, before, changes, unset, &keys)?;
            bytes += picture.settings.values().map(bytes_of).sum::<usize>();
            KEYFRAME_BYTES.check(bytes).map(|()| picture)
        };
        for StoredBookmark { name, unset, settings } in layout.bookmarks {
            let picture =
                follow(&base, settings, &unset).map_err(|error| error.at(format!("bookmark {}", quoted(&name))));
            document.bookmarks.push(Bookmark { picture: picture?, name });
        }
        for (index, stored) in layout.tour.into_iter().enumerate() {
            let before = document.keyframes.last().map_or(&base, |keyframe| &keyframe.settings);
            let keyframe = follow(before, stored.settings, &stored.unset).and_then(|picture| {
                let travel = seconds("travel", stored.travel.unwrap_or(USUAL_TRAVEL_SECONDS))?;
                let hold = seconds("hold", stored.hold.unwrap_or(USUAL_HOLD_SECONDS))?;
                Ok(Keyframe { settings: picture, travel, easing: stored.easing, hold, caption: stored.caption })
            });
            document.keyframes.push(keyframe.map_err(|error| error.at(format!("keyframe {}", index + 1)))?);
        }
        Ok(document)
    }

    /// Comes first, since a newer file may have keys that would be reported as mistakes.
    fn check_version(&self) -> Result<()> {
        if self.text.len() > LARGEST_BYTES {
            return Err(Error::new("a view file may hold at most 1 MiB").remedy(SPLIT));
        }
        let table: Table = toml::from_str(self.text).map_err(|error| self.syntax(&error))?;
        match table.get("version").and_then(Value::as_integer) {
            Some(VERSION) => Ok(()),
            Some(newer) if newer > VERSION => Err(Error::new(format!(
                "the view file has format version {newer}, and this Tracescape reads version {VERSION}"
            ))
            .remedy("Install a newer Tracescape.")),
            _ => Err(Error::new(format!("this is not a view file: it lacks the line `version = {VERSION}`"))
                .remedy("`-o view.toml` writes one to start from.")),
        }
    }

    fn picture_settings(
        &self,
        kind: &ViewKind,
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
            let change = keys.check(key.get_ref()).and_then(|()| self.one_change(&key, value, &keys.files));
            let checked = change.and_then(|change| PictureSettings::from_flat(kind, change.clone()).map(|_| change));
            flat.extend(checked.map_err(|error| self.at(key.span().start, error))?);
        }
        PictureSettings::from_flat(kind, flat)
    }

    fn one_change(&self, key: &Spanned<String>, value: Value, file_keys: &[String]) -> Result<Table> {
        let mut change = Table::from_iter([(key.get_ref().clone(), value)]);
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

/// The settings that a keyframe or bookmark can change. A video has one size, one clock and one reading of its inputs.
struct KeyframeKeys {
    all: Vec<String>,
    /// Those that name a file.
    files: Vec<String>,
}

impl KeyframeKeys {
    fn of(kind: &ViewKind, files: Vec<String>) -> Self {
        let flags = settings::add_flags::<OutputStyle>((kind.add_flags)(clap::Command::default()));
        let all = flags.get_arguments().filter_map(|flag| flag.get_long()).filter(|key| *key != "size");
        Self { all: all.map(str::to_owned).collect(), files }
    }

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
