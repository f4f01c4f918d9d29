//! Loading a raw heaptrack recording, and one ten times as long.

use super::{median_ms, report};
use crate::error::Result;
use crate::input::Source;
use crate::jobs::Progress;
use crate::trace::import;
use std::io::{BufWriter, Write};

const ALLOCATIONS: usize = 1_000_000;

pub(super) fn run() -> Result<()> {
    let mut times = Vec::new();
    for allocations in [ALLOCATIONS, 10 * ALLOCATIONS] {
        let file = tempfile::NamedTempFile::new()?;
        write_recording(BufWriter::new(zstd::Encoder::new(&file, 1)?.auto_finish()), allocations)?;
        let source = Source::named(file.path(), &Default::default())?;
        times.push(median_ms(3, || import::read(&source, &Progress::default()))?);
        report(&format!("heaptrack, {allocations} allocations, read and indexed"), times[times.len() - 1], "ms");
    }
    report("ten times the allocations take", times[1] / times[0], "times as long");
    Ok(())
}

/// Most blocks die young, in a few slots. One in sixteen goes anywhere in a heap that grows with the recording.
fn write_recording(mut out: impl Write, allocations: usize) -> std::io::Result<()> {
    const SITES: usize = 500;
    const SLOT_BYTES: usize = 128;
    writeln!(out, "v 10400 3\nm 1 -")?;
    (0..SITES).try_for_each(|site| writeln!(out, "t {:x} {:x}", 0x1000 + site, site / 2))?;
    let (mut random, mut live) = (fastrand::Rng::with_seed(1), vec![false; allocations / 20]);
    for number in 0..allocations {
        let slot = if random.u8(..16) == 0 { random.usize(..live.len()) } else { random.usize(..1000) };
        let address = 0x5555_0000_0000 + slot * SLOT_BYTES;
        if std::mem::replace(&mut live[slot], true) {
            writeln!(out, "- {address:x}")?;
        }
        writeln!(out, "+ {:x} {:x} {address:x}", random.usize(8..SLOT_BYTES - 8), random.usize(1..=SITES))?;
        if number % 10_000 == 0 {
            writeln!(out, "c {:x}", number / 1000)?;
        }
    }
    out.flush()
}
