//! Walks the fields of a protobuf message without decoding them.
//!
//! `prost` decodes the declared messages. This serves where it cannot: to stream a file that is one huge message, to
//! keep the whole fields of one that is cut short, and to count the fields that nobody has declared.

use prost::encoding::{WireType, decode_varint};
use std::borrow::Cow;

#[derive(Debug, Clone, Copy)]
pub(super) struct Field<'a> {
    pub number: u32,
    pub wire_type: WireType,
    /// The value of any field that is not length-delimited, and the length of one that is.
    pub integer: u64,
    /// Empty unless it is length-delimited.
    pub bytes: &'a [u8],
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Fault {
    CutShort,
    Invalid,
}

/// It ends after a fault, and `rest` then starts with the field that has it.
pub(super) struct Fields<'a> {
    pub rest: &'a [u8],
    pub fault: Option<Fault>,
}

impl<'a> Fields<'a> {
    pub fn of(message: &'a [u8]) -> Self {
        Self { rest: message, fault: None }
    }
}

impl<'a> Iterator for Fields<'a> {
    type Item = Field<'a>;

    #[inline]
    fn next(&mut self) -> Option<Field<'a>> {
        if self.rest.is_empty() {
            return None;
        }
        let mut rest = self.rest;
        let field = take_field(&mut rest).inspect_err(|&fault| self.fault = Some(fault)).ok()?;
        self.rest = rest;
        Some(field)
    }
}

#[inline]
fn take_varint(bytes: &mut &[u8]) -> Result<u64, Fault> {
    const LONGEST_VARINT_BYTES: usize = 10;
    let fault = if bytes.len() < LONGEST_VARINT_BYTES { Fault::CutShort } else { Fault::Invalid };
    decode_varint(bytes).map_err(|_| fault)
}

#[inline]
fn take_field<'a>(rest: &mut &'a [u8]) -> Result<Field<'a>, Fault> {
    let key = take_varint(rest)?;
    let number = u32::try_from(key >> 3).ok().filter(|&number| number > 0).ok_or(Fault::Invalid)?;
    let mut fixed = |length: usize| {
        let bytes = rest.split_off(..length).ok_or(Fault::CutShort)?;
        Ok(bytes.iter().rev().fold(0, |integer, &byte| integer << 8 | u64::from(byte)))
    };
    let (wire_type, integer) = match key & 7 {
        0 => (WireType::Varint, take_varint(rest)?),
        1 => (WireType::SixtyFourBit, fixed(8)?),
        2 => (WireType::LengthDelimited, take_varint(rest)?),
        5 => (WireType::ThirtyTwoBit, fixed(4)?),
        _ => return Err(Fault::Invalid),
    };
    let length = if wire_type == WireType::LengthDelimited { integer.try_into().unwrap_or(usize::MAX) } else { 0 };
    Ok(Field { number, wire_type, integer, bytes: rest.split_off(..length).ok_or(Fault::CutShort)? })
}

impl<'a> Field<'a> {
    pub fn is_length_delimited(&self) -> bool {
        self.wire_type == WireType::LengthDelimited
    }

    /// Tracers copy names from the kernel and from programs, so not all are UTF-8.
    #[inline]
    pub fn text(&self) -> Cow<'a, str> {
        text(self.bytes)
    }

    /// The items of a repeated varint field, whether or not it is packed.
    pub fn varints(&self) -> impl Iterator<Item = u64> + use<'a> {
        let mut packed = self.bytes;
        let rest = std::iter::from_fn(move || if packed.is_empty() { None } else { take_varint(&mut packed).ok() });
        (!self.is_length_delimited()).then_some(self.integer).into_iter().chain(rest)
    }

    /// The same for a field of the type `fixed64`.
    pub fn fixed_integers(&self) -> impl Iterator<Item = u64> + use<'a> {
        let packed = self.bytes.as_chunks().0.iter().map(|&bytes| u64::from_le_bytes(bytes));
        (!self.is_length_delimited()).then_some(self.integer).into_iter().chain(packed)
    }
}

#[inline]
pub(super) fn text(bytes: &[u8]) -> Cow<'_, str> {
    std::str::from_utf8(bytes).map_or_else(|_| String::from_utf8_lossy(bytes), Cow::Borrowed)
}

/// Writes a message field by field, for tests and benchmarks.
#[cfg(any(test, feature = "benchmarks"))]
#[derive(Debug, Clone, Default)]
pub(crate) struct MessageWriter(pub Vec<u8>);

#[cfg(any(test, feature = "benchmarks"))]
impl MessageWriter {
    pub fn integer(mut self, number: u32, value: u64) -> Self {
        prost::encoding::uint64::encode(number, &value, &mut self.0);
        self
    }

    pub fn bytes(mut self, number: u32, value: impl AsRef<[u8]>) -> Self {
        prost::encoding::bytes::encode(number, &value.as_ref().to_vec(), &mut self.0);
        self
    }
}

#[cfg(any(test, feature = "benchmarks"))]
impl AsRef<[u8]> for MessageWriter {
    fn as_ref(&self) -> &[u8] {
        &self.0
    }
}
