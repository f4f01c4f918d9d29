//! What a video of a flame graph shows: the whole, and then where its heaviest names are.

use super::report;
use super::settings::Settings;
use crate::trace::analysis::call_tree::NameTotal;
use crate::views::flame_graph::{Camera, Flame};
use crate::views::{Interval, Keyframe, plot};

const STOPS: usize = 3;
/// The camera shows this many times a node's width, so that its neighbours give it a scale.
const CONTEXT: f64 = 1.8;

pub(super) fn heaviest_names(flame: &Flame, settings: &Settings) -> Vec<Keyframe<Settings>> {
    let stop = |sums: &NameTotal| {
        let (row, node) = flame.largest_node(sums.name, |node| node.own.change().abs())?;
        let Camera { zoom, scroll } = flame.camera_on(row, node);
        let zoom = plot::WHOLE.holding(zoom.at(0.5 - CONTEXT / 2.0), zoom.length() * CONTEXT);
        let name = flame.tree.name(sums.name);
        let there = Settings { zoom, scroll, select: Some(name.to_owned()), ..settings.clone() };
        Some(Keyframe::new(there, 1.6, 2.2).captioned(format!("{name} itself: {}", flame.describe(&sums.own))))
    };
    let whole = |travel| Keyframe::new(settings.clone(), travel, 2.0).captioned(report::summary(flame));
    let stops = flame.names.iter().take(STOPS).filter(|sums| sums.own.change() != 0.0).filter_map(stop);
    std::iter::once(whole(0.0)).chain(stops).chain([whole(1.6)]).collect()
}

pub(super) fn benchmark_path(settings: &Settings) -> Vec<Settings> {
    let zooms = [Interval { from: 0.2, to: 0.25 }, Interval { from: 0.7, to: 0.9 }, plot::WHOLE];
    zooms.map(|zoom| Settings { zoom, ..settings.clone() }).into()
}
