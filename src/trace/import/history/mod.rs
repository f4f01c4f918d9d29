//! A git repository, or a folder in one, as time by file.
//!
//! The user's `git` lists the commits, and several runs of it then say at once what each changed. Every change to a
//! file ends a version, which is drawn on that file's row.

mod dates;
mod git;
mod log;
mod subtrees;
mod versions;

use crate::error::{Error, Result};
use crate::input::{Sample, Source, map_blocks};
use crate::jobs::Progress;
use crate::platform::files;
use crate::trace::model::Trace;
use dates::CommitDates;
use log::Commit;
use rustc_hash::FxHashSet;
use std::path::Path;
use subtrees::Subtrees;
use versions::{History, Tag};

/// git compares files on one core, so several run at once. Fewer commits each would pay more for starting it.
const COMMITS_A_RUN: usize = 250;

pub(super) fn recognises(source: &Source, _: &Sample) -> bool {
    let folder = source.folder().and_then(|folder| files::canonical(folder).ok());
    folder.is_some_and(|folder| folder.ancestors().any(is_repository))
}

/// The top of a working tree, or a bare repository.
pub(super) fn is_repository(folder: &Path) -> bool {
    files::exists(&folder.join(".git"))
        || (files::is_file(&folder.join("HEAD")) && files::is_folder(&folder.join("objects")))
}

pub(super) fn read(source: &Source, progress: &Progress) -> Result<Trace> {
    let folder = source.folder().ok_or_else(|| Error::new("this is not a folder"))?;
    progress.begin("Listing commits", 0);
    let is_shallow = git::lines(folder, &["rev-parse", "--is-shallow-repository"])? == ["true"];
    let listing = Listing::of(folder, progress)?;

    progress.begin("Reading commits", listing.hashes.len() as u64);
    let mut history = History::default();
    let read_run = |hashes: &[String]| {
        progress.check()?;
        let commits = listing.read(hashes)?;
        progress.advance(hashes.len() as u64).map(|()| commits)
    };
    map_blocks(listing.hashes.chunks(COMMITS_A_RUN).map(Ok), read_run, |commits| {
        commits.into_iter().for_each(|commit| history.add(commit));
        Ok(())
    })?;

    // Asking for tags fails in a repository without commits, for which there is a better message.
    let tags = if listing.hashes.is_empty() { Vec::new() } else { tags(folder)? };
    let mut trace = history.into_trace(tags, progress)?;
    let warning = "this is a shallow clone, so its first commit seems to add every file";
    trace.info.warnings.extend(is_shallow.then(|| warning.to_owned()));
    Ok(trace)
}

/// From what git printed.
#[cfg(any(test, fuzzing))]
pub(crate) fn from_log(output: &[u8]) -> Result<Trace> {
    let mut history = History::default();
    log::parse(output)?.into_iter().for_each(|commit| history.add(commit));
    history.into_trace(Vec::new(), &Progress::default())
}

/// The commits that touch a folder.
struct Listing<'a> {
    folder: &'a Path,
    /// Its path from the top of the repository, with a slash at the end unless it is empty.
    prefix: Vec<u8>,
    subtrees: Subtrees,
    /// Each comes after its parents.
    hashes: Vec<String>,
}

impl<'a> Listing<'a> {
    fn of(folder: &'a Path, progress: &Progress) -> Result<Self> {
        const ALL: [&str; 6] = ["rev-list", "--reverse", "--date-order", "--no-merges", "--ignore-missing", "HEAD"];
        let list = |paths: &[&str]| git::lines(folder, &[&ALL, paths].concat());
        let subtrees = Subtrees::find(folder, progress)?;
        if is_repository(folder) {
            return Ok(Self { folder, prefix: Vec::new(), subtrees, hashes: list(&["--"])? });
        }
        let mut prefix = git::run(folder, &["rev-parse", "--show-prefix"], &[])?;
        prefix.pop_if(|last| *last == b'\n');
        let mut hashes = list(&["--full-history", "--", "."])?;
        if !subtrees.is_empty() {
            // git matches the folder against the names that a subtree's commits had in their own repository.
            let touching: FxHashSet<String> = hashes.into_iter().collect();
            hashes = list(&["--"])?;
            hashes.retain(|hash| match subtrees.folder_of(hash) {
                Some(subtree) => subtree.starts_with(&prefix) || prefix.starts_with(subtree),
                None => touching.contains(hash),
            });
        }
        Ok(Self { folder, prefix, subtrees, hashes })
    }

