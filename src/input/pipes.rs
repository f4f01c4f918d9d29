//! Copies of pipes, since an input is opened once to be recognised and again to be loaded.

use std::collections::BTreeMap;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use tempfile::NamedTempFile;

fn copies() -> MutexGuard<'static, BTreeMap<PathBuf, Arc<NamedTempFile>>> {
    static COPIES: Mutex<BTreeMap<PathBuf, Arc<NamedTempFile>>> = Mutex::new(BTreeMap::new());
    COPIES.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The pipe is read only the first time that `name` is asked for.
pub(super) fn copy<R: Read>(name: &Path, open: impl FnOnce() -> io::Result<R>) -> io::Result<Arc<NamedTempFile>> {
    if let Some(copy) = copies().get(name) {
        return Ok(copy.clone());
    }
    let copy = Arc::new(NamedTempFile::new()?);
    copies().insert(name.to_owned(), copy.clone());
    let copied = open().and_then(|mut pipe| io::copy(&mut pipe, &mut copy.as_file()));
    copied.inspect_err(|_| drop(copies().remove(name))).map(|_| copy)
}

pub(super) fn remove_copies() {
    for copy in copies().values() {
        _ = std::fs::remove_file(copy.path());
    }
}
