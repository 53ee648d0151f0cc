//! Spares an engine without tables from hearing of most updates.

use std::sync::atomic::{AtomicUsize, Ordering};

/// One update in so many is reported while they are sampled, a power of two.
///
/// It takes some ten thousand scans to earn a table, so a sparse sample still shows whether
/// updates are too frequent for one (benchmark `scores/never-slower`).
pub(super) fn sampling_period(pattern_len: usize) -> usize {
    (pattern_len / 4).clamp(1, 2048).next_power_of_two()
}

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
    #[inline(always)]
    pub(super) fn all(&self) {
        if self.mask.load(Ordering::Relaxed) != 0 {
            self.mask.store(0, Ordering::Relaxed);
        }
    }

    /// Reports the updates to a new pseudorandom class of positions.
    pub(super) fn sample(self, period: usize) -> Self {
        let salt = (self.salt ^ self.salt >> 29).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        Self {
            mask: AtomicUsize::new(period - 1),
            salt: salt.wrapping_add(1),
        }
    }

    /// Reports no update, since no string has the position `usize::MAX`.
    pub(super) fn none() -> Self {
        Self {
            mask: AtomicUsize::new(usize::MAX),
            salt: u64::MAX,
        }
    }
}

impl Clone for Watch {
    // Another thread's query may be building a table while the structure is cloned.
    fn clone(&self) -> Self {
        Self::default()
    }
}
