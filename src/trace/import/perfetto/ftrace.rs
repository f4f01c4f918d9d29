//! The kernel's events: context switches, and the marks that Android's atrace prints.

use super::clocks::{BOOT_CLOCK, Clocks};
use super::messages::{CompactSched, ProcessTree, SchedSwitch, kernel_event_name};
use super::tracks::thread_key;
use crate::input::protobuf::Fields;
use crate::input::{Strings, clipped, lossy_text};
use crate::trace::import::events::{AsyncId, EventLog, Labels, Naming, PhaseEvent, TrackKey};
use crate::trace::model::{ElementKind, TrackKind, Unit};
use prost::{DecodeError, Message};
use rustc_hash::FxHashMap;

/// The thread that runs when no other does.
const IDLE_THREAD: i64 = 0;
/// The key of the made-up process that holds the CPUs' tracks.
const CPUS: &str = "CPUs";
const UNREAD: &str = "kernel events that are not read";

#[derive(Default)]
pub(super) struct Ftrace {
    switches: Vec<Switch>,
    thread_names: Strings,
    threads: FxHashMap<i64, Thread>,
}

struct Switch {
    cpu: u32,
    time: i64,
    next_thread: i64,
    /// An id in `thread_names`.
    next_name: u32,
}

#[derive(Default)]
struct Thread {
    name: Option<u32>,
    process: Option<i64>,
    /// Where its marks go until its process is known for sure.
    provisional_track: Option<u32>,
}

impl Ftrace {
    pub fn switch_count(&self) -> u64 {
        self.switches.len() as u64
    }

    pub fn add_processes(&mut self, tree: ProcessTree, log: &mut EventLog) {
        for process in tree.processes {
            let name = process.cmdline.first().map(|name| lossy_text(name)).unwrap_or_default();
            log.tracks.describe(TrackKey::process(&process.pid.to_string()), Naming::name(&name));
            self.threads.entry(process.pid).or_default().process = Some(process.pid);
        }
        for described in tree.threads {
            let thread = self.threads.entry(described.tid).or_default();
            thread.process = Some(described.tgid);
            if !described.name.is_empty() {
                thread.name = Some(self.thread_names.intern(clipped(&lossy_text(&described.name))));
            }
        }
    }

    /// A bundle holds a run of one CPU's events.
    pub fn add_bundle(&mut self, bundle: &[u8], clocks: &mut Clocks, log: &mut EventLog) -> Result<(), DecodeError> {
        let cpu = Fields::of(bundle).find(|field| field.number == 1).map_or(0, |field| field.integer as u32);
        for field in Fields::of(bundle) {
            match field.number {
                2 => self.add_event(field.bytes, cpu, clocks, log)?,
                3 if field.integer != 0 => log.omissions.add("places where the kernel lost events"),
                4 => self.add_compact_switches(&CompactSched::decode(field.bytes)?, cpu, clocks, log),
                _ => {}
            }
        }
        Ok(())
    }

    fn add_event(
        &mut self,
        event: &[u8],
        cpu: u32,
        clocks: &mut Clocks,
        log: &mut EventLog,
    ) -> Result<(), DecodeError> {
        let mut timestamp = 0;
        let mut thread = 0;
        let mut payload = None;
        for field in Fields::of(event) {
            match field.number {
                1 => timestamp = field.integer as i64,
                2 => thread = field.integer as i64,
                _ if field.is_length_delimited() => payload = Some(field),
                _ => {}
            }
        }
        let Some(payload) = payload else { return Ok(()) };
        let time = clocks.time(BOOT_CLOCK, timestamp);
        match payload.number {
            3 => {
                let printed = Fields::of(payload.bytes).find(|field| field.number == 2).map(|field| field.text());
                if self.add_mark(&printed.unwrap_or_default(), thread, time, log).is_none() {
                    log.omissions.add_named(UNREAD, "printed text", 1);
                }
            }
            4 => {
                let switch = SchedSwitch::decode(payload.bytes)?;
                let next_name = self.thread_names.intern(clipped(&lossy_text(&switch.next_comm)));
                self.switches.push(Switch { cpu, time, next_thread: switch.next_pid, next_name });
            }
            other => log.omissions.add_named(UNREAD, &kernel_event_name(other), 1),
        }
        Ok(())
    }

