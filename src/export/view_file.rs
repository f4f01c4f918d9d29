//! View files: a `Document` as TOML.
//!
//! A bookmark or keyframe is stored as its difference from the shot before it, so that a flag which overrides a
//! saved setting reaches every keyframe that does not set it itself. Paths are relative to the view file.

use super::{Bookmark, Document, Shot};
use crate::catalog;
use crate::error::{Error, Result, quoted, suggest};
use crate::input::{Progress, ReadOptions, Source};
use crate::view::{Easing, Keyframe, Look, ViewKind, settings};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::path::{Component, Path, PathBuf};
use toml::{Spanned, Table, Value};

const VERSION: i64 = 1;
const LARGEST_BYTES: usize = 1 << 20;
const LONGEST_STEP_SECONDS: f64 = 3600.0;
const USUAL_TRAVEL_SECONDS: f64 = 2.0;
const USUAL_HOLD_SECONDS: f64 = 1.0;

/// `S` is a table of settings. It remembers where its keys were when it is read.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, bound(deserialize = "S: Deserialize<'de> + Default"))]
struct Layout<S> {
    version: i64,
    view: String,
    #[serde(default)]
    inputs: Vec<PathBuf>,
    #[serde(default)]
    settings: S,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    bookmarks: Vec<StoredBookmark<S>>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    tour: Vec<StoredKeyframe<S>>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredBookmark<S> {
    name: String,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    unset: Vec<String>,
    #[serde(default)]
    settings: S,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredKeyframe<S> {
    travel: Option<f64>,
    #[serde(default)]
    easing: Easing,
    hold: Option<f64>,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    caption: String,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    unset: Vec<String>,
    #[serde(default)]
    settings: S,
}

type Placed = BTreeMap<Spanned<String>, Value>;

pub(crate) fn is_view_file(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"))
}

impl Keyframe<Shot> {
    /// With the timing that a view file gives by default.
    pub fn usual(shot: Shot) -> Self {
        Self::new(shot, USUAL_TRAVEL_SECONDS, USUAL_HOLD_SECONDS)
    }
}

impl Document {
    /// `overrides` go on top of the saved settings.
    pub fn read(path: &Path, overrides: &Table) -> Result<Self> {
        Self::from_source(&Source::named(path, &ReadOptions::default())?, overrides)
    }

    pub fn from_source(source: &Source, overrides: &Table) -> Result<Self> {
        let (path, text) = (source.name(), source.read_text(&Progress::default())?);
        let reader = Reader { text: &text, folder: folder_of(path) };
        let document = reader.document(overrides).map_err(|error| error.into_failure().in_file(path.display()))?;
        Ok(Self { file: Some(path.to_owned()), ..document })
    }

    /// The text of a view file that will lie at `path`.
    pub(super) fn to_view_file(&self, path: &Path) -> Result<String> {
        self.check_storable()?;
        let (folder, file_keys, base) = (folder_of(path).canonicalize()?, self.file_keys(), self.shot()?);
        let stored = |mut table: Table| {
            move_files(&mut table, &file_keys, |file| Ok(relative_to(&folder, file))).map(|()| table)
        };
        let bookmarks = self.bookmarks.iter().map(|Bookmark { name, shot }| {
            let (settings, unset) = difference(&base, shot);
            Ok(StoredBookmark { name: name.clone(), unset, settings: stored(settings)? })
        });
        let before = std::iter::once(&base).chain(self.keyframes.iter().map(|keyframe| &keyframe.settings));
        let tour = self.keyframes.iter().zip(before).map(|(keyframe, before)| {
            let (settings, unset) = difference(before, &keyframe.settings);
            let (travel, hold, caption) = (Some(keyframe.travel), Some(keyframe.hold), keyframe.caption.clone());
            Ok(StoredKeyframe { travel, easing: keyframe.easing, hold, caption, unset, settings: stored(settings)? })
        });
        let input = |input: PathBuf| if catalog::is_builtin(&input) { input } else { relative_to(&folder, &input) };
        let layout = Layout {
            version: VERSION,
            view: self.recipe.kind.about.name.to_owned(),
            inputs: self.recipe.named_inputs().into_iter().map(input).collect(),
            settings: stored(self.settings()?)?,
            bookmarks: bookmarks.collect::<Result<_>>()?,
            tour: tour.collect::<Result<_>>()?,
        };
        toml::to_string(&layout).map_err(Error::new)
    }

    /// Fails unless the inputs can be found again later.
    pub(super) fn check_storable(&self) -> Result<()> {
        match self.recipe.inputs.iter().find(|input| *input == Path::new("-") || is_stream(input)) {
            Some(_) => Err(Error::usage("an input came through a pipe, so it could not be opened again")
                .remedy("Save the data to a file, and open that.")),
            None => Ok(()),
        }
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
        let file_keys = document.file_keys();
        for (key, value) in layout.settings {
            let change = self.one_change(&key, value, &file_keys);
            change.and_then(|change| document.change(change)).map_err(|error| self.at(key.span().start, error))?;
        }
        document.change(overrides.clone())?;

        let base = document.shot()?;
        let follow = |before: &Shot, changes, unset: &[String]| self.shot(kind, before, changes, unset, &file_keys);
        for StoredBookmark { name, unset, settings } in layout.bookmarks {
            let shot = follow(&base, settings, &unset).map_err(|error| error.at(format!("bookmark {}", quoted(&name))));
            document.bookmarks.push(Bookmark { shot: shot?, name });
        }
        for (index, stored) in layout.tour.into_iter().enumerate() {
            let before = document.keyframes.last().map_or(&base, |keyframe| &keyframe.settings);
            let keyframe = follow(before, stored.settings, &stored.unset).and_then(|shot| {
                let travel = seconds("travel", stored.travel.unwrap_or(USUAL_TRAVEL_SECONDS))?;
                let hold = seconds("hold", stored.hold.unwrap_or(USUAL_HOLD_SECONDS))?;
                Ok(Keyframe { settings: shot, travel, easing: stored.easing, hold, caption: stored.caption })
            });
            document.keyframes.push(keyframe.map_err(|error| error.at(format!("keyframe {}", index + 1)))?);
        }
        Ok(document)
    }

    /// Comes first, since a newer file may have keys that would be reported as mistakes.
    fn check_version(&self) -> Result<()> {
        if self.text.len() > LARGEST_BYTES {
            return Err(Error::new("a view file may hold at most 1 MiB").remedy("Split the tour in two."));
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

    fn shot(
        &self,
        kind: &ViewKind,
        before: &Shot,
        changes: Placed,
        unset: &[String],
        files: &[String],
    ) -> Result<Shot> {
        let mut flat = before.flat();
        for key in unset {
            check_in_shot(kind, key)?;
            flat.remove(key);
        }
        for (key, value) in changes {
            let change = check_in_shot(kind, key.get_ref()).and_then(|()| self.one_change(&key, value, files));
            let checked = change.and_then(|change| Shot::from_flat(kind, change.clone()).map(|_| change));
            flat.extend(checked.map_err(|error| self.at(key.span().start, error))?);
        }
        Shot::from_flat(kind, flat)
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
        error.at_line(1 + self.text.bytes().take(offset).filter(|&byte| byte == b'\n').count() as u64)
    }
}

/// A video has one size, one clock and one reading of its inputs.
fn check_in_shot(kind: &ViewKind, key: &str) -> Result<()> {
    let flags = settings::add_flags::<Look>((kind.add_flags)(clap::Command::default()));
    let known = || flags.get_arguments().filter_map(|flag| flag.get_long()).filter(|key| *key != "size");
    if known().any(|known| known == key) {
        return Ok(());
    }
    Err(Error::new(format!("{} is not a setting that a keyframe or bookmark can change", quoted(key)))
        .remedy(suggest(key, known())))
}

fn seconds(key: &str, value: f64) -> Result<f64> {
    let remedy = format!("Give seconds from 0 to {LONGEST_STEP_SECONDS}.");
    let fits = (0.0..=LONGEST_STEP_SECONDS).contains(&value);
    if fits { Ok(value) } else { Err(Error::new(format!("{key} is {value}")).remedy(remedy)) }
}

/// What to set and what to unset, to get from `before` to `shot`.
fn difference(before: &Shot, shot: &Shot) -> (Table, Vec<String>) {
    let (before, mut changes) = (before.flat(), shot.flat());
    let unset = before.keys().filter(|key| !changes.contains_key(*key)).cloned().collect();
    changes.retain(|key, value| key != "size" && before.get(key) != Some(value));
    (changes, unset)
}

pub(super) fn move_files(table: &mut Table, keys: &[String], moved: impl Fn(&Path) -> Result<PathBuf>) -> Result<()> {
    for key in keys {
        if let Some(Value::String(file)) = table.get_mut(key) {
            *file = moved(Path::new(file))?.to_string_lossy().into_owned();
        }
    }
    Ok(())
}

fn is_stream(path: &Path) -> bool {
    path.metadata().is_ok_and(|found| !found.is_file() && !found.is_dir())
}

pub(super) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// `path` as seen from the canonical `folder`. It stays absolute if the two have only the root in common.
fn relative_to(folder: &Path, path: &Path) -> PathBuf {
    // A link keeps its own name, since it moves with the folder.
    let whole = match path.file_name() {
        Some(name) => folder_of(path).canonicalize().map(|parent| parent.join(name)),
        None => path.canonicalize(),
    };
    let whole = whole.unwrap_or_else(|_| path.to_owned());
    let shared: Vec<_> = folder.components().zip(whole.components()).take_while(|(a, b)| a == b).collect();
    if !shared.iter().any(|(part, _)| matches!(part, Component::Normal(_))) {
        return whole;
    }
    let up = folder.components().skip(shared.len()).map(|_| Component::ParentDir);
    let parts: Vec<_> = up.chain(whole.components().skip(shared.len())).map(Component::as_os_str).collect();
    // Forward slashes work on every system.
    let relative = PathBuf::from(parts.join("/".as_ref()));
    if parts.is_empty() || catalog::is_builtin(&relative) { Path::new(".").join(relative) } else { relative }
}
