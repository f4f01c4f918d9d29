//! Follows flows, and finds those in a window without going over all of them.
//!
//! The flows are shuffled and dealt into layers, each as large as all before it, and each layer has a spatial index of
//! its flows' ends. Taking layers until there are enough gives a fair sample, which only grows as the user zooms in.

use super::span_tree::SpanTree;
use crate::buckets::Buckets;
use crate::error::Result;
use crate::jobs::{Progress, parallel};
use crate::trace::model::{Bounds, ElementId, Flow, Index, Node, Trace};
use rayon::prelude::*;

/// A frame can always draw this many flows.
const FIRST_LAYER: usize = 64;
/// The ends under each lowest node of an index.
const LEAF: usize = 32;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Arrow {
    pub cause: End,
    pub effect: End,
}

/// Where an arrow touches an element.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct End {
    pub time: i64,
    pub row: i64,
    pub position: usize,
}

pub(crate) struct FlowIndex {
    arrows: Vec<Arrow>,
    /// Indices of `arrows`, in order of their causes' positions and then of their effects' times.
    by_cause: Vec<u32>,
    /// The same the other way round.
    by_effect: Vec<u32>,
    layers: Vec<Layer>,
}

struct Layer {
    /// Each is an arrow's index, and whether this is its effect.
    ends: Vec<(u32, bool)>,
    index: Index,
}

pub(crate) struct FlowSample {
    pub arrows: Vec<Arrow>,
    /// The share of all flows that was looked at. It is 1 if none is left out.
    pub share: f64,
}

impl End {
    pub fn bounds(self) -> Bounds {
        Bounds { start: self.time, end: self.time + 1, low: self.row, high: self.row + 1 }
    }
}

impl Arrow {
    fn end(&self, is_effect: bool) -> End {
        if is_effect { self.effect } else { self.cause }
    }

    /// It leaves its cause at the end, unless the effect begins before that. None if a damaged pack names no element.
    fn of(trace: &Trace, positions: &[u32], flow: Flow) -> Result<Option<Self>> {
        let [Some(&from), Some(&to)] = [flow.from, flow.to].map(|id| positions.get(id.index())) else {
            return Ok(None);
        };
        let cause = trace.with_element(from as usize, |element| element.bounds)?;
        let effect = trace.with_element(to as usize, |element| element.bounds)?;
        let departure = if cause.end <= effect.start { cause.start.max(cause.end - 1) } else { cause.start };
        let arrival = effect.start.max(departure).min(effect.drawn().end - 1);
        Ok(Some(Self {
            cause: End { time: departure, row: cause.low, position: from as usize },
            effect: End { time: arrival, row: effect.low, position: to as usize },
        }))
    }
}

impl FlowIndex {
    pub fn of(trace: &Trace, flows: &[Flow], progress: &Progress) -> Result<Self> {
        let positions = trace.positions()?;
        let runs: Vec<_> = flows.chunks(4096).collect();
        let of_run = |run: usize| runs[run].iter().filter_map(|&flow| Arrow::of(trace, positions, flow).transpose());
        let mut arrows = parallel::try_map(runs.len(), |run| of_run(run).collect::<Result<Vec<_>>>())?.concat();
        progress.check()?;
        fastrand::Rng::with_seed(1).shuffle(&mut arrows);
        let [by_cause, by_effect] = [false, true].map(|is_effect| {
            let key =
                |(index, arrow): (i64, &Arrow)| (arrow.end(is_effect).position, arrow.end(!is_effect).time, index);
            let mut keys: Vec<_> = (0..).zip(&arrows).map(key).collect();
            keys.par_sort_unstable();
            keys.into_iter().map(|(.., index)| index as u32).collect()
        });
        let mut layers = Vec::new();
        let mut first = 0;
        while first < arrows.len() {
            progress.check()?;
            let end = (2 * first).max(FIRST_LAYER).min(arrows.len());
            layers.push(Layer::over(&arrows, first as u32..end as u32));
            first = end;
        }
        Ok(Self { arrows, by_cause, by_effect, layers })
    }

