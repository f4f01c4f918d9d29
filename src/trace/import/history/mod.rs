//! A git repository, or a folder in one, as time by file.

mod git;
mod log;
mod rows;
mod versions;

use super::Request;
use crate::error::{Error, Result};
use crate::input::{Sample, Source, map_blocks};
use crate::jobs::Progress;
use crate::trace::model::{Mark, MarkKind, Trace};
use std::path::Path;
use versions::History;

/// git compares files on one core, so several run at once. Fewer commits each would pay more for starting it.
const COMMITS_A_RUN: usize = 250;

pub(super) fn recognises(source: &Source, _: &Sample) -> bool {
    let folder = source.folder().and_then(|folder| folder.canonicalize().ok());
    folder.is_some_and(|folder| folder.ancestors().any(is_repository))
}

/// The top of a working tree, or a bare repository.
pub(super) fn is_repository(folder: &Path) -> bool {
    folder.join(".git").exists() || (folder.join("HEAD").is_file() && folder.join("objects").is_dir())
}

pub(super) fn read(source: &Source, _: &Request, progress: &Progress) -> Result<Trace> {
    let folder = source.folder().ok_or_else(|| Error::new("this is not a folder"))?;
    progress.begin("Listing commits", 0);
    let is_shallow = git::lines(folder, &["rev-parse", "--is-shallow-repository"])? == ["true"];
    let mut listing = vec!["rev-list", "--reverse", "--date-order", "--no-merges", "--ignore-missing", "HEAD"];
    listing.extend(if is_repository(folder) { &["--"][..] } else { &["--full-history", "--", "."] });
    let hashes = git::lines(folder, &listing)?;

    progress.begin("Reading commits", hashes.len() as u64);
    let mut history = History::default();
    let read_run = |hashes: &[String]| {
        progress.check()?;
        let commits = log::read(folder, hashes)?;
        progress.advance(hashes.len() as u64).map(|()| commits)
    };
    map_blocks(hashes.chunks(COMMITS_A_RUN).map(Ok), read_run, |commits| {
        commits.into_iter().for_each(|commit| history.add(commit));
        Ok(())
    })?;

    let mut trace = history.into_trace(progress)?;
    trace.info.marks = tags(folder)?;
    let warning = "this is a shallow clone, so its first commit seems to add every file";
    trace.info.warnings.extend(is_shallow.then(|| warning.to_owned()));
    Ok(trace)
}

/// From what git printed.
#[cfg(any(test, fuzzing))]
pub(crate) fn from_log(output: &[u8]) -> Result<Trace> {
    let mut history = History::default();
    log::parse(output)?.into_iter().for_each(|commit| history.add(commit));
    history.into_trace(&Progress::default())
}

/// Each at the date of its commit.
fn tags(folder: &Path) -> Result<Vec<Mark>> {
    let format = "--format=%(committerdate:unix)%(*committerdate:unix) %(refname:strip=2)";
    let mark = |line: &String| {
        let (seconds, name) = line.split_once(' ')?;
        Some(Mark { time: versions::nanoseconds(seconds.parse().ok()?)?, label: name.to_owned(), kind: MarkKind::Tag })
    };
    let lines = git::lines(folder, &["for-each-ref", "--merged=HEAD", format, "refs/tags"])?;
    let mut marks: Vec<_> = lines.iter().filter_map(mark).collect();
    marks.sort_by_key(|mark| mark.time);
    Ok(marks)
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
            crate::trace::import::read(&source, &Request::default(), &Progress::default()).inspect(assert_apart)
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
