//! A figure's facts and settings as Rust values.

use crate::error::{Error, Result, quoted, suggest};
use crate::export::Figure;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value};

impl Figure {
    /// One of the [facts](Figure::facts), as any type that serde can read it into. It needs no GPU.
    ///
    /// `key` is a key of the JSON that `--json` prints. A fact that the figure does not have is an error, unless it is
    /// read as an `Option`.
    ///
    /// ```
    /// let figure = tracescape::Figure::new("infograph", &["builtin:cholesky"], &[("param", "n=5")])?;
    /// let vertices: u64 = figure.fact("vertices")?;
    /// let warnings: Vec<String> = figure.fact("warnings")?;
    /// assert_eq!((vertices, warnings.len()), (35, 0));
    /// # Ok::<(), tracescape::Error>(())
    /// ```
    pub fn fact<T: DeserializeOwned>(&self, key: &str) -> Result<T> {
        let mut facts: Map<String, Value> = serde_json::from_str(&self.facts()?).map_err(Error::new)?;
        match facts.remove(key) {
            Some(fact) => read(fact, "fact", key),
            None => T::deserialize(Value::Null).map_err(|_| {
                let cause = format!("this {} has no fact {}", self.info().name, quoted(key));
                Error::usage(cause).remedy(suggest(key, facts.keys().map(String::as_str)))
            }),
        }
    }

    /// The present value of a setting, which the user of a [`FigureWidget`](crate::FigureWidget) may have changed.
    ///
    /// It has the type that it has in a view file: a `bool`, a number, a string, or a list of those. Read a setting
    /// that may have no value as an `Option`.
    ///
    /// ```
    /// let figure = tracescape::Figure::new("infograph", &["builtin:fft"], &[("zoom", "2")])?;
    /// assert_eq!(figure.setting::<f64>("zoom")?, 2.0);
    /// assert_eq!(figure.setting::<Option<String>>("select")?, None);
    /// # Ok::<(), tracescape::Error>(())
    /// ```
    pub fn setting<T: DeserializeOwned>(&self, key: &str) -> Result<T> {
        let document = self.snapshot();
        document.scene.check_keys([key])?;
        read(serde_json::to_value(document.scene.settings().get(key)).map_err(Error::new)?, "setting", key)
    }
}

fn read<T: DeserializeOwned>(value: Value, noun: &str, key: &str) -> Result<T> {
    let remedy = if value.is_null() { "It has no value, so read it as an Option." } else { "Ask for another type." };
    T::deserialize(value).map_err(|error| {
        let wanted = std::any::type_name::<T>();
        Error::usage(format!("the {noun} {} cannot be read as {wanted}: {error}", quoted(key))).remedy(remedy)
    })
}
