//! The box that asks what to export. It edits the same size and timing that the flags set.

use super::style;
use crate::export::{Codec, Figure, OutputFormat, Tour, VideoTiming};
use crate::format;
use crate::views::{PixelSize, widgets};
use egui::{DragValue, Ui};
use glam::UVec2;

const SIZES: [(&str, UVec2); 3] =
    [("720p", UVec2::new(1280, 720)), ("1080p", UVec2::new(1920, 1080)), ("4K", UVec2::new(3840, 2160))];

pub(super) struct ExportDialog {
    format: OutputFormat,
    tour: Tour,
}

pub(super) enum Answer {
    Export(OutputFormat),
    Cancel,
}

impl ExportDialog {
    pub fn new(figure: &Figure, format: OutputFormat) -> Self {
        Self { format, tour: Tour::of(figure) }
    }

    pub fn show(&mut self, ui: &Ui, figure: &mut Figure, on_screen: PixelSize) -> Option<Answer> {
        let entered =
            ui.memory(|memory| memory.focused().is_none()) && ui.input(|input| input.key_pressed(egui::Key::Enter));
        let (answer, dismissed) = style::dialog(ui, "Export", 440.0, |ui| {
            self.formats(ui, figure);
            ui.separator();
            // All rows stay, so that the buttons do not move under the pointer.
            ui.add_enabled_ui(self.format.is_drawn(), |ui| size(ui, &mut figure.document.scene.style.size, on_screen));
            ui.add_enabled_ui(self.format.moves(), |ui| self.timing(ui, &mut figure.document.scene.timing));
            style::answers(ui, |ui| {
                let agreed = ui.add(style::main_button(ui, "Export…")).clicked() || entered;
                let cancelled = ui.button("Cancel").clicked();
                let asked = figure.document.scene.style.size;
                if let OutputFormat::Video(codec) = self.format
                    && codec.stored_size(asked.0) != asked.0
                {
                    ui.weak(format!("An MP4 has even sides: {}", PixelSize(codec.stored_size(asked.0))));
                }
                if agreed { Some(Answer::Export(self.format)) } else { cancelled.then_some(Answer::Cancel) }
            })
        });
        answer.or(dismissed.then_some(Answer::Cancel))
    }

    fn formats(&mut self, ui: &mut Ui, figure: &Figure) {
        let mut row = |label, formats: &[(OutputFormat, &str)]| {
            widgets::row(ui, label, |ui| {
                for &(format, name) in formats.iter().filter(|(format, _)| format.suits(figure.info())) {
                    ui.selectable_value(&mut self.format, format, name);
                }
            });
        };
        row("Picture", &[(OutputFormat::Png, "PNG"), (OutputFormat::Svg, "SVG")]);
        let [mp4, webm] = [Codec::Mp4, Codec::WebM].map(OutputFormat::Video);
        row("Video", &[(mp4, "MP4"), (webm, "WebM"), (OutputFormat::Gif, "GIF"), (OutputFormat::Frames, "PNG frames")]);
        row(
            "Data",
            &[(OutputFormat::Csv, "CSV"), (OutputFormat::Parquet, "Parquet"), (OutputFormat::Pack, "Packed trace")],
        );
    }

    fn timing(&self, ui: &mut Ui, timing: &mut VideoTiming) {
        widgets::row(ui, "Length", |ui| {
            let mut seconds = timing.duration.unwrap_or(self.tour.seconds());
            let length =
                DragValue::new(&mut seconds).range(0.1..=VideoTiming::LONGEST_SECONDS).clamp_existing_to_range(false);
            if ui.add(length.speed(0.1).max_decimals(1).suffix(" s")).changed() {
                timing.duration = Some(seconds);
            }
            ui.selectable_value(&mut timing.duration, None, "As long as the tour");
        });
        widgets::row(ui, "Rate", |ui| {
            let rate =
                DragValue::new(&mut timing.fps).range(1.0..=VideoTiming::FASTEST_FPS).clamp_existing_to_range(false);
            ui.add(rate.speed(1.0).suffix(" fps"));
            ui.weak(format::counted(timing.frames(self.tour.seconds()), "frame"));
        });
    }
}

fn size(ui: &mut Ui, PixelSize(size): &mut PixelSize, on_screen: PixelSize) {
    widgets::row(ui, "Size", |ui| {
        ui.add(DragValue::new(&mut size.x).range(1..=PixelSize::LARGEST_SIDE));
        ui.weak("×");
        ui.add(DragValue::new(&mut size.y).range(1..=PixelSize::LARGEST_SIDE));
        for (name, pixels) in [("Window", on_screen.0)].into_iter().chain(SIZES) {
            ui.selectable_value(size, pixels, name);
        }
    });
}
