//! The one error type: which file, where in it, what is wrong, and what to do about it.

use std::fmt;

/// The result of anything that can meet bad input or a missing part.
///
/// ```
/// fn count_vertices(path: &str) -> tracescape::Result<u64> {
///     tracescape::Figure::new("infograph", &[path], &[])?.fact("vertices")
/// }
/// ```
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// A failure worded for the user. Its `Display` form gives the file, place, cause and remedy.
///
/// ```
/// let error: tracescape::Error = tracescape::Figure::open("missing.json").unwrap_err();
/// assert!(error.to_string().starts_with("missing.json: no such file"));
/// ```
#[derive(Debug, Clone)]
pub struct Error(Box<Details>);

#[derive(Debug, Clone)]
struct Details {
    kind: Kind,
    file: Option<String>,
    place: Option<String>,
    cause: String,
    remedy: Option<Remedy>,
}

/// Whose fault an error is. It decides the exit status, and what the window offers to try instead.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    /// A file cannot be read or written, or its content is wrong.
    Input,
    /// Flags that make no sense.
    Usage,
    /// A part of the system, such as the graphics adapter or `ffmpeg`, is missing or has failed.
    System,
    Cancelled,
}

/// What the user can do about an error.
#[derive(Debug, Clone)]
struct Remedy {
    advice: String,
    /// The option that the advice asks for. The window offers its values as buttons.
    option: Option<ReadOption>,
}

/// A flag that says how to read a file.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum ReadOption {
    Format,
    Encoding,
    Delimiter,
    Decimal,
    DateOrder,
    Column,
}

impl ReadOption {
    /// The flag without its dashes, which is also its key in a view file.
    pub fn key(self) -> &'static str {
        match self {
            Self::Format => "format",
            Self::Encoding => "encoding",
            Self::Delimiter => "delimiter",
            Self::Decimal => "decimal",
            Self::DateOrder => "date-order",
            Self::Column => "column",
        }
    }
}

impl Error {
    /// An error of the kind `Input`.
    pub(crate) fn new(cause: impl fmt::Display) -> Self {
        Self::of_kind(Kind::Input, cause)
    }

    pub(crate) fn usage(cause: impl fmt::Display) -> Self {
        Self::of_kind(Kind::Usage, cause)
    }

    pub(crate) fn system(cause: impl fmt::Display) -> Self {
        Self::of_kind(Kind::System, cause)
    }

    pub(crate) fn empty_file() -> Self {
        Self::new("the file is empty").remedy("Check the program that wrote it.")
    }

    pub(crate) fn cancelled() -> Self {
        Self::of_kind(Kind::Cancelled, "cancelled")
    }

    fn of_kind(kind: Kind, cause: impl fmt::Display) -> Self {
        Self(Box::new(Details { kind, file: None, place: None, cause: cause.to_string(), remedy: None }))
    }

    /// Names the file, unless code nearer to the fault already has.
    pub(crate) fn in_file(mut self, file: impl fmt::Display) -> Self {
        self.0.file.get_or_insert_with(|| file.to_string());
        self
    }

    /// Names the place, unless code nearer to the fault already has.
    pub(crate) fn at(mut self, place: impl fmt::Display) -> Self {
        self.0.place.get_or_insert_with(|| place.to_string());
        self
    }

    pub(crate) fn at_line(self, line: u64) -> Self {
        self.at(format_args!("line {line}"))
    }

    pub(crate) fn remedy(mut self, advice: impl fmt::Display) -> Self {
        self.0.remedy = Some(Remedy { advice: advice.to_string(), option: None });
        self
    }

    /// For a remedy that is to read the file again with some value of `option`.
    pub(crate) fn remedy_by_option(mut self, option: ReadOption, advice: impl fmt::Display) -> Self {
        self.0.remedy = Some(Remedy { advice: advice.to_string(), option: Some(option) });
        self
    }

    /// For a bad value that came from a file and not from a flag.
    pub(crate) fn into_input_error(mut self) -> Self {
        self.0.kind = Kind::Input;
        self
    }

    /// The option that would mend this error, if one would.
    pub(crate) fn remedying_option(&self) -> Option<ReadOption> {
        self.0.remedy.as_ref()?.option
    }

    pub(crate) fn is_cancelled(&self) -> bool {
        self.0.kind == Kind::Cancelled
    }

    pub(crate) fn kind(&self) -> Kind {
        self.0.kind
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for prefix in [&self.0.file, &self.0.place].into_iter().flatten() {
            write!(f, "{}: ", printable(prefix))?;
        }
        let lines = self.0.cause.lines().chain(self.0.remedy.iter().flat_map(|remedy| remedy.advice.lines()));
        write!(f, "{}", lines.map(printable).collect::<Vec<_>>().join("\n  "))
    }
}

impl std::error::Error for Error {}

/// An `Error` survives a trip through `Read` or `Write`.
impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        error.downcast().unwrap_or_else(Self::new)
    }
}

/// `text` with control characters spelled out, so that it cannot steer a terminal.
pub(crate) fn printable(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for c in text.chars() {
        if c.is_control() {
            out.extend(c.escape_default());
        } else {
            out.push(c);
        }
    }
    out
}

/// The user's text in quotes, cut to a length that suits a message.
pub(crate) fn quoted(text: &str) -> String {
    const LONGEST: usize = 60;
    match text.char_indices().nth(LONGEST) {
        Some((cut, _)) => format!("\"{}…\"", printable(&text[..cut])),
        None => format!("\"{}\"", printable(text)),
    }
}

/// A remedy for an unknown name: the nearest of `known`.
pub(crate) fn suggest<'a>(wanted: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    suggest_among(wanted, &mut known.into_iter())
}

fn suggest_among(wanted: &str, known: &mut dyn Iterator<Item = &str>) -> String {
    const ALIKE: f64 = 0.75;
    let wanted = wanted.to_lowercase();
    let mut scored: Vec<_> = known.map(|name| (strsim::jaro_winkler(&wanted, &name.to_lowercase()), name)).collect();
    scored.sort_by(|a, b| b.0.total_cmp(&a.0));
    let list = |most: usize| scored.iter().take(most).map(|(_, name)| quoted(name)).collect::<Vec<_>>();
    match scored.iter().take(3).filter(|(score, _)| *score >= ALIKE).count() {
        0 if scored.is_empty() => "There is nothing to choose from.".to_owned(),
        0 => format!("Choices include {}.", list(12).join(", ")),
        alike => format!("Did you mean {}?", list(alike).join(" or ")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_innermost_place_wins_and_escapes_are_spelled_out() {
        let error = Error::new("bad \u{1b}[2J").at_line(3).remedy("Mend it.").at("byte 9").in_file("a.csv");
        assert_eq!(error.to_string(), "a.csv: line 3: bad \\u{1b}[2J\n  Mend it.");
    }

    #[test]
    fn near_names_are_suggested() {
        assert_eq!(suggest("colr", ["bias", "color"]), "Did you mean \"color\"?");
    }
}
