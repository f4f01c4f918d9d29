//! What the pointer is on, and what it is dragging.

use super::camera::Camera;
use super::chart::Header;
use crate::gpu::Texture;
use crate::jobs::Latest;
use crate::trace::analysis::metrics::Summary;
use crate::trace::model::Bounds;
use egui::{Pos2, Rect, vec2};

#[derive(Default)]
pub(super) struct PointerState {
    /// The position of an element.
    pub hovered: Option<usize>,
    pub header: Option<Header>,
    pub button: Option<HeaderButton>,
    pub on_bar: Option<Pos2>,
    pub drag: Option<Drag>,
    /// Of the hovered cluster, which its outline and member count tell from any other in a tree.
    pub cluster_summary: Latest<(Bounds, u32), Summary>,
    pub veil: Latest<VeilKey, Vec<bool>>,
    /// Made of `veil` once that is there, in the background's colour.
    pub veil_texture: Option<Texture>,
}

/// The cluster that a veil leaves free, and the picture that it lies over.
#[derive(Clone, PartialEq)]
pub(super) struct VeilKey {
    pub cluster: u32,
    pub outline: Bounds,
    pub area: Rect,
    /// What fills `area`: one plot, or those of the regions.
    pub plots: Vec<(Rect, Camera)>,
}

/// A drag that does something else than pan.
#[derive(Clone, Copy)]
pub(super) enum Drag {
    /// From this time and height.
    Selection {
        time: i64,
        height: i64,
    },
    /// `target` is the track whose place it would take.
    Track {
        header: Header,
        target: Option<usize>,
    },
    ScrollBar,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum HeaderButton {
    Select,
    Pin,
    Hide,
}

impl HeaderButton {
    const WIDTH: f32 = 18.0;

    /// They stand at the right end of a hovered header.
    pub fn all_on(header: Header) -> impl Iterator<Item = (Self, Rect)> {
        let size = vec2(Self::WIDTH, header.rect.height().min(Self::WIDTH));
        let place = move |rank: u8| {
            let centre = header.rect.right_center() - vec2((f32::from(rank) + 0.6) * Self::WIDTH, 0.0);
            Rect::from_center_size(centre, size)
        };
        // A narrow header keeps room for the click that collapses it.
        let fitting = (header.rect.width() / Self::WIDTH - 1.0) as usize;
        [Self::Hide, Self::Pin, Self::Select].into_iter().zip((0..).map(place)).take(fitting)
    }
}
