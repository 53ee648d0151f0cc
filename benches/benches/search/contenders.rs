//! The searches that are timed. Each sums up its matches in a [`Digest`], which is checked.

use nearmatch_kmismatch::{Engine, Searcher, Symbol};
use nearmatch_primitives::Kernels;
use triple_accel::SearchType;
use triple_accel::hamming::hamming_search_simd_with_opts;

/// The number of matches, and a checksum of their starts and distances.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Digest {
    pub(crate) matches: usize,
    checksum: usize,
}

impl Digest {
    #[inline(always)]
    pub(crate) fn with(self, start: usize, distance: usize) -> Self {
        Self {
            matches: self.matches + 1,
            checksum: self
                .checksum
                .wrapping_add((start + 1).wrapping_mul(2 * distance + 1)),
        }
    }
}

/// Builds a searcher and runs it.
pub(crate) fn nearmatch<S: Symbol>(engine: Engine, pattern: &[S], text: &[S], k: usize) -> Digest {
    prepared(&Searcher::with_engine(pattern, k, engine).unwrap(), text)
}

pub(crate) fn prepared<S: Symbol>(searcher: &Searcher<S>, text: &[S]) -> Digest {
    let matches = searcher.find_iter(text);
    matches.fold(Digest::default(), |digest, hit| {
        digest.with(hit.start, hit.distance)
    })
}

/// Compares each alignment by vectors until it is past `k` mismatches.
pub(crate) fn vector_compare<S: Symbol>(pattern: &[S], text: &[S], k: usize) -> Digest {
    let kernels = Kernels::detect();
    kernels.vectorize(
        #[inline(always)]
        || {
            let mut digest = Digest::default();
            for (start, window) in text.windows(pattern.len()).enumerate() {
                if let Some(distance) = kernels.hamming_within(pattern, window, k) {
                    digest = digest.with(start, distance);
                }
            }
            digest
        },
    )
}

pub(crate) fn triple_accel(pattern: &[u8], text: &[u8], k: usize) -> Digest {
    hamming_search_simd_with_opts(pattern, text, k as u32, SearchType::All)
        .fold(Digest::default(), |digest, hit| {
            digest.with(hit.start, hit.k as usize)
        })
}
