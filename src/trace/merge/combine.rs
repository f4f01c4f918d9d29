//! Copies the inputs into one trace, one under the other.

use super::align::{self, AlignedInput};
use super::attributes::{self, Sources};
use crate::error::{Error, Result, quoted};
use crate::jobs::Progress;
use crate::sort;
use crate::trace::build::{AttributeColumn, Batch, Cells, Record, TraceWriter};
use crate::trace::model::{
    Bounds, CHUNK, Counter, CounterSample, ElementId, Flow, Mark, Offsets, Profile, StackSample, StackTable, Stretch,
    Trace, TraceInfo, TraceKind, Track, TrackId, TrackKind,
};
use std::sync::Arc;

/// So many elements are held unpacked at once.
const BATCH_LEN: usize = 4096 * CHUNK;
/// Inputs on an axis of addresses or numbers are parted by this share of the tallest.
const GAP_DIVISOR: i64 = 16;

pub(super) fn combine(mut parts: Vec<AlignedInput>, align: Option<&str>, progress: &Progress) -> Result<Trace> {
    let kind = common_kind(&parts)?;
    let clock = align::common_clock(&mut parts)?;
    align::align(&mut parts, align)?;
    let offsets = stack_up(&mut parts);
    let first = &parts[0].trace.info;
    let mut info = TraceInfo::new(kind, clock, offsets, &first.default_color);
    info.label.clone_from(&first.label);
    info.clock_base = first.clock_base;
    let first_tracks = join_tracks(&parts, &mut info);
    for (part, &track) in parts.iter().zip(&first_tracks) {
        join_info(part, track, &mut info);
    }
    if align.is_none() && align::lie_apart(&parts) {
        info.warnings.push("the inputs do not overlap in time; --align start lets them begin together".to_owned());
    }
    if !info.is_sound() {
        return Err(Error::new("the inputs lie too far apart to share their axes").remedy("Give --align start."));
    }
    let profile = join_profiles(&parts, &first_tracks)?;

    let (columns, sources) = attributes::join(&parts);
    let (attributes, empty_cells) = AttributeColumn::split(columns);
    let writer = TraceWriter::new(parts.iter().map(|part| part.trace.len()).sum(), progress)?;
    let batch = Batch { cells: empty_cells.clone(), ..Batch::default() };
    let mut copier = ElementCopier { writer, batch, empty_cells, flows: Vec::new(), first_id: 0 };
    for (part, sources) in parts.into_iter().zip(sources) {
        copier.copy(&part, &sources, &info.offsets)?;
    }
    copier.flush(&info.offsets)?;
    let mut trace = copier.writer.finish(attributes, info)?;
    trace.flows = copier.flows.into();
    trace.profile = profile;
    Ok(trace)
}

fn common_kind(parts: &[AlignedInput]) -> Result<TraceKind> {
    let first = &parts[0].trace.info;
    let mut kind = first.kind;
    for AlignedInput { name, trace, .. } in &parts[1..] {
        let has_same_axis = std::mem::discriminant(&first.offsets) == std::mem::discriminant(&trace.info.offsets);
        kind = match (kind, trace.info.kind) {
            (one, other) if one == other && has_same_axis => one,
            (TraceKind::Spans, TraceKind::Intervals) | (TraceKind::Intervals, TraceKind::Spans) if has_same_axis => {
                TraceKind::Spans
            }
            (one, other) => {
                let first_name = quoted(&parts[0].name);
                let cause =
                    format!("its {}s cannot share an axis with the {}s of {first_name}", other.noun(), one.noun());
                return Err(Error::new(cause).in_file(name).remedy("Open them one at a time."));
            }
        };
    }
    Ok(kind)
}

/// Gives each part its offsets, so that the first input is at the top of the picture.
fn stack_up(parts: &mut [AlignedInput]) -> Offsets {
    let places = parts.iter().map(|part| part.trace.info.offsets.places()).max().unwrap_or(0);
    for part in &mut *parts {
        part.offset.factor = 10i64.pow(places - part.trace.info.offsets.places());
    }
    let runs_downward = parts[0].trace.info.offsets.runs_downward();
    let tallest = parts.iter().map(|part| part.offset.apply(room_of(&part.trace).height())).max().unwrap_or(0);
    let gap = if runs_downward { 1 } else { tallest / GAP_DIVISOR + 1 };
    let mut by_offset: Vec<&mut AlignedInput> = parts.iter_mut().collect();
    if !runs_downward {
        by_offset.reverse();
    }
    let mut next = 0;
    let mut stretches = Vec::new();
    for part in by_offset {
        let room = room_of(&part.trace);
        part.offset.shift = next - i128::from(part.offset.apply(room.low));
        next = i128::from(part.offset.apply(room.high)) + i128::from(gap);
        if let Offsets::Addresses(own) = &part.trace.info.offsets {
            let moved =
                |own: &Stretch| Stretch { low: part.offset.apply(own.low), high: part.offset.apply(own.high), ..*own };
            stretches.extend(own.iter().map(moved));
        }
    }
    match parts[0].trace.info.offsets {
        Offsets::Rows => Offsets::Rows,
        Offsets::Addresses(_) => Offsets::Addresses(stretches),
        Offsets::Numbers { .. } => Offsets::Numbers { places },
    }
}

/// The box around a trace's elements, tracks and addresses.
fn room_of(trace: &Trace) -> Bounds {
    let stretches = if let Offsets::Addresses(stretches) = &trace.info.offsets { &stretches[..] } else { &[] };
    let of_tracks = trace.info.tracks.iter().map(|track| track.low..track.high);
    let ranges = of_tracks.chain(stretches.iter().map(|stretch| stretch.low..stretch.high));
    ranges.fold(trace.extent(), |room, range| room.union(Bounds { low: range.start, high: range.end, ..room }))
}

