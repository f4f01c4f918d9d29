//! Chooses the flows that a frame draws.

use crate::canvas::Canvas;
use crate::store::Store;
use crate::trace::model::Bounds;
use crate::views::Drawn;
use crate::views::timeline::chart::{draw_plain_arrows, draw_strong_arrows};
use crate::views::timeline::relations;
use crate::views::timeline::settings::Flows;
use crate::views::timeline::state::State;
use std::task::Poll;

/// More arrows would hide the picture, so a fair sample stands for them.
const MOST_AT_REST: usize = 1100;
/// More would slow a moving frame on a software adapter.
const MOST_WHILE_MOVING: usize = 64;
const MOST_OF_SELECTED: usize = 200;

pub(in crate::views::timeline) struct DrawnFlows {
    /// Of the arrows that were wanted.
    pub share: f64,
    pub drawn: Drawn,
}

pub(super) fn draw(canvas: &mut Canvas, state: &State, store: &Store, is_moving: bool) -> DrawnFlows {
    let wants_arrows = match state.settings.flows {
        Flows::None => false,
        Flows::Selected => store.selection.element.is_some() || state.settings.waited_for.is_some(),
        Flows::All => true,
    };
    let Some(Poll::Ready(Some(index))) = wants_arrows.then(|| relations::flow_index(state, store)) else {
        return DrawnFlows { share: 1.0, drawn: Drawn::Exact };
    };
    let subplots = state.subplots();
    let windows: Vec<Bounds> = subplots.iter().map(|subplot| subplot.window()).collect();
    let is_in_sight = |bounds| windows.iter().any(|&window| state.layout.reaches(bounds, window));
    let causes = state.causes.as_ref().map(|causes| &causes.flows);
    let crowd = if state.settings.flows == Flows::All { Some(&*index) } else { causes };
    let sample = crowd.map(|crowd| crowd.sample(is_in_sight, if is_moving { MOST_WHILE_MOVING } else { MOST_AT_REST }));
    canvas.clipped(subplots.main.plot, |canvas| {
        if let Some(sample) = &sample {
            draw_plain_arrows(canvas, &subplots, &sample.arrows, sample.share);
        }
        if let Some(position) = store.selected_position() {
            let own: Vec<_> = index.incoming(position).chain(index.outgoing(position)).take(MOST_OF_SELECTED).collect();
            if sample.is_none() {
                let mut inner = relations::arrows_within(state, &index, position, MOST_OF_SELECTED);
                inner.retain(|arrow| !own.contains(arrow));
                draw_plain_arrows(canvas, &subplots, &inner, 1.0);
            }
            draw_strong_arrows(canvas, &subplots, &own, canvas.colors.accent);
        }
    });
    let share = sample.map_or(1.0, |sample| sample.share);
    DrawnFlows { share, drawn: if is_moving && share < 1.0 { Drawn::Refining } else { Drawn::Exact } }
}
