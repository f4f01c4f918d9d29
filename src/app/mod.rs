//! The window: a winit event loop around an egui shell around a `Figure`.
//!
//! `shell::App` holds the state, and each other file adds one job to it. Nothing slow runs on this thread. Loads and
//! exports are tasks that every frame polls, and a frame is drawn only after an event or while a picture refines.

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
