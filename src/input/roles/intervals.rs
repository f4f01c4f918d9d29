//! Which columns of a table place its intervals: jobs, tasks, bookings or boxes.

use super::assignment::{RoleAssignment, missing_role};
use super::headers::{has_word, is_called, words};
use super::{Reading, Role, TableKind};
use crate::error::Result;
use crate::input::{Confidence, Survey, header_key};

/// Words for a role, the best first. Those that say it plainly may stand among other words, as in `run_started_at`.
/// The others have too many meanings for that.
struct Vocabulary {
    plain: &'static [&'static str],
    vague: &'static [&'static str],
}

const STARTS: Vocabulary = Vocabulary {
    plain: &["start", "begin", "started", "began", "launch", "launched"],
    vague: &["from", "ts", "timestamp", "t0", "time"],
};
/// A job's start, where only the moment that it was handed in is known.
const SUBMISSIONS: Vocabulary =
    Vocabulary { plain: &["submit", "submitted", "submission", "queued", "created", "creation"], vague: &[] };
const ENDS: Vocabulary = Vocabulary {
    plain: &["end", "stop", "finish", "ended", "stopped", "finished", "complete", "completed", "completion"],
    vague: &["to", "until", "t1", "done"],
};
/// Services that list runs without an end change a run's record for the last time when it ends.
const LAST_CHANGES: Vocabulary = Vocabulary { plain: &["closed", "updated"], vague: &[] };
const DURATIONS: Vocabulary =
    Vocabulary { plain: &["duration", "dur", "elapsed"], vague: &["runtime", "realtime", "walltime", "wall", "took"] };
/// Nextflow's `duration` counts from the submission, and only its `realtime` from the start.
const RUNNING_TIMES: Vocabulary = Vocabulary { plain: &[], vague: &["realtime"] };
const LOWS: Vocabulary = Vocabulary { plain: &[], vague: &["low", "lo", "lower", "bottom", "y0"] };
const HIGHS: Vocabulary = Vocabulary { plain: &[], vague: &["high", "hi", "upper", "top", "y1"] };
#[rustfmt::skip]
const LANES: &[&str] = &[
    "lane", "row", "track", "thread", "tid", "worker", "resource", "channel", "machine", "cpu", "executor", "runner",
    "agent", "host", "node",
];
const NAMES: &[&str] =
    &["name", "jobname", "taskname", "task", "label", "title", "event", "job", "taskid", "displaytitle"];
/// As in `start_time` and `end_ms`.
#[rustfmt::skip]
const TIME_SUFFIXES: &[&str] = &[
    "time", "date", "datetime", "at", "on", "ts", "timestamp", "ns", "us", "µs", "ms", "millis", "s", "sec", "secs",
    "seconds", "min", "minutes", "h", "hours", "days", "utc",
];
const LANE_SUFFIXES: &[&str] = &["id", "name", "no", "number", "list"];

#[derive(Debug, Clone)]
pub(crate) struct IntervalRoles {
    pub start: usize,
    pub end: End,
    /// `low` and `high`.
    pub offsets: Option<[usize; 2]>,
    /// The columns that are kept with each interval.
    pub attributes: Vec<usize>,
    /// Which of `attributes` is the lane. None if there are offsets.
    pub lane: Option<usize>,
    /// Which of `attributes` is the name.
    pub name: Option<usize>,
    pub reading: Reading,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum End {
    Time(usize),
    Duration(usize),
}

impl End {
    pub fn column(self) -> usize {
        let (Self::Time(column) | Self::Duration(column)) = self;
        column
    }
}

impl IntervalRoles {
    pub fn find(survey: &Survey) -> Result<Self> {
        let mut assignment = RoleAssignment::new(survey, TableKind::Intervals)?;
        let missing = |role: Role| {
            let cause = format!("this is neither a known kind of trace nor a table with a column {:?}", role.name());
            missing_role(role, cause, survey)
        };
        let start = assignment.fill(Role::Start, |free| find_start(survey, free));
        let start = start.ok_or_else(|| missing(Role::Start))?;
        let end = find_end(&mut assignment, survey, start).ok_or_else(|| missing(Role::End))?;
        let offsets = find_offsets(&mut assignment, survey);
        let lane = offsets.is_none().then(|| assignment.fill(Role::Lane, |free| find_lane(survey, free))).flatten();
        let name = assignment.fill(Role::Name, |free| find_name(survey, free));
        let placing = [Some(start), Some(end.column()), offsets.map(|[low, _]| low), offsets.map(|[_, high]| high)];
        let is_kept =
            |&column: &usize| !placing.contains(&Some(column)) && assignment.role(column) != Some(Role::Ignore);
        let attributes: Vec<usize> = (0..survey.names().len()).filter(is_kept).collect();
        for &column in attributes.iter().filter(|&&column| ![lane, name].contains(&Some(column))) {
            assignment.set(column, Role::Attribute);
        }
        let [lane, name] = [lane, name].map(|column| attributes.iter().position(|&own| Some(own) == column));
        Ok(Self { start, end, offsets, lane, name, attributes, reading: assignment.into_reading() })
    }

