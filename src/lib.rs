//! Tracescape shows what programs do: traces, heaps, histories, dependency graphs and measurements.
//!
//! A [`Figure`] is data loaded into one of the views (`timeline`, `flame`, `stack`, `infograph`, `dynamics` or
//! `complexity`), with the settings that the `tracescape` command has as flags.
//!
//! | To | Use |
//! |---|---|
//! | Open a file | [`Figure::open`], [`Figure::new`] |
//! | Show your own data | [`TraceBuilder`], [`GraphBuilder`] or [`TableBuilder`], then [`Figure::from_data`] |
//! | Read what the view has found | [`Figure::fact`] |
//! | Write a picture, a video or a table | [`Figure::save`] |
//! | Draw into your own wgpu texture | [`FigureRenderer`] |
//! | Let the user explore it in your egui window | [`FigureWidget`] |
//!
//! ```no_run
//! use std::time::Duration;
//! use tracescape::{Figure, TraceBuilder};
//!
//! let ms = Duration::from_millis;
//! let mut trace = TraceBuilder::new("One request");
//! let main = trace.track("server", "main");
//! trace.span(main, "handle", ms(0)..ms(9))?;
//! trace.span(main, "parse", ms(1)..ms(3))?;
//!
//! let mut figure = Figure::from_data("timeline", &trace.finish()?, &[("theme", "light")])?;
//! println!("{} spans", figure.fact::<u64>("elements")?);
//! figure.save("request.png")?;
//! # Ok::<(), tracescape::Error>(())
//! ```
//!
//! # Features
//!
//! The default feature `app` is the command and its window, which `tracescape::main` runs. With
//! `default-features = false` they and their dependencies are left out, and all else stays.
//!
//! # What stays stable
//!
//! Everything public here keeps working in later releases, as do the names of views, settings and facts. The wording
//! of errors and the exact pixels of a picture may change.
//!
//! [`FigureRenderer`] and [`FigureWidget`] take types of [`wgpu`], [`egui`] and [`egui_wgpu`], so your program must use the
//! same versions of those as Tracescape, which re-exports them. Tracescape moves to an incompatible version of one only
//! in a release that Cargo also treats as incompatible, so `cargo update` never does it. Its own API stays the same then.

#![warn(missing_docs)]
#![cfg_attr(
    not(feature = "app"),
    allow(
        dead_code,
        unused_imports,
        reason = "the views keep the panels and reports that only the command calls; the default build finds dead code"
    )
)]

#[cfg(feature = "app")]
mod app;
mod axis_range;
#[cfg(any(test, feature = "benchmarks"))]
#[doc(hidden)]
pub mod benchmarks;
mod buckets;
mod canvas;
mod catalog;
#[cfg(feature = "app")]
mod cli;
mod error;
mod export;
mod format;
#[cfg(any(test, fuzzing))]
pub mod fuzzing;
mod gpu;
mod graph;
mod input;
mod interactive;
mod jobs;
mod library;
mod measurements;
mod platform;
mod runs;
mod scene;
mod series;
mod sort;
mod store;
mod trace;
mod views;

#[cfg(feature = "app")]
pub use cli::main;
pub use error::{Error, Result};
pub use export::Figure;
pub use library::{
    Data, FigureRenderer, FigureWidget, GraphBuilder, SpanId, TableBuilder, TraceBuilder, TrackId, VertexId,
};
pub use {egui, egui_wgpu, wgpu};
