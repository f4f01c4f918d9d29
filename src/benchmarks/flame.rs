//! The call tree of ten million spans, beside the time that it takes to load them.

use super::harness::{median_ms, report};
use crate::error::Result;
use crate::input::Source;
use crate::jobs::Progress;
use crate::trace::analysis::call_tree::{CallTree, Query};
use crate::trace::import;
use std::io::{BufWriter, Write};

const SPANS: usize = 10_000_000;
const THREADS: usize = 8;
const NAMES: usize = 2000;
const DEEPEST: usize = 12;

pub(super) fn run() -> Result<()> {
    let file = tempfile::NamedTempFile::new()?;
    write_trace(BufWriter::new(&file))?;
    let source = Source::named(file.path(), &Default::default())?;
    let progress = Progress::default();
    let load = || import::read(&source, &progress);
    let loading = median_ms(3, load)?;
    let trace = load()?;
    let merge = || CallTree::of(&trace, &Query::default(), &progress).map(|tree| (tree.name_totals(), tree));
    let merging = median_ms(3, merge)?;
    report(&format!("{} spans of Chrome JSON, read and indexed", trace.len()), loading, "ms");
    report(&format!("their call tree of {} nodes, with its sums by name", merge()?.1.nodes.len()), merging, "ms");
    report("the call tree takes", merging / loading, "times as long as loading");
    Ok(())
}

/// Each function calls some of three others, as in a program whose stacks repeat.
fn write_trace(mut out: impl Write) -> std::io::Result<()> {
    struct OpenCall {
        name: usize,
        start: usize,
    }
    let mut random = fastrand::Rng::with_seed(1);
    writeln!(out, "[")?;
    for thread in 0..THREADS {
        let mut open: Vec<OpenCall> = Vec::new();
        let mut calls_left = SPANS / THREADS;
        let mut now = 0;
        while calls_left > 0 || !open.is_empty() {
            now += random.usize(1..20);
            if calls_left > 0 && open.len() < DEEPEST && (open.is_empty() || random.bool()) {
                let caller = open.last().map_or(0, |caller| caller.name);
                open.push(OpenCall { name: (3 * caller + random.usize(1..=3)) % NAMES, start: now });
                calls_left -= 1;
            } else if let Some(OpenCall { name, start }) = open.pop() {
                let duration = now - start;
                writeln!(
                    out,
                    r#"{{"ph":"X","name":"f{name}","pid":1,"tid":{thread},"ts":{start},"dur":{duration}}},"#
                )?;
            }
        }
    }
    out.flush()
}