    pub fn confidence(survey: &Survey) -> Confidence {
        TableKind::Intervals.confidence(survey, || {
            let is_evident = Self::find(survey).is_ok_and(|roles| roles.are_evident(survey));
            if is_evident { Confidence::Certain } else { Confidence::No }
        })
    }

    /// `from,to,weight` could as well be a graph, and `time,duration` a series.
    fn are_evident(&self, survey: &Survey) -> bool {
        let start = &survey.names()[self.start];
        let says_start = [STARTS, SUBMISSIONS].iter().any(|vocabulary| vocabulary.is_plainly_in(start));
        let runs_between_dates = matches!(self.end, End::Time(end) if survey.holds_dates(end));
        let is_placed = self.offsets.is_some() || self.lane.is_some();
        let lists_named_runs = self.name.is_some()
            && is_called(start, &["ts", "timestamp"])
            && DURATIONS.is_plainly_in(&survey.names()[self.end.column()]);
        holds_times(survey, self.start) && (says_start || is_placed || runs_between_dates || lists_named_runs)
    }
}

impl Vocabulary {
    /// The column whose header is the best word alone or with a suffix; else one that has a plain word among others
    /// and holds what only a time can be. Where `must_hold_times` is false, the cells do not count for the first.
    fn find(&self, survey: &Survey, free: &[usize], must_hold_times: bool) -> Option<usize> {
        let names = survey.names();
        let fits = |column: &usize| !must_hold_times || holds_times(survey, *column);
        let spelled =
            |word: &&str| free.iter().copied().filter(fits).find(|&c| is_spelled(&names[c], word, TIME_SUFFIXES));
        let is_bare = |word: &&str| free.iter().copied().filter(fits).find(|&c| header_key(&names[c]) == **word);
        let best = |words: &[&str]| words.iter().find_map(|word| is_bare(word).or_else(|| spelled(word)));
        let is_surely_time = |column: usize| {
            survey.holds_dates(column)
                || survey.holds_durations(column)
                || (survey.holds_numbers(column) && has_word(&names[column], TIME_SUFFIXES))
        };
        let among_others = || free.iter().copied().find(|&c| has_word(&names[c], self.plain) && is_surely_time(c));
        best(self.plain).or_else(among_others).or_else(|| best(self.vague))
    }

