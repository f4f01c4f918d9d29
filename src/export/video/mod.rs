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

use super::whole_file::Draft;
use super::{Document, Figure, OffscreenRenderer, Output, OutputFormat, Tour};
use crate::error::{Error, Result};
use crate::gpu::Image;
use crate::jobs::Progress;
use std::sync::Arc;
use std::sync::mpsc::{SyncSender, sync_channel};

const WAITING_FRAMES: usize = 2;

/// The frames in order. They end early if the recording fails or is cancelled.
type Frames = std::sync::mpsc::Receiver<Arc<Image>>;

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
    let drafts = std::thread::scope(|scope| {
        let (senders, encoders): (Vec<_>, Vec<_>) = (outputs.iter())
            .map(|&output| {
                let (sender, frames) = sync_channel(WAITING_FRAMES);
                let document = &document;
                (sender, scope.spawn(move || encode(output, frames, count, document).map_err(named(output))))
            })
            .unzip();
        let drawn = draw(figure, &tour, count, offscreen, senders, progress);
        let encoded: Vec<_> =
            encoders.into_iter().map(|encoder| encoder.join().expect("encoders do not panic")).collect();
        // Whichever side failed first made the other stop as if cancelled.
        let failures = drawn.as_ref().err().into_iter().chain(encoded.iter().filter_map(|draft| draft.as_ref().err()));
        match failures.min_by_key(|failure| failure.is_cancelled()) {
            Some(failure) => Err(failure.clone()),
            None => encoded.into_iter().collect::<Result<Vec<_>>>(),
        }
    });
    let drafts = drafts;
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

/// The first frame is the tour's start and the last is its end.
fn draw(
    figure: &mut Figure,
    tour: &Tour,
    count: u64,
    offscreen: &mut OffscreenRenderer,
    encoders: Vec<SyncSender<Arc<Image>>>,
    progress: &Progress,
) -> Result<()> {
    let mut before = None;
    // One figure for both sides of a cross-fade would redo the work of its settings twice in every frame.
    let mut fading_figure: Option<Figure> = None;
    for index in 0..count {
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
        for encoder in &encoders {
            encoder.send(Arc::clone(&image)).map_err(|_| Error::cancelled())?;
        }
        before = Some((moment, image));
        progress.advance(1)?;
    }
    Ok(())
}

fn mix_in(image: &mut Image, other: &Image, share: f32) {
    for (own, &other) in image.pixels.as_flattened_mut().iter_mut().zip(other.pixels.as_flattened()) {
        *own = egui::lerp(f32::from(*own)..=f32::from(other), share).round() as u8;
    }
}

fn encode(output: &Output, frames: Frames, count: u64, Document { timing, style, .. }: &Document) -> Result<Draft> {
    let frames = (0..count).map(move |_| frames.recv().map_err(|_| Error::cancelled()));
    let draft = if output.format == OutputFormat::Frames { Draft::in_nearest_folder } else { Draft::of }(&output.path)?;
    match output.format {
        OutputFormat::Video(codec) => Ffmpeg::find()?.encode(codec, frames, style.size.0, timing.fps, &draft.file())?,
        OutputFormat::Gif => draft.write(|out| gif::encode(frames, style.size.0, timing.fps, out))?,
        _ => frames.zip(0..).try_for_each(|(frame, index)| draft.write_part(index, |out| frame?.write_png(out)))?,
    }
    Ok(draft)
}
