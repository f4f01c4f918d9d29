//! The built program, tried from outside. One test binary, since each takes long to link.

mod analysis;
mod command_line;
mod complexity;
mod dynamics;
mod flame;
mod harness;
mod importers;
mod infograph;
mod layers;
mod library;
mod measure;
mod panes;
mod recording;
mod reference_pictures;
mod stack;
mod stories;
mod timeline;
mod view_files;
#[cfg(target_os = "linux")]
mod wayland;
#[cfg(target_os = "linux")]
mod window;
