//! An ordinary heaptrack file. A free names only a class of blocks, with one size and stack, so the file tells how
//! much was live but neither where nor for how long.

use super::records::{Definition, HeaptrackLine, LONGEST_TICK_NANOSECONDS, Syntax};
use crate::error::{Error, Result};
use crate::input::{Source, Strings, warning_of};
use crate::jobs::Progress;
use crate::trace::import::memory::calls::{CallStacks, undefined};
use crate::trace::import::memory::frames::NamedFrame;
use crate::trace::import::memory::ticks::Ticks;
use crate::trace::model::{Clock, MISSING, Names};
use rustc_hash::FxHashMap;
use std::ops::Range;

/// The low bit of an event says whether it frees, and the others which class.
const CLASS_LIMIT: usize = 1 << 31;

#[derive(Default)]
pub(crate) struct LiveBytes {
    pub sites: Strings,
    /// The sites again, if the stacks say no more than those.
    pub stacks: Names,
    pub warnings: Vec<String>,
    classes: Vec<Class>,
    events: Vec<u32>,
    ticks: Ticks,
}

struct Class {
    size: u64,
    /// Its node in the call tree while the file is read, and then its site.
    origin: u32,
    stack: u32,
    live: u64,
}

/// An allocation or a free.
pub(crate) struct Change {
    pub site: u32,
    pub stack: u32,
    pub time: i64,
    /// Negative for a free, also where it is zero.
    pub bytes: f64,
}

/// What is needed only while the file is read.
#[derive(Default)]
struct Reader {
    result: LiveBytes,
    texts: Vec<String>,
    /// By the texts of the function and its module, since demangling is slow.
    frames: FxHashMap<[u64; 2], NamedFrame>,
    calls: CallStacks,
    unknown_frees: u64,
}

impl LiveBytes {
    pub fn read(source: &Source, progress: &Progress) -> Result<Self> {
        let syntax = Syntax::of(&source.sample()?).ok_or_else(|| Error::new("this is not a heaptrack file"))?;
        let mut reader = Reader::default();
        reader.result.ticks = Ticks::new(LONGEST_TICK_NANOSECONDS);
        reader.result.ticks.push(0, 0);
        let mut warnings = syntax.replay(source, progress, |record| reader.apply(record))?;
        let Reader { mut result, calls, unknown_frees, .. } = reader;
        if result.events.is_empty() {
            return Err(Error::new("the trace is valid, but holds no allocation").remedy("Record for longer."));
        }
        let used = calls.used(result.classes.iter().map(|class| class.origin));
        let sites = calls.sites(&used);
        let stacks = calls.stacks(&used);
        for class in &mut result.classes {
            class.stack = stacks.as_ref().map_or(&sites.ids, |stacks| &stacks.ids)[class.origin as usize];
            class.origin = sites.ids[class.origin as usize];
        }
        result.stacks = stacks.map_or_else(|| sites.names.clone().into(), |stacks| stacks.names);
        warnings.extend(warning_of(unknown_frees, "frees of unknown blocks, skipped"));
        Ok(Self { sites: sites.names, warnings, ..result })
    }

    pub fn clock(&self) -> Clock {
        self.ticks.clock()
    }

    pub fn time(&self) -> Range<i64> {
        let events = self.events.len() as i64;
        self.ticks.time(0, events)..self.ticks.time(events, events)
    }

    /// The most bytes that were live at once.
    pub fn peak_bytes(&self) -> u64 {
        let live = self.events.iter().scan(0u128, |live, &event| {
            let size = u128::from(self.classes[event as usize >> 1].size);
            *live = if event & 1 == 1 { *live - size } else { *live + size };
            Some(*live)
        });
        live.max().unwrap_or(0).try_into().unwrap_or(u64::MAX)
    }

    /// In order of time.
    pub fn changes(&self) -> impl Iterator<Item = Change> {
        (0..).zip(&self.events).map(|(number, &event)| {
            let class = &self.classes[event as usize >> 1];
            let sign = if event & 1 == 1 { -1.0 } else { 1.0 };
            let time = self.ticks.time(number, self.events.len() as i64);
            Change { site: class.origin, stack: class.stack, time, bytes: sign * class.size as f64 }
        })
    }
}

impl Reader {
    fn apply(&mut self, record: HeaptrackLine) -> Result<()> {
        let result = &mut self.result;
        match record {
            HeaptrackLine::Class { .. } if result.classes.len() == CLASS_LIMIT => {
                return Err(Error::new("there are more kinds of block than the limit of 2^31"));
            }
            HeaptrackLine::Class { size, node } => {
                result.classes.push(Class { size, origin: self.calls.node(node)?, stack: MISSING, live: 0 })
            }
            HeaptrackLine::ClassAllocation(number) | HeaptrackLine::Free(number) => {
                let class =
                    result.classes.get_mut(number as usize).ok_or_else(|| undefined("kind of block", number))?;
                let frees = matches!(record, HeaptrackLine::Free(_));
                match class.live.checked_add_signed(if frees { -1 } else { 1 }) {
                    Some(live) => {
                        class.live = live;
                        result.events.push((number as u32) << 1 | u32::from(frees));
                    }
                    None => self.unknown_frees += 1,
                }
            }
            HeaptrackLine::Node { code, caller } => drop(self.calls.add_node(code, caller)?),
            HeaptrackLine::Nanoseconds(nanoseconds) => result.ticks.push(result.events.len() as i64, nanoseconds),
            HeaptrackLine::Definition(definition) => match *definition {
                Definition::Text(text) => self.texts.push(text),
                Definition::Place(numbers) => {
                    let frames = self.frames(&numbers);
                    self.calls.add_place(frames);
                }
                _ => {}
            },
            _ => {}
        }
        Ok(())
    }

    /// The innermost frame comes first, and then those that it was inlined into.
    fn frames(&mut self, place: &[u64]) -> Vec<NamedFrame> {
        let text = |number: u64| self.texts.get((number as usize).wrapping_sub(1)).map_or("", String::as_str);
        let address = place[0];
        let module = text(place[1]);
        let functions = place[2..].iter().step_by(3).take(64).filter(|&&function| !text(function).is_empty());
        let frame = |&function: &u64| {
            let name = || NamedFrame::of_symbol(text(function), module);
            self.frames.entry([function, place[1]]).or_insert_with(name).clone()
        };
        let frames: Vec<_> = functions.map(frame).collect();
        if frames.is_empty() { vec![NamedFrame::at_address(module, address)] } else { frames }
    }
}
