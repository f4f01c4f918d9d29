//! How a table is written: its delimiter, its width, and how it spells numbers and dates.

use crate::input::options::{DateOrder, DecimalMark, Delimiter};
use crate::input::{ReadOptions, dates, numbers};
use clap::ValueEnum;
use csv::StringRecord;

const SAMPLE_ROWS: usize = 200;

#[derive(Debug, Clone)]
pub(super) struct Dialect {
    pub delimiter: Delimiter,
    /// The usual number of cells in a row.
    pub width: usize,
    /// For columns of fixed width, the character at which each starts. Their cells may be empty or hold spaces.
    column_starts: Option<Vec<usize>>,
}

impl Delimiter {
    fn byte(self) -> u8 {
        match self {
            Self::Tab => b'\t',
            Self::Semicolon => b';',
            Self::Comma => b',',
            Self::Pipe => b'|',
            Self::Space => b' ',
        }
    }
}

impl Dialect {
    /// Picks the delimiter that gives the most rows the same number of cells.
    pub fn detect(text: &str, options: &ReadOptions) -> Self {
        let declared = text.trim_start_matches('"').strip_prefix("sep=").and_then(|rest| rest.bytes().next());
        let all = Delimiter::value_variants();
        let given = options.delimiter.or_else(|| all.iter().copied().find(|d| Some(d.byte()) == declared));
        if let Some(starts) = ruled_columns(text).filter(|_| given.is_none()) {
            return Self { delimiter: Delimiter::Space, width: starts.len(), column_starts: Some(starts) };
        }
        let delimited = |delimiter, width| Self { delimiter, width, column_starts: None };
        let mut best = (0, delimited(given.unwrap_or(Delimiter::Comma), 1));
        let could_be = |delimiter: &Delimiter| {
            given.is_none_or(|given| given == *delimiter) && text.as_bytes().contains(&delimiter.byte())
        };
        for delimiter in all.iter().copied().filter(could_be) {
            let candidate = delimited(delimiter, usize::MAX);
            let mut records = Records::new(text, &candidate);
            let mut widths: Vec<usize> = (0..SAMPLE_ROWS).map_while(|_| Some(records.next()?.1.len())).collect();
            widths.sort_unstable();
            let Some(usual) = widths.chunk_by(usize::eq).max_by_key(|alike| alike.len()) else { continue };
            let (width, rows) = (usual[0], usual.len());
            // Titles and names hold spaces too, so spaces separate cells only where nothing else comes close.
            let score = if delimiter == Delimiter::Space { rows.div_ceil(2) } else { rows };
            if width > 1 && score > best.0 {
                best = (score, delimited(delimiter, width));
            }
        }
        best.1
    }
}

/// Where the columns start, if the second line rules off a header with a run of dashes for each, as `sacct` does.
fn ruled_columns(text: &str) -> Option<Vec<usize>> {
    const MOST_COLUMNS: usize = 256;
    let lines = || text.lines().filter(|line| !line.trim().is_empty());
    let rule = lines().nth(1).filter(|rule| rule.contains("---") && rule.chars().all(|c| matches!(c, '-' | ' ')))?;
    let starts_run = |&at: &usize| rule[at..].starts_with('-') && !rule[..at].ends_with('-');
    let starts: Vec<usize> = (0..rule.len()).filter(starts_run).collect();
    let is_aligned = |line: &str| {
        let letters: Vec<char> = line.chars().collect();
        starts.iter().skip(1).all(|start| letters.get(start - 1).is_none_or(|&gap| gap == ' '))
    };
    ((2..=MOST_COLUMNS).contains(&starts.len()) && lines().take(SAMPLE_ROWS).all(is_aligned)).then_some(starts)
}

fn fixed_width_cells(mut line: &str, starts: &[usize]) -> StringRecord {
    let mut cells = StringRecord::new();
    // The first cell also takes any margin before its column.
    let widths = starts.iter().skip(1).scan(0, |before, &start| Some(start - std::mem::replace(before, start)));
    for width in widths {
        let (cell, rest) = line.split_at(line.char_indices().nth(width).map_or(line.len(), |(at, _)| at));
        cells.push_field(cell);
        line = rest;
    }
    cells.push_field(line);
    cells
}

