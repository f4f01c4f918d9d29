//! Views side by side on one store. A single view is one pane that fills the picture.
//!
//! Before each call to a view, this tells the store who is asking and whether they can wait. Whatever there can be only
//! one of, such as a CSV file or a tour, is that of the first pane.

use super::any::{AnyView, CommonFacts};
use super::{Area, Divider, DrawMode, Drawn, Keyframe, PaneSettings, PaneSpec, Side, Stop, ViewKind};
use crate::canvas::Canvas;
use crate::error::{Error, Result};
use crate::gpu::Gpu;
use crate::input::Source;
use crate::input::roles::Reading;
use crate::jobs::Progress;
use crate::store::{Datasets, Effort, PaneId, Selection, Store};
use egui::{Response, Stroke, Ui};
use std::io::Write;
use std::sync::Arc;

pub(crate) struct Panes {
    pub store: Store,
    /// There is at least one.
    list: Vec<Pane>,
    /// One for each pane.
    pub areas: Vec<Area>,
    /// The pane whose controls the window shows.
    pub active: usize,
    last_id: PaneId,
}

struct Pane {
    id: PaneId,
    kind: &'static ViewKind,
    view: Box<dyn AnyView>,
}

/// A view that is ready to join the panes that it was made for.
pub(crate) struct NewPane {
    pub kind: &'static ViewKind,
    view: Box<dyn AnyView>,
}

fn waiting() -> Effort {
    Effort::Wait(Progress::default())
}

impl Panes {
    /// Reads whatever models the views need and `data` does not have yet.
    pub fn open(data: Arc<Datasets>, settings: &PaneSettings, progress: &Progress) -> Result<Self> {
        let mut store = Store::new(data);
        store.selection = settings.selection.clone();
        store.is_shared = settings.list.len() > 1;
        let mut list = Vec::new();
        for (id, PaneSpec { kind, settings, .. }) in (0..).map(PaneId).zip(&settings.list) {
            store.analyses.begin(id, Effort::Wait(progress.clone()));
            list.push(Pane { id, kind, view: (kind.open)(settings, &store)? });
        }
        let mut panes = Self { store, last_id: PaneId(list.len() as u32), list, areas: Vec::new(), active: 0 };
        let settled = panes.adopt(settings).and_then(|()| panes.catch_up(progress));
        settled.map_err(|error| error.in_file(&panes.store.data.sources[0])).map(|()| panes)
    }

    /// A copy that shares the data and the finished analyses, for an export in the background.
    pub fn fork(&self) -> Self {
        let list = self.list.iter().map(|pane| Pane { view: pane.view.fork(), ..*pane }).collect();
        Self { store: self.store.clone(), list, areas: self.areas.clone(), ..*self }
    }

