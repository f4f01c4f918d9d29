//! The built program, tried from outside. One test binary, since each takes long to link.

mod harness;
mod timeline;
