//! What is said about the node under the pointer.

use super::Flame;
use super::rows::Row;
use crate::format;
use crate::trace::analysis::call_tree::{Amount, CallNode};
use crate::views::widgets;
use egui::Ui;

impl Flame {
    pub(super) fn describe_node(&self, ui: &mut Ui, row: Row, node: &CallNode) {
        widgets::name(ui, self.tree.name(node.name));
        let mut lines = vec![("total", self.describe(&node.total))];
        let meaning = &self.tree.meaning;
        if row.has_self_weights {
            lines.push(("self", self.describe(&node.own)));
        }
        let count = if row.has_self_weights { meaning.counted.count(&node.own, &node.total) } else { node.total.count };
        lines.extend((count > 0).then(|| ("count", format::counted(count, meaning.counted.noun()))));
        if let Some(parent) = row.tree.ancestry(node).nth(1) {
            let relation = if row.has_self_weights { "called by" } else { "calls" };
            lines.push((relation, self.tree.name(parent.name).to_owned()));
        }
        widgets::details(ui, "flame hover", lines);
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
}
