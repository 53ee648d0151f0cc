//! A statistic that queries keep through a shared reference.

use std::sync::atomic::{AtomicU64, Ordering};

/// A number that steers costs and never answers, so threads may overwrite each other's values.
#[derive(Debug, Default)]
pub(super) struct Counter(AtomicU64);

impl Counter {
    pub(super) fn new(value: f64) -> Self {
        Self(AtomicU64::new(value.to_bits()))
    }

    #[inline]
    pub(super) fn get(&self) -> f64 {
        f64::from_bits(self.0.load(Ordering::Relaxed))
    }

    /// Writes only a new value, so that threads that agree can share the cache line.
    #[inline]
    pub(super) fn set(&self, value: f64) {
        if self.get() != value {
            self.0.store(value.to_bits(), Ordering::Relaxed);
        }
    }

    /// Adds `amount` and returns the sum.
    #[inline]
    pub(super) fn add(&self, amount: f64) -> f64 {
        let sum = self.get() + amount;
        self.set(sum);
        sum
    }
}

impl Clone for Counter {
    fn clone(&self) -> Self {
        Self::new(self.get())
    }
}
