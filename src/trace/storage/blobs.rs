//! A numbered sequence of byte strings, each of which can be read without the others.
//!
//! A blob in a pack has a checksum, which is verified when the blob is first read. A pack of any size therefore opens
//! at once, and damage is still never drawn.

use crate::error::{Error, Result};
use crate::platform::files::{self, File};
use bytemuck::{Pod, Zeroable};
use bytes::Bytes;
use std::borrow::Cow;
use std::io::{Read, Seek, SeekFrom, Write};
use std::ops::{Deref, Range};
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, PoisonError};

/// Each blob starts at a multiple of this, so that it can be read as 64-bit numbers in place.
pub(crate) const BLOB_ALIGNMENT: u64 = 8;
/// Once blobs go to a file, they are written in pieces of about this size.
const WRITE_BYTES: usize = 4 << 20;

/// Where a blob lies. It starts at the first aligned offset after the blob before it.
#[repr(C)]
#[derive(Debug, Clone, Copy, Pod, Zeroable)]
pub(crate) struct BlobEntry {
    pub end: u64,
    /// In a pack, the CRC-32 of the blob and the padding after it.
    pub checksum: u64,
}

/// Cheap to clone.
#[derive(Clone)]
pub(crate) struct Blobs {
    store: Arc<Store>,
    /// The part of the store's entries that this sequence consists of.
    range: Range<usize>,
}

struct Store {
    entries: PodSlice<BlobEntry>,
    backing: Backing,
}

enum Backing {
    Memory(Bytes),
    /// It is read and not mapped, because the mapped pages of a whole pass would count as the process's memory.
    TemporaryFile(Mutex<File>),
    Pack {
        name: String,
        bytes: Bytes,
        is_verified: Vec<AtomicBool>,
    },
}

/// The error for a pack that cannot be trusted.
pub(crate) fn damaged(what: impl std::fmt::Display) -> Error {
    Error::new(format!("the pack is damaged: {what}"))
        .remedy("Copy it again, or pack the trace anew with -o FILE.tscape.")
}

impl Blobs {
    fn new(entries: PodSlice<BlobEntry>, backing: Backing) -> Self {
        Self { range: 0..entries.len(), store: Arc::new(Store { entries, backing }) }
    }

    pub fn single(bytes: Bytes) -> Self {
        Self::new(vec![BlobEntry { end: bytes.len() as u64, checksum: 0 }].into(), Backing::Memory(bytes))
    }

    /// The blobs in the `bytes` of the pack called `name`.
    pub fn in_pack(name: String, bytes: Bytes, entries: PodSlice<BlobEntry>) -> Result<Self> {
        let mut start = 0;
        for entry in entries.iter() {
            if entry.end < start || entry.end > bytes.len() as u64 {
                return Err(damaged("its parts are out of order"));
            }
            start = entry.end.next_multiple_of(BLOB_ALIGNMENT);
        }
        if start != bytes.len() as u64 {
            return Err(damaged("its parts do not add up to its length"));
        }
        let is_verified = entries.iter().map(|_| AtomicBool::new(false)).collect();
        Ok(Self::new(entries, Backing::Pack { name, bytes, is_verified }))
    }

    pub fn len(&self) -> usize {
        self.range.len()
    }

    /// None if `range` reaches past the end.
    pub fn part(&self, range: Range<usize>) -> Option<Self> {
        (range.start <= range.end && range.end <= self.len()).then(|| Self {
            store: self.store.clone(),
            range: self.range.start + range.start..self.range.start + range.end,
        })
    }

    #[inline]
    pub fn get(&self, index: usize) -> Result<Cow<'_, [u8]>> {
        if index >= self.len() {
            return Err(self.damaged("a part of it is missing"));
        }
        let Store { entries, backing } = &*self.store;
        let index = self.range.start + index;
        let start = index.checked_sub(1).map_or(0, |before| entries[before].end.next_multiple_of(BLOB_ALIGNMENT));
        let BlobEntry { end, checksum } = entries[index];
        match backing {
            Backing::Memory(bytes) => Ok(Cow::Borrowed(&bytes[start as usize..end as usize])),
            Backing::TemporaryFile(file) => {
                let mut bytes = vec![0; (end - start) as usize];
                let mut file = file.lock().unwrap_or_else(PoisonError::into_inner);
                file.seek(SeekFrom::Start(start)).and_then(|_| file.read_exact(&mut bytes)).map_err(disk_error)?;
                Ok(Cow::Owned(bytes))
            }
            Backing::Pack { bytes, is_verified, .. } => {
                if !is_verified[index].load(Relaxed) {
                    let padded = &bytes[start as usize..end.next_multiple_of(BLOB_ALIGNMENT) as usize];
                    if u64::from(crc32fast::hash(padded)) != checksum {
                        return Err(self.damaged(format_args!("the checksum of chunk {} is wrong", index + 1)));
                    }
                    is_verified[index].store(true, Relaxed);
                }
                Ok(Cow::Borrowed(&bytes[start as usize..end as usize]))
            }
        }
    }

    /// A blob as plain values that outlive this sequence. They are not copied unless they must be.
    pub fn values<T: Pod>(&self, index: usize) -> Result<PodSlice<T>> {
        let bytes = match (self.get(index)?, &self.store.backing) {
            (Cow::Borrowed(blob), Backing::Memory(all) | Backing::Pack { bytes: all, .. }) => all.slice_ref(blob),
            (blob, _) => blob.into_owned().into(),
        };
        PodSlice::mapped(bytes).ok_or_else(|| self.damaged("a part of it has a wrong length"))
    }

    /// The error for a blob whose content makes no sense. It names the pack, since it may come long after opening.
    pub fn damaged(&self, what: impl std::fmt::Display) -> Error {
        match &self.store.backing {
            Backing::Pack { name, .. } => damaged(what).in_file(name),
            _ => damaged(what),
        }
    }
}

