//! Importers by name, and the choice of one for an input.

use super::{Sample, Source};
use crate::error::{Error, ReadOption, Result, quoted, suggest};

/// The reader of one format. `Read` is the function that its list's owner calls to get a model.
pub(crate) struct Importer<Read> {
    /// What `--format` calls it. Every reader of plain delimited text is called `table`.
    pub name: &'static str,
    /// Whether the start of an input, or a folder's content, shows that it has this format.
    pub recognises: fn(&Source, &Sample) -> bool,
    pub read: Read,
}

impl<Read> Importer<Read> {
    pub const fn new(name: &'static str, recognises: fn(&Source, &Sample) -> bool, read: Read) -> Self {
        Self { name, recognises, read }
    }

    /// The importer that `--format` names, or else the first that recognises `source`. None if none does.
    pub fn choose<'a>(importers: &'a [Self], source: &Source) -> Result<Option<&'a Self>> {
        let Some(format) = source.format() else {
            let sample = source.sample()?;
            return Ok(importers.iter().find(|importer| (importer.recognises)(source, &sample)));
        };
        match importers.iter().find(|importer| importer.name == format) {
            Some(importer) => Ok(Some(importer)),
            None => Err(unknown_format(format, &Self::names(importers))),
        }
    }

    pub fn names(importers: &[Self]) -> Vec<&'static str> {
        importers.iter().map(|importer| importer.name).collect()
    }
}

/// The error for a `--format` that is not among `known`.
pub(crate) fn unknown_format(format: &str, known: &[&str]) -> Error {
    Error::usage(format!("{} is not a format that can be read here", quoted(format)))
        .remedy_by_option(ReadOption::Format, suggest(format, known.iter().copied()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::input::ReadOptions;

    const IMPORTERS: &[Importer<u8>] = &[
        Importer { name: "json", recognises: |_, sample| sample.is_json(), read: 1 },
        Importer { name: "table", recognises: |_, sample| sample.text.contains(','), read: 2 },
    ];

    fn chosen(text: &str, format: Option<&str>) -> Result<Option<u8>> {
        let options = ReadOptions { format: format.map(str::to_owned), ..ReadOptions::default() };
        let source = Source::memory("input", text).with_options(options);
        Ok(Importer::choose(IMPORTERS, &source)?.map(|importer| importer.read))
    }

    #[test]
    fn a_named_format_overrides_recognition() {
        assert_eq!(chosen("[1,2]", None).unwrap(), Some(1));
        assert_eq!(chosen("[1,2]", Some("table")).unwrap(), Some(2));
        assert_eq!(chosen("words", None).unwrap(), None);
        assert!(chosen("[1,2]", Some("tabel")).unwrap_err().to_string().ends_with("Did you mean \"table\"?"));
    }
}