    pub fn kinds(&self) -> impl ExactSizeIterator<Item = &'static ViewKind> {
        self.list.iter().map(|pane| pane.kind)
    }

    pub fn kind(&self, index: usize) -> &'static ViewKind {
        self.list[index].kind
    }

    /// The job that makes a view for `add`.
    pub fn prepare(&self, kind: &'static ViewKind) -> impl FnOnce(&Progress) -> Result<NewPane> + Send + use<> {
        let mut store = self.store.clone();
        store.is_shared = true;
        move |progress| {
            store.analyses.begin(PaneId(u32::MAX), Effort::Wait(progress.clone()));
            Ok(NewPane { kind, view: (kind.open)(&PaneSpec::new(kind).settings, &store)? })
        }
    }

    /// Gives it half of the pane at `index`.
    pub fn add(&mut self, NewPane { kind, view }: NewPane, index: usize, side: Side) {
        let [kept, area] = self.areas[index].split(side);
        self.areas[index] = kept;
        self.areas.push(area);
        self.last_id.0 += 1;
        self.active = self.list.len();
        self.list.push(Pane { id: self.last_id, kind, view });
        self.store.is_shared = true;
    }

    /// There must be another pane.
    pub fn close(&mut self, index: usize) {
        Area::close(&mut self.areas, index);
        self.store.analyses.forget_pane(self.list.remove(index).id);
        self.active -= usize::from(self.active >= index.max(1));
        self.store.is_shared = self.list.len() > 1;
        // Only a timeline can spell the selected tracks. One that is left shares its own again.
        self.store.selection.offsets = None;
        _ = self.adopt(&self.settings());
    }

    pub fn settings(&self) -> PaneSettings {
        let spec = |(pane, &area): (&Pane, _)| PaneSpec { kind: pane.kind, settings: pane.view.settings(), area };
        let selection = Selection { offsets: None, ..self.store.selection.clone() };
        PaneSettings { list: self.list.iter().zip(&self.areas).map(spec).collect(), selection }
    }

    /// Takes settings for the same views, and leaves the work that they call for to the next frame.
    pub fn adopt(&mut self, settings: &PaneSettings) -> Result<()> {
        self.store.select(settings.selection.clone())?;
        self.areas = settings.list.iter().map(|pane| pane.area).collect();
        let mut panes = self.list.iter_mut().zip(&settings.list);
        panes.try_for_each(|(pane, spec)| pane.view.adopt(&spec.settings, &mut self.store))
    }

    /// Does all the work that the settings call for.
    pub fn catch_up(&mut self, progress: &Progress) -> Result<()> {
        self.list.iter_mut().try_for_each(|pane| {
            self.store.analyses.begin(pane.id, Effort::Wait(progress.clone()));
            pane.view.update(&mut self.store);
            self.store.analyses.check()
        })
    }

    pub fn apply(&mut self, settings: &PaneSettings, progress: &Progress) -> Result<()> {
        self.adopt(settings).and_then(|()| self.catch_up(progress))
    }

    pub fn draw(&mut self, canvas: &mut Canvas, gpu: &Gpu, draw_mode: DrawMode) -> Result<Drawn> {
        let whole = canvas.area;
        let mut drawn = Drawn::Exact;
        for (Pane { id, view, .. }, area) in self.list.iter_mut().zip(&self.areas) {
            let store = &mut self.store;
            store.analyses.begin(*id, if draw_mode == DrawMode::Exact { waiting() } else { Effort::Background });
            view.update(store);
            canvas.area = if *area == Area::WHOLE { whole } else { canvas.snap(area.within(whole)) };
            let own = match canvas.area.is_positive() {
                true => canvas.clipped(canvas.area, |canvas| view.draw(canvas, gpu, store, draw_mode)),
                false => Ok(Drawn::Exact),
            };
            canvas.area = whole;
            store.analyses.check()?;
            drawn = drawn.and(if store.analyses.is_incomplete() { own.and(Ok(Drawn::Refining)) } else { own }?);
        }
        for divider in Divider::all(if canvas.bare { &[] } else { &self.areas }) {
            let line = canvas.snap(divider.within(whole));
            canvas.line(line.min, line.max, Stroke::new(1.0, canvas.colors.line));
        }
        Ok(drawn)
    }

    fn in_window(&mut self, index: usize, act: impl FnOnce(&mut dyn AnyView, &mut Store)) {
        let pane = &mut self.list[index];
        self.store.analyses.begin(pane.id, Effort::Background);
        act(&mut *pane.view, &mut self.store);
    }

    pub fn interact(&mut self, index: usize, ui: &mut Ui, canvas: &Response) {
        self.in_window(index, |view, store| view.interact(ui, canvas, store));
    }

    /// The controls of the active pane.
    pub fn panel(&mut self, ui: &mut Ui) {
        self.in_window(self.active, |view, store| view.panel(ui, store));
    }

    /// Those of the active pane, or else of the first that has any, so that they stay while the user clicks around.
    pub fn details(&mut self, ui: &mut Ui, frame: egui::Frame) {
        let mut candidates = std::iter::once(self.active).chain(0..self.list.len());
        if let Some(index) = candidates.find(|&index| self.kind(index).has_details) {
            self.in_window(index, |view, store| view.details(ui, frame, store));
        }
    }

    pub fn id(&self, index: usize) -> PaneId {
        self.list[index].id
    }

    pub fn facts_json(&self) -> Result<String> {
        let of_pane = |pane: &Pane, panes: Vec<serde_json::Value>, warned: &[Pane]| {
            let mut readings = self.readings().into_iter().map(|reading| reading.facts());
            let common = CommonFacts { reading: readings.next(), other_readings: readings.collect(), panes };
            self.store.analyses.begin(pane.id, waiting());
            pane.view.facts_json(&self.store, &common, &|| self.warnings_of(warned))
        };
        let each = self.list.iter().filter(|_| self.list.len() > 1).map(|pane| {
            serde_json::from_str(&of_pane(pane, Vec::new(), std::slice::from_ref(pane))?).map_err(Error::new)
        });
        of_pane(&self.list[0], each.collect::<Result<_>>()?, &self.list)
    }

    /// How each input that is a table was read.
    pub fn readings(&self) -> Vec<Arc<Reading>> {
        let weight = self.list.iter().find_map(|pane| pane.view.weight_column());
        let current =
            |reading: Arc<Reading>| weight.and_then(|name| reading.weighed_by(name)).map_or(reading, Arc::new);
        self.store.data.sources.iter().filter_map(Source::reading).map(current).collect()
    }

    pub fn warnings(&self) -> Vec<String> {
        self.warnings_of(&self.list)
    }

    /// What several panes say about the same data is said once.
    fn warnings_of(&self, panes: &[Pane]) -> Vec<String> {
        let mut warnings = Vec::new();
        for pane in panes {
            self.store.analyses.begin(pane.id, Effort::Look);
            let mut own = pane.view.warnings(&self.store);
            own.retain(|warning| !warnings.contains(warning));
            warnings.extend(own);
        }
        let readings = self.readings();
        warnings.extend(readings.iter().flat_map(|reading| reading.warnings.clone()));
        if readings.is_empty() && self.store.data.sources.iter().any(|input| !input.column_choices().is_empty()) {
            warnings.push("--column has no effect, since no input was read as a table".to_owned());
        }
        warnings
    }

    /// Texts for standard output.
    pub fn reports(&self) -> impl Iterator<Item = String> {
        self.list.iter().filter_map(|pane| pane.view.report())
    }

    pub fn verify(&self) -> Result<()> {
        self.list.iter().try_for_each(|pane| pane.view.verify())
    }

    pub fn write_csv(&self, out: &mut dyn Write) -> Result<()> {
        let mut writer = csv::Writer::from_writer(out);
        self.list[0].view.write_csv(&mut writer).map_err(Error::new)?;
        Ok(writer.flush()?)
    }

    pub fn renderer(&self, gpu: &Gpu) -> &'static str {
        self.list[0].view.renderer(gpu)
    }

    /// The other panes stand still, and follow what it selects.
    pub fn tour(&self) -> Vec<Keyframe<PaneSettings>> {
        let start = self.settings();
        self.store.analyses.begin(self.list[0].id, waiting());
        let among_panes = |Stop { keyframe, names }| {
            let mut settings = start.clone();
            if let Some(names) = names {
                settings.selection = Selection { names, element: None, ..settings.selection };
            }
            keyframe.map(|own| settings.with_first(own))
        };
        self.list[0].view.tour(&self.store).into_iter().map(among_panes).collect()
    }

    pub fn benchmark_path(&self) -> Vec<PaneSettings> {
        self.list[0].view.benchmark_path().into_iter().map(|own| self.settings().with_first(own)).collect()
    }

    /// The settings at `t`, from 0 to 1, between two keyframes. The selection switches half way.
    pub fn blend(&self, from: &PaneSettings, to: &PaneSettings, t: f64) -> Result<PaneSettings> {
        let mut blended = if t < 0.5 { from } else { to }.clone();
        for (index, pane) in blended.list.iter_mut().enumerate().filter(|_| 0.0 < t && t < 1.0) {
            let [from, to] = [from, to].map(|end| &end.list[index]);
            pane.settings = self.list[index].view.blend(&from.settings, &to.settings, t)?;
            pane.area = from.area.toward(to.area, t);
        }
        Ok(blended)
    }
}
