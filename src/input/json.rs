//! JSON as programs write it.

use crate::error::Error;
use serde_json::Value;
use std::borrow::Cow;

/// Python and Google Benchmark write `NaN` and `Infinity`, which JSON does not have. They become `null`.
pub(crate) fn mended(json: &str) -> Cow<'_, str> {
    const WORDS: [&str; 4] = ["NaN", "-NaN", "Infinity", "-Infinity"];
    if !json.contains("NaN") && !json.contains("Infinity") {
        return json.into();
    }
    let (mut mended, mut copied) = (String::new(), 0);
    let (mut in_string, mut escaped) = (false, false);
    for (at, byte) in json.bytes().enumerate() {
        if in_string {
            (in_string, escaped) = (escaped || byte != b'"', !escaped && byte == b'\\');
        } else if byte == b'"' {
            in_string = true;
        } else if let Some(word) =
            WORDS.iter().find(|word| at >= copied && json.as_bytes()[at..].starts_with(word.as_bytes()))
        {
            mended.extend([&json[copied..at], "null"]);
            copied = at + word.len();
        }
    }
    (mended + &json[copied..]).into()
}

/// What is wrong, without the place.
pub(crate) fn cause(error: &serde_json::Error) -> Error {
    let message = error.to_string();
    Error::new(message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause))
}

/// What is wrong and where, in a text that is a whole file.
pub(crate) fn fault(error: &serde_json::Error) -> Error {
    cause(error).at(format_args!("line {}, column {}", error.line(), error.column()))
}

/// A string without its quotes, nothing for `null`, and anything else as it is written.
pub(crate) fn as_text(value: &Value) -> Cow<'_, str> {
    match value {
        Value::String(text) => text.into(),
        Value::Null => "".into(),
        other => other.to_string().into(),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_bare_words_are_mended() {
        assert_eq!(super::mended(r#"{"é\": NaN":-Infinity,"b":[NaN, -NaN]}"#), r#"{"é\": NaN":null,"b":[null, null]}"#);
    }
}
