//! What a video of a flame graph shows: the whole, and then where its heaviest names are.

use super::report;
use super::settings::Settings;
use crate::trace::analysis::call_tree::NameTotal;
use crate::views::flame_graph::{Camera, Flame};
use crate::views::{Interval, Keyframe, plot};

const STOPS: usize = 3;
/// The camera shows this many times a node's width, so that its neighbours give it a scale.
const CONTEXT: f64 = 1.8;

pub(super) fn heaviest_names(flame: &Flame, title: &str, start: &Settings) -> Vec<Keyframe<Settings>> {
    let total = report::summary(flame);
    let mut tour = vec![
        Keyframe::new(start.clone(), 0.0, 2.0).captioned(format!("{title}\n{total}")),
        Keyframe::new(start.clone(), 0.0, 1.5).captioned(&total),
    ];
    let mut summary = total;
    let heaviest = flame.names.iter().take(STOPS).filter(|sums| sums.own.change() != 0.0);
    for (index, sums) in heaviest.enumerate() {
        let Some(there) = close_up(flame, sums, start) else { continue };
        let caption = format!("{}. {}", index + 1, flame.tree.short_name(sums.name));
        // A flight from one close-up straight to the next would lose the viewer.
        if index > 0 {
            tour.push(Keyframe::new(start.clone(), 0.9, 0.0).captioned(&caption));
        }
        summary += &format!("\n{}. {}", index + 1, there.callout);
        tour.push(Keyframe::new(there, 1.4, 2.4).captioned(caption));
    }
    tour.push(Keyframe::new(start.clone(), 1.3, 0.0));
    tour.push(Keyframe::new(start.clone(), 0.0, 3.5).captioned(summary));
    tour
}

fn close_up(flame: &Flame, sums: &NameTotal, start: &Settings) -> Option<Settings> {
    let (row, node) = flame.largest_node(sums.name)?;
    let Camera { zoom, scroll } = flame.camera_on(row, node);
    let zoom = plot::WHOLE.holding(zoom.at(0.5 - CONTEXT / 2.0), zoom.length() * CONTEXT);
    let select = Some(flame.tree.name(sums.name).to_owned());
    let callout = format!("{} by itself: {}", flame.tree.short_name(sums.name), flame.describe(&sums.own));
    Some(Settings { zoom, scroll, select, callout, ..start.clone() })
}

pub(super) fn benchmark_path(settings: &Settings) -> Vec<Settings> {
    let zooms = [Interval { from: 0.2, to: 0.25 }, Interval { from: 0.7, to: 0.9 }, plot::WHOLE];
    zooms.map(|zoom| Settings { zoom, ..settings.clone() }).into()
}
