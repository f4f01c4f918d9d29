//! Reads the part of Python's pickle format that describes plain data. Nothing in a pickle is ever run.

use super::data::{DUMP_AGAIN, Data, FEWER_ENTRIES, Value};
use crate::error::{Error, Result};
use crate::input::Limit;
use std::io::{BufRead, ErrorKind, Read};

const STACK: Limit = Limit::new(50_000_000, "values at a time", FEWER_ENTRIES);
const TEXT_LIMIT: u64 = 64 << 20;
/// Writers number their memo from 0 or 1 without holes.
const MEMO_SLACK: usize = 1024;

/// Named as in Python's `pickletools`.
mod op {
    pub const MARK: u8 = b'(';
    pub const STOP: u8 = b'.';
    pub const POP: u8 = b'0';
    pub const POP_MARK: u8 = b'1';
    pub const BINBYTES: u8 = b'B';
    pub const SHORT_BINBYTES: u8 = b'C';
    pub const BINFLOAT: u8 = b'G';
    pub const BININT: u8 = b'J';
    pub const BININT1: u8 = b'K';
    pub const BININT2: u8 = b'M';
    pub const NONE: u8 = b'N';
    pub const BINSTRING: u8 = b'T';
    pub const SHORT_BINSTRING: u8 = b'U';
    pub const BINUNICODE: u8 = b'X';
    pub const APPEND: u8 = b'a';
    pub const DICT: u8 = b'd';
    pub const EMPTY_DICT: u8 = b'}';
    pub const APPENDS: u8 = b'e';
    pub const BINGET: u8 = b'h';
    pub const LONG_BINGET: u8 = b'j';
    pub const LIST: u8 = b'l';
    pub const EMPTY_LIST: u8 = b']';
    pub const BINPUT: u8 = b'q';
    pub const LONG_BINPUT: u8 = b'r';
    pub const SETITEM: u8 = b's';
    pub const TUPLE: u8 = b't';
    pub const EMPTY_TUPLE: u8 = b')';
    pub const SETITEMS: u8 = b'u';
    pub const PROTO: u8 = 0x80;
    pub const TUPLE1: u8 = 0x85;
    pub const TUPLE3: u8 = 0x87;
    pub const NEWTRUE: u8 = 0x88;
    pub const NEWFALSE: u8 = 0x89;
    pub const LONG1: u8 = 0x8a;
    pub const SHORT_BINUNICODE: u8 = 0x8c;
    pub const BINUNICODE8: u8 = 0x8d;
    pub const MEMOIZE: u8 = 0x94;
    pub const FRAME: u8 = 0x95;
    /// GLOBAL, STACK_GLOBAL, REDUCE, BUILD, INST, OBJ, NEWOBJ, NEWOBJ_EX, EXT1 to EXT4, PERSID and BINPERSID.
    pub const CODE: &[u8] = b"c\x93Rbio\x81\x92\x82\x83\x84PQ";
}

pub(super) fn is_pickle(head: &[u8]) -> bool {
    matches!(head, [op::PROTO, 2..=5, ..])
}

/// Returns the outermost value.
pub(super) fn read(reader: impl BufRead, data: &mut Data) -> Result<Value> {
    let mut machine = Machine { reader, offset: 0, data, stack: Vec::new(), marks: Vec::new(), memo: Vec::new() };
    loop {
        let offset = machine.offset;
        match machine.step() {
            Ok(Some(value)) => return Ok(value),
            Ok(None) => {}
            Err(error) => return Err(error.at(format_args!("byte {offset}"))),
        }
    }
}

struct Machine<'a, R> {
    reader: R,
    offset: u64,
    data: &'a mut Data,
    stack: Vec<Value>,
    /// Heights of the stack.
    marks: Vec<u32>,
    memo: Vec<Value>,
}

fn damaged(cause: &str) -> Error {
    Error::new(format!("the pickle is damaged: {cause}")).remedy(DUMP_AGAIN)
}

