//! Wide tables (time, then a column for each layer) and long ones (time, layer, value).

use super::Loaded;
use super::builder::LayersBuilder;
use super::roles::{Roles, is_called_time, is_called_total};
use crate::error::{Result, quoted};
use crate::input::{
    Columns, Confidence, DateOrder, Decimal, Preview, Row, Source, Strings, Survey, Table, WrittenUnit, names_columns,
    warning_of,
};
use crate::jobs::Progress;
use crate::views::stack::model::{Moment, Quantity, Scale};

/// Sums of larger values, and their squares, would overflow.
const LARGEST_VALUE: f64 = 1e100;

pub(super) fn suits(source: &Source) -> Confidence {
    let Ok(table) = Preview::of(source, is_header) else { return Confidence::No };
    let survey = Survey::of(&table);
    if !(1..table.columns.names.len()).any(|column| survey.holds_numbers(column)) {
        Confidence::No
    } else if survey.holds_dates(0) || is_called_time(&table.columns.names[0]) {
        Confidence::Likely
    } else {
        Confidence::Possible
    }
}

/// Layers may be named by numbers, under a corner cell that is empty or names the time.
fn is_header(cells: &[&str]) -> bool {
    names_columns(&cells[..1])
        || names_columns(&cells.iter().copied().filter(|cell| !cell.is_empty()).collect::<Vec<_>>())
}

/// Several tables make one stack: they may hold other layers, other times, or both.
pub(super) fn read(inputs: &[Source], by: Option<&str>, progress: &Progress) -> Result<Loaded> {
    let mut reader = Reader::default();
    for source in inputs {
        reader.read(source, by, progress).map_err(|error| error.in_file(source))?;
    }
    let Reader { builder, times, labels, time_name, quantity, by, attributes, mut warnings } = reader;
    let scale = match times {
        Some(Times::Dates) => Scale::Dates,
        Some(Times::Labels) => Scale::Labels(labels.iter().map(str::to_owned).collect()),
        Some(Times::Numbers) | None => Scale::Numbers,
    };
    let layers = builder.finish(scale, time_name, quantity, &mut warnings).map_err(|e| e.in_file(&inputs[0]))?;
    Ok(Loaded { layers: layers.into(), by, attributes, warnings })
}

#[derive(Clone, Copy, PartialEq)]
enum Times {
    Numbers,
    Dates,
    Labels,
}

#[derive(Default)]
struct Reader {
    builder: LayersBuilder,
    times: Option<Times>,
    labels: Strings,
    time_name: String,
    quantity: Quantity,
    by: Option<String>,
    attributes: Vec<String>,
    warnings: Vec<String>,
}

impl Reader {
    fn read(&mut self, source: &Source, by: Option<&str>, progress: &Progress) -> Result<()> {
        let mut table = Table::open(source, progress, is_header)?;
        let survey = Survey::of(&table.preview);
        let roles = Roles::find(&table.preview, &survey, by)?;
        if let Some((order, reading)) = even_date_order(&table.preview, roles.time) {
            self.warnings
                .push(format!("dates are read {reading}, which spaces them evenly; --date-order overrides that"));
            table.preview.settle(order);
        }
        self.describe(table.columns(), &survey, &roles);
        let names = table.columns().distinct_names();
        let factors = self.settle_units(table.columns(), &roles);
        let wide = roles.values.iter().filter(|_| roles.layer.is_none());
        let layers: Vec<usize> = wide.map(|&column| self.builder.layer(&names[column])).collect();
        let mut sums = 0;
        let warnings = table.for_each_row(|row| {
            if is_called_total(row.text(roles.time)) {
                sums += 1;
                return Ok(());
            }
            let name = |column: usize| if row.text(column).is_empty() { "(no name)" } else { row.text(column) };
            let named = roles.layer.map(|column| self.builder.layer(name(column)));
            let moment = match roles.calendar {
                Some(calendar) => Moment::whole(calendar.date(row)?),
                None => self.moment(row, roles.time)?,
            };
            let point = self.builder.point(moment).map_err(|error| error.at_line(row.line()))?;
            for ((&column, factor), layer) in
                roles.values.iter().zip(&factors).zip(named.into_iter().chain(layers.iter().copied()))
            {
                if !row.is_missing(column) {
                    self.builder.add(layer, point, factor * value(row, column)?, || row.line());
                }
            }
            Ok(())
        })?;
        self.warnings.extend(warnings);
        self.warnings.extend(warning_of(sums, "rows of totals skipped"));
        Ok(())
    }

