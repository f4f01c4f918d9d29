//! Everything that the user can set, edits and bookmarks included, so that a view file restores it all.

use crate::canvas::Colormap;
use crate::error::Result;
use crate::runs::algorithms::AlgorithmName;
use crate::runs::layout::LayoutStyle;
use crate::runs::model::{Edit, join_words, split_words};
use crate::runs::order::Order;
use crate::runs::run_set::{RunPlan, Variant};
use crate::views::{Interval, settings::require_within, text_setting};
use glam::DVec2;
use serde::{Deserialize, Serialize};
use std::ops::RangeInclusive;
use std::{fmt, str::FromStr};

/// Farther in, 32-bit positions would jitter.
pub(super) const ZOOMS: RangeInclusive<f64> = 0.25..=4096.0;

#[derive(Debug, Clone, PartialEq, clap::Args, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
#[command(about = None, long_about = None)]
pub(crate) struct Settings {
    /// What to run [default: dijkstra]
    #[arg(long, help_heading = "Run")]
    pub algorithm: Option<AlgorithmName>,

    /// Where it starts [default: the first vertex that an edge leaves]
    #[arg(long, value_name = "NAME", help_heading = "Run")]
    pub source: Option<String>,

    /// Where a shortest path or a flow ends [default for a flow: the last vertex]
    #[arg(long, value_name = "NAME", help_heading = "Run")]
    pub target: Option<String>,

    /// The edge attribute or column that holds the weights, or `none` [default: detected]
    #[arg(long, value_name = "ATTR", help_heading = "Run")]
    pub weight: Option<String>,

    /// Let every edge run both ways
    #[arg(long, help_heading = "Run")]
    pub undirected: bool,

    /// A further run, by how it differs from the first: 'prim', 'source=B', 'bfs input=2', 'unedited'. May repeat
    #[arg(long, value_name = "CHANGES", help_heading = "Run")]
    pub run: Vec<Variant>,

    /// 'weight A B W', 'add-edge A B W', 'remove-edge A B', 'add-vertex A' or 'remove-vertex A'. May repeat
    #[arg(long, value_name = "CHANGE", help_heading = "Run")]
    pub edit: Vec<Edit>,

    /// How many steps are done [default: all]
    #[arg(long, value_name = "N", help_heading = "Steps")]
    pub step: Option<u32>,

    /// Steps a second when playing in the window [default: from the run's length]
    #[arg(long, value_name = "N", help_heading = "Steps")]
    pub speed: Option<f64>,

    /// Steps that make one column of the overview, and one move of the animation
    #[arg(long, value_name = "N", default_value = "1", help_heading = "Steps")]
    pub sampling: u32,

    /// A step and a note, as in '120 the hub is reached'. May repeat
    #[arg(long, value_name = "STEP NOTE", help_heading = "Steps")]
    pub bookmark: Vec<Bookmark>,

    /// Highlight a range of steps everywhere, and play only that
    #[arg(long, value_name = "A..B", help_heading = "Steps")]
    pub select_steps: Option<Interval>,

    /// Which pictures to show
    #[arg(long, default_value = "both", help_heading = "Overview")]
    pub panes: ShownParts,

    /// Which edges the overview shows
    #[arg(long, default_value = "changes", help_heading = "Overview")]
    pub edges: Edges,

    /// The order of the vertices, top first [default: cluster, or discovery for up to 30 vertices]
    #[arg(long, help_heading = "Overview")]
    pub order: Option<Order>,

    /// What an edge's colour tells
    #[arg(long, default_value = "vertex", help_heading = "Overview")]
    pub color: Coloring,

    /// The colours for that
    #[arg(long, default_value = "plasma", help_heading = "Overview")]
    pub colormap: Colormap,

    /// Mark discovered, replacing and replaced edges
    #[arg(long, default_value = "true", help_heading = "Overview")]
    pub markers: bool,

    /// Charts under the overview
    #[arg(long, value_delimiter = ',', default_value = "operations", help_heading = "Overview")]
    pub chart: Vec<Measure>,

    /// Give each run the whole width, however long it is
    #[arg(long, help_heading = "Overview")]
    pub stretch: bool,

    /// The steps in view [default: all]
    #[arg(long, value_name = "A..B", help_heading = "Overview")]
    pub steps: Option<Interval>,

    /// The vertices in view, by their place from the top [default: all]
    #[arg(long, value_name = "A..B", help_heading = "Overview")]
    pub rows: Option<Interval>,

    /// How vertices are placed [default: given if the file has positions, else force]
    #[arg(long, help_heading = "Graph")]
    pub layout: Option<LayoutStyle>,

    /// Colour visited vertices by their distance from the source
    #[arg(long, help_heading = "Graph")]
    pub color_by_distance: bool,

