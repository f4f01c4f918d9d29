//! One element in words, on hover and when pinned.

use crate::format;
use crate::trace::model::{Clock, Element, Offsets, Trace, Unit, Value};
use crate::views::timeline::chart::describe_offset;
use crate::views::widgets;
use egui::{Label, RichText, Ui};

/// A call stack or other long text is cut to `most_lines`.
pub(super) fn show(ui: &mut Ui, trace: &Trace, position: usize, most_lines: usize) {
    if let Err(error) = trace.with_element(position, |element| show_element(ui, trace, element, most_lines)) {
        ui.colored_label(ui.visuals().error_fg_color, error.to_string());
    }
}

fn show_element(ui: &mut Ui, trace: &Trace, element: &Element, most_lines: usize) {
    let info = &trace.info;
    let bounds = element.bounds;
    let origin = trace.extent().start;
    let mut rows =
        vec![("from", info.clock.moment(bounds.start, origin)), ("to", info.clock.moment(bounds.end, origin))];
    let place = describe_offset(trace, bounds.low).unwrap_or_default();
    match info.offsets {
        Offsets::Numbers { .. } => {
            rows.extend([("low", place.clone()), ("high", describe_offset(trace, bounds.high).unwrap_or_default())]);
        }
        _ if place.is_empty() => {}
        Offsets::Addresses(_) => rows.push(("at", place.clone())),
        Offsets::Rows => rows.push(("in", place.clone())),
    }
    let mut long_texts = Vec::new();
    for attribute in &trace.attributes {
        match attribute.value(element) {
            Value::Text(text) if text.starts_with('{') => long_texts.push(members(&text)),
            Value::Text(text) if text.contains('\n') => long_texts.push(text.into_owned()),
            Value::Text(text) if info.label.as_ref() == Some(&attribute.name) => {
                ui.add(Label::new(RichText::new(text).strong()).wrap());
            }
            Value::Text(text) if place.rsplit(" › ").next() == Some(&text) => {}
            Value::Text(text) => rows.push((&attribute.name, text.into_owned())),
            Value::Number(number, unit) => rows.push((&attribute.name, exactly(number, unit, info.clock))),
            Value::Missing => {}
        }
    }
    widgets::details(ui, "element", rows);
    for text in long_texts {
        ui.add_space(4.0);
        for line in text.lines().take(most_lines) {
            ui.add(Label::new(RichText::new(line).size(11.0)).truncate());
        }
        if let Some(rest @ 1..) = text.lines().count().checked_sub(most_lines) {
            ui.weak(format!("and {rest} more"));
        }
    }
}

/// A JSON object, such as an event's `args`, with one member a line. Other text stays as it is.
fn members(text: &str) -> String {
    let Ok(serde_json::Value::Object(object)) = serde_json::from_str(text) else { return text.to_owned() };
    object.iter().map(|(key, value)| format!("{key}: {value}")).collect::<Vec<_>>().join("\n")
}

pub(super) fn exactly(number: f64, unit: Unit, clock: Clock) -> String {
    match unit {
        Unit::Plain if number == 0.0 || (1e-6..1e15).contains(&number.abs()) => {
            format::with_groups(&number.to_string())
        }
        Unit::Bytes if number >= 1024.0 => format!("{} ({} B)", format::bytes(number), format::count(number as u64)),
        _ => unit.format(number, clock),
    }
}
