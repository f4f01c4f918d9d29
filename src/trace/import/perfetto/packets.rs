//! Applies packets in their order, since each may rely on what its sequence has said before.

use super::clocks::Clocks;
use super::ftrace::Ftrace;
use super::messages::{
    ClockSnapshot, InternedData, PacketDefaults, ProcessDescriptor, ProcessTree, ThreadDescriptor, TrackDescriptor,
    packet_name,
};
use super::sequence::{Sequence, SequenceState};
use super::track_event::TrackEvents;
use super::tracks;
use crate::error::Result;
use crate::input::ExpansionBudget;
use crate::input::protobuf::{Field, Fields};
use crate::jobs::Progress;
use crate::trace::import::events::EventLog;
use crate::trace::model::Trace;
use flate2::bufread::ZlibDecoder;
use prost::{DecodeError, Message};
use rustc_hash::FxBuildHasher;
use std::io::Read;

/// The tracer keeps these to half a megabyte before it compresses them.
const INFLATED_PACKET_LIMIT: u64 = 64 << 20;
/// Legacy events count on it.
const MONOTONIC_CLOCK: u32 = 3;
const ZLIB_PACKETS: u32 = 50;
const ZSTD_PACKETS: u32 = 133;
const STATE_CLEARED: u64 = 1;
const NEEDS_STATE: u64 = 2;

const DAMAGED: &str = "damaged packets, left out";

#[derive(Default)]
pub(super) struct PacketReader {
    pub clocks: Clocks,
    log: EventLog,
    /// The `entry` of the standard map is not inlined, and is asked for every packet.
    sequences: hashbrown::HashMap<u64, Sequence, FxBuildHasher>,
    track_events: TrackEvents,
    ftrace: Ftrace,
}

/// A packet's fields, not yet decoded.
#[derive(Default)]
struct Packet<'a> {
    sequence: u64,
    flags: u64,
    follows_loss: bool,
    timestamp: Option<i64>,
    clock: Option<u32>,
    defaults: Option<&'a [u8]>,
    interned: Option<&'a [u8]>,
    payload: Option<Field<'a>>,
}

impl<'a> Packet<'a> {
    /// Returns whether `bytes` are well-formed. It fills in `self`, because moving a packet costs as much as reading it.
    #[inline(always)]
    fn read(&mut self, bytes: &'a [u8]) -> bool {
        let mut fields = Fields::of(bytes);
        for field in &mut fields {
            match field.number {
                8 => self.timestamp = Some(field.integer as i64),
                10 => self.sequence = field.integer,
                12 => self.interned = Some(field.bytes),
                13 => self.flags |= field.integer,
                41 if field.integer != 0 => self.flags |= STATE_CLEARED,
                42 => self.follows_loss = field.integer != 0,
                58 => self.clock = Some(field.integer as u32),
                59 => self.defaults = Some(field.bytes),
                _ if field.is_length_delimited() => self.payload = Some(field),
                _ => {}
            }
        }
        fields.fault.is_none()
    }
}

impl PacketReader {
    /// For a second reading, which knows the clocks from the start.
    pub fn restarted(self) -> Self {
        Self { clocks: self.clocks, ..Self::default() }
    }

    /// `budget` bounds what compressed packets expand to.
    #[inline]
    pub fn add(&mut self, bytes: &[u8], budget: &ExpansionBudget) -> Result<()> {
        match self.add_plain(bytes) {
            Some(Field { number: ZLIB_PACKETS, bytes, .. }) => {
                self.add_compressed(&mut ZlibDecoder::new(bytes), budget)
            }
            Some(Field { bytes, .. }) => self.add_compressed(&mut zstd::Decoder::with_buffer(bytes)?, budget),
            None => Ok(()),
        }
    }

    /// Compressed packets hold no further compressed ones.
    fn add_compressed(&mut self, decoder: &mut dyn Read, budget: &ExpansionBudget) -> Result<()> {
        let mut inflated = Vec::new();
        let outcome = decoder.take(INFLATED_PACKET_LIMIT).read_to_end(&mut inflated);
        budget.spend(inflated.len() as u64)?;
        let mut packets = Fields::of(&inflated);
        for packet in &mut packets {
            if self.add_plain(packet.bytes).is_some() {
                self.log.omissions.add(DAMAGED);
            }
        }
        if outcome.is_err() || packets.fault.is_some() {
            self.log.omissions.add("compressed packets that are damaged or over 64 MiB, read in part");
        }
        Ok(())
    }

