//! Goes through the elements that reach into a window, in order or on all cores.

use crate::error::Result;
use crate::jobs::{Progress, parallel};
use crate::trace::model::{Bounds, CHUNK, Element, Trace};
use rustc_hash::FxHashMap;

/// The work is cut the same way on every machine, so that sums round the same way.
const PARTS: usize = 8;
/// Fewer chunks than this are not worth a part with sums of its own.
const LEAST_CHUNKS: usize = 64;

pub(super) struct Scan<'a> {
    pub trace: &'a Trace,
    pub window: Bounds,
    pub chunks: Vec<usize>,
    pub progress: &'a Progress,
}

impl<'a> Scan<'a> {
    pub fn new(trace: &'a Trace, window: Bounds, progress: &'a Progress) -> Self {
        Self { trace, window, chunks: trace.index.chunks_in(window).collect(), progress }
    }

    #[inline]
    pub fn visit(&self, chunk: usize, mut visit: impl FnMut(&Element)) -> Result<()> {
        let chunk = self.trace.chunk(chunk)?;
        let inside = chunk.elements().filter(|element| element.bounds.drawn().overlaps(self.window));
        inside.for_each(|element| visit(&element));
        self.progress.check()
    }

    /// On this thread, in the order of their positions.
    pub fn for_each(&self, mut visit: impl FnMut(&Element)) -> Result<()> {
        self.chunks.iter().try_for_each(|&chunk| self.visit(chunk, &mut visit))
    }

    pub fn fold<T: Send>(
        &self,
        empty: impl Fn() -> T + Sync,
        add: impl Fn(&mut T, &Element) + Sync,
        join: impl Fn(T, T) -> T,
    ) -> Result<T> {
        let parts: Vec<_> = self.chunks.chunks(self.chunks.len().div_ceil(PARTS).max(LEAST_CHUNKS)).collect();
        let totals = parallel::try_map(parts.len(), |part| {
            let mut total = empty();
            parts[part].iter().try_for_each(|&chunk| self.visit(chunk, |element| add(&mut total, element)))?;
            Ok(total)
        })?;
        Ok(totals.into_iter().reduce(join).unwrap_or_else(empty))
    }

    /// For each key that `pick` gives, the sum of the values that come with it. The keys rise.
    pub fn sum_by_key<V: Copy + Send>(
        &self,
        pick: impl Fn(&Element) -> Option<(i64, V)> + Sync,
        add: impl Fn(&mut V, V) + Sync,
    ) -> Result<Vec<(i64, V)>> {
        let note = |sums: &mut FxHashMap<i64, V>, (key, value): (i64, V)| {
            sums.entry(key).and_modify(|sum| add(sum, value)).or_insert(value);
        };
        let join = |mut sums, more: FxHashMap<i64, V>| {
            more.into_iter().for_each(|pair| note(&mut sums, pair));
            sums
        };
        let sums =
            self.fold(FxHashMap::default, |sums, element| _ = pick(element).map(|pair| note(sums, pair)), join)?;
        let mut sums = Vec::from_iter(sums);
        crate::sort::by_key(&mut sums, |&(key, _)| key);
        Ok(sums)
    }

    /// What `pick` makes of the elements, in the order of their positions.
    pub fn gather<T: Send>(&self, pick: impl Fn(&Element) -> Option<T> + Sync) -> Result<Vec<T>> {
        /// Only so many chunks' results are held twice.
        const CHUNKS_AT_ONCE: usize = 256;
        let mut gathered = Vec::new();
        for batch in self.chunks.chunks(CHUNKS_AT_ONCE) {
            let of_chunk = |index: usize| {
                let mut picked = Vec::with_capacity(CHUNK);
                self.visit(batch[index], |element| picked.extend(pick(element))).map(|()| picked)
            };
            parallel::try_map(batch.len(), of_chunk)?.iter_mut().for_each(|picked| gathered.append(picked));
        }
        Ok(gathered)
    }
}
