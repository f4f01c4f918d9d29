//! A tour in time: which settings and which caption belong to each moment.

use super::{Caption, Figure, PictureSettings};
use crate::error::Result;
use crate::views::{Keyframe, OutputStyle, Panes, blend_tables, settings};

const FADE_SECONDS: f64 = 0.3;

/// Settings that cannot be blended cross-fade during this part of a move.
const CROSS_FADE: std::ops::Range<f64> = 0.25..0.75;

/// One moment of a video.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct TourFrame {
    pub picture: PictureSettings,
    /// What is still showing through the picture, and how much of it, from 1 down to 0.
    pub fading: Option<(PictureSettings, f32)>,
    pub caption: Option<Caption>,
}

/// Never empty, and its first keyframe takes no travel.
pub(crate) struct Tour(Vec<Keyframe<PictureSettings>>);

impl Tour {
    /// The figure's keyframes, or else its view's own tour.
    pub fn of(figure: &Figure) -> Self {
        let mut keyframes = figure.document.scene.keyframes.clone();
        if keyframes.is_empty() {
            let style = &figure.document.scene.style;
            for keyframe in figure.panes.tour() {
                let caption = if style.bare { String::new() } else { keyframe.caption.clone() };
                keyframes
                    .push(keyframe.map(|panes| PictureSettings { panes, style: style.clone() }).captioned(caption));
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

    /// The keyframe being approached, and how far the move to it has come. None while it is rested on.
    fn progress(&self, seconds: f64) -> (usize, Option<f64>) {
        let (index, since) = self.locate(seconds);
        let Keyframe { travel, easing, .. } = &self.0[index];
        // Sums of seconds are inexact, and the last frame must be the last keyframe itself.
        (index, (since < travel - 1e-9).then(|| easing.apply(since / travel)))
    }

    pub fn picture_settings(&self, panes: &Panes, seconds: f64) -> Result<PictureSettings> {
        match self.progress(seconds) {
            (index, Some(t)) => self.on_the_way(panes, index, t),
            (index, None) => Ok(self.0[index].settings.clone()),
        }
    }

    fn on_the_way(&self, panes: &Panes, index: usize, t: f64) -> Result<PictureSettings> {
        let from = &self.0[index - 1].settings;
        let to = &self.0[index].settings;
        let style = blend_tables(&settings::to_table(&from.style), &settings::to_table(&to.style), t);
        let style = OutputStyle { size: to.style.size, ..settings::from_table(&style)? };
        Ok(PictureSettings { panes: panes.blend(&from.panes, &to.panes, t)?, style })
    }

    pub fn moment(&self, figure: &Figure, seconds: f64) -> Result<TourFrame> {
        let panes = &figure.panes;
        let picture = self.picture_settings(panes, seconds)?;
        let plain = TourFrame { picture, fading: None, caption: self.caption(seconds) };
        let (index, t) = self.progress(seconds);
        let Some(t) = t.filter(|t| CROSS_FADE.contains(t)) else { return Ok(plain) };

        // A setting switches if it has one keyframe's value just before half way, and the other's just after.
        let [from, to] = [index - 1, index].map(|index| self.0[index].settings.flat());
        let before = self.on_the_way(panes, index, 0.499)?.flat();
        let after = self.on_the_way(panes, index, 0.501)?.flat();
        let switches = |key: &&String| {
            let [from, before, after, to] = [&from, &before, &after, &to].map(|table| table.get(*key));
            from != to && before == from && after == to
        };
        let switching: Vec<&String> = from.keys().chain(to.keys()).filter(switches).collect();
        if switching.is_empty() {
            return Ok(plain);
        }
        let with_those_of = |end: &toml::Table| {
            let mut flat = plain.picture.flat();
            for &key in &switching {
                flat.remove(key);
                flat.extend(end.get(key).map(|value| (key.clone(), value.clone())));
            }
            plain.picture.with_flat(flat)
        };
        let left = (CROSS_FADE.end - t) / (CROSS_FADE.end - CROSS_FADE.start);
        Ok(TourFrame {
            picture: with_those_of(&to)?,
            fading: Some((with_those_of(&from)?, left as f32)),
            ..plain.clone()
        })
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
        let picture = crate::export::Document::plain(&crate::catalog::VIEWS[0], Vec::new()).scene.picture_settings();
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
    fn what_cannot_be_blended_cross_fades_while_the_rest_moves_on() {
        let mut figure = Figure::new("timeline", &["builtin:heap"], &[("bias", "1")]).unwrap();
        let mut keyframes = vec![Keyframe::new(figure.picture_settings(), 0.0, 0.0)];
        for changes in [&[("bias", "3"), ("color", "size")][..], &[("bias", "5")]] {
            changes.iter().for_each(|(key, value)| figure.set(key, value).unwrap());
            keyframes.push(Keyframe::new(figure.picture_settings(), 2.0, 0.0));
        }
        let tour = Tour(keyframes);
        let TourFrame { picture, fading, .. } = tour.moment(&figure, 1.0).unwrap();
        let (old, share) = fading.unwrap();
        assert_eq!((picture.flat()["color"].as_str(), old.flat().get("color"), share), (Some("size"), None, 0.5));
        assert_eq!([&picture, &old].map(|side| side.flat()["bias"].as_float()), [Some(2.0); 2]);
        assert!([0.2, 1.8, 3.0].iter().all(|&seconds| tour.moment(&figure, seconds).unwrap().fading.is_none()));
    }

    #[test]
    fn every_views_own_tour_opens_with_a_title_and_ends_on_a_summary_with_numbers() {
        for kind in crate::catalog::VIEWS {
            let demo = &kind.info.builtins[0];
            let figure = Figure::new(kind.info.name, &[format!("builtin:{}", demo.name)], &[]).unwrap();
            let keyframes = Tour::of(&figure).into_keyframes();
            assert!(keyframes[0].caption.starts_with(&format!("{}\n", demo.title)), "{}", keyframes[0].caption);
            let summary: Vec<_> = keyframes[keyframes.len() - 1].caption.lines().skip(1).collect();
            let has_figure = |line: &&str| line[3..].contains(|c: char| c.is_ascii_digit());
            assert!(summary.len() >= 2 && summary.iter().all(has_figure), "{summary:?}");
        }
    }

    #[test]
    fn a_caption_fades_only_where_its_text_changes() {
        let tour = tour(&[(0.0, 1.0, "a"), (1.0, 0.0, "a"), (1.0, 0.0, "b")]);
        let opacities = [0.0, 1.0, 1.85, 2.0, 2.15, 3.0].map(|at| (tour.caption(at).unwrap().opacity * 10.0).round());
        assert_eq!(opacities, [10.0, 10.0, 5.0, 0.0, 5.0, 10.0]);
    }
}
