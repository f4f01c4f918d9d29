//! Columns of 64-bit integers, each stored as differences from its least value in as few bytes as those need.
//!
//! This is frame-of-reference encoding. It is weaker than a general compressor, but any value can be read without the
//! others, by the CPU and by a shader alike. A block is one `ColumnHeader` for each column, then the columns, then padding.

use bytemuck::{Pod, Zeroable};

/// A value is read as eight bytes and then masked, so this many must follow the last one.
const PADDING: usize = 8;

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct ColumnHeader {
    base: i64,
    /// Bytes from the start of the block.
    offset: u32,
    /// Bytes for each value, from 0 to 8.
    width: u16,
    /// 1 if the values are the bits of floats, and 0 if they are whole numbers.
    holds_floats: u16,
}

/// Builds one block.
pub(crate) struct ColumnWriter {
    block: Vec<u8>,
    columns_written: usize,
    values: Vec<i64>,
}

impl ColumnWriter {
    pub fn new(columns: usize) -> Self {
        Self { block: vec![0; columns * size_of::<ColumnHeader>()], columns_written: 0, values: Vec::new() }
    }

    pub fn add_integers(&mut self, values: impl Iterator<Item = i64>) {
        self.values.clear();
        self.values.extend(values);
        self.pack(false);
    }

    /// Whole numbers, such as sizes, pack far better than their bits as floats do.
    pub fn add_floats(&mut self, values: impl Iterator<Item = f64>) {
        self.values.clear();
        self.values.extend(values.map(|value| value.to_bits() as i64));
        let as_integer = |bits: i64| f64::from_bits(bits as u64) as i64;
        let are_whole = self.values.iter().all(|&bits| (as_integer(bits) as f64).to_bits() as i64 == bits);
        if are_whole {
            self.values.iter_mut().for_each(|bits| *bits = as_integer(*bits));
        }
        self.pack(!are_whole);
    }

    /// Adds a column of another block without unpacking it. It has `count` values.
    pub fn add_packed(&mut self, column: PackedColumn, count: usize) {
        self.add_header(column.base, column.width, column.holds_floats);
        self.block.extend_from_slice(&column.bytes[..count * column.width]);
    }

    fn pack(&mut self, holds_floats: bool) {
        let least = self.values.iter().copied().min().unwrap_or(0);
        let set_bits = self.values.iter().fold(0, |bits, &value| bits | value.wrapping_sub(least));
        let width = (i64::BITS - set_bits.leading_zeros()).div_ceil(8) as usize;
        self.add_header(least, width, holds_floats);
        if width > 0 {
            let start = self.block.len();
            let end = start + self.values.len() * width;
            self.block.resize(end + PADDING, 0);
            for (index, value) in self.values.iter().enumerate() {
                self.block[start + index * width..][..8].copy_from_slice(&value.wrapping_sub(least).to_le_bytes());
            }
            self.block.truncate(end);
        }
    }

    fn add_header(&mut self, base: i64, width: usize, holds_floats: bool) {
        let offset = self.block.len() as u32;
        let header = ColumnHeader { base, offset, width: width as u16, holds_floats: holds_floats.into() };
        let place = self.columns_written * size_of::<ColumnHeader>();
        self.block[place..][..size_of::<ColumnHeader>()].copy_from_slice(bytemuck::bytes_of(&header));
        self.columns_written += 1;
    }

    pub fn finish(mut self) -> Vec<u8> {
        self.block.resize(self.block.len().next_multiple_of(4) + PADDING, 0);
        self.block
    }
}

/// Finds the columns of a block.
#[derive(Clone, Copy)]
pub(crate) struct ColumnReader<'a>(pub &'a [u8]);

impl<'a> ColumnReader<'a> {
    /// Whether the block has so many columns of so many values. Reading any of those then cannot fail.
    pub fn holds(self, columns: usize, count: usize) -> bool {
        let fits = |column| {
            let ColumnHeader { offset, width, .. } = self.header(column);
            width <= 8 && offset as usize + count * usize::from(width) + PADDING <= self.0.len()
        };
        columns * size_of::<ColumnHeader>() <= self.0.len() && (0..columns).all(fits)
    }

    #[inline]
    fn header(self, column: usize) -> ColumnHeader {
        bytemuck::pod_read_unaligned(&self.0[column * size_of::<ColumnHeader>()..][..size_of::<ColumnHeader>()])
    }

    #[inline]
    pub fn column(self, column: usize) -> PackedColumn<'a> {
        let ColumnHeader { base, offset, width, holds_floats } = self.header(column);
        let mask = u64::MAX.unbounded_shr(64 - 8 * u32::from(width));
        let bytes = &self.0[offset as usize..];
        PackedColumn { base, width: width.into(), mask, holds_floats: holds_floats != 0, bytes }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct PackedColumn<'a> {
    base: i64,
    width: usize,
    mask: u64,
    holds_floats: bool,
    bytes: &'a [u8],
}

impl PackedColumn<'_> {
    #[inline]
    pub fn integer(&self, index: usize) -> i64 {
        let word: u64 = bytemuck::pod_read_unaligned(&self.bytes[index * self.width..index * self.width + 8]);
        self.base.wrapping_add_unsigned(word & self.mask)
    }

    /// Fills `values` with the integers from `first` on, several times faster than one by one.
    pub fn unpack(&self, first: usize, values: &mut [i64]) {
        match self.width {
            0 => values.fill(self.base),
            1 => self.unpack_width::<1>(first, values),
            2 => self.unpack_width::<2>(first, values),
            4 => self.unpack_width::<4>(first, values),
            _ => (first..).zip(values).for_each(|(index, value)| *value = self.integer(index)),
        }
    }

    fn unpack_width<const WIDTH: usize>(&self, first: usize, values: &mut [i64]) {
        for (value, packed) in values.iter_mut().zip(&self.bytes.as_chunks::<WIDTH>().0[first..]) {
            let mut bytes = [0; 8];
            bytes[..WIDTH].copy_from_slice(packed);
            *value = self.base.wrapping_add(i64::from_le_bytes(bytes));
        }
    }

    #[inline]
    pub fn float(&self, index: usize) -> f64 {
        let value = self.integer(index);
        if self.holds_floats { f64::from_bits(value as u64) } else { value as f64 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_of_every_width_come_back_exactly() {
        let floats = [[1.0, 4096.0, -3.0], [0.1, f64::NAN, -0.0], [1e300, 9.3e18, f64::INFINITY]];
        let integers = (0..63).map(|bits| [-5, (1 << bits) - 5, -4]).chain([[7; 3], [i64::MIN, i64::MAX, 0]]);
        for (integers, floats) in integers.zip(floats.into_iter().cycle()) {
            let mut writer = ColumnWriter::new(2);
            writer.add_integers(integers.into_iter());
            writer.add_floats(floats.into_iter());
            let block = writer.finish();
            let reader = ColumnReader(&block);
            assert!(reader.holds(2, 3) && !reader.holds(2, 100));
            assert_eq!([0, 1, 2].map(|index| reader.column(0).integer(index)), integers);
            let mut unpacked = [0; 2];
            reader.column(0).unpack(1, &mut unpacked);
            assert_eq!(unpacked, integers[1..]);
            assert_eq!([0, 1, 2].map(|index| reader.column(1).float(index).to_bits()), floats.map(f64::to_bits));
        }
    }
}
