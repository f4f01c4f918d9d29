//! Moves the camera: by gestures, along the list of tracks, and to an element.

use crate::trace::model::{Bounds, TraceKind};
use crate::views::PanZoom;
use crate::views::timeline::camera::Camera;
use crate::views::timeline::picking;
use crate::views::timeline::settings::Settings;
use crate::views::timeline::state::Timeline;
use crate::views::timeline::tracks::Arrangement;

/// In points. Where fitting all tracks would make rows lower than this, the window opens on the first tracks only.
const LOWEST_ROW: f64 = 5.0;
const READABLE_ROW: f64 = 16.0;
/// Rows gain nothing from growing taller than a name.
const TALLEST_ROW: f64 = 28.0;
/// A trace with fewer tracks is shown whole, however deep they are.
const MANY_TRACKS: usize = 8;

impl Timeline {
    /// Takes settings that the user made from the choices offered, which cannot be refused.
    pub(super) fn change(&mut self, mut settings: Settings) {
        if settings == self.settings {
            return;
        }
        let is_rearranged = Arrangement::differs(&settings, &self.settings);
        let is_filtered = settings.tracks != self.settings.tracks;
        if is_rearranged {
            // Its lines will hold other tracks.
            settings.select_rows = None;
        }
        let were_rows_readable = self.row_points() >= LOWEST_ROW;
        if is_filtered {
            settings.range = None;
        }
        let applied = self.adopt(settings);
        debug_assert!(applied.is_ok(), "{applied:?}");
        if is_rearranged {
            self.scroll_within(self.whole.offsets.pan_zoom_to(self.camera().offsets));
            if were_rows_readable {
                self.keep_rows_readable();
            }
        }
    }

    pub(super) fn show_everything(&mut self) {
        self.change(Settings { time: None, range: None, region: None, ..self.settings.clone() });
    }

    pub(super) fn squeeze(&mut self) {
        let window = if self.coloring.highlights() { self.whole } else { self.camera() }.bounds();
        if let Some(placed) = picking::squeeze(&self.trace, &self.coloring, &self.layout, window) {
            self.look_at(Camera::over(&self.trace, &self.layout, placed));
        }
    }

    /// Threads and lanes are read one by one, as a list. A history's files are read as one picture.
    fn is_list(&self) -> bool {
        !self.layout.slots.is_empty() && self.trace.info.kind != TraceKind::History
    }

    fn row_points(&self) -> f64 {
        self.panes().main.line_points().into()
    }

    /// Shows only the first tracks if all together are too low to read, unless the user chose what to show.
    pub(super) fn keep_rows_readable(&mut self) {
        let has_many = self.is_list() && self.layout.slots.len() >= MANY_TRACKS;
        if has_many && self.settings.range.is_none() && self.row_points() < LOWEST_ROW {
            let first_rows = PanZoom { shift: 0.0, scale: self.row_points() / READABLE_ROW };
            self.settings.range = Some(self.home.offsets.after_pan_zoom(first_rows));
        }
    }

    /// Follows a gesture whose `y` runs up the screen.
    pub(super) fn move_camera(&mut self, x: PanZoom, mut y: PanZoom) {
        let zooms_both = x.scale == y.scale && x.scale != 1.0;
        if self.is_list() && zooms_both && y.scale > 1.0 && self.camera().time != self.whole.time {
            // The rows shrink only once all time is in view.
            y = PanZoom::NONE;
        } else if self.trace.info.offsets.runs_downward() {
            let tallest = if self.is_list() && zooms_both { READABLE_ROW } else { TALLEST_ROW };
            y = y.no_shorter_than(self.row_points() / tallest);
        }
        let is_drag = y.scale == 1.0;
        self.look_at(self.camera().moved(x, y, self.whole));
        if self.is_list() && is_drag {
            self.scroll_within(self.whole.offsets.pan_zoom_to(self.camera().offsets));
        }
    }

    /// Shows this part of all lines, moved so that it lies within them.
    fn scroll_within(&mut self, part: PanZoom) {
        let shift = part.shift.min(1.0 - part.scale).max(0.0);
        let offsets = match part.scale {
            1.0.. => self.whole.offsets,
            _ => self.whole.offsets.after_pan_zoom(PanZoom { shift, ..part }),
        };
        if part.scale >= 1.0 || part != self.whole.offsets.pan_zoom_to(self.camera().offsets) || shift != part.shift {
            self.look_at(self.camera().with(None, Some(offsets)));
        }
    }

