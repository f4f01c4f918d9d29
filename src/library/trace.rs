//! Builds a trace through the event log that the importers of spans fill.

use super::Data;
use super::owner::{OwnedIndex, Owner};
use crate::catalog::{MemoryContent, MemoryInput};
use crate::error::{Error, Result, quoted};
use crate::jobs::Progress;
use crate::trace::build::FlowEnd;
use crate::trace::import::events::{Chain, EventLog, FlowPhase, Labels, Naming, TrackKey};
use crate::trace::model::{COORDINATE_LIMIT, ElementId, ElementKind, Unit};
use std::fmt;
use std::ops::Range;
use std::sync::Arc;
use std::time::Duration;

/// Collects what a program did over time, for the `timeline`, `flame` and `stack` views.
///
/// A *span* is a named stretch of time on a *track*, which is usually a thread. Spans may come in any order, and one
/// that lies within another on its track becomes its child. Times count from any moment that you choose, and are kept
/// to the nanosecond. A call that fails adds nothing, and the builder can still be used.
///
/// ```
/// use std::time::Duration;
/// use tracescape::{Figure, TraceBuilder};
///
/// let ms = Duration::from_millis;
/// let mut trace = TraceBuilder::new("One request");
/// let main = trace.track("server", "main");
/// trace.span(main, "handle", ms(0)..ms(9))?;
/// trace.span(main, "parse", ms(1)..ms(3))?;
///
/// let figure = Figure::from_data("timeline", &trace.finish()?, &[])?;
/// assert_eq!(figure.fact::<u64>("elements")?, 2);
/// # Ok::<(), tracescape::Error>(())
/// ```
pub struct TraceBuilder {
    title: String,
    owner: Owner,
    log: EventLog,
    flow_count: u64,
}

/// A track of one [`TraceBuilder`], which any other refuses.
///
/// ```
/// let mut trace = tracescape::TraceBuilder::new("Build");
/// let track: tracescape::TrackId = trace.track("make", "job 1");
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct TrackId(OwnedIndex);

/// A span or an instant of one [`TraceBuilder`], which any other refuses. A [flow](TraceBuilder::flow) joins two.
///
/// ```
/// # let mut trace = tracescape::TraceBuilder::new("Build");
/// # let track = trace.track("make", "job 1");
/// # let seconds = std::time::Duration::from_secs;
/// let span: tracescape::SpanId = trace.span(track, "link", seconds(4)..seconds(6))?;
/// # Ok::<(), tracescape::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct SpanId(OwnedIndex);

impl TraceBuilder {
    /// An empty trace. `title` heads its pictures, and names it in errors.
    ///
    /// ```
    /// let trace = tracescape::TraceBuilder::new("Nightly build");
    /// ```
    pub fn new(title: &str) -> Self {
        Self { title: title.to_owned(), owner: Owner::new(), log: EventLog::default(), flow_count: 0 }
    }

    /// The track `name` in `group`, such as a thread in its process. The same two names give the same track again.
    ///
    /// Groups, and the tracks in each, stand in the order of their first mention. A track without spans is not shown.
    ///
    /// ```
    /// # let mut trace = tracescape::TraceBuilder::new("Build");
    /// let track = trace.track("make", "job 1");
    /// assert_eq!(trace.track("make", "job 1"), track);
    /// ```
    pub fn track(&mut self, group: &str, name: &str) -> TrackId {
        self.named_track(TrackKey::process(group), group);
        TrackId(self.owner.issue(self.named_track(TrackKey::thread(group, name), name)))
    }

    fn named_track(&mut self, key: TrackKey, name: &str) -> u32 {
        let tracks = &mut self.log.tracks;
        let sort_index = Some(tracks.intern(key.clone()).into());
        tracks.describe(key, Naming { sort_index, ..Naming::name(name) })
    }

    /// Adds a span. It fails if the span ends before it starts, or more than 146 years after time zero.
    ///
    /// ```
    /// # let mut trace = tracescape::TraceBuilder::new("Build");
    /// # let track = trace.track("make", "job 1");
    /// let began = std::time::Instant::now();
    /// let start = began.elapsed();
    /// // The work to be timed goes here.
    /// trace.span(track, "compile", start..began.elapsed())?;
    /// # Ok::<(), tracescape::Error>(())
    /// ```
    pub fn span(&mut self, track: TrackId, name: &str, time: Range<Duration>) -> Result<SpanId> {
        self.add("span", name, |trace| {
            let track = trace.owner.accept(track.0, "track")?;
            if time.end < time.start {
                let cause = format!("it ends at {:?}, before its start at {:?}", time.end, time.start);
                return Err(Error::usage(cause).remedy("Give its start and its end, not its length."));
            }
            let span =
                trace.log.span(track, nanoseconds(time.start)?, Some(nanoseconds(time.end)?), Labels::name(name));
            Ok(SpanId(trace.owner.issue(span.0)))
        })
    }