    fn read(&self, hashes: &[String]) -> Result<Vec<Commit>> {
        let (moved, own): (Vec<&str>, Vec<&str>) =
            hashes.iter().map(String::as_str).partition(|hash| self.subtrees.folder_of(hash).is_some());
        let mut own = log::read(self.folder, &own, "--relative")?.into_iter();
        let mut moved = log::read(self.folder, &moved, "--no-relative")?.into_iter();
        let next = |hash: &String| {
            let Some(subtree) = self.subtrees.folder_of(hash) else { return own.next() };
            let mut commit = moved.next()?;
            subtrees::relocate(&mut commit, subtree, &self.prefix);
            (self.prefix.is_empty() || !commit.changes.is_empty()).then_some(commit)
        };
        Ok(hashes.iter().filter_map(next).collect())
    }
}

fn tags(folder: &Path) -> Result<Vec<Tag>> {
    // The fields with a star are those of an annotated tag's commit, and the others those of a plain tag's.
    let format =
        "--format=%(refname:strip=2) %(committerdate:unix)%(*committerdate:unix) %(authordate:unix)%(*authordate:unix)";
    let tag = |line: &String| {
        line.split_once(' ').map(|(name, dates)| Tag { name: name.to_owned(), dates: CommitDates::parse(dates) })
    };
    Ok(git::lines(folder, &["for-each-ref", "--merged=HEAD", format, "refs/tags"])?.iter().filter_map(tag).collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::trace::import::testing::{assert_apart, column, counts, in_input_order};
    use std::process::Command;

    const DAY: i64 = 86_400;

    struct Repository(tempfile::TempDir);

    impl Repository {
        fn new() -> Self {
            let repository = Self(tempfile::tempdir().unwrap());
            repository.git(0, &["init", "-b", "main"]);
            repository
        }

        fn git(&self, day: i64, arguments: &[&str]) {
            let mut git = Command::new("git");
            git.current_dir(self.0.path()).args(["-c", "user.name=A", "-c", "user.email=a@example.org"]);
            git.env("GIT_CONFIG_GLOBAL", "/dev/null").env("GIT_COMMITTER_DATE", format!("@{} +0000", day * DAY));
            let output = git.env_remove("GIT_DIR").env_remove("GIT_INDEX_FILE").args(arguments).output().unwrap();
            assert!(output.status.success(), "{output:?}");
        }

        fn commit(&self, day: i64, files: &[(&str, &str)]) {
            for (name, content) in files {
                let path = self.0.path().join(name);
                std::fs::create_dir_all(path.parent().unwrap()).unwrap();
                std::fs::write(path, content).unwrap();
            }
            self.git(day, &["add", "-A"]);
            self.git(day, &["commit", "-m", "change"]);
        }

        fn read(&self, folder: &str) -> Result<Trace> {
            let source = Source::named(&self.0.path().join(folder), &Default::default())?;
            crate::trace::import::read(&source, &Progress::default()).inspect(assert_apart)
        }
    }

    #[test]
    fn renames_keep_their_row_and_dates_may_run_backward() {
        let repository = Repository::new();
        assert!(repository.read("").err().unwrap().to_string().contains("no commit"));
        repository.commit(10, &[("src/a.c", "1\n2\n3\n"), ("--a => b", "\0")]);
        repository.git(0, &["mv", "src/a.c", "src/b.c"]);
        repository.commit(30, &[]);
        repository.git(99, &["tag", "-a", "-m", "release", "v1"]);
        repository.commit(20, &[("src/b.c", "1\n2\n4\n")]);
        repository.commit(20, &[("src/b.c", "1\n2\n"), ("src/a.c", "new\n")]);

        let trace = repository.read("").unwrap();
        assert_eq!(counts(&trace, ["commits", "versions", "authors", "files"]), [4, 6, 1, 3]);
        assert_eq!(column(&trace, "file"), ["--a => b", "src/b.c", "src/b.c", "src/b.c", "src/b.c", "src/a.c"]);
        assert_eq!(column(&trace, "lines"), ["", "3", "2", "1", "0", "1"]);
        let days = |time: i64| time / DAY / 1_000_000_000;
        let rename = in_input_order(&trace)[4];
        assert_eq!([days(rename.start), days(rename.end), days(trace.info.marks[0].time)], [20, 30, 30]);
        assert_eq!(counts(&repository.read("src").unwrap(), ["versions", "files"]), [5, 2]);
    }

    #[test]
    fn a_historys_findings_name_its_largest_commit_its_most_changed_file_and_its_busiest_period() {
        let repository = Repository::new();
        repository.commit(10, &[("src/a.c", "1")]);
        repository.commit(200, &[("src/a.c", "2"), ("b", "1"), ("c", "1")]);
        repository.commit(201, &[("src/a.c", "3")]);
        let findings = crate::trace::analysis::findings::find(&repository.read("").unwrap(), &Progress::default());
        let wanted = ["changes 3 files on 1970-07-20", "src/a.c is changed by 3 commits", "2 commits in the week from"];
        let texts: Vec<_> = findings.unwrap().into_iter().map(|finding| finding.text).collect();
        assert!(texts.len() == 3 && texts.iter().zip(wanted).all(|(text, part)| text.contains(part)), "{texts:?}");
    }

    #[test]
    fn a_history_merged_into_a_folder_has_its_files_there() {
        let library = Repository::new();
        library.commit(1, &[("README", "theirs\n"), ("src/a.c", "1\n")]);
        let repository = Repository::new();
        repository.commit(2, &[("README", "ours\n"), ("src/a.c", "2\n")]);
        let fetch = || repository.git(0, &["fetch", library.0.path().to_str().unwrap(), "main"]);
        fetch();
        repository.git(0, &["merge", "-s", "ours", "--no-commit", "--allow-unrelated-histories", "FETCH_HEAD"]);
        repository.git(0, &["read-tree", "--prefix=third/lib/", "-u", "FETCH_HEAD"]);
        repository.commit(3, &[]);
        library.commit(4, &[("src/a.c", "3\n")]);
        fetch();
        repository.git(5, &["merge", "-X", "subtree=third/lib", "-m", "update", "FETCH_HEAD"]);
        repository.commit(6, &[("third/lib/README", "patched\n")]);

        let files = |folder: &str| {
            let mut files = column(&repository.read(folder).unwrap(), "file");
            files.sort();
            files.join(" ")
        };
        assert_eq!(files(""), "README src/a.c third/lib/README third/lib/README third/lib/src/a.c third/lib/src/a.c");
        assert_eq!([files("src"), files("third/lib/src")], ["a.c", "a.c a.c"]);
    }

    #[test]
    fn rebased_commits_are_at_their_author_dates() {
        let repository = Repository::new();
        for (authored, committed) in [(1, 2), (10, 50), (20, 50), (30, 50)] {
            std::fs::write(repository.0.path().join("a"), authored.to_string()).unwrap();
            repository.git(0, &["add", "a"]);
            repository.git(committed, &["commit", "-m", "change", &format!("--date=@{} +0000", authored * DAY)]);
        }
        repository.git(99, &["tag", "v1"]);
        let trace = repository.read("").unwrap();
        let days = |time: i64| time / DAY / 1_000_000_000;
        assert_eq!(in_input_order(&trace).iter().map(|bounds| days(bounds.end)).collect::<Vec<_>>(), [2, 10, 20, 30]);
        assert_eq!(days(trace.info.marks[0].time), 30);
        assert!(trace.info.warnings[0].ends_with("author dates: 3"));
    }

    #[test]
    fn settings_run_no_program_and_change_no_count() {
        let repository = Repository::new();
        repository.commit(1, &[(".gitattributes", "* diff=own\n"), ("a", "1\n")]);
        repository.commit(2, &[("a", "2\n")]);
        let witness = repository.0.path().join("ran");
        let program = format!("touch '{}'; cat", witness.display());
        for key in ["diff.own.textconv", "diff.own.command", "diff.external", "core.pager", "core.fsmonitor"] {
            repository.git(0, &["config", key, &program]);
        }
        for (key, value) in [("log.showRoot", "false"), ("color.ui", "always"), ("diff.orderFile", "absent")] {
            repository.git(0, &["config", key, value]);
        }
        assert_eq!(counts(&repository.read("").unwrap(), ["versions"]), [3]);
        assert!(!witness.exists());
    }
}
