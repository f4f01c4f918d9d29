//! What the user can say about a file that does not say it itself.

use super::roles::ColumnChoice;
use serde::{Deserialize, Serialize};

/// Each is detected unless given.
#[derive(Debug, Clone, Default, PartialEq, clap::Args, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
#[command(next_help_heading = "Reading", about = None, long_about = None)]
pub(crate) struct ReadOptions {
    /// The input's format [default: detected]
    #[arg(long, value_name = "NAME")]
    pub format: Option<String>,

    /// Text encoding, such as windows-1251 or shift_jis [default: detected]
    #[arg(long, value_name = "NAME")]
    pub encoding: Option<String>,

    /// What separates a table's cells [default: detected]
    #[arg(long)]
    pub delimiter: Option<Delimiter>,

    /// A table's decimal mark [default: detected]
    #[arg(long)]
    pub decimal: Option<DecimalMark>,

    /// How to read dates such as 03/04/2024 [default: detected]
    #[arg(long)]
    pub date_order: Option<DateOrder>,

    /// How several traces share their time: they keep their clocks, start together, or meet at the first span of a
    /// name [default: clock]
    #[arg(long, value_name = "clock|start|NAME")]
    pub align: Option<String>,

    /// Give a table's column a role: start, end, duration, lane, name, low, high; time, layer, value; size, series,
    /// unit; source, target, weight; or ignore. May repeat [default: detected]
    #[arg(long, value_name = "ROLE=NAME")]
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub column: Vec<ColumnChoice>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Delimiter {
    Tab,
    Semicolon,
    Comma,
    Pipe,
    Space,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum DecimalMark {
    Point,
    Comma,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum DateOrder {
    Dmy,
    Mdy,
}
