//! What a video of a complexity plot shows: the curves growing, and then the verdicts that matter most.

use super::Complexity;
use super::render::verdict_sentence;
use super::settings::Settings;
use crate::format;
use crate::views::{Easing, Keyframe, MOST_STOPS, Stop, Story};

impl Complexity {
    pub(super) fn story(&self) -> Vec<Stop<Settings>> {
        let analysis = &*self.analysis;
        let at = |progress| Settings { progress, ..self.settings.clone() };
        let title = self.settings.title.as_ref().unwrap_or(&analysis.loaded.title);
        let count = self.shown().into_iter().filter(|&is_shown| is_shown).count();
        let subtitle = format!("The order of growth of {} series", format::count(count as u64));

        let mut story = Story::new(at(1.0), title, &subtitle);
        let growing = Keyframe { easing: Easing::Linear, ..Keyframe::new(at(1.0), 5.0, 1.0) };
        for keyframe in [Keyframe::new(at(0.05), 0.6, 0.0), growing] {
            story.then(keyframe.captioned("As the input grows, each curve nears its class"));
        }
        for series in self.series_to_tell() {
            let name = &analysis.loaded.series[series].name;
            story.select(Some(name));
            story.point_out(at(1.0), name, &verdict_sentence(analysis, series));
        }
        story.end("What grows fastest", [])
    }

    /// One series of each class, from the fastest growth down. One that no class fits comes last, and is never left out.
    fn series_to_tell(&self) -> Vec<usize> {
        let verdict = |series: usize| &self.analysis.findings[series].verdict;
        let shown = self.shown();
        let shown = (0..shown.len()).filter(|&series| shown[series]);
        let (unfitted, mut told): (Vec<_>, Vec<_>) = shown.partition(|&series| verdict(series).is_poor());
        crate::sort::by(&mut told, |&a, &b| verdict(b).best.class.order(&verdict(a).best.class));
        told.dedup_by_key(|series| verdict(*series).best.class);
        told.truncate(MOST_STOPS - usize::from(!unfitted.is_empty()));
        told.extend(unfitted.first());
        told
    }
}
