//! One element and its cluster in words, for a tooltip and for the details.

use super::state::State;
use crate::error::Result;
use crate::format;
use crate::store::{Analysis, Store};
use crate::trace::analysis::metrics::{Share, Summary};
use crate::trace::model::{Clock, Element, Offsets, Trace, TraceKind, Unit, Value};
use crate::views::timeline::chart::describe_offset;
use crate::views::widgets;
use egui::{Label, RichText, Ui};
use serde_json::Map;

const CLUSTER_SUMMARY: Analysis = Analysis::new("summary of a cluster");
/// A tooltip cuts arguments and stacks to so many lines.
const MOST_TOOLTIP_LINES: usize = 8;

#[derive(Default)]
pub(super) struct Description {
    pub name: Option<String>,
    /// Names and short values.
    pub facts: Vec<(String, String)>,
    pub arguments: Map<String, serde_json::Value>,
    /// The names and values of attributes with several lines, such as a call stack.
    pub long_texts: Vec<(String, String)>,
}

impl Description {
    pub fn at(trace: &Trace, position: usize) -> Result<Self> {
        trace.with_element(position, |element| Self::of(trace, element))
    }

    fn of(trace: &Trace, element: &Element) -> Self {
        let info = &trace.info;
        let bounds = element.bounds;
        let moment = |time| info.clock.moment(time, trace.extent().start);
        let place = describe_offset(trace, bounds.low).unwrap_or_default();
        let mut description = Self::default();
        let mut places = vec![("from", moment(bounds.start)), ("to", moment(bounds.end))];
        match info.offsets {
            Offsets::Numbers { .. } => {
                let high = describe_offset(trace, bounds.high).unwrap_or_default();
                places.extend([("low", place.clone()), ("high", high)]);
            }
            _ if place.is_empty() => {}
            Offsets::Addresses(_) => places.push(("at", place.clone())),
            Offsets::Rows if info.kind == TraceKind::History => places.push(("in", place.clone())),
            Offsets::Rows => {
                // A long name of a process must not push that of the thread out of sight.
                let (outer, own) = place.rsplit_once(" › ").unwrap_or(("", &place));
                places.push(("track", own.to_owned()));
                places.extend((!outer.is_empty()).then(|| ("in", outer.to_owned())));
            }
        }
        for attribute in &trace.attributes {
            let name = attribute.name.clone();
            match attribute.value(element) {
                Value::Text(text) if info.label.as_ref() == Some(&name) => description.name = Some(text.into_owned()),
                Value::Text(text) if place.rsplit(" › ").next() == Some(&text) => {}
                Value::Text(text) => match serde_json::from_str::<Map<_, _>>(&text) {
                    Ok(members) => description.arguments.extend(members),
                    Err(_) if text.contains('\n') => description.long_texts.push((name, text.into_owned())),
                    Err(_) => description.facts.push((name, text.into_owned())),
                },
                Value::Number(number, unit) => description.facts.push((name, exactly(number, unit, info.clock))),
                Value::Missing => {}
            }
        }
        description.facts.extend(places.into_iter().map(|(name, value)| (name.to_owned(), value)));
        description
    }

    pub fn show_briefly(self, ui: &mut Ui) {
        if let Some(name) = &self.name {
            widgets::name(ui, name);
        }
        widgets::details(ui, "element", self.facts);
        let arguments: Vec<_> = self.arguments.iter().map(|(key, value)| format!("{key}: {value}")).collect();
        let texts = self.long_texts.into_iter().map(|(_, text)| text).chain([arguments.join("\n")]);
        for text in texts.filter(|text| !text.is_empty()) {
            ui.add_space(4.0);
            for line in text.lines().take(MOST_TOOLTIP_LINES) {
                ui.add(Label::new(RichText::new(line).size(11.0)).truncate());
            }
            if let Some(rest @ 1..) = text.lines().count().checked_sub(MOST_TOOLTIP_LINES) {
                ui.weak(format!("and {rest} more"));
            }
        }
    }

    /// For the clipboard.
    pub fn text(&self) -> String {
        let mut lines: Vec<String> = self.name.iter().cloned().collect();
        lines.extend(self.facts.iter().map(|(name, value)| format!("{name}: {value}")));
        if !self.arguments.is_empty() {
            lines.push(format!("arguments: {:#}", serde_json::Value::Object(self.arguments.clone())));
        }
        lines.extend(self.long_texts.iter().map(|(name, text)| format!("{name}:\n  {}", text.replace('\n', "\n  "))));
        lines.join("\n")
    }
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

/// Sums up the cluster of the element at `position`, unless it is alone.
pub(super) fn describe_cluster(ui: &mut Ui, state: &State, store: &Store, position: usize) {
    let State { trace, grouping: Some(grouping), .. } = state else { return };
    let cluster = *grouping.cluster_at(position);
    let index = grouping.section.cluster_of[position];
    if cluster.members == 1 {
        return;
    }
    ui.add_space(6.0);
    let info = &trace.info;
    ui.strong(format!("Cluster {index}: {}", format::counted(cluster.members.into(), info.kind.noun())));
    let [from, to] =
        [cluster.outline.start, cluster.outline.end].map(|end| info.clock.moment(end, trace.extent().start));
    let share = format!("{} of all", format::percent(cluster.area / grouping.total_area));
    widgets::details(ui, "cluster", [("from", from), ("to", to), ("area", share)]);

    let summed = trace.clone();
    let grouping = grouping.clone();
    let is_member = move |element: &Element| grouping.section.cluster_of[element.position] == index;
    let sum_up = move |progress: &_| Summary::of(&summed, cluster.outline, is_member, progress);
    // Its outline and its number of members tell it from any other cluster in a tree.
    if let Some(summary) = store.analyses.ask(CLUSTER_SUMMARY, (cluster.outline, cluster.members), sum_up).current() {
        show_summary(ui, trace, &summary);
    }
}

/// The sum of a cluster, and its three largest owners.
fn show_summary(ui: &mut Ui, trace: &Trace, summary: &Summary) {
    let clock = trace.info.clock;
    let amount = |amount: f64| match summary.unit {
        Unit::Time => clock.length(amount * 10f64.powi(clock.places() as i32)),
        Unit::Plain => format::counted(amount as u64, "line"),
        unit => unit.format(amount, clock),
    };
    let row = |share: &Share| (amount(share.tally.amount), share.name.lines().next().unwrap_or_default().to_owned());
    let sum = (amount(summary.all.amount), "in all".to_owned());
    widgets::details(ui, "owners", std::iter::once(sum).chain(summary.top.iter().take(3).map(row)));
}