    fn is_plainly_in(&self, header: &str) -> bool {
        has_word(header, self.plain) || self.plain.iter().any(|word| is_spelled(header, word, TIME_SUFFIXES))
    }
}

/// Whether `header` is `word`, alone or with one of `suffixes`.
fn is_spelled(header: &str, word: &str, suffixes: &[&str]) -> bool {
    header_key(header).strip_prefix(word).is_some_and(|suffix| suffix.is_empty() || suffixes.contains(&suffix))
}

/// A column may also be empty, or say `Unknown` for jobs that have not started or ended.
fn holds_times(survey: &Survey, column: usize) -> bool {
    !survey.holds_words(column) || survey.values(column).any(|cell| cell.starts_with("0x"))
}

fn find_start(survey: &Survey, free: &[usize]) -> Option<usize> {
    let plain_start = Vocabulary { vague: &[], ..STARTS }.find(survey, free, true);
    // A column of counts may be called `created` or `queued` too.
    let submission = || SUBMISSIONS.find(survey, free, true).filter(|&column| is_moment(survey, column));
    // The last resort is a column with the right header and the wrong cells, so that an error can name one.
    plain_start
        .or_else(submission)
        .or_else(|| STARTS.find(survey, free, true))
        .or_else(|| STARTS.find(survey, free, false))
}

fn is_moment(survey: &Survey, column: usize) -> bool {
    let counts_from_1970 = || survey.values(column).all(|cell| cell.parse().is_ok_and(|time: f64| time >= 1e9));
    survey.holds_dates(column) || has_word(&survey.names()[column], TIME_SUFFIXES) || counts_from_1970()
}

fn find_end(assignment: &mut RoleAssignment, survey: &Survey, start: usize) -> Option<End> {
    if let Some(duration) = assignment.column(Role::Duration).filter(|_| assignment.column(Role::End).is_none()) {
        return Some(End::Duration(duration));
    }
    // `completed` may count things or say yes and no. An end is written as the start is.
    let is_like_start =
        |&column: &usize| survey.holds_dates(column) == survey.holds_dates(start) || survey.is_empty(column);
    let alike = |free: &[usize]| free.iter().copied().filter(is_like_start).collect::<Vec<_>>();
    if let Some(end) = assignment.fill(Role::End, |free| ENDS.find(survey, &alike(free), true)) {
        return Some(End::Time(end));
    }
    let is_submission = SUBMISSIONS.is_plainly_in(&survey.names()[start]);
    let duration = assignment.fill(Role::Duration, |free| {
        let running_time = RUNNING_TIMES.find(survey, free, true).filter(|_| !is_submission);
        running_time.or_else(|| DURATIONS.find(survey, free, true))
    });
    let last_change =
        |free: &[usize]| LAST_CHANGES.find(survey, free, true).filter(|&column| survey.holds_dates(column));
    duration.map(End::Duration).or_else(|| {
        let end = assignment.fill(Role::End, |free| last_change(free).or_else(|| ENDS.find(survey, free, false)));
        end.map(End::Time)
            .or_else(|| assignment.fill(Role::Duration, |free| DURATIONS.find(survey, free, false)).map(End::Duration))
    })
}

fn find_offsets(assignment: &mut RoleAssignment, survey: &Survey) -> Option<[usize; 2]> {
    // A lane that the user names is meant to place the intervals.
    let free = if assignment.column(Role::Lane).is_some() { Vec::new() } else { assignment.free() };
    let low = assignment.column(Role::Low).or_else(|| LOWS.find(survey, &free, false))?;
    let high = assignment.column(Role::High).or_else(|| HIGHS.find(survey, &free, false))?;
    assignment.set(low, Role::Low);
    assignment.set(high, Role::High);
    Some([low, high])
}

/// A lane is named, not measured: `CPUTime` and `%cpu` are none.
fn find_lane(survey: &Survey, free: &[usize]) -> Option<usize> {
    let names = survey.names();
    let is_measured = |column: usize| {
        names[column].contains('%')
            || survey.holds_durations(column)
            || survey.holds_fractions(column)
            || survey.values(column).any(|cell| cell.ends_with('%'))
    };
    let spelled = |word: &&str| {
        let is_meant = |column: usize| *word == "lane" || !(is_measured(column) || survey.is_empty(column));
        free.iter().copied().find(|&column| is_spelled(&names[column], word, LANE_SUFFIXES) && is_meant(column))
    };
    LANES.iter().find_map(spelled)
}

fn find_name(survey: &Survey, free: &[usize]) -> Option<usize> {
    let names = survey.names();
    let texts = || free.iter().copied().filter(|&column| survey.holds_words(column));
    let called = NAMES.iter().find_map(|name| texts().find(|&column| is_called(&names[column], &[name])));
    called.or_else(|| texts().find(|&column| words(&names[column]).last().is_some_and(|word| word == "name")))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn summary(text: &str, choices: &[&str]) -> String {
        let roles = IntervalRoles::find(&Survey::of_text(text, choices)).unwrap();
        let placing = roles.reading.columns.iter().filter(|column| column.role != Role::Attribute);
        placing.map(|column| format!("{}={}", column.role.name(), column.name)).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn schedulers_name_their_columns_in_many_ways() {
        let day = "2024-05-06T07:00:00";
        let cases = [
            (
                format!("JobName|CPUTime|Submit|Start|Elapsed\nfit|04:00:00|{day}|{day}|1-02:00:00"),
                "name=JobName start=Start duration=Elapsed",
            ),
            (
                format!("name,submit,duration,realtime,%cpu\nfit,{day},1m 10s,9s,88.5%"),
                "name=name start=submit duration=duration",
            ),
            (format!("submit,start,duration,realtime\n{day},{day},1m 10s,9s"), "start=start duration=realtime"),
            (
                "Task ID,Executor ID,Launch Time,Finish Time\n1,2,1700000000000,1700000000900".into(),
                "lane=Executor ID start=Launch Time end=Finish Time",
            ),
            (
                format!("task_id,queued_dttm,start_date,end_date,hostname\nload,{day},{day},{day},w1"),
                "name=task_id start=start_date end=end_date lane=hostname",
            ),
            (
                format!("created_at,run_started_at,updated_at,completed\n{day},{day},{day},1"),
                "start=run_started_at end=updated_at",
            ),
            ("name,submit,duration\nfit,1741082400100,39400".into(), "name=name start=submit duration=duration"),
            ("job,timestamp,duration\nfit,1741082400100,39400".into(), "name=job start=timestamp duration=duration"),
            (format!("start_station_id,started_at,ended_at\n7,{day},{day}"), "start=started_at end=ended_at"),
        ];
        for (text, wanted) in cases {
            assert_eq!(summary(&text, &[]), wanted);
            assert_eq!(IntervalRoles::confidence(&Survey::of_text(&text, &[])), Confidence::Certain, "{text}");
        }
    }

    #[test]
    fn the_users_choices_come_first() {
        let text = "a,b,start,end,who\n1,2,3,4,x";
        let choices = ["start=a", "duration=b", "lane=who", "ignore=end"];
        assert_eq!(summary(text, &choices), "start=a duration=b ignore=end lane=who");
    }

    #[test]
    fn headers_alone_do_not_make_intervals() {
        for text in ["start,end,miles\nLeeds,York,25", "from,to,weight\n1,2,3", "week,created,completed\n1,20,18"] {
            assert_eq!(IntervalRoles::confidence(&Survey::of_text(text, &[])), Confidence::No, "{text}");
        }
    }
}
