//! Where input comes from: a file or folder, standard input, or an example built into the binary.

use super::limit::{Expansion, ExpansionBudget};
use super::roles::{ColumnChoice, Reading};
use super::table::TableStart;
use super::typed::MemoryTable;
use super::{DecimalMark, ReadOptions, Sample, Stream, sample};
use crate::error::{Error, Result};
use crate::jobs::Progress;
use crate::platform::files::{self, File, FileKind};
use crate::platform::pipes;
use bytes::Bytes;
use std::fmt;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

/// The most text or data that an importer may hold whole. Traces and tables stream, and have no such limit.
const WHOLE_FILE_LIMIT: u64 = 1 << 30;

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
    /// For a builtin, or for data that a program has built.
    title: Option<String>,
    content: Content,
    /// If there is one, it stands in place of the content, which is empty.
    pub(super) table: Option<Arc<MemoryTable>>,
    expansion: Expansion,
    pub(super) options: ReadOptions,
    /// For the log of a pool and a heap, the file that describes its bins.
    pub pool_layout: Option<PathBuf>,
    /// Every view and importer looks at the start, which is read for the first of them.
    sample: OnceLock<Result<Sample>>,
    pub(super) table_start: OnceLock<Result<TableStart>>,
    /// Clones share it, so whoever handed the source to an importer can ask afterwards.
    reading: Arc<Mutex<Option<Arc<Reading>>>>,
}

#[derive(Debug, Clone)]
enum Content {
    Named,
    Pipe(Arc<pipes::Pipe>),
    Memory(Arc<[u8]>),
}

impl Source {
    /// A file or folder, or `-` for standard input.
    pub fn named(name: &Path, options: &ReadOptions) -> Result<Self> {
        let content = Self::locate(name).map_err(|error| describe(error).in_file(name.display()))?;
        Ok(Self::new(name.to_owned(), content, options.clone()))
    }

    pub fn builtin(builtin: &Builtin) -> Self {
        Self {
            title: Some(builtin.title.to_owned()),
            ..Self::memory(format!("builtin:{}", builtin.name), builtin.bytes)
        }
    }

    /// Lends its name to a trace or a graph that a program has built.
    pub fn titled(title: &str) -> Self {
        Self { title: Some(title.to_owned()), ..Self::memory(title, []) }
    }

    /// A table that a program has built. Its texts have decimal points.
    pub fn of_table(title: &str, table: Arc<MemoryTable>, options: &ReadOptions) -> Self {
        let options =
            ReadOptions { format: Some("table".to_owned()), decimal: Some(DecimalMark::Point), ..options.clone() };
        Self { table: Some(table), options, ..Self::titled(title) }
    }

    pub fn memory(name: impl Into<PathBuf>, bytes: impl AsRef<[u8]>) -> Self {
        Self::new(name.into(), Content::Memory(bytes.as_ref().into()), ReadOptions::default())
    }

    fn new(name: PathBuf, content: Content, options: ReadOptions) -> Self {
        let (title, table, pool_layout, sample, table_start, reading) = Default::default();
        let expansion = Expansion::USUAL;
        Self { name, title, content, table, expansion, options, pool_layout, sample, table_start, reading }
    }

    #[cfg(test)]
    pub fn with_options(self, options: ReadOptions) -> Self {
        Self::new(self.name, self.content, options)
    }

    pub fn options(&self) -> &ReadOptions {
        &self.options
    }

    /// The format that the user named.
    pub fn format(&self) -> Option<&str> {
        self.options.format.as_deref()
    }

    /// The roles that the user gave to columns.
    pub fn column_choices(&self) -> &[ColumnChoice] {
        &self.options.column
    }

    /// Records how an importer has read this table, for the user to be told.
    pub fn report(&self, reading: Reading) {
        let reading = Reading { input: self.to_string(), ..reading };
        *self.reading.lock().unwrap_or_else(PoisonError::into_inner) = Some(Arc::new(reading));
    }

