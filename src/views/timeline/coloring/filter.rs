//! Which elements are highlighted.

use super::choice::ColorChoice;
use super::legend::NONE;
use super::search::{Condition, Search};
use crate::trace::analysis::metrics::owner;
use crate::trace::model::{Attribute, Chunk, Element, Names, Trace};

/// An element is highlighted if it passes every term. With no terms, nothing stands out.
#[derive(Default)]
pub(crate) struct Filter {
    pub terms: Vec<Term>,
    /// Whether the other elements are hidden, and not only muted.
    pub hides_rest: bool,
}

pub(crate) enum Term {
    /// It passes if one of these marks its category. A shader can look that up.
    AnyOf(Vec<MarkedCategories>),
    /// Anything else. The CPU tests it for each chunk that is drawn.
    Test(Box<dyn Fn(&Element) -> bool + Send + Sync>),
}

/// Some of one attribute's categories.
pub(crate) struct MarkedCategories {
    /// For each category, and last for elements without one.
    pub marks: Vec<bool>,
    pub attribute: Attribute,
}

impl MarkedCategories {
    fn new(attribute: &Attribute, mut marks: Vec<bool>, marks_missing: bool) -> Self {
        marks.push(marks_missing);
        Self { marks, attribute: attribute.clone() }
    }

    fn holds(&self, element: &Element) -> bool {
        self.marks[(self.marks.len() - 1).min(self.attribute.category(element) as usize)]
    }
}

impl Filter {
    /// An element must be in a chosen legend entry, match the search, have the selected name and be among the causes, as
    /// far as those are given.
    pub(super) fn new(trace: &Trace, colored_by: Option<&Attribute>, choice: &ColorChoice) -> Self {
        let mut terms = Vec::new();
        if let Some(attribute) = colored_by.filter(|_| !choice.highlight.is_empty())
            && let Some(names) = attribute.names()
        {
            let is_chosen = |name: &str| choice.highlight.iter().any(|chosen| chosen == name);
            let marks = (0..names.len() as u32).map(|id| is_chosen(&names.get(id))).collect();
            terms.push(Term::AnyOf(vec![MarkedCategories::new(attribute, marks, is_chosen(NONE))]));
        }
        let conditions = Search::parse(trace, &choice.search).conditions;
        terms.extend(conditions.into_iter().map(|condition| Term::of(trace, condition)));
        terms.extend(choice.name.as_deref().and_then(|name| Term::named(trace, name)));
        if let Some(causes) = choice.causes.clone() {
            terms.push(Term::Test(Box::new(move |span| causes.is_cause.get(span.id().index()) == Some(&true))));
        }
        Self { hides_rest: choice.hides_rest && !terms.is_empty(), terms }
    }

    pub fn passes(&self, element: &Element) -> bool {
        self.terms.iter().all(|term| match term {
            Term::AnyOf(tables) => tables.iter().any(|marked| marked.holds(element)),
            Term::Test(test) => test(element),
        })
    }
}

impl Term {
    /// Any of `attributes` must have a text that is `wanted`. None if none has such a text.
    fn among<'a>(attributes: impl Iterator<Item = &'a Attribute>, wanted: &dyn Fn(&str) -> bool) -> Option<Self> {
        let found = |attribute: &Attribute| {
            let marks = attribute.names()?.matching(wanted);
            marks.contains(&true).then(|| MarkedCategories::new(attribute, marks, false))
        };
        Some(attributes.filter_map(found).collect::<Vec<_>>()).filter(|tables| !tables.is_empty()).map(Self::AnyOf)
    }

    /// Spans have the name themselves, and blocks have it somewhere in their stacks. Failing those, it may be the value
    /// of any attribute, as a stack's layers are. None if no element has it.
    fn named(trace: &Trace, name: &str) -> Option<Self> {
        let stacks = trace.attributes.iter().filter(|attribute| matches!(attribute.names(), Some(Names::Stacks(_))));
        let is_name = |text: &str| text == name;
        Self::among(owner(trace).into_iter().chain(stacks), &is_name)
            .or_else(|| Self::among(trace.attributes.iter(), &is_name))
    }

    fn of(trace: &Trace, condition: Condition) -> Self {
        match condition {
            Condition::Text { attribute, pattern } => {
                let attributes = attribute.map_or(&trace.attributes[..], std::slice::from_ref);
                Self::among(attributes.iter(), &|text| pattern.matches(text)).unwrap_or(Self::AnyOf(Vec::new()))
            }
            Condition::Number { attribute, orders, limit } => {
                let attribute = attribute.cloned();
                Self::Test(Box::new(move |element| {
                    let number = attribute.as_ref().map_or(element.bounds.duration() as f64, |of| of.number(element));
                    number.partial_cmp(&limit).is_some_and(|order| orders.contains(&order))
                }))
            }
        }
    }

    /// Tells whether the element in each slot of `chunk` passes.
    #[inline]
    pub(super) fn on<'a>(&'a self, chunk: &'a Chunk) -> impl Fn(usize) -> bool + 'a {
        let tables = if let Self::AnyOf(tables) = self { &tables[..] } else { &[] };
        let columns: smallvec::SmallVec<[_; 4]> =
            tables.iter().map(|marked| (chunk.column(marked.attribute.field), &marked.marks)).collect();
        move |slot| match self {
            Self::AnyOf(_) => {
                columns.iter().any(|(ids, marks)| marks[(marks.len() - 1).min(ids.integer(slot) as usize)])
            }
            Self::Test(test) => test(&chunk.element(chunk.first + slot)),
        }
    }
}