    fn describe(&mut self, columns: &Columns, survey: &Survey, roles: &Roles) {
        let name = |column: usize| columns.names[column].clone();
        let header = |column: usize| columns.header(column).map(str::to_owned);
        let all = 0..columns.names.len();
        self.time_name = header(roles.time).unwrap_or_default();
        self.times.get_or_insert(match roles.time {
            column if survey.holds_dates(column) || roles.calendar.is_some() => Times::Dates,
            column if survey.holds_text(column) => Times::Labels,
            _ => Times::Numbers,
        });
        if let Some(layer) = roles.layer {
            let measured = header(roles.values[0]).unwrap_or_default();
            let in_bytes = WrittenUnit::of_header(&measured) == Some(WrittenUnit::Bytes(1));
            self.quantity = Quantity { name: measured, in_bytes };
            self.by = Some(name(layer));
            let could_name = |&column: &usize| column == layer || (!roles.uses(column) && survey.holds_text(column));
            self.attributes = all.clone().filter(could_name).map(name).collect();
        }
        let unused: Vec<String> = all.filter(|&column| !roles.uses(column)).map(|c| quoted(&name(c))).collect();
        if !unused.is_empty() {
            self.warnings.push(format!("columns not stacked: {}", unused.join(", ")));
        }
    }

    /// What to multiply each column of values by, so that megabytes are not stacked on kilobytes.
    fn settle_units(&mut self, columns: &Columns, roles: &Roles) -> Vec<f64> {
        let units: Vec<_> = roles.values.iter().map(|&column| WrittenUnit::of_header(&columns.names[column])).collect();
        let all_are = |is_kind: fn(WrittenUnit) -> bool| units.iter().all(|unit| unit.is_some_and(is_kind));
        let in_bytes = all_are(|unit| matches!(unit, WrittenUnit::Bytes(_)));
        let mut named = units.iter().flatten();
        if named.next().is_some_and(|first| named.any(|other| other != first)) {
            if in_bytes || all_are(|unit| matches!(unit, WrittenUnit::Picoseconds(_))) {
                self.quantity = Quantity { name: if in_bytes { "bytes" } else { "seconds" }.to_owned(), in_bytes };
                self.warnings.push(format!("the columns' units differ, so all are read in {}", self.quantity.name));
                return units.into_iter().flatten().map(WrittenUnit::size).collect();
            }
            self.warnings.push("the columns' units differ, but their numbers are stacked as they stand".to_owned());
        }
        vec![1.0; units.len()]
    }

    fn moment(&mut self, row: &Row, column: usize) -> Result<Moment> {
        let (moment, wanted) = match self.times {
            Some(Times::Dates) => (row.try_date(column)?.map(Moment::whole), "a date"),
            Some(Times::Labels) => (Some(Moment::whole(i64::from(self.labels.intern(row.text(column))) + 1)), "text"),
            Some(Times::Numbers) | None => {
                let number = row.plain_number(column)?.and_then(|text| Decimal::parse(text.as_bytes()));
                (number.and_then(Moment::exact), "a number within the limit of 1e19")
            }
        };
        moment.ok_or_else(|| {
            let cause = format!("{} is not {wanted}, as the other times are", quoted(row.text(column)));
            row.error(column, cause).remedy("Correct the cell.")
        })
    }
}

