//! From the inputs and the settings to arranged layers. Each step is done again only when its own settings change.

use super::arrangement::{Arrangement, Baseline};
use super::settings::Settings;
use crate::axis_range::AxisRange;
use crate::error::{Error, Result};
use crate::format;
use crate::jobs::Progress;
use crate::series::import::{Input, Loaded, TableOptions};
use crate::series::{Costs, Criteria, Layers, Method};
use crate::store::NameColors;
use crate::views::{Derived, plot};
use std::sync::Arc;

/// Enough for a tour, or a user, to go back and forth without waiting.
const ORDERS_KEPT: usize = 16;

pub(crate) struct Chart {
    pub loaded: Arc<Loaded>,
    choice: LayerChoice,
    /// After `--time` and `--top`.
    pub layers: Arc<Layers>,
    orders: Vec<(OrderKey, Arc<[usize]>)>,
    /// Every layer, bottom first, hidden ones too.
    pub full_order: Arc<[usize]>,
    pub shown: Vec<bool>,
    pub method: Method,
    pub arrangement: Arrangement,
    pub input_cost: f64,
    /// The layers in the order that a tour departs from, until they have arrived.
    pub departure: Option<Arrangement>,
}

/// The settings that decide which layers there are.
#[derive(Clone, PartialEq)]
struct LayerChoice {
    by: Option<String>,
    keep_totals: bool,
    time: Option<AxisRange>,
    top: Option<u32>,
}

/// The settings that decide an order.
#[derive(Clone, Copy, PartialEq)]
struct OrderKey {
    method: Method,
    criteria: Criteria,
    of_shares: bool,
}

impl LayerChoice {
    fn of(settings: &Settings) -> Self {
        Self { by: settings.by.clone(), keep_totals: settings.keep_totals, time: settings.time, top: settings.top }
    }

    fn table_options(&self) -> TableOptions<'_> {
        TableOptions { by: self.by.as_deref(), keep_totals: self.keep_totals }
    }

    fn layers(&self, input: &Input, loaded: &Loaded) -> Result<Arc<Layers>> {
        let cropped = match self.time.filter(|_| !input.is_trace()) {
            Some(range) => Arc::new(loaded.layers.cropped(range)?),
            None => loaded.layers.clone(),
        };
        Ok(self.top.and_then(|count| cropped.top(count as usize)).map_or(cropped, Arc::new))
    }
}

impl OrderKey {
    fn of(method: Method, settings: &Settings) -> Self {
        Self { method, criteria: settings.criteria(), of_shares: settings.baseline == Baseline::Normalised }
    }
}

impl Chart {
    /// None if it is hidden.
    pub fn shown_layer(&self, name: &str) -> Option<usize> {
        self.layers.names.iter().position(|other| other == name).filter(|&layer| self.shown[layer])
    }

    /// From the input's order to this one: `120 → 90 (25% less)`.
    pub fn cost_change(&self) -> String {
        let cost = self.arrangement.cost;
        let both = format!("{} → {}", format::number(self.input_cost), format::number(cost));
        match cost / self.input_cost - 1.0 {
            change if change < 0.0 => format!("{both} ({} less)", format::percent(-change)),
            change if change > 0.0 && change.is_finite() => format!("{both} ({} more)", format::percent(change)),
            _ => both,
        }
    }
}

impl Derived for Chart {
    type Input = Input;
    type Settings = Settings;
    type Shared = NameColors;

    fn alike(one: &Settings, other: &Settings) -> bool {
        let key = |s: &Settings| (LayerChoice::of(s), OrderKey::of(s.order, s), s.baseline, s.departure());
        key(one) == key(other) && one.hide == other.hide
    }

    fn derive(
        input: &Arc<Input>,
        old: Option<&Self>,
        settings: &Settings,
        colors: &NameColors,
        progress: &Progress,
    ) -> Result<Self> {
        let choice = LayerChoice::of(settings);
        let in_file = |error: Error| error.in_file(&input.sources[0]);
        let same_reading = |old: &&Self| {
            old.choice.table_options() == choice.table_options()
                && (!input.is_trace() || old.choice.time == choice.time)
        };
        let loaded = match old.filter(same_reading) {
            Some(old) => old.loaded.clone(),
            None => Arc::new(input.read(choice.table_options(), choice.time, progress)?),
        };
        let (layers, mut orders) = match old.filter(|old| old.choice == choice) {
            Some(old) => (old.layers.clone(), old.orders.clone()),
            None => (choice.layers(input, &loaded).map_err(in_file)?, Vec::new()),
        };
        let names: Vec<&str> = layers.names.iter().map(String::as_str).collect();
        let (shown, _) = plot::shown(&names, &settings.hide);
        let mut arranged = |method: Method| -> Result<_> {
            let full = find_order(&mut orders, &layers, method, settings, progress).map_err(in_file)?;
            let order: Vec<usize> = full.iter().copied().filter(|&layer| shown[layer]).collect();
            let cost = cost(&layers, &order, settings);
            let mut arrangement = Arrangement::new(&layers, order, settings.baseline, cost);
            arrangement.colors.iter_mut().zip(&names).for_each(|(color, name)| *color = colors.of(name, *color));
            Ok((full, arrangement))
        };
        let departure = settings.departure().map(&mut arranged).transpose()?.map(|(_, arrangement)| arrangement);
        let method = settings.order;
        let input_order: Vec<usize> = (0..layers.len()).filter(|&layer| shown[layer]).collect();
        let input_cost = cost(&layers, &input_order, settings);
        let (full_order, arrangement) = arranged(method)?;
        Ok(Self { loaded, choice, layers, orders, full_order, shown, method, arrangement, input_cost, departure })
    }
}

/// Hidden layers take part, so that hiding one does not shuffle the others.
fn find_order(
    known: &mut Vec<(OrderKey, Arc<[usize]>)>,
    layers: &Layers,
    method: Method,
    settings: &Settings,
    progress: &Progress,
) -> Result<Arc<[usize]>> {
    let key = OrderKey::of(method, settings);
    if let Some((_, order)) = known.iter().find(|(other, _)| *other == key) {
        return Ok(order.clone());
    }
    let all: Vec<usize> = (0..layers.len()).collect();
    let order: Arc<[usize]> = method.order(&costs(layers, &all, settings), progress)?.into();
    known.insert(0, (key, order.clone()));
    known.truncate(ORDERS_KEPT);
    Ok(order)
}

fn costs(layers: &Layers, members: &[usize], settings: &Settings) -> Costs {
    let scale = settings.baseline.scale(&layers.totals(members.iter().copied()));
    Costs::new(layers, members, &scale, settings.criteria())
}

fn cost(layers: &Layers, order: &[usize], settings: &Settings) -> f64 {
    costs(layers, order, settings).chart(&(0..order.len()).collect::<Vec<_>>())
}
