//! The shell's state, and one frame of it.

use super::column_dialog::ColumnDialog;
use super::command::Command;
use super::export_dialog::{Answer, ExportDialog};
use super::frame_times::FrameTimes;
use super::load_state::{LoadFailure, Loading};
use super::notices::Notices;
use super::open_request::OpenRequest;
use super::paths::{PathKind, PathQuestion};
use super::preview::TourPreview;
use super::surface::Screen;
use super::thumbnails::Thumbnails;
use super::watch::Watch;
use super::{help, recent, style};
use crate::canvas::Theme;
use crate::error::{Error, Result};
use crate::export::{Codec, Document, Figure, OutputFormat, PictureSettings};
use crate::jobs::Task;
use crate::views::{Keyframe, NewPane, OutputStyle, Panes, Side};
use egui::util::undoer::Undoer;
use egui::{Margin, Ui};
use std::path::PathBuf;

const PANEL_WIDTH: f32 = 272.0;

pub(super) struct App {
    pub context: egui::Context,
    /// None until the first input has loaded.
    pub figure: Option<Figure>,
    /// Views that were left for another view of the same inputs.
    pub earlier: Vec<Figure>,
    pub loading: Option<Loading>,
    pub opening_pane: Option<OpeningPane>,
    /// Why there is no figure.
    pub first_failure: Option<LoadFailure>,
    pub watch: Option<Watch>,
    pub notices: Notices,
    pub frame_times: FrameTimes,
    pub recent: Vec<recent::RecentInput>,
    /// Each gives the path that it wrote.
    pub exports: Vec<Task<PathBuf>>,
    pub question: Option<(PathPurpose, PathQuestion)>,
    pub column_dialog: Option<ColumnDialog>,
    pub leaving: Option<LeaveRequest>,
    pub preview: Option<TourPreview>,
    pub tour_shown: bool,
    pub reveal_last_keyframe: bool,
    /// Both belong to the figure on screen.
    pub thumbnails: Thumbnails,
    pub tour_history: Undoer<Vec<Keyframe<PictureSettings>>>,

    /// In points.
    pub picture_size: egui::Vec2,
    /// Holds while there is no figure.
    first_style: OutputStyle,
    export_dialog: Option<ExportDialog>,
    panel_shown: bool,
    help_shown: bool,
    closed: bool,
}

/// A view that is being made, and the pane that will be split for it.
pub(super) struct OpeningPane {
    pub task: Task<NewPane>,
    pub index: usize,
    pub side: Side,
}

/// What the user wants that ends a view on screen.
pub(super) enum LeaveRequest {
    Close,
    ClosePane(usize),
    Back,
    Open(Vec<PathBuf>),
    Show(Box<OpenRequest>),
}

/// What a path is being asked for.
#[derive(Clone, Copy)]
pub(super) enum PathPurpose {
    Open,
    Write(OutputFormat),
}

impl App {
    pub fn new(context: &egui::Context, document: Document) -> Self {
        style::install(context);
        let mut app = Self {
            context: context.clone(),
            figure: None,
            earlier: Vec::new(),
            loading: None,
            opening_pane: None,
            first_failure: None,
            watch: None,
            notices: Notices::default(),
            frame_times: FrameTimes::default(),
            first_style: document.scene.style.clone(),
            recent: recent::read(),
            exports: Vec::new(),
            question: None,
            column_dialog: None,
            leaving: None,
            preview: None,
            tour_shown: false,
            reveal_last_keyframe: false,
            thumbnails: Thumbnails::default(),
            tour_history: Undoer::default(),

            picture_size: egui::Vec2::ZERO,
            export_dialog: None,
            panel_shown: true,
            help_shown: false,
            closed: false,
        };
        context.set_theme(egui::Theme::from(document.scene.style.colors().theme));
        app.open(OpenRequest::at_document(document));
        app
    }

    pub fn style(&self) -> &OutputStyle {
        self.figure.as_ref().map_or(&self.first_style, |figure| &figure.document.scene.style)
    }

    pub fn panes(&self) -> Option<&Panes> {
        self.figure.as_ref().map(|figure| &figure.panes)
    }

    pub fn background(&self) -> egui::Color32 {
        self.style().colors().background
    }

    pub fn title(&self) -> String {
        self.figure.as_ref().map_or_else(|| "Tracescape".to_owned(), |figure| format!("{} - Tracescape", figure.title))
    }

