//! The keys, and what the pointer and the panel remember from frame to frame.

use crate::graph::Vertex;
use crate::runs::model::Edit;
use crate::views::KeyHelp;
use egui::Pos2;

pub(super) const KEYS: &[KeyHelp] = &[
    KeyHelp { keys: "Space", action: "Play or pause" },
    KeyHelp { keys: "←  →", action: "One step back or on; with Shift, to the next change" },
    KeyHelp { keys: "M", action: "Mark this step, to give it a note" },
    KeyHelp { keys: "[  ]", action: "To the previous or next mark" },
    KeyHelp { keys: "Drag under the overview", action: "Scrub" },
    KeyHelp { keys: "Click", action: "Select a vertex or an edge; with Shift, add to the selection" },
    KeyHelp { keys: "Shift + drag", action: "Select a range of steps" },
    KeyHelp { keys: "Drag a vertex", action: "Move it" },
    KeyHelp { keys: "Double click", action: "Start from this vertex" },
    KeyHelp { keys: "Delete, Backspace", action: "Remove the selected vertex, or the edge between two" },
    KeyHelp { keys: "Ctrl + Z", action: "Undo an edit; with Shift, redo it" },
    KeyHelp { keys: "Esc", action: "Select nothing" },
];

#[derive(Default)]
pub(super) struct Pointer {
    pub hovered: Option<Vertex>,
    pub drag: Option<Drag>,
    /// Where the drag began, which egui forgets on the frame that it ends.
    pub origin: Option<Pos2>,
}

#[derive(Clone, Copy)]
pub(super) enum Drag {
    Scrub,
    /// From this step.
    Steps(f64),
    Vertex(Vertex),
}

/// What the user has typed or undone, which is no setting yet.
#[derive(Default)]
pub(super) struct EditForm {
    /// For the selected edge.
    pub weight: Option<f64>,
    /// The edits before any was undone. Those that the settings lack can be redone.
    pub history: Vec<Edit>,
}
