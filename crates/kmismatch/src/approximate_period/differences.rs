//! Hamming distances from the differences of two strings at an approximate period.

use nearmatch_primitives::{CorrelationSide, CorrelationTerm, Kernels, Symbol};

use crate::distances::{is_heavy, sum_correlations};
use crate::{Error, Result};

/// A non-zero value of one letter's difference function.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Entry {
    letter: u32,
    value: i32,
    position: usize,
}

/// A string as its differences at a period ρ, which are sparse if it nearly has that period.
///
/// For each letter c this is the function Δ_c(i) = \[X\[i\] = c\] − \[X\[i − ρ\] = c\], where no
/// position outside the string holds a letter. If shifting the string by ρ gives d mismatches, the
/// functions have at most 2(d + ρ) non-zero values together: the [`weight`](Self::weight).
///
/// [`correlate`](Self::correlate) turns the differences of a pattern and a text into those of the
/// numbers of matching letters. This is Lemma 16 of Clifford, Gawrychowski, Kociumaka, Martin and
/// Uznański, *The Dynamic k-Mismatch Problem*. It is linear in each string, so the effect of a few
/// substitutions can be computed from [`of_substitutions`](Self::of_substitutions) alone.
///
/// | operation | worst-case time, for a total weight w |
/// | --- | --- |
/// | [`new`](Self::new) | O(n + w log w) |
/// | [`of_substitutions`](Self::of_substitutions) | O(w log w) |
/// | [`add`](Self::add) | O(w) |
/// | [`correlate`](Self::correlate) | O(w + min(w² log w, w √(n log n))) |
///
/// ```
/// use nearmatch_kmismatch::PeriodDifferences;
///
/// let pattern = PeriodDifferences::new(b"ababab", 2)?;
/// let text = PeriodDifferences::new(b"ababcbabab", 2)?;
/// let second = pattern.correlate(&text)?;
///
/// // The alignment that ends at position 7 has 5 matching letters.
/// let in_phase = second.entries.iter().filter(|&&(end, _)| end <= 7 && end % 2 == 7 % 2);
/// let matching: i64 = in_phase.map(|&(end, value)| ((7 - end as i64) / 2 + 1) * value).sum();
/// assert_eq!(matching, 5);
/// # Ok::<(), nearmatch_kmismatch::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PeriodDifferences {
    len: usize,
    period: usize,
    /// In ascending order of letter, then of position.
    entries: Vec<Entry>,
}

/// The result of [`PeriodDifferences::correlate`].
///
/// Let F(e) count the matching letters when the pattern's last letter lies at text position e, with
/// any part of the pattern before the text left unmatched. The second difference at e is
/// D(e) = F(e) − 2F(e − ρ) + F(e − 2ρ), so F(e) = D(e) + 2D(e − ρ) + 3D(e − 2ρ) + ….
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SecondDifferences {
    /// Each text position e at which D(e) is not zero, with that value, in ascending order.
    pub entries: Vec<(usize, i64)>,
    /// The pairs of differences that were multiplied one by one.
    pub light_pairs: usize,
    /// The letters that had so many pairs that an FFT was cheaper.
    pub heavy_letters: usize,
}

/// The differences of one letter in the pattern and in the text.
type Shared<'a> = (&'a [Entry], &'a [Entry]);

impl PeriodDifferences {
    /// The differences of `string` at `period`. Any period gives exact results.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidParameter`] unless `period` is from 1 to the string's length.
    pub fn new<S: Symbol>(string: &[S], period: usize) -> Result<Self> {
        let len = string.len();
        if !(1..=len).contains(&period) {
            return Err(Error::InvalidParameter {
                name: "period",
                value: period.to_string(),
                expected: format!("1 to {len}, the length of the string"),
            });
        }
        let entry = |position, source: usize, value| Entry {
            letter: string[source].to_u32(),
            value,
            position,
        };
        let mut entries: Vec<_> = (0..period).map(|i| entry(i, i, 1)).collect();
        for i in Kernels::detect().mismatches(&string[..len - period], &string[period..]) {
            entries.extend([entry(i + period, i + period, 1), entry(i + period, i, -1)]);
        }
        entries.extend((len - period..len).map(|i| entry(i + period, i, -1)));
        Ok(Self::from_entries(len, period, entries))
    }

