//! What a video of a flame graph shows: the whole, and then where its heaviest names are.

use super::report;
use super::settings::Settings;
use super::{Camera, Flame};
use crate::trace::analysis::call_tree::NameTotal;
use crate::views::{Keyframe, Stop, Story, plot};

const STOPS: usize = 3;
/// The camera shows this many times a node's width, so that its neighbours give it a scale.
const CONTEXT: f64 = 1.8;

pub(super) fn heaviest_names(flame: &Flame, title: &str, start: &Settings) -> Vec<Stop<Settings>> {
    let total = report::summary(flame);
    let mut story = Story::new(start.clone(), title, &total);
    story.then(Keyframe::new(start.clone(), 0.0, 1.6).captioned("The wider a box, the more it weighs"));
    for sums in flame.names.iter().take(STOPS).filter(|sums| sums.own.change() != 0.0) {
        let Some(there) = close_up(flame, sums, start) else { continue };
        let text = there.callout.clone();
        story.select(Some(flame.tree.name(sums.name)));
        story.fly_to(there, 1.4, &flame.tree.short_name(sums.name), &text);
    }
    story.end("What stands out", [format!("In all: {total}")])
}

fn close_up(flame: &Flame, sums: &NameTotal, start: &Settings) -> Option<Settings> {
    let (row, node) = flame.largest_node(sums.name)?;
    let Camera { zoom, scroll } = flame.camera_on(row, node);
    let zoom = plot::WHOLE.holding(zoom.at(0.5 - CONTEXT / 2.0), zoom.length() * CONTEXT);
    let callout = format!("{} by itself: {}", flame.tree.short_name(sums.name), flame.describe(&sums.own));
    Some(Settings { zoom, scroll, callout, ..start.clone() })
}
