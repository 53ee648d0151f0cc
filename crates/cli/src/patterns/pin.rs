//! The value of `--pin`.

use std::fmt;
use std::ops::Range;
use std::str::FromStr;

/// Pattern positions that must not mismatch.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Pin {
    Range(Range<usize>),
    Last(usize),
}

impl Pin {
    /// The positions in a pattern of `len` letters, or `None` if it is too short.
    pub(super) fn positions(&self, len: usize) -> Option<Range<usize>> {
        match self {
            Self::Range(range) => (range.end <= len).then(|| range.clone()),
            Self::Last(count) => Some(len.checked_sub(*count)?..len),
        }
    }
}

impl FromStr for Pin {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        const EXPECTED: &str = "expected first:N, last:N, START:END or POS, such as last:3";
        let number = |digits: &str| digits.trim().parse::<usize>().map_err(|_| EXPECTED);
        let range = match text.trim().split_once(':') {
            Some(("last", count)) => return number(count).map(Self::Last),
            Some(("first", count)) => return number(count).map(|count| Self::Range(0..count)),
            Some((start, end)) => number(start)?..number(end)?,
            None => number(text)?..number(text)?.saturating_add(1),
        };
        if range.is_empty() {
            return Err("the range is empty: START is included and END is not");
        }
        Ok(Self::Range(range))
    }
}

impl fmt::Display for Pin {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Range(range) => write!(formatter, "{}:{}", range.start, range.end),
            Self::Last(count) => write!(formatter, "last:{count}"),
        }
    }
}
