//! The fingerprint of a sliding window.

use super::{BasePower, Fingerprint, KarpRabin, coefficient, field};
use crate::{Error, Result, Symbol};

/// The fingerprint of a window that grows at the back and shrinks at the front, in O(1) worst-case
/// time a step. See [`KarpRabin`] for the collision bound.
///
/// The symbols are not stored: the caller says which one leaves, and a wrong one gives a
/// meaningless fingerprint.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RollingFingerprint {
    fingerprint: Fingerprint,
    len: usize,
    /// The base raised to `len`.
    power: u64,
    base: u64,
    inverse_base: u64,
}

impl RollingFingerprint {
    /// An empty window.
    pub fn new(function: &KarpRabin) -> Self {
        Self::with_window::<u8>(function, &[])
    }

    /// A window that holds `window`.
    pub fn with_window<S: Symbol>(function: &KarpRabin, window: &[S]) -> Self {
        Self {
            fingerprint: function.fingerprint(window),
            len: window.len(),
            power: function.power(window.len()).0,
            base: function.base(),
            inverse_base: function.inverse_base,
        }
    }

    /// The fingerprint of the window.
    #[inline]
    pub fn fingerprint(&self) -> Fingerprint {
        self.fingerprint
    }

    /// The power for the length of the window.
    #[inline]
    pub fn power(&self) -> BasePower {
        BasePower(self.power)
    }

    /// The number of symbols in the window.
    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether the window has no symbols.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// Appends `symbol`.
    #[inline]
    pub fn push_back<S: Symbol>(&mut self, symbol: S) {
        self.shift_in(coefficient(symbol));
        self.power = field::multiply(self.power, self.base);
        self.len += 1;
    }

    /// Drops the first symbol, which is `first`.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfRange`] if the window is empty.
    #[inline]
    pub fn pop_front<S: Symbol>(&mut self, first: S) -> Result<()> {
        if self.is_empty() {
            return Err(Error::OutOfRange {
                what: "window position",
                value: 0,
                limit: 0,
            });
        }
        self.len -= 1;
        self.power = field::multiply(self.power, self.inverse_base);
        let first = Fingerprint(coefficient(first));
        self.fingerprint = self.fingerprint.strip_prefix(first, self.power());
        Ok(())
    }

    /// Appends `next` and drops the first symbol, which is `first`, at half the cost of the two
    /// steps.
    #[inline]
    pub fn roll<S: Symbol>(&mut self, first: S, next: S) {
        let negated_power = field::MODULUS - self.power;
        self.shift_in(field::multiply_add(
            coefficient(first),
            negated_power,
            coefficient(next),
        ));
    }

    #[inline]
    fn shift_in(&mut self, addend: u64) {
        self.fingerprint = self
            .fingerprint
            .concat(Fingerprint(addend), BasePower(self.base));
    }
}
