//! Writes a figure to files.

use super::{Figure, OffscreenRenderer, Output, OutputFormat, video};
use crate::error::{Error, Result};
use crate::jobs::Progress;
use crate::platform::whole_file::{Draft, write_whole};
use crate::trace::parquet_export;
use crate::views::timeline;
use std::io::Write;
use std::path::{Path, PathBuf};

impl Figure {
    /// `offscreen` is needed if any output is drawn. Videos share one run through the tour.
    pub(crate) fn write(
        &mut self,
        outputs: &[Output],
        mut offscreen: Option<&mut OffscreenRenderer>,
        progress: &Progress,
    ) -> Result<()> {
        let (videos, still_outputs): (Vec<_>, Vec<_>) = outputs.iter().partition(|output| output.format.moves());
        for Output { path, format } in still_outputs {
            write_whole(path, |out| self.write_still(*format, path, offscreen.as_deref_mut(), out, progress))?;
        }
        if videos.is_empty() { Ok(()) } else { video::record(self, &videos, required(offscreen)?, progress) }
    }

    /// Writes a still in `folder` under a name that no file has, and returns that path.
    pub(crate) fn write_fresh(
        &mut self,
        folder: &Path,
        format: OutputFormat,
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
        format: OutputFormat,
        path: &Path,
        offscreen: Option<&mut OffscreenRenderer>,
        out: &mut dyn Write,
        progress: &Progress,
    ) -> Result<()> {
        progress.begin(format!("Writing {}", path.display()), 0);
        let panes = &mut self.panes;
        let no_trace = || Error::usage(format!("only a trace can be written as .{}", format.extension()));
        let trace = panes.store.data.trace().ok_or_else(no_trace);
        let style = &self.document.scene.style;
        match format {
            OutputFormat::Svg => required(offscreen)?.write_svg(panes, style, out)?,
            OutputFormat::Csv => panes.write_csv(out)?,
            OutputFormat::Parquet => parquet_export::write(&*trace?, out, progress)?,
            OutputFormat::Pack => timeline::write_pack(&*trace?, &panes.store, out, progress)?,
            OutputFormat::ViewFile => out.write_all(self.snapshot().to_view_file(path)?.as_bytes())?,
            _ => required(offscreen)?.write_png(panes, style, out, progress)?,
        }
        progress.check()
    }
}

fn required(offscreen: Option<&mut OffscreenRenderer>) -> Result<&mut OffscreenRenderer> {
    offscreen.ok_or_else(crate::gpu::Gpu::missing)
}
