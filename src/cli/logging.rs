//! The log that `RUST_LOG` turns on, for reports of faults. It includes what wgpu, winit and the drivers say.

use crate::error::printable;
use std::env::consts::{ARCH, OS};
use std::io::Write;
use std::time::Instant;

/// Without `RUST_LOG` nothing is logged: drivers call harmless things errors, and real ones reach the user anyway.
pub(super) fn start() {
    let Some(filters) = std::env::var("RUST_LOG").ok().filter(|filters| !filters.is_empty()) else { return };
    let began = Instant::now();
    let mut logger = env_logger::Builder::new();
    logger.parse_filters(&filters).format(move |out, record| {
        let seconds = began.elapsed().as_secs_f64();
        let message = record.args().to_string();
        let lines: Vec<_> = message.lines().map(printable).collect();
        writeln!(out, "[{seconds:.3} {} {}] {}", record.level(), record.target(), lines.join("\n    "))
    });
    // A program that calls `tracescape::main` may have set a logger of its own.
    _ = logger.try_init();
    log::info!("Tracescape {} on {OS} {ARCH}", env!("CARGO_PKG_VERSION"));
}
