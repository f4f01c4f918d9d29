//! What each column of a table holds, going by its first rows: the evidence from which columns get their roles.

use super::{Columns, Preview, Row, header_key};
use crate::input::options::DateOrder;
use crate::input::{Strings, dates};

/// Enough to see a column's kind, and whether its values come round again.
const MOST_ROWS: usize = 20_000;
const MOST_CELLS: usize = 200_000;

const ROW_NUMBER_HEADERS: &[&str] = &["id", "index", "row", "no", "unnamed0"];

pub(crate) struct Survey {
    pub columns: Columns,
    contents: Vec<ColumnSurvey>,
    /// The order in which more of the headers are dates.
    header_date_order: DateOrder,
}

#[derive(Clone, Default)]
struct ColumnSurvey {
    /// For each row, an id in `distinct`. None where the cell is missing.
    cells: Vec<Option<u32>>,
    distinct: Strings,
    numbers: usize,
    dates: usize,
    /// Cells that are neither.
    texts: usize,
    /// These are counted among the numbers or the texts too.
    durations: usize,
    quantities: usize,
    /// Words such as `Unknown` that stand where a time is not known yet.
    unknown_times: usize,
    has_fractions: bool,
    last_number: Option<f64>,
    rises: bool,
    falls: bool,
}

impl ColumnSurvey {
    fn add(&mut self, row: &Row, column: usize) {
        if row.is_missing(column) {
            return self.cells.push(None);
        }
        self.cells.push(Some(self.distinct.intern(row.text(column))));
        // A cell that could be read in two ways is a number or a date in both.
        if row.is_unknown_time(column) {
            self.texts += 1;
            self.unknown_times += 1;
        } else if let Some(number) = row.try_number(column).transpose().filter(|_| row.compact_date(column).is_none()) {
            self.add_number(number.ok());
        } else if !matches!(row.try_date(column), Ok(None)) {
            self.dates += 1;
        } else {
            // `33 s` may be a number with a flag as well as a duration.
            match row.flagged_number(column) {
                Some(number) => self.add_number(Some(number)),
                None => self.texts += 1,
            }
            self.durations += usize::from(row.try_duration(column).is_some());
            self.quantities += usize::from(!matches!(row.try_quantity(column), Ok(None)));
        }
    }

    fn add_number(&mut self, number: Option<f64>) {
        self.numbers += 1;
        self.has_fractions |= number.is_some_and(|number| number.fract() != 0.0);
        if let Some((last, number)) = std::mem::replace(&mut self.last_number, number).zip(number) {
            self.rises |= number > last;
            self.falls |= number < last;
        }
    }

    fn present(&self) -> usize {
        self.numbers + self.dates + self.texts
    }

    /// Whether `count` cells are at least half of those that say something.
    fn is_most(&self, count: usize) -> bool {
        count > 0 && 2 * count >= self.present() - self.unknown_times
    }
}

impl Survey {
    pub fn of(table: &Preview) -> Self {
        let names = &table.columns.names;
        let mut contents = vec![ColumnSurvey::default(); names.len()];
        let most_rows = (MOST_CELLS / names.len().max(1)).clamp(50, MOST_ROWS);
        // A bad row ends the look ahead, and is reported when the table is read.
        let _ = table.rows().take(most_rows).for_each(|row| {
            contents.iter_mut().enumerate().for_each(|(column, contents)| contents.add(row, column));
            Ok(())
        });
        let dated_headers = |order: &DateOrder| names.iter().filter_map(|name| dates::parse(name, *order)).count();
        let likelier = || [DateOrder::Mdy, DateOrder::Dmy].into_iter().max_by_key(dated_headers);
        let header_date_order = table.columns.notation.date_order.or_else(likelier).unwrap_or(DateOrder::Dmy);
        Self { columns: table.columns.clone(), contents, header_date_order }
    }

    /// `choices` are spelled as for `--column`.
    #[cfg(test)]
    pub fn of_text(text: &str, choices: &[&str]) -> Self {
        use crate::input::{ReadOptions, Source, names_columns};
        let column = choices.iter().map(|choice| choice.parse().unwrap()).collect();
        let source = Source::memory("table", text).with_options(ReadOptions { column, ..ReadOptions::default() });
        Self::of(&Preview::of(&source, names_columns).unwrap())
    }

    pub fn names(&self) -> &[String] {
        &self.columns.names
    }

    pub fn rows(&self) -> usize {
        self.contents.first().map_or(0, |contents| contents.cells.len())
    }

