//! A source's bytes as they are read: counted, and decompressed within a bound if their content shows gzip or zstd.

use super::Expansion;
use crate::error::{Error, Result};
use crate::jobs::Progress;
use encoding_rs::Encoding;
use std::io::{self, BufRead, BufReader, Read};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};

const BUFFER_BYTES: usize = 128 << 10;

type Buffered = BufReader<Box<dyn Read + Send>>;

/// Compressed data that stops early reads as a shorter file: ask `cut_short` at the end.
pub(crate) struct Stream {
    reader: Buffered,
    pub is_compressed: bool,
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
    ///
    /// It reads on only while the data expands suspiciously. Decompressing is far quicker than parsing and keeps
    /// nothing, so this refuses such data before an importer has filled the memory with it.
    pub(super) fn check_expansion(raw: Box<dyn Read + Send>, expansion: Expansion, progress: &Progress) -> Result<()> {
        let mut reader = BufReader::new(raw);
        let Some(kind) = Compression::of(reader.fill_buf()?)? else { return Ok(()) };
        let mut data = Decompressor::new(reader, kind, expansion, progress)?;
        let mut buffer = vec![0; BUFFER_BYTES];
        while data.read(&mut buffer)? > 0 && data.is_suspicious() {}
        Ok(())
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

fn buffered(reader: impl Read + Send + 'static) -> Buffered {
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

/// What `zstd --long=31` needs.
const LARGEST_WINDOW_BITS: u32 = 31;

#[derive(Debug, Clone, Copy)]
enum Compression {
    Gzip,
    Zstd,
}

impl Compression {
    /// None for plain data, and an error for a container that is not read.
    pub fn of(head: &[u8]) -> Result<Option<Self>> {
        let unread = |what: &str, remedy: &str| Err(Error::new(format!("this is {what}")).remedy(remedy));
        let compressed = |tool: &str| {
            let remedy = format!("Pipe it in with `{tool} -dc FILE | tracescape -`. gzip and zstd are read directly.");
            unread(&format!("compressed with {tool}"), &remedy)
        };
        match head {
            [0x1f, 0x8b, ..] => Ok(Some(Self::Gzip)),
            // pzstd begins with a frame that is to be skipped.
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Ok(Some(Self::Zstd)),
            [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => compressed("xz"),
            [b'B', b'Z', b'h', _, b'1', b'A', b'Y', b'&', ..] => compressed("bzip2"),
            [0x04, 0x22, 0x4d, 0x18, ..] => compressed("lz4"),
            [b'P', b'K', 3, 4, ..] => unread("a zip archive or a spreadsheet", "Unpack it, or save the sheet as CSV."),
            [0xd0, 0xcf, 0x11, 0xe0, ..] => unread("an old Office document", "Save the sheet as CSV."),
            _ => Ok(None),
        }
    }
}

/// The decompressed data. Data that stops early reads as a shorter file, and sets `cut_short`.
struct Decompressor {
    decoder: Box<dyn Read + Send>,
    consumed: Arc<AtomicU64>,
    produced: u64,
    expansion: Expansion,
    progress: Progress,
    pub cut_short: Arc<AtomicBool>,
}

impl Decompressor {
    pub fn new(raw: Buffered, kind: Compression, expansion: Expansion, progress: &Progress) -> Result<Self> {
        let consumed = Arc::new(AtomicU64::new(0));
        let raw = CountedInput { raw, consumed: consumed.clone() };
        let decoder: Box<dyn Read + Send> = match kind {
            Compression::Gzip => Box::new(flate2::bufread::MultiGzDecoder::new(raw)),
            Compression::Zstd => {
                let mut decoder = zstd::Decoder::with_buffer(raw)?;
                decoder.window_log_max(LARGEST_WINDOW_BITS)?;
                Box::new(decoder)
            }
        };
        Ok(Self { decoder, consumed, produced: 0, expansion, progress: progress.clone(), cut_short: Arc::default() })
    }

    /// Too little has been read to tell, or it has expanded too far.
    fn is_suspicious(&self) -> bool {
        self.produced < 1 << 20 || self.produced > Expansion::RATIO * self.consumed.load(Relaxed)
    }
}

impl Read for Decompressor {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.progress.check().map_err(io::Error::other)?;
        let count = match self.decoder.read(buffer) {
            Ok(count) => count,
            Err(error) if error.kind() == io::ErrorKind::UnexpectedEof && self.produced > 0 => {
                self.cut_short.store(true, Relaxed);
                0
            }
            Err(error) => return Err(io::Error::other(error.downcast::<Error>().unwrap_or_else(damaged))),
        };
        self.produced += count as u64;
        self.expansion.check(self.consumed.load(Relaxed), self.produced).map_err(io::Error::other)?;
        Ok(count)
    }
}

fn damaged(error: io::Error) -> Error {
    Error::new(format!("the compressed data is damaged ({error})")).remedy("Copy or download the file again.")
}

/// Counts what the decoder has taken, and not what waits in a buffer.
struct CountedInput {
    raw: Buffered,
    consumed: Arc<AtomicU64>,
}

impl Read for CountedInput {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.raw.read(buffer).inspect(|&count| _ = self.consumed.fetch_add(count as u64, Relaxed))
    }
}

impl BufRead for CountedInput {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.raw.fill_buf()
    }

    fn consume(&mut self, amount: usize) {
        self.consumed.fetch_add(amount as u64, Relaxed);
        self.raw.consume(amount);
    }
}

#[cfg(test)]
mod tests {
    use crate::input::Source;
    use crate::jobs::Progress;
    use std::io::{Read, Write};

    #[test]
    fn data_without_end_is_refused_before_it_is_read() {
        let rows = "1,2,3,4\n".repeat(1 << 17);
        let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::best());
        gzip.write_all(rows.as_bytes()).unwrap();
        for megabyte in [zstd::encode_all(rows.as_bytes(), 3).unwrap(), gzip.finish().unwrap()] {
            let open = |megabytes| Source::memory("rows", megabyte.repeat(megabytes)).open(&Progress::default());
            assert!(open(5000).err().unwrap().to_string().contains("expands past the limit"));
            assert_eq!(std::io::copy(&mut open(20).unwrap(), &mut std::io::sink()).unwrap(), 20 << 20);
        }
    }

    #[test]
    fn a_skipped_frame_may_lead_and_other_containers_are_named() {
        let bytes = [&b"\x50\x2a\x4d\x18\x01\0\0\0x"[..], &zstd::encode_all(&b"text"[..], 1).unwrap()].concat();
        let mut text = String::new();
        Source::memory("a", bytes).open(&Progress::default()).unwrap().read_to_string(&mut text).unwrap();
        assert_eq!(text, "text");
        assert!(Source::memory("a.xlsx", b"PK\x03\x04").sample().err().unwrap().to_string().contains("as CSV"));
    }
}
