//! Keyframes over any setting.

use crate::canvas::Rgb;
use serde::{Deserialize, Serialize};
use toml::{Table, Value};

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Keyframe<S> {
    pub settings: S,
    /// Seconds spent coming here from the keyframe before.
    pub travel: f64,
    pub easing: Easing,
    /// Seconds spent resting here.
    pub hold: f64,
    /// Shown while coming and resting.
    pub caption: String,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Easing {
    Linear,
    #[default]
    Smooth,
    In,
    Out,
}

impl<S> Keyframe<S> {
    pub fn new(settings: S, travel: f64, hold: f64) -> Self {
        Self { settings, travel, easing: Easing::Smooth, hold, caption: String::new() }
    }

    pub fn captioned(self, caption: impl Into<String>) -> Self {
        Self { caption: caption.into(), ..self }
    }

    pub fn map<T>(self, convert: impl FnOnce(S) -> T) -> Keyframe<T> {
        let Self { settings, travel, easing, hold, caption } = self;
        Keyframe { settings: convert(settings), travel, easing, hold, caption }
    }
}

impl Easing {
    pub fn apply(self, t: f64) -> f64 {
        let t = t.clamp(0.0, 1.0);
        match self {
            Self::Linear => t,
            Self::Smooth => t * t * (3.0 - 2.0 * t),
            Self::In => t * t,
            Self::Out => t * (2.0 - t),
        }
    }
}

/// Numbers and colours move evenly; anything else switches half way.
pub(crate) fn blend_tables(from: &Table, to: &Table, t: f64) -> Table {
    let mut blended = if t < 0.5 { from } else { to }.clone();
    for (key, value) in &mut blended {
        if let Some(between) = from.get(key).zip(to.get(key)).and_then(|(a, b)| blend_values(a, b, t)) {
            *value = between;
        }
    }
    blended
}

fn blend_values(from: &Value, to: &Value, t: f64) -> Option<Value> {
    let between = |a: f64, b: f64| a * (1.0 - t) + b * t;
    match (from, to) {
        _ if from == to => None,
        (&Value::Float(a), &Value::Float(b)) => Some(between(a, b).into()),
        (&Value::Integer(a), &Value::Integer(b)) => Some((between(a as f64, b as f64).round() as i64).into()),
        (Value::String(a), Value::String(b)) => {
            let Rgb(a) = a.parse().ok()?;
            let Rgb(b) = b.parse().ok()?;
            Some(Rgb(a.lerp_to_gamma(b, t as f32)).to_string().into())
        }
        _ => None,
    }
}
