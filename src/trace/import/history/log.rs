//! Asks git what some commits changed, in the one form of its log that is never ambiguous.

use super::dates::CommitDates;
use super::git;
use crate::error::{Error, Result};
use crate::input::composed;
use std::path::Path;

/// Each overrides a setting that would change the output or run a program.
const ARGUMENTS: &[&str] = &[
    "log",
    "--no-walk=unsorted",
    "--stdin",
    "-z",
    "--raw",
    "--numstat",
    "--root",
    "-M",
    "-l5000",
    "-O/dev/null",
    "--format=%x01%h%x00%ct %at%x00%aN%x00%s",
    "--encoding=UTF-8",
    "--diff-algorithm=myers",
    "--ignore-submodules=none",
    "--no-ext-diff",
    "--no-textconv",
    "--no-notes",
    "--no-color",
];

#[derive(Debug)]
pub(super) struct Commit {
    /// Its short hash and its subject.
    pub title: String,
    pub dates: CommitDates,
    pub author: String,
    pub changes: Vec<Change>,
}

#[derive(Debug)]
pub(super) struct Change {
    pub kind: ChangeKind,
    pub path: Vec<u8>,
    pub renamed_from: Option<Vec<u8>>,
    /// Added plus deleted. None in a binary file.
    pub lines: Option<u64>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum ChangeKind {
    Added,
    Modified,
    Renamed,
    Deleted,
}

impl ChangeKind {
    pub const NAMES: [&str; 4] = ["added", "modified", "renamed", "deleted"];
}

/// One commit for each hash, in order. `relative` is git's flag for listing only the files in the folder, named as seen
/// from there, or its opposite.
pub(super) fn read(folder: &Path, hashes: &[&str], relative: &str) -> Result<Vec<Commit>> {
    if hashes.is_empty() {
        return Ok(Vec::new());
    }
    parse(&git::run(folder, &[ARGUMENTS, &[relative, "--"]].concat(), (hashes.join("\n") + "\n").as_bytes())?)
}

pub(super) fn parse(output: &[u8]) -> Result<Vec<Commit>> {
    commits(output).ok_or_else(|| Error::new("git's log has an unknown form").remedy("Check it with `git fsck`."))
}

/// A header of four fields, then a status and paths for each file, then counts and paths for each file.
fn commits(output: &[u8]) -> Option<Vec<Commit>> {
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    let mut fields = output.split(|&byte| byte == 0);
    let mut commits = Vec::<Commit>::new();
    let mut counted = 0;
    while let Some(field) = fields.next() {
        match field.strip_prefix(b"\n").unwrap_or(field) {
            [] => {}
            [1, hash @ ..] => {
                let dates = CommitDates::parse(&text(fields.next()?));
                let author = text(fields.next()?);
                let subject: String = text(fields.next()?).chars().take(200).collect();
                commits.push(Commit { title: format!("{} {subject}", text(hash)), dates, author, changes: vec![] });
                counted = 0;
            }
            status @ [b':', ..] => {
                let kind = match status.rsplit(|&byte| byte == b' ').next()?.first()? {
                    b'A' => ChangeKind::Added,
                    b'D' => ChangeKind::Deleted,
                    b'R' => ChangeKind::Renamed,
                    _ => ChangeKind::Modified,
                };
                let renamed_from = if kind == ChangeKind::Renamed { Some(path_of(fields.next()?)) } else { None };
                let path = path_of(fields.next()?);
                commits.last_mut()?.changes.push(Change { kind, path, renamed_from, lines: None });
            }
            counts => {
                let mut parts = counts.splitn(3, |&byte| byte == b'\t');
                let [added, deleted] = [parts.next()?, parts.next()?].map(|count| text(count).parse::<u32>().ok());
                if parts.next()?.is_empty() {
                    fields.nth(1)?;
                }
                let lines = added.zip(deleted).map(|(added, deleted)| u64::from(added) + u64::from(deleted));
                commits.last_mut()?.changes.get_mut(counted)?.lines = lines;
                counted += 1;
            }
        }
    }
    Some(commits)
}

/// macOS and Linux may commit one name with its accents composed differently.
fn path_of(bytes: &[u8]) -> Vec<u8> {
    std::str::from_utf8(bytes).map_or_else(|_| bytes.to_vec(), |path| composed(path).as_bytes().to_vec())
}
