//! The roles of a table's columns while they are being found: first the user's, and then guesses for the rest.

use super::{ColumnReading, Reading, Role, TableKind};
use crate::error::{Error, ReadOption, Result, quoted};
use crate::input::{Confidence, Survey};

pub(super) struct RoleAssignment<'a> {
    pub survey: &'a Survey,
    kind: TableKind,
    roles: Vec<Option<Role>>,
    warnings: Vec<String>,
}

impl<'a> RoleAssignment<'a> {
    /// With the roles that `--column` gives.
    pub fn new(survey: &'a Survey, kind: TableKind) -> Result<Self> {
        let mut assignment = Self { survey, kind, roles: vec![None; survey.names().len()], warnings: Vec::new() };
        for choice in &survey.columns.choices {
            if kind.roles().contains(&choice.role) {
                assignment.set(survey.columns.named(&choice.column)?, choice.role);
            } else {
                assignment.warnings.push(format!("--column {choice} has no meaning for a table of {}", kind.name()));
            }
        }
        Ok(assignment)
    }

    /// A role that only one column can have is taken from the column that had it.
    pub fn set(&mut self, column: usize, role: Role) {
        if !role.may_repeat()
            && let Some(earlier) = self.column(role)
        {
            self.roles[earlier] = None;
        }
        self.roles[column] = Some(role);
    }

    /// Gives one role to several columns, as to the year and the month of a date.
    pub fn share(&mut self, columns: &[usize], role: Role) {
        columns.iter().for_each(|&column| self.roles[column] = Some(role));
    }

    /// The column that has `role` already, or else the one that `guess` picks from those that have none.
    pub fn fill(&mut self, role: Role, guess: impl FnOnce(&[usize]) -> Option<usize>) -> Option<usize> {
        self.column(role).or_else(|| guess(&self.free()).inspect(|&column| self.set(column, role)))
    }

    pub fn role(&self, column: usize) -> Option<Role> {
        self.roles[column]
    }

    pub fn column(&self, role: Role) -> Option<usize> {
        self.roles.iter().position(|&own| own == Some(role))
    }

    pub fn columns(&self, role: Role) -> Vec<usize> {
        (0..self.roles.len()).filter(|&column| self.roles[column] == Some(role)).collect()
    }

    /// The columns that have no role yet.
    pub fn free(&self) -> Vec<usize> {
        (0..self.roles.len()).filter(|&column| self.roles[column].is_none()).collect()
    }

    /// Columns that still have no role are left out.
    pub fn into_reading(self) -> Reading {
        let reading = Reading::of(self.survey, Some(self.kind), |column| self.roles[column].unwrap_or(Role::Ignore));
        Reading { warnings: self.warnings, ..reading }
    }
}

impl TableKind {
    /// What the user's choices say about the table's kind, or else `evidence`.
    pub fn confidence(self, survey: &Survey, evidence: impl FnOnce() -> Confidence) -> Confidence {
        match survey.columns.choices.iter().find_map(|choice| choice.role.kind()) {
            Some(kind) if kind == self => Confidence::Certain,
            Some(_) => Confidence::No,
            None => evidence(),
        }
    }
}

impl Reading {
    /// `Source::report` names the input.
    pub fn of(survey: &Survey, kind: Option<TableKind>, role_of: impl Fn(usize) -> Role) -> Self {
        let column = |(column, name)| {
            let rows = if column < Self::PREVIEWED_COLUMNS { Self::PREVIEWED_ROWS } else { 0 };
            let first_cells = survey.cells(column).take(rows).map(str::to_owned).collect();
            ColumnReading { name, role: role_of(column), first_cells }
        };
        let columns = survey.columns.distinct_names().into_iter().enumerate().map(column).collect();
        Self { input: String::new(), kind, columns, warnings: Vec::new() }
    }
}

/// The error for a table in which no column could be given `role`.
pub(super) fn missing_role(role: Role, cause: impl std::fmt::Display, survey: &Survey) -> Error {
    const MOST_NAMES: usize = 8;
    let names: Vec<String> = survey.names().iter().take(MOST_NAMES).map(|name| quoted(name)).collect();
    let more = if survey.names().len() > MOST_NAMES { " and more" } else { "" };
    let advice = format!("Name it with --column {}=NAME. The columns are {}{more}.", role.name(), names.join(", "));
    Error::new(cause).remedy_by_option(ReadOption::Column, advice)
}
