//! The built program, tried from outside. One test binary, since each takes long to link.

mod complexity;
mod harness;
mod measure;
mod stack;
mod timeline;
