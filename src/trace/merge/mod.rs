//! Several inputs as one trace, each on tracks of its own under the input's name.
//!
//! Each input is read alone. Their times are then brought onto one clock, their attributes are joined by name, and
//! their elements are copied into one trace, one input under the other.

mod align;
mod attributes;
mod combine;
#[cfg(test)]
mod tests;

use super::import;
use super::model::Trace;
use crate::error::Result;
use crate::input::Source;
use crate::jobs::Progress;

/// Reads one input as it is, or several into one trace. There must be at least one.
pub(crate) fn read(inputs: &[Source], progress: &Progress) -> Result<Trace> {
    if let [only] = inputs {
        return import::read(only, progress);
    }
    let mut parts = Vec::new();
    for (source, name) in inputs.iter().zip(distinct_names(inputs)) {
        parts.push(align::AlignedInput::new(name, import::read(source, progress)?));
    }
    combine::combine(parts, inputs[0].options().align.as_deref(), progress)
}

/// File names where they tell the inputs apart, else whole paths, and for a path that is given twice a number too.
fn distinct_names(inputs: &[Source]) -> Vec<String> {
    let short_names: Vec<String> = inputs.iter().map(Source::short_name).collect();
    let mut names: Vec<String> = Vec::new();
    for (source, short_name) in inputs.iter().zip(&short_names) {
        let is_unique = short_names.iter().filter(|other| *other == short_name).count() == 1;
        let name = if is_unique { short_name.clone() } else { source.to_string() };
        names.push(crate::format::unused_name(&name, |name| names.iter().any(|taken| taken == name)));
    }
    names
}
