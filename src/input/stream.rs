//! A source's bytes as they are read: decompressed, counted, and bounded.

use super::Expansion;
use super::compression::{Compression, Decompressor};
use crate::error::Result;
use crate::jobs::Progress;
use encoding_rs::Encoding;
use std::io::{self, BufRead, BufReader, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

const BUFFER_BYTES: usize = 128 << 10;

/// Compressed data that stops early reads as a shorter file: ask `cut_short` at the end.
pub(crate) struct Stream {
    reader: BufReader<Box<dyn Read + Send>>,
    is_compressed: bool,
    cut_short: Arc<AtomicBool>,
}

impl Stream {
    pub(super) fn new(raw: Box<dyn Read + Send>, expansion: Expansion, progress: &Progress) -> Result<Self> {
        let mut reader = buffered(ProgressReader { raw, progress: progress.clone() });
        let Some(kind) = Compression::of(reader.fill_buf()?)? else {
            return Ok(Self { reader, is_compressed: false, cut_short: Arc::default() });
        };
        let expanded = Decompressor::new(reader, kind, expansion, progress)?;
        Ok(Self { cut_short: expanded.cut_short.clone(), is_compressed: true, reader: buffered(expanded) })
    }

    /// Fails early on what `new` would fail on late: data that expands without end.
    pub(super) fn check_expansion(raw: Box<dyn Read + Send>, expansion: Expansion, progress: &Progress) -> Result<()> {
        let mut reader = BufReader::new(raw);
        Compression::of(reader.fill_buf()?)?
            .map_or(Ok(()), |kind| Decompressor::new(reader, kind, expansion, progress)?.check_expansion())
    }

    pub fn is_compressed(&self) -> bool {
        self.is_compressed
    }

    pub(super) fn decoded(mut self, encoding: &'static Encoding) -> Self {
        const UTF8_BOM: &[u8] = b"\xef\xbb\xbf";
        if encoding == encoding_rs::UTF_8 {
            while self.reader.fill_buf().is_ok_and(|head| head.starts_with(UTF8_BOM)) {
                self.reader.consume(UTF8_BOM.len());
            }
            return self;
        }
        let mut builder = encoding_rs_io::DecodeReaderBytesBuilder::new();
        let reader = buffered(builder.encoding(Some(encoding)).strip_bom(true).build(self.reader));
        Self { reader, ..self }
    }

    /// A warning, if the compressed data ended before its end mark.
    pub fn cut_short(&self) -> Option<String> {
        self.cut_short.load(Relaxed).then(|| "the compressed data is cut short".to_owned())
    }
}

fn buffered(reader: impl Read + Send + 'static) -> BufReader<Box<dyn Read + Send>> {
    BufReader::with_capacity(BUFFER_BYTES, Box::new(reader))
}

impl Read for Stream {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.reader.read(buffer)
    }
}

impl BufRead for Stream {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.reader.fill_buf()
    }

    fn consume(&mut self, amount: usize) {
        self.reader.consume(amount);
    }
}

struct ProgressReader {
    raw: Box<dyn Read + Send>,
    progress: Progress,
}

impl Read for ProgressReader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.raw.read(buffer)?;
        self.progress.advance(count as u64).map_err(io::Error::other)?;
        Ok(count)
    }
}
