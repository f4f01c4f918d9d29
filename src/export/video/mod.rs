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

use super::{Figure, OffscreenRenderer, Output, OutputFormat, SceneSpec, Tour};
use crate::error::{Error, Result};
use crate::gpu::Image;
use crate::jobs::Progress;
use crate::platform::threads::{self, Items};
use crate::platform::whole_file::Draft;
use std::sync::Arc;

struct FilmedScene<'a> {
    figure: &'a mut Figure,
    tour: Tour,
}

/// The document's other scenes are loaded here, and play before and after the figure's.
pub(super) fn record(
    figure: &mut Figure,
    outputs: &[&Output],
    offscreen: &mut OffscreenRenderer,
    progress: &Progress,
) -> Result<()> {
    let start = figure.picture_settings();
    let document = figure.document.clone();
    let load = |scene: &SceneSpec| {
        let mut scene = scene.clone();
        scene.style.size = document.scene.style.size;
        Figure::load(scene.into(), progress)
    };
    let mut earlier = document.earlier_scenes.iter().map(load).collect::<Result<Vec<_>>>()?;
    let mut later = document.later_scenes.iter().map(load).collect::<Result<Vec<_>>>()?;
    let figures = earlier.iter_mut().chain([&mut *figure]).chain(&mut later);
    let scenes: Vec<_> = figures.map(|figure| FilmedScene { tour: Tour::of(figure), figure }).collect();
    let count = document.scene.timing.frames(scenes.iter().map(|scene| scene.tour.seconds()).sum());
    progress.begin(format!("Recording {}", outputs[0].path.display()), count);
    let encoders = outputs.iter().map(|&output| {
        let scene = &document.scene;
        move |frames: Items<Arc<Image>>| encode(output, frames, count, scene).map_err(named(output))
    });
    let encoders: Vec<_> = encoders.collect();
    let drafts = threads::fan_out(count, &mut frame_drawer(scenes, count, offscreen, progress), &encoders);
    let restored = figure.go_to(&start).and_then(|()| figure.panes.catch_up(progress));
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

/// Draws the frame with a number. The first frame is the first tour's start, and the last is the last one's end.
fn frame_drawer(
    mut scenes: Vec<FilmedScene>,
    count: u64,
    offscreen: &mut OffscreenRenderer,
    progress: &Progress,
) -> impl FnMut(u64) -> Result<Arc<Image>> {
    let mut before = None;
    // One figure for both sides of a cross-fade would redo the work of its settings twice in every frame.
    let mut fading_figure: Option<Figure> = None;
    let length: f64 = scenes.iter().map(|scene| scene.tour.seconds()).sum();
    let mut scene_before = 0;
    move |index| {
        let mut seconds = length * index as f64 / (count - 1).max(1) as f64;
        let mut scene = 0;
        while scene + 1 < scenes.len() && seconds >= scenes[scene].tour.seconds() {
            seconds -= scenes[scene].tour.seconds();
            scene += 1;
        }
        if std::mem::replace(&mut scene_before, scene) != scene {
            before = None;
            fading_figure = None;
        }
        let FilmedScene { figure, tour } = &mut scenes[scene];
        let moment = tour.moment(figure, seconds)?;
        let mut draw = |figure: &mut Figure, picture| {
            let reached = figure.go_to(picture).and_then(|()| figure.panes.catch_up(&Progress::default()));
            reached.map_err(|error| error.at(format!("keyframe {}", tour.locate(seconds).0 + 1)))?;
            offscreen.captioned_image(&mut figure.panes, &figure.document.scene.style, moment.caption.as_ref())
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
    SceneSpec { timing, style, .. }: &SceneSpec,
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
