use super::*;
use rayon::prelude::*;
use std::path::PathBuf;

const COPIES: u64 = 120;
/// Each is small or absurd. A size in between would be honoured, and take long.
const NUMBERS: [&str; 12] = [
    "0",
    "1",
    "-1",
    "0.000000000000000000001",
    "1e308",
    "1e-320",
    "NaN",
    "4294967296",
    "9223372036854775807",
    "-9223372036854775808",
    "18446744073709551615",
    "ffffffffffffffff",
];

struct Seed {
    target: String,
    name: String,
    bytes: Vec<u8>,
}

/// All of tests/FOLDER/TARGET/*.
fn files(folder: &str) -> Vec<Seed> {
    let inside = |folder: PathBuf| folder.read_dir().into_iter().flatten().map(|entry| entry.unwrap().path());
    let top = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests").join(folder);
    let seed = |path: PathBuf| {
        let parts: Vec<_> = path.iter().rev().map(|part| part.to_string_lossy().into_owned()).collect();
        let target = format!("{}/{}", parts[2], parts[1]);
        Seed { target, name: parts[0].clone(), bytes: std::fs::read(path).unwrap() }
    };
    inside(top).flat_map(inside).flat_map(inside).map(seed).collect()
}

fn damaged(bytes: &[u8], seed: u64) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut bytes = bytes.to_vec();
    for _ in 0..random.usize(1..4) {
        let [at, from] = [(); 2].map(|()| random.usize(..bytes.len()));
        let piece = from..bytes.len().min(from + random.usize(1..60));
        match random.u8(..9) {
            0 => bytes[at] = random.u8(..),
            1 => bytes[at] = bytes[from],
            2 => bytes.truncate(at + 1),
            3 if piece.len() < bytes.len() => drop(bytes.drain(piece)),
            4 => drop(bytes.splice(at..at, bytes[piece].to_vec())),
            5 => drop(bytes.splice(at..at, "é".bytes())),
            _ => {
                let Some(start) = (at..bytes.len()).find(|&at| bytes[at].is_ascii_digit()) else { continue };
                let end = (start..bytes.len()).find(|&at| !bytes[at].is_ascii_digit()).unwrap_or(bytes.len());
                bytes.splice(start..end, NUMBERS[random.usize(..NUMBERS.len())].bytes());
            }
        }
    }
    bytes
}

#[test]
fn damaged_files_of_every_format_are_read_or_refused() {
    let seeds = files("seeds");
    for view in catalog::VIEWS.iter().map(|kind| kind.info.name) {
        assert!(seeds.iter().any(|seed| view_of(&seed.target) == view), "tests/seeds/{view} needs files");
    }
    let first_crash = |Seed { target, name, bytes }: &Seed| {
        match exercise(target, bytes) {
            Err(error) => return Some(format!("{target}/{name}: a seed must be sound, but {error}")),
            Ok(()) if !is_on_target(target, bytes) => return Some(format!("{target}/{name} has another format")),
            Ok(()) => {}
        }
        let mut copies = (0..COPIES).map(|seed| damaged(bytes, seed));
        let crash = copies.find(|copy| std::panic::catch_unwind(|| drop(exercise(target, copy))).is_err())?;
        Some(format!("{target}/{name}: {}", crash.escape_ascii()))
    };
    let crashes: Vec<_> = seeds.par_iter().filter_map(first_crash).collect();
    assert!(crashes.is_empty(), "{}", crashes.join("\n\n"));
}

#[test]
fn files_that_once_crashed_are_read_or_refused() {
    let errors = files("crashes").into_iter().filter_map(|Seed { target, bytes, .. }| exercise(&target, &bytes).err());
    let messages: Vec<_> = errors.map(|error| error.to_string()).collect();
    assert!(messages.iter().any(|message| message.contains("a column lies outside the file")), "{messages:?}");
}
