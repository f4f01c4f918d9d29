//! Writes small Parquet files for tests.

use base64::Engine;
use parquet::data_type::{ByteArrayType, Int64Type};
use parquet::file::metadata::KeyValue;
use parquet::file::writer::SerializedFileWriter;

/// `fields` is a schema of optional `int64` and `binary` columns, and each row has a cell for each, empty for null.
/// `duration` names a column that the Arrow schema makes a duration, with its unit from 0 for seconds to 3.
pub(crate) fn write(fields: &str, rows: &[&str], duration: Option<(&str, u8)>) -> Vec<u8> {
    let schema = parquet::schema::parser::parse_message_type(&format!("message m {{ {fields} }}")).unwrap();
    let mut bytes = Vec::new();
    let mut file = SerializedFileWriter::new(&mut bytes, schema.into(), Default::default()).unwrap();
    if let Some((name, unit)) = duration {
        file.append_key_value_metadata(KeyValue::new(super::arrow::SCHEMA_KEY.into(), arrow_schema(name, unit)));
    }
    let mut group = file.next_row_group().unwrap();
    for (index, field) in fields.split_terminator(';').enumerate() {
        let cells = || rows.iter().map(|row| row.split(',').nth(index).unwrap());
        let levels: Vec<i16> = cells().map(|cell| (!cell.is_empty()).into()).collect();
        let present = cells().filter(|cell| !cell.is_empty());
        let mut column = group.next_column().unwrap().unwrap();
        if field.contains("int64") {
            let numbers: Vec<i64> = present.map(|cell| cell.parse().unwrap()).collect();
            column.typed::<Int64Type>().write_batch(&numbers, Some(&levels), None).unwrap();
        } else {
            column
                .typed::<ByteArrayType>()
                .write_batch(&present.map(Into::into).collect::<Vec<_>>(), Some(&levels), None)
                .unwrap();
        }
        column.close().unwrap();
    }
    group.close().unwrap();
    file.close().unwrap();
    bytes
}

/// A FlatBuffer with one field. Each table follows the list of its fields' offsets, and points back at it.
fn arrow_schema(name: &str, unit: u8) -> String {
    #[rustfmt::skip]
    let message = [
        16, 0, 0, 0,
        /* Message */ 10, 0, 8, 0, 0, 0, 0, 0, 4, 0, 0, 0, 12, 0, 0, 0, 12, 0, 0, 0,
        /* Schema */ 8, 0, 8, 0, 0, 0, 4, 0, 8, 0, 0, 0, 4, 0, 0, 0,
        /* Its fields */ 1, 0, 0, 0, 16, 0, 0, 0,
        /* Field */ 12, 0, 16, 0, 4, 0, 0, 0, 12, 0, 8, 0, 12, 0, 0, 0, 28, 0, 0, 0, 16, 0, 0, 0, 18, 0, 0, 0,
        /* Duration */ 6, 0, 8, 0, 4, 0, 0, 0, 8, 0, 0, 0, unit, 0, 0, 0,
        /* The name's length */ name.len() as u8, 0, 0, 0,
    ];
    base64::engine::general_purpose::STANDARD.encode([&[0xff; 4], &[0; 4], &message[..], name.as_bytes()].concat())
}
