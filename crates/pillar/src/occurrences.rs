//! The parts of internal pattern matching that back ends share. All rest on LCP queries alone.

use crate::{Pillar, Progression};

/// All occurrences in a text at most twice as long as the pattern, given a search for the first.
///
/// They form a progression, so the first two and the reach of their period determine the rest.
#[inline]
pub(crate) fn from_first_two<F: Pillar>(
    pattern: F,
    text: F,
    find: impl Fn(F) -> Option<usize>,
) -> Progression {
    let Some(first) = find(text) else {
        return Progression::EMPTY;
    };
    let Some(step) = find(text.skip(first + 1)).map(|gap| gap + 1) else {
        return Progression::single(first);
    };
    let periodic_end = first + step + text.skip(first).lcp(text.skip(first + step));
    Progression::new(first..periodic_end + 1 - pattern.length(), step)
}

/// `start`, if the pattern occurs there.
fn confirmed<F: Pillar>(pattern: F, text: F, start: usize) -> Progression {
    if pattern.lcp(text.skip(start)) == pattern.length() {
        Progression::single(start)
    } else {
        Progression::EMPTY
    }
}

/// The occurrences that put the `period` letters at `in_pattern` on their copy at `in_text`, or on
/// another copy a multiple of `period` away in the same periodic stretch.
pub(crate) fn along_period<F: Pillar>(
    pattern: F,
    text: F,
    in_pattern: usize,
    in_text: usize,
    period: usize,
) -> Progression {
    let stretch = |string: F, at: usize| {
        let before = string.prefix(at).lcp_reverse(string.prefix(at + period));
        let after = string.skip(at).lcp(string.skip(at + period));
        at - before..at + period + after
    };
    let (own, other) = (stretch(pattern, in_pattern), stretch(text, in_text));
    // Where the period breaks inside the pattern, it must break at the same place in the text.
    let only_start = if own.start > 0 {
        other.start.checked_sub(own.start)
    } else if own.end < pattern.length() {
        other.end.checked_sub(own.end)
    } else {
        let first = other.start + (in_text - other.start + period - in_pattern % period) % period;
        return Progression::new(first..(other.end + 1).saturating_sub(own.end), period);
    };
    only_start.map_or(Progression::EMPTY, |start| confirmed(pattern, text, start))
}

/// The occurrences that put a part of the pattern, which starts at `in_pattern`, on one of its
/// copies at `in_text`. The copies must overlap or touch. Other true occurrences may come along.
pub(crate) fn around_anchors<F: Pillar>(
    pattern: F,
    text: F,
    in_pattern: usize,
    in_text: Progression,
) -> Progression {
    match (in_text.first(), in_text.step()) {
        (None, _) => Progression::EMPTY,
        (Some(only), 0) => confirmed(pattern, text, only - in_pattern),
        (Some(first), period) => along_period(pattern, text, in_pattern, first, period),
    }
}
