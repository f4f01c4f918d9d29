//! The library's typed API, used as another program would.

mod data;
mod device;
mod texture;
mod widget;
