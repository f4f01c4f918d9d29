//! Wide tables (the size, then a column for each series) and long ones (the series' name, the size, the values).

use super::runs::{Measurement, Parameter, ResultsFile, Run};
use super::units::{self, Conversion};
use crate::error::{Result, quoted};
use crate::input::roles::{MeasurementRole, MeasurementRoles};
use crate::input::{Row, Survey, Table, names_columns};
use std::sync::Arc;

struct Column {
    name: Arc<str>,
    role: MeasurementRole,
    /// What the header says.
    conversion: Option<Conversion>,
}

pub(super) fn is_header(cells: &[&str]) -> bool {
    // A missing value, or a size such as 4k, does not make a header.
    cells[0].is_empty()
        || cells.iter().any(|&cell| !cell.is_empty() && units::size(cell).is_none() && names_columns(&[cell]))
}

pub(super) fn read(table: Table, file: &mut ResultsFile) -> Result<()> {
    let MeasurementRoles { size, roles, reading } = MeasurementRoles::find(&Survey::of(&table.preview))?;
    let has_metric = roles.contains(&MeasurementRole::Metric);
    let column = |(name, role): (String, MeasurementRole)| Column {
        conversion: Conversion::of_header(&name),
        name: name.into(),
        // With nothing else to plot, it is best to say which cell cannot be read.
        role: if role == MeasurementRole::Unreadable && !has_metric { MeasurementRole::Metric } else { role },
    };
    let columns: Vec<Column> = table.columns().distinct_names().into_iter().zip(roles).map(column).collect();
    let mut warn = |what: &str, is_meant: &dyn Fn(&Column) -> bool| {
        let names: Vec<String> =
            columns.iter().filter(|column| is_meant(column)).map(|column| quoted(&column.name)).collect();
        file.warnings.extend((!names.is_empty()).then(|| format!("{what}: {}", names.join(", "))));
    };
    warn("columns whose cells cannot be read as measurements", &|column| column.role == MeasurementRole::Unreadable);
    warn("columns not plotted", &|column| matches!(column.role, MeasurementRole::Aside | MeasurementRole::Unused));
    warn("rates inverted into times", &|column| {
        column.role == MeasurementRole::Metric && column.conversion.is_some_and(|conversion| conversion.inverts)
    });
    let unreadable = columns.iter().filter(|column| column.role == MeasurementRole::Unreadable);
    file.unreadable_columns = unreadable.map(|column| column.name.to_string()).collect();
    file.usual_size = Some(columns[size].name.clone());
    file.reading = Some(reading);

    let warnings = table.for_each_row(|row| {
        let run = run(row, &columns)?;
        if run.parameters.iter().any(|one| one.name == columns[size].name && units::size(&one.value).is_none()) {
            return Err(row
                .error(size, format!("{} is not a size", quoted(row.text(size))))
                .remedy("Correct the cell."));
        }
        file.add(run)
    })?;
    file.warnings.extend(warnings);
    Ok(())
}

fn run(row: &Row, columns: &[Column]) -> Result<Run> {
    let unit_column = columns.iter().position(|column| column.role == MeasurementRole::Unit);
    let rows_unit = unit_column.and_then(|column| Conversion::of(row.text(column)));
    let mut run = Run { name: String::new(), parameters: Vec::new(), measurements: Vec::new() };
    for (index, column) in columns.iter().enumerate() {
        match column.role {
            MeasurementRole::Parameter => run.parameters.push(Parameter::from_cell(column.name.clone(), row, index)?),
            MeasurementRole::Metric | MeasurementRole::Aside if !row.is_missing(index) => {
                let conversion = column.conversion.or(rows_unit).unwrap_or_default();
                let is_usual = column.role == MeasurementRole::Metric;
                run.measurements.push(Measurement::from_cell(column.name.clone(), is_usual, conversion, row, index)?);
            }
            _ => {}
        }
    }
    Ok(run)
}

#[cfg(test)]
mod tests {
    use super::super::series_in;

    fn summary(text: &str) -> Vec<String> {
        series_in(text, None, &[]).unwrap().summary()
    }

