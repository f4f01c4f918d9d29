//! The clusters that the settings ask for. Each metric's tree is built once and kept.

use crate::canvas::category_color;
use crate::error::Result;
use crate::format;
use crate::jobs::Progress;
use crate::store::{Analysis, Answer, Store};
use crate::trace::analysis::cluster::{
    CLUSTER_COLORS, Cluster, Contacts, Cut, Measure, Metric, Rectangles, Section, Tree,
};
use crate::trace::model::{Bounds, Clock, Trace};
use crate::trace::storage::Blobs;
use crate::views::timeline::paint::Paint;
use crate::views::timeline::settings::Settings;
use crate::views::widgets::value_name;
use clap::ValueEnum;
use egui::Color32;
use serde::Serialize;
use std::ops::RangeInclusive;
use std::sync::{Arc, LazyLock, OnceLock};

/// The name of the colouring, and of the exported column.
pub(crate) const CLUSTER: &str = "cluster";
/// Of the area of all elements.
const SPECK: f64 = 1e-3;
pub(crate) const SPECK_COLOR: Color32 = Color32::from_gray(128);

const TREES: Analysis = Analysis::new("cluster trees").shared().at_once(true);
/// A tree takes long to build, and must not be given up because its level has changed meanwhile.
const CLUSTERING: Analysis = Analysis::new("clustering").refusable().always_finished();

#[derive(Default)]
struct Trees {
    rectangles: OnceLock<Rectangles>,
    contacts: OnceLock<Contacts>,
    by_metric: [OnceLock<Tree>; 4],
}

/// The settings that cut a tree.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct CutSettings {
    measure: Measure,
    level: Option<f64>,
    clusters: Option<u64>,
}

pub(crate) struct Grouping {
    pub section: Section,
    pub metric: Metric,
    pub asked: CutSettings,
    pub cut: Cut,
    /// Where a slider of the cut's measure makes a difference.
    pub levels: RangeInclusive<f64>,
    /// Elements that joined no other.
    pub unclustered: usize,
    pub total_area: f64,
}

#[derive(Serialize)]
pub(crate) struct ClusterFacts {
    clusters: usize,
    unclustered: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    level: Option<f64>,
}

impl CutSettings {
    pub fn of(settings: &Settings) -> Self {
        Self { measure: settings.section, level: settings.level, clusters: settings.clusters }
    }

    /// Switches to `metric` with this cut, or to no clusters.
    pub fn choose(self, metric: Option<Metric>, settings: &mut Settings) {
        settings.cluster = metric;
        settings.section = self.measure;
        settings.level = self.level;
        settings.clusters = self.clusters;
        if metric.is_none() {
            settings.hide_unclustered = false;
            settings.color.take_if(|color| color == CLUSTER);
        }
    }
}

fn trees(store: &Store) -> Arc<Trees> {
    store.analyses.ask(TREES, (), |_| Ok(Trees::default())).current().unwrap_or_default()
}

pub(crate) fn grouping(trace: &Arc<Trace>, metric: Metric, asked: CutSettings, store: &Store) -> Answer<Grouping> {
    let trace = trace.clone();
    let trees = trees(store);
    let analysis = CLUSTERING.of(metric as usize);
    store.analyses.ask(analysis, asked, move |progress| trees.cut(&trace, metric, asked, progress))
}

pub(crate) fn warning(grouping: Option<&Grouping>, settings: &Settings) -> Option<String> {
    let Some(grouping) = grouping else {
        let is_cut = settings.level.is_some() || settings.clusters.is_some() || settings.hide_unclustered;
        let warning = "--level, --clusters and --hide-unclustered do nothing without --cluster";
        return (is_cut && settings.cluster.is_none()).then(|| warning.to_owned());
    };
    let wanted = settings.clusters?;
    let left = grouping.section.clusters.len() as u64;
    match settings.level {
        Some(_) => Some("--level does nothing beside --clusters".to_owned()),
        None => (left > wanted).then(|| format!("{left} clusters are left, not {wanted}: no two of them touch")),
    }
}

/// The trees that have been built, as a pack holds them.
pub(crate) fn annexes(store: &Store) -> Vec<(String, Blobs)> {
    let trees = trees(store);
    let built = Metric::value_variants().iter().zip(&trees.by_metric);
    let blob = |tree: &Tree| Blobs::single(bytemuck::cast_slice(tree.merges()).to_vec().into());
    built.filter_map(|(&metric, tree)| Some((annex_name(metric), blob(tree.get()?)))).collect()
}

