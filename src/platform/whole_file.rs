//! An output appears whole or not at all, and an earlier file survives a failure.
//!
//! It is written in a hidden folder beside its place and then renamed. A folder serves also for many frames, and
//! once it is removed an ffmpeg that outlives us has nowhere to write.

use super::files::folder_of;
use crate::error::{Error, Result};
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// The folders of all drafts that exist.
static DRAFTS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn drafts() -> MutexGuard<'static, Vec<PathBuf>> {
    DRAFTS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// For a process that is about to end without unwinding. No draft can be made or published afterwards.
pub(crate) fn remove_drafts() {
    let drafts = drafts();
    for folder in drafts.iter() {
        // A writer may add a frame while the first try runs.
        _ = fs::remove_dir_all(folder).or_else(|_| fs::remove_dir_all(folder));
    }
    std::mem::forget(drafts);
}

pub(crate) fn write_whole(path: &Path, write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    let written = Draft::of(path).and_then(|draft| draft.write(write).and_then(|()| draft.publish(path)));
    written.map_err(|error| error.in_file(path.display()))
}

/// Removed with all that it holds when dropped.
pub(crate) struct Draft(tempfile::TempDir);

impl Draft {
    /// For the one file `path`.
    pub fn of(path: &Path) -> Result<Self> {
        if path.metadata().is_ok_and(|found| !found.is_file()) {
            return Err(Error::new("this exists and is not a plain file").remedy("Choose another name."));
        }
        Self::in_folder(folder_of(&followed(path)))
    }

    /// For files beside `path`, whose folder need not exist yet.
    pub fn in_nearest_folder(path: &Path) -> Result<Self> {
        Self::in_folder(folder_of(path).ancestors().find(|folder| folder.exists()).unwrap_or(Path::new(".")))
    }

    fn in_folder(folder: &Path) -> Result<Self> {
        let mut drafts = drafts();
        let made = tempfile::Builder::new().prefix(".tracescape-").tempdir_in(folder).map_err(describe)?;
        drafts.push(made.path().to_owned());
        Ok(Self(made))
    }

    /// An absolute path.
    pub fn file(&self) -> PathBuf {
        self.part(0)
    }

    pub fn part(&self, index: u64) -> PathBuf {
        self.0.path().join(index.to_string())
    }

    pub fn write(&self, write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
        self.write_part(0, write)
    }

    pub fn write_part(&self, index: u64, write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
        let file = File::create(self.part(index)).map_err(describe)?;
        let mut out = BufWriter::with_capacity(1 << 16, Watched { file, failure: None });
        let written = write(&mut out).and_then(|()| Ok(out.flush()?));
        out.get_mut().failure.take().map_or(written, Err)
    }

    pub fn publish(&self, path: &Path) -> Result<()> {
        self.publish_parts([followed(path)])
    }

    /// Moves the parts, in order, to `paths`. An interruption waits until all are there.
    pub fn publish_parts(&self, paths: impl IntoIterator<Item = PathBuf>) -> Result<()> {
        let _uninterrupted = drafts();
        for (path, index) in paths.into_iter().zip(0..) {
            if let Ok(earlier) = path.metadata() {
                _ = fs::set_permissions(self.part(index), earlier.permissions());
            }
            fs::create_dir_all(folder_of(&path)).and_then(|()| fs::rename(self.part(index), path)).map_err(describe)?;
        }
        Ok(())
    }

    /// Moves the file to `path`, or to the first of `NAME-2`, `NAME-3` and so on that is free.
    pub fn publish_unused(&self, path: &Path) -> Result<PathBuf> {
        let stem = path.file_stem().unwrap_or_default();
        let extension = path.extension().unwrap_or_default();
        let mut file = tempfile::TempPath::try_from_path(self.file())?;
        let mut candidate = path.to_owned();
        for number in 2.. {
            match file.persist_noclobber(&candidate) {
                Ok(()) => break,
                Err(taken) if taken.error.kind() == io::ErrorKind::AlreadyExists => file = taken.path,
                Err(other) => return Err(describe(other.error)),
            }
            candidate.set_file_name(format!("{}-{number}.{}", stem.display(), extension.display()));
        }
        Ok(candidate)
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        let mut drafts = drafts();
        _ = fs::remove_dir_all(self.0.path());
        drafts.retain(|folder| folder != self.0.path());
    }
}

/// Keeps the reason for a failed write, which each encoder would word in its own way.
struct Watched {
    file: File,
    failure: Option<Error>,
}

impl Write for Watched {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes).map_err(|error| match error.kind() {
            io::ErrorKind::Interrupted => error,
            _ => io::Error::other(self.failure.insert(describe(error)).clone()),
        })
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

/// A link is written through, not replaced.
fn followed(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

fn describe(error: io::Error) -> Error {
    use io::ErrorKind::*;
    match error.kind() {
        NotFound | NotADirectory => Error::new("its folder does not exist").remedy("Make the folder first."),
        PermissionDenied | ReadOnlyFilesystem => {
            Error::new("its folder cannot be written to").remedy("Choose another folder.")
        }
        StorageFull | QuotaExceeded | FileTooLarge => Error::new(format!("there is no room for it: {}", error.kind()))
            .remedy("Free some space, or choose another disk."),
        kind => Error::new(format!("it cannot be written: {kind}")).remedy("Choose another name or folder."),
    }
}
