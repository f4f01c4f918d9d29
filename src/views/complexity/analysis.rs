//! From the inputs and the settings to curves and verdicts.

use super::settings::Settings;
use crate::error::Result;
use crate::jobs::{Progress, parallel};
use crate::measurements::import::{Results, SeriesSet};
use crate::measurements::{
    Class, Curve, Estimator, FEWEST_SIZES, Series, SignatureBaseline, Signatures, Uncertainty, Verdict, Window,
};
use crate::views::{Derived, Interval};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// The estimators whose spread counts when only one is drawn.
const RELIABLE: [Estimator; 3] = [Estimator::Power, Estimator::Base, Estimator::Exponential];

pub(crate) struct Analysis {
    pub loaded: SeriesSet,
    /// At positions 0, 1, 2 ...
    pub classes: Vec<Class>,
    pub estimators: Vec<Estimator>,
    pub windows: Vec<Window>,
    /// One for each series.
    pub findings: Vec<SeriesAnalysis>,
}

pub(crate) struct SeriesAnalysis {
    pub verdict: Verdict,
    /// For each window, for each estimator.
    pub curves: Vec<Vec<Curve>>,
    pub baseline: SignatureBaseline,
}

impl Derived for Analysis {
    type Input = Results;
    type Settings = Settings;
    type Shared = ();

    fn alike(one: &Settings, other: &Settings) -> bool {
        let key = |s: &Settings| (s.expect, s.uncertainty == Uncertainty::Spread, s.all_classes());
        key(one) == key(other)
            && (&one.size_from, &one.metric) == (&other.size_from, &other.metric)
            && (&one.estimator, &one.window) == (&other.estimator, &other.window)
    }

    fn derive(
        results: &Arc<Results>,
        _: Option<&Self>,
        settings: &Settings,
        _: &(),
        progress: &Progress,
    ) -> Result<Self> {
        let loaded = results.series(settings.size_from.as_deref(), &settings.metric)?;
        let estimators = once_each(&settings.estimator);
        let windows = once_each(&settings.window);
        let mut analysis = Self { loaded, classes: settings.all_classes(), estimators, windows, findings: Vec::new() };

        let mut by_sizes = FxHashMap::<Vec<u64>, Vec<usize>>::default();
        for (index, series) in analysis.loaded.series.iter().enumerate() {
            by_sizes.entry(series.sizes.iter().map(|n| n.to_bits()).collect()).or_default().push(index);
        }
        progress.begin("Estimating", analysis.loaded.series.len() as u64);
        let groups = Vec::from_iter(by_sizes.into_values());
        let examine = |group: usize| analysis.examine(&groups[group], settings.uncertainty, progress);
        let found = parallel::try_map(groups.len(), examine)?;
        let mut findings: Vec<_> = groups.concat().into_iter().zip(found.into_iter().flatten()).collect();
        crate::sort::by_key(&mut findings, |&(index, _)| index as i64);
        analysis.findings = findings.into_iter().map(|(_, finding)| finding).collect();
        Ok(analysis)
    }
}

impl Analysis {
    /// The findings for a group of series with the same sizes.
    fn examine(&self, group: &[usize], uncertainty: Uncertainty, progress: &Progress) -> Result<Vec<SeriesAnalysis>> {
        let all = &self.loaded.series;
        let drawn = self.estimators.len();
        let mut estimators = self.estimators.clone();
        if uncertainty == Uncertainty::Spread && drawn == 1 {
            estimators = once_each(&[&estimators[..], &RELIABLE].concat());
        }
        let of_window = |&window: &Window| {
            let sign = |&estimator| Signatures::new(estimator, window, &self.classes, &all[group[0]].sizes, progress);
            estimators.iter().map(sign).collect::<Result<Vec<_>>>()
        };
        let signatures = self.windows.iter().map(of_window).collect::<Result<Vec<_>>>()?;
        // The highest holds for them all.
        let baselines = signatures.iter().flat_map(|window| &window[..drawn]).map(|one| one.baseline);
        let baseline = baselines.fold(SignatureBaseline::FromTheStart, |a, b| if b > a { b } else { a });
        parallel::try_map(group.len(), |member| {
            let series = &all[group[member]];
            let curves = signatures.iter().map(|window| curves(window, series, drawn, uncertainty)).collect();
            progress.advance(1)?;
            Ok(SeriesAnalysis { verdict: Verdict::of(series, &self.classes), curves, baseline })
        })
    }

    pub fn names(&self) -> Vec<&str> {
        self.loaded.series.iter().map(|series| series.name.as_str()).collect()
    }

    /// The part of the axis of classes that `settings` show, in shares of it.
    pub fn shown_classes(&self, settings: &Settings) -> Interval {
        settings.zoom_x.unwrap_or_else(|| self.classes_in_use(settings.expect))
    }

    /// From the class below the lowest position to the class above the highest. Hidden series count, so that hiding
    /// one moves nothing.
    fn classes_in_use(&self, expected: Option<Class>) -> Interval {
        // A curve that lies on a class should still have that class's neighbours beside it.
        const MARGIN: f64 = 0.05;
        let curves = self.findings.iter().flat_map(|series| series.curves.iter().flatten());
        let expected = self.classes.iter().position(|&class| Some(class) == expected).map(|position| position as f64);
        let positions = curves.flat_map(|curve| curve.positions.iter().copied()).chain(expected);
        let count = self.classes.len() as f64;
        let lowest = (positions.clone().fold(count - 1.0, f64::min) - MARGIN).floor().max(0.0);
        let highest = (positions.fold(0.0, f64::max) + MARGIN).ceil().min(count - 1.0);
        Interval { from: lowest / count, to: (highest + 1.0) / count }
    }

    /// The sizes at which a series' curves have their points.
    pub fn curve_sizes(&self, series: usize) -> &[f64] {
        &self.loaded.series[series].sizes[FEWEST_SIZES - 1..]
    }
}

/// The curves of the first `drawn` estimators; the others only add to the spread.
fn curves(signatures: &[Signatures], series: &Series, drawn: usize, uncertainty: Uncertainty) -> Vec<Curve> {
    let mut curves: Vec<Curve> = signatures.iter().map(|signatures| signatures.place(series)).collect();
    if uncertainty == Uncertainty::Spread {
        let spread = Curve::spread(&curves);
        curves.iter_mut().for_each(|curve| curve.uncertainties.clone_from(&spread));
    }
    curves.truncate(drawn);
    curves
}

fn once_each<T: Copy + PartialEq>(items: &[T]) -> Vec<T> {
    (0..items.len()).filter(|&index| !items[..index].contains(&items[index])).map(|index| items[index]).collect()
}
