//! How flags, view files and keyframes spell the selection.
//!
//! The selection is the store's and no view's setting. Each view has flags for the parts that it shows, under the names
//! that suit it: `--select` is a range of time in a timeline, and a name in a flame graph.

use crate::error::{Error, Result};
use crate::input::composed;
use crate::store::Selection;
use crate::trace::model::ElementId;
use clap::{Arg, ArgAction, ArgMatches, value_parser};
use toml::Value;

#[derive(Clone, Copy)]
pub(crate) enum SelectionPart {
    Time,
    Element,
    /// The last of the names.
    Name,
    Names,
}

#[derive(Clone, Copy)]
pub(crate) struct SelectionFlag {
    pub part: SelectionPart,
    pub key: &'static str,
    pub help: &'static str,
}

impl SelectionFlag {
    /// All views of a trace have this one.
    pub const ELEMENT: Self = Self {
        part: SelectionPart::Element,
        key: "element",
        help: "Select one element by its id, which counts from 0 in the order of the input",
    };

    pub fn arg(&self) -> Arg {
        let arg = Arg::new(self.key).long(self.key).help(self.help).help_heading("Selection").allow_hyphen_values(true);
        match self.part {
            SelectionPart::Time => {
                let spelled = |text: &str| text.parse::<crate::axis_range::AxisRange>().map(|range| range.to_string());
                arg.value_name("A..B").value_parser(spelled)
            }
            SelectionPart::Element => arg.value_name("ID").value_parser(value_parser!(u32)),
            SelectionPart::Name => arg.value_name("NAME"),
            SelectionPart::Names => arg.value_name("NAME").action(ArgAction::Append),
        }
    }

    pub fn given(&self, matches: &ArgMatches) -> Option<Value> {
        Some(match self.part {
            SelectionPart::Time | SelectionPart::Name => matches.get_one::<String>(self.key)?.as_str().into(),
            SelectionPart::Element => (*matches.get_one::<u32>(self.key)?).into(),
            SelectionPart::Names => matches.get_many::<String>(self.key)?.cloned().collect::<Vec<_>>().into(),
        })
    }

    pub(super) fn value(&self, selection: &Selection) -> Option<Value> {
        match self.part {
            SelectionPart::Time => selection.time.map(|time| time.to_string().into()),
            SelectionPart::Element => selection.element.map(|id| id.0.into()),
            SelectionPart::Name => selection.name().map(Value::from),
            SelectionPart::Names => Some(selection.names.clone().into()),
        }
    }

    pub(super) fn set(&self, selection: &mut Selection, value: Value) -> Result<()> {
        let spelled_as_data = |names: Vec<String>| names.iter().map(|name| composed(name).into_owned()).collect();
        let set = match self.part {
            SelectionPart::Time => value.try_into().map(|time| selection.time = Some(time)),
            SelectionPart::Element => value.try_into().map(|id| selection.element = Some(ElementId(id))),
            SelectionPart::Name => value.try_into().map(|name| selection.names = spelled_as_data(vec![name])),
            SelectionPart::Names => value.try_into().map(|names| selection.names = spelled_as_data(names)),
        };
        set.map_err(|error| {
            let cause = format!("{} in `{}`", error.message().trim(), self.key);
            Error::new(cause).remedy("`--help` lists each setting's values.")
        })
    }
}