    #[test]
    fn long_and_wide_tables_agree() {
        let wide = summary("size,a,b,note\n1k,1,2,x\n2k,2,4,y\n4k,3,6,z\n");
        assert_eq!(wide, ["a: 1000=1, 2000=2, 4000=3", "b: 1000=2, 2000=4, 4000=6"]);
        let rows =
            [1000, 2000, 4000].iter().zip(1..).map(|(n, value)| format!("a,{n},1,{value}\nb,{n},1,{}\n", 2 * value));
        assert_eq!(summary(&format!("algorithm,n,run,cost\n{}", rows.collect::<String>())), wide);
    }

    #[test]
    fn units_come_from_headers_cells_or_a_column() {
        assert_eq!(summary("time,n\n900 us,1\n2.5ms,2\n1 s,3\n"), ["time: 1=900 µs, 2=2.5 ms, 3=1 s"]);
        assert_eq!(summary("n,rate (ops/s)\n1,1000\n2,500\n3,1\n"), ["rate (ops/s): 1=1 ms, 2=2 ms, 3=1 s"]);
        assert_eq!(summary("n,time,unit\n1,900,us\n2,2,ms\n3,1,s\n"), ["time: 1=900 µs, 2=2 ms, 3=1 s"]);
    }

    #[test]
    fn any_column_can_be_the_size() {
        let loaded = series_in("n,edges,time\n1,10,5\n2,40,6\n3,90,7\n", Some("edges"), &[]).unwrap();
        assert_eq!(loaded.summary(), ["time: 10=5, 40=6, 90=7"]);
    }

    #[test]
    fn a_column_called_n_is_the_size_wherever_it_stands() {
        let wanted = ["a: 10=3, 20=5, 40=9", "b: 10=2, 20=4, 40=8"];
        assert_eq!(summary("a,b,n\n3,2,10\n5,4,20\n9,8,40\n"), wanted);
        assert_eq!(summary("a,N,b\n3,10,2\n5,20,4\n9,40,8\n"), wanted);
        assert_eq!(summary("size,log n,n\n10,3,2\n20,5,4\n40,9,8\n")[1], "n: 10=2, 20=4, 40=8");
    }

    #[test]
    fn grouped_digits_and_stopwatch_times_are_read() {
        let wanted = ["time: 1=900 ms, 2=1.5 s, 3=9 s"];
        assert_eq!(summary("n,time\n1,900 ms\n2,\"1,500.0 ms\"\n3,\"9,000.0 ms\"\n"), wanted);
        assert_eq!(summary("n,time\n1,0m0.900s\n2,0m1.500s\n3,0m9.000s\n"), wanted);
    }

    #[test]
    fn a_bad_cell_is_named() {
        let message = series_in("n,a\n1,1\n2,oops\n3,3\n", None, &[]).err().unwrap().to_string();
        assert!(message.starts_with("results: line 3, column \"a\""), "{message}");
    }

    #[test]
    fn row_numbers_are_no_sizes() {
        let plain = summary("n,time\n10,1\n20,2\n40,4\n");
        assert_eq!(summary(",n,time\n0,10,1\n1,20,2\n2,40,4\n"), plain);
        assert_eq!(summary("\"n\" \"time\"\n\"1\" 10 1\n\"2\" 20 2\n\"3\" 40 4\n"), plain);
        assert_eq!(summary(",keys,time\n0,10,1\n1,20,2\n2,40,4\n"), plain);
        assert_eq!(summary(",time,memory\n10,1,1\n20,2,1\n40,4,1\n")[0], plain[0]);
        assert_eq!(summary(",algo,n,time\n0,a,1,1\n1,a,2,2\n2,a,4,4\n0,b,1,1\n1,b,2,4\n2,b,4,9\n").len(), 2);
    }

    #[test]
    fn an_export_gives_its_series_back() {
        let rows: String = (1..4).map(|n| format!("a,{n},{n},n,power,20,3,0.5\nb,{n},7,1,power,20,,\n")).collect();
        let exported = summary(&format!("series,n,value,class,estimator,window,position,uncertainty\n{rows}"));
        assert_eq!(exported, ["a: 1=1, 2=2, 3=3", "b: 1=7, 2=7, 3=7"]);
    }
}
