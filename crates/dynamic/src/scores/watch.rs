//! Spares an engine without tables from hearing of most updates.

use std::sync::atomic::{AtomicUsize, Ordering};

/// One update in so many is reported while they are sampled.
pub(super) const SAMPLING_PERIOD: usize = 128;

/// Which updates are reported: those whose position agrees with `salt` in the bits of `mask`.
///
/// The test writes nothing, so an unreported update costs little more than its store (benchmark
/// `scores/never-slower`). By default all are reported.
#[derive(Default)]
pub(super) struct Watch {
    mask: AtomicUsize,
    salt: u64,
}

impl Watch {
    #[inline(always)]
    pub(super) fn reports(&mut self, position: usize) -> bool {
        (position ^ self.salt as usize) & *self.mask.get_mut() == 0
    }

    /// Reports every update. A query calls this when it finds a table.
    #[inline]
    pub(super) fn all(&self) {
        if self.mask.load(Ordering::Relaxed) != 0 {
            self.mask.store(0, Ordering::Relaxed);
        }
    }

    /// Reports the updates to a new pseudorandom class of positions.
    pub(super) fn sample(&mut self) {
        self.salt = (self.salt ^ self.salt >> 29)
            .wrapping_mul(0x9e37_79b9_7f4a_7c15)
            .wrapping_add(1);
        *self.mask.get_mut() = SAMPLING_PERIOD - 1;
    }

    /// Reports no update, since no string has the position `usize::MAX`.
    pub(super) fn none(&mut self) {
        (*self.mask.get_mut(), self.salt) = (usize::MAX, u64::MAX);
    }
}

impl Clone for Watch {
    // Another thread's query may be building a table while the structure is cloned.
    fn clone(&self) -> Self {
        Self::default()
    }
}
