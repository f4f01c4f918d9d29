//! The window: a winit event loop around an egui shell around any view.

mod bar;
mod clipboard;
mod column_dialog;
mod command;
mod cross_fade;
mod export_dialog;
mod frame_times;
mod help;
mod icons;
mod leaving;
mod load_state;
mod loading;
mod menus;
mod notices;
mod open_request;
mod pane_controls;
mod paths;
mod picture_area;
mod preview;
mod recent;
mod saving;
mod shell;
mod style;
mod surface;
mod thumbnails;
mod tour_editor;
mod watch;
#[cfg(target_os = "linux")]
mod wayland;
mod window;

pub(crate) use window::{Desktop, named_display};
