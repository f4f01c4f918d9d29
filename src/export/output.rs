//! The files that can be written, and what is checked before any work is done.

use super::video::{Codec, Ffmpeg, Numbered};
use super::{Document, SceneSpec};
use crate::error::{Error, Result};
use crate::platform::files::{self, folder_of};
use crate::platform::whole_file::Draft;
use crate::views::ViewInfo;
use std::path::{Path, PathBuf};

const LARGEST_VIDEO_SIDE: u32 = 8192;
/// Browsers play a GIF with shorter frames slowly.
const FASTEST_GIF_FPS: f64 = 50.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum OutputFormat {
    Png,
    Svg,
    Video(Codec),
    Gif,
    /// One PNG a frame.
    Frames,
    Csv,
    Parquet,
    ViewFile,
    Pack,
}

impl OutputFormat {
    const ALL: [Self; 10] = [
        Self::Png,
        Self::Svg,
        Self::Video(Codec::Mp4),
        Self::Video(Codec::WebM),
        Self::Gif,
        Self::Frames,
        Self::Csv,
        Self::Parquet,
        Self::ViewFile,
        Self::Pack,
    ];

    pub fn extension(self) -> &'static str {
        match self {
            Self::Png | Self::Frames => "png",
            Self::Svg => "svg",
            Self::Video(codec) => codec.container(),
            Self::Gif => "gif",
            Self::Csv => "csv",
            Self::Parquet => "parquet",
            Self::ViewFile => "toml",
            Self::Pack => "tscape",
        }
    }

    pub fn moves(self) -> bool {
        matches!(self, Self::Video(_) | Self::Gif | Self::Frames)
    }

    /// Whether it needs a GPU.
    pub fn is_drawn(self) -> bool {
        self.moves() || matches!(self, Self::Png | Self::Svg)
    }

    pub fn suits(self, view: &ViewInfo) -> bool {
        !matches!(self, Self::Pack | Self::Parquet) || view.name == "timeline"
    }

    pub fn of(path: &Path) -> Result<Self> {
        let extension = path.extension().unwrap_or_default();
        match Self::ALL.into_iter().find(|format| extension.eq_ignore_ascii_case(format.extension())) {
            Some(Self::Png) if Numbered::parse(path).is_some() => Ok(Self::Frames),
            Some(format) => Ok(format),
            None => Err(Error::usage("this kind of file cannot be written")
                .remedy("End the name in .png, .svg, .mp4, .webm, .gif, %04d.png, .csv, .parquet, .toml or .tscape.")),
        }
    }
}

/// A file that has passed the checks that need no loaded data.
#[derive(Debug, Clone)]
pub(crate) struct Output {
    pub path: PathBuf,
    pub format: OutputFormat,
}

impl Output {
    pub fn new(path: &Path, document: &Document) -> Result<Self> {
        let output = OutputFormat::of(path).map(|format| Self { path: path.to_owned(), format });
        output.and_then(|output| output.check(document).map(|()| output)).map_err(|error| error.in_file(path.display()))
    }

    fn check(&self, document: &Document) -> Result<()> {
        if document.scenes().flat_map(SceneSpec::data_files).any(|input| self.would_replace(&input)) {
            return Err(Self::replaces_input());
        }
        if self.format.moves() {
            check_video(self.format, &document.scene)?;
        }
        match self.format {
            OutputFormat::Frames => return Draft::in_nearest_folder(&self.path).map(drop),
            OutputFormat::Video(codec) => drop(Ffmpeg::find()?.encoder(codec)?),
            OutputFormat::ViewFile => document.scenes().try_for_each(SceneSpec::check_storable)?,
            format if !format.suits(&document.scene.spec.kind().info) => {
                let cause = format!("only a timeline can be written as .{}", format.extension());
                return Err(Error::usage(cause).remedy("Write a .csv or a .toml instead."));
            }
            _ => {}
        }
        Draft::of(&self.path).map(drop)
    }

    pub fn would_replace(&self, input: &Path) -> bool {
        let input = if input == Path::new("-") { Path::new("/dev/stdin") } else { input };
        let Ok(input) = files::canonical(input) else { return false };
        match Numbered::parse(&self.path).filter(|_| self.format == OutputFormat::Frames) {
            Some(frames) => {
                files::canonical(folder_of(&self.path)).is_ok_and(|folder| folder == folder_of(&input))
                    && frames.number_in(&input).is_some()
            }
            None => files::canonical(&self.path).is_ok_and(|own| own == input),
        }
    }

    pub fn replaces_input() -> Error {
        Error::usage("this is an input, which an output may not replace").remedy("Choose another name.")
    }
}

fn check_video(format: OutputFormat, SceneSpec { timing, style, .. }: &SceneSpec) -> Result<()> {
    if style.size.0.max_element() > LARGEST_VIDEO_SIDE {
        let cause = format!("a video may be at most {LARGEST_VIDEO_SIDE} pixels a side");
        return Err(Error::usage(cause).remedy("Give a smaller --size."));
    }
    if format == OutputFormat::Gif && timing.fps > FASTEST_GIF_FPS {
        let cause = format!("a GIF plays at most {FASTEST_GIF_FPS} frames a second");
        return Err(Error::usage(cause).remedy("Give a lower --fps, or write an .mp4."));
    }
    Ok(())
}
