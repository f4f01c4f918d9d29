//! Walks the fields of a protobuf message without decoding them.
//!
//! `prost` decodes the declared messages. This serves where it cannot: to stream a file that is one huge message, to
//! keep the whole fields of one that is cut short, to count the fields that nobody has declared, and to step over a
//! model's weights without copying them.

use super::lossy_text;
use prost::encoding::{WireType, decode_varint};
use std::borrow::Cow;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Field<'a> {
    pub number: u32,
    pub wire_type: WireType,
    /// The value of any field that is not length-delimited, and the length of one that is.
    pub integer: u64,
    /// Empty unless it is length-delimited.
    pub bytes: &'a [u8],
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Fault {
    CutShort,
    Invalid,
}

/// It ends after a fault, and `rest` then starts with the field that has it.
pub(crate) struct Fields<'a> {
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

    #[inline(always)]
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

/// Nearly all keys and lengths, and most values, are one byte long.
#[inline(always)]
fn take_varint(bytes: &mut &[u8]) -> Result<u64, Fault> {
    let (value, rest) = match *bytes {
        [byte @ ..0x80, rest @ ..] => ((*byte).into(), rest),
        longer => split_long_varint(longer)?,
    };
    *bytes = rest;
    Ok(value)
}

#[inline(never)]
fn split_long_varint(mut bytes: &[u8]) -> Result<(u64, &[u8]), Fault> {
    const LONGEST_VARINT_BYTES: usize = 10;
    let fault = if bytes.len() < LONGEST_VARINT_BYTES { Fault::CutShort } else { Fault::Invalid };
    let value = decode_varint(&mut bytes).map_err(|_| fault)?;
    Ok((value, bytes))
}

#[inline(always)]
fn take_field<'a>(rest: &mut &'a [u8]) -> Result<Field<'a>, Fault> {
    let key = take_varint(rest)?;
    let number = u32::try_from(key >> 3).ok().filter(|&number| number > 0).ok_or(Fault::Invalid)?;
    let field = |wire_type, integer| Field { number, wire_type, integer, bytes: &[] };
    match key & 7 {
        0 => Ok(field(WireType::Varint, take_varint(rest)?)),
        1 => Ok(field(WireType::SixtyFourBit, u64::from_le_bytes(take_array(rest)?))),
        2 => {
            let length = take_varint(rest)?;
            let bytes = rest.split_off(..length.try_into().unwrap_or(usize::MAX)).ok_or(Fault::CutShort)?;
            Ok(Field { bytes, ..field(WireType::LengthDelimited, length) })
        }
        5 => Ok(field(WireType::ThirtyTwoBit, u32::from_le_bytes(take_array(rest)?).into())),
        _ => Err(Fault::Invalid),
    }
}

#[inline(always)]
fn take_array<const LENGTH: usize>(bytes: &mut &[u8]) -> Result<[u8; LENGTH], Fault> {
    let (array, rest) = bytes.split_first_chunk().ok_or(Fault::CutShort)?;
    *bytes = rest;
    Ok(*array)
}

impl<'a> Field<'a> {
    pub fn is_length_delimited(&self) -> bool {
        self.wire_type == WireType::LengthDelimited
    }

    /// Tracers copy names from the kernel and from programs, so not all are UTF-8.
    #[inline]
    pub fn text(&self) -> Cow<'a, str> {
        lossy_text(self.bytes)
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