    /// What substitutions add to these differences. Each is a position, its old symbol and its new
    /// one.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfRange`] for a position outside the string.
    pub fn of_substitutions<S: Symbol>(
        &self,
        substitutions: impl IntoIterator<Item = (usize, S, S)>,
    ) -> Result<Self> {
        let mut entries = Vec::new();
        for (position, old, new) in substitutions {
            if position >= self.len {
                return Err(Error::OutOfRange {
                    what: "position",
                    value: position,
                    limit: self.len,
                });
            }
            for (symbol, value) in [(old, -1), (new, 1)] {
                let ends = [(position, value), (position + self.period, -value)];
                entries.extend(ends.map(|(position, value)| Entry {
                    letter: symbol.to_u32(),
                    value,
                    position,
                }));
            }
        }
        Ok(Self::from_entries(self.len, self.period, entries))
    }

    /// Adds `change`, which usually comes from [`of_substitutions`](Self::of_substitutions). The
    /// sum describes a string only if the old symbols given there were the true ones.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidParameter`] if it is for another length or period.
    pub fn add(&mut self, change: &Self) -> Result<()> {
        same("period", change.period, self.period)?;
        same("length", change.len, self.len)?;
        if !change.entries.is_empty() {
            let entries = [&self.entries[..], &change.entries].concat();
            *self = Self::from_entries(self.len, self.period, entries);
        }
        Ok(())
    }

    /// The period at which the differences are taken.
    pub fn period(&self) -> usize {
        self.period
    }

    /// The number of non-zero differences.
    pub fn weight(&self) -> usize {
        self.entries.len()
    }

    /// The heap memory in use, in bytes.
    pub fn memory_bytes(&self) -> usize {
        self.entries.capacity() * size_of::<Entry>()
    }

    /// The second differences of the numbers of matching letters, with `self` as the pattern.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidParameter`] if the periods differ, and [`Error::Primitives`] if there is no
    /// memory for the FFT.
    pub fn correlate(&self, text: &Self) -> Result<SecondDifferences> {
        same("period", text.period, self.period)?;
        let (heavy, light) = self.shared_letters(text);
        let light_pairs = light.iter().map(|(p, t)| p.len() * t.len()).sum();
        let mut entries: Vec<(usize, i64)> = Vec::new();
        // Sorting the products costs less than a pass over the text only if they are few.
        if heavy.is_empty() && light_pairs < text.len / 16 {
            self.multiply(&light, text.len, |end, value| entries.push((end, value)));
            entries.sort_unstable_by_key(|&(end, _)| end);
            entries.dedup_by(|next, kept| {
                let repeats = next.0 == kept.0;
                if repeats {
                    kept.1 = kept.1.wrapping_add(next.1);
                }
                repeats
            });
            entries.retain(|&(_, value)| value != 0);
        } else {
            let values = self.dense(&heavy, &light, text.len)?.into_iter();
            entries.extend(values.enumerate().filter(|&(_, value)| value != 0));
        }
        Ok(SecondDifferences {
            entries,
            light_pairs,
            heavy_letters: heavy.len(),
        })
    }

    /// The distance of each alignment of this pattern in a text with the same period.
    pub(super) fn distances(&self, text: &Self) -> Result<impl Iterator<Item = usize>> {
        let (heavy, light) = self.shared_letters(text);
        let mut matching = self.dense(&heavy, &light, text.len)?;
        for _ in 0..2 {
            for end in self.period..text.len {
                matching[end] += matching[end - self.period];
            }
        }
        let inside = matching.into_iter().skip(self.len - 1);
        Ok(inside.map(|matching| self.len - matching as usize))
    }

    fn from_entries(len: usize, period: usize, mut entries: Vec<Entry>) -> Self {
        // The stable sort merges two sorted runs in linear time.
        entries.sort_by_key(|entry| (entry.letter, entry.position));
        entries.dedup_by(|next, kept| {
            let repeats = (next.letter, next.position) == (kept.letter, kept.position);
            if repeats {
                kept.value = kept.value.saturating_add(next.value);
            }
            repeats
        });
        entries.retain(|entry| entry.value != 0);
        Self {
            len,
            period,
            entries,
        }
    }

