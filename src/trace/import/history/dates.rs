//! When each commit happened.
//!
//! The commit date says when a change reached the history, and is the usual answer. But a rebase, or a mailbox of
//! patches, gives months of work the same second. Such commits are placed at their author dates.

const SECOND: i64 = 1_000_000_000;
/// The end of 2099.
const LATEST_SECONDS: i64 = 4_102_444_799;
/// Commits that follow each other this closely were made by a program. A person takes longer.
const BATCH_GAP_SECONDS: u64 = 5;
/// Below this, the two dates say the same.
const LEAST_DELAY_SECONDS: i64 = 60;

/// In seconds since 1970.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct CommitDates {
    committed: i64,
    authored: i64,
}

impl CommitDates {
    /// From the two numbers with a space between them.
    pub fn parse(text: &str) -> Self {
        let (committed, authored) = text.split_once(' ').unwrap_or((text, text));
        let [committed, authored] = [committed, authored].map(|seconds| seconds.parse().unwrap_or(i64::MAX));
        Self { committed, authored }
    }

    /// None if the date is impossible.
    pub fn commit_time(self) -> Option<i64> {
        nanoseconds(self.committed)
    }
}

/// Each commit's time, in nanoseconds since 1970.
pub(super) struct CommitTimes {
    pub times: Vec<i64>,
    /// How many have an impossible date, and were given that of the commit before.
    pub undated: u64,
    /// How many are at their author date.
    pub rebased: u64,
}

impl CommitTimes {
    pub fn of(commits: &[CommitDates]) -> Self {
        let mut result = Self { times: Vec::with_capacity(commits.len()), undated: 0, rebased: 0 };
        for (index, dates) in commits.iter().enumerate() {
            let mut neighbours = [index.wrapping_sub(1), index + 1].into_iter().filter_map(|other| commits.get(other));
            let is_in_batch = neighbours.any(|other| other.committed.abs_diff(dates.committed) <= BATCH_GAP_SECONDS);
            let is_delayed =
                dates.committed.saturating_sub(dates.authored) >= LEAST_DELAY_SECONDS && dates.authored > 0;
            let authored = nanoseconds(dates.authored).filter(|_| is_in_batch && is_delayed);
            let time = authored.or(dates.commit_time());
            result.rebased += u64::from(authored.is_some());
            result.undated += u64::from(time.is_none());
            result.times.push(time.or(result.times.last().copied()).unwrap_or(0));
        }
        result
    }
}

fn nanoseconds(seconds: i64) -> Option<i64> {
    (0..=LATEST_SECONDS).contains(&seconds).then(|| seconds * SECOND)
}
