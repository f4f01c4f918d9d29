//! An output appears whole or not at all, and an earlier file survives a failure.

use crate::error::{Error, Result};
use std::io::{BufWriter, Write};
use std::path::Path;

pub(crate) fn write_whole(path: &Path, write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    let failed = |error: Error| error.in_file(path.display());
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let draft = tempfile::Builder::new().prefix(".tracescape-").make_in(folder, |path| std::fs::File::create_new(path));
    let mut draft = draft
        .map_err(|error| failed(Error::new(error.kind()).remedy("Check that its folder exists and is writable.")))?;
    let mut out = BufWriter::new(draft.as_file_mut());
    write(&mut out).and_then(|()| Ok(out.flush()?)).map_err(failed)?;
    drop(out);
    draft.persist(path).map(drop).map_err(|error| failed(error.error.into()))
}