/// Collects blobs in memory, and moves them to a temporary file if they outgrow a limit.
pub(crate) struct BlobWriter {
    entries: Vec<BlobEntry>,
    /// What has not been written to `file`.
    buffer: Vec<u8>,
    file: Option<File>,
    bytes_in_file: u64,
    memory_limit: usize,
}

impl BlobWriter {
    pub fn new(memory_limit: usize) -> Self {
        Self { entries: Vec::new(), buffer: Vec::new(), file: None, bytes_in_file: 0, memory_limit }
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn push(&mut self, blob: &[u8]) -> Result<()> {
        self.buffer.extend_from_slice(blob);
        self.entries.push(BlobEntry { end: self.bytes_in_file + self.buffer.len() as u64, checksum: 0 });
        self.buffer.resize(self.buffer.len().next_multiple_of(BLOB_ALIGNMENT as usize), 0);
        if self.file.is_none() && self.buffer.len() > self.memory_limit {
            self.file = Some(files::temporary().map_err(disk_error)?);
        }
        if let Some(file) = self.file.as_mut().filter(|_| self.buffer.len() >= WRITE_BYTES) {
            file.write_all(&self.buffer).map_err(disk_error)?;
            self.bytes_in_file += self.buffer.len() as u64;
            self.buffer.clear();
            self.buffer.shrink_to(2 * WRITE_BYTES);
        }
        Ok(())
    }

    pub fn finish(mut self) -> Result<Blobs> {
        let backing = match self.file {
            Some(mut file) => {
                file.write_all(&self.buffer).map_err(disk_error)?;
                Backing::TemporaryFile(file.into())
            }
            None => {
                self.buffer.shrink_to_fit();
                Backing::Memory(self.buffer.into())
            }
        };
        Ok(Blobs::new(self.entries.into(), backing))
    }
}

fn disk_error(error: std::io::Error) -> Error {
    Error::new(format!("the temporary file for a large trace failed: {error}"))
        .remedy(format!("Make room in {}, or set TMPDIR to a larger disk.", files::temporary_folder().display()))
}

/// A long run of plain values, in memory or in a mapped pack.
pub(crate) enum PodSlice<T> {
    Owned(Vec<T>),
    Mapped(Bytes),
}

impl<T: Pod> PodSlice<T> {
    /// None unless `bytes` are aligned for `T`, and a whole number of them long.
    pub fn mapped(bytes: Bytes) -> Option<Self> {
        if bytes.is_empty() {
            return Some(Self::Owned(Vec::new()));
        }
        bytemuck::try_cast_slice::<u8, T>(&bytes).is_ok().then_some(Self::Mapped(bytes))
    }
}

impl<T: Pod> Deref for PodSlice<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        match self {
            Self::Owned(values) => values,
            Self::Mapped(bytes) => bytemuck::cast_slice(bytes),
        }
    }
}

impl<T> From<Vec<T>> for PodSlice<T> {
    fn from(values: Vec<T>) -> Self {
        Self::Owned(values)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn blobs_read_the_same_from_memory_and_from_a_file() {
        let blob = |index: usize| vec![index as u8; index * 7919];
        for memory_limit in [0, 100_000, usize::MAX] {
            let mut writer = BlobWriter::new(memory_limit);
            (0..50).for_each(|index| writer.push(&blob(index)).unwrap());
            let blobs = writer.finish().unwrap();
            assert_eq!(matches!(blobs.store.backing, Backing::Memory(_)), memory_limit == usize::MAX);
            assert!((0..50).all(|index| blobs.get(index).unwrap() == blob(index)));
            assert!(blobs.part(10..20).unwrap().get(3).unwrap() == blob(13) && blobs.get(50).is_err());
        }
    }
}
