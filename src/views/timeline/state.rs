//! A trace with the timeline's settings, and all that follows from them.

use super::bars::{BarChoice, chosen_bars};
use super::camera::Camera;
use super::chart::ChartLayout;
use super::clusters::{self, CutSettings, Grouping};
use super::coloring::{ColorChoice, Coloring, UsualColors};
use super::scope::Scope;
use super::settings::Settings;
use super::subplots::{RegionPlot, Subplot, Subplots};
use super::tracks::{Arrangement, TrackLayout, TrackTree, arrange};
use crate::axis_range::AxisRange;
use crate::error::{Error, Result, quoted, suggest};
use crate::store::{Analysis, Same, Selection, Store, check_element};
use crate::trace::analysis::flows::Causes;
use crate::trace::model::{Bounds, ElementId, Trace};
use crate::views::PanZoom;
use std::ops::Range;
use std::sync::Arc;

const CAUSES: Analysis = Analysis::new("search for causes");
const COLORING: Analysis = Analysis::new("colouring").always_finished();

#[derive(Clone)]
pub(super) struct State {
    pub trace: Arc<Trace>,
    pub settings: Settings,
    pub tree: Arc<TrackTree>,
    pub layout: Arc<TrackLayout>,
    /// The chosen region, or everything, in the trace's own offsets.
    pub region: Bounds,
    /// On everything.
    pub whole: Camera,
    /// On `region`.
    pub home: Camera,
    /// Those under the picture.
    pub bars: Vec<BarChoice>,
    /// In the window, these three lag behind the settings while the store works.
    pub grouping: Option<Arc<Grouping>>,
    pub causes: Option<Arc<Causes>>,
    pub coloring: Arc<Coloring>,
    usual_colors: Arc<UsualColors>,
    /// Where the last frame put things. `regions` is empty unless they stand side by side.
    pub chart: ChartLayout,
    pub regions: Vec<RegionPlot>,
    shared_rows: Option<SharedRows>,
}

/// `--select-rows` counts this timeline's lines, so the store gets the offsets that they stand for.
#[derive(Clone)]
struct SharedRows {
    rows: AxisRange,
    offsets: Vec<Range<i64>>,
}

impl State {
    pub fn new(trace: Arc<Trace>, settings: Settings) -> Result<Self> {
        let tree = Arc::new(TrackTree::of(trace.clone()));
        let layout = Arc::new(arrange(&tree, &Arrangement::new(&tree, &settings)?));
        let region = region(&trace, &settings)?;
        let usual_colors = Arc::new(UsualColors::of(&trace)?);
        let choice = usual_colors.complete(ColorChoice::with_clusters(&trace, &settings, None), &settings);
        Ok(Self {
            region,
            whole: camera_on(&trace, &layout, trace.extent()),
            home: camera_on(&trace, &layout, region),
            bars: chosen_bars(&trace, &settings)?,
            grouping: None,
            causes: None,
            coloring: Arc::new(Coloring::new(&trace, choice)?),
            usual_colors,
            chart: ChartLayout::only(egui::Rect::NOTHING),
            regions: Vec::new(),
            shared_rows: None,
            trace,
            settings,
            tree,
            layout,
        })
    }

    /// Takes new settings, and leaves the slow work that they ask for to `update`.
    pub fn adopt(&mut self, settings: Settings) -> Result<()> {
        settings.waited_for.map_or(Ok(()), |id| check_element(&self.trace, "waited-for", ElementId(id)))?;
        let (layout, region) = self.layout_and_region(&settings)?;
        let bars = chosen_bars(&self.trace, &settings)?;
        self.color_choice(&settings).check(&self.trace)?;
        self.whole = camera_on(&self.trace, &layout, self.trace.extent());
        self.home = camera_on(&self.trace, &layout, region);
        self.layout = layout;
        self.region = region;
        self.bars = bars;
        self.settings = settings;
        Ok(())
    }

    fn layout_and_region(&self, settings: &Settings) -> Result<(Arc<TrackLayout>, Bounds)> {
        let layout = match Arrangement::differs(settings, &self.settings) {
            true => Arc::new(arrange(&self.tree, &Arrangement::new(&self.tree, settings)?)),
            false => self.layout.clone(),
        };
        Ok((layout, if settings.region == self.settings.region { self.region } else { region(&self.trace, settings)? }))
    }

