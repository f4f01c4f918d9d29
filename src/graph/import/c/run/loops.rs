//! Watches the running loops for dependences between their passes.
//!
//! Time is counted in vertices. A loop carries a dependence if an access goes back to a time that lies within the loop's
//! current run, but before its current pass.

use super::memory::Reads;
use crate::graph::Vertex;

struct Running {
    head: u32,
    entered_at: Vertex,
    pass_began_at: Vertex,
}

/// What all runs of one loop have shown.
#[derive(Clone, Default)]
pub(super) struct Findings {
    pub has_operations: bool,
    /// Whether some run had operations in more than one pass.
    pub has_repeated: bool,
    /// The first variable through which a value passed from one pass to another.
    pub carried: Option<u32>,
    /// The first variable in which a pass overwrote what another had read or written.
    pub reused: Option<u32>,
}

pub(super) struct Loops {
    running: Vec<Running>,
    /// For each loop of the program.
    pub findings: Vec<Findings>,
}

impl Loops {
    pub fn new(count: usize) -> Self {
        Self { running: Vec::new(), findings: vec![Findings::default(); count] }
    }

    pub fn enter(&mut self, head: u32, now: Vertex) {
        self.running.push(Running { head, entered_at: now, pass_began_at: now });
    }

    pub fn end_pass(&mut self, now: Vertex) {
        if let Some(running) = self.running.last_mut().filter(|running| running.pass_began_at < now) {
            let findings = &mut self.findings[running.head as usize];
            findings.has_operations = true;
            findings.has_repeated |= running.entered_at < running.pass_began_at;
            running.pass_began_at = now;
        }
    }

    pub fn leave(&mut self, now: Vertex) {
        self.end_pass(now);
        self.running.pop();
    }

    /// The loop in one of whose earlier passes `time` lies. There is at most one.
    #[inline]
    fn carrier(&self, time: Vertex) -> Option<usize> {
        let running = self.running.iter().rfind(|running| running.entered_at <= time)?;
        (time < running.pass_began_at).then_some(running.head as usize)
    }

    #[inline]
    pub fn note_flow(&mut self, source: Vertex, variable: u32) {
        if let Some(head) = self.carrier(source) {
            self.findings[head].carried.get_or_insert(variable);
        }
    }

    /// Of the reads before the last, only one is kept: the latest that lies in an earlier pass of some loop.
    #[inline]
    pub fn note_read(&self, reads: &mut Reads, now: Vertex) {
        if self.carrier(reads.last).is_some() {
            reads.earlier = reads.last;
        }
        reads.last = now;
    }

    #[inline]
    pub fn note_overwrite(&mut self, writer: Option<Vertex>, reads: Reads, variable: u32) {
        for time in writer.into_iter().chain([reads.earlier, reads.last]) {
            if let Some(head) = self.carrier(time) {
                self.findings[head].reused.get_or_insert(variable);
            }
        }
    }
}
