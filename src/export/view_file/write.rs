//! A document as the text of a view file.

use super::{StoredBookmark, StoredKeyframe, StoredPane, StoredScene, StoredScenes, VERSION, is_stream, move_files};
use crate::catalog;
use crate::error::{Error, Result};
use crate::export::{Bookmark, Document, PictureSettings, SceneSpec};
use crate::platform::files::{self, folder_of};
use crate::views::{PaneSettings, PaneSpec};
use std::path::{Component, Path, PathBuf};
use toml::Table;

impl Document {
    /// The text of a view file that will lie at `path`.
    pub(in crate::export) fn to_view_file(&self, path: &Path) -> Result<String> {
        let folder = files::canonical(folder_of(path))?;
        let scenes: Vec<_> = self.scenes().map(|scene| scene.stored(&folder)).collect::<Result<_>>()?;
        let text = match <[_; 1]>::try_from(scenes) {
            Ok([only]) => toml::to_string(&StoredScene { version: Some(VERSION), ..only }),
            Err(scenes) => toml::to_string(&StoredScenes { version: VERSION, scenes }),
        };
        text.map_err(Error::new)
    }
}

impl SceneSpec {
    /// For a view file in the canonical `folder`.
    fn stored(&self, folder: &Path) -> Result<StoredScene<Table>> {
        self.check_storable()?;
        let file_keys = self.file_keys();
        let base = self.picture_settings();
        let stored =
            |mut table: Table| move_files(&mut table, &file_keys, |file| Ok(relative_to(folder, file))).map(|()| table);
        let bookmarks = self.bookmarks.iter().map(|Bookmark { name, picture }| {
            let (settings, unset) = difference(&base, picture);
            Ok(StoredBookmark { name: name.clone(), unset, settings: stored(settings)? })
        });
        let before = std::iter::once(&base).chain(self.keyframes.iter().map(|keyframe| &keyframe.settings));
        let tour = self.keyframes.iter().zip(before).map(|(keyframe, before)| {
            let (settings, unset) = difference(before, &keyframe.settings);
            let travel = Some(keyframe.travel);
            let hold = Some(keyframe.hold);
            let caption = keyframe.caption.clone();
            Ok(StoredKeyframe { travel, easing: keyframe.easing, hold, caption, unset, settings: stored(settings)? })
        });
        let input = |input: PathBuf| if catalog::is_builtin(&input) { input } else { relative_to(folder, &input) };
        let stored_pane = |pane: &PaneSpec| StoredPane { view: pane.kind.info.name.to_owned(), settings: Table::new() };
        let mut panes: Vec<_> = self.spec.panes.list.iter().map(stored_pane).collect();
        for (key, value) in stored(self.settings())? {
            let (index, own) = PaneSettings::pane_of(&key);
            panes[index].settings.insert(own.to_owned(), value);
        }
        let StoredPane { view, settings } = panes.remove(0);
        Ok(StoredScene {
            version: None,
            view,
            inputs: self.spec.named_inputs().into_iter().map(input).collect(),
            settings,
            panes,
            bookmarks: bookmarks.collect::<Result<_>>()?,
            tour: tour.collect::<Result<_>>()?,
        })
    }

    /// Fails unless the inputs can be found again later.
    pub(in crate::export) fn check_storable(&self) -> Result<()> {
        if self.spec.memory.is_some() {
            return Err(Error::usage("the data was built in memory, so a view file could not name it")
                .remedy("Save a picture or a .csv instead. A timeline can be saved whole as a .tscape."));
        }
        match self.spec.inputs.iter().find(|input| *input == Path::new("-") || is_stream(input)) {
            Some(_) => Err(Error::usage("an input came through a pipe, so it could not be opened again")
                .remedy("Save the data to a file, and open that.")),
            None => Ok(()),
        }
    }
}

/// What to set and what to unset, to get from `before` to `picture`.
fn difference(before: &PictureSettings, picture: &PictureSettings) -> (Table, Vec<String>) {
    let before = before.flat();
    let mut changes = picture.flat();
    let unset = before.keys().filter(|key| !changes.contains_key(*key)).cloned().collect();
    changes.retain(|key, value| key != "size" && before.get(key) != Some(value));
    (changes, unset)
}

/// `path` as seen from the canonical `folder`. It stays absolute if the two have only the root in common.
fn relative_to(folder: &Path, path: &Path) -> PathBuf {
    // A link keeps its own name, since it moves with the folder.
    let whole = match path.file_name() {
        Some(name) => files::canonical(folder_of(path)).map(|parent| parent.join(name)),
        None => files::canonical(path),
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
