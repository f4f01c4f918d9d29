//! Gives each element its paint, from an attribute and what is highlighted.

use super::analysis::{CLUSTER, Grouping};
use super::paint::Paint;
use super::settings::{ColorScale, Settings};
use crate::canvas::{Rgb, category_color};
use crate::error::{Error, Result, quoted, suggest};
use crate::input::Strings;
use crate::trace::model::{Attribute, Element, MISSING, Trace, TraceKind, Unit, Value, Values};
use crate::views::Interval;
use egui::Color32;
use rayon::prelude::*;
use std::sync::Arc;

const MOST_LISTED: usize = 5000;
/// The legend's entry for elements without a category, and their colour.
const NONE: &str = "(none)";
const NO_CATEGORY: Color32 = Color32::from_gray(128);
/// Numbers are mixed before they are mapped, so those outside the colour range must keep their size. This many
/// lengths of the range are kept on each side; more would cost precision inside it.
const HEADROOM: f64 = 8.0;

/// The settings that a colouring follows from.
#[derive(Clone, PartialEq)]
pub(crate) struct Choice {
    pub attribute: String,
    range: Option<Interval>,
    scale: ColorScale,
    search: String,
    highlight: Vec<String>,
    /// These give the colours, in place of an attribute.
    clusters: Option<Arc<Grouping>>,
    /// What joined none of these is hidden.
    only_in: Option<Arc<Grouping>>,
}

pub(crate) struct Coloring {
    pub choice: Choice,
    /// By position.
    pub paints: Vec<Paint>,
    pub key: Key,
    /// How many elements are highlighted, if anything was asked for.
    pub matches: Option<u64>,
}

/// What the paints mean.
pub(crate) enum Key {
    /// `listed` are the most prominent of them, in that order.
    Categories {
        listed: Vec<Category>,
        total: usize,
    },
    Numbers(NumberKey),
}