    /// The heavy and the light letters among those that both sides have.
    fn shared_letters<'a>(&'a self, text: &'a Self) -> (Vec<Shared<'a>>, Vec<Shared<'a>>) {
        let (mut pattern_rest, mut text_rest) = (&self.entries[..], &text.entries[..]);
        let mut shared = Vec::new();
        while let (Some(p), Some(t)) = (pattern_rest.first(), text_rest.first()) {
            let letter = p.letter.max(t.letter);
            let in_pattern = take_letter(&mut pattern_rest, letter);
            shared.push((in_pattern, take_letter(&mut text_rest, letter)));
        }
        let (pattern_len, text_len) = self.padded_lens(text.len);
        let heavy = |(p, t): &Shared| is_heavy(p.len(), t.len(), pattern_len + text_len);
        shared.into_iter().partition(heavy)
    }

    /// The length of the pattern's difference functions, and that of the text's with enough zeros
    /// in front that alignment e of the former gives the second difference at e.
    fn padded_lens(&self, text_len: usize) -> (usize, usize) {
        let pattern_len = self.len + self.period;
        (pattern_len, pattern_len - 1 + text_len)
    }

    /// Reports what each pair of differences adds to the second differences.
    fn multiply(&self, letters: &[Shared], text_len: usize, mut add: impl FnMut(usize, i64)) {
        let last = self.len + self.period - 1;
        for &(in_pattern, in_text) in letters {
            #[cfg(test)]
            nearmatch_tests::tally::add("difference pairs", in_pattern.len() * in_text.len());
            for p in in_pattern {
                let (shift, factor) = (last - p.position, -i64::from(p.value));
                for t in in_text.iter().take_while(|t| t.position + shift < text_len) {
                    add(t.position + shift, factor * i64::from(t.value));
                }
            }
        }
    }

    /// The second difference at every position of the text.
    fn dense(&self, heavy: &[Shared], light: &[Shared], text_len: usize) -> Result<Vec<i64>> {
        let mut second = vec![0i64; text_len];
        self.multiply(light, text_len, |end, value| {
            second[end] = second[end].wrapping_add(value);
        });
        let largest = |entries: &[Entry]| {
            let magnitudes = entries.iter().map(|entry| entry.value.unsigned_abs());
            magnitudes.max().map_or(0, u64::from)
        };
        let terms: Vec<_> = (heavy.iter())
            .map(|(p, t)| CorrelationTerm::new(largest(p), largest(t)))
            .collect();
        let (pattern_len, padded_len) = self.padded_lens(text_len);
        sum_correlations(
            (pattern_len, padded_len),
            &terms,
            &mut |side, term, start, values| {
                let (entries, padding) = match side {
                    CorrelationSide::Pattern => (heavy[term].0, 0),
                    CorrelationSide::Text => (heavy[term].1, pattern_len - 1),
                };
                values.fill(0);
                let first = entries.partition_point(|entry| entry.position + padding < start);
                for entry in &entries[first..] {
                    let Some(value) = values.get_mut(entry.position + padding - start) else {
                        break;
                    };
                    *value = entry.value.into();
                }
            },
            &mut |end, sums| {
                for (value, &sum) in second[end..].iter_mut().zip(sums) {
                    *value = value.wrapping_sub(sum as i64);
                }
            },
        )?;
        Ok(second)
    }
}

/// Drops the entries up to `letter` from the front of `entries`, and returns those of `letter`.
fn take_letter<'a>(entries: &mut &'a [Entry], letter: u32) -> &'a [Entry] {
    // Galloping keeps the search logarithmic in what it passes.
    let mut bound = 1;
    while entries.get(bound).is_some_and(|e| e.letter <= letter) {
        bound *= 2;
    }
    let near = &entries[..bound.min(entries.len())];
    let (passed, rest) = entries.split_at(near.partition_point(|e| e.letter <= letter));
    *entries = rest;
    &passed[passed.partition_point(|e| e.letter < letter)..]
}

fn same(name: &'static str, value: usize, expected: usize) -> Result<()> {
    if value != expected {
        return Err(Error::InvalidParameter {
            name,
            value: value.to_string(),
            expected: format!("{expected}, as in the other differences"),
        });
    }
    Ok(())
}
