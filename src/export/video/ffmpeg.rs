//! MP4 and WebM, through the user's ffmpeg. Frames go over a pipe, and the only path that it is given is a draft's.

use crate::error::{Error, Result};
use crate::gpu::Image;
use crate::platform::files;
use crate::platform::programs::{self, Command, Output};
use glam::UVec2;
use std::ffi::OsString;
use std::io::{self, Write};
use std::path::Path;
use std::sync::{Arc, OnceLock};

/// Without the conversion's own matrix and these tags, players guess and shift the colours. From version 7.1
/// on, ffmpeg takes the tags from the frames and not from its flags, so `setparams` puts them there too.
const COLOURS: &str = "-vf scale=out_color_matrix=bt709:out_range=tv:flags=bicubic+accurate_rnd+full_chroma_int,\
                       setparams=color_primaries=bt709:color_trc=iec61966-2-1 \
                       -pix_fmt yuv420p -color_range tv -colorspace bt709 -color_primaries bt709 -color_trc iec61966-2-1";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Codec {
    Mp4,
    WebM,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Encoder {
    pub name: &'static str,
    options: &'static str,
}

impl Codec {
    pub fn container(self) -> &'static str {
        if self == Self::Mp4 { "mp4" } else { "webm" }
    }

    /// The H.264 that everything plays has even sides.
    pub fn stored_size(self, size: UVec2) -> UVec2 {
        if self == Self::Mp4 { size + size % 2 } else { size }
    }

    /// Those that browsers and slide programs play, best first.
    fn encoders(self) -> &'static [Encoder] {
        match self {
            Self::Mp4 => &[
                Encoder { name: "libx264", options: "-preset veryfast -crf 17 -movflags +faststart" },
                Encoder { name: "libopenh264", options: "-b:v 12M -movflags +faststart" },
            ],
            Self::WebM => &[
                Encoder { name: "libvpx-vp9", options: "-b:v 0 -crf 24 -deadline realtime -cpu-used 6 -row-mt 1" },
                Encoder { name: "libvpx", options: "-b:v 12M -crf 8" },
            ],
        }
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Ffmpeg {
    /// What `ffmpeg -encoders` printed.
    listing: String,
}

impl Ffmpeg {
    pub fn find() -> Result<&'static Self> {
        static FOUND: OnceLock<Ffmpeg> = OnceLock::new();
        if let Some(found) = FOUND.get() {
            return Ok(found);
        }
        let listed = programs::run(Command::new("ffmpeg").args(["-v", "error", "-encoders"]), &[]);
        let listed = listed.map_err(cannot_run)?;
        if !listed.status.success() {
            return Err(failed(&listed));
        }
        Ok(FOUND.get_or_init(|| Self { listing: String::from_utf8_lossy(&listed.stdout).into_owned() }))
    }

    pub fn encoder(&self, codec: Codec) -> Result<Encoder> {
        let listed = |encoder: &&Encoder| self.listing.split_whitespace().any(|word| word == encoder.name);
        codec.encoders().iter().find(listed).copied().ok_or_else(|| {
            Error::system(format!("this ffmpeg has no encoder for .{}", codec.container()))
                .remedy(format!("Install one built with {}, or write a .gif.", codec.encoders()[0].name))
        })
    }

    /// `file` is an absolute path.
    pub(super) fn encode(
        &self,
        codec: Codec,
        mut frames: impl Iterator<Item = Result<Arc<Image>>>,
        size: UVec2,
        fps: f64,
        file: &Path,
    ) -> Result<()> {
        let size = codec.stored_size(size);
        let mut command = command(self.encoder(codec)?, codec, size, fps, file);
        let mut stopped = None;
        let mut is_sent = false;
        let output = programs::run_fed(&mut command, files::folder_of(file), &mut |pipe| {
            is_sent = frames.all(|frame| {
                let frame = frame.map_err(|error| stopped = Some(error));
                frame.is_ok_and(|frame| write_padded(&frame, size, pipe).and_then(|()| pipe.flush()).is_ok())
            });
            stopped.is_none()
        });
        let output = stopped.map_or(output.map_err(cannot_run), Err)?;
        // Some versions exit with 0 when the file's last part could not be written.
        let complete = output.status.success() && is_sent && !String::from_utf8_lossy(&output.stderr).contains("Error");
        if complete && files::length(file).is_ok_and(|length| length > 0) { Ok(()) } else { Err(failed(&output)) }
    }
}

fn command(encoder: Encoder, codec: Codec, size: UVec2, fps: f64, file: &Path) -> Command {
    let options = format!(
        "-v error -xerror -f rawvideo -pix_fmt rgba -video_size {}x{} -framerate {fps} -i pipe:0 {COLOURS} -c:v {} {} -f {}",
        size.x,
        size.y,
        encoder.name,
        encoder.options,
        codec.container()
    );
    // The prefix keeps a colon in a folder's name from being read as a protocol.
    let mut target = OsString::from("file:");
    target.push(file);
    let mut command = Command::new("ffmpeg");
    command.args(options.split_whitespace()).arg(target);
    command
}

/// Repeats the last column and row as far as `size`.
fn write_padded(frame: &Image, size: UVec2, out: &mut dyn Write) -> io::Result<()> {
    let rows = frame.pixels.chunks(frame.size.x as usize);
    for row in rows.clone().chain(rows.last()).take(size.y as usize) {
        out.write_all(row.as_flattened())?;
        out.write_all(row[row.len() - (size.x - frame.size.x) as usize..].as_flattened())?;
    }
    Ok(())
}

fn cannot_run(error: io::Error) -> Error {
    let cause = match error.kind() {
        io::ErrorKind::NotFound => "ffmpeg was not found".to_owned(),
        _ => format!("ffmpeg cannot be run: {error}"),
    };
    Error::system(cause)
        .remedy("Install it (on Debian or Ubuntu, `apt install ffmpeg`), or write a .gif or frames/%04d.png.")
}

fn failed(Output { status, stderr, .. }: &Output) -> Error {
    let log = String::from_utf8_lossy(stderr);
    let complaints: String = log.lines().take(4).map(|line| format!("\n{line}")).collect();
    Error::system(format!("ffmpeg stopped before the video was finished ({status}){complaints}"))
        .remedy("Check the free disk space and that ffmpeg works. A .gif or frames/%04d.png needs no ffmpeg.")
}