    /// The arrows that end at the element at `position`, earliest first.
    pub fn incoming(&self, position: usize) -> impl DoubleEndedIterator<Item = Arrow> + ExactSizeIterator {
        self.touching(position, true)
    }

    pub fn outgoing(&self, position: usize) -> impl DoubleEndedIterator<Item = Arrow> + ExactSizeIterator {
        self.touching(position, false)
    }

    fn touching(&self, position: usize, is_effect: bool) -> impl DoubleEndedIterator<Item = Arrow> + ExactSizeIterator {
        let order = if is_effect { &self.by_effect } else { &self.by_cause };
        let before =
            |limit| order.partition_point(|&index| self.arrows[index as usize].end(is_effect).position < limit);
        order[before(position)..before(position + 1)].iter().map(|&index| self.arrows[index as usize])
    }

    /// At most `most` of the arrows with an end in some region. `reaches` tells whether a box reaches into that.
    pub fn sample(&self, reaches: impl Fn(Bounds) -> bool, most: usize) -> FlowSample {
        let mut arrows = Vec::new();
        let mut looked_at = 0;
        for layer in &self.layers {
            let leaves = layer.index.chunks_where(|node| reaches(node.bounds));
            let ends = leaves.flat_map(|leaf| layer.ends[leaf * LEAF..].iter().take(LEAF));
            let found = ends.filter_map(|&(index, is_effect)| {
                let arrow = self.arrows[index as usize];
                // An arrow with both ends in the region is found by its effect.
                let counts = reaches(arrow.end(is_effect).bounds()) && (is_effect || !reaches(arrow.effect.bounds()));
                counts.then_some(arrow)
            });
            let so_far = arrows.len();
            arrows.extend(found.take(most.max(FIRST_LAYER) + 1 - so_far));
            if arrows.len() > most.max(FIRST_LAYER) {
                arrows.truncate(so_far);
                return FlowSample { arrows, share: looked_at as f64 / self.arrows.len() as f64 };
            }
            looked_at += layer.ends.len() / 2;
        }
        FlowSample { arrows, share: 1.0 }
    }
}

impl Layer {
    fn over(arrows: &[Arrow], indices: std::ops::Range<u32>) -> Self {
        let ends = indices.flat_map(|index| [(index, false), (index, true)]);
        let mut placed: Vec<_> =
            ends.map(|(index, is_effect)| (arrows[index as usize].end(is_effect), (index, is_effect))).collect();
        order_as_kd_tree(&mut placed, 0);
        let leaf = |ends: &[(End, _)]| Node::around(ends.iter().map(|(end, _)| end.bounds()));
        let index = Index::over(placed.chunks(LEAF).map(leaf).collect::<Vec<_>>().into());
        Self { ends: placed.into_iter().map(|(_, end)| end).collect(), index }
    }
}

/// Halves by time twice as often as by row, since users zoom much further into time.
fn order_as_kd_tree<T: Send>(ends: &mut [(End, T)], depth: u32) {
    if ends.len() <= LEAF {
        return;
    }
    let half = ends.len().next_power_of_two() / 2;
    ends.select_nth_unstable_by_key(half, |(end, _)| if depth % 3 == 2 { (end.row, end.time) } else { (end.time, 0) });
    let (first, second) = ends.split_at_mut(half);
    rayon::join(|| order_as_kd_tree(first, depth + 1), || order_as_kd_tree(second, depth + 1));
}

/// Everything that a span waited for.
pub(crate) struct Causes {
    /// By id. The span itself is among them.
    pub is_cause: Vec<bool>,
    /// The flows that lead to it.
    pub flows: FlowIndex,
}

