//! Pictures of any size. One that is too large for the GPU is drawn in tiles, and a PNG holds only one row of them.

use super::offscreen::Tile;
use super::{Caption, OffscreenRenderer};
use crate::error::{Error, Result};
use crate::gpu::Image;
use crate::jobs::Progress;
use crate::views::{DrawMode, OutputStyle, Panes};
use glam::UVec2;
use std::io::Write;

impl OffscreenRenderer {
    pub(super) fn captioned_image(
        &mut self,
        panes: &mut Panes,
        style: &OutputStyle,
        caption: Option<&Caption>,
    ) -> Result<Image> {
        let mut pixels = Vec::new();
        for band in self.bands(style.size.0) {
            let drawn = self.band(panes, style, &band, caption, &Progress::default())?;
            if pixels.is_empty() { pixels = drawn } else { pixels.extend(drawn) }
        }
        Ok(Image { size: style.size.0, pixels })
    }

    pub(super) fn write_png(
        &mut self,
        panes: &mut Panes,
        style: &OutputStyle,
        out: &mut dyn Write,
        progress: &Progress,
    ) -> Result<()> {
        let size = style.size.0;
        if self.fits(size) {
            return self.image(panes, style)?.write_png(out);
        }
        let bands = self.bands(size);
        progress.begin("Drawing tiles", bands.iter().flatten().count() as u64);
        let mut encoder = png::Encoder::new(out, size.x, size.y);
        encoder.set_color(png::ColorType::Rgb);
        encoder.set_compression(png::Compression::Fast);
        encoder.set_source_srgb(png::SrgbRenderingIntent::Perceptual);
        let mut file = encoder.write_header().map_err(Error::new)?;
        let mut rows = file.stream_writer_with_size(1 << 16).map_err(Error::new)?;
        for band in &bands {
            for row in self.band(panes, style, band, None, progress)?.chunks(size.x as usize) {
                rows.write_all(row.iter().map(|&[r, g, b, _]| [r, g, b]).collect::<Vec<_>>().as_flattened())?;
            }
        }
        rows.finish().map_err(Error::new)?;
        file.finish().map_err(Error::new)
    }

    /// Rows of tiles, from the top.
    pub fn bands(&self, size: UVec2) -> Vec<Vec<Tile>> {
        let step = if self.fits(size) { size } else { self.largest_tile };
        let tile = |x, y| Tile { offset: UVec2::new(x, y), size: step.min(size - UVec2::new(x, y)) };
        let band = |y| (0..size.x).step_by(step.x as usize).map(|x| tile(x, y)).collect();
        (0..size.y).step_by(step.y as usize).map(band).collect()
    }

    fn band(
        &mut self,
        panes: &mut Panes,
        style: &OutputStyle,
        tiles: &[Tile],
        caption: Option<&Caption>,
        progress: &Progress,
    ) -> Result<Vec<[u8; 4]>> {
        let width = style.size.0.x as usize;
        let mut pixels = Vec::new();
        for &tile in tiles {
            let (texture, _) = self.tile(panes, style, tile, caption, DrawMode::Exact)?;
            let piece = self.gpu.read(&texture)?.pixels;
            progress.advance(1)?;
            if tiles.len() == 1 {
                return Ok(piece);
            }
            pixels.resize(width * tile.size.y as usize, [0; 4]);
            for (row, part) in pixels.chunks_mut(width).zip(piece.chunks(tile.size.x as usize)) {
                row[tile.offset.x as usize..][..part.len()].copy_from_slice(part);
            }
        }
        Ok(pixels)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::catalog::{VIEWS, ViewSpec};
    use crate::gpu::Gpu;
    use crate::views::settings;

    #[test]
    fn tiles_join_without_seams_in_every_view() {
        let style: OutputStyle = settings::from_flags(&["--size=900x560", "--scale=1.3"]);
        for kind in VIEWS {
            let mut panes = ViewSpec::new(kind, Vec::new()).load(&Progress::default()).unwrap();
            let mut offscreen = OffscreenRenderer::new(&Gpu::for_tests());
            let whole = offscreen.image(&mut panes, &style).unwrap();
            offscreen.largest_tile = UVec2::new(333, 301);
            let tiled = offscreen.image(&mut panes, &style).unwrap();

            let differs = |(a, b): &(&[u8; 4], &[u8; 4])| (0..3).any(|channel| a[channel].abs_diff(b[channel]) > 24);
            let different = whole.pixels.iter().zip(&tiled.pixels).filter(differs).count();
            // A seam would be a line of hundreds of pixels; rounding moves only a few.
            assert!(different < 100, "{}: {different} pixels differ", kind.info.name);
        }
    }
}
