//! Feeds any bytes to each parser: for libFuzzer in fuzz/, and for a quick test over damaged copies of tests/seeds/.
//!
//! A target is named as its folder of seeds is, such as `timeline/chrome`. Where it needs two files, a line `---`
//! parts them.

#[cfg(test)]
mod crafted;
#[cfg(test)]
mod tests;

use crate::catalog;
use crate::error::{Error, Result};
use crate::export::Document;
use crate::input::{Confidence, ReadOptions, Source};
use crate::jobs::Progress;
use crate::store::{Datasets, TraceOptions};
use crate::trace::{import::history, pack};
use crate::views::{PaneSettings, Panes};
use std::path::Path;
use toml::{Table, toml};

/// What every input is called.
const NAME: &str = "fuzzed";

/// Does all that needs no GPU with `bytes`. Any error is a right answer if it names the file.
pub fn exercise(target: &str, bytes: &[u8]) -> Result<()> {
    let outcome = match target {
        "complexity/criterion" => criterion_folder(bytes),
        "dynamics/given" => graph_with_positions(bytes),
        "export/view_file" => view_file(bytes),
        "input/compression" | "input/table" => in_the_suited_view(bytes),
        "timeline/history" => git_log(bytes),
        "timeline/layout" => pool_with_layout(bytes),
        "timeline/pack" => pack_with_clusters(&pack::sealed(bytes)),
        _ => load(view_of(target), &[Source::memory(NAME, bytes)], &Table::new()).map(drop),
    };
    outcome.inspect_err(|error| assert!(error.to_string().contains(NAME), "no file is named in: {error}"))
}

/// Formats are told by their content, so damage can send an input to another parser. Fuzzing on from there would
/// leave every target with the same tables.
pub fn is_on_target(target: &str, bytes: &[u8]) -> bool {
    let source = Source::memory(NAME, bytes);
    let fit = || source.sample().map_or(Confidence::No, |sample| (kind(view_of(target)).suits)(&source, &sample));
    match target.split_once('/').expect("a target's name").1 {
        "criterion" | "given" | "view_file" | "history" | "layout" | "pack" | "table" | "intervals" => true,
        "compression" => source.open(&Progress::default()).is_ok_and(|stream| stream.is_compressed),
        "dot" => source.sample().is_ok_and(|sample| crate::input::dot::recognises(&sample.text)),
        "trace" => source.sample().is_ok_and(|sample| crate::trace::analysis::totals::recognises(&source, &sample)),
        _ => fit() == Confidence::Certain,
    }
}

fn view_of(target: &str) -> &str {
    target.split_once('/').expect("a target's name").0
}

fn kind(view: &str) -> &'static crate::views::ViewKind {
    catalog::kind(view).expect("a view's name")
}

fn load(view: &str, inputs: &[Source], settings: &Table) -> Result<Panes> {
    let view = catalog::open(view, inputs, settings.clone())?;
    view.facts_json().expect("facts");
    view.write_csv(&mut std::io::sink()).expect("a table");
    _ = view.reports().count();
    Ok(view)
}

fn two_files(bytes: &[u8]) -> [&[u8]; 2] {
    const PARTING: &[u8] = b"\n---\n";
    memchr::memmem::find(bytes, PARTING).map_or([bytes, &[]], |at| [&bytes[..at], &bytes[at + PARTING.len()..]])
}

fn scratch_folder() -> tempfile::TempDir {
    tempfile::TempDir::with_prefix(NAME).expect("a temporary folder")
}

fn write(path: &Path, bytes: &[u8]) {
    std::fs::create_dir_all(path.parent().expect("a folder")).expect("a new folder");
    std::fs::write(path, bytes).expect("a new file");
}

fn in_the_suited_view(bytes: &[u8]) -> Result<()> {
    let source = Source::memory(NAME, bytes);
    let view = load(catalog::kind_for_source(&source)?.info.name, &[source], &Table::new())?;
    _ = (view.tour(), view.benchmark_path());
    Ok(())
}

