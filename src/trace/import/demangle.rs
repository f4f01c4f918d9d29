//! Turns the symbols of C++ and Rust into the names that their source has.

use std::borrow::Cow;

/// One long name could otherwise be worked through for any number of frames.
pub(super) fn bounded(name: &str) -> &str {
    &name[..name.floor_char_boundary(4096)]
}

pub(super) fn demangled(symbol: &str) -> Cow<'_, str> {
    match remangled(symbol) {
        Some(mangled) => addr2line::demangle_auto(mangled.into(), None),
        // The demangler would take a C function called `f` for the type `float`.
        None if symbol.starts_with("_Z") || symbol.starts_with("_R") => addr2line::demangle_auto(symbol.into(), None),
        None => symbol.into(),
    }
}

/// heaptrack takes Rust's symbols for C++, which leaves their escapes and their hash: `a::B$LT$T$GT$::f::h0123…`.
fn remangled(name: &str) -> Option<String> {
    let path = name.split(' ').next()?;
    let is_hash = |hash: &str| hash.len() == 16 && hash.bytes().all(|byte| byte.is_ascii_hexdigit());
    let parts = || path.split("::").map(|part| format!("{}{part}", part.len())).collect::<String>();
    is_hash(path.rsplit_once("::h")?.1).then(|| format!("_ZN{}E", parts()))
}
