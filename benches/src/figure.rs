//! The value of a cell, and how it is printed.

use std::fmt;
use std::time::Duration;

use serde::{Deserialize, Serialize};

/// The value of a cell. More is better for throughput and factors, and less for other numbers.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
pub enum Figure {
    /// A time.
    Seconds(f64),
    /// A throughput.
    BytesPerSecond(f64),
    /// An amount of memory.
    Bytes(f64),
    /// A plain number, such as symbols read.
    Count(f64),
    /// A share of a whole, printed as a percentage: 0.5 is 50%.
    Share(f64),
    /// A ratio, printed as `12×`.
    Factor(f64),
    /// Words, such as the engine that won.
    Text(String),
}

impl Figure {
    /// The number, unless this is text.
    pub fn value(&self) -> Option<f64> {
        match *self {
            Self::Seconds(value)
            | Self::BytesPerSecond(value)
            | Self::Bytes(value)
            | Self::Count(value)
            | Self::Share(value)
            | Self::Factor(value) => Some(value),
            Self::Text(_) => None,
        }
    }

    /// Another number in the same unit.
    pub(crate) fn with_value(&self, value: f64) -> Self {
        match self {
            Self::Seconds(_) => Self::Seconds(value),
            Self::BytesPerSecond(_) => Self::BytesPerSecond(value),
            Self::Bytes(_) => Self::Bytes(value),
            Self::Count(_) | Self::Text(_) => Self::Count(value),
            Self::Share(_) => Self::Share(value),
            Self::Factor(_) => Self::Factor(value),
        }
    }

    pub(crate) fn same_unit(&self, other: &Self) -> bool {
        std::mem::discriminant(self) == std::mem::discriminant(other)
    }

    pub(crate) fn more_is_better(&self) -> bool {
        matches!(self, Self::BytesPerSecond(_) | Self::Factor(_))
    }

    /// How many times better this is than `other`, if both are numbers in one unit.
    pub(crate) fn advantage_over(&self, other: &Self) -> Option<f64> {
        let ratio = self.value()? / other.value()?;
        let advantage = if self.more_is_better() {
            ratio
        } else {
            ratio.recip()
        };
        (self.same_unit(other) && !advantage.is_nan()).then_some(advantage)
    }
}

impl From<Duration> for Figure {
    fn from(time: Duration) -> Self {
        Self::Seconds(time.as_secs_f64())
    }
}

impl From<&str> for Figure {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

impl From<String> for Figure {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

impl fmt::Display for Figure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&match self {
            Self::Seconds(time) => scaled(time * 1e9, &["ns", "µs", "ms", "s"]),
            Self::BytesPerSecond(rate) => scaled(*rate, &["B/s", "kB/s", "MB/s", "GB/s", "TB/s"]),
            Self::Bytes(bytes) => scaled(*bytes, &["B", "kB", "MB", "GB", "TB"]),
            Self::Count(count) if count.fract() == 0.0 => grouped(*count),
            Self::Count(count) => rounded(*count),
            Self::Share(share) => rounded(share * 100.0) + "%",
            Self::Factor(factor) => rounded(*factor) + "×",
            Self::Text(text) => text.clone(),
        })
    }
}

/// A size as the tables write it: `10^6` for a power of ten from there up, or else `20,000`.
pub fn short_count(count: usize) -> String {
    match count.checked_ilog10() {
        Some(exponent @ 6..) if 10usize.pow(exponent) == count => format!("10^{exponent}"),
        _ => grouped(count as f64),
    }
}

/// `value` of the first of `units`, each a thousand times the one before, in the one that suits.
fn scaled(mut value: f64, units: &[&str]) -> String {
    let mut unit = 0;
    while value >= 999.5 && unit + 1 < units.len() {
        value /= 1000.0;
        unit += 1;
    }
    format!("{} {}", rounded(value), units[unit])
}

/// Three significant digits, without zeros after the point.
fn rounded(value: f64) -> String {
    if !value.is_normal() {
        return value.to_string();
    }
    let decimals = 2 - value.abs().log10().floor() as i32;
    if decimals <= 0 {
        let step = 10f64.powi(-decimals);
        return grouped((value / step).round() * step);
    }
    let text = format!("{value:.*}", decimals as usize);
    text.trim_end_matches('0').trim_end_matches('.').into()
}

/// A whole number with commas between the thousands.
fn grouped(value: f64) -> String {
    let mut text = format!("{value:.0}");
    let sign = usize::from(value < 0.0);
    for comma in (sign + 1..text.len().saturating_sub(2)).rev().step_by(3) {
        text.insert(comma, ',');
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn figures_are_rounded_in_a_unit_that_suits() {
        for (figure, text) in [
            (Figure::Seconds(4.4e-7), "440 ns"),
            (Figure::Seconds(9.999e-4), "1 ms"),
            (Figure::BytesPerSecond(1.234e10), "12.3 GB/s"),
            (Figure::Count(1_234_567.0), "1,234,567"),
            (Figure::Count(0.0), "0"),
            (Figure::Share(0.0004), "0.04%"),
            (Figure::Factor(123_456.0), "123,000×"),
        ] {
            assert_eq!(figure.to_string(), text);
        }
        assert_eq!([1_000_000, 2_000].map(short_count), ["10^6", "2,000"]);
    }
}
