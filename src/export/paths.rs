//! What a path alone tells.

use std::path::Path;

pub(crate) fn is_view_file(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"))
}