/// The rows of some text, without empty rows and comments.
pub(super) struct Records<'a> {
    text: &'a [u8],
    reader: csv::Reader<&'a [u8]>,
    record: StringRecord,
    dialect: &'a Dialect,
}

impl<'a> Records<'a> {
    pub fn new(text: &'a str, dialect: &'a Dialect) -> Self {
        let mut builder = csv::ReaderBuilder::new();
        builder.has_headers(false).flexible(true).delimiter(dialect.delimiter.byte());
        builder.quoting(dialect.column_starts.is_none());
        let text = text.as_bytes();
        Self { text, reader: builder.from_reader(text), record: StringRecord::new(), dialect }
    }

    /// Where the next row starts in the text, and its cells.
    pub fn next(&mut self) -> Option<(usize, &StringRecord)> {
        // Reading valid text from memory with a flexible reader cannot fail.
        while self.reader.read_record(&mut self.record).ok()? {
            let start = self.record.position().map_or(0, |position| position.byte() as usize);
            let line_ends = self.text[start..].iter().take_while(|byte| matches!(byte, b'\r' | b'\n')).count();
            let raw = &self.text[start + line_ends..];
            if let Some(starts) = &self.dialect.column_starts {
                let line = &raw[..memchr::memchr2(b'\r', b'\n', raw).unwrap_or(raw.len())];
                self.record = fixed_width_cells(&String::from_utf8_lossy(line), starts);
            } else if self.dialect.delimiter == Delimiter::Space {
                self.record = self.record.iter().filter(|cell| !cell.is_empty()).collect();
            }
            if !self.is_comment(raw) && self.record.iter().any(|cell| !cell.trim().is_empty()) {
                return Some((start + line_ends, &self.record));
            }
        }
        None
    }

    /// `#ff0000,1,2` is a row; `# note`, a short `#note` and a Markdown fence are not.
    fn is_comment(&self, raw: &[u8]) -> bool {
        match raw {
            [b'#' | b'%', b' ' | b'#' | b'%', ..] | [b'/', b'/', b' ', ..] | [b'`', b'`', b'`', ..] => true,
            [b'#' | b'%', ..] | [b'/', b'/', ..] => self.record.len() < self.dialect.width,
            _ => raw.starts_with(b"sep=") || raw.starts_with(b"\"sep="),
        }
    }
}

/// How a table spells numbers and dates. `None` where its cells leave that open.
#[derive(Debug, Clone, Copy)]
pub(in crate::input) struct Notation {
    pub decimal: Option<DecimalMark>,
    pub date_order: Option<DateOrder>,
}

/// A cell that can be read in only one way votes for that way.
#[derive(Default)]
pub(super) struct NotationVotes {
    for_point: i64,
    for_dmy: i64,
    has_comma_number: bool,
}

impl NotationVotes {
    pub fn add(&mut self, cell: &str) {
        if cell.bytes().all(|byte| byte.is_ascii_digit()) {
            return;
        }
        let [point, comma] = [DecimalMark::Point, DecimalMark::Comma].map(|mark| numbers::parse(cell, mark).is_some());
        self.for_point += i64::from(point) - i64::from(comma);
        self.has_comma_number |= comma && cell.contains(',');
        if !point && !comma && cell.starts_with(|c: char| c.is_ascii_digit()) {
            let [dmy, mdy] = [DateOrder::Dmy, DateOrder::Mdy].map(|order| dates::parse(cell, order).is_some());
            self.for_dmy += i64::from(dmy) - i64::from(mdy);
        }
    }

    pub fn result(self, delimiter: Delimiter, options: &ReadOptions) -> Notation {
        let Self { for_point, for_dmy, has_comma_number } = self;
        let decimal = match (for_point.signum(), delimiter) {
            (-1, _) => Some(DecimalMark::Comma),
            (1, _) | (_, Delimiter::Comma) => Some(DecimalMark::Point),
            (_, Delimiter::Semicolon) => None,
            _ => (!has_comma_number).then_some(DecimalMark::Point),
        };
        let date_order = (for_dmy != 0).then_some(if for_dmy > 0 { DateOrder::Dmy } else { DateOrder::Mdy });
        Notation { decimal: options.decimal.or(decimal), date_order: options.date_order.or(date_order) }
    }
}
