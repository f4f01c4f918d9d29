//! What a flame graph shows: rows of nodes, and a colour for each name.

use super::{Camera, DEEPEST_ZOOM};
use crate::canvas::{ThemeColors, category_color};
use crate::error::Result;
use crate::format;
use crate::jobs::Progress;
use crate::store::NameColors;
use crate::trace::analysis::call_tree::{Amount, CallNode, CallTree, NameId, NameTotal};
use crate::views::plot;
use egui::Color32;
use std::sync::Arc;

/// After a zoom to a node, so many rows above it stay at their full height.
const CALLERS_KEPT_IN_VIEW: f64 = 8.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Shape {
    TopDown,
    BottomUp,
    /// One name, with its callers above it and its callees below.
    Around(NameId),
}

/// Making one goes over the whole tree, so do it in the background.
pub(crate) struct Flame {
    /// Top down, whatever the shape.
    pub tree: Arc<CallTree>,
    /// As `CallTree::name_totals` gives them.
    pub names: Vec<NameTotal>,
    pub shape: Shape,
    /// It grows downward.
    lower: Arc<CallTree>,
    /// It grows upward. Its first two levels, the root and the name, are not shown.
    upper: Option<CallTree>,
    /// By `NameId`.
    colors: Vec<Color32>,
}

/// One row of the picture.
#[derive(Clone, Copy)]
pub(crate) struct Row<'a> {
    /// The tree that the nodes belong to.
    pub tree: &'a CallTree,
    pub nodes: &'a [CallNode],
    /// Whether a node's own amount is the self weight of its name. In a row of callers it is not.
    pub has_self_weights: bool,
}

impl Flame {
    pub fn new(tree: Arc<CallTree>, shape: Shape, shared: &NameColors, progress: &Progress) -> Result<Self> {
        let (lower, upper) = match shape {
            Shape::TopDown => (tree.clone(), None),
            Shape::BottomUp => (Arc::new(tree.bottom_up(progress)?), None),
            Shape::Around(name) => (Arc::new(tree.callees_of(name)), Some(tree.callers_of(name, progress)?)),
        };
        let names = tree.name_totals();
        let mut by_width: Vec<&NameTotal> = names.iter().collect();
        crate::sort::by_float(&mut by_width, |sums| -sums.total.width);
        let mut colors = vec![Color32::GRAY; tree.names.len()];
        for (rank, sums) in by_width.into_iter().enumerate() {
            colors[sums.name.index()] = shared.of(tree.name(sums.name), category_color(rank));
        }
        Ok(Self { tree, names, shape, lower, upper, colors })
    }

    /// What was left out of the tree, or of this shape of it.
    pub fn warnings(&self) -> Vec<String> {
        let mut warnings = self.tree.warnings.clone();
        if self.shape != Shape::TopDown {
            warnings.extend_from_slice(&self.upper.as_ref().unwrap_or(&self.lower).warnings);
        }
        warnings
    }

    /// Of the whole picture, in the tree's unit. It is never zero.
    pub fn width(&self) -> f64 {
        self.lower.total().width.max(f64::MIN_POSITIVE)
    }

    /// The row of the root, or of the name in the middle.
    pub fn base_row(&self) -> usize {
        self.upper.as_ref().map_or(0, |upper| upper.level_count().saturating_sub(2))
    }

    pub fn row_count(&self) -> usize {
        self.base_row() + self.lower.level_count() - usize::from(self.upper.is_some())
    }

    /// Counted from the top.
    pub fn row(&self, row: usize) -> Row<'_> {
        let base = self.base_row();
        let (tree, depth) = match &self.upper {
            Some(upper) if row < base => (upper, base - row + 1),
            Some(_) => (&*self.lower, row - base + 1),
            None => (&*self.lower, row),
        };
        Row { tree, nodes: tree.level(depth), has_self_weights: row >= base && self.shape != Shape::BottomUp }
    }

    /// The camera that a node in `row` fills from side to side.
    pub fn camera_on(&self, row: usize, node: &CallNode) -> Camera {
        let length = (node.total.width / self.width()).max(DEEPEST_ZOOM);
        let zoom = plot::WHOLE.holding(node.start / self.width(), length);
        Camera { zoom, scroll: ((row as f64 - self.base_row() as f64) - CALLERS_KEPT_IN_VIEW).max(0.0) }
    }

    /// The row and the node in which `name` has the most self weight, or where that changed most.
    pub fn largest_node(&self, name: NameId) -> Option<(usize, &CallNode)> {
        let size = |node: &CallNode| match self.shape {
            Shape::BottomUp => [f64::from(node.parent == 0), node.total.width],
            _ => [node.own.change().abs(), node.total.width],
        };
        let all = (0..self.row_count()).flat_map(|row| self.row(row).nodes.iter().map(move |node| (row, node)));
        let named = all.filter(|(_, node)| node.name == name);
        named.reduce(|best, next| if size(next.1) > size(best.1) { next } else { best })
    }

    /// A weight, or in a comparison its change.
    pub fn weight_text(&self, amount: &Amount) -> String {
        let unit = &self.tree.meaning.unit;
        if self.tree.meaning.is_comparison { unit.format_change(amount.change()) } else { unit.format(amount.weight) }
    }

    /// A weight and its share of the whole, or in a comparison both weights and their difference.
    pub fn describe(&self, amount: &Amount) -> String {
        let meaning = &self.tree.meaning;
        let weight = meaning.unit.format(amount.weight);
        if !meaning.is_comparison {
            let share = amount.width / self.tree.total().width.max(f64::MIN_POSITIVE);
            return format!("{weight} ({})", format::percent(share));
        }
        let before = meaning.unit.format(amount.before);
        format!("{} (from {before} to {weight})", meaning.unit.format_change(amount.change()))
    }

    /// Of `name` with `amount`. A comparison is coloured by its changes.
    pub fn color(&self, name: NameId, amount: &Amount, colors: &ThemeColors) -> Color32 {
        if self.tree.meaning.is_comparison {
            let greater = amount.weight.abs().max(amount.before.abs());
            return change_color(if greater > 0.0 { amount.change() / greater } else { 0.0 }, colors);
        }
        self.colors.get(name.index()).copied().unwrap_or_else(|| change_color(0.0, colors))
    }
}

/// From blue at -1 for what is gone, through grey, to red at 1 for what is new.
pub(crate) fn change_color(change: f64, colors: &ThemeColors) -> Color32 {
    /// What has doubled or halved is at one half, and should be nearly as strong as can be.
    const GAIN: f64 = 1.6;
    let theme = colors.theme;
    let end = if change < 0.0 { theme.pick(0x3d9bff, 0x2f86eb) } else { theme.pick(0xff4f38, 0xf2452f) };
    theme.pick(0x8d939e, 0xd5d8de).lerp_to_gamma(end, (GAIN * change.abs()).min(1.0) as f32)
}
