//! `.tscape` packs: a trace in the layout that it has in memory, so that opening one is mapping it.
//!
//! docs/formats.md gives the layout. Every byte is under a checksum, and every id is checked against its table.

use super::model::{Attribute, Column, Element, Index, MISSING, Offsets, Trace, TraceInfo, Unit, Values};
use crate::error::{Error, Result};
use crate::input::{Sample, Source, Strings};
use crate::jobs::Progress;
use bytemuck::{Pod, Zeroable};
use bytes::Bytes;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::io::Write;

const MAGIC: [u8; 8] = *b"TSCAPE\r\n";
const VERSION: u32 = 1;
const ALIGNMENT: usize = 8;

const _: () = assert!(cfg!(target_endian = "little"), "packs are mapped as they are, and they are little-endian");

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct Preamble {
    magic: [u8; 8],
    version: u32,
    /// CRC-32 of all that follows the preamble.
    checksum: u32,
    /// Of the JSON `Contents` that come next.
    contents_length: u64,
    file_length: u64,
}

#[derive(Serialize, Deserialize)]
struct Contents {
    #[serde(rename = "outline")]
    info: TraceInfo,
    elements: Section,
    attributes: Vec<PackedAttribute>,
    annexes: BTreeMap<String, Section>,
}

/// Bytes counted from the end of the contents, which is aligned.
#[derive(Clone, Copy, Serialize, Deserialize)]
struct Section {
    offset: usize,
    length: usize,
}

#[derive(Serialize, Deserialize)]
struct PackedAttribute {
    name: String,
    values: PackedValues,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum PackedValues {
    Categories { ids: Section, names: Vec<String> },
    Numbers { values: Section, unit: Unit },
    Duration,
}

impl Contents {
    fn sections(&self) -> impl Iterator<Item = Section> {
        let of_attributes = self.attributes.iter().filter_map(|attribute| match attribute.values {
            PackedValues::Categories { ids: section, .. } | PackedValues::Numbers { values: section, .. } => {
                Some(section)
            }
            PackedValues::Duration => None,
        });
        of_attributes.chain(self.annexes.values().copied()).chain([self.elements])
    }
}

/// `annexes` come back as `Trace::annexes`.
pub(crate) fn write<'a>(trace: &'a Trace, annexes: BTreeMap<String, &'a [u8]>, out: &mut dyn Write) -> Result<()> {
    let (mut pieces, mut offset) = (Vec::<&[u8]>::new(), 0);
    let mut add = |bytes: &'a [u8]| {
        let section = Section { offset, length: bytes.len() };
        pieces.extend([bytes, &[0; ALIGNMENT][..bytes.len().next_multiple_of(ALIGNMENT) - bytes.len()]]);
        offset += bytes.len().next_multiple_of(ALIGNMENT);
        section
    };
    let elements = add(bytemuck::cast_slice(trace.elements()));
    let packed = |attribute: &'a Attribute| {
        let values = match &attribute.values {
            Values::Categories { ids, names } => PackedValues::Categories {
                ids: add(bytemuck::cast_slice(ids)),
                names: names.iter().map(str::to_owned).collect(),
            },
            Values::Numbers { values, unit } => {
                PackedValues::Numbers { values: add(bytemuck::cast_slice(values)), unit: *unit }
            }
            Values::Duration => PackedValues::Duration,
        };
        PackedAttribute { name: attribute.name.clone(), values }
    };
    let attributes = trace.attributes.iter().map(packed).collect();
    let annexes = annexes.into_iter().map(|(name, bytes)| (name, add(bytes))).collect();
    let contents = serde_json::to_vec(&Contents { info: trace.info.clone(), elements, attributes, annexes })
        .map_err(Error::new)?;
    write_sealed(contents, &pieces, out)
}

/// Writes a preamble that fits `contents` and `body`, and then those.
fn write_sealed(mut contents: Vec<u8>, body: &[&[u8]], out: &mut dyn Write) -> Result<()> {
    contents.resize(contents.len().next_multiple_of(ALIGNMENT), b' ');
    let pieces = [&[&contents[..]], body].concat();
    let preamble = Preamble {
        magic: MAGIC,
        version: VERSION,
        checksum: checksum(&pieces),
        contents_length: contents.len() as u64,
        file_length: (size_of::<Preamble>() + pieces.iter().map(|piece| piece.len()).sum::<usize>()) as u64,
    };
    out.write_all(bytemuck::bytes_of(&preamble))?;
    Ok(pieces.iter().try_for_each(|piece| out.write_all(piece))?)
}

