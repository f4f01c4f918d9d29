//! The modules of a model, as names such as `/h.1/mlp/Add` show them.

use crate::graph::{Fold, GraphFile, Scope};
use rustc_hash::FxHashMap;

/// Deeper parts of a name make no further scopes.
const DEEPEST: usize = 16;
/// A scope with more than this share of all operations starts open, or the first picture would be one vertex.
const OPEN_SHARE: f64 = 0.6;

/// `h.1` and `h.1/mlp` for `/h.1/mlp/Add`.
fn paths(name: &str) -> impl Iterator<Item = &str> {
    let name = name.trim_start_matches('/');
    name.match_indices('/').map(|(end, _)| &name[..end]).take(DEEPEST)
}

/// Adds the scopes to `file`, and returns the innermost of each name. A scope is left out if it would hold a single
/// operation, or just what the scope around it holds.
pub(super) fn from_names(names: &[&str], file: &mut GraphFile) -> Vec<Option<u32>> {
    let mut sizes = FxHashMap::<&str, usize>::default();
    names.iter().flat_map(|name| paths(name)).for_each(|path| *sizes.entry(path).or_default() += 1);
    let mut ids = FxHashMap::<&str, u32>::default();
    let mut innermost = Vec::new();
    for name in names {
        let mut parent = None;
        let mut parent_size = names.len();
        for path in paths(name) {
            let size = sizes[path];
            if size == 1 || size == parent_size {
                continue;
            }
            let id = *ids.entry(path).or_insert_with(|| {
                let label = path.rsplit('/').next().unwrap_or(path).to_owned();
                file.scopes.push(Scope { name: path.to_owned(), label, parent });
                if size as f64 > OPEN_SHARE * names.len() as f64 {
                    file.presentation.open.push(path.to_owned());
                }
                file.scopes.len() as u32 - 1
            });
            parent = Some(id);
            parent_size = size;
        }
        innermost.push(parent);
    }
    if !file.scopes.is_empty() {
        file.presentation.fold = Fold::Block;
    }
    innermost
}
