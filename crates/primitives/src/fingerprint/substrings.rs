//! The fingerprints of all substrings of one string.

use std::ops::Range;

use super::{BasePower, Fingerprint, KarpRabin};
use crate::error::check_range;
use crate::{Result, Symbol};

/// The fingerprint of any substring of a fixed string in O(1) worst-case time, from 8 bytes a
/// symbol. See [`KarpRabin`] for the collision bound.
#[derive(Clone, Debug)]
pub struct SubstringFingerprints {
    prefixes: Vec<Fingerprint>,
    /// The power for a length is the product of those for its low bits and its high bits, so about
    /// √n of each are enough.
    low_bits: u32,
    low_powers: Vec<BasePower>,
    high_powers: Vec<BasePower>,
}

impl SubstringFingerprints {
    /// Reads `string` in O(n) time.
    pub fn new<S: Symbol>(function: &KarpRabin, string: &[S]) -> Self {
        let mut prefix = Fingerprint::EMPTY;
        let longer_prefixes = string.iter().map(|&symbol| {
            prefix = function.push(prefix, symbol);
            prefix
        });
        let low_bits = (string.len() + 1).ilog2().div_ceil(2);
        let stride = function.power(1 << low_bits);
        let high_powers =
            std::iter::successors(Some(BasePower::ONE), |&power| Some(power * stride));
        Self {
            prefixes: [Fingerprint::EMPTY]
                .into_iter()
                .chain(longer_prefixes)
                .collect(),
            low_bits,
            low_powers: function.powers().take(1 << low_bits).collect(),
            high_powers: high_powers.take((string.len() >> low_bits) + 1).collect(),
        }
    }

    /// The length of the string.
    pub fn len(&self) -> usize {
        self.prefixes.len() - 1
    }

    /// Whether the string is empty.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The fingerprint of the symbols in `range`.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfRange`](crate::Error::OutOfRange) if the range is reversed or ends after the
    /// string.
    #[inline]
    pub fn fingerprint(&self, range: Range<usize>) -> Result<Fingerprint> {
        check_range(&range, self.len())?;
        let len = range.len();
        let power = self.high_powers[len >> self.low_bits]
            * self.low_powers[len & ((1 << self.low_bits) - 1)];
        Ok(self.prefixes[range.end].strip_prefix(self.prefixes[range.start], power))
    }

    /// The heap memory in use.
    pub fn memory_bytes(&self) -> usize {
        let powers = self.low_powers.capacity() + self.high_powers.capacity();
        self.prefixes.capacity() * size_of::<Fingerprint>() + powers * size_of::<BasePower>()
    }
}
