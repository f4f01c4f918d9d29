//! Function names as compilers and profilers write them, made short enough to read.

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
pub(super) fn without_signature(function: &str) -> String {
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
