//! Where input comes from: a file or folder, standard input, or an example built into the binary.

use super::compression::{FREE_EXPANSION, FREE_EXPANSION_OF_REPEATS};
use super::{Progress, ReadOptions, Stream, encoding};
use crate::error::{Error, Result};
use std::collections::BTreeMap;
use std::fmt;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

/// The most text or data that an importer may hold whole. Traces and tables stream, and have no such limit.
const WHOLE_FILE_LIMIT: u64 = 1 << 30;
const SAMPLE_BYTES: u64 = 64 << 10;

/// An input embedded in the binary, opened as `builtin:NAME`.
#[derive(Debug)]
pub(crate) struct Builtin {
    pub name: &'static str,
    pub title: &'static str,
    pub bytes: &'static [u8],
}

#[derive(Debug, Clone)]
pub(crate) struct Source {
    /// As the user wrote it.
    name: PathBuf,
    /// A builtin's.
    title: Option<&'static str>,
    content: Content,
    free_expansion: u64,
    pub options: ReadOptions,
}

#[derive(Debug, Clone)]
enum Content {
    Named,
    /// A copy of a pipe, which could be read only once.
    Spooled(Arc<tempfile::NamedTempFile>),
    Memory(Arc<[u8]>),
}

/// The start of an input, by which its format is recognised. Empty for a folder.
pub(crate) struct Sample {
    /// After decompression.
    pub bytes: Vec<u8>,
    /// The same, decoded, with `\n` for each line ending and without leading white space. The last line may be cut.
    pub text: String,
}

impl Source {
    /// A file or folder, or `-` for standard input.
    pub fn named(name: &Path, options: &ReadOptions) -> Result<Self> {
        let content = Self::locate(name).map_err(|error| describe(error).in_file(name.display()))?;
        Ok(Self {
            name: name.to_owned(),
            title: None,
            content,
            free_expansion: FREE_EXPANSION,
            options: options.clone(),
        })
    }

    pub fn builtin(builtin: &Builtin) -> Self {
        Self { title: Some(builtin.title), ..Self::memory(format!("builtin:{}", builtin.name), builtin.bytes) }
    }

    pub fn memory(name: impl Into<PathBuf>, bytes: impl AsRef<[u8]>) -> Self {
        let content = Content::Memory(bytes.as_ref().into());
        Self {
            name: name.into(),
            title: None,
            content,
            free_expansion: FREE_EXPANSION,
            options: ReadOptions::default(),
        }
    }

    /// For a format whose sound files can expand ten thousandfold.
    pub fn allowing_repeats(&self) -> Self {
        Self { free_expansion: FREE_EXPANSION_OF_REPEATS, ..self.clone() }
    }

    fn locate(name: &Path) -> io::Result<Content> {
        if name == Path::new("-") {
            return spool(name, || Ok(io::stdin().lock()));
        }
        let kind = name.metadata()?.file_type();
        // A device such as /dev/zero would be copied until the disk is full.
        #[cfg(unix)]
        if std::os::unix::fs::FileTypeExt::is_char_device(&kind)
            || std::os::unix::fs::FileTypeExt::is_block_device(&kind)
        {
            return Err(io::Error::other(
                Error::new("this is a device").remedy("Name a file, or - for standard input."),
            ));
        }
        if kind.is_file() || kind.is_dir() { Ok(Content::Named) } else { spool(name, || File::open(name)) }
    }

    /// Deletes the copies of pipes, when the process is about to end.
    pub fn remove_copies() {
        for copy in COPIES.lock().unwrap_or_else(PoisonError::into_inner).values() {
            _ = std::fs::remove_file(copy.path());
        }
    }

    pub fn name(&self) -> &Path {
        &self.name
    }

    /// For headings: the last part of the name, or a builtin's title.
    pub fn short_name(&self) -> String {
        if let Some(title) = self.title {
            return title.to_owned();
        }
        let full = self.folder().and_then(|folder| folder.canonicalize().ok());
        let last = full.as_deref().unwrap_or(&self.name).file_name();
        last.filter(|last| *last != "-").map_or_else(|| self.to_string(), |last| last.to_string_lossy().into_owned())
    }

    /// A heading for a picture of `inputs`.
    pub fn title(inputs: &[Self]) -> String {
        match inputs {
            [first, _, _, _, ..] => format!("{} and {} more", first.short_name(), inputs.len() - 1),
            _ => inputs.iter().map(Self::short_name).collect::<Vec<_>>().join(", "),
        }
    }

    /// Where the content lies on disk, if it does.
    pub fn path(&self) -> Option<&Path> {
        match &self.content {
            Content::Named => Some(&self.name),
            Content::Spooled(copy) => Some(copy.path()),
            Content::Memory(_) => None,
        }
    }

    pub fn folder(&self) -> Option<&Path> {
        self.path().filter(|path| path.is_dir())
    }

