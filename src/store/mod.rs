//! What the panes of one picture have in common: the data, the selection, and the analyses of both.
//!
//! Views are handed the store and own none of it. They never call each other. One changes the selection, and the
//! others find it changed when they are next drawn. Nor do they own jobs: in every frame a view asks for the analyses
//! that it needs, and draws the best answers there are. So progress and errors are shown in one place, and a job that
//! nobody asks for any more ends by itself.

mod analyses;
mod colors;
mod datasets;
mod recordings;
mod selection;

pub(crate) use analyses::{Analyses, Analysis, Answer, Effort, Failure, PaneId, Same};
pub(crate) use colors::{CategoryRanking, NameColors};
pub(crate) use datasets::{DataKind, Dataset, Datasets, TraceOptions};
pub(crate) use recordings::{RecordedRun, Recordings};
pub(crate) use selection::Selection;

use crate::error::{Error, Result};
use crate::trace::analysis::find::position_of;
use crate::trace::model::{Attribute, ElementId, Trace, Value};
use std::sync::Arc;

const POSITION: Analysis = Analysis::new("search for the selected element").shared();
const COLORS: Analysis = Analysis::new("choice of colours").shared().at_once(true);

/// A clone shares the data and the finished analyses, but no job and no GPU resource.
#[derive(Clone)]
pub(crate) struct Store {
    pub data: Arc<Datasets>,
    pub selection: Selection,
    pub analyses: Analyses,
    /// That of the element under the pointer.
    pub hovered_position: Option<usize>,
    /// Whether several panes show the data.
    pub is_shared: bool,
    colors: NameColors,
}

impl Store {
    pub fn new(data: Arc<Datasets>) -> Self {
        let colors = NameColors::shared();
        Self {
            data,
            selection: Selection::default(),
            analyses: Analyses::default(),
            hovered_position: None,
            is_shared: false,
            colors,
        }
    }

    /// Fails if the selection names an element that the trace does not have.
    pub fn select(&mut self, selection: Selection) -> Result<()> {
        if let Some((id, trace)) = selection.element.zip(self.data.trace()) {
            check_element(&trace, "element", id)?;
        }
        self.selection = selection;
        Ok(())
    }

    /// Where the selected element lies in the trace. None until that has been found.
    pub fn selected_position(&self) -> Option<usize> {
        let (id, trace) = self.selection.element.zip(self.data.trace())?;
        *self.analyses.ask(POSITION, id, move |progress| position_of(&trace, id, progress)).current()?
    }

    /// Selects the element at `position`, or none. This spares the search for its position.
    pub fn select_position(&mut self, position: Option<usize>) {
        let id_at = |position| self.data.trace()?.with_element(position, |element| element.id()).ok();
        self.selection.element = position.and_then(id_at);
        if let Some(id) = self.selection.element {
            self.analyses.ask(POSITION.at_once(true), id, move |_| Ok(position));
        }
    }

    /// The name to light in a view that groups elements by `attribute`: that of the selected element, or else the
    /// selected name.
    pub fn lit_name(&self, attribute: Option<&Attribute>) -> Option<String> {
        let of_element = self.selected_position().and_then(|position| self.name_at(position, attribute?));
        of_element.or_else(|| self.selection.name().map(str::to_owned))
    }

    /// The text that the element at `position` has for `attribute`.
    pub fn name_at(&self, position: usize, attribute: &Attribute) -> Option<String> {
        let name = self.data.trace()?.with_element(position, |element| match attribute.value(element) {
            Value::Text(name) => Some(name.into_owned()),
            _ => None,
        });
        name.ok()?
    }

    /// The colours for the values of a trace's `attribute`, or for other names. A pane that is alone keeps the colours
    /// that suit its own picture best.
    pub fn name_colors(&self, attribute: Option<&Attribute>) -> NameColors {
        let Some((attribute, trace)) = attribute.cloned().zip(self.data.trace()).filter(|_| self.is_shared) else {
            return if self.is_shared { self.colors.clone() } else { NameColors::default() };
        };
        let (colors, slot) = (self.colors.clone(), COLORS.of(&attribute.name));
        let answer = self.analyses.ask(slot, (), move |_| colors.with_categories(&trace, &attribute));
        answer.current().map(Arc::unwrap_or_clone).unwrap_or_default()
    }
}

/// Fails unless `trace` has the element that the flag `key` names.
pub(crate) fn check_element(trace: &Trace, key: &str, id: ElementId) -> Result<()> {
    if id.index() < trace.len() {
        return Ok(());
    }
    let remedy = format!("Give an id from 0 to {}.", trace.len() - 1);
    Err(Error::new(format!("--{key} is {}, and there is no such element", id.0)).remedy(remedy))
}

#[cfg(test)]
impl Store {
    /// A store of one input with this text.
    pub fn for_test(text: &str, effort: Effort) -> Self {
        let sources = vec![crate::input::Source::memory("input", text)];
        let store = Self::new(Arc::new(Datasets::new(sources, &TraceOptions::default())));
        store.analyses.begin(PaneId(0), effort);
        store
    }
}
