//! Loads any bytes into the view that `FUZZ_VIEW` names. Formats are recognised by content, so the seed that a run
//! starts from selects the parser.
#![no_main]

use std::sync::LazyLock;

static VIEW: LazyLock<String> = LazyLock::new(|| std::env::var("FUZZ_VIEW").expect("FUZZ_VIEW names a view"));

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    _ = tracescape::fuzzing::exercise(&VIEW, "input", bytes);
});
