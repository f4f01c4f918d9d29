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

    /// Which build of a .ninja_log to show: last, largest, or its number [default: largest]
    #[arg(long, value_name = "WHICH", value_parser = |text: &str| BuildChoice::try_from(text.to_owned()))]
    pub build: Option<BuildChoice>,

    /// Which value of a pprof profile, or which event of perf, weighs the samples [default: the profile's own choice,
    /// or the most frequent event]
    #[arg(long, value_name = "NAME")]
    pub sample_type: Option<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub(crate) enum BuildChoice {
    Last,
    Largest,
    /// Counted from 1.
    Number(std::num::NonZeroUsize),
}

impl TryFrom<String> for BuildChoice {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        match text.as_str() {
            "last" => Ok(Self::Last),
            "largest" => Ok(Self::Largest),
            _ => text.parse().map(Self::Number).map_err(|_| "expected last, largest, or a number from 1"),
        }
    }
}

impl From<BuildChoice> for String {
    fn from(choice: BuildChoice) -> Self {
        match choice {
            BuildChoice::Last => "last".to_owned(),
            BuildChoice::Largest => "largest".to_owned(),
            BuildChoice::Number(number) => number.to_string(),
        }
    }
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
