//! Any view behind one pointer, with its settings as a TOML table.

use super::{DrawMode, Drawn, Stop, View, ViewInfo, settings};
use crate::canvas::Canvas;
use crate::error::{Error, Result};
use crate::gpu::Gpu;
use crate::input::{Confidence, Sample, Source};
use crate::store::{DataKind, Dataset, Store};
use serde::Serialize;
use std::io::Write;
use toml::Table;

type Open = fn(&Table, &Store) -> Result<Box<dyn AnyView>>;

/// What can be done with a view before it is open.
pub(crate) struct ViewKind {
    pub info: ViewInfo,
    pub data: DataKind,
    pub user_edits: &'static [&'static str],
    pub has_details: bool,
    pub formats: fn() -> Vec<&'static str>,
    pub suits: fn(&Source, &Sample) -> Confidence,
    pub(super) add_flags: fn(clap::Command) -> clap::Command,
    /// The settings that the user typed.
    pub(super) given: fn(&clap::ArgMatches) -> Result<Table>,
    /// Reads changes to the default settings, and returns all settings.
    pub(super) complete: fn(&Table) -> Result<Table>,
    /// Has the store read the model, unless it has that already.
    pub(super) open: Open,
}

impl ViewKind {
    pub const fn of<V: View>() -> Self {
        Self {
            info: V::INFO,
            data: V::Data::KIND,
            user_edits: V::USER_EDIT_KEYS,
            has_details: V::HAS_DETAILS,
            formats: V::Data::FORMATS,
            suits: V::SUITS,
            add_flags: settings::add_flags::<V::Settings>,
            given: settings::given::<V::Settings>,
            complete: |changes| Ok(settings::to_table(&settings::from_table::<V::Settings>(changes)?)),
            open: |changes, store| {
                let settings = checked::<V>(changes)?;
                let view = V::new(store.data.get(&store.analyses.progress())?, settings, store);
                Ok(Box::new(view.map_err(|error| error.in_file(&store.data.sources[0]))?))
            },
        }
    }
}

impl PartialEq for ViewKind {
    fn eq(&self, other: &Self) -> bool {
        self.info.name == other.info.name
    }
}

impl std::fmt::Debug for ViewKind {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.info.name)
    }
}

fn checked<V: View>(changes: &Table) -> Result<V::Settings> {
    let settings = settings::from_table(changes)?;
    V::CHECK(&settings).map(|()| settings)
}

/// What stands around a view's own facts.
#[derive(Serialize)]
pub(super) struct CommonFacts {
    /// Of the first table.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reading: Option<serde_json::Value>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub other_readings: Vec<serde_json::Value>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub panes: Vec<serde_json::Value>,
}

#[derive(Serialize)]
struct AllFacts<'a, F> {
    view: &'static str,
    #[serde(flatten)]
    own: F,
    #[serde(flatten)]
    common: &'a CommonFacts,
    warnings: Vec<String>,
}

/// `View`, method for method. A table that goes in holds changes to the defaults; one that comes out holds everything.
pub(super) trait AnyView: Send {
    fn settings(&self) -> Table;
    fn adopt(&mut self, settings: &Table, store: &mut Store) -> Result<()>;
    fn update(&mut self, store: &mut Store);
    fn fork(&self) -> Box<dyn AnyView>;
    /// `warnings` is called last, since working out the facts can add one.
    fn facts_json(&self, store: &Store, common: &CommonFacts, warnings: &dyn Fn() -> Vec<String>) -> Result<String>;
    fn warnings(&self, store: &Store) -> Vec<String>;
    fn weight_column(&self) -> Option<&str>;
    fn report(&self) -> Option<String>;
    fn verify(&self) -> Result<()>;
    fn write_csv(&self, out: &mut csv::Writer<&mut dyn Write>) -> csv::Result<()>;
    fn draw(&mut self, canvas: &mut Canvas, gpu: &Gpu, store: &Store, draw_mode: DrawMode) -> Result<Drawn>;
    fn renderer(&self, gpu: &Gpu) -> &'static str;
    fn interact(&mut self, ui: &mut egui::Ui, canvas: &egui::Response, store: &mut Store);
    fn panel(&mut self, ui: &mut egui::Ui, store: &mut Store);
    fn details(&mut self, ui: &mut egui::Ui, frame: egui::Frame, store: &mut Store);
    fn tour(&self, store: &Store) -> Vec<Stop<Table>>;
    fn benchmark_path(&self) -> Vec<Table>;
    fn blend(&self, from: &Table, to: &Table, t: f64) -> Result<Table>;
}

impl<V: View> AnyView for V {
    fn settings(&self) -> Table {
        settings::to_table(V::settings(self))
    }

    fn adopt(&mut self, changes: &Table, store: &mut Store) -> Result<()> {
        V::adopt(self, checked::<V>(changes)?, store)
    }

    fn update(&mut self, store: &mut Store) {
        V::update(self, store);
    }

    fn fork(&self) -> Box<dyn AnyView> {
        Box::new(V::fork(self))
    }

    fn facts_json(&self, store: &Store, common: &CommonFacts, warnings: &dyn Fn() -> Vec<String>) -> Result<String> {
        let own = self.facts(store);
        store.analyses.check()?;
        serde_json::to_string_pretty(&AllFacts { view: V::INFO.name, own, common, warnings: warnings() })
            .map_err(Error::new)
    }

    fn warnings(&self, store: &Store) -> Vec<String> {
        V::warnings(self, store)
    }

    fn weight_column(&self) -> Option<&str> {
        V::weight_column(self)
    }

    fn report(&self) -> Option<String> {
        V::report(self)
    }

    fn verify(&self) -> Result<()> {
        V::verify(self)
    }

    fn write_csv(&self, out: &mut csv::Writer<&mut dyn Write>) -> csv::Result<()> {
        V::write_csv(self, out)
    }

    fn draw(&mut self, canvas: &mut Canvas, gpu: &Gpu, store: &Store, draw_mode: DrawMode) -> Result<Drawn> {
        V::draw(self, canvas, gpu, store, draw_mode)
    }

    fn renderer(&self, gpu: &Gpu) -> &'static str {
        V::renderer(self, gpu)
    }

    fn interact(&mut self, ui: &mut egui::Ui, canvas: &egui::Response, store: &mut Store) {
        V::interact(self, ui, canvas, store);
    }

    fn panel(&mut self, ui: &mut egui::Ui, store: &mut Store) {
        V::panel(self, ui, store);
    }

    fn details(&mut self, ui: &mut egui::Ui, frame: egui::Frame, store: &mut Store) {
        V::details(self, ui, frame, store);
    }

    fn tour(&self, store: &Store) -> Vec<Stop<Table>> {
        let erased = |Stop { keyframe, names }| Stop { keyframe: keyframe.map(|it| settings::to_table(&it)), names };
        V::tour(self, store).into_iter().map(erased).collect()
    }

    fn benchmark_path(&self) -> Vec<Table> {
        V::benchmark_path(self).iter().map(settings::to_table).collect()
    }

    fn blend(&self, from: &Table, to: &Table, t: f64) -> Result<Table> {
        Ok(settings::to_table(&V::blend(self, &settings::from_table(from)?, &settings::from_table(to)?, t)))
    }
}
