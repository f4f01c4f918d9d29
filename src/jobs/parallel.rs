//! Loops on every core that share one copy of rayon's machinery, which is otherwise compiled anew for each closure.

use crate::error::Result;
use rayon::prelude::*;
use std::sync::{Mutex, PoisonError};

/// What `work` makes of each number below `count`. It suits work that takes a microsecond or more each time.
pub(crate) fn try_map<T: Send>(count: usize, work: impl Fn(usize) -> Result<T> + Sync) -> Result<Vec<T>> {
    let mut slots: Vec<Option<T>> = (0..count).map(|_| None).collect();
    try_for_each(&mut slots, 1, |index, slot| work(index).map(|made| *slot = Some(made)))?;
    Ok(slots.into_iter().flatten().collect())
}

pub(crate) fn map<T: Send>(count: usize, work: impl Fn(usize) -> T + Sync) -> Vec<T> {
    try_map(count, |index| Ok(work(index))).unwrap_or_default()
}

/// Hands `work` each item with its index. A core takes `run` items at a time, so the work on one may be tiny.
pub(crate) fn for_each<T: Send>(items: &mut [T], run: usize, work: impl Fn(usize, &mut T) + Sync) {
    _ = try_for_each(items, run, |index, item| {
        work(index, item);
        Ok(())
    });
}

pub(crate) fn try_for_each<T: Send>(
    items: &mut [T],
    run: usize,
    work: impl Fn(usize, &mut T) -> Result<()> + Sync,
) -> Result<()> {
    // Each lock is taken once. It only proves to the compiler that no two threads share a run.
    let runs: Vec<Mutex<&mut [T]>> = items.chunks_mut(run).map(Mutex::new).collect();
    on_all_cores(runs.len(), &|number| {
        let mut items = runs[number].lock().unwrap_or_else(PoisonError::into_inner);
        items.iter_mut().enumerate().try_for_each(|(index, item)| work(number * run + index, item))
    })
}

fn on_all_cores(count: usize, work: &(dyn Fn(usize) -> Result<()> + Sync)) -> Result<()> {
    (0..count).into_par_iter().try_for_each(work)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::error::Error;

    #[test]
    fn results_keep_their_order_and_a_failure_is_passed_on() {
        let mut squares = vec![0; 1000];
        for_each(&mut squares, 7, |index, square| *square = index * index);
        assert_eq!(squares[999], 998_001);
        assert_eq!(map(1000, |index| index * index), squares);
        let failed = try_map(1000, |index| if index == 600 { Err(Error::new("broken")) } else { Ok(index) });
        assert_eq!(failed.unwrap_err().to_string(), "broken");
    }
}