    pub fn frame(&mut self, ui: &mut Ui, screen: &Screen) {
        self.poll_loading();
        self.poll_opening_pane();
        self.poll_exports();
        if self.loading.is_some() {
            self.context.request_repaint_after_secs(0.1);
        }
        self.take_input();
        self.advance_preview();
        let colors = self.style().colors();
        let bar = egui::Panel::top("bar").frame(style::chrome(colors, Margin::symmetric(8, 5)));
        bar.show(ui, |ui| self.bar(ui, &screen.gpu));
        if self.panel_shown && self.figure.is_some() {
            let panel = egui::Panel::right("panel").frame(style::chrome(colors, Margin::ZERO));
            panel.default_size(PANEL_WIDTH).size_range(220.0..=520.0).show(ui, |ui| self.panel(ui));
        }
        if self.tour_shown && self.figure.is_some() {
            let strip = egui::Panel::bottom("tour").frame(style::chrome(colors, Margin::symmetric(12, 8)));
            strip.show(ui, |ui| self.tour_editor(ui));
        }
        if let Some(figure) = self.figure.as_mut().filter(|figure| !figure.document.scene.style.bare) {
            figure.panes.details(ui, style::chrome(colors, Margin::symmetric(12, 4)));
        }
        egui::CentralPanel::no_frame().show(ui, |ui| self.picture_area(ui, screen));
        self.dialogs(ui);

        let theme = egui::Theme::from(self.style().colors().theme);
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
            self.leave(LeaveRequest::Open(dropped));
        }
    }

    fn panel(&mut self, ui: &mut Ui) {
        let Some(panes) = self.panes() else { return };
        let scroll_area =
            egui::ScrollArea::vertical().id_salt((panes.id(panes.active), panes.kind(panes.active).info.name));
        scroll_area.auto_shrink(false).show(ui, |ui| {
            egui::Frame::new().inner_margin(Margin::symmetric(12, 10)).show(ui, |ui| {
                self.pane_header(ui);
                self.figure.iter_mut().for_each(|figure| figure.panes.panel(ui));
            });
        });
    }

    fn dialogs(&mut self, ui: &Ui) {
        if self.help_shown {
            self.help_shown = help::show(ui, self.panes().map(|panes| &panes.kind(panes.active).info));
        }
        let on_screen = self.picture_pixels();
        if let Some((dialog, figure)) = self.export_dialog.as_mut().zip(self.figure.as_mut())
            && let Some(answer) = dialog.show(ui, figure, on_screen)
        {
            self.export_dialog = None;
            if let Answer::Export(format) = answer {
                self.ask_where(format);
            }
        }
        if let Some((question, asking)) = &mut self.question
            && let Some(mut paths) = asking.show(ui)
        {
            let question = *question;
            self.question = None;
            match question {
                _ if paths.is_empty() => self.leaving = None,
                PathPurpose::Open => self.leave(LeaveRequest::Open(paths)),
                PathPurpose::Write(format) => self.write_to(paths.remove(0), format),
            }
            self.context.request_repaint();
        }
        self.show_column_dialog(ui);
        self.settle_leaving(ui);
    }

    pub fn run(&mut self, command: Command) {
        let open = |title, wanted| Some((PathPurpose::Open, PathQuestion::ask(title, wanted)));
        // These are about the view as the user left it, not about a moment of its tour.
        if matches!(command, Command::SaveView | Command::SaveViewAs | Command::Export | Command::Record) {
            self.stop_preview();
        }
        match command {
            Command::Open => self.question = open("Open", PathKind::Files),
            Command::OpenFolder => self.question = open("Open a folder", PathKind::Folder),
            Command::SaveView => self.save_view(),
            Command::SaveViewAs => self.ask_where(OutputFormat::ViewFile),
            Command::Export => self.offer_export(OutputFormat::Png),
            Command::Record => self.offer_export(OutputFormat::Video(Codec::Mp4)),
            Command::Screenshot => self.screenshot(),
            Command::CopyCommandLine => self.copy_command(),
            Command::ToggleTour => {
                self.stop_preview();
                self.tour_shown ^= true;
            }
            Command::AddKeyframe => self.add_keyframe(),
            Command::PlayTour => {
                self.tour_shown = true;
                self.play_or_pause();
            }
            Command::Reload => self.reload(),
            Command::Back if self.earlier.is_empty() => {}
            Command::Back => self.leave(LeaveRequest::Back),
            Command::ClosePane => {
                if let Some(panes) = self.panes().filter(|panes| panes.areas.len() > 1) {
                    self.leave(LeaveRequest::ClosePane(panes.active));
                }
            }
            Command::TogglePanel => self.panel_shown ^= true,
            Command::ToggleTheme => self.toggle_theme(),
            Command::ToggleFrameTimes => self.frame_times.shown ^= true,
            Command::Help => self.help_shown ^= true,
            Command::Quit => self.leave(LeaveRequest::Close),
        }
        self.context.request_repaint();
    }

    fn offer_export(&mut self, format: OutputFormat) {
        self.export_dialog = self.figure.as_ref().map(|figure| ExportDialog::new(figure, format));
    }

    fn toggle_theme(&mut self) {
        let theme = if self.style().colors().theme == Theme::Dark { Theme::Light } else { Theme::Dark };
        let styles = self.figure.iter_mut().chain(&mut self.earlier).map(|figure| &mut figure.document.scene.style);
        for style in styles.chain([&mut self.first_style]) {
            style.theme = theme;
            style.background = None;
        }
    }

    pub fn close(&mut self) {
        self.closed = true;
    }

    pub fn is_closed(&self) -> bool {
        self.closed
    }

    /// How the program ends, given the fault that closed the window, if one did.
    pub fn finish(mut self, failure: Option<Error>) -> Result<()> {
        // An export removes its draft only if it gets to end.
        for export in self.exports.drain(..) {
            export.progress().cancel();
            _ = export.wait();
        }
        let never_loaded = self.first_failure.take().map(|failure| failure.error).filter(|error| !error.is_cancelled());
        let outcome = failure.map(|failure| self.rescue(failure, "".as_ref())).or(never_loaded).map_or(Ok(()), Err);
        // The process ends next, and the system takes back a large model much faster than it can be dropped.
        std::mem::forget(self);
        outcome
    }
}
