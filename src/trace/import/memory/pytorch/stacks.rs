//! A snapshot's lists of frames, gathered into one call tree.

use super::data::{Data, Value};
use crate::error::Result;
use crate::trace::import::frames::bounded;
use crate::trace::import::memory::calls::CallStacks;
use crate::trace::import::memory::frames::{FrameRelevance, NamedFrame, file_name};
use rustc_hash::FxHashMap;
use std::collections::hash_map::Entry;

#[derive(Default)]
pub(super) struct Stacks {
    pub calls: CallStacks,
    by_list: FxHashMap<Value, u32>,
    by_dictionary: FxHashMap<Value, InternedFrame>,
    /// By file, function and line.
    by_content: FxHashMap<(Value, Value, u64), InternedFrame>,
    /// By place and caller.
    nodes: FxHashMap<(u32, u32), u32>,
}

#[derive(Clone, Copy)]
struct InternedFrame {
    id: u32,
    is_python: bool,
}

impl Stacks {
    /// The node for the frames of an event or a block. Where there are Python frames, the C++ ones are left out.
    pub fn node_of(&mut self, data: &Data, owner: Value) -> Result<u32> {
        let oldest_form = data.list(data.field(owner, "history")).first();
        let list = data.field(oldest_form.copied().unwrap_or(owner), "frames");
        if let Some(&node) = self.by_list.get(&list) {
            return Ok(node);
        }
        let places: Vec<InternedFrame> = data.list(list).iter().map(|&frame| self.place_of(data, frame)).collect();
        let has_python = places.iter().any(|place| place.is_python);
        let mut node = CallStacks::ROOT;
        for place in places.iter().rev().filter(|place| place.is_python == has_python) {
            node = match self.nodes.entry((place.id, node)) {
                Entry::Occupied(known) => *known.get(),
                Entry::Vacant(new) => *new.insert(self.calls.add_node(place.id.into(), node.into())?),
            };
        }
        self.by_list.insert(list, node);
        Ok(node)
    }

    fn place_of(&mut self, data: &Data, frame: Value) -> InternedFrame {
        *self.by_dictionary.entry(frame).or_insert_with(|| {
            let line = data.number(frame, "line").unwrap_or(0);
            let content = (data.field(frame, "filename"), data.field(frame, "name"), line);
            *self.by_content.entry(content).or_insert_with(|| {
                let [file, function] = ["filename", "name"].map(|key| bounded(data.text(frame, key)));
                let is_python = file.ends_with(".py") || file.starts_with('<') || file.contains("ipykernel");
                let frame = if is_python { python_frame(file, function, line) } else { native_frame(function) };
                InternedFrame { id: self.calls.add_place(vec![frame]), is_python }
            })
        })
    }
}

/// Half of all functions are called `forward`, so the site has the file and line too.
fn python_frame(file: &str, function: &str, line: u64) -> NamedFrame {
    let in_folder = |name: &str| file.split(['/', '\\']).any(|folder| folder == name);
    let relevance = match in_folder("site-packages") || in_folder("dist-packages") {
        _ if in_folder("torch") => FrameRelevance::Runtime,
        true => FrameRelevance::Library,
        false if file.contains("/lib/python") || file.starts_with("<frozen") => FrameRelevance::Runtime,
        false => FrameRelevance::Program,
    };
    NamedFrame::new(&format!("{function} ({}:{line})", file_name(file)), relevance)
}

fn native_frame(function: &str) -> NamedFrame {
    const PLUMBING: [&str; 10] = [
        "unwind",
        "CapturedTraceback",
        "gather",
        "Allocator",
        "c10::",
        "at::detail::",
        "at::_ops::",
        "at::native::empty",
        "at::native::resize",
        "wrapper_",
    ];
    let frame = NamedFrame::native(function, None, "");
    let is_plumbing = matches!(function, "" | "??") || PLUMBING.iter().any(|word| frame.site.contains(word));
    if is_plumbing { NamedFrame { relevance: FrameRelevance::Allocator, ..frame } } else { frame }
}
