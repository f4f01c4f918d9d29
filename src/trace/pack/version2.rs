//! Writes and reads packs of version 2: a header, blobs, the table of the blobs, JSON contents and a trailer.
//!
//! What describes the blobs comes after them, so a pack is written in one pass with one blob in memory at a time.

use super::contents::{MAGIC, StoredInfo};
use crate::error::{Error, Result};
use crate::input::Strings;
use crate::jobs::{Progress, parallel};
use crate::trace::model::{
    Attribute, CHUNK, ELEMENT_LIMIT, Extremes, Field, Flow, Index, Names, Node, Profile, Role, StackTable, Trace, Unit,
    Values, WeightUnit,
};
use crate::trace::storage::{BLOB_ALIGNMENT, BlobEntry, Blobs, PodSlice, damaged};
use bytemuck::{Pod, Zeroable};
use bytes::Bytes;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::io::Write;
use std::ops::Range;
use std::sync::Arc;

/// What follows the magic bytes: the version, and four bytes that align the blobs.
const VERSION: [u8; 8] = [2, 0, 0, 0, 0, 0, 0, 0];
const HEADER_BYTES: usize = MAGIC.len() + VERSION.len();
/// A smaller pack is verified whole when it is opened, which takes a few milliseconds.
const VERIFIED_AT_ONCE_BYTES: usize = 32 << 20;

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct Trailer {
    /// Bytes from the start of the file.
    table_offset: u64,
    contents_offset: u64,
    /// CRC-32 of the table and the contents.
    checksum: u64,
    file_length: u64,
}

/// Numbers and ranges name blobs.
#[derive(Serialize, Deserialize)]
struct Contents {
    info: StoredInfo,
    elements: usize,
    chunks: Range<usize>,
    index: usize,
    flows: usize,
    profile: Option<StoredProfile>,
    attributes: Vec<StoredAttribute>,
    annexes: BTreeMap<String, Range<usize>>,
}

#[derive(Serialize, Deserialize)]
struct StoredAttribute {
    name: String,
    role: Option<Role>,
    has_missing: bool,
    values: StoredValues,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum StoredValues {
    Categories { names: Vec<String> },
    Stacks(StoredStacks),
    Numbers { unit: Unit, extremes: Option<Extremes> },
    Duration { extremes: Option<Extremes> },
}

#[derive(Serialize, Deserialize)]
struct StoredStacks {
    texts: Vec<String>,
    entries: usize,
}

#[derive(Serialize, Deserialize)]
struct StoredProfile {
    stacks: StoredStacks,
    samples: usize,
    unit: WeightUnit,
}

struct PackWriter<'a> {
    out: &'a mut dyn Write,
    entries: Vec<BlobEntry>,
    blob_bytes: u64,
}

impl PackWriter<'_> {
    fn add(&mut self, blob: &[u8]) -> Result<usize> {
        let end = self.blob_bytes + blob.len() as u64;
        self.blob_bytes = end.next_multiple_of(BLOB_ALIGNMENT);
        let mut checksum = crc32fast::Hasher::new();
        for bytes in [blob, &[0; BLOB_ALIGNMENT as usize][..(self.blob_bytes - end) as usize]] {
            checksum.update(bytes);
            self.out.write_all(bytes)?;
        }
        self.entries.push(BlobEntry { end, checksum: checksum.finalize().into() });
        Ok(self.entries.len() - 1)
    }

    fn add_all(&mut self, blobs: &Blobs, progress: &Progress) -> Result<Range<usize>> {
        let first = self.entries.len();
        for index in 0..blobs.len() {
            self.add(&blobs.get(index)?)?;
            progress.advance(1)?;
        }
        Ok(first..self.entries.len())
    }

    fn add_stacks(&mut self, stacks: &StackTable) -> Result<StoredStacks> {
        Ok(StoredStacks { texts: listed(stacks.texts()), entries: self.add(bytemuck::cast_slice(stacks.entries()))? })
    }

    fn add_profile(&mut self, profile: &Profile) -> Result<StoredProfile> {
        Ok(StoredProfile {
            stacks: self.add_stacks(&profile.stacks)?,
            samples: self.add(bytemuck::cast_slice(&profile.samples))?,
            unit: profile.unit.clone(),
        })
    }

    fn add_attribute(&mut self, attribute: &Attribute) -> Result<StoredAttribute> {
        let values = match &attribute.values {
            Values::Categories(Names::Texts(texts)) => StoredValues::Categories { names: listed(texts) },
            Values::Categories(Names::Stacks(stacks)) => StoredValues::Stacks(self.add_stacks(stacks)?),
            &Values::Numbers { extremes, .. } if attribute.is_duration() => StoredValues::Duration { extremes },
            &Values::Numbers { unit, extremes } => StoredValues::Numbers { unit, extremes },
        };
        let &Attribute { role, has_missing, .. } = attribute;
        Ok(StoredAttribute { name: attribute.name.clone(), role, has_missing, values })
    }
}

