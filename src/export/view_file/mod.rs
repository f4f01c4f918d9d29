//! View files: a `Document` as TOML.
//!
//! A file of one scene has that at its top level, as all files of version 1 do. Any other lists its `[[scenes]]`. A
//! bookmark or keyframe is stored as its difference from the settings before it, so that a flag which overrides a
//! saved setting reaches every keyframe that does not set it itself. Paths are relative to the view file.

mod read;
mod write;

use super::PictureSettings;
use crate::error::Result;
use crate::platform::files::{self, FileKind};
use crate::views::{Easing, Keyframe};
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};
use toml::{Table, Value};

const VERSION: i64 = 2;
const USUAL_TRAVEL_SECONDS: f64 = 2.0;
const USUAL_HOLD_SECONDS: f64 = 1.0;

/// `S` is a table of settings. It remembers where its keys were when it is read.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, bound(deserialize = "S: Deserialize<'de> + Default"))]
struct StoredScene<S> {
    /// Only at the top level.
    version: Option<i64>,
    /// That of the first pane.
    view: String,
    #[serde(default)]
    inputs: Vec<PathBuf>,
    #[serde(default)]
    settings: S,
    /// Those after the first.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    panes: Vec<StoredPane<S>>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    bookmarks: Vec<StoredBookmark<S>>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    tour: Vec<StoredKeyframe<S>>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, bound(deserialize = "S: Deserialize<'de> + Default"))]
struct StoredScenes<S> {
    version: i64,
    scenes: Vec<StoredScene<S>>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredPane<S> {
    view: String,
    #[serde(default)]
    settings: S,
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

impl Keyframe<PictureSettings> {
    /// With the timing that a view file gives by default.
    pub fn usual(picture: PictureSettings) -> Self {
        Self::new(picture, USUAL_TRAVEL_SECONDS, USUAL_HOLD_SECONDS)
    }
}

pub(crate) fn is_view_file(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"))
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
    matches!(files::kind(path), Ok(FileKind::Pipe | FileKind::Device))
}
