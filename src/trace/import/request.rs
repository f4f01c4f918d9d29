//! What the user can ask of an importer.

use crate::error::{Error, Result, quoted, suggest};
use crate::input::Source;

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Request {
    /// A file that describes the bins of a pool and heap log.
    pub layout: Option<std::path::PathBuf>,
}

/// The index of the name that `--sample-type` gives, if it is given.
pub(super) fn chosen_sample_type(source: &Source, names: &[&str]) -> Result<Option<usize>> {
    let find = |wanted: &str| {
        let error = || Error::new(format!("no samples are of the type {}", quoted(wanted)));
        let index = names.iter().position(|name| *name == wanted);
        index.ok_or_else(|| error().remedy(suggest(wanted, names.iter().copied())))
    };
    source.options().sample_type.as_deref().map(find).transpose()
}
