//! The inputs' stacks, merged and shaped as the settings and the selection ask.

use super::settings::Settings;
use super::{Flame, Shape};
use crate::axis_range::AxisRange;
use crate::error::{Error, Result, quoted, suggest};
use crate::input::Source;
use crate::jobs::Progress;
use crate::store::{NameColors, RecordedRun, Recordings, Store};
use crate::trace::analysis::call_tree::{CallTree, Query};
use crate::trace::analysis::metrics::owner;
use crate::trace::model::{Bounds, CHUNK};
use crate::views::Derived;
use std::ops::Range;
use std::sync::Arc;

/// Merging stacks takes some 50 bytes an element, and a timeline must not run out of memory for one more pane.
const MOST_ELEMENTS_BESIDE: usize = 50_000_000;

pub(super) struct Merged {
    pub flame: Arc<Flame>,
    /// The run that `--against` names.
    pub before: Option<Arc<RecordedRun>>,
    pub shared: FromStore,
    settings: Settings,
}

/// What the tree depends on besides the settings.
#[derive(Clone, PartialEq)]
pub(super) struct FromStore {
    /// The selected time takes the place of `--time`, and the selected tracks that of `--region`.
    pub time: Option<AxisRange>,
    pub offsets: Option<Vec<Range<i64>>>,
    colors: NameColors,
    is_beside_others: bool,
}

impl FromStore {
    pub fn new(store: &Store, settings: &Settings) -> Self {
        // The earlier run has a clock and tracks of its own, so a comparison is always of the same part of both.
        let selection = Some(&store.selection).filter(|_| settings.against.is_none());
        Self {
            time: selection.and_then(|selection| selection.time),
            offsets: selection.and_then(|selection| selection.offsets.clone()),
            colors: store.name_colors(store.data.trace().as_deref().and_then(owner)),
            is_beside_others: store.is_shared,
        }
    }

    pub fn is_narrowed(&self) -> bool {
        self.time.is_some() || self.offsets.is_some()
    }
}

impl Derived for Merged {
    type Input = Recordings;
    type Settings = Settings;
    type Shared = FromStore;

    fn alike(one: &Settings, other: &Settings) -> bool {
        one.has_tree_of(other) && one.bottom_up == other.bottom_up && one.focus == other.focus
    }

    fn derive(
        recordings: &Arc<Recordings>,
        earlier: Option<&Self>,
        settings: &Settings,
        shared: &FromStore,
        progress: &Progress,
    ) -> Result<Self> {
        let runs = &recordings.runs;
        let before = match (earlier.filter(|earlier| earlier.settings.against == settings.against), &settings.against) {
            (Some(earlier), _) => earlier.before.clone(),
            (None, Some(path)) => {
                let mut source = Source::named(path, runs[0].source.options())?;
                source.pool_layout.clone_from(&runs[0].source.pool_layout);
                Some(Arc::new(RecordedRun::read(&source, progress)?))
            }
            (None, None) => None,
        };
        let tree_of = |run: &RecordedRun| {
            let tree = query(run, settings, shared).and_then(|query| run.call_tree(&query, progress));
            tree.map_err(|error| error.in_file(&run.source))
        };
        let has_same_tree = |earlier: &&Self| {
            let FromStore { time, offsets, .. } = &earlier.shared;
            earlier.settings.has_tree_of(settings) && *time == shared.time && *offsets == shared.offsets
        };
        let tree = if let Some(earlier) = earlier.filter(has_same_tree) {
            earlier.flame.tree.clone()
        } else {
            let mut tree = tree_of(&runs[0])?;
            for run in &runs[1..] {
                tree = tree.plus(&tree_of(run)?).map_err(|error| error.in_file(&run.source))?;
            }
            if let Some(before) = &before {
                tree = tree.against(&tree_of(before)?).map_err(|error| error.in_file(&before.source))?;
            }
            Arc::new(tree)
        };
        // A selection may well leave out the name in focus, and that is no mistake.
        let shape =
            shape(&tree, settings).or_else(|error| shared.is_narrowed().then_some(Shape::TopDown).ok_or(error))?;
        let flame = Arc::new(Flame::new(tree, shape, &shared.colors, progress)?);
        Ok(Self { flame, before, shared: shared.clone(), settings: settings.clone() })
    }
}

fn query(run: &RecordedRun, settings: &Settings, shared: &FromStore) -> Result<Query> {
    let Settings { weight, with_async, by_track, .. } = *settings;
    let time = shared.time.or(settings.time).map(|time| run.stored_time(time)).transpose()?;
    let of_region = settings.region.as_deref().map(|region| run.offsets_of(region)).transpose()?;
    if let Some(trace) = run.trace().filter(|_| shared.is_beside_others) {
        let all = trace.extent();
        let window = time.as_ref().map_or(all, |time| Bounds { start: time.start, end: time.end, ..all });
        if trace.index.chunks_in(window).nth(MOST_ELEMENTS_BESIDE / CHUNK).is_some() {
            return Err(Error::new("over 50 million elements are too many for a flame graph beside another view")
                .remedy("Select a shorter time, or open the flame graph alone."));
        }
    }
    Ok(Query { time, offsets: shared.offsets.clone().or(of_region), weight, with_async, by_track })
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