impl Causes {
    /// A span waits for the flows that end in it or in its descendants. It cannot begin before its callers do, so it
    /// also waits for the flows that end at those. The same holds in turn for the span that each flow comes from.
    pub fn of(trace: &Trace, span: ElementId, progress: &Progress) -> Result<Self> {
        let tree = SpanTree::of(trace)?;
        let positions = trace.positions()?;
        let flows = trace.flows.iter().filter(|flow| flow.from.max(flow.to).index() < trace.len());
        let by_end = Buckets::new(trace.len(), flows.map(|&flow| (flow.to.index(), flow)));
        let ending_at = |id: ElementId| by_end.of(id.index());

        let mut is_cause = vec![false; trace.len()];
        let mut is_searched = vec![false; trace.len()];
        let mut followed = Vec::new();
        let mut to_light = vec![span];
        let mut to_search = vec![span];
        loop {
            progress.check()?;
            if let Some(id) = to_light.pop() {
                if !std::mem::replace(&mut is_cause[id.index()], true) {
                    let parent = trace.with_element(positions[id.index()] as usize, |span| span.parent())?;
                    to_light.extend(parent.filter(|parent| parent.index() < trace.len()));
                    followed.extend_from_slice(ending_at(id));
                    to_light.extend(ending_at(id).iter().map(|flow| flow.from));
                    to_search.extend(ending_at(id).iter().map(|flow| flow.from));
                }
            } else if let Some(id) = to_search.pop() {
                if !std::mem::replace(&mut is_searched[id.index()], true) {
                    to_search.extend(tree.children.of(id.index()));
                    to_light.extend((!ending_at(id).is_empty()).then_some(id));
                }
            } else {
                return Ok(Self { is_cause, flows: FlowIndex::of(trace, &followed, progress)? });
            }
        }
    }
}

/// Two are equal only if they are one, which spares comparing all elements.
impl PartialEq for Causes {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::trace::import::testing::read;

    /// Spans are thread, start and duration. Flows join spans by their indices.
    fn trace_of(spans: &[[u32; 3]], flows: &[[u32; 2]]) -> Trace {
        let span =
            |[tid, ts, dur]: &[u32; 3]| format!(r#"{{"ph":"X","pid":1,"tid":{tid},"name":"a","ts":{ts},"dur":{dur}}}"#);
        let mut trace = read(format!("[{}]", spans.iter().map(span).collect::<Vec<_>>().join(","))).unwrap();
        let flow = |&[from, to]: &[u32; 2]| Flow { from: ElementId(from), to: ElementId(to) };
        trace.flows = flows.iter().map(flow).collect::<Vec<_>>().into();
        trace
    }

    #[test]
    fn a_span_waits_for_what_its_children_and_its_causes_callers_waited_for() {
        let [post, task, launch, sibling, unrelated, wait, inside] =
            [[1, 0, 5], [2, 10, 20], [2, 12, 2], [2, 20, 2], [3, 15, 2], [4, 40, 20], [4, 45, 5]];
        let trace = trace_of(&[post, task, launch, sibling, unrelated, wait, inside], &[[0, 1], [2, 6], [4, 3]]);
        let causes = Causes::of(&trace, ElementId(5), &Progress::default()).unwrap();
        assert_eq!(causes.is_cause, [true, true, true, false, false, true, true]);
        assert_eq!(causes.flows.sample(|_| true, 10).arrows.len(), 2);
    }

    #[test]
    fn a_crowd_is_sampled_and_a_close_look_is_complete() {
        let spans: Vec<_> = (0..6000).map(|index| [index % 2, 10 * index, 5]).collect();
        let trace = trace_of(&spans, &(0..3000).map(|pair| [2 * pair, 2 * pair + 1]).collect::<Vec<_>>());
        let index = FlowIndex::of(&trace, &trace.flows, &Progress::default()).unwrap();
        let crowd = index.sample(|_| true, 300);
        assert_eq!((crowd.arrows.len(), crowd.share), (256, 256.0 / 3000.0));
        let window = Bounds { start: 1_000_000, end: 3_000_000, ..trace.extent() };
        let close = index.sample(|bounds| bounds.overlaps(window), 300);
        assert_eq!((close.arrows.len(), close.share), (100, 1.0));
        let [launch, kernel] = [14, 15].map(|id| trace.positions().unwrap()[id] as usize);
        assert_eq!(index.incoming(kernel).map(|arrow| arrow.cause.position).collect::<Vec<_>>(), [launch]);
        assert_eq!((index.outgoing(launch).len(), index.outgoing(kernel).len()), (1, 0));
    }
}
