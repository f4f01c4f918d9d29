//! Reads packs of version 1, which hold unpacked rectangles under one checksum, and turns them into chunks.
//!
//! The elements keep their positions, because stored cluster trees refer to those.

use super::contents::{StoredInfo, role_in_version_1};
use crate::error::Result;
use crate::input::Strings;
use crate::jobs::Progress;
use crate::trace::build::{AttributeColumn, Batch, Record, TraceWriter};
use crate::trace::model::{ElementId, MISSING, Names, Role, StackTable, Trace, TraceInfo, TraceKind, TrackKind, Unit};
use crate::trace::storage::{Blobs, PodSlice, damaged};
use bytemuck::{Pod, Zeroable};
use bytes::Bytes;
use serde::Deserialize;
use std::collections::BTreeMap;
use std::sync::Arc;

const ALIGNMENT: usize = 8;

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

#[derive(Deserialize)]
struct Contents {
    outline: StoredInfo,
    elements: Section,
    attributes: Vec<StoredAttribute>,
    annexes: BTreeMap<String, Section>,
}

/// Bytes counted from the end of the contents, which is aligned.
#[derive(Clone, Copy, Deserialize)]
struct Section {
    offset: usize,
    length: usize,
}

#[derive(Deserialize)]
struct StoredAttribute {
    name: String,
    values: StoredValues,
}

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
enum StoredValues {
    Categories { ids: Section, names: Vec<String> },
    Numbers { values: Section, unit: Unit },
    Duration,
}

impl Contents {
    fn sections(&self) -> impl Iterator<Item = Section> {
        let of_attributes = self.attributes.iter().filter_map(|attribute| match attribute.values {
            StoredValues::Categories { ids: section, .. } | StoredValues::Numbers { values: section, .. } => {
                Some(section)
            }
            StoredValues::Duration => None,
        });
        of_attributes.chain(self.annexes.values().copied()).chain([self.elements])
    }
}

pub(super) fn read(file: &Bytes, progress: &Progress) -> Result<Trace> {
    let (contents, body) = open(file)?;
    let info = contents.outline.into_info()?;
    let records = values::<Record>(&body, contents.elements)?;
    if records.iter().any(|record| record.row >= records.len() as u64 || !record.bounds.is_valid()) {
        return Err(damaged("it refers to what it does not hold"));
    }
    let columns = contents.attributes.into_iter().map(|attribute| column(attribute, &body, records.len(), info.kind));
    let (attributes, cells) = AttributeColumn::split(columns.collect::<Result<_>>()?);
    let parents = if info.kind == TraceKind::Spans { parents(&records, &info) } else { Vec::new() };

    let mut writer = TraceWriter::new(records.len(), progress)?;
    writer.add_in_order(&Batch { records, parents, cells, ..Batch::default() })?;
    let mut trace = writer.finish(attributes, info)?;
    for (name, section) in contents.annexes {
        trace.annexes.insert(name, Blobs::single(slice(&body, section)?));
    }
    Ok(trace)
}

/// The contents, and the bytes that their sections count from.
fn open(file: &Bytes) -> Result<(Contents, Bytes)> {
    let (preamble, rest) = file.split_at_checked(size_of::<Preamble>()).ok_or_else(|| damaged("it is cut short"))?;
    let preamble: Preamble = bytemuck::pod_read_unaligned(preamble);
    if preamble.file_length != file.len() as u64 {
        return Err(damaged(format_args!("it has {} bytes, and should have {}", file.len(), preamble.file_length)));
    }
    let (contents, body) = rest
        .split_at_checked(preamble.contents_length as usize)
        .filter(|(contents, _)| contents.len() % ALIGNMENT == 0 && crc32fast::hash(rest) == preamble.checksum)
        .ok_or_else(|| damaged("its checksum is wrong"))?;
    let contents: Contents = serde_json::from_slice(contents).map_err(damaged)?;
    // Sections that shared their bytes would each be copied, and so multiply the work.
    if contents.sections().map(|section| section.length).fold(0, usize::saturating_add) > body.len() {
        return Err(damaged("its sections are longer than it is"));
    }
    Ok((contents, file.slice_ref(body)))
}

fn slice(body: &Bytes, Section { offset, length }: Section) -> Result<Bytes> {
    let bytes = body.get(offset..).and_then(|rest| rest.get(..length)).filter(|_| offset % ALIGNMENT == 0);
    bytes.map(|bytes| body.slice_ref(bytes)).ok_or_else(|| damaged("a section lies outside it"))
}

