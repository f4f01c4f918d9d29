//! Small pictures of every view, compared with those in `tests/references/`.
//!
//! After a change that is meant to show, run the tests with `TRACESCAPE_UPDATE_REFERENCES=1` and look at the new files.

use crate::harness::{Picture, Sandbox};
use std::path::{Path, PathBuf};

const SIZE: &str = "480x300";
/// Drivers round differently, so a channel may be off by this much.
const CHANNEL_TOLERANCE: u8 = 12;
/// Drivers also disagree about a few pixels on edges. One missing label changes more than this many.
const MOST_DIFFERENT_PIXELS: usize = 60;

fn reference_path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/references/{name}.png"))
}

fn assert_matches_reference(name: &str, command_line: &str) {
    let sandbox = Sandbox::new();
    sandbox.write("spans.json", include_bytes!("../fixtures/spans.json"));
    let picture = sandbox.picture(SIZE, &command_line.split_whitespace().collect::<Vec<_>>());
    if std::env::var_os("TRACESCAPE_UPDATE_REFERENCES").is_some() {
        std::fs::copy(sandbox.path("picture.png"), reference_path(name)).unwrap();
    }
    let different = picture.differences(&Picture::read(&reference_path(name)), CHANNEL_TOLERANCE);
    if different > MOST_DIFFERENT_PIXELS {
        let kept = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{name}.png"));
        std::fs::copy(sandbox.path("picture.png"), &kept).unwrap();
        panic!("{different} pixels of {} differ from {}", kept.display(), reference_path(name).display());
    }
}

macro_rules! references {
    ($($name:ident: $command_line:literal,)*) => {
        const NAMES: &[&str] = &[$(stringify!($name)),*];
        $(
            #[test]
            fn $name() {
                assert_matches_reference(stringify!($name), $command_line);
            }
        )*
    };
}

references! {
    timeline_heap: "builtin:heap",
    timeline_clusters: "builtin:heap --cluster independent-fair --bare",
    timeline_spans: "spans.json --theme light",
    infograph_plain: "builtin:connected-groups",
    infograph_level: "builtin:connected-groups --bare --level 3",
    infograph_by_level: "builtin:connected-groups --bare --by-level",
    infograph_critical_path: "builtin:connected-groups --bare --critical-path",
    infograph_selection: "builtin:connected-groups --bare --select first(2,2)",
    infograph_folded: "builtin:connected-groups --bare --fold block",
    infograph_hidden_block: "builtin:connected-groups --bare --hide first",
    infograph_projection: "builtin:connected-groups --bare --projection xz",
    infograph_orthographic: "builtin:connected-groups --bare --perspective 0",
    infograph_axes: "builtin:connected-groups --bare --axes j,i",
    infograph_viewpoint: "builtin:connected-groups --bare --viewpoints side=90,0 --viewpoint side",
    dynamics: "builtin:lecture",
    complexity: "builtin:algorithms",
    stack: "builtin:rustc-time",
    flame: "builtin:python-job",
    flame_focus: "flame builtin:heap --focus _PyEval_Vector --search array --theme light",
}

/// Otherwise the tolerance would let an option pass that does nothing.
#[test]
fn the_comparison_tells_any_two_references_apart() {
    let pictures: Vec<_> = NAMES.iter().map(|name| Picture::read(&reference_path(name))).collect();
    for first in 0..NAMES.len() {
        for second in 0..first {
            let different = pictures[first].differences(&pictures[second], CHANNEL_TOLERANCE);
            assert!(different > MOST_DIFFERENT_PIXELS, "{} and {}", NAMES[first], NAMES[second]);
        }
    }
}