fn listed(texts: &Strings) -> Vec<String> {
    texts.iter().map(str::to_owned).collect()
}

/// `annexes` come back as `Trace::annexes`.
pub(crate) fn write(
    trace: &Trace,
    annexes: &BTreeMap<String, Blobs>,
    out: &mut dyn Write,
    progress: &Progress,
) -> Result<()> {
    progress
        .begin("Writing the pack", annexes.values().chain([trace.chunk_blobs()]).map(Blobs::len).sum::<usize>() as u64);
    out.write_all(&[MAGIC, VERSION].concat())?;
    let mut writer = PackWriter { out, entries: Vec::new(), blob_bytes: 0 };
    let contents = Contents {
        info: StoredInfo::of(&trace.info),
        elements: trace.len(),
        chunks: writer.add_all(trace.chunk_blobs(), progress)?,
        index: writer.add(bytemuck::cast_slice(trace.index.chunks()))?,
        flows: writer.add(bytemuck::cast_slice(&trace.flows))?,
        profile: trace.profile.as_ref().map(|profile| writer.add_profile(profile)).transpose()?,
        attributes: trace.attributes.iter().map(|attribute| writer.add_attribute(attribute)).collect::<Result<_>>()?,
        annexes: annexes
            .iter()
            .map(|(name, blobs)| Ok((name.clone(), writer.add_all(blobs, progress)?)))
            .collect::<Result<_>>()?,
    };
    let table_offset = HEADER_BYTES as u64 + writer.blob_bytes;
    let mut description = bytemuck::cast_slice(&writer.entries).to_vec();
    let contents_offset = table_offset + description.len() as u64;
    serde_json::to_writer(&mut description, &contents).map_err(Error::new)?;
    let trailer = Trailer {
        table_offset,
        contents_offset,
        checksum: crc32fast::hash(&description).into(),
        file_length: table_offset + (description.len() + size_of::<Trailer>()) as u64,
    };
    out.write_all(&description)?;
    Ok(out.write_all(bytemuck::bytes_of(&trailer))?)
}

/// Where the parts of a file lie.
struct FileParts {
    trailer: Trailer,
    blobs: Range<usize>,
    table: Range<usize>,
    contents: Range<usize>,
}

impl FileParts {
    fn of(file: &[u8]) -> Option<Self> {
        let trailer_offset = file.len().checked_sub(size_of::<Trailer>())?;
        let trailer: Trailer = bytemuck::pod_read_unaligned(&file[trailer_offset..]);
        let [table, contents] = [trailer.table_offset, trailer.contents_offset].map(|offset| offset as usize);
        let is_sound = [HEADER_BYTES, table, contents, trailer_offset].is_sorted()
            && trailer.file_length == file.len() as u64
            && file[MAGIC.len()..].starts_with(&VERSION);
        is_sound.then_some(Self {
            trailer,
            blobs: HEADER_BYTES..table,
            table: table..contents,
            contents: contents..trailer_offset,
        })
    }
}

