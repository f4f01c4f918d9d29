//! The files that can be written, what is checked before any work is done, and the writing itself.

use super::video::{self, Codec, Ffmpeg, Numbered};
use super::view_file::folder_of;
use super::whole_file::{Draft, write_whole};
use super::{Document, Figure, OffscreenRenderer};
use crate::error::{Error, Result};
use crate::jobs::Progress;
use crate::views::About;
use std::io::Write;
use std::path::{Path, PathBuf};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Format {
    Png,
    Svg,
    Film(Codec),
    Gif,
    /// One PNG a frame.
    Frames,
    Csv,
    ViewFile,
    Pack,
}

impl Format {
    const ALL: [Self; 9] = [
        Self::Png,
        Self::Svg,
        Self::Film(Codec::Mp4),
        Self::Film(Codec::WebM),
        Self::Gif,
        Self::Frames,
        Self::Csv,
        Self::ViewFile,
        Self::Pack,
    ];

    pub fn extension(self) -> &'static str {
        match self {
            Self::Png | Self::Frames => "png",
            Self::Svg => "svg",
            Self::Film(codec) => codec.container(),
            Self::Gif => "gif",
            Self::Csv => "csv",
            Self::ViewFile => "toml",
            Self::Pack => "tscape",
        }
    }

    pub fn moves(self) -> bool {
        matches!(self, Self::Film(_) | Self::Gif | Self::Frames)
    }

    /// Whether it needs a GPU.
    pub fn is_drawn(self) -> bool {
        self.moves() || matches!(self, Self::Png | Self::Svg)
    }

    pub fn suits(self, view: &About) -> bool {
        self != Self::Pack || view.name == "timeline"
    }

    fn of(path: &Path) -> Result<Self> {
        let extension = path.extension().unwrap_or_default();
        match Self::ALL.into_iter().find(|format| extension.eq_ignore_ascii_case(format.extension())) {
            Some(Self::Png) if Numbered::parse(path).is_some() => Ok(Self::Frames),
            Some(format) => Ok(format),
            None => Err(Error::usage("this kind of file cannot be written")
                .remedy("End the name in .png, .svg, .mp4, .webm, .gif, %04d.png, .csv, .toml or .tscape.")),
        }
    }
}

/// A file that has passed the checks that need no loaded data.
#[derive(Debug, Clone)]
pub(crate) struct Output {
    pub path: PathBuf,
    pub format: Format,
}

impl Output {
    pub fn new(path: &Path, document: &Document) -> Result<Self> {
        let output = Format::of(path).map(|format| Self { path: path.to_owned(), format });
        output.and_then(|output| output.check(document).map(|()| output)).map_err(|error| error.in_file(path.display()))
    }

    fn check(&self, document: &Document) -> Result<()> {
        if document.data_files().iter().any(|input| self.would_replace(input)) {
            return Err(Self::replaces_input());
        }
        if self.format.moves() {
            video::check(self.format, document)?;
        }
        match self.format {
            Format::Frames => return Draft::in_nearest_folder(&self.path).map(drop),
            Format::Film(codec) => drop(Ffmpeg::find()?.encoder(codec)?),
            Format::ViewFile => document.check_storable()?,
            format if !format.suits(&document.recipe.kind.about) => {
                return Err(Error::usage("only a timeline can be packed").remedy("Write a .csv or a .toml instead."));
            }
            _ => {}
        }
        Draft::of(&self.path).map(drop)
    }

    pub fn would_replace(&self, input: &Path) -> bool {
        let input = if input == Path::new("-") { Path::new("/dev/stdin") } else { input };
        let Ok(input) = input.canonicalize() else { return false };
        match Numbered::parse(&self.path).filter(|_| self.format == Format::Frames) {
            Some(frames) => {
                folder_of(&self.path).canonicalize().is_ok_and(|folder| folder == folder_of(&input))
                    && frames.number_in(&input).is_some()
            }
            None => self.path.canonicalize().is_ok_and(|own| own == input),
        }
    }

    pub fn replaces_input() -> Error {
        Error::usage("this is an input, which an output may not replace").remedy("Choose another name.")
    }
}

impl Figure {
    /// `offscreen` is needed if any output is drawn. Videos share one run through the tour.
    pub(crate) fn write(
        &mut self,
        outputs: &[Output],
        mut offscreen: Option<&mut OffscreenRenderer>,
        progress: &Progress,
    ) -> Result<()> {
        let (videos, stills): (Vec<_>, Vec<_>) = outputs.iter().partition(|output| output.format.moves());
        for Output { path, format } in stills {
            write_whole(path, |out| self.write_still(*format, path, offscreen.as_deref_mut(), out, progress))?;
        }
        if videos.is_empty() { Ok(()) } else { video::record(self, &videos, required(offscreen)?, progress) }
    }

    /// Writes a still in `folder` under a name that no file has, and returns that path.
    pub(crate) fn write_fresh(
        &mut self,
        folder: &Path,
        format: Format,
        offscreen: Option<&mut OffscreenRenderer>,
        progress: &Progress,
    ) -> Result<PathBuf> {
        let path = folder.join(format!("{}.{}", self.file_stem(), format.extension()));
        let written = Draft::in_nearest_folder(&path).and_then(|draft| {
            draft.write(|out| self.write_still(format, &path, offscreen, out, progress))?;
            draft.publish_unused(&path)
        });
        written.map_err(|error| error.in_file(path.display()))
    }

    fn write_still(
        &mut self,
        format: Format,
        path: &Path,
        offscreen: Option<&mut OffscreenRenderer>,
        out: &mut dyn Write,
        progress: &Progress,
    ) -> Result<()> {
        progress.begin(format!("Writing {}", path.display()), 0);
        let (view, look) = (&mut *self.view, &self.document.look);
        match format {
            Format::Svg => required(offscreen)?.write_svg(view, look, out)?,
            Format::Csv => view.write_csv(out)?,
            Format::Pack => view.write_pack(out)?,
            Format::ViewFile => out.write_all(self.snapshot().to_view_file(path)?.as_bytes())?,
            _ => required(offscreen)?.write_png(view, look, out, progress)?,
        }
        progress.check()
    }
}

fn required(offscreen: Option<&mut OffscreenRenderer>) -> Result<&mut OffscreenRenderer> {
    offscreen.ok_or_else(crate::gpu::Gpu::missing)
}
