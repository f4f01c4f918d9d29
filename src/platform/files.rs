//! Looking at files and reading them. Links are followed, unless a function says otherwise.

use bytes::Bytes;
use std::io;
use std::path::{Path, PathBuf};

pub(crate) use std::env::temp_dir as temporary_folder;
pub(crate) use std::fs::{File, canonicalize as canonical};
pub(crate) use std::path::absolute;
pub(crate) use tempfile::tempfile as temporary;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum FileKind {
    Plain,
    Folder,
    Device,
    Pipe,
}

pub(crate) fn kind(path: &Path) -> io::Result<FileKind> {
    #[cfg(unix)]
    use std::os::unix::fs::FileTypeExt;
    Ok(match path.metadata()?.file_type() {
        kind if kind.is_file() => FileKind::Plain,
        kind if kind.is_dir() => FileKind::Folder,
        #[cfg(unix)]
        kind if kind.is_char_device() || kind.is_block_device() => FileKind::Device,
        _ => FileKind::Pipe,
    })
}

pub(crate) fn exists(path: &Path) -> bool {
    path.exists()
}

pub(crate) fn is_file(path: &Path) -> bool {
    path.is_file()
}

pub(crate) fn is_folder(path: &Path) -> bool {
    path.is_dir()
}

pub(crate) fn length(path: &Path) -> io::Result<u64> {
    Ok(path.metadata()?.len())
}

pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// In no particular order.
pub(crate) fn list(folder: &Path) -> io::Result<Vec<PathBuf>> {
    folder.read_dir()?.map(|entry| Ok(entry?.path())).collect()
}

/// Those that can be listed, without links and in no particular order.
pub(crate) fn subfolders(folder: &Path) -> Vec<PathBuf> {
    let entries = folder.read_dir().into_iter().flatten().flatten();
    entries.filter(|entry| entry.file_type().is_ok_and(|kind| kind.is_dir())).map(|entry| entry.path()).collect()
}

pub(crate) fn map(file: &File) -> io::Result<Bytes> {
    // SAFETY: the map is only read. It would be unsound if another program changed the file in place meanwhile;
    // Tracescape itself replaces a file by renaming, which leaves the mapped one as it is.
    Ok(Bytes::from_owner(unsafe { memmap2::Mmap::map(file) }?))
}
