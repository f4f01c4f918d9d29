//! The details below the picture: the selected element, and the selected range by name.

mod element;
mod flame;
mod frame;
mod histogram;
mod table;