    /// Asks for the clusters, the causes and the colours.
    pub fn update(&mut self, store: &mut Store) {
        self.follow_rows(&mut store.selection);
        self.follow_clusters(store);
        let trace = self.trace.clone();
        self.causes = self.settings.waited_for.and_then(|id| {
            store.analyses.ask(CAUSES, id, move |progress| Causes::of(&trace, ElementId(id), progress)).latest
        });
        let choice = self.wanted_colors(&store.selection);
        if choice != self.coloring.choice {
            let trace = self.trace.clone();
            let answer = store.analyses.ask(COLORING, choice.clone(), move |_| Coloring::new(&trace, choice));
            self.coloring = answer.latest.unwrap_or_else(|| self.coloring.clone());
        }
    }

    /// A job that fails or is cancelled leaves the clusters as they were.
    fn follow_clusters(&mut self, store: &Store) {
        let Some(metric) = self.settings.cluster else { return self.grouping = None };
        let answer = clusters::grouping(&self.trace, metric, CutSettings::of(&self.settings), store);
        self.grouping = answer.latest.or(self.grouping.take());
        if answer.has_failed {
            let shown = self.grouping.as_ref();
            shown.map(|shown| shown.asked).unwrap_or_default().choose(shown.map(|it| it.metric), &mut self.settings);
        }
    }

    /// Tells the other panes which tracks are selected here.
    pub fn share_rows(&mut self, selection: &mut Selection) {
        self.shared_rows = self.settings.select_rows.map(|rows| {
            let offsets = self.scope(selection).offsets(&self.trace.info.tracks);
            selection.offsets = Some(offsets.clone());
            SharedRows { rows, offsets }
        });
    }

    fn follow_rows(&mut self, selection: &mut Selection) {
        let is_shared = self.shared_rows.as_ref().map(|shared| &shared.offsets) == selection.offsets.as_ref();
        if self.shared_rows.as_ref().map(|shared| shared.rows) != self.settings.select_rows {
            selection.offsets = None;
            self.share_rows(selection);
        } else if !is_shared {
            // Another pane has selected something else.
            self.settings.select_rows = None;
            self.shared_rows = None;
        }
    }

    fn color_choice(&self, settings: &Settings) -> ColorChoice {
        let mut choice = ColorChoice::with_clusters(&self.trace, settings, self.grouping.as_ref());
        choice.causes = self.causes.clone();
        self.usual_colors.complete(choice, settings)
    }

    /// What `coloring` will be made of, once it has caught up.
    pub fn wanted_colors(&self, selection: &Selection) -> ColorChoice {
        let mut choice = self.color_choice(&self.settings);
        choice.name = selection.name().map(str::to_owned);
        choice
    }

    pub fn camera(&self) -> Camera {
        self.home.with(self.settings.time, self.settings.range)
    }

    /// The part of all offsets or lines that the camera shows.
    pub fn offsets_in_view(&self) -> PanZoom {
        self.whole.offsets.pan_zoom_to(self.camera().offsets)
    }

    pub fn look_at(&mut self, camera: Camera) {
        self.settings.time = (camera.time != self.home.time).then_some(camera.time);
        self.settings.range = (camera.offsets != self.home.offsets).then_some(camera.offsets);
    }

    /// The camera that other settings would give.
    pub fn camera_for(&self, settings: &Settings) -> Camera {
        let home = |(layout, region): (Arc<TrackLayout>, _)| camera_on(&self.trace, &layout, region);
        let needs_home = settings.range.is_none();
        let home = needs_home.then(|| self.layout_and_region(settings).map(home).ok()).flatten();
        home.unwrap_or(self.whole).with(settings.time, settings.range)
    }