pub(crate) struct Category {
    pub name: String,
    pub color: Color32,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct NumberKey {
    /// The numbers at the ends of the colour map.
    pub range: Interval,
    pub unit: Unit,
    pub logarithmic: bool,
    /// The places on the colour map of the least and the greatest paint.
    pub reach: Interval,
    /// Every element has a number.
    pub complete: bool,
}

impl Choice {
    pub fn of(trace: &Trace, settings: &Settings) -> Self {
        Self {
            attribute: settings.color.clone().unwrap_or_else(|| trace.info.default_color.clone()),
            range: settings.color_range,
            scale: settings.color_scale,
            search: settings.search.trim().to_lowercase(),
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

impl Coloring {
    pub fn new(trace: &Trace, choice: Choice) -> Result<Self> {
        let attribute = trace.attribute(&choice.attribute).filter(|_| choice.clusters.is_none());
        let (mut paints, key) = match (&choice.clusters, attribute) {
            (Some(grouping), _) => (grouping.paints(), Key::Categories { listed: Vec::new(), total: 0 }),
            (_, Some(Attribute { values: Values::Categories { ids, names }, .. })) => {
                paint_categories(trace, ids, names)
            }
            (_, Some(attribute)) => paint_numbers(trace, attribute, &choice),
            (None, None) => return Err(unknown_attribute(trace, &choice.attribute)),
        };
        let matches = Highlight::new(trace, attribute, &choice).map(|highlight| highlight.apply(trace, &mut paints));
        if let Some(grouping) = &choice.only_in {
            grouping.hide_unclustered(&mut paints);
        }
        Ok(Self { choice, paints, key, matches })
    }
}

fn unknown_attribute(trace: &Trace, name: &str) -> Error {
    let error = Error::new(format!("there is no attribute {}", quoted(name)));
    match name {
        CLUSTER => error.remedy("Add --cluster with a metric, such as independent-fair."),
        _ => error.remedy(suggest(name, trace.attributes.iter().map(|attribute| attribute.name.as_str()))),
    }
}

fn paint_categories(trace: &Trace, ids: &[u32], names: &Strings) -> (Vec<Paint>, Key) {
    let elements = trace.elements();
    let prominence = |element: &Element| match (trace.info.kind, element.bounds.drawn()) {
        (TraceKind::History, _) => 1.0,
        (_, drawn) => drawn.duration() as f64 * drawn.height() as f64,
    };
    // A sample orders the legend well enough, and keeps this quick on the largest traces.
    let (mut totals, mut without) = (vec![0.0; names.len()], 0.0);
    for element in elements.iter().step_by(elements.len().div_ceil(2_000_000)) {
        *totals.get_mut(ids[element.record as usize] as usize).unwrap_or(&mut without) += prominence(element);
    }
    let mut order: Vec<u32> = (0..names.len() as u32).collect();
    order.sort_by(|&a, &b| totals[b as usize].total_cmp(&totals[a as usize]));

    let own_colors: Option<Vec<Color32>> = names.iter().map(|name| name.parse().ok().map(|Rgb(color)| color)).collect();
    let color = |rank: usize, id: u32| own_colors.as_ref().map_or_else(|| category_color(rank), |own| own[id as usize]);
    let mut by_id = vec![Paint::HIDDEN; names.len()];
    for (rank, &id) in order.iter().enumerate() {
        by_id[id as usize] = Paint::color(color(rank, id));
    }
    let none = Paint::color(NO_CATEGORY);
    let paint = |element: &Element| by_id.get(ids[element.record as usize] as usize).copied().unwrap_or(none);
    let category = |(rank, &id)| Category { name: names.get(id).to_owned(), color: color(rank, id) };
    let mut listed: Vec<_> = order.iter().take(MOST_LISTED).enumerate().map(category).collect();
    let any_without = ids.contains(&MISSING);
    if any_without {
        let rank = order.partition_point(|&id| totals[id as usize] > without).min(listed.len());
        listed.insert(rank, Category { name: NONE.to_owned(), color: NO_CATEGORY });
    }
    let total = names.len() + usize::from(any_without);
    (elements.par_iter().map(paint).collect(), Key::Categories { listed, total })
}

/// The least, least positive and greatest of some numbers.
#[derive(Clone, Copy)]
struct Extremes {
    least: f64,
    least_positive: f64,
    greatest: f64,
}

impl Extremes {
    const NONE: Self = Self { least: f64::INFINITY, least_positive: f64::INFINITY, greatest: f64::NEG_INFINITY };

    fn of(value: f64) -> Self {
        Self { least: value, least_positive: if value > 0.0 { value } else { f64::INFINITY }, greatest: value }
    }

    fn join(self, other: Self) -> Self {
        let (least, greatest) = (self.least.min(other.least), self.greatest.max(other.greatest));
        Self { least, least_positive: self.least_positive.min(other.least_positive), greatest }
    }
}

fn paint_numbers(trace: &Trace, attribute: &Attribute, choice: &Choice) -> (Vec<Paint>, Key) {
    let (extremes, unit) = match &attribute.values {
        Values::Numbers { values, unit } => {
            (values.par_iter().map(|&value| Extremes::of(value)).reduce(|| Extremes::NONE, Extremes::join), *unit)
        }
        _ => {
            let durations = trace.elements().par_iter().map(|element| Extremes::of(element.bounds.duration() as f64));
            (durations.reduce(|| Extremes::NONE, Extremes::join), Unit::Time)
        }
    };
    let wants_log = match choice.scale {
        ColorScale::Auto => choice.range.is_none() && matches!(unit, Unit::Bytes | Unit::Time),
        scale => scale == ColorScale::Log,
    };
    let logarithmic = wants_log && extremes.greatest > 0.0;
    let least = if logarithmic { extremes.least_positive } else { extremes.least };
    let range = choice.range.unwrap_or(match least < extremes.greatest {
        true => Interval { from: least, to: extremes.greatest },
        false if least.is_finite() && least > 0.0 => Interval { from: least / 2.0, to: least * 2.0 },
        false if least.is_finite() && least < 0.0 => Interval { from: least - 1.0, to: least + 1.0 },
        false => Interval { from: 0.0, to: 1.0 },
    });
    let floor = if range.from > 0.0 { least.min(range.from) } else { least };
    let scaled = |value: f64| if logarithmic { value.max(floor).ln() } else { value };
    let scaled_range = Interval { from: scaled(range.from), to: scaled(range.to).max(scaled(range.from).next_up()) };
    let place = |value: f64| scaled_range.fraction(scaled(value));
    let reach =
        Interval { from: place(least).clamp(-HEADROOM, 0.0), to: place(extremes.greatest).clamp(1.0, 1.0 + HEADROOM) };
    let paint = |element| match attribute.value(element) {
        Value::Number(value, _) => Paint::number(reach.fraction(place(value))),
        _ => Paint::NO_NUMBER,
    };
    let paints: Vec<Paint> = trace.elements().par_iter().map(paint).collect();
    let complete = !paints.contains(&Paint::NO_NUMBER);
    (paints, Key::Numbers(NumberKey { range, unit, logarithmic, reach, complete }))
}

/// Elements whose category in `ids` is marked.
struct Marked<'a> {
    ids: &'a [u32],
    marks: Vec<bool>,
    /// Whether elements without a category are marked.
    missing: bool,
}

impl<'a> Marked<'a> {
    fn new(attribute: &'a Attribute, wanted: impl Fn(&str) -> bool) -> Option<Self> {
        let Values::Categories { ids, names } = &attribute.values else { return None };
        Some(Self { ids, missing: false, marks: names.iter().map(wanted).collect() })
    }

    fn holds(&self, element: &Element) -> bool {
        self.marks.get(self.ids[element.record as usize] as usize).copied().unwrap_or(self.missing)
    }
}

/// An element must be in a chosen legend entry, if there is one, and match the search, if there is one.
struct Highlight<'a> {
    legend: Option<Marked<'a>>,
    search: Option<Vec<Marked<'a>>>,
}

impl<'a> Highlight<'a> {
    fn new(trace: &'a Trace, colored_by: Option<&'a Attribute>, choice: &Choice) -> Option<Self> {
        let chosen = |name: &str| choice.highlight.iter().any(|chosen| chosen == name);
        let legend = colored_by.filter(|_| !choice.highlight.is_empty()).and_then(|by| Marked::new(by, chosen));
        let legend = legend.map(|marked| Marked { missing: chosen(NONE), ..marked });
        let search = (!choice.search.is_empty()).then(|| {
            let found = |attribute| Marked::new(attribute, |name| name.to_lowercase().contains(&choice.search));
            trace.attributes.iter().filter_map(found).filter(|marked| marked.marks.contains(&true)).collect()
        });
        (legend.is_some() || search.is_some()).then_some(Self { legend, search })
    }

    /// Mutes the rest, and counts the matches.
    fn apply(&self, trace: &Trace, paints: &mut [Paint]) -> u64 {
        let mute_unless_matching = |(element, paint): (&Element, &mut Paint)| {
            let matches = self.legend.as_ref().is_none_or(|legend| legend.holds(element))
                && self.search.as_ref().is_none_or(|search| search.iter().any(|marked| marked.holds(element)));
            if !matches {
                *paint = paint.muted();
            }
            u64::from(matches)
        };
        trace.elements().par_iter().zip(paints).map(mute_unless_matching).sum()
    }
}
