//! The instants of a trace, listed by what they concern.

use crate::error::Result;
use crate::trace::model::{ElementKind, Trace, TrackId, TrackKind};
use rustc_hash::FxHashMap;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Scope {
    /// Every instant is listed under its row, whatever else it concerns.
    Row(i64),
    Process(TrackId),
    Trace,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Instant {
    pub time: i64,
    pub position: usize,
}

pub(crate) struct Instants(FxHashMap<Scope, Vec<Instant>>);

impl Instants {
    pub fn of(trace: &Trace) -> Result<Self> {
        let tracks = &trace.info.tracks;
        let process_at = |row| {
            let mut around = tracks.at(row).into_iter().flat_map(|track| tracks.ancestry(track));
            around.find(|track| tracks[track.index()].kind == TrackKind::Process)
        };
        let mut lists: FxHashMap<Scope, Vec<Instant>> = FxHashMap::default();
        trace.for_each(|element| {
            let wider = match element.kind() {
                ElementKind::Interval => return,
                ElementKind::Instant => None,
                ElementKind::ProcessInstant => process_at(element.bounds.low).map(Scope::Process),
                ElementKind::GlobalInstant => Some(Scope::Trace),
            };
            for scope in wider.into_iter().chain([Scope::Row(element.bounds.low)]) {
                let instant = Instant { time: element.bounds.start, position: element.position };
                lists.entry(scope).or_default().push(instant);
            }
        })?;
        lists.values_mut().for_each(|list| list.sort_unstable());
        Ok(Self(lists))
    }

    /// In order of time.
    pub fn within(&self, scope: Scope, time: std::ops::Range<i64>) -> &[Instant] {
        let list = self.0.get(&scope).map_or(&[][..], Vec::as_slice);
        let [first, end] = [time.start, time.end].map(|time| list.partition_point(|instant| instant.time < time));
        &list[first..end.max(first)]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::trace::import::testing::read;

    #[test]
    fn an_instant_is_listed_under_its_scope_and_its_row() {
        let instant = |ts, scope| format!(r#"{{"ph":"i","pid":1,"tid":1,"name":"a","ts":{ts},"s":"{scope}"}}"#);
        let trace = read(format!("[{}]", [instant(1, "t"), instant(2, "p"), instant(3, "g")].join(","))).unwrap();
        let instants = Instants::of(&trace).unwrap();
        let times = |scope| instants.within(scope, 0..9000).iter().map(|instant| instant.time).collect::<Vec<_>>();
        assert_eq!((times(Scope::Process(TrackId(0))), times(Scope::Trace)), (vec![2000], vec![3000]));
        assert!(times(Scope::Row(0)).contains(&1000));
    }
}
