//! The settings that a colouring follows from.

use crate::error::{Error, Result, quoted, suggest};
use crate::trace::analysis::flows::Causes;
use crate::trace::model::Trace;
use crate::views::Interval;
use crate::views::timeline::clusters::{CLUSTER, Grouping};
use crate::views::timeline::settings::{ColorScale, Settings};
use std::sync::Arc;

#[derive(Clone, PartialEq)]
pub(crate) struct ColorChoice {
    pub attribute: String,
    pub(super) range: Option<Interval>,
    pub(super) scale: ColorScale,
    pub(super) search: String,
    pub(super) highlight: Vec<String>,
    /// The name that is selected, perhaps in another pane.
    pub name: Option<String>,
    /// Only these are highlighted.
    pub causes: Option<Arc<Causes>>,
    pub(super) hides_rest: bool,
    /// These give the colours, in place of an attribute.
    pub(super) clusters: Option<Arc<Grouping>>,
    /// What joined none of these is hidden.
    pub(super) only_in: Option<Arc<Grouping>>,
}

impl ColorChoice {
    pub fn of(trace: &Trace, settings: &Settings) -> Self {
        Self {
            attribute: settings.color.clone().unwrap_or_else(|| trace.info.default_color.clone()),
            range: settings.color_range,
            scale: settings.color_scale,
            search: settings.search.trim().to_owned(),
            name: None,
            causes: None,
            hides_rest: settings.hide_rest,
            highlight: settings.highlight.clone(),
            clusters: None,
            only_in: None,
        }
    }

    /// Clusters give the colours unless the user asks for an attribute. `grouping` is None until they are found.
    pub fn with_clusters(trace: &Trace, settings: &Settings, grouping: Option<&Arc<Grouping>>) -> Self {
        let mut choice = Self::of(trace, settings);
        if settings.cluster.is_some() {
            choice.only_in = grouping.filter(|_| settings.hide_unclustered).cloned();
            if settings.color.as_ref().map_or(settings.highlight.is_empty(), |color| color == CLUSTER) {
                choice.attribute = grouping.map_or(&trace.info.default_color[..], |_| CLUSTER).to_owned();
                choice.clusters = grouping.cloned();
            }
        }
        choice
    }

    /// Fails where `Coloring::new` would.
    pub fn check(&self, trace: &Trace) -> Result<()> {
        let is_known = self.clusters.is_some() || trace.attribute(&self.attribute).is_some();
        if is_known { Ok(()) } else { Err(unknown_attribute(trace, &self.attribute)) }
    }
}

pub(super) fn unknown_attribute(trace: &Trace, name: &str) -> Error {
    let error = Error::new(format!("there is no attribute {}", quoted(name)));
    match name {
        CLUSTER => error.remedy("Add --cluster with a metric, such as independent-fair."),
        _ => error.remedy(suggest(name, trace.attributes.iter().map(|attribute| attribute.name.as_str()))),
    }
}