/// A damaged pack with its preamble made right again, so that the checks behind the checksum are reached.
#[cfg(any(test, fuzzing))]
pub(crate) fn sealed(pack: &[u8]) -> Vec<u8> {
    let rest = pack.get(size_of::<Preamble>()..).unwrap_or_default();
    let mut json = serde_json::Deserializer::from_slice(rest).into_iter::<serde::de::IgnoredAny>();
    json.next();
    let (contents, body) = rest.split_at(json.byte_offset());
    let padding = body.iter().take(ALIGNMENT).take_while(|&&byte| byte == b' ').count();
    let mut sealed = Vec::new();
    write_sealed(contents.to_vec(), &[&body[padding..]], &mut sealed).expect("memory to write to");
    sealed
}

fn checksum(pieces: &[&[u8]]) -> u32 {
    let hash = |chunk: &[u8]| {
        let mut hasher = crc32fast::Hasher::new();
        hasher.update(chunk);
        hasher
    };
    let combined = |mut first: crc32fast::Hasher, second| {
        first.combine(&second);
        first
    };
    pieces
        .par_iter()
        .flat_map(|piece| piece.par_chunks(4 << 20))
        .map(hash)
        .reduce(Default::default, combined)
        .finalize()
}

pub(super) fn recognises(_: &Source, sample: &Sample) -> bool {
    sample.bytes.starts_with(&MAGIC[..6])
}

fn damaged(what: impl std::fmt::Display) -> Error {
    Error::new(format!("the pack is damaged: {what}"))
        .remedy("Copy it again, or pack the trace anew with -o FILE.tscape.")
}

pub(super) fn read(source: &Source, progress: &Progress) -> Result<Trace> {
    let file = source.mapped(progress)?;
    progress.begin("Checking the pack", 0);
    let (Contents { info, elements, attributes, annexes }, body) = open(&file)?;
    let elements = column::<Element>(&body, elements)?;
    let count = elements.len();
    if elements.par_iter().any(|element| element.record >= count as u64) || !is_sound(&info) {
        return Err(damaged("it refers to what it does not hold"));
    }
    let attributes = attributes.into_iter().map(|attribute| unpack(attribute, &body, count)).collect::<Result<_>>()?;
    let annexes =
        annexes.into_iter().map(|(name, section)| Ok((name, slice(&body, section)?))).collect::<Result<_>>()?;
    Ok(Trace { index: Index::over(elements)?, attributes, info, annexes })
}

/// The contents, and the bytes that their sections count from.
fn open(file: &Bytes) -> Result<(Contents, Bytes)> {
    let (preamble, rest) = file.split_at_checked(size_of::<Preamble>()).ok_or_else(|| damaged("it is cut short"))?;
    let preamble: Preamble = bytemuck::pod_read_unaligned(preamble);
    if preamble.magic != MAGIC {
        return Err(damaged("its line endings were changed as if it were text"));
    }
    if preamble.version != VERSION {
        let error = Error::new(format!(
            "the pack has format version {}, and this Tracescape reads version {VERSION}",
            preamble.version
        ));
        return Err(error.remedy("Upgrade Tracescape, or pack the trace anew."));
    }
    if preamble.file_length != file.len() as u64 {
        return Err(damaged(format_args!("it has {} bytes, and should have {}", file.len(), preamble.file_length)));
    }
    let parts = rest
        .split_at_checked(preamble.contents_length as usize)
        .filter(|(contents, _)| contents.len() % ALIGNMENT == 0);
    let (contents, body) =
        parts.filter(|_| checksum(&[rest]) == preamble.checksum).ok_or_else(|| damaged("its checksum is wrong"))?;
    let contents: Contents = serde_json::from_slice(contents).map_err(damaged)?;
    // Sections that shared their bytes would each be checked, and so multiply the work.
    if contents.sections().map(|section| section.length).fold(0, usize::saturating_add) > body.len() {
        return Err(damaged("its sections are longer than it is"));
    }
    Ok((contents, file.slice_ref(body)))
}

