//! A trace with its settings, and all that follows from them.

use super::analysis::{Analysis, BarChoice, Bars, check_ids, chosen_bars};
use super::camera::Camera;
use super::chart::{CounterPlot, Header, Layout};
use super::coloring::{Choice, Coloring, UsualColors};
use super::details_state::Details;
use crate::trace::analysis::findings::Finding;

use super::legend_state::{Legend, LegendInput};
use super::panes::{Pane, Panes, RegionPlot};
use super::pointing::PointerState;
use super::render::{LivePicture, Summaries, SummaryInput};
use super::selection::Selection;
use super::settings::Settings;
use super::track_layout::TrackLayout;
use super::tracks::{Arrangement, TrackTree, arrange};
use crate::canvas::ThemeColors;
use crate::error::{Error, Result, quoted, suggest};
use crate::jobs::{Effort, Latest, Progress};
use crate::trace::analysis::find::{TimeOrder, count_up_to};
use crate::trace::analysis::metrics::Summary;
use crate::trace::model::{Bounds, Trace};
use egui::Rect;
use std::sync::{Arc, Mutex};

/// The answer holds a failure too, so that the search is not tried again in every frame.
pub(super) type FindingSearch = Latest<(), Result<Vec<Finding>>>;

pub(crate) struct Timeline {
    pub(super) title: String,
    pub(super) trace: Arc<Trace>,
    pub(super) settings: Settings,
    /// In the window, it lags behind the settings while `recoloring` runs.
    pub(super) coloring: Arc<Coloring>,
    recoloring: Latest<Choice, Coloring>,
    pub(super) usual_colors: Arc<UsualColors>,
    /// How many of the elements on show are highlighted.
    pub(super) matches: Latest<Selection, u64>,
    /// For the `selection` fact. The window sums up in its details instead.
    pub(super) selection_fact: Latest<Selection, Summary>,
    pub(super) summaries: Latest<SummaryInput, Summaries>,
    pub(super) tracks: Arc<TrackTree>,
    pub(super) layout: Arc<TrackLayout>,
    /// One for each counter that is a track.
    pub(super) counters: Arc<[CounterPlot]>,
    /// The chosen region, or everything, in the trace's own offsets.
    region: Bounds,
    /// On everything.
    pub(super) whole: Camera,
    /// On `region`.
    pub(super) home: Camera,
    /// Those under the picture.
    pub(super) bars: Vec<BarChoice>,
    pub(super) analysis: Analysis,
    /// All copies share it, so an export waits for the window's search and does not begin its own.
    pub(super) finding_search: Arc<Mutex<FindingSearch>>,
    pub(super) screen: Screen,
}

/// What only drawing and the window need.
#[derive(Default)]
pub(super) struct Screen {
    pub live: LivePicture,
    /// Draws the pinned tracks while they stand still above the others.
    pub pinned_live: LivePicture,
    /// Empty unless regions stand side by side. Each then has a picture and bars of its own.
    pub region_plots: Vec<RegionPlot>,
    pub region_pictures: Vec<LivePicture>,
    pub region_bars: Vec<Bars>,
    pub offset_axis_width: Option<f32>,
    pub layout: Layout,
    /// Those of the last frame.
    pub colors: Option<ThemeColors>,
    pub legend: Legend,
    pub details: Details,
    /// That of the last frame with flows.
    pub last_camera: Option<Camera>,
    /// Of the arrows that were wanted, the share that the last frame drew.
    pub share_of_flows: f64,
    pub headers: Vec<Header>,
    pub pointing: PointerState,
    pub bars: Bars,
    /// Whether the window has had its chance to choose the first view.
    pub has_met_user: bool,
}

impl Timeline {
    pub fn new(title: String, trace: impl Into<Arc<Trace>>, settings: Settings) -> Result<Self> {
        settings.check()?;
        let trace: Arc<Trace> = trace.into();
        check_ids(&trace, &settings)?;
        let tracks = Arc::new(TrackTree::of(trace.clone()));
        let layout = Arc::new(arrange(&tracks, &Arrangement::new(&tracks, &settings)?));
        let counters = if tracks.nodes.is_empty() { &[][..] } else { &trace.info.counters };
        let region = region(&trace, &settings)?;
        let usual_colors = Arc::new(UsualColors::of(&trace)?);
        let choice = usual_colors.complete(Choice::with_clusters(&trace, &settings, None), &settings);
        Ok(Self {
            title,
            coloring: Arc::new(Coloring::new(&trace, choice)?),
            usual_colors,
            recoloring: Latest::default(),
            matches: Latest::default(),
            summaries: Latest::default(),
            selection_fact: Latest::default(),
            counters: counters.iter().map(CounterPlot::of).collect(),
            region,
            whole: camera_on(&trace, &layout, trace.extent()),
            home: camera_on(&trace, &layout, region),
            bars: chosen_bars(&trace, &settings)?,
            analysis: Analysis::default(),
            finding_search: Arc::default(),
            screen: Screen::default(),
            trace,
            settings,
            tracks,
            layout,
        })
    }

