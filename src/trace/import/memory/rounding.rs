//! What an allocator takes for a request. Traces record only what was asked for.

use super::block::Block;

/// The C library's `malloc`, whose chunks have a header of one word and are a whole number of two words long.
#[derive(Debug, Clone, Copy)]
pub(super) struct Glibc {
    word: u64,
}

impl Glibc {
    /// The most that lies between the requested bytes of two chunks that touch.
    pub const TOUCHING_GAP: u64 = 32;

    /// None if the addresses are aligned in a way that rules this allocator out.
    pub fn fitting(blocks: &[Block]) -> Option<Self> {
        let bits = blocks.iter().fold(0, |bits, block| bits | block.address);
        match bits.trailing_zeros() {
            4.. => Some(Self { word: 8 }),
            3 if bits <= u64::from(u32::MAX) => Some(Self { word: 4 }),
            _ => None,
        }
    }

    pub fn granted(self, block: &Block) -> u64 {
        const PAGE: u64 = 4096;
        const SMALLEST_MAPPED: u64 = 128 << 10;
        let chunk = (block.size + self.word).next_multiple_of(2 * self.word).max(4 * self.word);
        let is_mapped = chunk >= SMALLEST_MAPPED && block.address % PAGE == 2 * self.word;
        if is_mapped { (chunk + self.word).next_multiple_of(PAGE) } else { chunk }
    }
}