impl<R: BufRead> Machine<'_, R> {
    /// Returns the outermost value at the end.
    #[inline]
    fn step(&mut self) -> Result<Option<Value>> {
        use op::*;
        STACK.check(self.stack.len() + self.marks.len())?;
        match self.unsigned::<1>()? as u8 {
            STOP => return self.top().map(Some),
            PROTO => drop(self.unsigned::<1>()?),
            FRAME => drop(self.unsigned::<8>()?),
            MARK => self.marks.push(self.stack.len() as u32),
            POP => drop(self.stack.pop()),
            POP_MARK => self.mark().map(|mark| self.stack.truncate(mark))?,
            MEMOIZE => self.put(self.memo.len() as u64)?,
            BINPUT => self.unsigned::<1>().and_then(|index| self.put(index))?,
            LONG_BINPUT => self.unsigned::<4>().and_then(|index| self.put(index))?,
            APPEND => self.fill(self.below(1)?)?,
            SETITEM => self.fill(self.below(2)?)?,
            APPENDS | SETITEMS => self.mark().and_then(|mark| self.fill(mark))?,
            code => self.value(code).map(|value| self.stack.push(value))?,
        }
        Ok(None)
    }

    #[inline]
    fn value(&mut self, code: u8) -> Result<Value> {
        use op::*;
        match code {
            BINGET => self.unsigned::<1>().and_then(|index| self.get(index)),
            LONG_BINGET => self.unsigned::<4>().and_then(|index| self.get(index)),
            NONE | NEWTRUE | NEWFALSE => Ok(Value::Other),
            BININT1 => self.unsigned::<1>().map(|number| self.data.add_number(Some(number))),
            BININT2 => self.unsigned::<2>().map(|number| self.data.add_number(Some(number))),
            BININT => self.unsigned::<4>().map(|bits| self.data.add_number((bits >> 31 == 0).then_some(bits))),
            BINFLOAT => {
                let number = f64::from_bits(self.unsigned::<8>()?.swap_bytes());
                Ok(self.data.add_number((number >= 0.0).then_some(number as u64)))
            }
            LONG1 => self.sized::<1>().map(|bytes| self.data.add_number(long(&bytes))),
            SHORT_BINUNICODE | SHORT_BINSTRING | SHORT_BINBYTES => self.text::<1>(),
            BINUNICODE | BINSTRING | BINBYTES => self.text::<4>(),
            BINUNICODE8 => self.text::<8>(),
            EMPTY_LIST | EMPTY_TUPLE => self.data.add_container(Value::List),
            EMPTY_DICT => self.data.add_container(Value::Dictionary),
            TUPLE1..=TUPLE3 => self.gather(Value::List, self.below(usize::from(code - TUPLE1) + 1)?),
            LIST | TUPLE => self.mark().and_then(|mark| self.gather(Value::List, mark)),
            DICT => self.mark().and_then(|mark| self.gather(Value::Dictionary, mark)),
            _ if CODE.contains(&code) => Err(Error::new("the pickle names a class or a function, so it is refused")
                .remedy(
                    "A snapshot from torch.cuda.memory._dump_snapshot is plain data. Nothing in this file was run.",
                )),
            _ => Err(damaged(&format!("{code:#04x} is not an instruction for plain data"))),
        }
    }

    #[inline]
    fn unsigned<const BYTES: usize>(&mut self) -> Result<u64> {
        let mut bytes = [0; 8];
        self.reader.read_exact(&mut bytes[..BYTES]).map_err(|error| match error.kind() {
            ErrorKind::UnexpectedEof => damaged("it is cut short"),
            _ => error.into(),
        })?;
        self.offset += BYTES as u64;
        Ok(u64::from_le_bytes(bytes))
    }

    /// Bytes that follow their length.
    fn sized<const BYTES: usize>(&mut self) -> Result<Vec<u8>> {
        let length = self.unsigned::<BYTES>()?;
        if length > TEXT_LIMIT {
            return Err(damaged("a string is over the limit of 64 MiB"));
        }
        let mut bytes = Vec::with_capacity(length.min(256) as usize);
        if (self.reader.by_ref().take(length).read_to_end(&mut bytes)? as u64) < length {
            return Err(damaged("it is cut short"));
        }
        self.offset += length;
        Ok(bytes)
    }

    fn text<const BYTES: usize>(&mut self) -> Result<Value> {
        self.sized::<BYTES>().map(|bytes| self.data.add_text(&String::from_utf8_lossy(&bytes)))
    }

    fn top(&self) -> Result<Value> {
        self.below(1).map(|at| self.stack[at])
    }

    /// The height of the stack without its top `count` values.
    fn below(&self, count: usize) -> Result<usize> {
        self.stack.len().checked_sub(count).ok_or_else(|| damaged("a value is missing"))
    }

    fn mark(&mut self) -> Result<usize> {
        let mark = self.marks.pop().map(|mark| mark as usize).filter(|&mark| mark <= self.stack.len());
        mark.ok_or_else(|| damaged("a mark is missing"))
    }

    /// Moves the values above `height` into the container below them.
    fn fill(&mut self, height: usize) -> Result<()> {
        let container = *self.stack[..height].last().ok_or_else(|| damaged("a container is missing"))?;
        self.data.extend(container, &self.stack[height..])?;
        self.stack.truncate(height);
        Ok(())
    }

    /// Moves the values above `height` into a new container.
    fn gather(&mut self, kind: fn(u32) -> Value, height: usize) -> Result<Value> {
        let container = self.data.add_container(kind)?;
        self.data.extend(container, &self.stack[height..])?;
        self.stack.truncate(height);
        Ok(container)
    }

    fn put(&mut self, index: u64) -> Result<()> {
        let index = index as usize;
        let value = self.top()?;
        if index > self.offset as usize / 2 + MEMO_SLACK {
            return Err(damaged("it remembers more values than it holds"));
        }
        self.memo.resize(self.memo.len().max(index + 1), Value::Other);
        self.memo[index] = value;
        Ok(())
    }

    fn get(&self, index: u64) -> Result<Value> {
        self.memo.get(index as usize).copied().ok_or_else(|| damaged("it refers to a value that it does not hold"))
    }
}