fn values<T: Pod>(body: &Bytes, section: Section) -> Result<Vec<T>> {
    let values = PodSlice::<T>::mapped(slice(body, section)?);
    values.map(|values| values.to_vec()).ok_or_else(|| damaged("a section has a wrong length"))
}

fn column(attribute: StoredAttribute, body: &Bytes, count: usize, kind: TraceKind) -> Result<AttributeColumn> {
    let role = role_in_version_1(kind, &attribute.name);
    let misfit = || damaged("an attribute does not fit its elements");
    let column = match attribute.values {
        StoredValues::Categories { ids, names } => {
            let mut ids = values::<u32>(body, ids)?;
            if ids.len() != count || ids.iter().any(|&id| id != MISSING && id as usize >= names.len()) {
                return Err(misfit());
            }
            // Version 1 kept names apart that differ only in how their accents are composed.
            let mut texts = Strings::default();
            let new_ids: Vec<u32> = names.iter().map(|name| texts.intern(name)).collect();
            ids.iter_mut().for_each(|id| *id = new_ids.get(*id as usize).copied().unwrap_or(MISSING));
            let names = if role == Some(Role::Stack) { stacks(&texts, &mut ids) } else { texts.into() };
            AttributeColumn::categories(&attribute.name, ids, names)
        }
        StoredValues::Numbers { values: section, unit } => {
            let numbers = Some(values::<f64>(body, section)?).filter(|numbers| numbers.len() == count);
            AttributeColumn::numbers(&attribute.name, numbers.ok_or_else(misfit)?, unit)
        }
        StoredValues::Duration => AttributeColumn::duration(&attribute.name),
    };
    Ok(column.with_role(role))
}

/// Version 1 kept each stack as text, innermost frame first, with a frame's place in brackets after its function.
fn stacks(texts: &Strings, ids: &mut [u32]) -> Names {
    let mut table = StackTable::default();
    let intern = |text: &str| {
        let call = |caller, line: &str| {
            Some(table.intern(caller, line.rsplit_once(" (").map_or(line, |(function, _)| function), line))
        };
        text.rsplit('\n').fold(None, call).map_or(MISSING, |stack| stack.0)
    };
    let stack_of_text: Vec<u32> = texts.iter().map(intern).collect();
    ids.iter_mut().for_each(|id| *id = stack_of_text.get(*id as usize).copied().unwrap_or(MISSING));
    Names::Stacks(Arc::new(table))
}

/// Version 1 kept no parents. On a thread, a span's parent lies in the row above and lasts at least as long at both ends.
fn parents(records: &[Record], info: &TraceInfo) -> Vec<Option<ElementId>> {
    let mut sorted = records.to_vec();
    Record::sort_by_offset(&mut sorted);
    let mut parents = vec![None; records.len()];
    let mut above: &[Record] = &[];
    for row in sorted.chunk_by(|one, next| one.bounds.low == next.bounds.low) {
        let low = row[0].bounds.low;
        let track = info.tracks.at(low).map(|track| &info.tracks[track.index()]);
        if track.is_some_and(|track| track.kind == TrackKind::Thread && track.low < low) {
            for child in row {
                let begun = &above[..above.partition_point(|span| span.bounds.start <= child.bounds.start)];
                let parent = begun.last().filter(|span| span.bounds.high == low && child.bounds.end <= span.bounds.end);
                parents[child.row as usize] = parent.map(|parent| ElementId(parent.row as u32));
            }
        }
        above = row;
    }
    parents
}

/// See `pack::sealed`.
#[cfg(any(test, fuzzing))]
pub(super) fn sealed(pack: &[u8]) -> Vec<u8> {
    let rest = pack.get(size_of::<Preamble>()..).unwrap_or_default();
    let mut json = serde_json::Deserializer::from_slice(rest).into_iter::<serde::de::IgnoredAny>();
    json.next();
    let (contents, body) = rest.split_at(json.byte_offset());
    let mut rest = contents.to_vec();
    rest.resize(contents.len().next_multiple_of(ALIGNMENT), b' ');
    let contents_length = rest.len() as u64;
    rest.extend(&body[body.iter().take(ALIGNMENT).take_while(|&&byte| byte == b' ').count()..]);
    let preamble = Preamble {
        magic: super::contents::MAGIC,
        version: 1,
        checksum: crc32fast::hash(&rest),
        contents_length,
        file_length: (size_of::<Preamble>() + rest.len()) as u64,
    };
    [bytemuck::bytes_of(&preamble), &rest].concat()
}