/// `benchmark.json` and `estimates.json`, beside three sound results.
fn criterion_folder(bytes: &[u8]) -> Result<()> {
    let folder = scratch_folder();
    let add = |name: &str, [benchmark, estimates]: [&[u8]; 2]| {
        write(&folder.path().join(name).join("new/benchmark.json"), benchmark);
        write(&folder.path().join(name).join("new/estimates.json"), estimates);
    };
    for size in ["1", "2", "4"] {
        let benchmark = format!(r#"{{"group_id": "sort", "function_id": "quick", "value_str": "{size}"}}"#);
        add(size, [benchmark.as_bytes(), br#"{"mean": {"point_estimate": 9}, "median": {"point_estimate": 8}}"#]);
    }
    add("other", two_files(bytes));
    load("complexity", &[Source::named(folder.path(), &ReadOptions::default())?], &Table::new()).map(drop)
}

fn graph_with_positions(bytes: &[u8]) -> Result<()> {
    let inputs = two_files(bytes).map(|file| Source::memory(NAME, file));
    let data = crate::graph::import::read_graphs(&inputs, &Progress::default())?;
    let graph = data.union();
    let positions = data.given_positions();
    assert!(graph.vertices().all(|vertex| positions[vertex as usize].is_finite()), "a vertex has no place");
    Ok(())
}

/// The settings and keyframes go to a small input of ours. The files that the bytes name are never opened.
fn view_file(bytes: &[u8]) -> Result<()> {
    let document = Document::from_source(&Source::memory(NAME, bytes), &Table::new())?;
    let name = document.scene.spec.kind().info.name;
    let input = match name {
        "timeline" => "start,end,lane,name,load\n0,4,a,x,1\n2,9,b,y,2.5\n4,6,a,y,3\n",
        "infograph" => include_str!("../../assets/infograph/wavefront.xml"),
        "dynamics" => "from,to,weight\na,b,1\nb,c,2\na,c,4\n",
        _ => "n,quick,slow\n1,1,1\n2,2,4\n4,4,16\n8,8,64\n",
    };
    let play = || {
        let data = Datasets::new(vec![Source::memory(NAME, input)], &TraceOptions::default());
        let mut view = Panes::open(data.into(), &without_files(&document.scene.spec.panes), &Progress::default())?;
        _ = (view.tour(), view.benchmark_path());
        for keyframe in &document.scene.keyframes {
            let between = view.blend(&view.settings(), &without_files(&keyframe.settings.panes), 0.75)?;
            view.apply(&between, &Progress::default())?;
        }
        Ok(())
    };
    play().map_err(|error: Error| error.in_file(NAME))
}

fn without_files(panes: &PaneSettings) -> PaneSettings {
    let mut panes = panes.clone();
    panes.list.iter_mut().for_each(|pane| drop(pane.settings.remove("against")));
    panes
}

/// What an importer makes must also pass the checks on a pack.
fn git_log(bytes: &[u8]) -> Result<()> {
    let trace = history::from_log(bytes).map_err(|error| error.in_file(NAME))?;
    let mut packed = Vec::new();
    pack::write(&trace, &Default::default(), &mut packed, &Default::default()).expect("a pack");
    load("timeline", &[Source::memory(NAME, packed)], &Table::new()).expect("a sound pack");
    Ok(())
}

fn pool_with_layout(bytes: &[u8]) -> Result<()> {
    let [layout, log] = two_files(bytes);
    let folder = scratch_folder();
    let path = folder.path().join("layout.toml");
    write(&path, layout);
    let data = Datasets::new(vec![Source::memory(NAME, log)], &TraceOptions { layout: Some(path) });
    Panes::open(data.into(), &PaneSettings::single(kind("timeline")), &Progress::default())?.facts_json().map(drop)
}

/// Asking for clusters and sums reaches the trees and attributes that a pack holds.
fn pack_with_clusters(bytes: &[u8]) -> Result<()> {
    let input = [Source::memory(NAME, bytes)];
    let view = load(
        "timeline",
        &input,
        &toml! {
            cluster = "independent-fair"
            select = "0..1000000"
        },
    )?;
    _ = (view.tour(), view.benchmark_path());
    load("stack", &input, &Table::new()).map(drop)
}
