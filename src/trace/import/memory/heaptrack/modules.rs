//! Which binary each code address of a raw recording lay in, and so which function.

use super::records::Definition;
use crate::error::Result;
use crate::jobs::{Progress, parallel};
use crate::trace::import::memory::calls::CallStacks;
use crate::trace::import::memory::frames::{NamedFrame, file_name};
use crate::trace::import::memory::symbols::Binary;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::ops::Range;
use std::path::Path;

#[derive(Default)]
pub(super) struct Modules {
    executable: String,
    /// The list is written anew whenever a library is loaded, and an address may then mean another function.
    loaded: BTreeMap<u64, Mapping>,
    ids: FxHashMap<Module, usize>,
    places: FxHashMap<(Option<usize>, u64), CodeAddress>,
    /// The functions and their places in the source that `# frame` comments give for an address.
    given: FxHashMap<u64, Vec<(String, Option<String>)>>,
    /// Those are for the first place at their address. Any number of modules may be loaded there later.
    first_places: FxHashMap<u64, u32>,
}

#[derive(PartialEq, Eq, Hash, Default)]
struct Module {
    path: String,
    segments: Vec<Range<u64>>,
}

struct Mapping {
    end: u64,
    base: u64,
    module: usize,
}

#[derive(Clone, Copy)]
struct CodeAddress {
    id: u32,
    address: u64,
    /// From the module's base.
    offset: u64,
}

impl Modules {
    pub fn define(&mut self, definition: Definition) {
        match definition {
            Definition::Executable(path) => self.executable = path,
            Definition::NoModules => self.loaded.clear(),
            Definition::Module { path, base, segments } => {
                let path = if path == "x" { self.executable.clone() } else { path };
                let start = segments.iter().map(|segment| segment.start).min().unwrap_or(0);
                let end = segments.iter().map(|segment| segment.end).max().unwrap_or(0);
                let next = self.ids.len();
                let module = *self.ids.entry(Module { path, segments }).or_insert(next);
                self.loaded.insert(base.wrapping_add(start), Mapping { end: base.wrapping_add(end), base, module });
            }
            Definition::Frame { address, function, source } => {
                self.given.entry(address).or_default().push((function, source));
            }
            Definition::Text(_) | Definition::Place(_) => {}
        }
    }

    /// The place is named later, by `name_places`.
    pub fn place_of(&mut self, address: u64, calls: &mut CallStacks) -> u32 {
        let mapping = self.loaded.range(..=address).next_back().map(|(_, mapping)| mapping);
        let mapping = mapping.filter(|mapping| address < mapping.end);
        let offset = address.wrapping_sub(mapping.map_or(0, |mapping| mapping.base));
        let place = self.places.entry((mapping.map(|mapping| mapping.module), offset));
        let new_place = || {
            let id = calls.add_place(Vec::new());
            self.first_places.entry(address).or_insert(id);
            CodeAddress { id, address, offset }
        };
        place.or_insert_with(new_place).id
    }

    /// Returns a warning if some binaries could not be used. A recording that carries names has none of them read.
    pub fn name_places(&self, calls: &mut CallStacks, progress: &Progress) -> Result<Option<String>> {
        let nowhere = Module::default();
        let mut by_module: Vec<(&Module, Vec<CodeAddress>)> =
            (0..=self.ids.len()).map(|_| (&nowhere, Vec::new())).collect();
        self.ids.iter().for_each(|(module, &id)| by_module[id].0 = module);
        self.places.iter().for_each(|(&(id, _), &place)| by_module[id.unwrap_or(self.ids.len())].1.push(place));
        by_module.retain(|(_, places)| !places.is_empty());

        progress.begin("Naming functions", self.places.len() as u64);
        let named = parallel::try_map(by_module.len(), |index| {
            let (module, places) = &by_module[index];
            let is_wanted = self.given.is_empty() && !module.path.is_empty();
            // Another build of the same name would give wrong names.
            let open = || Binary::open(Path::new(&module.path), |segments| segments == module.segments);
            let binary = is_wanted.then(open).flatten();
            let name = |place: &CodeAddress| progress.advance(1).map(|()| self.frames(module, binary.as_ref(), place));
            Ok((is_wanted && binary.is_none(), places.iter().map(name).collect::<Result<Vec<_>>>()?))
        });
        let mut missing = Vec::new();
        for ((module, places), (is_missing, frames)) in by_module.iter().zip(named?) {
            missing.extend(is_missing.then(|| file_name(&module.path)));
            places.iter().zip(frames).for_each(|(place, frames)| calls.set_place(place.id, frames));
        }
        let some = &missing[..missing.len().min(4)];
        let more = if missing.len() > 4 { ", …" } else { "" };
        let warning = "binaries absent or changed since the recording, so offsets stand for their functions";
        Ok((!missing.is_empty()).then(|| format!("{warning} ({}{more}): {}", some.join(", "), missing.len())))
    }

    fn frames(&self, module: &Module, binary: Option<&Binary>, place: &CodeAddress) -> Vec<NamedFrame> {
        let mut frames = binary.map_or_else(Vec::new, |binary| binary.frames(place.offset, &module.path));
        let given = self.given.get(&place.address).filter(|_| self.first_places[&place.address] == place.id);
        let given = given.into_iter().flatten().take(64);
        frames.extend(given.map(|(function, source)| NamedFrame::native(function, source.as_deref(), &module.path)));
        if frames.is_empty() {
            frames.push(NamedFrame::unnamed(&module.path, place.offset));
        }
        frames
    }
}