    /// What was reported last. None if this was not read as a table.
    pub fn reading(&self) -> Option<Arc<Reading>> {
        self.reading.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// The same input with other content, for an importer that turns its format into a table.
    pub fn with_content(&self, text: &str) -> Self {
        let options = ReadOptions { encoding: None, ..self.options.clone() };
        let converted = Self::new(self.name.clone(), Content::Memory(text.as_bytes().into()), options);
        Self { reading: self.reading.clone(), ..converted }
    }

    pub fn allowing(&self, expansion: Expansion) -> Self {
        Self { expansion, ..self.clone() }
    }

    /// For an importer to count what the records stand for.
    pub fn expansion_budget(&self) -> Result<ExpansionBudget> {
        let stored_bytes = match self.file()? {
            Some(path) => files::length(path).map_err(describe)?,
            None => self.length().unwrap_or(0),
        };
        Ok(ExpansionBudget::new(self.expansion, stored_bytes))
    }

    fn locate(name: &Path) -> io::Result<Content> {
        if name == Path::new("-") {
            return pipes::named(name).map(Content::Pipe);
        }
        match files::kind(name)? {
            FileKind::Plain | FileKind::Folder => Ok(Content::Named),
            FileKind::Pipe => pipes::named(name).map(Content::Pipe),
            // A device such as /dev/zero would be copied until the disk is full.
            FileKind::Device => {
                Err(io::Error::other(Error::new("this is a device").remedy("Name a file, or - for standard input.")))
            }
        }
    }

    pub fn name(&self) -> &Path {
        &self.name
    }

    /// For headings: the last part of the name, or the title.
    pub fn short_name(&self) -> String {
        if let Some(title) = &self.title {
            return title.clone();
        }
        let full = self.folder().and_then(|folder| files::canonical(folder).ok());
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

    /// Where the content lies on disk, if it does. A pipe is read to its end for this.
    fn file(&self) -> Result<Option<&Path>> {
        Ok(match &self.content {
            Content::Named => Some(&self.name),
            Content::Pipe(pipe) => Some(pipe.whole_copy()?),
            Content::Memory(_) => None,
        })
    }

    pub fn folder(&self) -> Option<&Path> {
        (matches!(self.content, Content::Named) && files::is_folder(&self.name)).then_some(&self.name)
    }

    /// The bytes before decompression. None for a pipe that has not ended yet.
    fn length(&self) -> Option<u64> {
        match &self.content {
            Content::Named => files::length(&self.name).ok(),
            Content::Pipe(pipe) => pipe.length(),
            Content::Memory(bytes) => Some(bytes.len() as u64),
        }
    }

    /// Says that the stream which is open, or is opened next, is the last. A pipe then keeps only its first gibibyte.
    pub fn mark_last_read(&self) {
        if let Content::Pipe(pipe) = &self.content {
            pipe.limit_copy(pipes::KEPT_AFTER_LAST_READ);
        }
    }

    /// The content, decompressed.
    pub fn open(&self, progress: &Progress) -> Result<Stream> {
        let open = || {
            let raw = self.open_raw().map_err(describe)?;
            progress.begin(format!("Reading {}", self.short_name()), self.length().unwrap_or(0));
            Stream::check_expansion(self.open_raw()?, self.expansion, progress)?;
            Stream::new(raw, self.expansion, progress)
        };
        open().map_err(|error| error.in_file(self))
    }

    /// The content mapped into memory, for formats that are not read from front to back. It is a copy if it must be.
    pub fn mapped(&self, progress: &Progress) -> Result<Bytes> {
        let mut stream = self.open(progress)?;
        let file = match self.file()?.filter(|_| !stream.is_compressed) {
            Some(path) => File::open(path)?,
            None => {
                let mut copy = files::temporary()?;
                io::copy(&mut stream, &mut copy)?;
                copy
            }
        };
        Ok(files::map(&file)?)
    }

    fn open_raw(&self) -> io::Result<Box<dyn Read + Send>> {
        Ok(match &self.content {
            Content::Named if files::is_folder(&self.name) => return Err(io::ErrorKind::IsADirectory.into()),
            Content::Named => Box::new(File::open(&self.name)?),
            Content::Pipe(pipe) => Box::new(pipe.reader()),
            Content::Memory(bytes) => Box::new(io::Cursor::new(bytes.clone())),
        })
    }

    /// The content, decompressed and as UTF-8 without a byte-order mark. Stray bytes far into a file pass through.
    pub fn open_text(&self, progress: &Progress) -> Result<Stream> {
        Ok(self.open(progress)?.decoded(self.sample()?.encoding))
    }

    /// The whole content as text, with every line ending made `\n`. An empty file is an error.
    pub fn read_text(&self, progress: &Progress) -> Result<String> {
        let bytes = read_whole(self.open_text(progress)?).map_err(|error| error.in_file(self))?;
        let text = sample::into_text(bytes);
        if text.trim().is_empty() {
            return Err(Error::empty_file().in_file(self));
        }
        Ok(sample::with_plain_line_ends(text))
    }

    pub fn sample(&self) -> Result<Sample> {
        let read = || {
            let mut bytes = Vec::new();
            if self.folder().is_none() {
                let stream = Stream::new(self.open_raw().map_err(describe)?, self.expansion, &Progress::default())?;
                stream.take(Sample::BYTES).read_to_end(&mut bytes)?;
            }
            Sample::new(bytes, &self.options)
        };
        self.sample.get_or_init(|| read().map_err(|error: Error| error.in_file(self))).clone()
    }
}

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.name == Path::new("-") { f.write_str("standard input") } else { self.name.display().fmt(f) }
    }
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
