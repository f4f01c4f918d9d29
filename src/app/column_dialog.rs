//! Shows how a table was read: its first rows, under a menu for each column's role.

use super::open_request::OpenRequest;
use super::style;
use crate::error::{Result, printable};
use crate::input::roles::{ColumnChoice, ColumnReading, Reading, Role, TableKind};
use crate::jobs::Task;
use egui::{RichText, Ui};
use std::sync::Arc;

const COLUMN_WIDTH: f32 = 116.0;

pub(super) struct ColumnDialog {
    /// The table is looked at in the background if no view has read it.
    looking: Option<Task<Reading>>,
    reading: Option<Arc<Reading>>,
    /// One for each column.
    roles: Vec<Role>,
    /// The load that failed for want of roles. None if the table is on screen.
    pub failed: Option<OpenRequest>,
}

pub(super) enum ColumnAnswer {
    Closed,
    /// `changes_kind` says that the roles are those of another view.
    Apply {
        choices: Vec<ColumnChoice>,
        changes_kind: bool,
    },
}

impl ColumnDialog {
    pub fn of(reading: Arc<Reading>) -> Self {
        let roles = reading.columns.iter().map(|column| column.role).collect();
        Self { looking: None, reading: Some(reading), roles, failed: None }
    }

    pub fn after_failure(open_request: OpenRequest) -> Self {
        let unread = open_request.clone();
        let looking = Some(Task::spawn(move |_| unread.preview_table()));
        Self { looking, reading: None, roles: Vec::new(), failed: Some(open_request) }
    }

    /// None while it stays open.
    pub fn show(&mut self, ui: &Ui) -> Result<Option<ColumnAnswer>> {
        if let Some(reading) = self.looking.as_mut().and_then(Task::poll) {
            *self = Self { failed: self.failed.take(), ..Self::of(Arc::new(reading?)) };
        }
        let Some(reading) = self.reading.clone() else {
            ui.ctx().request_repaint_after_secs(0.05);
            return Ok(None);
        };
        let width = (reading.columns.len() as f32 * (COLUMN_WIDTH + 10.0)).clamp(460.0, 1000.0);
        let (outcome, dismissed) = style::dialog(ui, "Columns", width, |ui| {
            let kind = reading.kind.map_or_else(|| "not read".to_owned(), |kind| format!("read as {}", kind.name()));
            ui.weak(format!("{} was {kind}. Change a role to read it another way.", printable(&reading.input)));
            ui.add_space(6.0);
            egui::ScrollArea::horizontal().show(ui, |ui| self.table(ui, &reading));
            if let Some(more) = reading.columns.len().checked_sub(Reading::PREVIEWED_COLUMNS).filter(|&more| more > 0) {
                ui.weak(format!("{more} more columns are not shown. --column reaches them."));
            }
            style::answers(ui, |ui| self.answers(ui, &reading))
        });
        Ok(outcome.or(dismissed.then_some(ColumnAnswer::Closed)))
    }

    fn table(&mut self, ui: &mut Ui, reading: &Reading) {
        let columns = &reading.columns[..reading.columns.len().min(Reading::PREVIEWED_COLUMNS)];
        let grid = egui::Grid::new("columns").striped(true).min_col_width(COLUMN_WIDTH).max_col_width(COLUMN_WIDTH);
        grid.show(ui, |ui| {
            (0..columns.len()).for_each(|column| self.role_menu(ui, column, reading.kind));
            ui.end_row();
            for column in columns {
                ui.add(egui::Label::new(RichText::new(printable(&column.name)).strong()).truncate());
            }
            ui.end_row();
            for row in 0..columns.first().map_or(0, |column| column.first_cells.len()) {
                for (column, &role) in columns.iter().zip(&self.roles) {
                    let text = RichText::new(printable(&column.first_cells[row]));
                    ui.add(egui::Label::new(if role == Role::Ignore { text.weak() } else { text }).truncate());
                }
                ui.end_row();
            }
        });
        ui.add_space(8.0);
    }

