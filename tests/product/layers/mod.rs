//! The layers of docs/architecture.md: imports point down only, and no files import each other in a circle.
//! The system is reached through `src/platform` alone.

mod imports;
mod tokens;

use imports::Crate;
use std::collections::BTreeSet;
use std::path::Path;

/// From top to bottom. The modules of one layer do not import each other.
const LAYERS: &[&[&str]] = &[
    &["benchmarks", "fuzzing"],
    &["cli"],
    &["app", "library"],
    &["interactive"],
    &["export"],
    &["catalog"],
    &["views"],
    &["store"],
    &["scene"],
    &["canvas"],
    &["gpu"],
    &["series", "measurements", "runs"],
    &["axis_range"],
    &["trace", "graph"],
    &["input"],
    &["jobs", "format", "sort", "buckets"],
    &["platform"],
    &["error"],
];
/// Modules below this one hold data and know nothing of drawing.
const LOWEST_DRAWING_MODULE: &str = "gpu";
const DRAWING_CRATES: &[&str] = &["wgpu", "egui", "egui_wgpu", "egui_winit", "winit"];
/// The modules that may reach the system directly: the platform, the native ways in, and what is no part of the product.
const NATIVE_MODULES: &[&str] = &["platform", "app", "cli", "benchmarks", "fuzzing"];
/// What the others may not name, nor anything within these.
const SYSTEM_PATHS: &[&str] = &[
    "std::thread",
    "std::fs",
    "std::process",
    "std::env",
    "std::os",
    "std::io::stdin",
    "std::path::absolute",
    "std::time::Instant",
    "std::time::SystemTime",
    "std::time::*",
    "libc",
    "tempfile",
    "memmap2",
    "rayon::ThreadPool",
    "rayon::ThreadPoolBuilder",
    "rayon::spawn",
];
/// The methods of `Path` that touch the disk.
const DISK_METHODS: &[&str] = &[
    "canonicalize",
    "exists",
    "is_dir",
    "is_file",
    "is_symlink",
    "metadata",
    "read_dir",
    "read_link",
    "symlink_metadata",
    "try_exists",
];

fn library() -> Crate {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    Crate::read(&|file| std::fs::read_to_string(source.join(file)).ok())
}

fn sample(files: &[(&str, &str)]) -> Crate {
    Crate::read(&|wanted| files.iter().find(|(name, _)| *name == wanted).map(|(_, text)| text.to_string()))
}

/// None for the crate's root.
fn layer(file: &str) -> Option<usize> {
    let module = top_module(file);
    let layer = LAYERS.iter().position(|layer| layer.contains(&module));
    assert!(layer.is_some() || module == "lib", "give {module} a place in LAYERS");
    layer
}

fn top_module(file: &str) -> &str {
    file.split(['/', '.']).next().unwrap()
}

fn folder_in_views(file: &str) -> Option<&str> {
    Some(file.strip_prefix("views/")?.split_once('/')?.0)
}

fn breaches(library: &Crate) -> Vec<String> {
    let imports = library.imports();
    // The views are the folders that the catalog lists. All else in `views/` is what they share.
    let listed = imports.iter().filter(|(from, _)| *from == "catalog.rs");
    let views: Vec<&str> = listed.filter_map(|(_, to)| folder_in_views(to)).collect();
    let view = |file| folder_in_views(file).filter(|folder| views.contains(folder));
    let mut breaches = Vec::new();
    for &(from, to) in &imports {
        let points_up = top_module(from) != top_module(to) && layer(from) >= layer(to);
        let enters_view = top_module(from) == "views" && view(to).is_some() && view(from) != view(to);
        if points_up || enters_view {
            breaches.push(format!("{from} imports {to}"));
        }
    }
    for name in DRAWING_CRATES {
        let users = library.files_using(name).filter(|file| layer(file) > layer(LOWEST_DRAWING_MODULE));
        breaches.extend(users.map(|file| format!("{file} uses {name}")));
    }
    breaches
}

fn uses_of_the_system(library: &Crate) -> BTreeSet<String> {
    let paths = SYSTEM_PATHS.iter().map(|&path| path.to_owned());
    let paths = paths.chain(DISK_METHODS.iter().map(|method| format!("std::path::Path::{method}")));
    let mut uses = Vec::new();
    for path in paths {
        uses.extend(library.files_using(&path).map(|file| (file, path.clone())));
    }
    for method in DISK_METHODS {
        uses.extend(library.files_calling(method).map(|file| (file, format!(".{method}()"))));
    }
    uses.retain(|(file, _)| !NATIVE_MODULES.contains(&top_module(file)));
    uses.iter().map(|(file, name)| format!("{file} uses {name}")).collect()
}