    /// It shares the data and all that is finished, but no GPU resources, and of the jobs only the search for findings.
    pub(super) fn copy(&self) -> Self {
        Self {
            title: self.title.clone(),
            trace: self.trace.clone(),
            settings: self.settings.clone(),
            coloring: self.coloring.clone(),
            usual_colors: self.usual_colors.clone(),
            recoloring: Latest::default(),
            matches: self.matches.clone(),
            summaries: self.summaries.clone(),
            selection_fact: self.selection_fact.clone(),
            tracks: self.tracks.clone(),
            layout: self.layout.clone(),
            counters: self.counters.clone(),
            bars: self.bars.clone(),
            analysis: self.analysis.clone(),
            finding_search: self.finding_search.clone(),
            screen: Screen::default(),
            ..*self
        }
    }

    /// Takes new settings, and leaves the slow work that they ask for to `analyse`.
    pub(super) fn adopt(&mut self, settings: Settings) -> Result<()> {
        settings.check()?;
        check_ids(&self.trace, &settings)?;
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
            true => Arc::new(arrange(&self.tracks, &Arrangement::new(&self.tracks, settings)?)),
            false => self.layout.clone(),
        };
        Ok((layout, if settings.region == self.settings.region { self.region } else { region(&self.trace, settings)? }))
    }

    /// Works toward the clusters, the colours and the selection's summary. Returns whether they are there.
    pub(super) fn analyse(&mut self, effort: Effort) -> Result<bool> {
        let is_done = self.analysis.poll_or_start(&self.trace, &self.settings, effort)?;
        self.sum_up(effort)?;
        Ok(self.recolor(effort)? && self.count_matches(effort)? && is_done)
    }

    fn sum_up(&mut self, effort: Effort) -> Result<bool> {
        if self.selected_box().is_none() || matches!(effort, Effort::Background) {
            return Ok(self.selection_fact.forget());
        }
        let trace = self.trace.clone();
        let selection = Selection { highlighted_by: None, ..self.selection() };
        self.selection_fact.poll_or_start(selection.clone(), effort, move |progress| {
            Summary::of_selection(&trace, selection.window, |element| selection.contains(element), progress)
        })
    }

    fn count_matches(&mut self, effort: Effort) -> Result<bool> {
        if !self.coloring.highlights() {
            return Ok(self.matches.forget());
        }
        let trace = self.trace.clone();
        let hits = self.hits();
        self.matches.cancel_if(|running| *running != hits);
        let coloring = self.coloring.clone();
        self.matches.poll_or_start(hits.clone(), effort, move |progress| match hits.layout.table() {
            None => coloring.count_matches(&trace, progress),
            Some(_) => count_up_to(&trace, TimeOrder::at(i64::MAX), |element| hits.contains(element), progress),
        })
    }

    /// Works toward the legend of what is in view. Returns whether it is there.
    pub(super) fn update_legend(&mut self, effort: Effort) -> Result<bool> {
        let shown = LegendInput { coloring: self.coloring.clone(), layout: self.layout.clone(), camera: self.camera() };
        let shows_part = shown.camera != self.whole || self.settings.leaves_out_tracks();
        self.screen.legend.poll_or_start(&self.trace, shows_part.then_some(shown), effort)
    }

    /// Works toward the summaries for the present colouring, and returns them once they are there.
    pub(super) fn summarize(&mut self, effort: Effort) -> Result<Option<Arc<Summaries>>> {
        if !Summaries::are_useful(&self.trace) {
            return Ok(None);
        }
        let input = SummaryInput::new(self.coloring.clone(), &self.settings);
        let unwatched = Progress::default();
        let is_stored = !self.summaries.answers(&input) && Summaries::are_stored(&self.trace, &input);
        let effort = if is_stored { Effort::Now(&unwatched) } else { effort };
        let trace = self.trace.clone();
        self.summaries.cancel_if(|running| *running != input);
        let is_done = self
            .summaries
            .poll_or_start(input.clone(), effort, move |progress| Summaries::get(&trace, input, progress))?;
        Ok(self.summaries.value().filter(|_| is_done).cloned())
    }

    fn color_choice(&self, settings: &Settings) -> Choice {
        let mut choice = Choice::with_clusters(&self.trace, settings, self.analysis.clustering.grouping());
        choice.causes = self.analysis.causes().cloned();
        self.usual_colors.complete(choice, settings)
    }

    /// Returns whether the colours are those that the settings ask for.
    pub(super) fn recolor(&mut self, effort: Effort) -> Result<bool> {
        let choice = self.color_choice(&self.settings);
        let trace = self.trace.clone();
        if choice == self.coloring.choice {
            return Ok(self.recoloring.forget());
        }

        let is_done = self.recoloring.poll_or_start(choice.clone(), effort, move |_| Coloring::new(&trace, choice))?;
        self.coloring = self.recoloring.value().unwrap_or(&self.coloring).clone();
        Ok(is_done)
    }

    /// A copy for an export, which does not wait for the window's jobs but does them itself.
    pub(super) fn analysed(&self) -> Result<Self> {
        let mut copy = self.copy();
        copy.analyse(Effort::Now(&Progress::default())).map(|_| copy)
    }

    pub(super) fn camera(&self) -> Camera {
        self.home.with(self.settings.time, self.settings.range)
    }

    pub(super) fn look_at(&mut self, camera: Camera) {
        self.settings.time = (camera.time != self.home.time).then_some(camera.time);
        self.settings.range = (camera.offsets != self.home.offsets).then_some(camera.offsets);
    }

    /// The camera that other settings would give.
    pub(super) fn camera_for(&self, settings: &Settings) -> Camera {
        let home = |(layout, region): (Arc<TrackLayout>, _)| camera_on(&self.trace, &layout, region);
        let needs_home = settings.range.is_none();
        let home = needs_home.then(|| self.layout_and_region(settings).map(home).ok()).flatten();
        home.unwrap_or(self.whole).with(settings.time, settings.range)
    }

    /// As the last frame laid them out.
    pub(super) fn panes(&self) -> Panes<'_> {
        Panes { regions: &self.screen.region_plots, ..Panes::new(self.screen.layout.plot, self.camera(), &self.layout) }
    }

    /// Each plot that has bars of its own: the only one, or those of the regions.
    pub(super) fn plots(&self) -> Vec<(Pane<'_>, &Layout)> {
        let panes = self.panes();
        match panes.regions {
            [] => vec![(panes.main, &self.screen.layout)],
            regions => panes.iter().zip(regions.iter().map(|region| &region.layout)).collect(),
        }
    }

    /// None unless some tracks are out of sight.
    pub(super) fn scroll_thumb(&self) -> Option<Rect> {
        const SHORTEST: f32 = 24.0;
        let rail = self.screen.layout.scroll_bar;
        let part = self.whole.offsets.pan_zoom_to(self.camera().offsets);
        (rail.is_positive() && !self.layout.slots.is_empty() && part.scale < 1.0).then(|| {
            let height = (part.scale as f32 * rail.height()).max(SHORTEST);
            let share = (part.shift / (1.0 - part.scale)).clamp(0.0, 1.0) as f32;
            let top = rail.top() + share * (rail.height() - height);
            rail.with_min_y(top).with_max_y(top + height)
        })
    }

    pub(super) fn bounds_at(&self, position: usize) -> Option<Bounds> {
        self.trace.with_element(position, |element| element.bounds).ok()
    }

    /// The selected times and heights.
    pub(super) fn selected_box(&self) -> Option<Bounds> {
        let Settings { select, select_rows, .. } = self.settings;
        (select.is_some() || select_rows.is_some()).then(|| self.home.with(select, select_rows).bounds().drawn())
    }

    /// The position of the selected element, once it has been found.
    pub(super) fn selected_element(&self) -> Option<usize> {
        self.analysis.position(self.settings.element?)
    }

    /// All highlighted elements on the tracks that are shown.
    pub(super) fn hits(&self) -> Selection {
        let highlighted_by = self.coloring.highlights().then(|| self.coloring.clone());
        Selection { window: self.trace.extent(), heights: None, layout: self.layout.clone(), highlighted_by }
    }

    /// Those of them in the selected box, or else in the chosen region.
    pub(super) fn selection(&self) -> Selection {
        let selected = self.selected_box();
        let time = selected.unwrap_or(self.region);
        let heights = selected.filter(|_| self.settings.select_rows.is_some()).map(|boxed| boxed.low..boxed.high);
        Selection { window: Bounds { start: time.start, end: time.end, ..self.region }, heights, ..self.hits() }
    }

    /// The bars under the picture sum up the chosen region, and the one beside it the selected time.
    pub(super) fn bar_scopes(&self) -> [Bounds; 2] {
        let extent = self.trace.extent();
        let time = self.selected_box().unwrap_or(extent);
        [self.region, Bounds { start: time.start, end: time.end, ..extent }]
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
    let everything = layout.lines.as_ref().map_or(trace.extent(), |lines| layout.across(lines, region));
    let part = layout.place(region).filter(|_| region != trace.extent());
    Camera::over(trace, layout, part.unwrap_or(everything))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::trace::import::testing::read;
    use crate::views::settings;

    #[test]
    fn the_window_does_not_wait_for_a_new_colouring() {
        let rows: String =
            (0..=2000).map(|row| format!("{row},{},0,1,{}\n", row + 1, ["cat", "dog"][row % 2])).collect();
        let trace = read(format!("start,end,low,high,name\n{rows}")).unwrap();
        let mut timeline = Timeline::new(String::new(), trace, settings::defaults()).unwrap();
        assert!(timeline.adopt(settings::from_flags(&["--color", "nothing"])).is_err());
        timeline.adopt(settings::from_flags(&["--search", "dog"])).unwrap();
        assert!(!timeline.recolor(Effort::Background).unwrap() && !timeline.coloring.highlights());
        while !timeline.analyse(Effort::Background).unwrap() {}
        assert_eq!(timeline.matches.value().map(|matches| **matches), Some(1000));
    }
}
