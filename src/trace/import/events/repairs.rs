//! Mends the spans whose times the input has lost.

use super::pairing::OPEN;
use crate::trace::build::Span;

const SECOND: i64 = 1_000_000_000;
/// A time of 0 counts as lost only if the others begin this many times later than they last.
const LOST_TIME_RATIO: i64 = 100;
/// A span with no length needs only this gap after it to count as lost.
const GAP_AFTER_EMPTY_SPAN: i64 = SECOND;
/// A program may really work at time 0 and then sleep, but hardly for this long.
const GAP_AFTER_ANY_SPAN: i64 = 86_400 * SECOND;

/// Ends the open spans where the trace ends, and counts them.
pub(super) fn close_open_spans(spans: &mut [Span]) -> u64 {
    let known_end = |span: &Span| if span.end == OPEN { span.start } else { span.end };
    let last_time = spans.iter().map(known_end).max().unwrap_or_default();
    spans.iter_mut().filter(|span| span.end == OPEN).map(|span| span.end = last_time).count() as u64
}

/// Moves a few spans at time 0, far before all others, to where those begin, and counts them. A tracer writes 0 when
/// it has missed a time stamp, and the rest of the trace would shrink to one pixel.
pub(super) fn move_lost_times(spans: &mut [Span]) -> u64 {
    let at_zero = spans.iter().filter(|span| span.start == 0).count();
    if at_zero == 0 || 2 * at_zero >= spans.len() {
        return 0;
    }
    let others = || spans.iter().filter(|span| span.start != 0);
    let first = others().map(|span| span.start).min().unwrap_or_default();
    let last = others().map(|span| span.end).max().unwrap_or_default();
    let all_are_empty = spans.iter().all(|span| span.start != 0 || span.end == 0);
    let least_gap = if all_are_empty { GAP_AFTER_EMPTY_SPAN } else { GAP_AFTER_ANY_SPAN };
    if first < least_gap || first / LOST_TIME_RATIO < last - first {
        return 0;
    }
    for span in spans.iter_mut().filter(|span| span.start == 0) {
        span.start = first;
        // An end among the other spans was recorded rightly. An earlier one gives only the length.
        if span.end < first {
            span.end = first + span.end.min(last - first);
        }
    }
    at_zero as u64
}