    /// Empty where it is missing.
    pub fn cell(&self, row: usize, column: usize) -> &str {
        let contents = &self.contents[column];
        contents.cells[row].map_or("", |id| contents.distinct.get(id))
    }

    pub fn cells(&self, column: usize) -> impl Iterator<Item = &str> {
        (0..self.rows()).map(move |row| self.cell(row, column))
    }

    /// Each value once, without the missing ones.
    pub fn values(&self, column: usize) -> impl ExactSizeIterator<Item = &str> {
        self.contents[column].distinct.iter()
    }

    /// Most of it, so that a mistyped cell is reported and does not change the column's role.
    pub fn holds_numbers(&self, column: usize) -> bool {
        let contents = &self.contents[column];
        contents.numbers > 0 && 2 * contents.numbers >= contents.present()
    }

    pub fn holds_dates(&self, column: usize) -> bool {
        let contents = &self.contents[column];
        contents.dates > contents.numbers && contents.is_most(contents.dates)
    }

    /// Such as `1-02:00:00` and `1m 10s`.
    pub fn holds_durations(&self, column: usize) -> bool {
        let contents = &self.contents[column];
        contents.is_most(contents.durations)
    }

    /// The same without exception, and without `09:30`, which may be a time of day.
    pub fn holds_only_durations(&self, column: usize) -> bool {
        let contents = &self.contents[column];
        let is_unclear = |cell: &str| cell.matches(':').count() == 1 && !cell.contains(['-', '.']);
        contents.durations > 0
            && contents.durations + contents.unknown_times == contents.present()
            && !self.values(column).all(is_unclear)
    }

    /// Numbers with a unit, such as `1.5 ms`.
    pub fn holds_quantities(&self, column: usize) -> bool {
        let contents = &self.contents[column];
        contents.quantities > 0 && contents.is_most(contents.quantities + contents.numbers)
    }

    /// Anything but numbers. An empty column holds neither.
    pub fn holds_text(&self, column: usize) -> bool {
        self.contents[column].present() > 0 && !self.holds_numbers(column)
    }

    /// Text that is no date, duration or quantity.
    pub fn holds_words(&self, column: usize) -> bool {
        let contents = &self.contents[column];
        let is_other = contents.is_most(contents.numbers) || self.holds_dates(column) || self.holds_durations(column);
        !self.is_empty(column) && !is_other && !self.holds_quantities(column)
    }

    pub fn holds_fractions(&self, column: usize) -> bool {
        self.contents[column].has_fractions
    }

    /// Every cell is missing, or says that a time is unknown.
    pub fn is_empty(&self, column: usize) -> bool {
        let contents = &self.contents[column];
        contents.present() == contents.unknown_times
    }

    pub fn is_constant(&self, column: usize) -> bool {
        self.values(column).len() == 1 && self.repeats(column)
    }

    pub fn repeats(&self, column: usize) -> bool {
        self.values(column).len() < self.contents[column].present()
    }

    /// Numbers that only rise or only fall.
    pub fn is_in_order(&self, column: usize) -> bool {
        let contents = &self.contents[column];
        self.holds_numbers(column) && !(contents.rises && contents.falls)
    }

    /// Whether its distinct numbers, in the order in which they first appear, have steps of nearly one length.
    pub fn is_evenly_spaced(&self, column: usize) -> bool {
        let numbers: Vec<f64> = self.values(column).filter_map(|cell| cell.replace(',', ".").parse().ok()).collect();
        let steps: Vec<f64> = numbers.windows(2).map(|pair| pair[1] - pair[0]).collect();
        steps.iter().all(|step| (step / steps[0] - 1.0).abs() < 0.05)
    }

    /// Whether rows that agree in `column` agree in `other` too, as a country's code goes with its name.
    pub fn determines(&self, column: usize, other: usize) -> bool {
        let mut seen = rustc_hash::FxHashMap::default();
        let mut pairs = self.contents[column].cells.iter().zip(&self.contents[other].cells);
        pairs.all(|(key, cell)| *seen.entry(key).or_insert(cell) == cell)
    }

    /// Whether the first column looks like the row numbers that data frames are saved with.
    pub fn counts_rows(&self) -> bool {
        let columns = &self.columns;
        let is_unnamed =
            columns.header(0).is_none_or(|header| ROW_NUMBER_HEADERS.contains(&header_key(header).as_str()));
        columns.has_header && is_unnamed && self.holds_numbers(0)
    }

    /// Nanoseconds since 1970.
    pub fn date_in_header(&self, header: &str) -> Option<i64> {
        dates::parse(header, self.header_date_order)
    }
}
