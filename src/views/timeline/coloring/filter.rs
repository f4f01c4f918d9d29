//! Which elements are highlighted.

use super::Choice;
use super::legend::NONE;
use crate::trace::model::{Attribute, Chunk, Element, Field, Trace};

/// An element is highlighted if it passes every term. With no terms, nothing stands out.
#[derive(Default)]
pub(crate) struct Filter {
    pub terms: Vec<Term>,
    /// Whether the other elements are hidden, and not only muted.
    pub hides_rest: bool,
}

pub(crate) enum Term {
    /// It passes if one of these marks its category. A shader can look that up.
    AnyOf(Vec<Marked>),
    /// Anything else. The CPU tests it for each chunk that is drawn.
    #[allow(dead_code, reason = "no search needs it yet")]
    Test(Box<dyn Fn(&Element) -> bool + Send + Sync>),
}

/// Some of one attribute's categories.
pub(crate) struct Marked {
    pub field: Field,
    /// For each category, and last for elements without one.
    pub marks: Vec<bool>,
}

impl Marked {
    fn new(attribute: &Attribute, mut marks: Vec<bool>, marks_missing: bool) -> Self {
        marks.push(marks_missing);
        Self { field: attribute.field, marks }
    }
}

impl Filter {
    /// An element must be in a chosen legend entry, if there is one, and match the search, if there is one.
    pub(super) fn new(trace: &Trace, colored_by: Option<&Attribute>, choice: &Choice) -> Self {
        let mut terms = Vec::new();
        if let Some(attribute) = colored_by.filter(|_| !choice.highlight.is_empty())
            && let Some(names) = attribute.names()
        {
            let is_chosen = |name: &str| choice.highlight.iter().any(|chosen| chosen == name);
            let marks = (0..names.len() as u32).map(|id| is_chosen(&names.get(id))).collect();
            terms.push(Term::AnyOf(vec![Marked::new(attribute, marks, is_chosen(NONE))]));
        }
        if !choice.search.is_empty() {
            let found = |attribute: &Attribute| {
                let marks = attribute.names()?.matching(|name| name.to_lowercase().contains(&choice.search));
                marks.contains(&true).then(|| Marked::new(attribute, marks, false))
            };
            terms.push(Term::AnyOf(trace.attributes.iter().filter_map(found).collect()));
        }
        Self { terms, hides_rest: false }
    }
}

impl Term {
    /// Tells whether the element in each slot of `chunk` passes.
    #[inline]
    pub(super) fn on<'a>(&'a self, chunk: &'a Chunk) -> impl Fn(usize) -> bool + 'a {
        let tables = if let Self::AnyOf(tables) = self { &tables[..] } else { &[] };
        let columns: smallvec::SmallVec<[_; 4]> =
            tables.iter().map(|marked| (chunk.column(marked.field), &marked.marks)).collect();
        move |slot| match self {
            Self::AnyOf(_) => {
                columns.iter().any(|(ids, marks)| marks[(marks.len() - 1).min(ids.integer(slot) as usize)])
            }
            Self::Test(test) => test(&chunk.element(chunk.first + slot)),
        }
    }
}