    /// Marks a moment on a track.
    ///
    /// ```
    /// # let mut trace = tracescape::TraceBuilder::new("Build");
    /// # let track = trace.track("make", "job 1");
    /// trace.instant(track, "cache miss", std::time::Duration::from_millis(40))?;
    /// # Ok::<(), tracescape::Error>(())
    /// ```
    pub fn instant(&mut self, track: TrackId, name: &str, time: Duration) -> Result<SpanId> {
        self.add("instant", name, |trace| {
            let track = trace.owner.accept(track.0, "track")?;
            let instant = trace.log.instant(track, ElementKind::Instant, nanoseconds(time)?, Labels::name(name));
            Ok(SpanId(trace.owner.issue(instant.0)))
        })
    }

    /// Adds an arrow from a cause to its effect. The setting `flows` says which arrows a timeline draws.
    ///
    /// ```
    /// # let mut trace = tracescape::TraceBuilder::new("Build");
    /// # let [first, second] = ["job 1", "job 2"].map(|name| trace.track("make", name));
    /// # let seconds = std::time::Duration::from_secs;
    /// let compile = trace.span(first, "compile", seconds(0)..seconds(4))?;
    /// let link = trace.span(second, "link", seconds(4)..seconds(6))?;
    /// trace.flow(compile, link)?;
    /// # Ok::<(), tracescape::Error>(())
    /// ```
    pub fn flow(&mut self, cause: SpanId, effect: SpanId) -> Result<()> {
        let end_at = |span: SpanId| {
            let index = self.owner.accept(span.0, "span").map_err(|error| error.in_file(&self.title))?;
            Ok::<_, Error>(FlowEnd::Element(ElementId(index)))
        };
        let chain = Chain::Numbered(self.flow_count);
        // A time only puts the events of a chain in order, and these come in order.
        for (phase, end) in [(FlowPhase::Start, end_at(cause)?), (FlowPhase::Finish, end_at(effect)?)] {
            self.log.flow_event(chain, phase, 0, end);
        }
        self.flow_count += 1;
        Ok(())
    }

    /// Says that the counter `name` of `group` has this value from `time` on. The value must be finite.
    ///
    /// ```
    /// # let mut trace = tracescape::TraceBuilder::new("Build");
    /// trace.counter("make", "queued jobs", std::time::Duration::from_secs(2), 17.0)?;
    /// # Ok::<(), tracescape::Error>(())
    /// ```
    pub fn counter(&mut self, group: &str, name: &str, time: Duration, value: f64) -> Result<()> {
        self.add("counter", name, |trace| {
            if !value.is_finite() {
                return Err(Error::usage(format!("its value at {time:?} is {value}")).remedy("Give a finite number."));
            }
            let time = nanoseconds(time)?;
            trace.named_track(TrackKey::process(group), group);
            let counter = trace.log.tracks.intern(TrackKey::counter(Some(group), name));
            trace.log.counter_sample(counter, Unit::Plain, time, value);
            Ok(())
        })
    }

    /// Runs `addition`, and lets its error say what was being added.
    fn add<T>(&mut self, noun: &str, name: &str, addition: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        addition(self).map_err(|error| error.at(format_args!("{noun} {}", quoted(name))).in_file(&self.title))
    }

    /// Sorts and nests the spans. It fails if the trace has nothing to show.
    ///
    /// ```
    /// assert!(tracescape::TraceBuilder::new("Nothing yet").finish().is_err());
    /// ```
    pub fn finish(self) -> Result<Data> {
        if self.log.is_empty() {
            let error = Error::usage("the trace is empty").remedy("Add a span, an instant or a counter.");
            return Err(error.in_file(self.title));
        }
        let trace =
            self.log.into_trace(Vec::new(), &Progress::default()).map_err(|error| error.in_file(&self.title))?;
        Ok(Data(MemoryInput { title: self.title, content: MemoryContent::Trace(Arc::new(trace)) }))
    }
}

impl fmt::Debug for TraceBuilder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("TraceBuilder").field("title", &self.title).finish_non_exhaustive()
    }
}

fn nanoseconds(time: Duration) -> Result<i64> {
    i64::try_from(time.as_nanos()).ok().filter(|&time| time <= COORDINATE_LIMIT).ok_or_else(|| {
        Error::usage(format!("the time {time:?} is over the limit of 146 years")).remedy("Count from a later moment.")
    })
}