    /// Down the list of tracks.
    pub(super) fn scroll_by(&mut self, points: f32) {
        if points != 0.0 && !self.layout.slots.is_empty() {
            let part = self.whole.offsets.pan_zoom_to(self.camera().offsets);
            let pages = f64::from(points / self.screen.layout.plot.height());
            self.scroll_within(PanZoom { shift: part.shift + pages * part.scale, ..part });
        }
    }

    /// `share` is 0 at the top of the list, and 1 at its end.
    pub(super) fn scroll_to(&mut self, share: f64) {
        let part = self.whole.offsets.pan_zoom_to(self.camera().offsets);
        self.scroll_within(PanZoom { shift: share * (1.0 - part.scale), ..part });
    }

    /// Fills the width with an element.
    pub(super) fn zoom_to(&mut self, bounds: Bounds) {
        let close = Camera::on(&self.trace, bounds).moved(PanZoom::around(0.5, 1.4), PanZoom::NONE, self.whole);
        self.look_at(self.camera().with(Some(close.time), None));
        self.reveal_row(bounds);
    }

    /// Moves the camera no more than it takes to see an element.
    pub(super) fn reveal(&mut self, bounds: Bounds) {
        /// In points.
        const NARROWEST: f64 = 6.0;
        /// An element that needs a zoom then takes this share of the width.
        const SHARE: f64 = 0.125;
        let camera = self.camera();
        let own = camera.time.pan_zoom_to(Camera::on(&self.trace, bounds).time);
        let is_too_narrow = bounds.duration() > 0 && own.scale * f64::from(self.screen.layout.plot.width()) < NARROWEST;
        let is_too_wide = own.scale > 1.0;
        let scale = if is_too_narrow {
            own.scale / SHARE
        } else if is_too_wide {
            2.0 * own.scale
        } else {
            1.0
        };
        if scale != 1.0 || own.shift < 0.0 || own.shift + own.scale > 1.0 {
            let centred = PanZoom { shift: own.shift + (own.scale - scale) / 2.0, scale };
            self.look_at(camera.moved(centred, PanZoom::NONE, self.whole));
        }
        self.reveal_row(bounds);
    }

    /// A list that scrolls shows more or fewer rows when the plot grows by `points`, and keeps their height.
    pub(super) fn keep_row_height(&mut self, points: f32) {
        let height = self.screen.layout.plot.height();
        if self.is_list() && self.settings.range.is_some() && height > 0.0 && height + points > 0.0 {
            let part = self.whole.offsets.pan_zoom_to(self.camera().offsets);
            self.scroll_within(PanZoom { scale: part.scale * f64::from((height + points) / height), ..part });
            self.screen.layout.plot.max.y += points;
            let selected = self.selected_element().and_then(|position| self.bounds_at(position));
            selected.filter(|_| points < 0.0).into_iter().for_each(|bounds| self.reveal_row(bounds));
        }
    }

    /// Moves up or down only if the element is out of sight, and zooms only if it is too low to see.
    fn reveal_row(&mut self, bounds: Bounds) {
        let pane = self.panes().of(bounds);
        let Some(placed) = self.layout.place(bounds.drawn()) else { return };
        let rect = pane.viewport.rect(placed);
        let own_height = pane.viewport.y.scale.abs() * placed.height() as f64;
        let height = if self.layout.slots.is_empty() { own_height } else { self.row_points() };
        let is_in_sight = pane.area.top() - 1.0 <= rect.top() && rect.bottom() <= pane.area.bottom() + 1.0;
        if is_in_sight && height >= LOWEST_ROW {
            return;
        }
        let plot_height = f64::from(self.screen.layout.plot.height());
        let scale = if height < LOWEST_ROW { height / READABLE_ROW } else { (1.4 * height / plot_height).max(1.0) };
        let camera = self.camera();
        let own = camera.offsets.pan_zoom_to(Camera::over(&self.trace, &self.layout, placed).offsets);
        let centred = camera.offsets.after_pan_zoom(PanZoom { shift: own.shift + (own.scale - scale) / 2.0, scale });
        self.scroll_within(self.whole.offsets.pan_zoom_to(centred));
    }
}
