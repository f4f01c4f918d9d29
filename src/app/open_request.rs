//! A try at opening something, and what the user can say to correct the guesses that it involves.

use crate::catalog::{self, VIEWS, ViewSpec};
use crate::error::{Error, ReadOption, Result};
use crate::export::{Document, is_view_file};
use crate::input::roles::{ColumnChoice, Reading, Role};
use crate::input::{Preview, Survey, names_columns};
use crate::views::{OutputStyle, ViewKind, settings};
use std::path::{Path, PathBuf};
use toml::Table;

/// One way to try again.
#[derive(Clone, Copy)]
pub(super) enum Correction {
    View(&'static ViewKind),
    Reading {
        option: ReadOption,
        value: &'static str,
    },
    /// The user is asked for the columns' roles first.
    Columns,
}

/// Corrections of one kind, each with its label.
pub(super) struct CorrectionMenu {
    pub title: &'static str,
    pub choices: Vec<(&'static str, Correction)>,
}

/// The options that the menu "Reread with" lists.
pub(super) const READ_OPTIONS: [ReadOption; 5] =
    [ReadOption::Format, ReadOption::Decimal, ReadOption::DateOrder, ReadOption::Delimiter, ReadOption::Encoding];

/// These would override the roles that the user has just chosen.
const SETTINGS_THAT_NAME_COLUMNS: [&str; 4] = ["by", "size-from", "metric", "weight"];

const DELIMITERS: &[(&str, &str)] =
    &[("comma", "Comma"), ("semicolon", "Semicolon"), ("tab", "Tab"), ("pipe", "Pipe"), ("space", "Space")];
const ENCODINGS: &[(&str, &str)] = &[
    ("utf-8", "UTF-8"),
    ("windows-1252", "Western"),
    ("windows-1250", "Central European"),
    ("windows-1251", "Cyrillic"),
    ("shift_jis", "Japanese"),
    ("gb18030", "Simplified Chinese"),
    ("big5", "Traditional Chinese"),
    ("euc-kr", "Korean"),
];

impl CorrectionMenu {
    /// The values of `option`. Formats are those of `view`, or all if no view has been chosen.
    pub fn of_values(option: ReadOption, view: Option<&ViewKind>) -> Self {
        let (title, values) = match option {
            ReadOption::Format => {
                let formats = view.map_or_else(catalog::formats, |view| (view.formats)());
                ("Format", formats.into_iter().map(|name| (name, name)).collect())
            }
            ReadOption::Column => return Self { title: "Columns", choices: vec![("Choose…", Correction::Columns)] },
            ReadOption::Decimal => ("Decimal mark", vec![("point", "Point"), ("comma", "Comma")]),
            ReadOption::DateOrder => ("Dates", vec![("dmy", "Day first"), ("mdy", "Month first")]),
            ReadOption::Delimiter => ("Delimiter", DELIMITERS.to_vec()),
            ReadOption::Encoding => ("Encoding", ENCODINGS.to_vec()),
        };
        let choices = values.into_iter().map(|(value, label)| (label, Correction::Reading { option, value }));
        Self { title, choices: choices.collect() }
    }
}

#[derive(Clone)]
pub(super) struct OpenRequest {
    target: WhatToOpen,
    view: Option<&'static ViewKind>,
    /// Whether a document's own view gives way to the one that suits its input.
    detects_view: bool,
    reading: Table,
}

#[derive(Clone)]
enum WhatToOpen {
    Paths(Vec<PathBuf>, OutputStyle),
    Document(Box<Document>),
}

impl OpenRequest {
    pub fn at_paths(paths: Vec<PathBuf>, style: OutputStyle) -> Self {
        Self { target: WhatToOpen::Paths(paths, style), view: None, detects_view: false, reading: Table::new() }
    }

    pub fn at_document(document: Document) -> Self {
        Self {
            target: WhatToOpen::Document(Box::new(document)),
            view: None,
            detects_view: false,
            reading: Table::new(),
        }
    }

    /// Earlier corrections hold, since a file may leave several things open.
    pub fn corrected(mut self, correction: Correction) -> Self {
        match correction {
            Correction::View(kind) => self.view = Some(kind),
            Correction::Reading { option, value } => _ = self.reading.insert(option.key().to_owned(), value.into()),
            Correction::Columns => {}
        }
        self
    }

    /// With `changes_kind`, the view is chosen afresh, by the roles.
    pub fn with_columns(mut self, choices: &[ColumnChoice], changes_kind: bool) -> Self {
        let choices: Vec<String> = choices.iter().map(ToString::to_string).collect();
        self.reading.insert(ReadOption::Column.key().to_owned(), choices.into());
        if let WhatToOpen::Document(document) = &mut self.target {
            let panes = document.scene.spec.panes.list.iter_mut();
            panes.for_each(|pane| pane.settings.retain(|key, _| !SETTINGS_THAT_NAME_COLUMNS.contains(&key)));
        }
        Self { view: self.view.filter(|_| !changes_kind), detects_view: changes_kind, ..self }
    }

    /// The first input as a table whose columns have no roles. This reads the file.
    pub fn preview_table(&self) -> Result<Reading> {
        let mut document = match &self.target {
            WhatToOpen::Paths(paths, _) => Document::plain(&VIEWS[0], paths.clone()),
            WhatToOpen::Document(document) => (**document).clone(),
        };
        document.scene.change(self.reading.clone())?;
        let sources = document.scene.spec.sources()?;
        let source = sources.first().ok_or_else(|| Error::usage("no input was named"))?;
        let survey = Survey::of(&Preview::of(source, names_columns)?);
        Ok(Reading { input: source.to_string(), ..Reading::of(&survey, None, |_| Role::Ignore) })
    }

