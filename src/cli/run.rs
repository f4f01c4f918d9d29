//! Carries out a job.

use super::arguments::Job;
use crate::error::{Error, Result, printable};
use crate::export::{self, Studio, write_whole};
use crate::gpu::Gpu;
use crate::input::Progress;
use std::time::Instant;

pub(super) fn run(Job { recipe, look, results }: Job) -> Result<()> {
    if results.outputs.is_empty() && !results.json && !results.benchmark && crate::viewer::named_display().is_some() {
        return crate::viewer::Desktop::connect()?.show(export::Document::new(recipe, look));
    }
    let began = Instant::now();
    let mut view = recipe.load(&Progress::default())?;
    let load_time = began.elapsed();
    for warning in view.warnings() {
        eprintln!("warning: {}", printable(&warning));
    }
    for path in &results.outputs {
        write_whole(path, |out| match path.extension().and_then(|extension| extension.to_str()) {
            Some("png") => Studio::new(&Gpu::open()?).image(&mut *view, &look)?.write_png(out),
            Some("svg") => Studio::new(&Gpu::open()?).write_svg(&mut *view, &look, out),
            Some("csv") => view.write_csv(out),
            _ => Err(Error::usage("this kind of file cannot be written").remedy("End the name in .png, .svg or .csv.")),
        })?;
    }
    if results.json {
        println!("{}", view.facts_json()?);
    } else if results.benchmark {
        let timings = export::benchmark(&mut Studio::new(&Gpu::open()?), &mut *view, &look, load_time)?;
        println!("{}", serde_json::to_string_pretty(&timings).map_err(Error::new)?);
    } else if let Some(report) = view.report() {
        println!("{report}");
    }
    view.verify()
}
