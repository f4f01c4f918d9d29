//! A try at opening something, and what the user can say to correct the guesses that it involves.

use crate::catalog::{self, Recipe, VIEWS};
use crate::error::{Error, Result};
use crate::export::{Document, is_view_file};
use crate::views::{Look, ViewKind, settings};
use std::path::{Path, PathBuf};
use toml::Table;

/// One of the `ReadOptions`.
pub(super) struct Reading {
    pub key: &'static str,
    pub title: &'static str,
    /// Each value with its label.
    pub values: &'static [(&'static str, &'static str)],
}

pub(super) const READINGS: &[Reading] = &[
    Reading { key: "decimal", title: "Decimal mark", values: &[("point", "Point"), ("comma", "Comma")] },
    Reading { key: "date-order", title: "Dates", values: &[("dmy", "Day first"), ("mdy", "Month first")] },
    Reading {
        key: "delimiter",
        title: "Delimiter",
        values: &[("comma", "Comma"), ("semicolon", "Semicolon"), ("tab", "Tab"), ("pipe", "Pipe"), ("space", "Space")],
    },
    Reading {
        key: "encoding",
        title: "Encoding",
        values: &[
            ("utf-8", "UTF-8"),
            ("windows-1252", "Western"),
            ("windows-1250", "Central European"),
            ("windows-1251", "Cyrillic"),
            ("shift_jis", "Japanese"),
            ("gb18030", "Simplified Chinese"),
            ("big5", "Traditional Chinese"),
            ("euc-kr", "Korean"),
        ],
    },
];

#[derive(Clone, Copy)]
pub(super) enum Correction {
    View(&'static ViewKind),
    Reading { key: &'static str, value: &'static str },
}

/// Corrections of one kind, each with its label.
pub(super) struct Offer {
    pub title: &'static str,
    pub choices: Vec<(&'static str, Correction)>,
}

#[derive(Clone)]
pub(super) struct Attempt {
    subject: Subject,
    view: Option<&'static ViewKind>,
    reading: Table,
}

#[derive(Clone)]
enum Subject {
    Paths(Vec<PathBuf>, Look),
    Document(Box<Document>),
}

impl Attempt {
    pub fn at_paths(paths: Vec<PathBuf>, look: Look) -> Self {
        Self { subject: Subject::Paths(paths, look), view: None, reading: Table::new() }
    }

    pub fn at_document(document: Document) -> Self {
        Self { subject: Subject::Document(Box::new(document)), view: None, reading: Table::new() }
    }

    /// Earlier corrections hold, since a file may leave several things open.
    pub fn corrected(mut self, correction: Correction) -> Self {
        match correction {
            Correction::View(kind) => self.view = Some(kind),
            Correction::Reading { key, value } => _ = self.reading.insert(key.to_owned(), value.into()),
        }
        self
    }

    /// The same corrections, made to `document`.
    pub fn moved_to(self, document: Document) -> Self {
        Self { subject: Subject::Document(Box::new(document)), ..self }
    }

    /// This may read files.
    pub fn into_document(self) -> Result<Document> {
        let mut document = match (self.subject, self.view) {
            (Subject::Paths(paths, look), Some(kind)) => Document::new(Recipe::new(kind, paths), look),
            (Subject::Paths(paths, look), None) => {
                Document::for_paths_read_as(paths, &settings::from_table(&self.reading)?, look)?
            }
            (Subject::Document(document), Some(kind)) if kind.about.name != document.recipe.kind.about.name => {
                let inputs = document.recipe.named_inputs();
                Document::new(Recipe { kind, inputs, settings: Table::new(), ..document.recipe }, document.look)
            }
            (Subject::Document(document), _) => *document,
        };
        document.change(self.reading)?;
        Ok(document)
    }

    /// The views that are left to try, if there is any data to try them on.
    pub fn other_views(&self) -> Option<Offer> {
        let (inputs, tried) = match &self.subject {
            Subject::Paths(paths, _) => (paths, self.view),
            Subject::Document(document) => (&document.recipe.inputs, self.view.or(Some(document.recipe.kind))),
        };
        let untried = VIEWS.iter().filter(|kind| tried.is_none_or(|tried| tried.about.name != kind.about.name));
        let choices = untried.map(|kind| (kind.about.name, Correction::View(kind))).collect();
        inputs.iter().all(|input| holds_data(input)).then_some(Offer { title: "Open as", choices })
    }
}

fn holds_data(input: &Path) -> bool {
    let is_filled = || input.metadata().is_ok_and(|found| !found.is_file() || found.len() > 0);
    input == Path::new("-") || catalog::is_builtin(input) || (!is_view_file(input) && is_filled())
}

/// The ways of reading that `error` asks the user to choose from.
pub(super) fn readings_for(error: &Error) -> impl Iterator<Item = Offer> {
    READINGS.iter().filter(|reading| error.recommends_flag(reading.key)).map(|&Reading { key, title, values }| Offer {
        title,
        choices: values.iter().map(|&(value, label)| (label, Correction::Reading { key, value })).collect(),
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::export::Figure;
    use crate::jobs::Progress;

    fn load(attempt: &Attempt) -> Result<Figure> {
        Figure::load(attempt.clone().into_document()?, &Progress::default())
    }

    fn choose(offer: Offer, label: &str) -> Correction {
        offer.choices.into_iter().find(|choice| choice.0 == label).expect("it is offered").1
    }

    #[test]
    fn each_doubt_is_offered_in_turn_and_the_answers_add_up() {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("sales.csv");
        std::fs::write(&file, "day;north\n03/04/2024;1,234\n05/06/2024;2,345\n").unwrap();
        let mut attempt = Attempt::at_paths(vec![file], settings::defaults());
        attempt = attempt.clone().corrected(choose(attempt.other_views().unwrap(), "stack"));
        for _ in 0..2 {
            let offer = readings_for(&load(&attempt).unwrap_err()).next().unwrap();
            let label = if offer.title == "Dates" { "Month first" } else { "Comma" };
            attempt = attempt.corrected(choose(offer, label));
        }
        let mut table = Vec::new();
        load(&attempt).unwrap().view.write_csv(&mut table).unwrap();
        let table = String::from_utf8(table).unwrap();
        assert!(table.contains("2024-03-04") && table.contains("1.234"), "{table}");
    }

    #[test]
    fn no_view_is_offered_for_a_missing_or_empty_file() {
        let empty = tempfile::NamedTempFile::new().unwrap();
        for path in [empty.path().to_owned(), empty.path().with_extension("gone")] {
            let attempt = Attempt::at_paths(vec![path], settings::defaults());
            assert!(attempt.other_views().is_none() && readings_for(&load(&attempt).unwrap_err()).next().is_none());
        }
    }

    #[test]
    fn every_reading_on_offer_is_a_valid_setting() {
        for &Reading { key, values, .. } in READINGS {
            for &(value, _) in values {
                let attempt = Attempt::at_document(Document::plain(&VIEWS[0], Vec::new()));
                let document = attempt.corrected(Correction::Reading { key, value }).into_document().unwrap();
                assert_eq!(document.settings().unwrap()[key].as_str(), Some(value));
                assert!(key != "encoding" || encoding_rs::Encoding::for_label(value.as_bytes()).is_some());
            }
        }
    }
}
