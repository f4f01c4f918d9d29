//! The ways in which any graph can be gathered into macro vertices.

use std::{fmt, str::FromStr};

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