/// From two's complement, lowest byte first. Eight bytes are taken as unsigned, since they can only be an address.
fn long(bytes: &[u8]) -> Option<u64> {
    let (low, high) = bytes.split_at(bytes.len().min(8));
    let is_negative = low.len() < 8 && low.last().is_some_and(|&byte| byte >= 0x80);
    let fits = !is_negative && high.iter().all(|&byte| byte == 0);
    fits.then(|| low.iter().rev().fold(0, |number, &byte| number << 8 | u64::from(byte)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_list_that_is_filled_after_it_was_remembered_is_shared() {
        let mut data = Data::default();
        let pickle = b"\x80\x02}(U\x01a]q\x01K\x07aU\x01bh\x01U\x01c\x8a\x09\xff\xff\xff\xff\xff\xff\xff\xff\x00u.";
        let top = read(&pickle[..], &mut data).unwrap();
        assert_eq!(data.field(top, "a"), data.field(top, "b"));
        assert_eq!((data.list(data.field(top, "b")).len(), data.number(top, "c")), (1, Some(u64::MAX)));
    }

    #[test]
    fn code_and_damage_are_refused() {
        let message = |pickle: &[u8]| read(pickle, &mut Data::default()).unwrap_err().to_string();
        assert!(message(b"\x80\x02ccollections\nOrderedDict\n)R.").starts_with("byte 2: the pickle names a class"));
        assert!(message(b"\x80\x04\x8c\x01a\x8c\x01b\x93.").contains("names a class"));
        assert!(message(b"\x80\x02]r\xff\xff\xff\xff.").contains("remembers more"));
        assert!(message(b"\x80\x02X\xff\xff\xff\x00ab").contains("cut short"));
    }
}
