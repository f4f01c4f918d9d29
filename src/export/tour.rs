//! A tour in time: which shot and which caption belong to each moment.

use super::{Figure, Shot};
use crate::canvas::{Canvas, TextStyle};
use crate::error::Result;
use crate::views::{AnyView, Keyframe, Look, blend_tables, settings};
use egui::{Align2, Rect};

const FADE_SECONDS: f64 = 0.3;
const CAPTION_HEIGHT: f32 = 46.0;

/// Never empty, and its first keyframe takes no travel.
pub(crate) struct Tour(Vec<Keyframe<Shot>>);

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Caption {
    text: String,
    opacity: f32,
}

impl Tour {
    /// The figure's keyframes, or else its view's own tour.
    pub fn of(figure: &Figure) -> Self {
        let mut keyframes = figure.document.keyframes.clone();
        if keyframes.is_empty() {
            let look = &figure.document.look;
            for keyframe in figure.view.tour() {
                let caption = if look.bare { String::new() } else { keyframe.caption.clone() };
                keyframes.push(keyframe.map(|settings| Shot { settings, look: look.clone() }).captioned(caption));
            }
            if keyframes.first().is_none_or(|first| first.travel > 0.0) {
                keyframes.insert(0, Keyframe::new(figure.shot(), 0.0, 0.0));
            }
        }
        keyframes[0].travel = 0.0;
        Self(keyframes)
    }

    pub fn into_keyframes(self) -> Vec<Keyframe<Shot>> {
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

    pub fn shot(&self, view: &dyn AnyView, seconds: f64) -> Result<Shot> {
        let (index, since) = self.locate(seconds);
        let Keyframe { settings: to, travel, easing, .. } = &self.0[index];
        // Sums of seconds are inexact, and the last frame must be the last keyframe itself.
        if since >= travel - 1e-9 {
            return Ok(to.clone());
        }
        let (from, t) = (&self.0[index - 1].settings, easing.apply(since / travel));
        let look = blend_tables(&settings::to_table(&from.look), &settings::to_table(&to.look), t);
        let look = Look { size: to.look.size, ..settings::from_table(&look)? };
        Ok(Shot { settings: view.blend(&from.settings, &to.settings, t)?, look })
    }

    /// None if the tour has no captions at all, so that no room is kept for them.
    pub fn caption(&self, seconds: f64) -> Option<Caption> {
        let (index, since) = self.locate(seconds);
        let text = &self.0[index].caption;
        let changes = |other: Option<&Keyframe<Shot>>| other.is_some_and(|other| other.caption != *text);
        let fade = |changes: bool, seconds: f64| if changes { (seconds / FADE_SECONDS).clamp(0.0, 1.0) } else { 1.0 };
        let fade_in = fade(changes(self.0[..index].last()), since);
        let fade_out = fade(changes(self.0.get(index + 1)), length(&self.0[index]) - since);
        let any = self.0.iter().any(|keyframe| !keyframe.caption.is_empty());
        any.then(|| Caption { text: text.clone(), opacity: fade_in.min(fade_out) as f32 })
    }
}

fn length(keyframe: &Keyframe<Shot>) -> f64 {
    keyframe.travel + keyframe.hold
}

impl Caption {
    /// Runs `draw` on the canvas less a strip for the caption, which therefore hides neither data nor axes.
    pub fn under<T>(caption: Option<&Self>, canvas: &mut Canvas, draw: impl FnOnce(&mut Canvas) -> T) -> T {
        let Some(Self { text, opacity }) = caption else { return draw(canvas) };
        let whole = canvas.area;
        let height = CAPTION_HEIGHT.min(whole.height() / 8.0);
        canvas.area = canvas.snap(whole.with_max_y(whole.bottom() - height));
        let drawn = canvas.clipped(canvas.area, draw);
        canvas.area = whole;

        let strip = Rect::from_x_y_ranges(whole.x_range(), whole.bottom() - height..=whole.bottom());
        let style = TextStyle::new(height * 0.42, canvas.colors.text.gamma_multiply(*opacity));
        let room = strip.width() - height;
        let squeeze = (0.98 * room / canvas.measure(text, style).x).clamp(0.55, 1.0);
        let style = TextStyle { size: style.size * squeeze, ..style }.within(room);
        canvas.text(strip.lerp_inside([0.5, 0.42]), Align2::CENTER_CENTER, text, style);
        drawn
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn tour(steps: &[(f64, f64, &str)]) -> Tour {
        let shot = Shot { settings: toml::Table::new(), look: settings::defaults() };
        Tour(
            steps
                .iter()
                .map(|&(travel, hold, text)| Keyframe::new(shot.clone(), travel, hold).captioned(text))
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