    /// Move a vertex, as in 'A 0.5,-1'; a layout reaches from -1 to 1. May repeat
    #[arg(long, value_name = "NAME X,Y", help_heading = "Graph")]
    pub place: Vec<Place>,

    /// How much the graph is enlarged
    #[arg(long, value_name = "FACTOR", default_value = "1", help_heading = "Graph")]
    pub zoom: f64,

    /// The point of the layout that is in the middle
    #[arg(long, value_name = "X,Y", default_value = "0,0", help_heading = "Graph")]
    pub center: Point,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum ShownParts {
    Both,
    Overview,
    Graph,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, clap::ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Edges {
    /// Those that changed something
    Changes,
    /// Every edge visited
    All,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, clap::ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Coloring {
    /// The vertex where it starts
    Vertex,
    /// How many edges cross a pixel
    Density,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Measure {
    Operations,
    Memory,
    Time,
    None,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Bookmark {
    pub step: u32,
    pub note: String,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Place {
    pub vertex: String,
    pub at: Point,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Point(pub DVec2);

text_setting!(Variant);
text_setting!(Edit);
text_setting!(Bookmark);
text_setting!(Place);
text_setting!(Point);

impl Settings {
    pub(super) fn check(&self) -> Result<()> {
        require_within("sampling", self.sampling.into(), 1.0..=1e8)?;
        require_within("speed", self.speed.unwrap_or(1.0), 0.01..=1e9)?;
        require_within("zoom", self.zoom, ZOOMS)
    }

    pub(super) fn plan(&self) -> RunPlan {
        let Self { algorithm, source, target, run, weight, undirected, edit, .. } = self.clone();
        let first = Variant { algorithm, source, target, ..Variant::default() };
        RunPlan { first, further: run, weight, undirected, edits: edit }
    }

    pub(super) fn charts(&self) -> impl Iterator<Item = Measure> {
        [Measure::Operations, Measure::Memory, Measure::Time].into_iter().filter(|chart| self.chart.contains(chart))
    }

    /// The step that is shown of a run of `length`: the last whole sample, or the end.
    pub(super) fn shown_step(&self, length: usize) -> usize {
        let step = self.step.filter(|&step| (step as usize) < length);
        step.map_or(length, |step| (step - step % self.sampling) as usize)
    }

    /// A run of `length` steps, up to the end of its last sample.
    pub(super) fn all_steps(&self, length: usize) -> Interval {
        Interval { from: 0.0, to: length.max(1).next_multiple_of(self.sampling as usize) as f64 }
    }
}

/// `wanted` moved inside `whole` and made at least one long, since a view file may outlive the run it was made for.
pub(super) fn window(wanted: Option<Interval>, whole: Interval) -> Interval {
    wanted.map_or(whole, |wanted| whole.holding(wanted.from, wanted.length().max(1.0)))
}

impl FromStr for Bookmark {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (step, note) = text.trim_start().split_once(' ').unwrap_or((text, ""));
        let step = step.trim().trim_end_matches(':').parse().map_err(|_| "write a bookmark as 'STEP NOTE'")?;
        Ok(Self { step, note: note.to_owned() })
    }
}

impl fmt::Display for Bookmark {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}{}", self.step, if self.note.is_empty() { "" } else { " " }, self.note)
    }
}

impl FromStr for Place {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match &split_words(text)?[..] {
            [vertex, at] => Ok(Self { vertex: vertex.clone(), at: at.parse()? }),
            _ => Err("write a place as 'NAME X,Y'"),
        }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", join_words([self.vertex.as_str()]), self.at)
    }
}

impl Point {
    const FARTHEST: f64 = 100.0;

    pub fn bounded(at: DVec2) -> Self {
        Self(at.clamp(DVec2::splat(-Self::FARTHEST), DVec2::splat(Self::FARTHEST)))
    }
}

impl FromStr for Point {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let number = |text: &str| text.trim().parse().ok().filter(|value: &f64| value.abs() <= Self::FARTHEST);
        let point = text.split_once(',').and_then(|(x, y)| number(x).zip(number(y)));
        point.map(|point| Self(point.into())).ok_or("write a point as X,Y, each from -100 to 100")
    }
}

impl fmt::Display for Point {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{},{}", self.0.x, self.0.y)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::views::settings::{from_flags, from_table, to_table};

    #[test]
    fn lists_survive_a_view_file() {
        let settings: Settings = from_flags(&[
            "--run=prim source='New York' input=2",
            "--edit=add-edge 'New York' b 2.5",
            "--bookmark=12 it's here, at last",
            "--place='New York' -0.5,1",
            "--chart=memory,time",
        ]);
        assert_eq!(settings.run[0].source.as_deref(), Some("New York"));
        assert_eq!(from_table::<Settings>(&to_table(&settings)).unwrap(), settings);
    }
}
