//! Writes an event's debug annotations as the JSON object that Chrome's own format has as `args`.

use super::sequence::SequenceState;
use crate::input::protobuf::{Field, Fields};
use std::io::Write;

/// Values that lie deeper are written as `null`.
const DEEPEST: usize = 32;
/// Short ids can stand for long texts. Past this length, an event's further values are left out.
const LONGEST_BYTES: usize = 1 << 20;

/// It keeps its buffer from event to event.
#[derive(Default)]
pub(super) struct Arguments {
    json: Vec<u8>,
}

impl Arguments {
    pub fn clear(&mut self) {
        self.json.clear();
    }

    /// The object, or nothing if it has no members.
    #[inline]
    pub fn finish(&mut self) -> &str {
        if self.json.is_empty() {
            return "";
        }
        self.json[0] = b'{';
        self.json.push(b'}');
        std::str::from_utf8(&self.json).unwrap_or_default()
    }

    pub fn add_text(&mut self, key: &str, text: &str) {
        self.write_key(key);
        self.write(text);
    }

    /// `annotation` is a `DebugAnnotation` message.
    pub fn add(&mut self, annotation: &[u8], state: &SequenceState) {
        self.write_member(annotation, state, 0);
    }

    fn write(&mut self, value: impl serde::Serialize) {
        serde_json::to_writer(&mut self.json, &value).expect("a plain value, written to memory");
    }

    /// Every item starts with a comma. The first one's is later replaced by the opening bracket.
    fn write_key(&mut self, key: &str) {
        self.json.push(b',');
        self.write(key);
        self.json.push(b':');
    }

    fn write_container(&mut self, [opening, closing]: [u8; 2], write_items: impl FnOnce(&mut Self)) {
        let start = self.json.len();
        write_items(self);
        match self.json.get_mut(start) {
            Some(comma) => *comma = opening,
            None => self.json.push(opening),
        }
        self.json.push(closing);
    }

    fn write_member(&mut self, annotation: &[u8], state: &SequenceState, depth: usize) {
        if self.json.len() > LONGEST_BYTES {
            return;
        }
        let name = Fields::of(annotation).find_map(|field| match field.number {
            1 => state.argument_names.get(field.integer).map(Into::into),
            10 => Some(field.text()),
            _ => None,
        });
        self.write_key(&name.unwrap_or_default());
        self.write_value(annotation, state, depth);
    }

    fn write_value(&mut self, annotation: &[u8], state: &SequenceState, depth: usize) {
        let has_room = depth < DEEPEST && self.json.len() <= LONGEST_BYTES;
        for field in Fields::of(annotation).filter(|_| has_room) {
            return match field.number {
                2 => self.write(field.integer != 0),
                3 => self.write(field.integer),
                4 => self.write(field.integer as i64),
                5 => self.write(f64::from_bits(field.integer)),
                6 => self.write(field.text()),
                7 => _ = write!(self.json, "\"{:#x}\"", field.integer),
                8 => self.write_nested_value(field.bytes, depth),
                9 => match serde_json::from_slice::<&serde_json::value::RawValue>(field.bytes) {
                    Ok(json) => self.write(json),
                    Err(_) => self.write(field.text()),
                },
                11 => self.write_container(*b"{}", |this| {
                    repeated(annotation, 11).for_each(|entry| this.write_member(entry.bytes, state, depth + 1));
                }),
                12 => self.write_container(*b"[]", |this| {
                    for item in repeated(annotation, 12) {
                        this.json.push(b',');
                        this.write_value(item.bytes, state, depth + 1);
                    }
                }),
                17 => self.write(state.argument_values.get(field.integer)),
                _ => continue,
            };
        }
        self.write(());
    }

    /// The older spelling of dictionaries and arrays, a `NestedValue` message.
    fn write_nested_value(&mut self, value: &[u8], depth: usize) {
        for field in Fields::of(value).filter(|_| depth < DEEPEST) {
            return match (field.number, field.integer) {
                (1, 1) => self.write_container(*b"{}", |this| {
                    for (key, member) in repeated(value, 2).zip(repeated(value, 3)) {
                        this.write_key(&key.text());
                        this.write_nested_value(member.bytes, depth + 1);
                    }
                }),
                (1, 2) => self.write_container(*b"[]", |this| {
                    for item in repeated(value, 4) {
                        this.json.push(b',');
                        this.write_nested_value(item.bytes, depth + 1);
                    }
                }),
                (5, integer) => self.write(integer as i64),
                (6, bits) => self.write(f64::from_bits(bits)),
                (7, flag) => self.write(flag != 0),
                (8, _) => self.write(field.text()),
                _ => continue,
            };
        }
        self.write(());
    }
}

fn repeated(message: &[u8], number: u32) -> impl Iterator<Item = Field<'_>> {
    Fields::of(message).filter(move |field| field.number == number)
}
