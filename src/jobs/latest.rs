//! The last result of a job that is run again whenever its question changes.

use super::{Progress, Task};
use crate::error::Result;
use std::sync::Arc;

/// Whether the caller can wait.
#[derive(Clone, Copy)]
pub(crate) enum Effort<'a> {
    /// Waits for the answer.
    Now(&'a Progress),
    /// Starts a job, or looks whether it has ended.
    Background,
}

/// `K` is the question, and `V` its answer. A clone shares the answer, but not a job that is running.
pub(crate) struct Latest<K, V> {
    done: Option<(K, Arc<V>)>,
    running: Option<(K, Task<V>)>,
}

impl<K, V> Default for Latest<K, V> {
    fn default() -> Self {
        Self { done: None, running: None }
    }
}

impl<K: Clone, V> Clone for Latest<K, V> {
    fn clone(&self) -> Self {
        Self { done: self.done.clone(), running: None }
    }
}

impl<K: PartialEq, V: Send + 'static> Latest<K, V> {
    /// Returns whether `value` now answers `key`. A job for an older key runs to its end first, so that answers keep
    /// coming while a slider is dragged.
    pub fn poll_or_start(
        &mut self,
        key: K,
        effort: Effort,
        work: impl FnOnce(&Progress) -> Result<V> + Send + 'static,
    ) -> Result<bool> {
        if self.answers(&key) {
            self.running = None;
        } else if let Effort::Now(progress) = effort {
            self.running = None;
            self.done = Some((key, Arc::new(work(progress)?)));
        } else {
            self.collect()?;
            if !self.answers(&key) {
                self.running.get_or_insert_with(|| (key, Task::spawn(work)));
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Waits for the job that is running, if there is one, and keeps its answer.
    pub fn wait(&mut self) -> Result<()> {
        if let Some((key, task)) = self.running.take() {
            self.done = Some((key, Arc::new(task.wait()?)));
        }
        Ok(())
    }

    fn collect(&mut self) -> Result<()> {
        if let Some(outcome) = self.running.as_mut().and_then(|(_, task)| task.poll_unless_cancelled())
            && let Some((key, _)) = self.running.take()
        {
            self.done = Some((key, Arc::new(outcome?)));
        }
        Ok(())
    }

    pub fn answers(&self, key: &K) -> bool {
        self.key() == Some(key)
    }

    pub fn cancel_if(&mut self, is_useless: impl FnOnce(&K) -> bool) {
        self.running.take_if(|(key, _)| is_useless(key));
    }

    /// For when nothing is asked, which is always answered.
    pub fn forget(&mut self) -> bool {
        *self = Self::default();
        true
    }

    pub fn key(&self) -> Option<&K> {
        self.done.as_ref().map(|(key, _)| key)
    }

    pub fn value(&self) -> Option<&Arc<V>> {
        self.done.as_ref().map(|(_, value)| value)
    }

    pub fn progress(&self) -> Option<&Progress> {
        self.task().map(Task::progress)
    }

    /// The job that is running.
    pub fn task(&self) -> Option<&Task<V>> {
        self.running.as_ref().map(|(_, task)| task)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_older_question_is_answered_before_the_newest() {
        let mut latest = Latest::default();
        let (open, gate) = std::sync::mpsc::channel();
        let first = move |_: &Progress| Ok(gate.recv().unwrap());
        assert!(!latest.poll_or_start(1, Effort::Background, first).unwrap());
        assert!(!latest.poll_or_start(2, Effort::Background, |_| unreachable!()).unwrap());
        open.send("first").unwrap();
        let mut seen = Vec::new();
        while !latest.poll_or_start(3, Effort::Background, |_| Ok("third")).unwrap() {
            seen.extend(latest.value().map(|value| **value));
            seen.dedup();
        }
        assert_eq!((seen, **latest.value().unwrap()), (vec!["first"], "third"));
    }
}
