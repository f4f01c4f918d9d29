//! What the importers' tests share.

use super::Request;
use crate::error::Result;
use crate::input::Source;
use crate::jobs::Progress;
use crate::trace::model::{Element, Trace, Value};

/// Recognises and reads, and checks that no two elements overlap.
pub(crate) fn read(bytes: impl AsRef<[u8]>) -> Result<Trace> {
    super::read(&Source::memory("trace", bytes), &Request::default(), &Progress::default()).inspect(assert_apart)
}

pub(super) fn assert_apart(trace: &Trace) {
    for element in trace.elements() {
        trace.index.for_each_in(element.bounds.drawn(), |_, other| assert_eq!(element, other, "these overlap"));
    }
}

pub(super) fn in_input_order(trace: &Trace) -> Vec<Element> {
    let mut elements = trace.elements().to_vec();
    elements.sort_by_key(|element| element.record);
    elements
}

/// An attribute's values as text, in the order of the input.
pub(super) fn column(trace: &Trace, name: &str) -> Vec<String> {
    let text = |element| match trace.attribute(name).unwrap().value(element) {
        Value::Text(text) => text.to_owned(),
        Value::Number(number, _) => number.to_string(),
        Value::Missing => String::new(),
    };
    in_input_order(trace).iter().map(text).collect()
}

pub(super) fn counts<const COUNT: usize>(trace: &Trace, names: [&str; COUNT]) -> [u64; COUNT] {
    names.map(|name| trace.info.counts[name])
}