fn value(row: &Row, column: usize) -> Result<f64> {
    let value = row.number(column)?;
    let text = row.text(column);
    if value < 0.0 {
        let remedy = "A layer's thickness cannot be negative: correct the cell, or stack gains and losses apart.";
        return Err(row.error(column, format!("{} is negative", quoted(text))).remedy(remedy));
    }
    if value > LARGEST_VALUE {
        return Err(row
            .error(column, format!("{} is over the limit of 1e100", quoted(text)))
            .remedy("Use a larger unit."));
    }
    Ok(value)
}

/// Dates such as 01/05/2008, 01/06/2008 ... 01/01/2009 can be read both ways, but are evenly spaced in only one.
fn even_date_order(table: &Preview, column: usize) -> Option<(DateOrder, &'static str)> {
    let mut is_ambiguous = false;
    let _ = table.rows().for_each(|row| row.try_date(column).map(drop).inspect_err(|_| is_ambiguous = true));
    let reading = |(order, words): (DateOrder, &'static str)| {
        let mut table = table.clone();
        let mut dates = Vec::new();
        table.settle(order);
        table.rows().for_each(|row| row.try_date(column).map(|date| dates.extend(date))).ok()?;
        dates.sort_unstable();
        dates.dedup();
        let steps = || dates.array_windows().map(|[earlier, later]| later.abs_diff(*earlier));
        // Months differ in length, and a weekend or a month may be left out.
        (steps().max()? / 4 <= steps().min()?).then_some((order, words))
    };
    match is_ambiguous.then(|| [(DateOrder::Dmy, "day first"), (DateOrder::Mdy, "month first")].map(reading))? {
        [Some(only), None] | [None, Some(only)] => Some(only),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn load(text: &str) -> Result<Loaded> {
        read(&[Source::memory("t.csv", text)], None, &Progress::default())
    }

    fn contents(text: &str) -> Vec<(String, Vec<f64>)> {
        let layers = load(text).unwrap().layers;
        (0..layers.len()).map(|layer| (layers.names[layer].clone(), layers.layer(layer).to_vec())).collect()
    }

    #[test]
    fn long_wide_and_unsorted_tables_agree() {
        let wide = contents("day,a,A\n2024-01-01,1,2\n2024-01-02,3,\n");
        assert_eq!(wide, [("a".into(), vec![1.0, 3.0]), ("A".into(), vec![2.0, 0.0])]);
        assert_eq!(contents("day,who,n\n2024-01-02,a,3\n2024-01-01,A,2\n2024-01-01,a,1\n"), wide);
        assert_eq!(contents("n,who,day\n1,a,2024-01-01\n2,A,2024-01-01\n3,a,2024-01-02\n"), wide);
        assert_eq!(contents("a,A,on\n1,2,2024-01-01\n3,0,2024-01-02\n"), wide);
        assert_eq!(contents("who,year,n\na,2001,1\nA,2001,2\na,2002,1\na,2002,2\n"), wide);
        assert_eq!(contents("quarter,a,A,note\nQ1,1,2,x\nQ2,3,n/a,y\nTotal,4,2,\n"), wide);
    }

    #[test]
    fn the_time_need_not_come_first() {
        let wide = contents("time,a,b\n1,5,2\n2,3,4\n3,4,1\n");
        assert_eq!(contents("a,b,time\n5,2,1\n3,4,2\n4,1,3\n"), wide);
        assert_eq!(contents("a,time_ms,b\n5,1,2\n3,2,4\n4,3,1\n"), wide);
        assert_eq!(contents(",year,a,b\n0,2001,5,2\n1,2002,3,4\n2,2003,4,1\n"), wide);
        assert_eq!(contents("note,year,a,b\nx,2001,5,2\ny,2002,3,4\nz,2003,4,1\n"), wide);
        assert_eq!(contents("name,frame,n\na,1,5\nb,1,2\na,2,3\nb,2,4\na,3,4\nb,3,1\n"), wide);
        assert_eq!(contents("when,a,b\nJan,5,2\nFeb,3,4\nMar,4,1\n"), wide);
        assert_eq!(contents("size,time,memory\n1,5,2\n2,3,4\n")[0].0, "time");
    }

    #[test]
    fn a_table_without_a_time_is_refused() {
        for text in ["country,a,b\nChile,1,2\nPeru,3,4\n", "height,a,b\n5,1,2\n3,3,4\n4,1,1\n"] {
            assert!(load(text).err().unwrap().to_string().contains("no column is a time"), "{text}");
        }
    }

    #[test]
    fn a_negative_value_names_its_cell() {
        let message = load("t,a,b\n1,1,2\n2,3,-4\n").err().unwrap().to_string();
        assert!(message.starts_with("t.csv: line 3, column \"b\": \"-4\" is negative"), "{message}");
    }

    #[test]
    fn ambiguous_dates_are_settled_only_by_even_spacing() {
        let monthly = load("d,a\n01/11/2008,1\n01/12/2008,1\n01/01/2009,1\n").unwrap();
        assert_eq!(monthly.layers.time.cell(1), "2008-12-01");
        assert!(monthly.warnings[0].contains("day first"));
        let either = load("d,a\n03/04/2024,1\n04/04/2024,1\n05/04/2024,1\n").err().unwrap();
        assert!(either.to_string().contains("--date-order"));
    }

    #[test]
    fn columns_of_one_name_stay_apart() {
        assert_eq!(load("t,a,a\n1,1,2\n2,3,4\n").unwrap().layers.names, ["a", "a (2)"]);
    }

    #[test]
    fn a_column_of_totals_is_no_layer() {
        let plain = contents("t,a,b\n1,1,2\n2,3,4\n");
        assert_eq!(contents("t,a,b,Total\n1,$1.00,$2.00,$3.00\n2,$3.00,$4.00,$7.00\n"), plain);
        assert_eq!(contents("total,a,b,month\n3,1,2,Jan\n7,3,4,Feb\n"), plain);
        assert_eq!(contents("t,a,total\n1,1,2\n2,5,4\n").len(), 2);
    }

    #[test]
    fn dates_may_be_compact_or_spread_over_columns() {
        let times = |text: &str| {
            let layers = load(text).unwrap().layers;
            assert_eq!(layers.names, ["a"]);
            [0, 1].map(|point| layers.time.cell(point))
        };
        let days = ["2023-10-01", "2024-01-01"];
        assert_eq!(times("date,a\n20231001,1\n20240101,2\n"), days);
        assert_eq!(times("year,month,a\n2023,10,1\n2024,1,2\n"), days);
        assert_eq!(times("Day,Month,Year,a\n1,Oct,2023,1\n1,Jan,2024,2\n"), days);
        assert_eq!(times("year,month,a,note\n2023.0,10.0,1,x\n2024.0,1.0,2,x\n2024,2,1,x\nTotal,,4,\n"), days);
        assert_eq!(times("year,quarter,a\n2023,Q4,1\n2024,Q1,2\n"), days);
        assert_eq!(times("step,a\n20231001,1\n20240101,2\n"), ["20231001", "20240101"]);
    }

    #[test]
    fn units_that_differ_are_converted_or_warned_of() {
        let values: Vec<_> =
            contents("t,heap (MB),stack_kb\n1,1,2\n2,3,4\n").into_iter().map(|layer| layer.1).collect();
        assert_eq!(values, [[1e6, 3e6], [2e3, 4e3]]);
        assert!(load("t,heap (MB),gc (ms)\n1,1,2\n2,3,4\n").unwrap().warnings[0].contains("units differ"));
        assert!(load("t,a (MB),b (MB)\n1,1,2\n2,3,4\n").unwrap().warnings.is_empty());
    }

    #[test]
    fn a_time_that_comes_again_is_placed() {
        assert!(load("month,a\nJan,1\nFeb,2\nJan,3\n").unwrap().warnings[0].contains("first on line 4"));
    }
}
