//! What a video of a stack shows: its layers finding their order, and then the largest of them.

use super::Stack;
use super::settings::Settings;
use crate::format;
use crate::series::Method;
use crate::views::{Keyframe, Stop, Story, widgets};

const STOPS: usize = 3;

impl Stack {
    pub(super) fn story(&self) -> Vec<Stop<Settings>> {
        let chart = &*self.chart;
        let order = if self.settings.order == Method::Input { Method::Best } else { self.settings.order };
        let at = |progress| Settings { order, progress, ..self.settings.clone() };
        let [from, to] = [self.settings.from_order, order].map(|method| widgets::value_name(&method));
        let title = self.settings.title.clone().unwrap_or_else(|| self.title());
        let layers = format::counted(chart.arrangement.order.len() as u64, "layer");

        let mut story = Story::opening_on(at(0.0), at(1.0), &title, &layers);
        story.then(Keyframe::new(at(0.0), 0.0, 1.5).captioned(format!("Layers in {from} order")));
        story.then(Keyframe::new(at(1.0), 4.5, 1.2).captioned(format!("Settling into {to} order")));
        let is_told = |&layer: &usize| chart.shown[layer] && chart.layers.rest != Some(layer);
        for layer in chart.layers.by_size().into_iter().filter(is_told).take(STOPS) {
            let name = &chart.layers.names[layer];
            story.select(Some(name));
            story.point_out(at(1.0), name, &chart.layers.describe(layer));
        }
        story.end("The largest layers", [])
    }
}
