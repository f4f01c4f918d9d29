//! Any view behind one pointer, with its settings as a TOML table.

use super::settings;
use super::{DrawMode, Drawn, Keyframe, Request, Status, View, ViewInfo};
use crate::canvas::Canvas;
use crate::error::{Error, Result};
use crate::gpu::Gpu;
use crate::graph::GraphFiles;
use crate::input::roles::Reading;
use crate::input::{Confidence, Sample, Source};
use crate::jobs::Progress;
use crate::trace::model::Trace;
use serde::Serialize;
use std::io::Write;
use std::sync::Arc;
use toml::Table;

type Load = fn(&[Source], &Table, &Progress) -> Result<Box<dyn AnyView>>;

type OfTrace = fn(SharedTrace, &Table, &Progress) -> Result<Box<dyn AnyView>>;

type OfGraph = fn(Source, GraphFiles, &Table, &Progress) -> Result<Box<dyn AnyView>>;

/// A trace that one view has read, for another to show without reading it again.
pub(crate) struct SharedTrace {
    pub trace: Arc<Trace>,
    pub inputs: Arc<[Source]>,
}

/// What can be done with a view before it is loaded.
pub(crate) struct ViewKind {
    pub info: ViewInfo,
    pub user_edits: &'static [&'static str],
    pub formats: fn() -> Vec<&'static str>,
    pub suits: fn(&Source, &Sample) -> Confidence,
    pub add_flags: fn(clap::Command) -> clap::Command,
    /// The settings that the user typed.
    pub given: fn(&clap::ArgMatches) -> Result<Table>,
    /// Checks changes to the default settings, and returns all settings.
    pub complete: fn(&Table) -> Result<Table>,
    pub load: Load,
    pub of_trace: OfTrace,
    pub of_graph: OfGraph,
}

impl ViewKind {
    pub const fn of<V: View>() -> Self {
        Self {
            info: V::INFO,
            user_edits: V::USER_EDIT_KEYS,
            formats: V::formats,
            suits: V::suits,
            add_flags: settings::add_flags::<V::Settings>,
            given: settings::given::<V::Settings>,
            complete: |changes| Ok(settings::to_table(&settings::from_table::<V::Settings>(changes)?)),
            load: |inputs, changes, progress| {
                let view = V::load(inputs, settings::from_table(changes)?, progress)?;
                Ok(Box::new(TypeErased { view, inputs: inputs.into() }))
            },
            of_trace: |SharedTrace { trace, inputs }, changes, progress| {
                let view = V::of_trace(&inputs, trace, settings::from_table(changes)?, progress)?;
                Ok(Box::new(TypeErased { view, inputs }))
            },
            of_graph: |source, graphs, changes, progress| {
                let view = V::of_graph(&source, graphs, settings::from_table(changes)?, progress)?;
                Ok(Box::new(TypeErased { view, inputs: [source].into() }))
            },
        }
    }
}

/// `View`, method for method. A table that goes in holds changes to the defaults; one that comes out holds everything.
pub(crate) trait AnyView: Send {
    fn info(&self) -> &'static ViewInfo;
    fn trace(&self) -> Option<SharedTrace>;
    fn settings(&self) -> Table;
    fn apply(&mut self, settings: &Table, progress: &Progress) -> Result<()>;
    fn apply_in_background(&mut self, settings: &Table) -> Result<()>;
    fn fork(&self) -> Box<dyn AnyView>;
    fn facts_json(&self) -> Result<String>;
    /// How each input that is a table was read.
    fn readings(&self) -> Vec<Arc<Reading>>;
    fn warnings(&self) -> Vec<String>;
    fn report(&self) -> Option<String>;
    fn verify(&self) -> Result<()>;
    fn write_csv(&self, out: &mut dyn Write) -> Result<()>;
    fn write_pack(&self, out: &mut dyn Write, progress: &Progress) -> Result<()>;
    fn draw(&mut self, canvas: &mut Canvas, gpu: &Gpu, draw_mode: DrawMode) -> Result<Drawn>;
    fn renderer(&self, gpu: &Gpu) -> &'static str;
    fn interact(&mut self, ui: &mut egui::Ui, canvas: &egui::Response);
    fn panel(&mut self, ui: &mut egui::Ui) -> Option<Request>;
    fn details(&mut self, ui: &mut egui::Ui, frame: egui::Frame);
    fn status(&mut self) -> Status;
    fn tour(&self) -> Vec<Keyframe<Table>>;
    fn benchmark_path(&self) -> Vec<Table>;
    fn blend(&self, from: &Table, to: &Table, t: f64) -> Result<Table>;
}