    /// The content, decompressed.
    pub fn open(&self, progress: &Progress) -> Result<Stream> {
        let open = || {
            let (raw, length) = self.open_raw().map_err(describe)?;
            progress.begin(format!("Reading {}", self.short_name()), length);
            Stream::rehearse(self.open_raw()?.0, self.free_expansion, progress)?;
            Stream::new(raw, self.free_expansion, progress)
        };
        open().map_err(|error| error.in_file(self))
    }

    /// The content as a file, for formats that are not read from front to back. It is a copy if it must be.
    pub fn seekable(&self, progress: &Progress) -> Result<File> {
        let mut stream = self.open(progress)?;
        if let Some(path) = self.path().filter(|_| !stream.is_compressed()) {
            return Ok(File::open(path)?);
        }
        let mut copy = tempfile::tempfile()?;
        io::copy(&mut stream, &mut copy)?;
        Ok(copy)
    }

    fn open_raw(&self) -> io::Result<(Box<dyn Read + Send>, u64)> {
        let file = match &self.content {
            Content::Memory(bytes) => return Ok((Box::new(io::Cursor::new(bytes.clone())), bytes.len() as u64)),
            _ if self.folder().is_some() => return Err(io::ErrorKind::IsADirectory.into()),
            Content::Named => File::open(&self.name)?,
            Content::Spooled(copy) => copy.reopen()?,
        };
        let length = file.metadata()?.len();
        Ok((Box::new(file), length))
    }

    /// The content, decompressed and as UTF-8 without a byte-order mark. Stray bytes far into a file pass through.
    pub fn open_text(&self, progress: &Progress) -> Result<Stream> {
        let encoding = encoding::detect(&self.head()?, &self.options).map_err(|error| error.in_file(self))?;
        let is_guess = self.options.encoding.is_none() && encoding.output_encoding() != encoding_rs::UTF_8;
        Ok(self.open(progress)?.decoded(encoding, is_guess))
    }

    /// The whole content as text, with every line ending made `\n`. An empty file is an error.
    pub fn read_text(&self, progress: &Progress) -> Result<String> {
        let bytes = read_whole(self.open_text(progress)?).map_err(|error| error.in_file(self))?;
        let text = encoding::into_text(bytes);
        if text.trim().is_empty() {
            return Err(Error::new("the file is empty").in_file(self).remedy("Check the program that wrote it."));
        }
        Ok(with_plain_line_ends(text))
    }

    pub fn sample(&self) -> Result<Sample> {
        let bytes = if self.folder().is_some() { Vec::new() } else { self.head()? };
        let encoding = encoding::detect(&bytes, &self.options).map_err(|error| error.in_file(self))?;
        let text = with_plain_line_ends(encoding.decode(&bytes).0.trim_start_matches(is_padding).to_owned());
        Ok(Sample { bytes, text })
    }

    fn head(&self) -> Result<Vec<u8>> {
        let read = || {
            let stream = Stream::new(self.open_raw().map_err(describe)?.0, self.free_expansion, &Progress::default())?;
            let mut bytes = Vec::new();
            stream.take(SAMPLE_BYTES).read_to_end(&mut bytes)?;
            Ok(bytes)
        };
        read().map_err(|error: Error| error.in_file(self))
    }
}

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.name == Path::new("-") { f.write_str("standard input") } else { self.name.display().fmt(f) }
    }
}

fn with_plain_line_ends(text: String) -> String {
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
}

/// Saving a file twice can give it two byte-order marks.
fn is_padding(c: char) -> bool {
    c.is_whitespace() || c == '\u{feff}'
}

/// Each pipe's copy, since an input is opened once to be recognised and again to be loaded.
static COPIES: Mutex<BTreeMap<PathBuf, Arc<tempfile::NamedTempFile>>> = Mutex::new(BTreeMap::new());

fn spool<R: Read>(name: &Path, open: impl FnOnce() -> io::Result<R>) -> io::Result<Content> {
    let copies = || COPIES.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(copy) = copies().get(name) {
        return Ok(Content::Spooled(copy.clone()));
    }
    let copy = Arc::new(tempfile::NamedTempFile::new()?);
    copies().insert(name.to_owned(), copy.clone());
    let copied = open().and_then(|mut pipe| io::copy(&mut pipe, &mut copy.as_file()));
    copied.inspect_err(|_| drop(copies().remove(name))).map(|_| Content::Spooled(copy))
}

fn read_whole(mut stream: Stream) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    stream.by_ref().take(WHOLE_FILE_LIMIT + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > WHOLE_FILE_LIMIT {
        return Err(Error::new("the content is over the limit of 1 GiB for this format").remedy("Open a part of it."));
    }
    match stream.cut_short() {
        Some(cause) => Err(Error::new(cause).remedy("Copy or download the file again.")),
        None => Ok(bytes),
    }
}

fn describe(error: io::Error) -> Error {
    match error.kind() {
        io::ErrorKind::NotFound => Error::new("no such file or folder").remedy("Check the path."),
        io::ErrorKind::IsADirectory => Error::new("this is a folder").remedy("Name a file in it."),
        io::ErrorKind::PermissionDenied => Error::new("permission denied").remedy("Get read access to it."),
        _ => error.into(),
    }
}
