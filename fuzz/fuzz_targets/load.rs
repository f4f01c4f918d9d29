//! Feeds any bytes to the parser that `FUZZ_TARGET` names.
#![no_main]

use libfuzzer_sys::{Corpus, fuzz_target};
use std::sync::LazyLock;
use tracescape::fuzzing::{exercise, is_on_target};

static TARGET: LazyLock<String> = LazyLock::new(|| std::env::var("FUZZ_TARGET").expect("FUZZ_TARGET is set"));

fuzz_target!(|bytes: &[u8]| -> Corpus {
    if !is_on_target(&TARGET, bytes) {
        return Corpus::Reject;
    }
    _ = exercise(&TARGET, bytes);
    Corpus::Keep
});
