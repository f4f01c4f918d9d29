//! A tour in time: which settings and which caption belong to each moment.

use super::{Caption, Figure, PictureSettings};
use crate::error::Result;
use crate::views::{AnyView, Keyframe, Look, blend_tables, settings};

const FADE_SECONDS: f64 = 0.3;

/// Never empty, and its first keyframe takes no travel.
pub(crate) struct Tour(Vec<Keyframe<PictureSettings>>);

impl Tour {
    /// The figure's keyframes, or else its view's own tour.
    pub fn of(figure: &Figure) -> Self {
        let mut keyframes = figure.document.keyframes.clone();
        if keyframes.is_empty() {
            let look = &figure.document.look;
            for keyframe in figure.view.tour() {
                let caption = if look.bare { String::new() } else { keyframe.caption.clone() };
                keyframes
                    .push(keyframe.map(|settings| PictureSettings { settings, look: look.clone() }).captioned(caption));
            }
            if keyframes.first().is_none_or(|first| first.travel > 0.0) {
                keyframes.insert(0, Keyframe::new(figure.picture_settings(), 0.0, 0.0));
            }
        }
        keyframes[0].travel = 0.0;
        Self(keyframes)
    }

    pub fn into_keyframes(self) -> Vec<Keyframe<PictureSettings>> {
        self.0
    }

    pub fn seconds(&self) -> f64 {
        self.0.iter().map(length).sum()
    }

    /// The keyframe being approached or rested on, and the seconds since leaving the one before.
    pub fn locate(&self, mut seconds: f64) -> (usize, f64) {
        let mut index = 0;
        while index + 1 < self.0.len() && seconds > length(&self.0[index]) {
            seconds -= length(&self.0[index]);
            index += 1;
        }
        (index, seconds)
    }

    pub fn picture_settings(&self, view: &dyn AnyView, seconds: f64) -> Result<PictureSettings> {
        let (index, since) = self.locate(seconds);
        let Keyframe { settings: to, travel, easing, .. } = &self.0[index];
        // Sums of seconds are inexact, and the last frame must be the last keyframe itself.
        if since >= travel - 1e-9 {
            return Ok(to.clone());
        }
        let from = &self.0[index - 1].settings;
        let t = easing.apply(since / travel);
        let look = blend_tables(&settings::to_table(&from.look), &settings::to_table(&to.look), t);
        let look = Look { size: to.look.size, ..settings::from_table(&look)? };
        Ok(PictureSettings { settings: view.blend(&from.settings, &to.settings, t)?, look })
    }

    /// None if the tour has no captions at all, so that no room is kept for them.
    pub fn caption(&self, seconds: f64) -> Option<Caption> {
        let (index, since) = self.locate(seconds);
        let text = &self.0[index].caption;
        let changes = |other: Option<&Keyframe<PictureSettings>>| other.is_some_and(|other| other.caption != *text);
        let fade = |changes: bool, seconds: f64| if changes { (seconds / FADE_SECONDS).clamp(0.0, 1.0) } else { 1.0 };
        let fade_in = fade(changes(self.0[..index].last()), since);
        let fade_out = fade(changes(self.0.get(index + 1)), length(&self.0[index]) - since);
        let any = self.0.iter().any(|keyframe| !keyframe.caption.is_empty());
        any.then(|| Caption { text: text.clone(), opacity: fade_in.min(fade_out) as f32 })
    }
}

fn length(keyframe: &Keyframe<PictureSettings>) -> f64 {
    keyframe.travel + keyframe.hold
}

#[cfg(test)]
mod tests {
    use super::*;

    fn tour(steps: &[(f64, f64, &str)]) -> Tour {
        let picture = PictureSettings { settings: toml::Table::new(), look: settings::defaults() };
        Tour(
            steps
                .iter()
                .map(|&(travel, hold, text)| Keyframe::new(picture.clone(), travel, hold).captioned(text))
                .collect(),
        )
    }

    #[test]
    fn each_moment_belongs_to_the_keyframe_that_it_leads_to() {
        let tour = tour(&[(0.0, 1.0, ""), (2.0, 0.0, ""), (0.0, 0.0, ""), (1.0, 1.0, "")]);
        assert_eq!(tour.seconds(), 5.0);
        assert_eq!([0.0, 1.5, 3.5, 5.0].map(|at| tour.locate(at)), [(0, 0.0), (1, 0.5), (3, 0.5), (3, 2.0)]);
        assert_eq!(tour.caption(1.0), None);
    }

    #[test]
    fn a_caption_fades_only_where_its_text_changes() {
        let tour = tour(&[(0.0, 1.0, "a"), (1.0, 0.0, "a"), (1.0, 0.0, "b")]);
        let opacities = [0.0, 1.0, 1.85, 2.0, 2.15, 3.0].map(|at| (tour.caption(at).unwrap().opacity * 10.0).round());
        assert_eq!(opacities, [10.0, 10.0, 5.0, 0.0, 5.0, 10.0]);
    }
}
