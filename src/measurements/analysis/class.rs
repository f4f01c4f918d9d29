//! Orders of growth.

use std::{cmp::Ordering, f64::consts::LN_2, fmt, str::FromStr};

pub(crate) const USUAL_CLASSES: &str = "1,log n,sqrt n,n,n log n,n^2,n^2 log n,n^3,2^n,n!,n^n";

/// The variants, and their fields, compare as the classes grow.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
pub(crate) enum Class {
    /// n^exponent, perhaps times log n.
    Power {
        exponent: f64,
        times_log: bool,
    },
    /// base^n.
    Exponential {
        base: f64,
    },
    Factorial,
    /// n^n.
    SelfPower,
}

impl Class {
    pub fn usual() -> Vec<Self> {
        USUAL_CLASSES.split(',').flat_map(str::parse).collect()
    }

    /// Each once, from the slowest growth to the fastest.
    pub fn in_order(mut classes: Vec<Self>) -> Vec<Self> {
        crate::sort::by(&mut classes, Self::order);
        classes.dedup();
        classes
    }

    pub const CONSTANT: Self = Self::Power { exponent: 0.0, times_log: false };

    pub fn order(&self, other: &Self) -> Ordering {
        self.partial_cmp(other).unwrap_or(Ordering::Equal)
    }

    /// The logarithm of the class's function, since n^n itself overflows.
    pub fn ln(self, n: f64) -> f64 {
        match self {
            Self::Power { exponent, times_log: false } => exponent * n.ln(),
            // Under 2, log n gives way to a line through the origin: log 1 is 0, which has no logarithm.
            Self::Power { exponent, times_log: true } => exponent * n.ln() + n.ln().max(LN_2 * n.min(2.0) / 2.0).ln(),
            Self::Exponential { base } => n * base.ln(),
            Self::Factorial => ln_factorial(n),
            Self::SelfPower => n * n.ln(),
        }
    }

    /// Whether a polynomial of some degree from 1 up is exactly this.
    pub fn is_polynomial(self) -> bool {
        matches!(self, Self::Power { exponent, times_log: false } if exponent >= 1.0 && exponent.fract() == 0.0)
    }

    /// For a picture: `n² log n`, `√n`, `2ⁿ`.
    pub fn typeset(self) -> String {
        let raised = |word: &str| match word {
            "sqrt" => "√".to_owned(),
            "n^2" => "n²".to_owned(),
            "n^3" => "n³".to_owned(),
            "n^4" => "n⁴".to_owned(),
            "n^5" => "n⁵".to_owned(),
            "n^6" => "n⁶".to_owned(),
            _ => word.replace("^n", "ⁿ"),
        };
        self.to_string().split(' ').map(raised).collect::<Vec<_>>().join(" ").replace("√ ", "√")
    }
}

/// Stirling's series, from an argument raised to where it is exact. Sizes need not be whole.
fn ln_factorial(n: f64) -> f64 {
    if n < 16.0 {
        return ln_factorial(n + 1.0) - (n + 1.0).ln();
    }
    let correction = 1.0 / (12.0 * n) - 1.0 / (360.0 * n.powi(3)) + 1.0 / (1260.0 * n.powi(5));
    n * n.ln() - n + (std::f64::consts::TAU * n).ln() / 2.0 + correction
}

impl fmt::Display for Class {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Power { exponent: 0.0, times_log } => f.write_str(if times_log { "log n" } else { "1" }),
            Self::Power { exponent, times_log } => {
                match exponent {
                    0.5 => f.write_str("sqrt n")?,
                    1.0 => f.write_str("n")?,
                    _ => write!(f, "n^{exponent}")?,
                }
                f.write_str(if times_log { " log n" } else { "" })
            }
            Self::Exponential { base } => write!(f, "{base}^n"),
            Self::Factorial => f.write_str("n!"),
            Self::SelfPower => f.write_str("n^n"),
        }
    }
}

impl FromStr for Class {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let spelled = text.trim().to_lowercase().replace("**", "^").replace('²', "^2").replace('³', "^3");
        let spelled = spelled.replace('√', "sqrt").replace('ⁿ', "^n");
        let inner = ["o(", "θ("].iter().find_map(|big| spelled.strip_prefix(big)).unwrap_or(&spelled);
        parse(&inner.replace([' ', '(', ')', '*'], ""))
            .ok_or("write a class as 1, log n, sqrt n, n^K, n^K log n, K^n, n! or n^n, with K up to 100")
    }
}

fn parse(text: &str) -> Option<Class> {
    let number = |text: &str, least: f64| text.parse().ok().filter(|k: &f64| *k > least && *k <= 100.0);
    let logged = ["logn", "lgn", "lnn", "log2n"].iter().find_map(|log| text.strip_suffix(log));
    let exponent = match (logged.unwrap_or(text), logged.is_some()) {
        ("n!", false) => return Some(Class::Factorial),
        ("n^n", false) => return Some(Class::SelfPower),
        ("e^n", false) => return Some(Class::Exponential { base: std::f64::consts::E }),
        (power, false) if power.ends_with("^n") => {
            return number(power.strip_suffix("^n")?, 1.0).map(|base| Class::Exponential { base });
        }
        ("1" | "constant", false) | ("", true) => 0.0,
        ("sqrtn", _) => 0.5,
        ("n" | "linear", _) => 1.0,
        ("quadratic", _) => 2.0,
        ("cubic", _) => 3.0,
        (power, _) => number(power.strip_prefix("n^")?, 0.0)?,
    };
    Some(Class::Power { exponent, times_log: logged.is_some() })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn classes_read_back_and_sort_by_growth() {
        let names =
            ["1", "log n", "sqrt n", "n log n", "n^1.5", "n^2", "n^2 log n", "n^100", "1.1^n", "2^n", "n!", "n^n"];
        let classes = names.map(|name| name.parse::<Class>().unwrap());
        assert_eq!(classes.map(|class| class.to_string()), names);
        assert!(classes.is_sorted_by(|a, b| a < b));
        assert_eq!("O(N² * log(N))".parse(), Ok(classes[6]));
        assert!(["", "n^", "n^-1", "1^n", "n^nan", "2^n log n"].iter().all(|text| text.parse::<Class>().is_err()));
    }

    #[test]
    fn factorials_are_exact() {
        assert!((Class::Factorial.ln(5.0).exp() - 120.0).abs() < 1e-8);
        assert!((Class::Factorial.ln(20.0).exp() / 2_432_902_008_176_640_000.0 - 1.0).abs() < 1e-10);
    }
}
