//! The inputs' stacks, merged and shaped as the settings ask.

use super::run::Run;
use super::settings::Settings;
use crate::error::{Error, Result, quoted, suggest};
use crate::input::Source;
use crate::jobs::Progress;
use crate::trace::analysis::call_tree::CallTree;
use crate::views::Derived;
use crate::views::flame_graph::{Flame, Shape};
use std::sync::Arc;

pub(super) struct Merged {
    pub flame: Arc<Flame>,
    /// The run that `--against` names.
    pub before: Option<Arc<Run>>,
    settings: Settings,
}

impl Derived for Merged {
    /// There is at least one.
    type Input = Vec<Run>;
    type Settings = Settings;

    fn alike(one: &Settings, other: &Settings) -> bool {
        one.has_tree_of(other) && one.bottom_up == other.bottom_up && one.focus == other.focus
    }

    fn derive(runs: &Arc<Vec<Run>>, earlier: Option<&Self>, settings: &Settings, progress: &Progress) -> Result<Self> {
        let before = match (earlier.filter(|earlier| earlier.settings.against == settings.against), &settings.against) {
            (Some(earlier), _) => earlier.before.clone(),
            (None, Some(path)) => {
                let source = Source::named(path, runs[0].source.options())?;
                Some(Arc::new(Run::read(&source, settings, progress)?))
            }
            (None, None) => None,
        };
        let tree = match earlier.filter(|earlier| earlier.settings.has_tree_of(settings)) {
            Some(earlier) => earlier.flame.tree.clone(),
            None => Arc::new(call_tree(runs, before.as_deref(), settings, progress)?),
        };
        let shape = shape(&tree, settings)?;
        Ok(Self { flame: Arc::new(Flame::new(tree, shape, progress)?), before, settings: settings.clone() })
    }
}

fn call_tree(runs: &[Run], before: Option<&Run>, settings: &Settings, progress: &Progress) -> Result<CallTree> {
    let mut tree = runs[0].call_tree(settings, progress)?;
    for run in &runs[1..] {
        tree = tree.plus(&run.call_tree(settings, progress)?).map_err(|error| error.in_file(&run.source))?;
    }
    let Some(before) = before else { return Ok(tree) };
    tree.against(&before.call_tree(settings, progress)?).map_err(|error| error.in_file(&before.source))
}

fn shape(tree: &CallTree, settings: &Settings) -> Result<Shape> {
    let Some(focus) = &settings.focus else {
        return Ok(if settings.bottom_up { Shape::BottomUp } else { Shape::TopDown });
    };
    let name = tree.find(focus).filter(|&name| tree.nodes.iter().any(|node| node.name == name));
    name.map(Shape::Around).ok_or_else(|| {
        let known = tree.name_totals().into_iter().map(|sums| tree.name(sums.name));
        Error::new(format!("no stack holds the name {}", quoted(focus))).remedy(suggest(focus, known))
    })
}
