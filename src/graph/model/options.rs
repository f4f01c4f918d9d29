//! What the user and the file say about how a dependency graph is built and shown.

use super::Fold;
use std::path::PathBuf;

/// The settings that decide which graph a file gives.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct BuildOptions {
    /// Names with their values. Of two values for one name, the later counts.
    pub parameters: Vec<(String, i64)>,
    /// Whether sources that no vertex computes are added as stand-ins.
    pub inputs: bool,
    /// Whether a listed graph's edges are turned round.
    pub reverse: bool,
    /// The shapes or types of a listed graph's vertices that are data.
    pub data_shapes: Vec<String>,
    /// The function of a C file. By default the likeliest kernel.
    pub function: Option<String>,
    pub include_folders: Vec<PathBuf>,
    /// C macros, each as `NAME` or `NAME=VALUE`.
    pub defines: Vec<String>,
}

/// A size that a program was run with.
#[derive(Debug, Clone)]
pub(crate) struct Parameter {
    pub name: String,
    pub value: i64,
    /// The value when the user gives none, if there is one.
    pub default: Option<i64>,
}

/// How a file asks to be shown. Settings override it.
#[derive(Debug, Clone, Default)]
pub(crate) struct Presentation {
    pub title: String,
    pub yaw: Option<f64>,
    pub pitch: Option<f64>,
    pub axes: Vec<String>,
    /// The length of one index step along x, y and z.
    pub spacing: Option<glam::Vec3>,
    /// Whether the vertices are placed by level, having no loop indices that would place them well.
    pub is_layered: bool,
    pub fold: Fold,
    /// Macro vertices that start open.
    pub open: Vec<String>,
}
