//! The 2D pass. Views describe a picture as a display list, which goes to the GPU or to SVG.
//!
//! A view adds shapes, text and its own textures to a [`Canvas`]. The [`Painter`] has egui cut those into triangles and
//! draws them, while `write_svg` writes the same list as text. Axes, legends and labels are built from those shapes.

mod areas;
pub(crate) mod axis;
pub(crate) mod bidi;
mod blit;
pub(crate) mod callout;
mod chart_frame;
mod color;
mod cushions;
mod display_list;
mod fonts;
pub(crate) mod geometry;
pub(crate) mod heading;
mod labels;
pub(crate) mod legend;
mod meshes;
mod painter;
mod svg;
pub(crate) mod ticks;

pub(crate) use blit::Transfer;
pub(crate) use chart_frame::ChartFrame;
pub(crate) use color::{
    CATEGORY_HUES, Colormap, Rgb, Theme, ThemeColors, category_color, linear_from_srgb, text_color_on,
};
pub(crate) use cushions::Cushion;
pub(crate) use display_list::{Area, Canvas, Picture, Raster, TextStyle};
pub(crate) use fonts::new_context;
pub(crate) use labels::Labels;
pub(crate) use legend::Symbol;
pub(crate) use painter::Painter;
pub(crate) use svg::write_svg;
