//! Asks for a path: with the system's dialog, or with a box to type in where there is none.

use super::style;
use crate::jobs::Task;
use crate::views::cards;
use crate::views::widgets;
use egui::Ui;
use std::path::{MAIN_SEPARATOR, Path, PathBuf, is_separator};
use std::time::{Duration, Instant};

/// rfd reports a missing dialog as a cancelled one. No person cancels this fast.
const FASTEST_ANSWER: Duration = Duration::from_millis(500);
const MOST_LISTED: usize = 200;
const NO_DIALOG: &str = "No file dialog answered. On Linux, xdg-desktop-portal or zenity provides one.";

#[derive(Debug, Clone, PartialEq)]
pub(super) enum PathKind {
    Files,
    Folder,
    /// With a suggested name.
    NewFile(String),
}

pub(super) struct PathQuestion {
    title: &'static str,
    wanted: PathKind,
    state: State,
}

enum State {
    /// The task gives None when the system has no dialog.
    System(Task<Option<Vec<PathBuf>>>),
    Typing(TypedPath),
}

impl PathQuestion {
    pub fn ask(title: &'static str, wanted: PathKind) -> Self {
        let asked = wanted.clone();
        Self { title, wanted, state: State::System(Task::spawn(move |_| Ok(system_dialog(title, &asked)))) }
    }

    /// A way out while the system's dialog is awaited, since a broken one may never appear.
    pub fn offer_typing(&mut self, ui: &mut Ui) {
        if !matches!(self.state, State::System(_)) {
            return;
        }
        cards::frame(ui).show(ui, |ui| {
            ui.horizontal(|ui| {
                ui.label("Waiting for the file dialog.");
                if ui.button("Type a path instead").clicked() {
                    self.state = State::Typing(TypedPath::new(&self.wanted));
                }
            });
        });
    }

    /// The answer once there is one, which is empty if the user cancelled.
    pub fn show(&mut self, ui: &Ui) -> Option<Vec<PathBuf>> {
        match &mut self.state {
            State::System(task) => {
                ui.ctx().request_repaint_after_secs(0.1);
                let answer = task.poll()?.ok().flatten();
                if answer.is_none() {
                    self.state = State::Typing(TypedPath::new(&self.wanted));
                }
                answer
            }
            State::Typing(typed) => {
                let (answer, dismissed) = style::dialog(ui, self.title, 520.0, |ui| typed.show(ui, &self.wanted));
                answer.or(dismissed.then(Vec::new))
            }
        }
    }
}

fn system_dialog(title: &str, wanted: &PathKind) -> Option<Vec<PathBuf>> {
    let began = Instant::now();
    let dialog = rfd::FileDialog::new().set_title(title).set_directory(std::env::current_dir().unwrap_or_default());
    let picked = match wanted {
        PathKind::Files => dialog.pick_files(),
        PathKind::Folder => dialog.pick_folder().map(|folder| vec![folder]),
        PathKind::NewFile(name) => dialog.set_file_name(name).save_file().map(|file| vec![file]),
    };
    picked.or((began.elapsed() > FASTEST_ANSWER).then(Vec::new))
}

struct TypedPath {
    text: String,
    /// What `text` could go on to.
    completions: Vec<String>,
    /// How much of `text` to select when the box next takes the keyboard.
    refocus: Option<std::ops::Range<usize>>,
}

impl TypedPath {
    fn new(wanted: &PathKind) -> Self {
        let text = if let PathKind::NewFile(name) = wanted { name.clone() } else { String::new() };
        Self { completions: completions(&text), refocus: Some(0..text.chars().count()), text }
    }

    fn show(&mut self, ui: &mut Ui, wanted: &PathKind) -> Option<Vec<PathBuf>> {
        ui.weak(NO_DIALOG);
        let folder = std::env::current_dir().unwrap_or_default();
        ui.add(egui::Label::new(egui::RichText::new(format!("In {}", folder.display())).weak()).truncate());
        let entered = self.show_box(ui);
        let path = expand_home(&self.text);
        let saving = matches!(wanted, PathKind::NewFile(_));
        let picked = self.show_completions(ui);
        let verb = match (saving, path.is_file()) {
            (false, _) => "Open",
            (true, false) => "Save",
            (true, true) => "Replace",
        };
        style::answers(ui, |ui| {
            let named = !self.text.is_empty();
            let agreed = ui.add_enabled(named, style::main_button(ui, verb)).clicked() || (entered && named);
            let cancelled = ui.button("Cancel").clicked();
            if picked && !saving && expand_home(&self.text).is_file() {
                return Some(vec![expand_home(&self.text)]);
            }
            if agreed { Some(vec![path]) } else { cancelled.then(Vec::new) }
        })
    }

    /// Returns whether Enter was pressed.
    fn show_box(&mut self, ui: &mut Ui) -> bool {
        let field = egui::TextEdit::singleline(&mut self.text).hint_text("Type a path").margin(egui::vec2(8.0, 5.0));
        let mut output = field.desired_width(f32::INFINITY).show(ui);
        if let Some(selected) = self.refocus.take_if(|_| !ui.is_sizing_pass()) {
            let [from, to] = [selected.start, selected.end].map(egui::text::CCursor::new);
            output.state.cursor.set_char_range(Some(egui::text::CCursorRange::two(from, to)));
            output.state.store(ui.ctx(), output.response.id);
            output.response.request_focus();
        }
        if output.response.changed() {
            self.completions = completions(&self.text);
        }
        widgets::is_entered(&output.response)
    }

    /// Returns whether one was picked.
    fn show_completions(&mut self, ui: &mut Ui) -> bool {
        const HEIGHT: f32 = 180.0;
        let list = egui::ScrollArea::vertical().auto_shrink(false).max_height(HEIGHT).min_scrolled_height(HEIGHT);
        let mut picked = None;
        list.id_salt("completions").show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            ui.with_layout(egui::Layout::top_down_justified(egui::Align::Min), |ui| {
                for completion in &self.completions {
                    if ui.selectable_label(false, &completion[split(&self.text).0.len()..]).clicked() {
                        picked = Some(completion.clone());
                    }
                }
            });
        });
        let Some(text) = picked else { return false };
        let end = text.chars().count();
        *self = Self { completions: completions(&text), refocus: Some(end..end), text };
        true
    }
}

/// The folder, with its last separator, and the name after it.
fn split(typed: &str) -> (&str, &str) {
    typed.split_at(typed.rfind(is_separator).map_or(0, |at| at + 1))
}

fn expand_home(typed: &str) -> PathBuf {
    let under_home = Path::new(typed).strip_prefix("~").ok().and_then(|rest| Some(dirs::home_dir()?.join(rest)));
    under_home.unwrap_or_else(|| typed.into())
}

fn completions(typed: &str) -> Vec<String> {
    let (folder, start) = split(typed);
    let entries = Path::new(".").join(expand_home(folder)).read_dir().into_iter().flatten().flatten();
    let mut names: Vec<_> = entries.filter_map(|entry| entry.file_name().into_string().ok()).collect();
    names.retain(|name| name.starts_with(start) && (!name.starts_with('.') || !start.is_empty()));
    names.sort();
    let whole = |name: &String| {
        let path = format!("{folder}{name}");
        if expand_home(&path).is_dir() { format!("{path}{MAIN_SEPARATOR}") } else { path }
    };
    names.iter().take(MOST_LISTED).map(whole).collect()
}