/// `name` is for errors that show only when a chunk is read.
pub(super) fn read(name: String, file: &Bytes) -> Result<Trace> {
    let parts = FileParts::of(file).ok_or_else(|| damaged("it is cut short, or has bytes added"))?;
    if u64::from(crc32fast::hash(&file[parts.table.start..parts.contents.end])) != parts.trailer.checksum {
        return Err(damaged("its checksum is wrong"));
    }
    let entries = PodSlice::mapped(file.slice(parts.table)).ok_or_else(|| damaged("its table has a wrong length"))?;
    let blobs = Blobs::in_pack(name, file.slice(parts.blobs), entries)?;
    if file.len() <= VERIFIED_AT_ONCE_BYTES {
        parallel::try_map(blobs.len(), |index| blobs.get(index).map(drop))?;
    }
    let contents: Contents = serde_json::from_slice(&file[parts.contents]).map_err(damaged)?;
    let unsound = || damaged("it refers to what it does not hold");

    let chunks = blobs.part(contents.chunks).ok_or_else(unsound)?;
    let nodes = blobs.values::<Node>(contents.index)?;
    let flows = blobs.values::<Flow>(contents.flows)?;
    let is_sound = (1..=ELEMENT_LIMIT).contains(&contents.elements)
        && [chunks.len(), nodes.len()] == [contents.elements.div_ceil(CHUNK); 2]
        && nodes.iter().all(Node::is_sound)
        && flows.iter().all(|flow| flow.from.max(flow.to).index() < contents.elements);
    if !is_sound {
        return Err(unsound());
    }
    let attributes = attributes(contents.attributes, &blobs)?;
    let mut trace =
        Trace::from_chunks(chunks, contents.elements, Index::over(nodes), attributes, contents.info.into_info()?);
    trace.flows = flows;
    if let Some(stored) = contents.profile {
        let stacks = stack_table(stored.stacks, &blobs)?;
        let profile = Profile { stacks, samples: blobs.values(stored.samples)?, unit: stored.unit };
        if !profile.is_sound(trace.info.tracks.len()) {
            return Err(unsound());
        }
        trace.profile = Some(profile);
    }
    for (name, range) in contents.annexes {
        trace.annexes.insert(name, blobs.part(range).ok_or_else(unsound)?);
    }
    Ok(trace)
}

fn stack_table(stored: StoredStacks, blobs: &Blobs) -> Result<Arc<StackTable>> {
    let table = StackTable::from_parts(stored.texts.iter().collect(), blobs.values(stored.entries)?.to_vec());
    table.map(Arc::new).ok_or_else(|| damaged("its stacks are no tree"))
}

fn attributes(stored: Vec<StoredAttribute>, blobs: &Blobs) -> Result<Vec<Attribute>> {
    let mut fields = (0..).map(Field::of_attribute);
    let attribute = |StoredAttribute { name, role, has_missing, values }| {
        let own_field = if matches!(values, StoredValues::Duration { .. }) { None } else { fields.next() };
        let values = match values {
            StoredValues::Categories { names } => Values::Categories(names.iter().collect::<Strings>().into()),
            StoredValues::Stacks(stacks) => Values::Categories(Names::Stacks(stack_table(stacks, blobs)?)),
            StoredValues::Numbers { unit, extremes } => Values::Numbers { unit, extremes },
            StoredValues::Duration { extremes } => Values::Numbers { unit: Unit::Time, extremes },
        };
        Ok(Attribute { name, role, values, field: own_field.unwrap_or(Field::DURATION), has_missing })
    };
    stored.into_iter().map(attribute).collect()
}

/// See `pack::sealed`. None if the parts cannot even be found.
#[cfg(any(test, fuzzing))]
pub(super) fn sealed(pack: &[u8]) -> Option<Vec<u8>> {
    let FileParts { mut trailer, blobs, table, contents } = FileParts::of(pack)?;
    let mut sealed = pack.to_vec();
    let mut start = 0;
    for bytes in sealed[table.clone()].chunks_exact_mut(size_of::<BlobEntry>()) {
        let end = bytemuck::pod_read_unaligned::<BlobEntry>(bytes).end;
        let padded_end = end.checked_next_multiple_of(BLOB_ALIGNMENT)? as usize;
        let checksum = crc32fast::hash(pack[blobs.clone()].get(start..padded_end)?).into();
        bytes.copy_from_slice(bytemuck::bytes_of(&BlobEntry { end, checksum }));
        start = padded_end;
    }
    trailer.checksum = crc32fast::hash(&sealed[table.start..contents.end]).into();
    sealed[contents.end..].copy_from_slice(bytemuck::bytes_of(&trailer));
    Some(sealed)
}
