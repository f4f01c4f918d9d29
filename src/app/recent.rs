//! The files opened lately, kept in the user's state folder. The list is a convenience, so failures are not reported.

use crate::catalog;
use crate::export::Document;
use crate::platform::whole_file::write_whole;
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};

const KEPT: usize = 8;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct RecentInput {
    pub view: String,
    /// Absolute. A view file stands alone.
    pub paths: Vec<PathBuf>,
}

fn list_file() -> Option<PathBuf> {
    Some(dirs::state_dir().or_else(dirs::data_local_dir)?.join("tracescape").join("recent.json"))
}

/// The latest first, without those that are gone.
pub(super) fn read() -> Vec<RecentInput> {
    let stored = list_file().and_then(|file| serde_json::from_slice(&std::fs::read(file).ok()?).ok());
    let mut entries: Vec<RecentInput> = stored.unwrap_or_default();
    entries.retain(|entry| !entry.paths.is_empty() && entry.paths.iter().all(|path| path.exists()));
    entries
}

/// Adds `document`, unless it is a demo or came through a pipe, and returns the list.
pub(super) fn remember(document: &Document) -> Vec<RecentInput> {
    let named = document.file.as_ref().map_or(&document.scene.spec.inputs[..], std::slice::from_ref);
    let lasting = |path: &PathBuf| !catalog::is_builtin(path) && (path.is_file() || path.is_dir());
    let paths: Option<Vec<_>> =
        named.iter().map(|path| std::path::absolute(path).ok().filter(|_| lasting(path))).collect();
    let mut entries = read();
    if let Some((paths, file)) = paths.filter(|paths| !paths.is_empty()).zip(list_file()) {
        let entry = RecentInput { view: document.scene.spec.kind().info.name.to_owned(), paths };
        entries.retain(|earlier| *earlier != entry);
        entries.insert(0, entry);
        entries.truncate(KEPT);
        _ = std::fs::create_dir_all(file.parent().unwrap_or(Path::new(".")));
        _ = write_whole(&file, |out| serde_json::to_writer(out, &entries).map_err(crate::error::Error::new));
    }
    entries
}