/// The imports that lie on a circle.
fn circles(library: &Crate) -> Vec<String> {
    let imports = library.imports();
    let leads_to = |start: &str, goal: &str| {
        let mut seen = BTreeSet::from([start]);
        let mut waiting = vec![start];
        while let Some(file) = waiting.pop() {
            let imported = imports.range((file, "")..).take_while(|(from, _)| *from == file).map(|&(_, to)| to);
            waiting.extend(imported.filter(|to| seen.insert(to)));
        }
        seen.contains(goal)
    };
    imports.iter().filter(|(from, to)| leads_to(to, from)).map(|(from, to)| format!("{from} > {to}")).collect()
}

#[test]
fn imports_point_down() {
    let library = library();
    assert!(library.imports().contains(&("catalog.rs", "input/source.rs")), "the sources were not understood");
    let breaches = breaches(&library);
    assert!(breaches.is_empty(), "{breaches:#?}");
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let circles = circles(&library());
    assert!(circles.is_empty(), "{circles:#?}");
}

#[test]
fn only_the_platform_and_the_native_ways_in_reach_the_system() {
    let library = library();
    assert!(library.files_using("std::thread").any(|file| file == "platform/threads.rs"));
    let uses = uses_of_the_system(&library);
    assert!(uses.is_empty(), "go through src/platform: {uses:#?}");
}

#[test]
fn the_system_is_found_under_other_names_but_not_behind_the_platform() {
    let sample = sample(&[
        ("lib.rs", "mod cli; mod input; mod jobs; mod platform;"),
        ("cli.rs", "fn run() { std::process::exit(0) }"),
        ("platform.rs", "pub use std::time::Instant;"),
        ("jobs.rs", "use crate::platform::Instant; fn f(x: X) { Instant::now(); x.exists; files::is_file(x); }"),
        (
            "input.rs",
            "use std::{path::Path, time}; pub use std::fs::File;
             fn f(path: &Path) { time::Instant::now(); path.is_dir(); all(Path::exists); tempfile::tempfile(); }",
        ),
    ]);
    let expected = [".is_dir()", "std::fs", "std::path::Path::exists", "std::time::Instant", "tempfile"];
    assert_eq!(Vec::from_iter(uses_of_the_system(&sample)), expected.map(|name| format!("input.rs uses {name}")));
}

#[test]
fn a_view_may_import_what_views_share_but_no_other_view() {
    let sample = sample(&[
        ("lib.rs", "mod catalog; mod views;"),
        ("catalog.rs", "use crate::views::{one::One, two::Two};"),
        ("views/mod.rs", "pub mod one; pub mod two; mod shared;"),
        ("views/one/mod.rs", "pub struct One(super::shared::Part, super::two::Two);"),
        ("views/two/mod.rs", "pub struct Two;"),
        ("views/shared/mod.rs", "pub struct Part;"),
    ]);
    assert_eq!(breaches(&sample), ["views/one/mod.rs imports views/two/mod.rs"]);
}

#[test]
fn faults_are_found_through_reexports_and_not_in_comments_strings_or_tests() {
    let sample = sample(&[
        ("lib.rs", "mod cli; mod input;"),
        ("cli.rs", "use crate::input::{self, Row as Line}; pub fn run(_: Line) { input::rows::count(); }"),
        ("input/mod.rs", "mod cells; pub mod rows; pub use cells::Cell; pub use rows::Row;"),
        ("input/cells.rs", "use super::Row; pub struct Cell(Row, egui::Color32); fn f() { crate::cli::run() }"),
        (
            "input/rows.rs",
            "pub struct Row<'a>(&'a super::Cell); // crate::cli::run
             const TEXT: (char, &str) = ('\"', r#\"\" crate::cli::run\"#);
             #[cfg(test)] mod tests { use crate::cli::run; }",
        ),
    ]);
    assert_eq!(breaches(&sample), ["input/cells.rs imports cli.rs", "input/cells.rs uses egui"]);
    assert!(circles(&sample).contains(&"input/rows.rs > input/cells.rs".to_owned()));
    assert!(sample.imports().iter().all(|&(from, _)| from != "input/mod.rs"));
}
