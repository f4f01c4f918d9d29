//! The attributes of several traces, joined by their names.

use super::align::AlignedInput;
use crate::format;
use crate::input::Strings;
use crate::trace::build::{AttributeColumn, Cells};
use crate::trace::model::{Attribute, Element, MISSING, Names, StackTable, Unit, Values};
use std::sync::Arc;

/// The attribute that names an element's input.
const INPUT: &str = "input";

/// For one part, where each column of the merged trace gets its values.
pub(super) struct Sources(Vec<ValueOrigin>);

#[derive(Clone)]
enum ValueOrigin {
    Absent,
    /// With the merged id of each of the attribute's own.
    Categories(Attribute, Vec<u32>),
    Numbers(Attribute),
    Constant(u32),
}

impl Sources {
    /// Adds the element's values to `cells`.
    #[inline]
    pub fn copy(&self, element: &Element, cells: &mut [Cells]) {
        for (origin, cells) in self.0.iter().zip(cells) {
            match (cells, origin) {
                (Cells::Categories(ids), ValueOrigin::Categories(attribute, merged)) => {
                    ids.push(merged.get(attribute.category(element) as usize).copied().unwrap_or(MISSING));
                }
                (Cells::Categories(ids), ValueOrigin::Constant(id)) => ids.push(*id),
                (Cells::Categories(ids), _) => ids.push(MISSING),
                (Cells::Numbers(numbers), ValueOrigin::Numbers(attribute)) => numbers.push(attribute.number(element)),
                (Cells::Numbers(numbers), _) => numbers.push(f64::NAN),
            }
        }
    }
}

/// Two attributes become one only if their values are of one kind.
#[derive(PartialEq)]
enum ValueKind {
    Duration,
    Texts,
    Stacks,
    Numbers(Unit),
}

fn kind_of(attribute: &Attribute) -> ValueKind {
    match &attribute.values {
        _ if attribute.is_duration() => ValueKind::Duration,
        Values::Categories(Names::Texts(_)) => ValueKind::Texts,
        Values::Categories(Names::Stacks(_)) => ValueKind::Stacks,
        Values::Numbers { unit, .. } => ValueKind::Numbers(*unit),
    }
}

fn are_one(one: &Attribute, other: &Attribute) -> bool {
    kind_of(one) == kind_of(other) && (one.name == other.name || one.is_duration())
}

/// The merged trace's columns, without values yet, and each part's sources for them.
pub(super) fn join(parts: &[AlignedInput]) -> (Vec<AttributeColumn>, Vec<Sources>) {
    let mut distinct: Vec<&Attribute> = Vec::new();
    for attribute in parts.iter().flat_map(|part| &part.trace.attributes) {
        if !distinct.iter().any(|known| are_one(known, attribute)) {
            distinct.push(attribute);
        }
    }
    let mut columns = Vec::new();
    let mut sources: Vec<Sources> = parts.iter().map(|_| Sources(Vec::new())).collect();
    let mut taken = vec![INPUT.to_owned()];
    for first in distinct {
        let name = format::unused_name(&first.name, |name| taken.iter().any(|taken| taken == name));
        let mut texts = Strings::default();
        let mut stacks = StackTable::default();
        for (part, sources) in parts.iter().zip(&mut sources).filter(|_| !first.is_duration()) {
            let own = part.trace.attributes.iter().find(|own| are_one(own, first));
            sources.0.push(own.map_or(ValueOrigin::Absent, |own| match own.names() {
                Some(Names::Texts(more)) => ValueOrigin::Categories(own.clone(), texts.absorb(more)),
                Some(Names::Stacks(more)) => {
                    ValueOrigin::Categories(own.clone(), stacks.absorb(more).into_iter().map(|stack| stack.0).collect())
                }
                None => ValueOrigin::Numbers(own.clone()),
            }));
        }
        let column = match kind_of(first) {
            ValueKind::Duration => AttributeColumn::duration(&name),
            ValueKind::Texts => AttributeColumn::categories(&name, Vec::new(), texts),
            ValueKind::Stacks => AttributeColumn::categories(&name, Vec::new(), Names::Stacks(Arc::new(stacks))),
            ValueKind::Numbers(unit) => AttributeColumn::numbers(&name, Vec::new(), unit),
        };
        columns.push(column.with_role(first.role));
        taken.push(name);
    }
    let inputs: Strings = parts.iter().map(|part| &part.name).collect();
    columns.push(AttributeColumn::categories(INPUT, Vec::new(), inputs));
    (0..).zip(&mut sources).for_each(|(id, sources)| sources.0.push(ValueOrigin::Constant(id)));
    (columns, sources)
}
