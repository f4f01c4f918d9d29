//! What each stack order costs and how long it takes to find, and the estimators' speed.
//!
//! `STACK_TABLES` may list your own tables, separated as in `PATH`.

use super::{median_ms, report};
use crate::error::Result;
use crate::input::{ReadOptions, Source};
use crate::jobs::Progress;
use crate::series::import::Input;
use crate::series::{Costs, Criteria, Method};
use crate::views::widgets::value_name;
use clap::ValueEnum;

pub(super) fn stack_order() -> Result<()> {
    let mut sources = vec![Source::memory("generated", bursts(600, 135))];
    for path in std::env::var_os("STACK_TABLES").iter().flat_map(std::env::split_paths) {
        sources.push(Source::named(&path, &ReadOptions::default())?);
    }
    let progress = Progress::default();
    let criteria =
        Criteria { flatness: 0.0, straightness: 1.0, continuity: 0.0, significance: 1.0, lines: [1.0, 0.0, 1.0] };
    for source in sources {
        let layers =
            Input::open(std::slice::from_ref(&source), &progress)?.read(Default::default(), None, &progress)?.layers;
        let all = (0..layers.len()).collect::<Vec<_>>();
        let unscaled = vec![1.0; layers.time.len()];
        let cost = |method: Method| {
            let costs = Costs::new(&layers, &all, &unscaled, criteria);
            method.order(&costs, &progress).map(|order| costs.chart(&order))
        };
        let name = format!("{}, {} x {}", source.short_name(), all.len(), unscaled.len());
        let upwards = cost(Method::Upwards)?;
        for &method in Method::value_variants() {
            report(&format!("{name}: {}", value_name(&method)), median_ms(3, || cost(method))?, "ms");
            report("    its cost against that of upwards", 100.0 * cost(method)? / upwards, "%");
        }
    }
    Ok(())
}

/// Layers that each flare up once, as people's messages do.
fn bursts(layers: usize, points: usize) -> String {
    let mut random = fastrand::Rng::with_seed(1);
    let shapes: Vec<_> =
        (0..layers).map(|_| (random.usize(..points), random.usize(3..points / 2), 2u32 << random.u32(..9))).collect();
    table(
        layers,
        (0..points).map(|point| {
            let value = |&(start, length, height): &(usize, usize, u32)| {
                if (start..start + length).contains(&point) { random.u32(..height).into() } else { 0.0 }
            };
            (point as f64, shapes.iter().map(value).collect())
        }),
    )
}

fn table(columns: usize, rows: impl Iterator<Item = (f64, Vec<f64>)>) -> String {
    let header: String = (0..columns).map(|column| format!(",series {column}")).collect();
    let line = |(first, values): (f64, Vec<f64>)| {
        format!("\n{first}{}", values.iter().map(|value| format!(",{value}")).collect::<String>())
    };
    format!("n{header}{}", rows.map(line).collect::<String>())
}

pub(super) fn complexity() -> Result<()> {
    const SERIES: usize = 500;
    let mut random = fastrand::Rng::with_seed(1);
    let row = |step: u32| {
        let n = 100.0 * f64::from(step);
        (n, (0..SERIES).map(|series| n.powf(series as f64 / 150.0) * (1.0 + 0.05 * random.f64())).collect())
    };
    let inputs = [Source::memory("generated", table(SERIES, (1..=100).map(row)))];
    for estimator in ["power", "polynomial", "base", "exponential"] {
        let load = || crate::catalog::open("complexity", &inputs, toml::toml! { estimator = [estimator] });
        report(&format!("read and judge {SERIES} series of 100 sizes: {estimator}"), median_ms(3, load)?, "ms");
    }
    Ok(())
}
