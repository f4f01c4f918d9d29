//! One finding, and what the searches for them share.

use crate::error::Result;
use crate::jobs::Progress;
use crate::trace::analysis::call_tree::without_folders;
use crate::trace::analysis::scan::Scan;
use crate::trace::model::{Attribute, Bounds, Element, ElementId, MISSING, Trace};
use serde::Serialize;

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Finding {
    pub kind: FindingKind,
    /// A sentence without its full stop.
    pub text: String,
    /// In the trace's stored units. One that concerns a time alone has all of the trace's offsets.
    pub place: Bounds,
    /// The element at `place`, if the finding is about one or has one as its largest example.
    pub element: Option<ElementId>,
    /// All the elements that it is about, if they tell more together than `element` does alone.
    pub category: Option<Category>,
    /// Whether it is true but tells little, so that a tour passes it by.
    pub is_slight: bool,
}

/// The elements that have one value of an attribute.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Category {
    pub attribute: String,
    pub value: String,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum FindingKind {
    MostSelf,
    MostSelfRepeated,
    Outlier,
    MostSelfElsewhere,
    Lull,
    MostCalled,
    FailedAllocation,
    Peak,
    NeverFreed,
    Fragmentation,
    LargestBlock,
    MostAllocations,
    LargestCommit,
    MostChangedFile,
    BusiestPeriod,
}

impl FindingKind {
    pub fn heading(self) -> &'static str {
        match self {
            Self::MostSelf => "Where the time goes",
            Self::MostSelfRepeated => "The heaviest repeated work",
            Self::Outlier => "Slow among its namesakes",
            Self::MostSelfElsewhere => "Meanwhile, in another process",
            Self::Lull => "The longest lull",
            Self::MostCalled => "What runs most often",
            Self::FailedAllocation => "A failed allocation",
            Self::Peak => "Who holds the peak",
            Self::NeverFreed => "What is never freed",
            Self::Fragmentation => "The worst fragmentation",
            Self::LargestBlock => "The largest block",
            Self::MostAllocations => "Who allocates most often",
            Self::LargestCommit => "The largest commit",
            Self::MostChangedFile => "The most changed file",
            Self::BusiestPeriod => "The busiest period",
        }
    }
}

impl Finding {
    pub(super) fn new(kind: FindingKind, text: String, place: Bounds) -> Self {
        Self { kind, text, place: place.drawn(), element: None, category: None, is_slight: false }
    }

    pub(super) fn at_element(kind: FindingKind, text: String, example: Example) -> Self {
        Self { element: Some(example.id), ..Self::new(kind, text, example.bounds) }
    }

    pub(super) fn slight_if(self, is_slight: bool) -> Self {
        Self { is_slight, ..self }
    }

    pub(super) fn about(self, attribute: Option<&Attribute>, id: u32) -> Self {
        let named = attribute.and_then(|attribute| Some((attribute, attribute.names()?))).filter(|_| id != MISSING);
        let category = named.map(|(of, names)| Category { attribute: of.name.clone(), value: names.get(id).into() });
        Self { category, ..self }
    }
}

/// The elements of one category, summed up.
#[derive(Clone, Copy)]
pub(super) struct Group {
    pub category: u32,
    pub count: u64,
    pub sum: f64,
    pub largest: Example,
}

#[derive(Clone, Copy)]
pub(super) struct Example {
    pub id: ElementId,
    pub bounds: Bounds,
    pub size: f64,
}

/// Sums the elements in `window` that have a `size`, for each category of `attribute` that has some.
pub(super) fn group_by(
    trace: &Trace,
    attribute: Option<&Attribute>,
    window: Bounds,
    progress: &Progress,
    size: impl Fn(&Element) -> Option<f64>,
) -> Result<Vec<Group>> {
    let named = attribute.and_then(Attribute::names).map_or(0, |names| names.len());
    let mut groups: Vec<Option<Group>> = vec![None; named + 1];
    Scan::new(trace, window, progress).for_each(|element| {
        let Some(size) = size(element) else { return };
        let category = attribute.map_or(MISSING, |attribute| attribute.category(element));
        let example = || Example { id: element.id(), bounds: element.bounds, size };
        let empty = || Group { category, count: 0, sum: 0.0, largest: example() };
        let group = groups[named.min(category as usize)].get_or_insert_with(empty);
        group.count += 1;
        group.sum += size;
        if size > group.largest.size {
            group.largest = example();
        }
    })?;
    Ok(groups.into_iter().flatten().collect())
}

/// The first of the items with the greatest `size`.
pub(super) fn greatest<T>(items: impl IntoIterator<Item = T>, size: impl Fn(&T) -> f64) -> Option<T> {
    items.into_iter().min_by(|a, b| size(b).total_cmp(&size(a)))
}

/// The name of a category, for a sentence. `nameless` stands for none.
pub(super) fn name_of(attribute: Option<&Attribute>, id: u32, nameless: &str) -> String {
    let names = attribute.and_then(Attribute::names).filter(|_| id != MISSING);
    names.map_or_else(|| nameless.to_owned(), |names| shortened(&without_folders(&names.get(id))))
}

pub(super) fn shortened(name: &str) -> String {
    const LONGEST: usize = 80;
    // Most of a long name in C++ is its template arguments.
    if let Some((function, _)) =
        name.split_once('<').filter(|(function, _)| function.contains("::") && name.len() > LONGEST)
    {
        return shortened(function.trim_start_matches("void ")) + "<…>";
    }
    match name.char_indices().nth(LONGEST) {
        Some((end, _)) => format!("{}…", &name[..end]),
        None => name.to_owned(),
    }
}