    /// As the last frame laid them out.
    pub fn subplots(&self) -> Subplots<'_> {
        Subplots { regions: &self.regions, ..Subplots::new(self.chart.plot, self.camera(), &self.layout) }
    }

    /// Each plot that has bars of its own: the only one, or those of the regions.
    pub fn plots(&self) -> Vec<(Subplot<'_>, &ChartLayout)> {
        let subplots = self.subplots();
        match subplots.regions {
            [] => vec![(subplots.main, &self.chart)],
            regions => subplots.iter().zip(regions.iter().map(|region| &region.layout)).collect(),
        }
    }

    /// The index among `plots` of the one that is nearest to `point`, and where its parts lie.
    pub fn plot_at(&self, point: egui::Pos2) -> (usize, &ChartLayout) {
        self.subplots().region_at(point).map_or((0, &self.chart), |index| (index, &self.regions[index].layout))
    }

    pub fn bounds_at(&self, position: usize) -> Option<Bounds> {
        self.trace.with_element(position, |element| element.bounds).ok()
    }

    pub fn selected_bounds(&self, store: &Store) -> Option<Bounds> {
        self.bounds_at(store.selected_position()?)
    }

    /// The selected times and heights.
    pub fn selected_box(&self, selection: &Selection) -> Option<Bounds> {
        let rows = self.settings.select_rows;
        selection.time.or(rows).map(|_| self.home.with(selection.time, rows).bounds().drawn())
    }

    /// All highlighted elements on the tracks that are shown.
    pub fn hits(&self) -> Scope {
        let highlighted_by = self.coloring.highlights().then(|| self.coloring.clone());
        Scope { window: self.trace.extent(), heights: None, layout: Same(self.layout.clone()), highlighted_by }
    }

    /// Those of them in the selected box, or else in the chosen region.
    pub fn scope(&self, selection: &Selection) -> Scope {
        let selected = self.selected_box(selection);
        let time = selected.unwrap_or(self.region);
        let heights = selected.filter(|_| self.settings.select_rows.is_some()).map(|boxed| boxed.low..boxed.high);
        Scope { window: Bounds { start: time.start, end: time.end, ..self.region }, heights, ..self.hits() }
    }
}

fn region(trace: &Trace, settings: &Settings) -> Result<Bounds> {
    let Some(name) = &settings.region else { return Ok(trace.extent()) };
    let tracks = &trace.info.tracks;
    let by_full_name = tracks.iter().filter(|track| track.name == *name).min_by_key(|track| track.depth);
    let by_short_name = || tracks.iter().find(|track| track.short_names().any(|short| short == name));
    let track = by_full_name.or_else(by_short_name).ok_or_else(|| {
        let known = tracks.iter().map(|track| track.name.as_str());
        Error::new(format!("there is no region {}", quoted(name))).remedy(suggest(name, known))
    })?;
    Ok(Bounds { low: track.low, high: track.high, ..trace.extent() }.drawn())
}

/// On what is shown of `region`. The whole trace also takes in the headers and counters around its rows.
fn camera_on(trace: &Trace, layout: &TrackLayout, region: Bounds) -> Camera {
    let height = layout.line_height();
    let across = |lines: &Range<i64>| Bounds { low: lines.start * height, high: lines.end * height, ..region };
    let everything = layout.lines.as_ref().map_or(trace.extent(), across);
    let part = layout.place(region).filter(|_| region != trace.extent());
    Camera::over(trace, layout, part.unwrap_or(everything))
}

#[cfg(test)]
impl State {
    /// On the only input of `store`, with the default settings.
    pub fn for_test(store: &Store) -> Self {
        Self::new(store.data.get(&Default::default()).unwrap(), crate::views::settings::defaults()).unwrap()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::store::Effort;
    use crate::views::settings::from_flags;

    #[test]
    fn the_window_does_not_wait_for_a_new_colouring() {
        let rows: String =
            (0..=2000).map(|row| format!("{row},{},0,1,{}\n", row + 1, ["cat", "dog"][row % 2])).collect();
        let mut store = Store::for_test(&format!("start,end,low,high,name\n{rows}"), Effort::Background);
        let mut state = State::for_test(&store);
        assert!(state.adopt(from_flags(&["--color", "nothing"])).is_err());
        state.adopt(from_flags(&["--search", "dog"])).unwrap();
        state.update(&mut store);
        assert!(store.analyses.is_incomplete() && !state.coloring.highlights());
        while !state.coloring.highlights() {
            state.update(&mut store);
        }
        assert_eq!(state.coloring.count_matches(&state.trace, &Default::default()).unwrap(), 1000);
    }

    #[test]
    fn selected_rows_reach_the_store_as_offsets_and_end_when_another_pane_selects_a_time() {
        let mut store = Store::for_test("start,end,lane\n0,9,a\n0,9,b\n0,9,c\n", Effort::Wait(Default::default()));
        let mut state = State::for_test(&store);
        state.adopt(from_flags(&["--order=c", "--select-rows=0..1"])).unwrap();
        state.update(&mut store);
        let last_lane = state.trace.info.tracks.last().unwrap();
        assert_eq!(store.selection.offsets.as_deref(), Some(std::slice::from_ref(&(last_lane.low..last_lane.high))));
        store.selection.select_time("1..2".parse().ok());
        state.update(&mut store);
        assert_eq!((state.settings.select_rows, &store.selection.offsets), (None, &None));
    }
}
