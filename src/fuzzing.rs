//! Feeds any bytes to a view: for the fuzz target in fuzz/, and for a quick test over damaged copies of tests/seeds/.

use crate::catalog::{self, VIEWS};
use crate::error::Result;
use crate::input::{Progress, Source};

/// Does all that needs no GPU with `bytes` as the file `name`. Any error is a right answer if it names the file.
pub fn exercise(view: &str, name: &str, bytes: &[u8]) -> Result<()> {
    let (source, kind) = (Source::memory(name, bytes), catalog::kind(view).expect("a view's name"));
    if let Ok(sample) = source.sample() {
        VIEWS.iter().for_each(|kind| _ = (kind.suits)(&source, &sample));
    }
    let loaded = (kind.load)(&[source], &toml::Table::new(), &Progress::default());
    let view = loaded.inspect_err(|error| assert!(error.to_string().contains(name), "no file is named in: {error}"))?;
    view.facts_json().expect("facts");
    view.write_csv(&mut std::io::sink()).expect("a table");
    _ = (view.report(), view.tour(), view.benchmark_path());
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use rayon::prelude::*;
    use std::path::Path;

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
        view: &'static str,
        name: String,
        bytes: Vec<u8>,
    }

    /// From tests/FOLDER/VIEW/.
    fn files(folder: &str, view: &'static str) -> Vec<Seed> {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests").join(folder).join(view);
        let seed = |entry: std::io::Result<std::fs::DirEntry>| {
            let entry = entry.unwrap();
            Seed { view, name: entry.file_name().into_string().unwrap(), bytes: std::fs::read(entry.path()).unwrap() }
        };
        folder.read_dir().into_iter().flatten().map(seed).collect()
    }

    /// A pack is made afresh, since its format has versions.
    fn pack() -> Seed {
        let table = Source::memory("table", "start,end,lane,name,load\n0,4,a,x,1\n2,9,b,y,2.5\n");
        let view = (catalog::kind("timeline").unwrap().load)(&[table], &toml::Table::new(), &Progress::default());
        let mut bytes = Vec::new();
        view.unwrap().write_pack(&mut bytes).unwrap();
        Seed { view: "timeline", name: "trace.tscape".to_owned(), bytes }
    }

    fn damaged(bytes: &[u8], seed: u64) -> Vec<u8> {
        let (mut random, mut bytes) = (fastrand::Rng::with_seed(seed), bytes.to_vec());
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
        let mut seeds = vec![pack()];
        for view in VIEWS.iter().map(|kind| kind.about.name) {
            seeds.extend(files("seeds", view));
            assert!(seeds.iter().filter(|seed| seed.view == view).count() > 1, "tests/seeds/{view} needs files");
        }
        let first_crash = |Seed { view, name, bytes }: &Seed| {
            if let Err(error) = exercise(view, name, bytes) {
                return Some(format!("{view}: a seed must be sound, but {error}"));
            }
            let mut copies = (0..COPIES).map(|seed| damaged(bytes, seed));
            let crash = copies.find(|copy| std::panic::catch_unwind(|| drop(exercise(view, name, copy))).is_err())?;
            Some(format!("{view}/{name}: {}", crash.escape_ascii()))
        };
        let crashes: Vec<_> = seeds.par_iter().filter_map(first_crash).collect();
        assert!(crashes.is_empty(), "{}", crashes.join("\n\n"));
    }

    #[test]
    fn files_that_once_crashed_are_read_or_refused() {
        let found: Vec<_> = VIEWS.iter().flat_map(|kind| files("crashes", kind.about.name)).collect();
        let outcomes = found.iter().map(|Seed { view, name, bytes }| exercise(view, name, bytes));
        let messages: Vec<_> = outcomes.filter_map(Result::err).map(|error| error.to_string()).collect();
        assert!(messages.iter().any(|message| message.contains("a column lies outside the file")), "{messages:?}");
    }
}
