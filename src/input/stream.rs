//! A source's bytes as they are read: decompressed, counted, and bounded.

use super::Progress;
use crate::error::{Error, Result};
use encoding_rs::Encoding;
use std::io::{self, BufRead, BufReader, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

const GZIP_MAGIC: [u8; 2] = [0x1f, 0x8b];
const ZSTD_MAGIC: [u8; 4] = [0x28, 0xb5, 0x2f, 0xfd];
const BUFFER_BYTES: usize = 128 << 10;

/// Compressed input may grow to this many bytes, plus `EXPANSION_RATIO` for each byte read.
const FREE_EXPANSION: u64 = 256 << 20;
/// Real traces shrink up to about a hundredfold; gzip cannot pass 1,032.
const EXPANSION_RATIO: u64 = 500;

/// Compressed data that stops early reads as a shorter file: ask `cut_short` at the end.
pub(crate) struct Stream {
    reader: BufReader<Box<dyn Read + Send>>,
    is_compressed: bool,
    cut_short: Arc<AtomicBool>,
}

impl Stream {
    pub(super) fn new(raw: Box<dyn Read + Send>, progress: &Progress) -> Result<Self> {
        let (consumed, cut_short) = (Arc::new(AtomicU64::new(0)), Arc::new(AtomicBool::new(false)));
        let mut reader = buffered(Counted { raw, consumed: consumed.clone(), progress: progress.clone() });
        let head = reader.fill_buf()?;
        let decoder: Box<dyn Read + Send> = if head.starts_with(&GZIP_MAGIC) {
            Box::new(flate2::bufread::MultiGzDecoder::new(reader))
        } else if head.starts_with(&ZSTD_MAGIC) {
            Box::new(zstd::Decoder::with_buffer(reader)?)
        } else {
            return Ok(Self { reader, is_compressed: false, cut_short });
        };
        let reader = buffered(Expanded { decoder, consumed, produced: 0, cut_short: cut_short.clone() });
        Ok(Self { reader, is_compressed: true, cut_short })
    }

    pub(super) fn is_compressed(&self) -> bool {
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

struct Counted {
    raw: Box<dyn Read + Send>,
    consumed: Arc<AtomicU64>,
    progress: Progress,
}

impl Read for Counted {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.raw.read(buffer)?;
        self.consumed.fetch_add(count as u64, Relaxed);
        self.progress.advance(count as u64).map_err(io::Error::other)?;
        Ok(count)
    }
}

struct Expanded {
    decoder: Box<dyn Read + Send>,
    consumed: Arc<AtomicU64>,
    produced: u64,
    cut_short: Arc<AtomicBool>,
}

impl Read for Expanded {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = match self.decoder.read(buffer) {
            Ok(count) => count,
            Err(error) if error.kind() == io::ErrorKind::UnexpectedEof && self.produced > 0 => {
                self.cut_short.store(true, Relaxed);
                0
            }
            Err(error) => return Err(io::Error::other(error.downcast::<Error>().unwrap_or_else(damaged))),
        };
        self.produced += count as u64;
        if self.produced > FREE_EXPANSION + EXPANSION_RATIO * self.consumed.load(Relaxed) {
            let error = Error::new(format!("the data expands past the limit of {EXPANSION_RATIO} times its size"));
            return Err(io::Error::other(error.remedy("If the file is sound, decompress it first.")));
        }
        Ok(count)
    }
}

fn damaged(error: io::Error) -> Error {
    Error::new(format!("the compressed data is damaged ({error})")).remedy("Copy or download the file again.")
}