fn moved(part: &AlignedInput, bounds: Bounds) -> Bounds {
    Bounds {
        start: part.time.apply(bounds.start),
        end: part.time.apply(bounds.end),
        low: part.offset.apply(bounds.low),
        high: part.offset.apply(bounds.high),
    }
}

/// Returns the track of each input. Its own tracks follow that one.
fn join_tracks(parts: &[AlignedInput], info: &mut TraceInfo) -> Vec<TrackId> {
    let room = |part: &AlignedInput| moved(part, room_of(&part.trace));
    let mut by_offset: Vec<usize> = (0..parts.len()).collect();
    sort::by_key(&mut by_offset, |&index| room(&parts[index]).low);
    let mut tracks = Vec::new();
    let mut input_tracks = vec![TrackId(0); parts.len()];
    for index in by_offset {
        let part = &parts[index];
        let Bounds { low, high, .. } = room(part);
        input_tracks[index] = TrackId(tracks.len() as u32);
        tracks.push(Track { name: part.name.clone(), kind: TrackKind::Input, low, high, depth: 0 });
        tracks.extend(part.trace.info.tracks.iter().map(|track| Track {
            low: part.offset.apply(track.low),
            high: part.offset.apply(track.high),
            depth: track.depth + 1,
            ..track.clone()
        }));
    }
    info.tracks = tracks.into();
    input_tracks
}

fn track_within(input_track: TrackId, own: Option<TrackId>) -> TrackId {
    TrackId(input_track.0 + own.map_or(0, |own| own.0 + 1))
}

fn join_info(part: &AlignedInput, input_track: TrackId, info: &mut TraceInfo) {
    let own = &part.trace.info;
    // The inputs' peaks fall at different moments, so their sum would be no peak of anything.
    for (name, &count) in own.counts.iter().filter(|(name, _)| *name != "peak_bytes") {
        let sum = info.counts.entry(name.clone()).or_default();
        *sum = sum.saturating_add(count);
    }
    info.has_instants |= own.has_instants;
    info.touching_gap = info.touching_gap.max(own.touching_gap);
    info.overlaps = info.overlaps.saturating_add(own.overlaps);
    info.backdrops.extend(own.backdrops.iter().map(|&backdrop| moved(part, backdrop)));
    info.marks.extend(own.marks.iter().map(|mark| Mark { time: part.time.apply(mark.time), ..mark.clone() }));
    sort::by_key(&mut info.marks, |mark| mark.time);
    info.warnings.extend(own.warnings.iter().map(|warning| format!("{}: {warning}", part.name)));
    for counter in &own.counters {
        let moved = |sample: &CounterSample| CounterSample { time: part.time.apply(sample.time), ..*sample };
        let name =
            if counter.track.is_some() { counter.name.clone() } else { format!("{} ({})", counter.name, part.name) };
        let track = Some(track_within(input_track, counter.track));
        let samples = counter.samples.iter().map(moved).collect();
        info.counters.push(Counter { name, track, samples, unit: counter.unit });
    }
}

fn join_profiles(parts: &[AlignedInput], input_tracks: &[TrackId]) -> Result<Option<Profile>> {
    let Some(first) = parts.iter().find_map(|part| part.trace.profile.as_ref()) else { return Ok(None) };
    let mut stacks = StackTable::default();
    let mut samples = Vec::new();
    for (part, &input_track) in parts.iter().zip(input_tracks) {
        let Some(profile) = &part.trace.profile else { continue };
        if profile.unit != first.unit {
            let cause = format!("its samples are in {}, and others in {}", profile.unit.word(), first.unit.word());
            return Err(Error::new(cause).in_file(&part.name).remedy("Open them one at a time."));
        }
        let merged = stacks.absorb(&profile.stacks);
        samples.extend(profile.samples.iter().map(|sample| {
            let copy = StackSample::new(merged[sample.stack.index()], sample.weight);
            let track = track_within(input_track, sample.track());
            sample.time().map_or(copy, |time| copy.taken_at(part.time.apply(time), track))
        }));
    }
    Ok(Some(Profile { stacks: Arc::new(stacks), samples: samples.into(), unit: first.unit.clone() }))
}

struct ElementCopier<'a> {
    writer: TraceWriter<'a>,
    batch: Batch,
    empty_cells: Vec<Cells>,
    flows: Vec<Flow>,
    /// Of the next part.
    first_id: u32,
}

impl ElementCopier<'_> {
    fn copy(&mut self, part: &AlignedInput, sources: &Sources, offsets: &Offsets) -> Result<()> {
        let first_id = self.first_id;
        let id = |own: ElementId| ElementId(first_id.saturating_add(own.0));
        let trace = &part.trace;
        for index in 0..trace.len().div_ceil(CHUNK) {
            for element in trace.chunk(index)?.elements() {
                let batch = &mut self.batch;
                batch.records.push(Record { bounds: moved(part, element.bounds), row: batch.records.len() as u64 });
                batch.ids.push(id(element.id()));
                batch.parents.push(element.parent().map(id));
                batch.kinds.push(element.kind());
                sources.copy(&element, &mut batch.cells);
                if batch.records.len() == BATCH_LEN {
                    self.flush(offsets)?;
                }
            }
        }
        self.flows.extend(trace.flows.iter().map(|flow| Flow { from: id(flow.from), to: id(flow.to) }));
        self.first_id += trace.len() as u32;
        Ok(())
    }

    fn flush(&mut self, offsets: &Offsets) -> Result<()> {
        let empty = Batch { cells: self.empty_cells.clone(), ..Batch::default() };
        self.writer.add(std::mem::replace(&mut self.batch, empty), offsets)
    }
}
