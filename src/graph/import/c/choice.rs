//! Which function of a file is drawn.

use super::parser::Parser;
use crate::error::{Error, Result, quoted, suggest};
use rustc_hash::FxHashSet;

pub(super) struct ChosenFunction {
    /// Among the file's definitions.
    pub index: usize,
    /// Given if another function would have done as well.
    pub warning: Option<String>,
}

/// The one that the user named, or else the likeliest kernel: not `main`, not a helper of another function, and not
/// one that only sets up or prints data.
pub(super) fn choose(parser: &Parser, wanted: Option<&str>) -> Result<ChosenFunction> {
    const CHORES: [&str; 8] = ["init", "print", "check", "alloc", "free", "test", "fill", "time"];
    let names: Vec<_> = parser.definitions().iter().map(|definition| &*definition.name).collect();
    if names.is_empty() {
        return Err(Error::new("the file defines no function").remedy("Name a C file that holds a function's body."));
    }
    if let Some(wanted) = wanted {
        let index = names.iter().position(|name| *name == wanted).ok_or_else(|| {
            Error::new(format!("the file defines no function {}", quoted(wanted)))
                .remedy(suggest(wanted, names.clone()))
        })?;
        return Ok(ChosenFunction { index, warning: None });
    }
    let calls_of = |index: usize| parser.body_words(index).filter(|word| *word != names[index]).collect::<Vec<_>>();
    let called: FxHashSet<_> = (0..names.len()).filter(|&index| names[index] != "main").flat_map(calls_of).collect();
    let rank = |index: usize| {
        let name = names[index];
        let is_chore = CHORES.iter().any(|chore| name.starts_with(chore));
        let in_header = !parser.definitions()[index].place.is_in_main_file();
        (in_header, !name.starts_with("kernel"), is_chore, name == "main", called.contains(name))
    };
    let index = (0..names.len()).min_by_key(|&index| rank(index)).unwrap_or(0);
    let rivals = (0..names.len()).filter(|&other| other != index && rank(other) == rank(index));
    let rivals: Vec<_> = rivals.map(|other| names[other]).take(12).collect();
    let warning = format!("this is the function {}; --function chooses another: {}", names[index], rivals.join(", "));
    Ok(ChosenFunction { index, warning: (!rivals.is_empty()).then_some(warning) })
}
