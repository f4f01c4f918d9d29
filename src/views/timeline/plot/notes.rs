//! Draws what tells a story over the picture: the playhead and the callouts.

use crate::canvas::{Canvas, TextStyle, callout};
use crate::error::Result;
use crate::format;
use crate::trace::analysis::findings::{live_bytes, recent_authors};
use crate::trace::model::{Bounds, Clock, TraceKind};
use crate::views::timeline::state::State;
use crate::views::timeline::subplots::Subplot;
use egui::{Align2, Rect, Stroke, pos2, vec2};

/// How much of the background covers what lies after the playhead.
const VEIL_OPACITY: f32 = 0.9;
const MOST_AUTHORS: usize = 4;
/// In nanoseconds. In a longer trace, the time of day would only flicker.
const MONTH: i64 = 30 * 86_400_000_000_000;
const LINE_HEIGHT: f32 = 20.0;
/// A fixed width keeps the label from jumping as its text changes.
const LABEL_WIDTH: f32 = 170.0;

pub(super) fn draw(canvas: &mut Canvas, state: &State) -> Result<()> {
    if let Some(share) = state.settings.playhead {
        draw_playhead(canvas, state, share)?;
    }
    let mut taken = Vec::new();
    let is_bare = canvas.bare;
    for note in state.settings.callout.iter().filter(|_| !is_bare) {
        let place = note.place(&state.trace);
        let subplot = state.subplots().of(place);
        if let Some(target) = subplot.rect(place).filter(|target| target.intersects(subplot.plot)) {
            callout::draw(canvas, state.chart.plot, target.intersect(subplot.plot), &note.text, &mut taken);
        }
    }
    Ok(())
}

fn draw_playhead(canvas: &mut Canvas, state: &State, share: f64) -> Result<()> {
    let extent = state.trace.extent();
    let time = (extent.start + (extent.duration() as f64 * share) as i64).min(extent.end);
    let colors = canvas.colors;
    let x_in = |subplot: &Subplot| subplot.viewport.rect(Bounds { start: time, end: time, ..extent }).left();
    let plots = state.plots();
    for (subplot, layout) in &plots {
        let x = x_in(subplot);
        let column = layout.column();
        canvas.clipped(column, |canvas| {
            canvas.fill(column.with_min_x(x.max(column.left())), colors.background.gamma_multiply(VEIL_OPACITY));
            canvas.line(pos2(x, column.top()), pos2(x, column.bottom()), Stroke::new(2.0, colors.accent));
        });
    }
    let (first, _) = &plots[0];
    let plot = first.plot;
    let x = x_in(first);
    if canvas.bare || !plot.x_range().expand(1.0).contains(x) {
        return Ok(());
    }
    let lines = playhead_lines(state, time)?;
    let size = vec2(LABEL_WIDTH, lines.len() as f32 * LINE_HEIGHT + 12.0);
    let label = Rect::from_min_size(pos2((x + 8.0).min(plot.right() - size.x - 8.0), plot.top() + 8.0), size);
    canvas.rect(label, 6.0, colors.faded(colors.text, 0.05), Stroke::new(1.0, colors.line));
    for (index, line) in lines.iter().enumerate() {
        let style = if index == 0 { TextStyle::new(16.0, colors.accent) } else { TextStyle::new(14.0, colors.text) };
        let at = label.min + vec2(10.0, 6.0 + (index as f32 + 0.5) * LINE_HEIGHT);
        canvas.text(at, Align2::LEFT_CENTER, line, style.within(LABEL_WIDTH - 20.0));
    }
    Ok(())
}

/// The moment, and then who is at work or how much is live.
fn playhead_lines(state: &State, time: i64) -> Result<Vec<String>> {
    let trace = &*state.trace;
    let mut lines = vec![match trace.info.clock {
        Clock::Dates if trace.extent().duration() > MONTH => format::day(time),
        Clock::Dates => format::date(time).chars().take("2024-01-13 09:30".len()).collect(),
        clock => clock.length((time - trace.extent().start) as f64),
    }];
    match trace.info.kind {
        TraceKind::History => lines.extend(recent_authors(trace, time)?.into_iter().take(MOST_AUTHORS)),
        TraceKind::Memory => {
            let bytes = live_bytes(trace, time.min(trace.extent().end - 1))?;
            lines.push(format!("{} live", format::bytes(bytes)));
        }
        TraceKind::Spans | TraceKind::Intervals => {}
    }
    Ok(lines)
}