#[derive(Serialize)]
struct Facts<F> {
    view: &'static str,
    #[serde(flatten)]
    own: F,
    /// Of the first table.
    #[serde(skip_serializing_if = "Option::is_none")]
    reading: Option<serde_json::Value>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    other_readings: Vec<serde_json::Value>,
    warnings: Vec<String>,
}

struct TypeErased<V> {
    view: V,
    inputs: Arc<[Source]>,
}

impl<V: View> AnyView for TypeErased<V> {
    fn info(&self) -> &'static ViewInfo {
        const { &V::INFO }
    }

    fn trace(&self) -> Option<SharedTrace> {
        self.view.trace().map(|trace| SharedTrace { trace, inputs: self.inputs.clone() })
    }

    fn settings(&self) -> Table {
        settings::to_table(self.view.settings())
    }

    fn apply(&mut self, changes: &Table, progress: &Progress) -> Result<()> {
        self.view.apply(settings::from_table(changes)?, progress)
    }

    fn apply_in_background(&mut self, changes: &Table) -> Result<()> {
        self.view.apply_in_background(settings::from_table(changes)?)
    }

    fn fork(&self) -> Box<dyn AnyView> {
        Box::new(Self { view: self.view.fork(), inputs: self.inputs.clone() })
    }

    fn facts_json(&self) -> Result<String> {
        let mut readings = self.readings().into_iter().map(|reading| reading.facts());
        let facts = Facts {
            view: V::INFO.name,
            own: self.view.facts(),
            reading: readings.next(),
            other_readings: readings.collect(),
            warnings: self.warnings(),
        };
        serde_json::to_string_pretty(&facts).map_err(Error::new)
    }

    fn readings(&self) -> Vec<Arc<Reading>> {
        let current = |reading: Arc<Reading>| {
            self.view.weight_column().and_then(|name| reading.weighed_by(name)).map_or(reading, Arc::new)
        };
        self.inputs.iter().filter_map(Source::reading).map(current).collect()
    }

    fn warnings(&self) -> Vec<String> {
        let readings = self.readings();
        let mut warnings = self.view.warnings();
        warnings.extend(readings.iter().flat_map(|reading| reading.warnings.clone()));
        if readings.is_empty() && self.inputs.iter().any(|input| !input.column_choices().is_empty()) {
            warnings.push("--column has no effect, since no input was read as a table".to_owned());
        }
        warnings
    }

    fn report(&self) -> Option<String> {
        self.view.report()
    }

    fn verify(&self) -> Result<()> {
        self.view.verify()
    }

    fn write_csv(&self, out: &mut dyn Write) -> Result<()> {
        let mut writer = csv::Writer::from_writer(out);
        self.view.write_csv(&mut writer).map_err(Error::new)?;
        Ok(writer.flush()?)
    }

    fn write_pack(&self, out: &mut dyn Write, progress: &Progress) -> Result<()> {
        self.view.write_pack(out, progress)
    }

    fn draw(&mut self, canvas: &mut Canvas, gpu: &Gpu, draw_mode: DrawMode) -> Result<Drawn> {
        self.view.draw(canvas, gpu, draw_mode)
    }

    fn renderer(&self, gpu: &Gpu) -> &'static str {
        self.view.renderer(gpu)
    }

    fn interact(&mut self, ui: &mut egui::Ui, canvas: &egui::Response) {
        self.view.interact(ui, canvas);
    }

    fn panel(&mut self, ui: &mut egui::Ui) -> Option<Request> {
        self.view.panel(ui)
    }

    fn details(&mut self, ui: &mut egui::Ui, frame: egui::Frame) {
        self.view.details(ui, frame);
    }

    fn status(&mut self) -> Status {
        self.view.status()
    }

    fn tour(&self) -> Vec<Keyframe<Table>> {
        self.view.tour().into_iter().map(|keyframe| keyframe.map(|stop| settings::to_table(&stop))).collect()
    }

    fn benchmark_path(&self) -> Vec<Table> {
        self.view.benchmark_path().iter().map(settings::to_table).collect()
    }

    fn blend(&self, from: &Table, to: &Table, t: f64) -> Result<Table> {
        let from = settings::from_table(from)?;
        let to = settings::from_table(to)?;
        Ok(settings::to_table(&match t {
            ..=0.0 => from,
            1.0.. => to,
            _ => self.view.blend(&from, &to, t),
        }))
    }
}
