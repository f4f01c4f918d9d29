//! Brings the inputs onto one clock.

use crate::error::{Error, Result, quoted, suggest};
use crate::trace::model::{COORDINATE_LIMIT, Clock, Role, Trace};

/// One input, and where it goes in the merged trace.
pub(super) struct AlignedInput {
    pub name: String,
    pub trace: Trace,
    pub time: Mapping,
    pub offset: Mapping,
}

/// From an input's coordinates to the merged trace's.
#[derive(Debug, Clone, Copy)]
pub(super) struct Mapping {
    /// A power of ten, for an input with fewer decimal places than another.
    pub factor: i64,
    pub shift: i128,
}

impl Mapping {
    /// What does not fit ends up just past the limit of coordinates, where the writer refuses it.
    #[inline]
    pub fn apply(self, coordinate: i64) -> i64 {
        let limit = i128::from(COORDINATE_LIMIT) + 1;
        (i128::from(coordinate) * i128::from(self.factor) + self.shift).clamp(-limit, limit) as i64
    }
}

impl AlignedInput {
    pub fn new(name: String, trace: Trace) -> Self {
        let unchanged = Mapping { factor: 1, shift: 0 };
        Self { name, trace, time: unchanged, offset: unchanged }
    }

    /// The start of the first element that is called `name`.
    fn first_start_of(&self, name: &str) -> Result<i64> {
        let trace = &self.trace;
        let label = trace.info.label.as_ref().and_then(|label| trace.attribute(label));
        let attribute = trace.attribute_for(Role::Name).or(label);
        let names = attribute.and_then(|attribute| attribute.names());
        let is_named = names.map(|names| names.matching(|other| other == name)).unwrap_or_default();
        let mut first: Option<i64> = None;
        trace.for_each(|element| {
            if attribute.is_some_and(|attribute| is_named.get(attribute.category(element) as usize) == Some(&true)) {
                first = Some(first.unwrap_or(i64::MAX).min(element.bounds.start));
            }
        })?;
        first.ok_or_else(|| {
            let known: Vec<_> =
                names.into_iter().flat_map(|names| (0..names.len() as u32).map(|id| names.get(id))).collect();
            let choices = ["clock", "start"].into_iter().chain(known.iter().map(AsRef::as_ref));
            let cause =
                format!("no {} is called {}, so --align cannot meet there", trace.info.kind.noun(), quoted(name));
            Error::new(cause).in_file(&self.name).remedy(suggest(name, choices))
        })
    }
}

/// The clock that can show all the inputs' times. It also sets each part's factor.
pub(super) fn common_clock(parts: &mut [AlignedInput]) -> Result<Clock> {
    let mut common = parts[0].trace.info.clock;
    for part in &parts[1..] {
        common = match (common, part.trace.info.clock) {
            (one, other) if one == other => one,
            (Clock::Nanoseconds | Clock::Dates, Clock::Nanoseconds | Clock::Dates) => Clock::Nanoseconds,
            (Clock::Numbers { places }, Clock::Numbers { places: more }) => Clock::Numbers { places: places.max(more) },
            _ => {
                let cause = format!("it measures time in another unit than {}", quoted(&parts[0].name));
                return Err(Error::new(cause).in_file(&part.name).remedy("Open them one at a time."));
            }
        };
    }
    for part in parts {
        part.time.factor = 10i64.pow(common.places() - part.trace.info.clock.places());
    }
    Ok(common)
}

/// Shifts the times of all parts but the first. `align` is what the flag says.
pub(super) fn align(parts: &mut [AlignedInput], align: Option<&str>) -> Result<()> {
    let mut first_anchor = None;
    for part in parts {
        // The moment of this input that is to coincide with that of every other.
        let anchor = match align.unwrap_or("clock") {
            "clock" => -part.trace.info.clock_base,
            "start" => part.trace.extent().start,
            name => part.first_start_of(name)?,
        };
        let anchor = i128::from(anchor) * i128::from(part.time.factor);
        part.time.shift = *first_anchor.get_or_insert(anchor) - anchor;
    }
    Ok(())
}

/// Whether some input ends before another begins.
pub(super) fn lie_apart(parts: &[AlignedInput]) -> bool {
    let last_start = parts.iter().map(|part| part.time.apply(part.trace.extent().start)).max();
    let first_end = parts.iter().map(|part| part.time.apply(part.trace.extent().end)).min();
    first_end < last_start
}
