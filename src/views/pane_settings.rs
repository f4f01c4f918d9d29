//! The panes of a picture with their settings and their selection, apart from any data.
//!
//! Flags and keyframes see all that as one flat table. The first pane's keys are its flags, and spell the selection too.
//! Those of the other panes begin with their number, as in `2.zoom`.

use super::{Area, SelectionFlag, Side, ViewKind};
use crate::error::{Error, Result};
use crate::store::Selection;
use clap::{Arg, ArgMatches, Command};
use toml::Table;

/// More would leave none of them room for its axes.
const MOST_PANES: usize = 8;
const AREA_KEY: &str = "area";

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct PaneSpec {
    pub kind: &'static ViewKind,
    pub settings: Table,
    pub area: Area,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct PaneSettings {
    /// There is at least one.
    pub list: Vec<PaneSpec>,
    pub selection: Selection,
}

impl PaneSpec {
    /// With the default settings.
    pub fn new(kind: &'static ViewKind) -> Self {
        let settings = (kind.complete)(&Table::new()).expect("the defaults are settings");
        Self { kind, settings, area: Area::WHOLE }
    }

    /// Adds the flags of one pane: the settings of its view, the selection, and its area.
    pub fn add_flags(kind: &ViewKind, command: Command) -> Command {
        let area = Arg::new(AREA_KEY).long(AREA_KEY).value_name("LEFT..RIGHT,TOP..BOTTOM").help_heading("Panes");
        let area = area.help("The part of the picture that this pane takes, in shares from 0 to 1");
        let area = area.value_parser(|text: &str| text.parse::<Area>().map(|area| area.to_string()));
        (kind.add_flags)(command).args(kind.info.selection.iter().map(SelectionFlag::arg)).arg(area)
    }

    /// Those of them that the user typed.
    pub fn given(kind: &ViewKind, matches: &ArgMatches) -> Result<Table> {
        let mut given = (kind.given)(matches)?;
        given.extend(kind.info.selection.iter().filter_map(|flag| Some((flag.key.to_owned(), flag.given(matches)?))));
        given.extend(matches.get_one::<String>(AREA_KEY).map(|area| (AREA_KEY.to_owned(), area.as_str().into())));
        Ok(given)
    }
}

impl PaneSettings {
    pub fn single(kind: &'static ViewKind) -> Self {
        Self { list: vec![PaneSpec::new(kind)], selection: Selection::default() }
    }

    /// The index of the pane that a key of the flat table belongs to, and the pane's own key.
    pub fn pane_of(key: &str) -> (usize, &str) {
        let numbered = key.split_once('.').and_then(|(number, own)| Some((number.parse::<usize>().ok()?, own)));
        numbered.filter(|(number, _)| *number > 1).map_or((0, key), |(number, own)| (number - 1, own))
    }

    /// The key in the flat table.
    pub fn flat_key(index: usize, own: &str) -> String {
        if index == 0 { own.to_owned() } else { format!("{}.{own}", index + 1) }
    }

    /// One pane's part of the flat table, under its own keys.
    fn table(&self, index: usize) -> Table {
        let PaneSpec { kind, settings, area } = &self.list[index];
        let mut table = settings.clone();
        let flags = kind.info.selection.iter().filter(|_| index == 0);
        table.extend(flags.filter_map(|flag| Some((flag.key.to_owned(), flag.value(&self.selection)?))));
        table.extend(
            (self.list.len() > 1 || *area != Area::WHOLE).then(|| (AREA_KEY.to_owned(), area.to_string().into())),
        );
        table
    }

    pub fn flat(&self) -> Table {
        let of_pane =
            |index| self.table(index).into_iter().map(move |(key, value)| (Self::flat_key(index, &key), value));
        (0..self.list.len()).flat_map(of_pane).collect()
    }

    /// The same views with what `flat` gives. All that it leaves out has its default.
    pub fn with_flat(&self, flat: Table) -> Result<Self> {
        let plain = |pane: &PaneSpec| PaneSpec { kind: pane.kind, settings: Table::new(), area: Area::WHOLE };
        let mut changed = Self { list: self.list.iter().map(plain).collect(), selection: Selection::default() };
        changed.change(flat).map(|()| changed)
    }

    /// `changes` has keys of the flat table.
    pub fn change(&mut self, changes: Table) -> Result<()> {
        let mut by_pane = vec![Table::new(); self.list.len()];
        for (key, value) in changes {
            let (index, own) = Self::pane_of(&key);
            let missing = || Error::new(format!("there is no pane {}", index + 1)).remedy("Add it under [[panes]].");
            by_pane.get_mut(index).ok_or_else(missing)?.insert(own.to_owned(), value);
        }
        by_pane.into_iter().enumerate().try_for_each(|(index, changes)| self.change_pane(index, changes))
    }

    /// `changes` has the pane's own keys.
    pub fn change_pane(&mut self, index: usize, mut changes: Table) -> Result<()> {
        let pane = &mut self.list[index];
        for flag in pane.kind.info.selection {
            changes.remove(flag.key).map_or(Ok(()), |value| flag.set(&mut self.selection, value))?;
        }
        if let Some(area) = changes.remove(AREA_KEY) {
            pane.area = area.try_into().map_err(|error: toml::de::Error| Error::new(error.message().trim()))?;
        }
        pane.settings.extend(changes);
        pane.settings = (pane.kind.complete)(&pane.settings)?;
        Ok(())
    }

    pub(super) fn with_first(mut self, settings: Table) -> Self {
        self.list[0].settings = settings;
        self
    }

    pub fn check_room(&self) -> Result<()> {
        let full = || Error::usage(format!("a picture may have at most {MOST_PANES} panes")).remedy("Close one first.");
        if self.list.len() < MOST_PANES { Ok(()) } else { Err(full()) }
    }

    /// Gives half of the pane at `index` to a new last pane.
    pub fn split(&mut self, index: usize, side: Side, pane: PaneSpec) {
        let [kept, area] = self.list[index].area.split(side);
        self.list[index].area = kept;
        self.list.push(PaneSpec { area, ..pane });
    }

    /// There must be another pane.
    pub fn close(&mut self, index: usize) {
        let mut areas: Vec<_> = self.list.iter().map(|pane| pane.area).collect();
        Area::close(&mut areas, index);
        self.list.remove(index);
        self.list.iter_mut().zip(areas).for_each(|(pane, area)| pane.area = area);
    }
}
