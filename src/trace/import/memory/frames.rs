//! One frame of a call stack: its name, made short enough to read, and how much it says about who wanted the memory.

use crate::trace::import::frames::{bounded, demangled};

const LONGEST_NAME: usize = 160;

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct NamedFrame {
    /// Its name as the site of an allocation.
    pub site: String,
    /// Its name in a stack.
    pub line: String,
    pub relevance: FrameRelevance,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum FrameRelevance {
    /// `malloc` and its wrappers, left out of stacks.
    Allocator,
    /// A language's own library, which allocates on behalf of its caller.
    Runtime,
    /// An installed package, or code from nowhere known.
    Library,
    Program,
}

impl NamedFrame {
    pub fn new(site: &str, relevance: FrameRelevance) -> Self {
        Self { site: clipped(site), line: clipped(site), relevance }
    }

    /// Compiled code. `function` is demangled, and `source` is a file and line.
    pub fn native(function: &str, source: Option<&str>, module: &str) -> Self {
        let site = clipped(&without_signature(bounded(function)));
        let module = file_name(module);
        let relevance = relevance_of_function(&site).min(relevance_of_module(module));
        let line = match source.map_or(module, file_name) {
            "" => site.clone(),
            place => format!("{site} ({})", clipped(place)),
        };
        Self { site, line, relevance }
    }

    /// The same from a symbol, which may be mangled.
    pub fn of_symbol(symbol: &str, module: &str) -> Self {
        Self::native(&demangled(symbol), None, module)
    }

    /// Compiled code whose function is not known.
    pub fn unnamed(module: &str, offset: u64) -> Self {
        match file_name(module) {
            "" => Self::new(&format!("{offset:#x}"), FrameRelevance::Library),
            module => Self::new(&format!("{module}+{offset:#x}"), relevance_of_module(module)),
        }
    }

    /// The same, where the module's base is not known either.
    pub fn at_address(module: &str, address: u64) -> Self {
        let module = file_name(module);
        Self::new(format!("{module} {address:#x}").trim(), relevance_of_module(module))
    }
}

pub(super) fn file_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or(path)
}

fn clipped(name: &str) -> String {
    let mut clipped: String = name.chars().take(LONGEST_NAME).map(|c| if c.is_control() { ' ' } else { c }).collect();
    if name.chars().nth(LONGEST_NAME).is_some() {
        clipped.push('…');
    }
    clipped
}

fn relevance_of_function(name: &str) -> FrameRelevance {
    const ALLOCATORS: &[&str] = &[
        "operator new",
        "__rust_",
        "__rustc::",
        "__rdl_",
        "alloc::alloc::",
        "alloc::raw_vec::",
        "std::alloc",
        "std::__new_allocator",
        "__gnu_cxx::new_allocator",
    ];
    const WRAPPERS: &[&str] = &["malloc", "calloc", "realloc", "memalign", "aligned_alloc", "strdup", "strndup"];
    const RUNTIMES: &[&str] = &["std::", "__gnu_cxx::", "alloc::", "core::", "hashbrown::"];
    let starts_with = |prefixes: &[&str]| prefixes.iter().any(|prefix| name.starts_with(prefix));
    let last = name.rsplit("::").next().unwrap_or(name).to_ascii_lowercase();
    // `dealloc` holds "alloc" by chance, and `reallocate_table` is the program's own.
    let wraps = |word: &&str| last.contains(word) && !last.contains("allocat");
    if starts_with(ALLOCATORS) {
        FrameRelevance::Allocator
    } else if starts_with(RUNTIMES) {
        FrameRelevance::Runtime
    } else if WRAPPERS.iter().any(wraps) {
        FrameRelevance::Allocator
    } else {
        FrameRelevance::Program
    }
}

fn relevance_of_module(name: &str) -> FrameRelevance {
    let starts_with = |prefixes: &[&str]| prefixes.iter().any(|prefix| name.starts_with(prefix));
    if starts_with(&["libheaptrack", "libjemalloc", "libtcmalloc", "libmimalloc", "libc_malloc"]) {
        FrameRelevance::Allocator
    } else if starts_with(&["libc.so", "libc-2", "libstdc++", "libc++", "libgcc_s", "ld-"]) {
        FrameRelevance::Runtime
    } else {
        FrameRelevance::Program
    }
}

/// Rust's `<T as Trait>::f` is `T::f`, or `Trait::f` where `T` has no path to say whose code it is.
fn unqualified(function: &str) -> String {
    const DEEPEST: usize = 8;
    let mut function = function.to_owned();
    for _ in 0..DEEPEST {
        let Some((own_type, of_trait, rest)) = split_qualifier(&function) else { break };
        let prefixes = ["&", "*const ", "*", "mut ", "dyn "];
        let own_type = prefixes.iter().fold(own_type, |name, prefix| name.trim_start_matches(prefix));
        let path = own_type.split(['<', '(', '[', ' ']).next().unwrap_or_default();
        function = match (of_trait, path) {
            _ if own_type.starts_with('<') => format!("{own_type}{rest}"),
            _ if path.contains("::") => format!("{path}{rest}"),
            (Some(of_trait), _) => format!("{of_trait}{rest}"),
            // Only the standard library can give methods to the built-in types.
            (None, "") => format!("std::slice{rest}"),
            (None, _) => format!("std::{path}{rest}"),
        };
    }
    function
}

