//! The bins of a pool, from a layout file or inferred from the log.

use super::entries::PoolEvent;
use crate::error::{Error, Result};
use crate::input::{Source, line_at};
use crate::jobs::Progress;
use serde::Deserialize;
use std::collections::BTreeMap;
use std::path::Path;

pub(super) struct PoolLayout {
    /// By the log's `set`.
    pub bins: BTreeMap<u32, Bin>,
    pub heap: Heap,
    /// The header and tail of a block in the pool.
    pub pool_overhead: u64,
}

#[derive(Deserialize, Default)]
#[serde(default, deny_unknown_fields)]
struct LayoutFile {
    pool: Pool,
    bin: Vec<Bin>,
    heap: Heap,
}

#[derive(Deserialize, Default)]
#[serde(default, deny_unknown_fields)]
struct Pool {
    header: u32,
    tail: u32,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Bin {
    /// The most that a block holds.
    pub size: u64,
    /// With `blocks`, the memory that the bin takes up.
    pub address: Option<u64>,
    pub blocks: Option<u64>,
    /// Its number in the log, if that is not its place in the file.
    set: Option<u32>,
}

#[derive(Deserialize, Default)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Heap {
    pub address: Option<u64>,
    pub size: Option<u64>,
    header: u32,
    tail: u32,
}

impl Heap {
    pub fn overhead(&self) -> u64 {
        u64::from(self.header) + u64::from(self.tail)
    }
}

impl PoolLayout {
    pub fn read(path: &Path, entries: &[PoolEvent]) -> Result<Self> {
        let text = Source::named(path, &Default::default())?.read_text(&Progress::default())?;
        Self::parse(&text, entries).map_err(|error| error.in_file(path.display()))
    }

    fn parse(text: &str, entries: &[PoolEvent]) -> Result<Self> {
        let file: LayoutFile = toml::from_str(text).map_err(|error: toml::de::Error| {
            let line = line_at(text, error.span().map_or(0, |span| span.start));
            let remedy = "A layout has a [pool], a [[bin]] for each bin, and a [heap]: see docs/memory.md.";
            Error::new(error.message()).at_line(line).remedy(remedy)
        })?;
        let mut bins = BTreeMap::new();
        for (place, bin) in (0..).zip(file.bin) {
            let set = bin.set.unwrap_or(place);
            if bin.size == 0 || bins.insert(set, bin).is_some() {
                return Err(Error::new(format!("bin {set} has size 0, or is there twice")).remedy("Correct it."));
            }
        }
        for (set, entry) in entries.iter().filter_map(|entry| Some((entry.bin()?, entry))) {
            let cause = match bins.get(&set) {
                None => format!("the log uses set {set}, which is not in the layout"),
                Some(bin) if entry.size() > bin.size => {
                    format!("the log puts {} bytes in set {set}, whose blocks hold {}", entry.size(), bin.size)
                }
                Some(_) => continue,
            };
            return Err(Error::new(cause).remedy("Bins count from 0 in file order, unless they have a `set`."));
        }
        Ok(Self { bins, heap: file.heap, pool_overhead: u64::from(file.pool.header) + u64::from(file.pool.tail) })
    }

    /// A bin's blocks hold its largest request. Header and tail are the least room that any bin leaves beyond that.
    pub fn infer(entries: &[PoolEvent]) -> Self {
        let mut seen = BTreeMap::<u32, (u64, Vec<u64>)>::new();
        for (set, entry) in entries.iter().filter_map(|entry| Some((entry.bin()?, entry))) {
            let (largest, addresses) = seen.entry(set).or_default();
            *largest = entry.size().max(*largest);
            addresses.extend((entry.address() != 0).then_some(entry.address()));
        }
        let room = |(largest, addresses): &mut (u64, Vec<u64>)| {
            addresses.sort_unstable();
            addresses.dedup();
            let stride = addresses.windows(2).map(|pair| pair[1] - pair[0]).min()?;
            stride.checked_sub(*largest).filter(|&room| *largest > 0 && room <= LARGEST_OVERHEAD)
        };
        let pool_overhead = seen.values_mut().filter_map(room).min().unwrap_or(0);
        let bin = |size: u64| Bin { size: size.max(1), address: None, blocks: None, set: None };
        let bins = seen.into_iter().map(|(set, (largest, _))| (set, bin(largest))).collect();
        Self { bins, heap: Heap::default(), pool_overhead }
    }
}

/// More room than this between two blocks is an unused block and no header.
const LARGEST_OVERHEAD: u64 = 32;
