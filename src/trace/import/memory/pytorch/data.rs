//! Plain data as a pickle or JSON holds it. Containers are referred to and never copied, since a snapshot names the
//! same few hundred frames millions of times.

use crate::error::{Error, Result};
use crate::input::{Limit, Strings, json};
use serde::de::{self, DeserializeSeed, MapAccess, SeqAccess, Visitor};
use std::io::Read;

pub(super) const FEWER_ENTRIES: &str = "Record with a lower max_entries.";
const CONTAINERS: Limit = Limit::new(50_000_000, "lists and dictionaries", FEWER_ENTRIES);
const VALUES: Limit = Limit::new(1_000_000_000, "values", FEWER_ENTRIES);
/// A snapshot's dictionaries have a dozen keys. Looking no further keeps a huge one from being searched again and again.
const KEYS_SEARCHED: usize = 64;

/// Each holds an index into `Data`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Value {
    /// A whole number that is not negative.
    Number(u32),
    Text(u32),
    List(u32),
    /// Keys and values in turn.
    Dictionary(u32),
    /// Anything that a snapshot's reader has no use for.
    Other,
}

#[derive(Default)]
pub(super) struct Data {
    numbers: Vec<u64>,
    texts: Strings,
    containers: Vec<Vec<Value>>,
    values: usize,
}

impl Data {
    pub fn add_number(&mut self, number: Option<u64>) -> Value {
        self.numbers.extend(number);
        number.map_or(Value::Other, |_| Value::Number(self.numbers.len() as u32 - 1))
    }

    pub fn add_text(&mut self, text: &str) -> Value {
        Value::Text(self.texts.intern(text))
    }

    pub fn add_container(&mut self, kind: fn(u32) -> Value) -> Result<Value> {
        CONTAINERS.check(self.containers.len() + 1)?;
        self.containers.push(Vec::new());
        Ok(kind(self.containers.len() as u32 - 1))
    }

    pub fn extend(&mut self, container: Value, values: &[Value]) -> Result<()> {
        let (Value::List(at) | Value::Dictionary(at)) = container else {
            return Err(Error::new("items are added to something that is no list or dictionary"));
        };
        self.values += values.len();
        VALUES.check(self.values)?;
        self.containers[at as usize].extend_from_slice(values);
        Ok(())
    }

    /// Empty for anything but a list.
    pub fn list(&self, value: Value) -> &[Value] {
        if let Value::List(at) = value { &self.containers[at as usize] } else { &[] }
    }

    pub fn field(&self, dictionary: Value, key: &str) -> Value {
        let Value::Dictionary(at) = dictionary else { return Value::Other };
        let mut pairs = self.containers[at as usize].chunks_exact(2).take(KEYS_SEARCHED);
        let is_key = |value: Value| matches!(value, Value::Text(id) if self.texts.get(id) == key);
        pairs.find(|pair| is_key(pair[0])).map_or(Value::Other, |pair| pair[1])
    }

    pub fn number(&self, dictionary: Value, key: &str) -> Option<u64> {
        if let Value::Number(at) = self.field(dictionary, key) { Some(self.numbers[at as usize]) } else { None }
    }

    pub fn required(&self, dictionary: Value, key: &str) -> Result<u64> {
        self.number(dictionary, key).ok_or_else(|| Error::new(format!("`{key}` is missing")).remedy(DUMP_AGAIN))
    }

    /// Empty where there is none.
    pub fn text(&self, dictionary: Value, key: &str) -> &str {
        if let Value::Text(id) = self.field(dictionary, key) { self.texts.get(id) } else { "" }
    }

    /// Returns the outermost value.
    pub fn add_json(&mut self, reader: impl Read) -> Result<Value> {
        let mut reader = serde_json::Deserializer::from_reader(reader);
        Json(self).deserialize(&mut reader).and_then(|value| reader.end().map(|()| value)).map_err(|error| {
            if error.is_io() { std::io::Error::from(error).into() } else { json::fault(&error).remedy(DUMP_AGAIN) }
        })
    }
}

pub(super) const DUMP_AGAIN: &str = "Copy the file again, or write a new one with torch.cuda.memory._dump_snapshot.";

struct Json<'a>(&'a mut Data);

impl<'de> DeserializeSeed<'de> for Json<'_> {
    type Value = Value;

    fn deserialize<D: de::Deserializer<'de>>(self, deserializer: D) -> Result<Value, D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Json<'_> {
    type Value = Value;

    fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("any value")
    }

    fn visit_unit<E>(self) -> Result<Value, E> {
        Ok(Value::Other)
    }

    fn visit_bool<E>(self, _: bool) -> Result<Value, E> {
        Ok(Value::Other)
    }

    fn visit_i64<E>(self, number: i64) -> Result<Value, E> {
        Ok(self.0.add_number(number.try_into().ok()))
    }

    fn visit_u64<E>(self, number: u64) -> Result<Value, E> {
        Ok(self.0.add_number(Some(number)))
    }

    fn visit_f64<E>(self, number: f64) -> Result<Value, E> {
        Ok(self.0.add_number((number >= 0.0).then_some(number as u64)))
    }

    fn visit_str<E>(self, text: &str) -> Result<Value, E> {
        Ok(self.0.add_text(text))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Value, A::Error> {
        let list = self.0.add_container(Value::List).map_err(de::Error::custom)?;
        while let Some(item) = items.next_element_seed(Json(self.0))? {
            self.0.extend(list, &[item]).map_err(de::Error::custom)?;
        }
        Ok(list)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Value, A::Error> {
        let dictionary = self.0.add_container(Value::Dictionary).map_err(de::Error::custom)?;
        while let Some(key) = entries.next_key_seed(Json(self.0))? {
            let value = entries.next_value_seed(Json(self.0))?;
            self.0.extend(dictionary, &[key, value]).map_err(de::Error::custom)?;
        }
        Ok(dictionary)
    }
}
