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

/// How many positions of the pattern the filter looks at. Six pass one start in 4,096 of random DNA.
const PROBES: usize = 6;
type Probes = [usize; PROBES];

/// What a false candidate costs beside its comparison, in letters compared.
const CANDIDATE_COST: usize = 256;
/// Letters compared in vain, for each letter of the text, before the two-way search takes over.
/// See the `pillar/ipm` benchmark.
const PATIENCE: usize = 32;

/// The first occurrence of a non-empty pattern in a text at most twice as long.
fn find<S: Symbol>(pattern: &[S], text: &[S]) -> Option<usize> {
    let kernels = Kernels::detect();
    let mut credit = (text.len() + CANDIDATE_COST).saturating_mul(PATIENCE);
    let mut probes: Probes = std::array::from_fn(|probe| (pattern.len() - 1) >> probe);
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
            || first_candidate(pattern, &probes, rest),
        )?;
        let common = kernels.common_prefix(pattern, &text[start..]);
        if common == pattern.len() {
            return Some(start);
        }
        // In a nearly periodic pattern this soon finds a letter that breaks the period.
        probes.rotate_right(1);
        probes[0] = common;
        credit = credit.saturating_sub(common + CANDIDATE_COST);
        start += 1;
    }
}

/// The first start at which the pattern's letters at `probes` all match.
#[inline(always)]
fn first_candidate<S: Symbol>(pattern: &[S], probes: &Probes, text: &[S]) -> Option<usize> {
    match text.len() - pattern.len() + 1 {
        64.. => first_candidate_by::<S, 64>(pattern, probes, text),
        16.. => first_candidate_by::<S, 16>(pattern, probes, text),
        starts => (0..starts).find(|start| {
            let matches = |&probe: &usize| text[start + probe] == pattern[probe];
            probes.iter().map(matches).fold(true, |all, one| all & one)
        }),
    }
}

/// Tests `LANES` starts at once, of which there are at least that many.
#[inline(always)]
fn first_candidate_by<S: Symbol, const LANES: usize>(
    pattern: &[S],
    probes: &Probes,
    text: &[S],
) -> Option<usize> {
    let last = text.len() - pattern.len() + 1 - LANES;
    let mut letters = [S::default(); PROBES];
    for probe in 0..PROBES {
        letters[probe] = pattern[probes[probe]];
    }
    let mut from = 0;
    loop {
        let mut columns = [text.first_chunk::<LANES>()?; PROBES];
        for probe in 0..PROBES {
            columns[probe] = text.get(from + probes[probe]..)?.first_chunk()?;
        }
        // The lowest lane that passes, as a minimum, which the compiler turns into vector code.
        let mut first = u8::MAX;
        #[allow(clippy::needless_range_loop, reason = "a lane spans all columns")]
        for lane in 0..LANES {
            let mut passes = true;
            for probe in 0..PROBES {
                passes &= columns[probe][lane] == letters[probe];
            }
            first = first.min(if passes { lane as u8 } else { u8::MAX });
        }
        if first < u8::MAX {
            return Some(from + usize::from(first));
        } else if from == last {
            return None;
        }
        from = last.min(from + LANES);
    }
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

#[cfg(test)]
mod tests {
    use nearmatch_tests::generate::all_strings;

    use super::*;

    #[test]
    fn two_way_search_skips_matches_between_letters() {
        let alphabet = [0, 1, 1 << 8, 1 << 24, 0x0001_0001u32];
        for m in 1..=2 {
            for pattern in all_strings(&alphabet, m) {
                for text in (m..=2 * m).flat_map(|n| all_strings(&alphabet, n)) {
                    let expected = text.windows(pattern.len()).position(|w| w == pattern);
                    assert_eq!(find_two_way(&pattern, &text), expected);
                }
            }
        }
    }
}
