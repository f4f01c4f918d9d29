//! Enough of Thrift's compact protocol to look at two things before the parquet crate acts on them.

const I32: u8 = 5;
const LIST: u8 = 9;
const STRUCT: u8 = 12;
const DEEPEST: u32 = 32;

/// Each method gives None for bytes that are cut short or make no sense.
pub(super) struct Cursor<'a>(pub &'a [u8]);

impl<'a> Cursor<'a> {
    pub fn take(&mut self, length: u64) -> Option<&'a [u8]> {
        self.0.split_off(..usize::try_from(length).ok()?)
    }

    pub fn varint(&mut self) -> Option<u64> {
        prost::encoding::decode_varint(&mut self.0).ok()
    }

    /// A field of type `kind` that must be a 32-bit number, and not negative.
    fn count(&mut self, kind: u8) -> Option<u64> {
        self.varint().filter(|zigzag| kind == I32 && zigzag % 2 == 0).map(|zigzag| zigzag / 2)
    }

    /// Hands `read` the number and the type of each field of a struct.
    fn fields(&mut self, mut read: impl FnMut(&mut Self, u64, u8) -> Option<()>) -> Option<()> {
        let mut number = 0;
        loop {
            let head = self.take(1)?[0];
            number = match head >> 4 {
                _ if head & 15 == 0 => return Some(()),
                0 => self.varint().filter(|&zigzag| zigzag <= u16::MAX.into())? / 2,
                step => number + u64::from(step),
            };
            read(self, number, head & 15)?;
        }
    }

    /// The length of a list, and the type of its items.
    fn list(&mut self) -> Option<(u64, u8)> {
        let head = self.take(1)?[0];
        Some((if head >> 4 == 15 { self.varint()? } else { u64::from(head >> 4) }, head & 15))
    }

    fn skip(&mut self, kind: u8, depth: u32) -> Option<()> {
        match kind {
            _ if depth == DEEPEST => None,
            // A field's truth is in its type.
            1 | 2 => Some(()),
            3 => self.take(1).map(drop),
            4..=6 => self.varint().map(drop),
            7 => self.take(8).map(drop),
            8 => self.varint().and_then(|length| self.take(length)).map(drop),
            LIST | 10 => match self.list()? {
                (length, 1 | 2) => self.take(length).map(drop),
                (length, kind) => (0..length).try_for_each(|_| self.skip(kind, depth + 1)),
            },
            STRUCT => self.fields(|cursor, _, kind| cursor.skip(kind, depth + 1)),
            _ => None,
        }
    }

    /// The largest value of the field `wanted` in a struct, or 0.
    fn count_in_struct(&mut self, wanted: u64) -> Option<u64> {
        let mut found = 0;
        self.fields(|cursor, number, kind| match number == wanted {
            true => cursor.count(kind).map(|count| found = found.max(count)),
            false => cursor.skip(kind, 0),
        })?;
        Some(found)
    }
}

/// `uncompressed_page_size` of a `PageHeader`.
pub(super) fn expanded_page_bytes(header: &[u8]) -> Option<u64> {
    Cursor(header).count_in_struct(2)
}

/// How deep the groups of a `FileMetaData` lie. Its `schema` lists them depth first, each with its `num_children`.
pub(super) fn schema_depth(footer: &[u8]) -> Option<usize> {
    let mut deepest = 0;
    Cursor(footer).fields(|cursor, number, kind| {
        if number != 2 {
            return cursor.skip(kind, 0);
        }
        let mut children_left = Vec::new();
        for _ in 0..cursor.list().filter(|_| kind == LIST)?.0 {
            while children_left.pop_if(|left| *left == 0).is_some() {}
            children_left.last_mut().into_iter().for_each(|left| *left -= 1);
            children_left.push(cursor.count_in_struct(5)?);
            deepest = deepest.max(children_left.len());
        }
        Some(())
    })?;
    Some(deepest)
}
