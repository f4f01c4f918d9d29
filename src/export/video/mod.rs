//! Videos. Frames are exact and follow a fixed clock. Each file is encoded on a thread of its own while the next
//! frame is drawn, and only a few frames wait between them.

mod ffmpeg;
mod frames;
mod gif;
mod palette;
mod timing;

pub(crate) use ffmpeg::{Codec, Ffmpeg};
pub(super) use frames::Numbered;
pub(crate) use timing::VideoTiming;

use super::{Document, Figure, OffscreenRenderer, Output, OutputFormat, Tour};
use crate::error::{Error, Result};
use crate::gpu::Image;
use crate::jobs::Progress;
use crate::platform::threads::{self, Items};
use crate::platform::whole_file::Draft;
use std::sync::Arc;

pub(super) fn record(
    figure: &mut Figure,
    outputs: &[&Output],
    offscreen: &mut OffscreenRenderer,
    progress: &Progress,
) -> Result<()> {
    let tour = Tour::of(figure);
    let start = figure.picture_settings();
    let document = figure.document.clone();
    let count = document.timing.frames(tour.seconds());
    progress.begin(format!("Recording {}", outputs[0].path.display()), count);
    let encoders = outputs.iter().map(|&output| {
        let document = &document;
        move |frames: Items<Arc<Image>>| encode(output, frames, count, document).map_err(named(output))
    });
    let encoders: Vec<_> = encoders.collect();
    let drafts = threads::fan_out(count, &mut frame_drawer(figure, &tour, count, offscreen, progress), &encoders);
    let restored = figure.go_to(&start);
    for (draft, output) in drafts?.iter().zip(outputs) {
        progress.check()?;
        match Numbered::parse(&output.path).filter(|_| output.format == OutputFormat::Frames) {
            Some(names) => draft.publish_parts((1..=count).map(|number| names.path(number))),
            None => draft.publish(&output.path),
        }
        .map_err(named(output))?;
    }
    restored
}

fn named(output: &Output) -> impl Fn(Error) -> Error {
    |error| if error.is_cancelled() { error } else { error.in_file(output.path.display()) }
}

/// Draws the frame with a number. The first frame is the tour's start and the last is its end.
fn frame_drawer(
    figure: &mut Figure,
    tour: &Tour,
    count: u64,
    offscreen: &mut OffscreenRenderer,
    progress: &Progress,
) -> impl FnMut(u64) -> Result<Arc<Image>> {
    let mut before = None;
    // One figure for both sides of a cross-fade would redo the work of its settings twice in every frame.
    let mut fading_figure: Option<Figure> = None;
    move |index| {
        let seconds = tour.seconds() * index as f64 / (count - 1).max(1) as f64;
        let moment = tour.moment(figure, seconds)?;
        let mut draw = |figure: &mut Figure, picture| {
            figure.go_to(picture).map_err(|error| error.at(format!("keyframe {}", tour.locate(seconds).0 + 1)))?;
            offscreen.captioned_image(&mut *figure.view, &figure.document.style, moment.caption.as_ref())
        };
        let image = match before.take() {
            Some((same, image)) if same == moment => image,
            _ => {
                let mut image = draw(figure, &moment.picture)?;
                if let Some((picture, share)) = &moment.fading {
                    mix_in(&mut image, &draw(fading_figure.get_or_insert_with(|| figure.fork()), picture)?, *share);
                }
                Arc::new(image)
            }
        };
        before = Some((moment, Arc::clone(&image)));
        progress.advance(1).map(|()| image)
    }
}

fn mix_in(image: &mut Image, other: &Image, share: f32) {
    for (own, &other) in image.pixels.as_flattened_mut().iter_mut().zip(other.pixels.as_flattened()) {
        *own = egui::lerp(f32::from(*own)..=f32::from(other), share).round() as u8;
    }
}

fn encode(
    output: &Output,
    frames: Items<Arc<Image>>,
    count: u64,
    Document { timing, style, .. }: &Document,
) -> Result<Draft> {
    let frames = (0..count).map(frames);
    let draft = if output.format == OutputFormat::Frames { Draft::in_nearest_folder } else { Draft::of }(&output.path)?;
    match output.format {
        OutputFormat::Video(codec) => Ffmpeg::find()?.encode(codec, frames, style.size.0, timing.fps, &draft.file())?,
        OutputFormat::Gif => draft.write(|out| gif::encode(frames, style.size.0, timing.fps, out))?,
        _ => frames.zip(0..).try_for_each(|(frame, index)| draft.write_part(index, |out| frame?.write_png(out)))?,
    }
    Ok(draft)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_video_is_the_same_without_threads() {
        let folder = tempfile::tempdir().unwrap();
        let [threaded, in_line] = [false, true].map(|is_off| {
            threads::SWITCHED_OFF.set(is_off);
            let path = folder.path().join(format!("{is_off}.gif"));
            let settings = [("size", "320x200"), ("duration", "1"), ("fps", "4")];
            Figure::new("stack", &["builtin:rustc-time"], &settings).unwrap().save(&path).unwrap();
            std::fs::read(path).unwrap()
        });
        let frames = ::gif::DecodeOptions::new().read_info(&in_line[..]).unwrap().into_iter().count();
        assert!(frames == 4 && threaded == in_line, "{frames} frames");
    }
}
