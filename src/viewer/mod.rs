//! The window: a winit event loop around an egui shell around any view.

mod app;
mod bar;
mod command;
mod frame_times;
mod help;
mod icons;
mod loading;
mod notices;
mod paths;
mod stage;
mod style;
mod surface;
mod watch;
mod window;

pub(crate) use window::{Desktop, named_display};