    /// The same corrections, made to `document`.
    pub fn moved_to(self, document: Document) -> Self {
        Self { target: WhatToOpen::Document(Box::new(document)), ..self }
    }

    /// This may read files.
    pub fn into_document(self) -> Result<Document> {
        let mut view = self.view;
        if let (WhatToOpen::Document(document), true) = (&self.target, self.detects_view) {
            let mut changed = (**document).clone();
            changed.scene.change(self.reading.clone())?;
            view = Some(catalog::kind_for(&changed.scene.spec.named_inputs()[0], &changed.scene.spec.reading)?);
        }
        let mut document = match (self.target, view) {
            (WhatToOpen::Paths(paths, style), Some(kind)) => Document::new(ViewSpec::new(kind, paths), style),
            (WhatToOpen::Paths(paths, style), None) => {
                Document::for_paths(paths, &settings::from_table(&self.reading)?, style)?
            }
            (WhatToOpen::Document(document), Some(kind)) if kind.info.name != document.scene.spec.kind().info.name => {
                Document::new(document.scene.spec.shown_as(kind), document.scene.style)
            }
            (WhatToOpen::Document(document), _) => *document,
        };
        document.scene.change(self.reading)?;
        Ok(document)
    }

    /// What could be tried after this request has ended in `error`.
    pub fn readings_for(&self, error: &Error) -> Option<CorrectionMenu> {
        error.remedying_option().map(|option| CorrectionMenu::of_values(option, self.chosen_view()))
    }

    /// The views that are left to try, if there is any data to try them on.
    pub fn other_views(&self) -> Option<CorrectionMenu> {
        let inputs = match &self.target {
            WhatToOpen::Paths(paths, _) => paths,
            WhatToOpen::Document(document) => &document.scene.spec.inputs,
        };
        let tried = self.chosen_view().map(|kind| kind.info.name);
        let untried = VIEWS.iter().filter(|kind| tried != Some(kind.info.name));
        let choices = untried.map(|kind| (kind.info.name, Correction::View(kind))).collect();
        inputs.iter().all(|input| holds_data(input)).then_some(CorrectionMenu { title: "Open as", choices })
    }

    fn chosen_view(&self) -> Option<&'static ViewKind> {
        match &self.target {
            WhatToOpen::Paths(..) => self.view,
            WhatToOpen::Document(document) => self.view.or(Some(document.scene.spec.kind())),
        }
    }
}

fn holds_data(input: &Path) -> bool {
    let is_filled = || input.metadata().is_ok_and(|found| !found.is_file() || found.len() > 0);
    input == Path::new("-") || catalog::is_builtin(input) || (!is_view_file(input) && is_filled())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::export::Figure;
    use crate::jobs::Progress;

    fn load(open_request: &OpenRequest) -> Result<Figure> {
        Figure::load(open_request.clone().into_document()?, &Progress::default())
    }

    fn choose(offer: CorrectionMenu, label: &str) -> Correction {
        offer.choices.into_iter().find(|choice| choice.0 == label).expect("it is offered").1
    }

    #[test]
    fn each_doubt_is_offered_in_turn_and_the_answers_add_up() {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("sales.csv");
        std::fs::write(&file, "day;north\n03/04/2024;1,234\n05/06/2024;2,345\n").unwrap();
        let mut open_request = OpenRequest::at_paths(vec![file], settings::defaults());
        open_request = open_request.clone().corrected(choose(open_request.other_views().unwrap(), "stack"));
        for _ in 0..2 {
            let offer = open_request.readings_for(&load(&open_request).unwrap_err()).unwrap();
            let label = if offer.title == "Dates" { "Month first" } else { "Comma" };
            open_request = open_request.corrected(choose(offer, label));
        }
        let mut table = Vec::new();
        load(&open_request).unwrap().panes.write_csv(&mut table).unwrap();
        let table = String::from_utf8(table).unwrap();
        assert!(table.contains("2024-03-04") && table.contains("1.234"), "{table}");
    }

    #[test]
    fn no_view_is_offered_for_a_missing_or_empty_file() {
        let empty = tempfile::NamedTempFile::new().unwrap();
        for path in [empty.path().to_owned(), empty.path().with_extension("gone")] {
            let open_request = OpenRequest::at_paths(vec![path], settings::defaults());
            assert!(
                open_request.other_views().is_none()
                    && open_request.readings_for(&load(&open_request).unwrap_err()).is_none()
            );
        }
    }

    #[test]
    fn every_reading_on_offer_is_a_valid_setting() {
        for (_, correction) in
            READ_OPTIONS.into_iter().flat_map(|option| CorrectionMenu::of_values(option, None).choices)
        {
            if let Correction::Reading { option, value } = correction {
                let open_request = OpenRequest::at_document(Document::plain(&VIEWS[0], Vec::new()));
                let document = open_request.corrected(correction).into_document().unwrap();
                assert_eq!(document.scene.settings()[option.key()].as_str(), Some(value));
                assert!(option != ReadOption::Encoding || encoding_rs::Encoding::for_label(value.as_bytes()).is_some());
            }
        }
    }
}
