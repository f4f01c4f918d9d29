//! The shell's state, and one frame of it.

use super::command::Command;
use super::frame_times::FrameTimes;
use super::loading::Loading;
use super::notices::Notices;
use super::paths::{PathQuestion, Wanted};
use super::surface::Screen;
use super::watch::Watch;
use super::{help, style};
use crate::canvas::Theme;
use crate::error::{Error, Kind, Result};
use crate::export::{Document, Figure};
use crate::view::Look;
use egui::{Margin, Ui};

const PANEL_WIDTH: f32 = 272.0;

pub(super) struct App {
    pub context: egui::Context,
    /// None until the first input has loaded.
    pub figure: Option<Figure>,
    /// Views that were left for another view of the same inputs.
    pub earlier: Vec<Figure>,
    pub loading: Option<Loading>,
    /// Why there is no figure.
    pub first_failure: Option<Error>,
    pub watch: Option<Watch>,
    pub notices: Notices,
    pub frame_times: FrameTimes,
    /// Holds while there is no figure.
    first_look: Look,
    question: Option<PathQuestion>,
    panel_shown: bool,
    help_shown: bool,
    closed: bool,
}

impl App {
    pub fn new(context: &egui::Context, document: Document) -> Self {
        style::install(context);
        let mut app = Self {
            context: context.clone(),
            figure: None,
            earlier: Vec::new(),
            loading: None,
            first_failure: None,
            watch: None,
            notices: Notices::default(),
            frame_times: FrameTimes::default(),
            first_look: document.look.clone(),
            question: None,
            panel_shown: true,
            help_shown: false,
            closed: false,
        };
        context.set_theme(egui::Theme::from(document.look.ink().theme));
        app.open_document(document);
        app
    }

    pub fn look(&self) -> &Look {
        self.figure.as_ref().map_or(&self.first_look, |figure| &figure.look)
    }

    pub fn background(&self) -> egui::Color32 {
        self.look().ink().background
    }

    pub fn title(&self) -> String {
        self.figure.as_ref().map_or_else(|| "Tracescape".to_owned(), |figure| format!("{} - Tracescape", figure.title))
    }

    pub fn frame(&mut self, ui: &mut Ui, screen: &Screen) {
        self.poll_loading();
        self.take_input();
        let ink = self.look().ink();
        let bar = egui::Panel::top("bar").frame(style::chrome(ink, Margin::symmetric(8, 5)));
        bar.show(ui, |ui| self.bar(ui, &screen.gpu));
        if self.panel_shown && self.figure.is_some() {
            let panel = egui::Panel::right("panel").frame(style::chrome(ink, Margin::ZERO));
            panel.default_size(PANEL_WIDTH).size_range(220.0..=520.0).show(ui, |ui| self.panel(ui));
        }
        egui::CentralPanel::no_frame().show(ui, |ui| self.stage(ui, screen));
        self.dialogs(ui);

        let theme = egui::Theme::from(self.look().ink().theme);
        if self.context.theme() != theme {
            self.context.set_theme(theme);
            self.context.request_repaint();
        }
    }

    fn take_input(&mut self) {
        for command in Command::pressed(&self.context) {
            self.run(command);
        }
        let dropped: Vec<_> =
            self.context.input(|input| input.raw.dropped_files.iter().map(|file| file.path().to_owned()).collect());
        if !dropped.is_empty() {
            self.open_paths(dropped);
        }
    }

    fn panel(&mut self, ui: &mut Ui) {
        let Some(figure) = &mut self.figure else { return };
        let name = figure.view.about().name;
        let request = egui::ScrollArea::vertical().id_salt(name).auto_shrink(false).show(ui, |ui| {
            egui::Frame::new().inner_margin(Margin::symmetric(12, 10)).show(ui, |ui| figure.view.panel(ui)).inner
        });
        if let Some(request) = request.inner {
            self.branch(request);
        }
    }

    fn dialogs(&mut self, ui: &Ui) {
        if self.help_shown {
            self.help_shown = help::show(ui, self.figure.as_ref().map(|figure| figure.view.about()));
        }
        if let Some(paths) = self.question.as_mut().and_then(|question| question.show(ui)) {
            self.question = None;
            if !paths.is_empty() {
                self.open_paths(paths);
            }
        }
    }

    pub fn run(&mut self, command: Command) {
        match command {
            Command::Open => self.question = Some(PathQuestion::ask("Open", Wanted::Files)),
            Command::OpenFolder => self.question = Some(PathQuestion::ask("Open a folder", Wanted::Folder)),
            Command::Reload => self.reload(),
            Command::Back => self.go_back(),
            Command::TogglePanel => self.panel_shown ^= true,
            Command::ToggleTheme => self.toggle_theme(),
            Command::ToggleFrameTimes => self.frame_times.shown ^= true,
            Command::Help => self.help_shown ^= true,
            Command::Quit => self.ask_to_close(),
        }
        self.context.request_repaint();
    }

    fn toggle_theme(&mut self) {
        let theme = if self.look().ink().theme == Theme::Dark { Theme::Light } else { Theme::Dark };
        let looks = self.figure.iter_mut().chain(&mut self.earlier).map(|figure| &mut figure.look);
        for look in looks.chain([&mut self.first_look]) {
            (look.theme, look.background) = (theme, None);
        }
    }

    pub fn ask_to_close(&mut self) {
        self.close();
    }

    pub fn close(&mut self) {
        self.closed = true;
    }

    pub fn is_closed(&self) -> bool {
        self.closed
    }

    /// How the program ends, given the fault that closed the window, if one did.
    pub fn finish(mut self, failure: Option<Error>) -> Result<()> {
        let never_loaded = self.first_failure.take().filter(|error| error.kind() != Kind::Cancelled);
        failure.or(never_loaded).map_or(Ok(()), Err)
    }
}
