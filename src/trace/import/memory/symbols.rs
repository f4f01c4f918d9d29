//! Function names from the binaries that a trace names.

use super::frames::NamedFrame;
use crate::platform::files::{self, File};
use object::{Object, ObjectSegment};
use std::ops::Range;
use std::path::{Path, PathBuf};

pub(super) struct Binary {
    loader: addr2line::Loader,
    /// The addresses of its loaded segments, as linked.
    pub segments: Vec<Range<u64>>,
}

impl Binary {
    /// None unless it is an object file whose segments `fit`.
    pub fn open(path: &Path, fit: impl Fn(&[Range<u64>]) -> bool) -> Option<Self> {
        // A trace may name anything, and opening a pipe blocks.
        let file = File::open(Some(path).filter(|path| files::is_file(path))?).ok()?;
        let bytes = files::map(&file).ok()?;
        let object = object::File::parse(&*bytes).ok()?;
        let range = |segment: object::Segment| segment.address()..segment.address().saturating_add(segment.size());
        let segments = Some(object.segments().map(range).collect::<Vec<_>>()).filter(|segments| fit(segments))?;
        let separate = object.build_id().ok().flatten().and_then(separate_debug_file);
        let loader = separate.and_then(|path| addr2line::Loader::new(path).ok());
        let loader = loader.or_else(|| addr2line::Loader::new(path).ok())?;
        Some(Self { loader, segments })
    }

    /// Innermost first; empty where the binary has no name for the address.
    pub fn frames(&self, address: u64, module: &str) -> Vec<NamedFrame> {
        let mut frames = Vec::new();
        if let Ok(mut found) = self.loader.find_frames(address) {
            while let Ok(Some(frame)) = found.next() {
                let Some(Ok(function)) = frame.function.as_ref().map(|function| function.demangle()) else { continue };
                let source = frame.location.as_ref().and_then(|at| Some(format!("{}:{}", at.file?, at.line?)));
                frames.push(NamedFrame::native(&function, source.as_deref(), module));
            }
        }
        if frames.is_empty() {
            frames.extend(self.loader.find_symbol(address).map(|symbol| NamedFrame::of_symbol(symbol, module)));
        }
        frames
    }
}

/// Where distributions install the symbols that they strip.
fn separate_debug_file(build_id: &[u8]) -> Option<PathBuf> {
    let (first, rest) = build_id.split_first()?;
    let rest: String = rest.iter().map(|byte| format!("{byte:02x}")).collect();
    Some(PathBuf::from(format!("/usr/lib/debug/.build-id/{first:02x}/{rest}.debug")))
        .filter(|path| files::is_file(path))
}