    /// The roles of the present kind of table come first.
    fn role_menu(&mut self, ui: &mut Ui, column: usize, present: Option<TableKind>) {
        let role = self.roles[column];
        let color = if role == Role::Ignore { ui.visuals().weak_text_color() } else { ui.visuals().hyperlink_color };
        let menu = egui::ComboBox::from_id_salt(column).width(COLUMN_WIDTH).height(420.0);
        menu.selected_text(RichText::new(role.name()).color(color)).show_ui(ui, |ui| {
            let others = TableKind::CHOOSABLE.into_iter().filter(|&kind| Some(kind) != present);
            for kind in present.into_iter().chain(others) {
                ui.label(RichText::new(kind.name().to_uppercase()).small().weak());
                let is_listed = |role: &&Role| **role != Role::Ignore || present.is_none_or(|present| present == kind);
                for &offered in kind.roles().iter().filter(is_listed) {
                    if ui.selectable_label(offered == role, offered.name()).clicked() {
                        self.give(column, offered);
                    }
                }
            }
        });
    }

    fn give(&mut self, column: usize, role: Role) {
        for other in self.roles.iter_mut().filter(|other| **other == role && !role.may_repeat()) {
            *other = Role::Ignore;
        }
        self.roles[column] = role;
    }

    fn answers(&self, ui: &mut Ui, reading: &Reading) -> Option<ColumnAnswer> {
        let is_changed = reading.columns.iter().zip(&self.roles).any(|(column, &role)| column.role != role);
        let apply = ui.add_enabled(is_changed, style::main_button(ui, "Read again")).clicked();
        let cancel = ui.button("Close").clicked();
        let guess =
            self.failed.is_none() && ui.button("Guess again").on_hover_text("Forget all chosen roles").clicked();
        if apply {
            return Some(self.outcome(reading));
        }
        (guess.then_some(ColumnAnswer::Apply { choices: Vec::new(), changes_kind: false }))
            .or(cancel.then_some(ColumnAnswer::Closed))
    }

    /// For the same kind of table, what the menus show is what will be read. For another kind, the roles that were
    /// not touched mean nothing, and are guessed afresh.
    fn outcome(&self, reading: &Reading) -> ColumnAnswer {
        let fits = |role: &Role| reading.kind.is_some_and(|kind| kind.roles().contains(role));
        let changes_kind = !self.roles.iter().all(fits);
        // A date that is spread over columns cannot be given as choices, but is found again.
        let is_shared =
            |role: Role| !role.may_repeat() && self.roles.iter().filter(|&&other| other == role).count() > 1;
        let is_said = |&(column, &role): &(&ColumnReading, &Role)| {
            let is_displaced = role == Role::Ignore && !column.role.may_repeat() && self.roles.contains(&column.role);
            let is_touched = column.role != role && !is_displaced;
            is_touched || (!changes_kind && role != Role::Attribute && !is_shared(role) && !is_displaced)
        };
        let choice = |(column, &role): (&ColumnReading, &Role)| ColumnChoice { role, column: column.name.clone() };
        let choices = reading.columns.iter().zip(&self.roles).filter(is_said).map(choice).collect();
        ColumnAnswer::Apply { choices, changes_kind }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::export::Figure;
    use crate::jobs::Progress;
    use crate::views::settings;

    /// Gives roles to columns as the menus do, and reads the table again.
    fn reread(figure: &Figure, roles: &[(usize, Role)]) -> Figure {
        let reading = figure.panes.readings().remove(0);
        let mut dialog = ColumnDialog::of(reading.clone());
        roles.iter().for_each(|&(column, role)| dialog.give(column, role));
        let ColumnAnswer::Apply { choices, changes_kind } = dialog.outcome(&reading) else { unreachable!() };
        let open_request = OpenRequest::at_document(figure.snapshot()).with_columns(&choices, changes_kind);
        Figure::load(open_request.into_document().unwrap(), &Progress::default()).unwrap()
    }

    #[test]
    fn a_chosen_role_is_read_and_may_change_the_view() {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, "year,rows,cost,waste\n2001,10,1,5\n2002,20,4,6\n2003,40,16,7\n").unwrap();
        let document = OpenRequest::at_paths(vec![file.path().to_owned()], settings::defaults()).into_document();
        let figure = Figure::load(document.unwrap(), &Progress::default()).unwrap();
        let roles =
            |figure: &Figure| figure.panes.readings()[0].columns.iter().map(|column| column.role).collect::<Vec<_>>();
        assert_eq!(roles(&figure), [Role::Time, Role::Value, Role::Value, Role::Value]);

        let figure = reread(&figure, &[(3, Role::Ignore)]);
        assert_eq!(roles(&figure), [Role::Time, Role::Value, Role::Value, Role::Ignore]);
        let figure = reread(&figure, &[(1, Role::Size)]);
        assert_eq!((figure.info().name, roles(&figure)[1]), ("complexity", Role::Size));
    }
}