/// The type, the trait and what follows, from `<Type as Trait>::f` or `<Type>::f`.
fn split_qualifier(function: &str) -> Option<(&str, Option<&str>, &str)> {
    let inner = function.strip_prefix('<')?;
    let mut depth = 0u32;
    let mut as_at = None;
    for (at, byte) in inner.bytes().enumerate() {
        match byte {
            b'<' => depth += 1,
            b'>' if inner[..at].ends_with('-') => {}
            b'>' if depth > 0 => depth -= 1,
            b'>' => {
                let of_trait = as_at.map(|start| &inner[start + " as ".len()..at]);
                return Some((&inner[..as_at.unwrap_or(at)], of_trait, &inner[at + 1..]));
            }
            b' ' if depth == 0 && inner[at..].starts_with(" as ") => as_at = Some(at),
            _ => {}
        }
    }
    None
}

/// Without result, template arguments and parameters, which can fill a screen.
fn without_signature(function: &str) -> String {
    let function = unqualified(function).replace("(anonymous namespace)::", "");
    let rest = function.as_str();
    let mut name = String::new();
    let mut depth = 0u32;
    let mut before = ' ';
    for (at, c) in rest.char_indices() {
        match c {
            'o' if depth == 0 && matches!(before, ' ' | ':') && is_operator(&rest[at..]) => {
                let skipped = if rest[at..].starts_with("operator()") { "operator()".len() } else { 0 };
                let length = rest[at + skipped..].find('(').map_or(rest.len() - at, |end| skipped + end);
                name.push_str(&rest[at..at + length]);
                break;
            }
            '>' if before == '-' => {}
            '<' | '(' | '[' => depth += 1,
            '>' | ')' | ']' if depth > 0 => depth -= 1,
            ' ' if depth == 0 && (before == ')' || rest[at..].starts_with(" [")) => break,
            ' ' if depth == 0 => name.clear(),
            _ if depth == 0 => name.push(c),
            _ => {}
        }
        before = c;
    }
    // Compilers name their copies of a function `f.part.0` and the like.
    let name = name.split('.').next().unwrap_or_default().replace("::::", "::");
    match name.trim_matches(':') {
        "" => function,
        name => name.to_owned(),
    }
}

fn is_operator(text: &str) -> bool {
    text.strip_prefix("operator").is_some_and(|rest| rest.starts_with(|c: char| !c.is_alphanumeric() && c != '_'))
}

#[cfg(test)]
mod tests {
    use super::*;
    use FrameRelevance::*;

    #[test]
    fn signatures_are_dropped_and_wrappers_are_known() {
        let cases = [
            ("void std::vector<int, std::allocator<int> >::_M_insert<int>(int&&)", "std::vector::_M_insert", Runtime),
            ("(anonymous namespace)::Parser::next(char const*) const", "Parser::next", Program),
            ("operator new[](unsigned long)", "operator new[]", Allocator),
            ("Cache<int>::operator()(int)", "Cache::operator()", Program),
            ("<app::Tree<T> as core::clone::Clone>::clone", "app::Tree::clone", Program),
            ("<alloc::vec::Vec<u8>>::push", "alloc::vec::Vec::push", Runtime),
            ("app::run::<fn() -> u8>::{closure#0}", "app::run::{closure#0}", Program),
            ("<u64 as core::fmt::Display>::fmt", "core::fmt::Display::fmt", Runtime),
            ("<u8 as <[_]>::to_vec_in::Convert>::to_vec", "std::slice::to_vec_in::Convert::to_vec", Runtime),
            ("<&[T] as app::Sum>::sum", "app::Sum::sum", Program),
            (
                "<<alloc::boxed::Box<str> as From<&str>>::from as FnOnce>::call",
                "alloc::boxed::Box::from::call",
                Runtime,
            ),
            ("_$LT$app..Tree$LT$T$GT$$u20$as$u20$app..Grow$GT$::grow::hcb5b6ad99330b6fa", "app::Tree::grow", Program),
            ("app::f::_$u7b$$u7b$closure$u7d$$u7d$::h84fe40d2830760b7 [clone .llvm.1]", "app::f::{{closure}}", Program),
            ("alloc::raw_vec::RawVec$LT$T$GT$::grow::hdccd74fd44dd5d80", "alloc::raw_vec::RawVec::grow", Allocator),
            ("_PyMem_RawMalloc", "_PyMem_RawMalloc", Allocator),
            ("list_dealloc.part.0", "list_dealloc", Program),
        ];
        for (function, site, relevance) in cases {
            let frame = NamedFrame::of_symbol(function, "/bin/app");
            assert_eq!((frame.site.as_str(), frame.relevance), (site, relevance));
        }
    }
}
