//! Chooses the flows that a frame draws.

use super::chart::{draw_plain_arrows, draw_strong_arrows};
use super::settings::Flows;
use super::state::Timeline;
use crate::canvas::Canvas;
use crate::error::Result;
use crate::jobs::Effort;
use crate::trace::analysis::flows::{Arrow, FlowIndex};
use crate::trace::model::{Bounds, TrackKind};
use crate::views::{DrawMode, Drawn};

/// More arrows would hide the picture, so a fair sample stands for them.
const MOST_AT_REST: usize = 1100;
/// More would slow a moving frame on a software adapter.
const MOST_WHILE_MOVING: usize = 64;
const MOST_OF_SELECTED: usize = 200;

impl Timeline {
    /// Keeps in `screen.share_of_flows` what share of the wanted arrows was drawn.
    pub(super) fn draw_flows(&mut self, canvas: &mut Canvas, draw_mode: DrawMode, effort: Effort) -> Result<Drawn> {
        self.screen.share_of_flows = 1.0;
        let camera = self.camera();
        let is_moving =
            self.screen.last_camera.replace(camera).is_some_and(|last| last != camera) && draw_mode == DrawMode::Live;
        let wants_arrows = match self.settings.flows {
            Flows::None => false,
            Flows::Selected => self.settings.element.is_some() || self.settings.waited_for.is_some(),
            Flows::All => true,
        };
        if !wants_arrows || self.trace.flows.is_empty() {
            return Ok(Drawn::Exact);
        }
        let Some(index) = self.analysis.flow_index(&self.trace, effort)? else { return Ok(Drawn::Refining) };

        let panes = self.panes();
        let windows: Vec<Bounds> = panes.iter().map(|pane| pane.window()).collect();
        let is_in_sight = |bounds| windows.iter().any(|&window| self.layout.reaches(bounds, window));
        let causes = self.analysis.causes().map(|causes| &causes.flows);
        let crowd = if self.settings.flows == Flows::All { Some(&*index) } else { causes };
        let sample =
            crowd.map(|crowd| crowd.sample(is_in_sight, if is_moving { MOST_WHILE_MOVING } else { MOST_AT_REST }));
        canvas.clipped(panes.main.plot, |canvas| {
            if let Some(sample) = &sample {
                draw_plain_arrows(canvas, &panes, &sample.arrows, sample.share);
            }
            if let Some(position) = self.selected_element() {
                let own: Vec<_> =
                    index.incoming(position).chain(index.outgoing(position)).take(MOST_OF_SELECTED).collect();
                if sample.is_none() {
                    let mut inner = self.arrows_within(&index, position, MOST_OF_SELECTED);
                    inner.retain(|arrow| !own.contains(arrow));
                    draw_plain_arrows(canvas, &panes, &inner, 1.0);
                }
                draw_strong_arrows(canvas, &panes, &own, canvas.colors.accent);
            }
        });
        self.screen.share_of_flows = sample.map_or(1.0, |sample| sample.share);
        Ok(if is_moving && self.screen.share_of_flows < 1.0 { Drawn::Refining } else { Drawn::Exact })
    }

    /// At most `most` of the arrows that touch the span at `position`, or the calls that it makes.
    pub(super) fn arrows_within(&self, index: &FlowIndex, position: usize, most: usize) -> Vec<Arrow> {
        let Some(calls) = self.box_of_calls(position) else { return Vec::new() };
        index.sample(|bounds| bounds.overlaps(calls), most).arrows
    }

    /// Around a span and all that lies under it on its thread.
    pub(super) fn box_of_calls(&self, position: usize) -> Option<Bounds> {
        let span = self.bounds_at(position)?.drawn();
        let tracks = &self.trace.info.tracks;
        let track = &tracks[tracks.at(span.low)?.index()];
        Some(if track.kind == TrackKind::Thread { Bounds { high: track.high, ..span } } else { span })
    }
}
