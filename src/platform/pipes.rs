//! Lets a pipe be read more than once, since an input is opened to be recognised and again to be loaded.
//!
//! What has come through is copied to a temporary file, and no more is taken from the pipe than a reader asks for. A
//! reader that knows itself to be the last can end the copying, so that a huge stream needs no room on disk.

use crate::error::Error;
use std::collections::BTreeMap;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use tempfile::NamedTempFile;

/// The last reader still copies this much, so that an input of ordinary size can be reloaded or opened in another view.
pub(crate) const KEPT_AFTER_LAST_READ: u64 = 1 << 30;

pub(crate) struct Pipe {
    copy: NamedTempFile,
    state: Mutex<State>,
}

struct State {
    /// None once it has ended.
    upstream: Option<Box<dyn Read + Send>>,
    /// How many bytes have come through, and how many of those are in the copy.
    received: u64,
    copied: u64,
    copy_limit: u64,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

static PIPES: Mutex<BTreeMap<PathBuf, Arc<Pipe>>> = Mutex::new(BTreeMap::new());

/// `-` is standard input. The pipe is opened only the first time that `name` is asked for.
pub(crate) fn named(name: &Path) -> io::Result<Arc<Pipe>> {
    if let Some(pipe) = lock(&PIPES).get(name) {
        return Ok(pipe.clone());
    }
    // Opening waits for a writer, and an interruption must be able to take the lock meanwhile.
    let pipe = if name == Path::new("-") { Pipe::new(io::stdin()) } else { Pipe::new(std::fs::File::open(name)?) }?;
    lock(&PIPES).insert(name.to_owned(), pipe.clone());
    Ok(pipe)
}

/// For a process that is about to end.
pub(crate) fn remove_copies() {
    for pipe in lock(&PIPES).values() {
        _ = std::fs::remove_file(pipe.copy.path());
    }
}

impl Pipe {
    fn new(upstream: impl Read + Send + 'static) -> io::Result<Arc<Self>> {
        let state = State { upstream: Some(Box::new(upstream)), received: 0, copied: 0, copy_limit: u64::MAX };
        Ok(Arc::new(Self { copy: NamedTempFile::new()?, state: Mutex::new(state) }))
    }

    /// Reads from the start.
    pub fn reader(self: &Arc<Self>) -> impl Read + Send + use<> {
        PipeReader { pipe: self.clone(), position: 0 }
    }

    /// None until the pipe has ended.
    pub fn length(&self) -> Option<u64> {
        let state = lock(&self.state);
        state.upstream.is_none().then_some(state.received)
    }

    /// Reads to the end, and returns the file that then holds it all.
    pub fn whole_copy(self: &Arc<Self>) -> io::Result<&Path> {
        let mut rest = {
            let mut state = lock(&self.state);
            if state.copied == state.received {
                state.copy_limit = u64::MAX;
            }
            PipeReader { pipe: self.clone(), position: state.copied }
        };
        io::copy(&mut rest, &mut io::sink())?;
        Ok(self.copy.path())
    }

    pub fn limit_copy(&self, bytes: u64) {
        lock(&self.state).copy_limit = bytes;
    }

    fn read_at(&self, position: u64, buffer: &mut [u8]) -> io::Result<usize> {
        let mut state = lock(&self.state);
        let mut copy = self.copy.as_file();
        if position < state.copied {
            copy.seek(SeekFrom::Start(position))?;
            return copy.take(state.copied - position).read(buffer);
        }
        if position < state.received {
            let error = Error::new("this came through a pipe and was too large to keep, so it cannot be read again");
            return Err(io::Error::other(error.remedy("Pack it with `-o FILE.tscape`, and open the pack.")));
        }
        let count = state.receive(buffer)?;
        if state.copied == position && state.received <= state.copy_limit {
            copy.seek(SeekFrom::Start(position))?;
            copy.write_all(&buffer[..count]).map_err(|error| {
                let error = Error::system(format!("a temporary copy of the pipe cannot be written: {error}"));
                io::Error::other(error.remedy("Free some space, or set TMPDIR to a folder that has more."))
            })?;
            state.copied = state.received;
        }
        Ok(count)
    }
}

impl State {
    /// Fills `buffer` unless the pipe ends. Formats are told by their first bytes, which a writer may send one by one.
    fn receive(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut filled = 0;
        while let Some(upstream) = self.upstream.as_mut().filter(|_| filled < buffer.len()) {
            match upstream.read(&mut buffer[filled..]) {
                Ok(0) => self.upstream = None,
                Ok(count) => {
                    filled += count;
                    self.received += count as u64;
                }
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(filled)
    }
}

impl std::fmt::Debug for Pipe {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Pipe").field("copy", &self.copy).finish_non_exhaustive()
    }
}

struct PipeReader {
    pipe: Arc<Pipe>,
    position: u64,
}

impl Read for PipeReader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.pipe.read_at(self.position, buffer)?;
        self.position += count as u64;
        Ok(count)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(pipe: &Arc<Pipe>, most: u64) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        pipe.reader().take(most).read_to_end(&mut bytes).map(|_| bytes)
    }

    fn bytes_on_disk(pipe: &Pipe) -> u64 {
        pipe.copy.as_file().metadata().unwrap().len()
    }

    #[test]
    fn only_what_is_asked_for_is_taken_and_it_can_be_read_again() {
        let content: Vec<u8> = (0..=u8::MAX).cycle().take(100_000).collect();
        let pipe = Pipe::new(io::Cursor::new(content.clone())).unwrap();
        assert_eq!(read(&pipe, 1000).unwrap(), content[..1000]);
        assert_eq!((bytes_on_disk(&pipe), pipe.length()), (1000, None));
        assert_eq!(read(&pipe, 5000).unwrap(), content[..5000]);
        assert_eq!(std::fs::read(pipe.whole_copy().unwrap()).unwrap(), content);
        assert_eq!(read(&pipe, u64::MAX).unwrap(), content);
    }

    #[test]
    fn the_last_reader_gets_everything_and_a_later_one_an_error() {
        let pipe = Pipe::new(io::repeat(7).take(1_000_000)).unwrap();
        pipe.limit_copy(10_000);
        assert_eq!(read(&pipe, u64::MAX).unwrap().len(), 1_000_000);
        assert!(bytes_on_disk(&pipe) <= 10_000);
        assert!(Error::from(read(&pipe, u64::MAX).unwrap_err()).to_string().contains("cannot be read again"));
        assert!(pipe.whole_copy().is_err());
    }
}
