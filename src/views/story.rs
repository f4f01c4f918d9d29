//! The form of every view's own tour: a title, numbered stops, and a summary of what they showed.

use super::Keyframe;

/// More would make a video too long to post, and its summary too long to read.
pub(crate) const MOST_STOPS: usize = 4;

const TITLE_SECONDS: f64 = 2.0;
/// Long enough to read a callout.
const STOP_SECONDS: f64 = 2.8;
const SUMMARY_SECONDS: f64 = 4.0;

/// A keyframe of a view's own tour.
pub(crate) struct Stop<S> {
    pub keyframe: Keyframe<S>,
    /// The names that it selects. With None, the selection is as the user left it.
    pub names: Option<Vec<String>>,
}

pub(crate) struct Story<S> {
    /// The picture of everything, which lies behind the title and the summary.
    whole: S,
    stops: Vec<Stop<S>>,
    names: Option<Vec<String>>,
    /// One line for each stop.
    summary: Vec<String>,
}

impl<S: Clone> Story<S> {
    pub fn new(whole: S, title: &str, subtitle: &str) -> Self {
        Self::opening_on(whole.clone(), whole, title, subtitle)
    }

    /// With another picture behind the title.
    pub fn opening_on(first: S, whole: S, title: &str, subtitle: &str) -> Self {
        let card = Keyframe::new(first, 0.0, TITLE_SECONDS).captioned(format!("{title}\n{subtitle}"));
        Self { whole, stops: vec![Stop { keyframe: card, names: None }], names: None, summary: Vec::new() }
    }

    /// Adds a keyframe that is no numbered stop.
    pub fn then(&mut self, keyframe: Keyframe<S>) {
        self.stops.push(Stop { keyframe, names: self.names.clone() });
    }

    /// The keyframes from here on select this name, or none. Those that show the whole again do not.
    pub fn select(&mut self, name: Option<&str>) {
        self.names = Some(name.into_iter().map(str::to_owned).collect());
    }

    fn show_whole(&mut self, travel: f64, hold: f64, caption: &str) {
        let keyframe = Keyframe::new(self.whole.clone(), travel, hold).captioned(caption);
        self.stops.push(Stop { keyframe, names: None });
    }

    /// A stop that the camera takes `travel` seconds to reach. `heading` is its caption, and `text` sums it up.
    pub fn fly_to(&mut self, there: S, travel: f64, heading: &str, text: &str) {
        // A flight from one close-up straight to the next would lose the viewer.
        if !self.summary.is_empty() {
            self.show_whole(0.8 * self.last_travel(), 0.0, "");
        }
        self.stop(there, travel, heading, text);
    }

    /// A stop that brings something out, and leaves the camera where it is.
    pub fn point_out(&mut self, there: S, heading: &str, text: &str) {
        self.stop(there, 0.8, heading, text);
    }

    fn stop(&mut self, there: S, travel: f64, heading: &str, text: &str) {
        let number = self.summary.len() + 1;
        // A name from the data may hold a line break, which would turn the caption into a card.
        let numbered = |words: &str| format!("{number}. {}", words.replace('\n', " "));
        self.then(Keyframe::new(there, travel, STOP_SECONDS).captioned(numbered(heading)));
        self.summary.push(numbered(text));
    }

    fn last_travel(&self) -> f64 {
        self.stops.last().map_or(0.0, |last| last.keyframe.travel)
    }

    /// Returns to the whole. The summary lists the stops and then the `remarks`, and is left out if there are neither.
    pub fn end(mut self, heading: &str, remarks: impl IntoIterator<Item = String>) -> Vec<Stop<S>> {
        self.show_whole(self.last_travel().clamp(0.8, 1.6), 0.5, "");
        self.summary.extend(remarks);
        if !self.summary.is_empty() {
            self.show_whole(0.0, SUMMARY_SECONDS, &format!("{heading}\n{}", self.summary.join("\n")));
        }
        self.stops
    }
}
