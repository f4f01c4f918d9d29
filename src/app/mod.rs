//! The window: a winit event loop around an egui shell around any view.

mod attempt;
mod bar;
mod command;
mod export_dialog;
mod frame_times;
mod help;
mod icons;
mod leaving;
mod loading;
mod menus;
mod notices;
mod paths;
mod recent;
mod saving;
mod shell;
mod stage;
mod style;
mod surface;
mod tour_editor;
mod watch;
mod window;

pub(crate) use window::{Desktop, named_display};
