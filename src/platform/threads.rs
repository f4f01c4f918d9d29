//! Threads. Where the platform has none, or one cannot be started, its work is done on the calling thread instead.

use crate::error::{Error, Result};
use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Arc, Mutex, mpsc};
use std::thread::{Builder, JoinHandle, ScopedJoinHandle};
use std::time::Duration;

#[cfg(test)]
thread_local! {
    /// A test sets this to do without threads.
    pub(crate) static SWITCHED_OFF: std::cell::Cell<bool> = const { std::cell::Cell::new(false) };
}

/// None where there are no threads.
fn builder() -> Option<Builder> {
    #[cfg(test)]
    if SWITCHED_OFF.get() {
        return None;
    }
    cfg!(not(target_family = "wasm")).then(Builder::new)
}

/// Without threads there is nobody to wait for, so this returns at once.
pub(crate) fn sleep(duration: Duration) {
    if builder().is_some() {
        std::thread::sleep(duration);
    }
}

/// Its result has no type of its own, so that one copy of the code for threads and pools serves every job.
type Work = Box<dyn FnOnce() -> Box<dyn Any + Send> + Send>;

/// Work on a thread and a rayon pool of its own, at a lower priority. Without a thread, it is deferred until `join`.
pub(crate) struct Worker {
    /// Whoever does the work takes it from here. A thread that fails to start would drop work that it owned.
    work: Arc<Mutex<Option<Work>>>,
    thread: Option<JoinHandle<Option<Box<dyn Any + Send>>>>,
}

impl Worker {
    pub fn start(work: Work) -> Self {
        let work = Arc::new(Mutex::new(Some(work)));
        let shared = work.clone();
        let in_background = move || {
            lower_priority();
            match rayon::ThreadPoolBuilder::new().build() {
                Ok(pool) => pool.install(|| Self::take_and_run(&shared)),
                Err(_) => Self::take_and_run(&shared),
            }
        };
        Self { work, thread: builder().and_then(|builder| builder.spawn(in_background).ok()) }
    }

    fn take_and_run(work: &Mutex<Option<Work>>) -> Option<Box<dyn Any + Send>> {
        let work = work.lock().ok()?.take()?;
        catch_unwind(AssertUnwindSafe(work)).ok()
    }

    /// Whether `join` would have to wait for another thread.
    pub fn is_running(&self) -> bool {
        self.thread.as_ref().is_some_and(|thread| !thread.is_finished())
    }

    /// None if the work has panicked.
    pub fn join(self) -> Option<Box<dyn Any + Send>> {
        self.thread.map_or_else(|| Self::take_and_run(&self.work), |thread| thread.join().ok()?)
    }
}

/// Lowers the priority of this thread, and so of the threads and programs that it starts. Only on Linux does a
/// thread have a niceness of its own.
fn lower_priority() {
    #[cfg(target_os = "linux")]
    {
        // This leaves a job a quarter of a core that it shares with drawing. With much more, a job would hardly
        // advance while an animation plays on a software adapter.
        const NICENESS: i32 = 5;
        // SAFETY: `nice` touches no memory. If it fails, the priority stays as it is.
        unsafe { libc::nice(NICENESS) };
    }
}

/// Does `work` on a stack of `bytes`. Without a thread, the caller's stack has to do.
pub(crate) fn with_stack<T: Send>(bytes: usize, work: impl Fn() -> T + Sync) -> T {
    std::thread::scope(|scope| {
        builder().and_then(|builder| builder.stack_size(bytes).spawn_scoped(scope, &work).ok()).map_or_else(&work, join)
    })
}

fn join<T>(thread: ScopedJoinHandle<T>) -> T {
    thread.join().unwrap_or_else(|panic| resume_unwind(panic))
}

/// Gives the item with a number. Whoever asks takes the numbers in order, from 0.
pub(crate) type Items<'a, T> = &'a mut dyn FnMut(u64) -> Result<T>;

/// Makes `count` items, and hands each to every consumer, which works on a thread of its own while the next items are
/// made. Without threads the consumers take turns, and the items are made anew for each.
pub(crate) fn fan_out<T: Clone + Send, R: Send>(
    count: u64,
    make: Items<T>,
    consumers: &[impl Fn(Items<T>) -> Result<R> + Sync],
) -> Result<Vec<R>> {
    const WAITING_ITEMS: usize = 2;
    std::thread::scope(|scope| {
        let started = consumers.iter().map(|consume| {
            let (sender, items) = mpsc::sync_channel(WAITING_ITEMS);
            let receive = move || consume(&mut |_| items.recv().map_err(|_| Error::cancelled()));
            Some((sender, builder()?.spawn_scoped(scope, receive).ok()?))
        });
        let Some((senders, threads)) = started.collect::<Option<(Vec<_>, Vec<_>)>>() else {
            return consumers.iter().map(|consume| consume(make)).collect();
        };
        let send = |item: T| senders.iter().try_for_each(|to| to.send(item.clone())).map_err(|_| Error::cancelled());
        let made = (0..count).try_for_each(|index| send(make(index)?));
        drop(senders);
        let results: Vec<_> = threads.into_iter().map(join).collect();
        // Whichever side failed first made the others stop as if cancelled.
        let failures = made.as_ref().err().into_iter().chain(results.iter().filter_map(|result| result.as_ref().err()));
        match failures.min_by_key(|failure| failure.is_cancelled()) {
            Some(failure) => Err(failure.clone()),
            None => results.into_iter().collect(),
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::thread::current;

    #[test]
    fn without_threads_the_same_work_is_done_on_the_caller() {
        let caller = current().id();
        for is_off in [false, true] {
            SWITCHED_OFF.set(is_off);
            assert_eq!(with_stack(1 << 20, || current().id() == caller), is_off);

            let sum = |items: Items<u64>| Ok(((0..10).map(items).sum::<Result<u64>>()?, current().id() == caller));
            assert_eq!(fan_out(10, &mut |index| Ok(index * 2), &[sum, sum]).unwrap(), [(90, is_off); 2]);
        }
    }

    #[test]
    fn a_fan_out_reports_the_failure_and_not_those_whom_it_stopped() {
        let taking = |most: u64| {
            move |items: Items<u64>| {
                (0..most).try_for_each(|index| items(index).map(drop))?;
                if most < 10 { Err(Error::new("full")) } else { Ok(()) }
            }
        };
        for is_off in [false, true] {
            SWITCHED_OFF.set(is_off);
            assert_eq!(fan_out(10, &mut Ok, &[taking(10), taking(1)]).unwrap_err().to_string(), "full");
            let mut make = |index| if index < 5 { Ok(index) } else { Err(Error::new("broken")) };
            assert_eq!(fan_out(10, &mut make, &[taking(10)]).unwrap_err().to_string(), "broken");
        }
    }
}
