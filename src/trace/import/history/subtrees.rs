//! Histories that were merged into a folder, as `git subtree` does.
//!
//! Their commits name files as the other repository did, so its `README` would be taken for ours. The merge is the
//! only commit that knows the folder, and git's log does not show it as a rename.

use super::git;
use super::log::Commit;
use crate::error::Result;
use crate::jobs::Progress;
use rustc_hash::FxHashMap;
use std::path::Path;

#[derive(Default)]
pub(super) struct Subtrees {
    /// For each commit of such a history, an index into `folders`.
    folder_of: FxHashMap<String, usize>,
    /// From the top of the repository, with a slash at the end.
    folders: Vec<Vec<u8>>,
}

impl Subtrees {
    pub fn find(folder: &Path, progress: &Progress) -> Result<Self> {
        let mut subtrees = Self::default();
        let listing = |more: &str| {
            git::lines(folder, &["rev-list", "--topo-order", "--reverse", more, "--ignore-missing", "HEAD", "--"])
        };
        if listing("--max-parents=0")?.len() < 2 {
            return Ok(subtrees);
        }
        // A commit belongs to the history whose root its first parents lead to.
        let lines = listing("--parents")?;
        let mut root_of = FxHashMap::<&str, &str>::default();
        let mut joins: Vec<Join> = Vec::new();
        for line in &lines {
            let mut hashes = line.split(' ');
            let commit = hashes.next().unwrap_or_default();
            let root = hashes.next().and_then(|parent| root_of.get(parent)).copied().unwrap_or(commit);
            root_of.insert(commit, root);
            for parent in hashes {
                let guest = root_of
                    .get(parent)
                    .copied()
                    .filter(|&guest| guest != root && joins.iter().all(|join| join.guest != guest));
                joins.extend(guest.map(|guest| Join { host: root, guest, merge: commit, parent }));
            }
        }
        // The last joins come first, since a history that takes another in may itself be taken in later.
        let mut folder_of_root = FxHashMap::<&str, usize>::default();
        for join in joins.iter().rev() {
            progress.check()?;
            let outer = folder_of_root.get(join.host).map_or(&[][..], |&index| &subtrees.folders[index]);
            let whole = [outer, &join.folder(folder)?].concat();
            if !whole.is_empty() {
                folder_of_root.insert(join.guest, subtrees.folders.len());
                subtrees.folders.push(whole);
            }
        }
        let moved =
            root_of.into_iter().filter_map(|(commit, root)| Some((commit.to_owned(), *folder_of_root.get(root)?)));
        subtrees.folder_of = moved.collect();
        Ok(subtrees)
    }

    pub fn is_empty(&self) -> bool {
        self.folders.is_empty()
    }

    /// Where the commit's files went. None for a commit of the repository's own history.
    pub fn folder_of(&self, hash: &str) -> Option<&[u8]> {
        self.folder_of.get(hash).map(|&index| self.folders[index].as_slice())
    }
}

/// Puts a commit's files into `subtree`, and names them as seen from the folder `shown`. Those outside it are dropped.
pub(super) fn relocate(commit: &mut Commit, subtree: &[u8], shown: &[u8]) {
    let moved = |path: &[u8]| [subtree, path].concat().strip_prefix(shown).map(<[u8]>::to_vec);
    commit.changes.retain_mut(|change| {
        change.renamed_from = change.renamed_from.as_deref().and_then(moved);
        moved(&change.path).map(|path| change.path = path).is_some()
    });
}

/// The first merge of one history into another.
struct Join<'a> {
    /// The roots of the two.
    host: &'a str,
    guest: &'a str,
    merge: &'a str,
    /// The guest's last commit before the merge.
    parent: &'a str,
}

impl Join<'_> {
    /// The folder in which the merge has most of the guest's files unchanged. Empty if they stayed at the top.
    fn folder(&self, repository: &Path) -> Result<Vec<u8>> {
        let list = |commit: &str| git::run(repository, &["ls-tree", "-r", "-z", "--full-tree", commit], &[]);
        let before = list(self.parent)?;
        let after = list(self.merge)?;
        // Many files may have the same content, but few of those have the same name too.
        let mut earlier = FxHashMap::<_, Vec<&[u8]>>::default();
        for (content, path) in files(&before) {
            earlier.entry((content, file_name(path))).or_default().push(path);
        }
        let mut votes = FxHashMap::<&[u8], usize>::default();
        for (content, path) in files(&after) {
            let alike = earlier.get(&(content, file_name(path))).into_iter().flatten().take(16);
            for folder in alike.filter_map(|old| path.strip_suffix(*old)) {
                *votes.entry(folder).or_default() += usize::from(folder.is_empty() || folder.ends_with(b"/"));
            }
        }
        let winner = votes.into_iter().filter(|&(_, count)| count > 0).max_by_key(|&(folder, count)| (count, folder));
        Ok(winner.map(|(folder, _)| folder.to_vec()).unwrap_or_default())
    }
}

/// Each file's mode and hash, and its path, from the output of `ls-tree -z`.
fn files(listing: &[u8]) -> impl Iterator<Item = (&[u8], &[u8])> {
    listing
        .split(|&byte| byte == 0)
        .filter_map(|entry| memchr::memchr(b'\t', entry).map(|tab| (&entry[..tab], &entry[tab + 1..])))
}

fn file_name(path: &[u8]) -> &[u8] {
    path.rsplit(|&byte| byte == b'/').next().unwrap_or(path)
}