fn slice(body: &Bytes, Section { offset, length }: Section) -> Result<Bytes> {
    let bytes = body.get(offset..).and_then(|rest| rest.get(..length)).filter(|_| offset % ALIGNMENT == 0);
    bytes.map(|bytes| body.slice_ref(bytes)).ok_or_else(|| damaged("a section lies outside it"))
}

fn column<T: Pod>(body: &Bytes, section: Section) -> Result<Column<T>> {
    Column::mapped(slice(body, section)?).ok_or_else(|| damaged("a section has a wrong length"))
}

fn unpack(PackedAttribute { name, values }: PackedAttribute, body: &Bytes, count: usize) -> Result<Attribute> {
    let (values, is_whole) = match values {
        PackedValues::Categories { ids, names } => {
            let (ids, names) = (column::<u32>(body, ids)?, names.iter().collect::<Strings>());
            // Adding 1 turns `MISSING` into 0.
            let most = ids.iter().map(|id| id.wrapping_sub(MISSING)).max().unwrap_or(0);
            let is_whole = ids.len() == count && most as usize <= names.len();
            (Values::Categories { ids, names }, is_whole)
        }
        PackedValues::Numbers { values, unit } => {
            let values = column::<f64>(body, values)?;
            let is_whole = values.len() == count;
            (Values::Numbers { values, unit }, is_whole)
        }
        PackedValues::Duration => (Values::Duration, true),
    };
    if is_whole { Ok(Attribute { name, values }) } else { Err(damaged("an attribute does not fit its elements")) }
}

/// Whether `info` keeps the promises that importers make.
fn is_sound(info: &TraceInfo) -> bool {
    use super::model::{Bounds, MOST_PLACES};
    let is_range = |low, high| Bounds { start: 0, end: 0, low, high }.is_valid();
    let stretches_are_sound = match &info.offsets.offsets {
        Offsets::Addresses(stretches) => {
            stretches.iter().all(|s| is_range(s.low, s.high)) && stretches.is_sorted_by(|a, b| a.high <= b.low)
        }
        _ => true,
    };
    let mut times =
        info.marks.iter().map(|mark| mark.time).chain(info.counters.iter().flat_map(|c| &c.samples).map(|s| s.time));
    stretches_are_sound
        && info.clock.places().max(info.offsets.places()) <= MOST_PLACES
        && info.offsets.groups.iter().all(|group| is_range(group.low, group.high))
        && info.backdrops.iter().all(|backdrop| backdrop.is_valid())
        && times.all(|time| is_range(time, time))
        && is_range(0, info.touching_gap)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::trace::import;

    fn reopen(bytes: &[u8]) -> Result<Trace> {
        read(&Source::memory("pack", bytes), &Progress::default())
    }

    fn packed() -> Vec<u8> {
        let table = Source::memory("table", "start,end,lane,size\n0,5,a,1\n2,3,b,\n");
        let trace = import::read(&table, &Default::default(), &Progress::default()).unwrap();
        let mut bytes = Vec::new();
        write(&trace, BTreeMap::from([("note".to_owned(), &b"odd"[..])]), &mut bytes).unwrap();
        bytes
    }

    #[test]
    fn any_changed_or_missing_byte_is_an_error() {
        let bytes = packed();
        assert_eq!(reopen(&bytes).unwrap().annexes["note"], &b"odd"[..]);
        for at in 0..bytes.len() {
            let mut changed = bytes.clone();
            changed[at] ^= 1 << (at % 8);
            assert!(reopen(&changed).is_err() && reopen(&bytes[..at]).is_err(), "byte {at}");
        }
    }

    #[test]
    fn a_right_checksum_does_not_excuse_a_wrong_id() {
        let mut bytes = packed();
        let preamble: Preamble = bytemuck::pod_read_unaligned(&bytes[..size_of::<Preamble>()]);
        bytes[size_of::<Preamble>() + preamble.contents_length as usize + std::mem::offset_of!(Element, record)] = 9;
        assert!(reopen(&sealed(&bytes)).err().unwrap().to_string().contains("refers to what it does not hold"));
    }
}
