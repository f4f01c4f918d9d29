//! What the user and the file say about how a dependency graph is built and shown.

use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;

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

/// The ways in which any graph can be gathered into macro vertices.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) enum Fold {
    #[default]
    None,
    Block,
    /// One macro vertex for each combination of values of these indices.
    Index(Vec<String>),
    /// The tile's side along each loop, from the outermost. The last serves any further loops.
    Tile(Vec<u32>),
}

impl FromStr for Fold {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let name = |name: &str| Some(name.trim().to_owned()).filter(|name| !name.is_empty());
        let side = |side: &str| side.trim().parse().ok().filter(|side| (1..=1_000_000_000).contains(side));
        let fold = match text.split_once(':').unwrap_or((text, "")) {
            ("none", "") => Some(Self::None),
            ("block", "") => Some(Self::Block),
            ("index", names) => names.split(',').map(name).collect::<Option<_>>().map(Self::Index),
            ("tile", sides) => sides.split(['x', ',']).map(side).collect::<Option<_>>().map(Self::Tile),
            _ => None,
        };
        fold.ok_or("write none, block, index:i,j or tile:4 (also tile:2x2x8)")
    }
}

impl fmt::Display for Fold {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::None => f.write_str("none"),
            Self::Block => f.write_str("block"),
            Self::Index(names) => write!(f, "index:{}", names.join(",")),
            Self::Tile(sides) => write!(f, "tile:{}", sides.iter().map(u32::to_string).collect::<Vec<_>>().join("x")),
        }
    }
}