impl Trees {
    fn cut(&self, trace: &Trace, metric: Metric, asked: CutSettings, progress: &Progress) -> Result<Grouping> {
        let rectangles = made_once(&self.rectangles, || Rectangles::of(trace))?;
        let contacts = made_once(&self.contacts, || Contacts::find(rectangles, progress))?;
        let tree = made_once(&self.by_metric[metric as usize], || {
            packed_tree(trace, metric).unwrap_or_else(|| Tree::build(rectangles, metric, contacts, progress))
        })?;
        let level = || asked.level.unwrap_or_else(|| tree.default_level(rectangles, asked.measure));
        let cut = asked.clusters.map_or_else(|| Cut::Level(asked.measure, level()), Cut::Clusters);
        let levels = match cut {
            Cut::Level(measure, _) => tree.levels(measure),
            Cut::Clusters(_) => (tree.elements() - tree.merges().len()) as f64..=tree.elements() as f64,
        };
        let section = tree.section(rectangles, contacts, cut);
        let unclustered = section.clusters.iter().filter(|cluster| cluster.members == 1).count();
        let total_area = section.clusters.iter().map(|cluster| cluster.area).sum();
        Ok(Grouping { section, metric, asked, cut, levels, unclustered, total_area })
    }
}

fn annex_name(metric: Metric) -> String {
    format!("merges/{}", value_name(&metric))
}

fn packed_tree(trace: &Trace, metric: Metric) -> Option<Result<Tree>> {
    let annex = trace.annexes.get(&annex_name(metric))?;
    let tree = |merges| Tree::over(trace.len(), merges).ok_or_else(|| annex.damaged("its clusters are no tree"));
    Some(annex.values(0).and_then(tree))
}

fn made_once<T>(cell: &OnceLock<T>, make: impl FnOnce() -> Result<T>) -> Result<&T> {
    match cell.get() {
        Some(made) => Ok(made),
        None => make().map(|made| cell.get_or_init(|| made)),
    }
}

impl Grouping {
    #[inline]
    pub fn cluster_at(&self, position: usize) -> &Cluster {
        &self.section.clusters[self.section.cluster_of[position] as usize]
    }

    /// Specks that joined no cluster are grey: in thousands, their colours would muddy those of the groups.
    #[inline]
    pub fn paint(&self, position: usize) -> Paint {
        static PALETTE: LazyLock<[Paint; CLUSTER_COLORS + 1]> = LazyLock::new(|| {
            std::array::from_fn(|color| {
                Paint::color(if color < CLUSTER_COLORS { category_color(color) } else { SPECK_COLOR })
            })
        });
        match self.cluster_at(position) {
            Cluster { members: 1, area, .. } if *area < SPECK * self.total_area => PALETTE[CLUSTER_COLORS],
            cluster => PALETTE[usize::from(cluster.color)],
        }
    }

    pub fn facts(&self) -> ClusterFacts {
        let level = if let Cut::Level(_, level) = self.cut { Some(level) } else { None };
        ClusterFacts { clusters: self.section.clusters.len(), unclustered: self.unclustered, level }
    }

    pub fn counts(&self) -> String {
        let groups = format::counted((self.section.clusters.len() - self.unclustered) as u64, "cluster");
        match self.unclustered {
            0 => groups,
            alone => format!("{groups} and {} alone", format::count(alone as u64)),
        }
    }

    /// For a picture's heading.
    pub fn caption(&self, clock: Clock) -> String {
        let level = match self.cut {
            Cut::Level(measure, level) => {
                format!(" up to {} {}", value_name(&measure), level_text(measure, level, clock))
            }
            Cut::Clusters(_) => String::new(),
        };
        format!("{}, {}{level}", self.counts(), value_name(&self.metric))
    }
}

pub(crate) fn level_text(measure: Measure, level: f64, clock: Clock) -> String {
    match (measure, clock) {
        (Measure::Distance, Clock::Nanoseconds | Clock::Dates) => clock.length(level),
        (Measure::Order | Measure::Count, _) => format::count(level.round() as u64),
        _ => format::compact(level),
    }
}

/// Two are equal only if they are one, which spares comparing millions of members.
impl PartialEq for Grouping {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

/// What the renderers need to know about clusters.
pub(crate) trait ClusterOutlines: Send + Sync {
    /// The outline, as drawn, of the cluster that holds the element at `position`.
    fn outline(&self, position: usize) -> Bounds;
}

impl ClusterOutlines for Grouping {
    fn outline(&self, position: usize) -> Bounds {
        self.cluster_at(position).outline
    }
}
