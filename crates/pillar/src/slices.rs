//! The back end of plain slices: no preprocessing, and every call reads the letters.

use memchr::memmem;
use nearmatch_primitives::{Kernels, Symbol};

use crate::error::check_below;
use crate::model::check_ipm;
use crate::{Pillar, Progression, Result, occurrences};

/// Exact, by direct comparison on vector instructions.
///
/// | call | worst-case time |
/// | --- | --- |
/// | `length`, `access`, `extract` | O(1) |
/// | `lcp`, `lcp_reverse` | linear in the answer |
/// | `ipm` | linear in the pattern |
impl<S: Symbol> Pillar for &[S] {
    type Symbol = S;

    #[inline]
    fn length(self) -> usize {
        self.len()
    }

    #[inline]
    fn access(self, position: usize) -> Result<S> {
        check_below("position", position, self.len())?;
        Ok(self[position])
    }

    #[inline]
    fn prefix(self, len: usize) -> Self {
        &self[..len.min(self.len())]
    }

    #[inline]
    fn skip(self, len: usize) -> Self {
        &self[len.min(self.len())..]
    }

    #[inline]
    fn lcp(self, other: Self) -> usize {
        Kernels::detect().common_prefix(self, other)
    }

    #[inline]
    fn lcp_reverse(self, other: Self) -> usize {
        Kernels::detect().common_suffix(self, other)
    }

    fn ipm(self, text: Self) -> Result<Progression> {
        check_ipm(self.len(), text.len())?;
        Ok(occurrences::from_first_two(self, text, |text| {
            find(self, text)
        }))
    }
}

/// Letters of the pattern that the filter looks at. Six pass one start in 4,096 of random DNA.
const PROBES: usize = 6;
/// Starts that the filter tests at once.
const LANES: usize = 64;
/// What a false candidate costs beside its comparison, in letters compared.
const CANDIDATE_COST: usize = 256;
/// Letters compared in vain, for each letter of the text, before the two-way search takes over.
/// See the `pillar/ipm` benchmark.
const PATIENCE: usize = 32;

/// The first occurrence of a non-empty pattern in a text at most twice as long.
fn find<S: Symbol>(pattern: &[S], text: &[S]) -> Option<usize> {
    let kernels = Kernels::detect();
    let mut credit = (text.len() + CANDIDATE_COST).saturating_mul(PATIENCE);
    let mut start = 0;
    loop {
        let rest = text
            .get(start..)
            .filter(|rest| rest.len() >= pattern.len())?;
        if credit == 0 {
            #[cfg(test)]
            nearmatch_tests::tally::add("two-way search", 1);
            return Some(start + find_two_way(pattern, rest)?);
        }
        start += kernels.vectorize(
            #[inline(always)]
            || first_candidate(pattern, rest),
        )?;
        let common = kernels.common_prefix(pattern, &text[start..]);
        if common == pattern.len() {
            return Some(start);
        }
        credit = credit.saturating_sub(common + CANDIDATE_COST);
        start += 1;
    }
}

/// The first start at which a few letters spread over the pattern all match.
#[inline(always)]
fn first_candidate<S: Symbol>(pattern: &[S], text: &[S]) -> Option<usize> {
    let (last, starts) = (pattern.len() - 1, text.len() - pattern.len() + 1);
    let offsets: [usize; PROBES] = std::array::from_fn(|probe| last >> probe);
    let letters = offsets.map(|offset| pattern[offset]);
    let columns = offsets.map(|offset| &text[offset..offset + starts]);
    let mut from = 0;
    while from + LANES <= starts {
        let lanes = columns.map(|column| &column[from..from + LANES]);
        let mut any = false;
        for lane in 0..LANES {
            let mut all = true;
            for (column, &letter) in lanes.iter().zip(&letters) {
                all &= column[lane] == letter;
            }
            any |= all;
        }
        if any {
            break;
        }
        from += LANES;
    }
    let passes =
        |start: usize| (0..PROBES).fold(true, |all, i| all & (columns[i][start] == letters[i]));
    (from..starts).find(|&start| passes(start))
}

/// Like [`find`], in linear time whatever the strings hold.
fn find_two_way<S: Symbol>(pattern: &[S], text: &[S]) -> Option<usize> {
    let (finder, bytes) = (memmem::Finder::new(S::as_bytes(pattern)), S::as_bytes(text));
    let mut from = 0;
    // The occurrences as bytes form a progression too, so if any lies on a letter's boundary, one
    // of the first `size_of::<S>()` does.
    for _ in 0..size_of::<S>() {
        let found = from + finder.find(&bytes[from..])?;
        if found.is_multiple_of(size_of::<S>()) {
            return Some(found / size_of::<S>());
        }
        from = found + 1;
    }
    None
}
