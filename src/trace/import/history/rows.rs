//! A row for each file, in directory order, with an empty row between folders.

use crate::trace::model::{Track, TrackKind};

/// The row of each path, and the tracks of all folders and files.
pub(super) fn lay_out(paths: &[String]) -> (Vec<i64>, Vec<Track>) {
    let parts: Vec<(Vec<&str>, &str)> = paths.iter().map(|path| split(path)).collect();
    let mut order: Vec<usize> = (0..paths.len()).collect();
    order.sort_by_key(|&file| &parts[file]);

    let (mut rows, mut tracks) = (vec![0; paths.len()], Vec::<Track>::new());
    let (mut open, mut row) = (Vec::<usize>::new(), 0);
    for file in order {
        let (folders, name) = &parts[file];
        let shared = open.iter().zip(folders).take_while(|&(&track, &folder)| tracks[track].name == folder).count();
        if row > 0 && (shared < open.len() || shared < folders.len()) {
            row += 1;
        }
        open.truncate(shared);
        let track = |name: &str, kind, depth: usize| Track {
            name: name.into(),
            kind,
            low: row,
            high: row + 1,
            depth: depth as u32,
        };
        for folder in &folders[shared..] {
            tracks.push(track(folder, TrackKind::Folder, open.len()));
            open.push(tracks.len() - 1);
        }
        tracks.push(track(name, TrackKind::File, open.len()));
        open.iter().for_each(|&folder| tracks[folder].high = row + 1);
        rows[file] = row;
        row += 1;
    }
    (rows, tracks)
}

/// The folders and the name.
pub(super) fn split(path: &str) -> (Vec<&str>, &str) {
    match path.rsplit_once('/') {
        Some((folders, name)) => (folders.split('/').collect(), name),
        None => (Vec::new(), path),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn folders_nest_and_are_kept_apart() {
        let (rows, tracks) = lay_out(&["a/b/x", "z", "a/y", "c/w", "a/v"].map(String::from));
        assert_eq!(rows, [5, 0, 3, 7, 2]);
        let tracks: Vec<_> = tracks.iter().map(|g| format!("{}{} {}..{}", g.depth, g.name, g.low, g.high)).collect();
        assert_eq!(tracks.join(", "), "0z 0..1, 0a 2..6, 1v 2..3, 1y 3..4, 1b 5..6, 2x 5..6, 0c 7..8, 1w 7..8");
    }
}