    fn add_compact_switches(&mut self, compact: &CompactSched, cpu: u32, clocks: &mut Clocks, log: &mut EventLog) {
        let names: Vec<u32> =
            compact.intern_table.iter().map(|name| self.thread_names.intern(clipped(&lossy_text(name)))).collect();
        let mut timestamp = 0i64;
        for (index, (&delta, &next_thread)) in compact.switch_timestamp.iter().zip(&compact.switch_next_pid).enumerate()
        {
            timestamp = timestamp.saturating_add(delta);
            let name = compact.switch_next_comm_index.get(index).and_then(|&name| names.get(name as usize).copied());
            let next_name = name.unwrap_or_else(|| self.thread_names.intern(""));
            self.switches.push(Switch { cpu, time: clocks.time(BOOT_CLOCK, timestamp), next_thread, next_name });
        }
        log.omissions.add_named(UNREAD, "sched_waking", compact.waking_timestamp.len() as u64);
    }

    /// Reads `B|pid|name` and its like. The pid is the process's, but slices nest on the `thread` that printed them.
    fn add_mark(&mut self, printed: &str, thread: i64, time: i64, log: &mut EventLog) -> Option<()> {
        let mut parts = printed.trim_end_matches(['\n', '\0']).splitn(3, '|');
        let kind = parts.next()?;
        let process = parts.next().and_then(|pid| pid.parse::<i64>().ok());
        let rest = parts.next().unwrap_or_default();
        if matches!(kind, "B" | "E" | "I") {
            let known = self.threads.entry(thread).or_default();
            known.process = known.process.or(process);
            let provisional = || log.tracks.intern(TrackKey::new(None, TrackKind::Thread, &thread.to_string()));
            let track = *known.provisional_track.get_or_insert_with(provisional);
            match kind {
                "B" => _ = log.begin(track, time, Labels::name(rest)),
                "E" => log.end(track, time, Labels::default()),
                _ => _ = log.instant(track, ElementKind::Instant, time, Labels::name(rest)),
            }
            return Some(());
        }
        let process = process?.to_string();
        // `G`, `H` and `N` name a track of their own, which is what a category makes.
        let (phase, category, rest) = match (kind, rest.split_once('|')) {
            ("C", Some((name, value))) => {
                let value = value.split('|').next()?.trim().parse().ok().filter(|value: &f64| value.is_finite())?;
                let counter = log.tracks.intern(TrackKey::counter(Some(&process), name));
                log.counter_sample(counter, Unit::Plain, time, value);
                return Some(());
            }
            ("S", _) => (b'S', "", rest),
            ("F", _) => (b'F', "", rest),
            ("G", Some((track, rest))) => (b'b', track, rest),
            ("H", Some((track, rest))) => (b'e', track, rest),
            ("N", Some((track, rest))) => (b'n', track, rest),
            _ => return None,
        };
        let (name, cookie) = match phase {
            b'n' => (rest, ""),
            b'e' => ("", rest.rsplit('|').next()?),
            _ => rest.rsplit_once('|')?,
        };
        let main_thread = log.tracks.intern(TrackKey::thread(&process, &process));
        let event = PhaseEvent::new(phase, main_thread, time, Labels { name, category, args: "" });
        log.add_phase(&PhaseEvent { id: AsyncId { id: cookie, scope: "", is_local: true }, ..event });
        Some(())
    }

    /// Adds a span for each time that a thread ran. Returns each provisional track with the one that it turns out to be.
    pub fn finish(mut self, log: &mut EventLog) -> Vec<(u32, u32)> {
        self.switches.sort_by_key(|switch| (switch.cpu, switch.time));
        let last_time = self.switches.iter().map(|switch| switch.time).max().unwrap_or_default();
        log.tracks.describe(TrackKey::process(CPUS), Naming { sort_index: Some(i64::MIN), ..Naming::default() });
        for switches in self.switches.chunk_by(|a, b| a.cpu == b.cpu) {
            let track = log.tracks.intern(TrackKey::new(Some(CPUS), TrackKind::Cpu, &switches[0].cpu.to_string()));
            let ends = switches.iter().skip(1).map(|next| next.time).chain([last_time]);
            for (switch, end) in switches.iter().zip(ends).filter(|(switch, _)| switch.next_thread != IDLE_THREAD) {
                self.threads.entry(switch.next_thread).or_default().name.get_or_insert(switch.next_name);
                let args = format!("{{\"tid\":{}}}", switch.next_thread);
                let labels = Labels { name: self.thread_names.get(switch.next_name), category: "", args: &args };
                log.span(track, switch.time, Some(end), labels);
            }
        }
        let mut moves = Vec::new();
        for (&tid, thread) in &self.threads {
            let Some(provisional) = thread.provisional_track else { continue };
            let pid = thread.process.unwrap_or(tid);
            let name = thread.name.map(|name| self.thread_names.get(name)).or((pid == tid).then_some("main thread"));
            let track = log.tracks.intern(thread_key(pid, tid));
            log.tracks.name_if_unnamed(track, name.unwrap_or_default());
            moves.push((provisional, track));
        }
        moves
    }
}
