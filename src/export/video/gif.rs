//! Animated GIF. A frame stores only the pixels that changed, with a palette chosen for those alone, so what
//! stands still neither flickers nor takes room.

use super::palette::Palette;
use crate::error::{Error, Result};
use crate::gpu::Image;
use glam::UVec2;
use std::io::Write;
use std::sync::Arc;

pub(super) fn encode(
    frames: impl Iterator<Item = Result<Arc<Image>>>,
    size: UVec2,
    fps: f64,
    out: &mut dyn Write,
) -> Result<()> {
    let mut encoder = gif::Encoder::new(out, size.x as u16, size.y as u16, &[]).map_err(Error::new)?;
    encoder.set_repeat(gif::Repeat::Infinite).map_err(Error::new)?;
    // Delays are whole hundredths of a second. Rounding each frame's start keeps the total length true.
    let start = |index: usize| (index as f64 * 100.0 / fps).round();
    let mut before: Option<Arc<Image>> = None;
    for (index, image) in frames.enumerate() {
        let image = image?;
        let frame =
            gif::Frame { delay: (start(index + 1) - start(index)) as u16, ..changes(before.as_deref(), &image) };
        encoder.write_frame(&frame).map_err(Error::new)?;
        before = Some(image);
    }
    encoder.into_inner().map(drop).map_err(Error::new)
}

fn changes(before: Option<&Image>, image: &Image) -> gif::Frame<'static> {
    let changed = |at: UVec2| {
        let index = (at.y * image.size.x + at.x) as usize;
        let [r, g, b, _] = image.pixels[index];
        before.is_none_or(|before| before.pixels[index] != image.pixels[index]).then_some([r, g, b])
    };
    let within = |first: UVec2, last: UVec2| {
        (first.y..=last.y).flat_map(move |y| (first.x..=last.x).map(move |x| UVec2::new(x, y)))
    };
    let moved = within(UVec2::ZERO, image.size - 1).filter(|&at| changed(at).is_some());
    let bounds = moved.map(|at| (at, at)).reduce(|(first, last), (at, _)| (first.min(at), last.max(at)));
    let (first, last) = bounds.unwrap_or_default();

    let palette = Palette::choose(within(first, last).filter_map(changed), usize::from(u8::MAX));
    let unchanged = palette.colors.len() as u8;
    let indices = within(first, last).map(|at| changed(at).map_or(unchanged, |color| palette.index(color)));
    gif::Frame {
        left: first.x as u16,
        top: first.y as u16,
        width: (last.x - first.x + 1) as u16,
        height: (last.y - first.y + 1) as u16,
        dispose: gif::DisposalMethod::Keep,
        transparent: before.map(|_| unchanged),
        buffer: indices.collect(),
        palette: Some([palette.colors.as_flattened(), &[0; 3]].concat()),
        ..Default::default()
    }
}
