//! What the user can ask of an importer.

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Request {
    /// A file that describes the bins of a pool and heap log.
    pub layout: Option<std::path::PathBuf>,
}