    /// A compressed packet is not added, and its payload is handed back.
    fn add_plain<'a>(&mut self, bytes: &'a [u8]) -> Option<Field<'a>> {
        let mut packet = Packet::default();
        let is_well_formed = packet.read(bytes);
        if is_well_formed && matches!(packet.payload, Some(Field { number: ZLIB_PACKETS | ZSTD_PACKETS, .. })) {
            return packet.payload;
        }
        if !is_well_formed || self.apply(&packet).is_err() {
            self.log.omissions.add(DAMAGED);
        }
        None
    }

    #[inline(always)]
    fn apply(&mut self, packet: &Packet) -> Result<(), DecodeError> {
        let Self { clocks, log, .. } = self;
        let Sequence { clocks: own_clocks, state } = self.sequences.entry(packet.sequence).or_default();
        if packet.flags & STATE_CLEARED != 0 {
            *state = SequenceState { is_complete: true, ..SequenceState::default() };
        } else if packet.follows_loss {
            state.is_complete = false;
        }
        if let Some(defaults) = packet.defaults {
            let defaults = PacketDefaults::decode(defaults)?;
            state.default_clock = defaults.timestamp_clock_id;
            state.default_track = defaults.track_event_defaults.and_then(|defaults| defaults.track_uuid);
        }
        if let Some(interned) = packet.interned {
            state.add_interned(InternedData::decode(interned)?);
        }
        // A snapshot defines the clock that its own packet may name, so its time stamp is no step of that clock.
        if let Some(Field { number: 6, bytes, .. }) = packet.payload {
            clocks.add_snapshot(&ClockSnapshot::decode(bytes)?, own_clocks);
            return Ok(());
        }
        let clock = packet.clock.or(state.default_clock).unwrap_or(clocks.primary());
        let shared_time = packet.timestamp.and_then(|timestamp| own_clocks.advance(clock, timestamp));
        let Some(Field { number, bytes, .. }) = packet.payload else { return Ok(()) };
        match number {
            11 if packet.flags & NEEDS_STATE != 0 && !state.is_complete => {
                log.omissions.add("track events whose names and times were overwritten in the ring buffer, left out");
            }
            11 => {
                let time = shared_time.map(|(clock, time)| clocks.time(clock, time));
                let legacy_time = |microseconds: i64| clocks.time(MONOTONIC_CLOCK, microseconds.saturating_mul(1000));
                self.track_events.add(bytes, time, legacy_time, state, log)?;
            }
            1 => self.ftrace.add_bundle(bytes, clocks, log)?,
            2 => self.ftrace.add_processes(ProcessTree::decode(bytes)?, log),
            43 => tracks::describe_process(&ProcessDescriptor::decode(bytes)?, log),
            44 => {
                let thread = ThreadDescriptor::decode(bytes)?;
                state.legacy_thread = Some(tracks::describe_thread(&thread, log));
                state.legacy_microseconds = thread.reference_timestamp_us;
            }
            60 => self.track_events.tracks.describe(TrackDescriptor::decode(bytes)?, log),
            _ if let Some(name) = packet_name(number) => log.omissions.add_named("packets that are not read", &name, 1),
            _ => {}
        }
        Ok(())
    }

    pub fn into_trace(mut self, mut warnings: Vec<String>, progress: &Progress) -> Result<Trace> {
        warnings.extend(self.clocks.warning());
        let what = "track events whose thread times or typed arguments are not read";
        self.log.omissions.add_named(what, "", self.track_events.with_typed_arguments);
        let switches = self.ftrace.switch_count();
        let mut moves = self.track_events.tracks.resolve(&mut self.log);
        moves.extend(self.ftrace.finish(&mut self.log));
        let mut new_tracks: Vec<u32> = (0..self.log.tracks.len() as u32).collect();
        moves.into_iter().for_each(|(provisional, track)| new_tracks[provisional as usize] = track);
        self.log.move_to_tracks(&new_tracks);
        let mut trace = self.log.into_trace(warnings, progress)?;
        trace.info.count("switches", switches);
        Ok(trace)
    }
}
