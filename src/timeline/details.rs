//! One element in words, on hover and when pinned.

use super::chart::describe_offset;
use super::model::{Clock, Offsets, Trace, Unit, Value};
use crate::canvas::format;
use crate::view::widgets;
use egui::{Label, RichText, Ui};

/// A call stack or other long text is cut to `most_lines`.
pub(super) fn show(ui: &mut Ui, trace: &Trace, position: usize, most_lines: usize) {
    let (element, outline) = (&trace.elements()[position], &trace.outline);
    let (bounds, origin) = (element.bounds, trace.extent().start);
    let mut rows =
        vec![("from", outline.clock.moment(bounds.start, origin)), ("to", outline.clock.moment(bounds.end, origin))];
    let place = describe_offset(trace, bounds.low);
    match outline.offsets.offsets {
        Offsets::Numbers { .. } => rows.extend(
            place
                .map(|low| ("low", low))
                .into_iter()
                .chain(describe_offset(trace, bounds.high).map(|high| ("high", high))),
        ),
        Offsets::Addresses(_) => rows.extend(place.map(|place| ("at", place))),
        Offsets::Rows => rows.extend(place.map(|place| ("in", place))),
    }
    let mut long_texts = Vec::new();
    for attribute in &trace.attributes {
        match attribute.value(element) {
            Value::Text(text) if text.contains('\n') => long_texts.push(text),
            Value::Text(text) if outline.label.as_ref() == Some(&attribute.name) => {
                ui.add(Label::new(RichText::new(text).strong()).wrap());
            }
            Value::Text(text) => rows.push((&attribute.name, text.to_owned())),
            Value::Number(number, unit) => rows.push((&attribute.name, exactly(number, unit, outline.clock))),
            Value::Missing => {}
        }
    }
    widgets::details(ui, "element", rows);
    for text in long_texts {
        ui.separator();
        for line in text.lines().take(most_lines) {
            ui.add(Label::new(RichText::new(line).size(11.0)).truncate());
        }
        if let Some(rest @ 1..) = text.lines().count().checked_sub(most_lines) {
            ui.weak(format!("and {rest} more"));
        }
    }
}

fn exactly(number: f64, unit: Unit, clock: Clock) -> String {
    match unit {
        Unit::Plain if number == 0.0 || (1e-6..1e15).contains(&number.abs()) => {
            format::with_groups(&number.to_string())
        }
        Unit::Bytes if number >= 1024.0 => format!("{} ({} B)", format::bytes(number), format::count(number as u64)),
        _ => unit.format(number, clock),
    }
}
