//! The counts of operations that `Auto` decides by. They lie on the path of every call.

use std::sync::atomic::{AtomicU64, Ordering};

/// Queries are counted only so far between two reviews, so that threads stop writing to the count.
const COUNTED_QUERIES: u32 = 1 << 22;

/// A count that `&self` can add to. Threads may lose each other's additions, which is harmless.
#[derive(Debug, Default)]
pub(super) struct Counter(AtomicU64);

impl Counter {
    #[inline(always)]
    pub(super) fn get(&self) -> u64 {
        self.0.load(Ordering::Relaxed)
    }

    #[inline(always)]
    pub(super) fn set(&self, value: u64) {
        self.0.store(value, Ordering::Relaxed);
    }

    #[inline(always)]
    pub(super) fn add(&self, amount: usize) -> u64 {
        let sum = self.get().wrapping_add(amount as u64);
        self.set(sum);
        sum
    }
}

impl Clone for Counter {
    fn clone(&self) -> Self {
        Self(AtomicU64::new(self.get()))
    }
}

/// The operations since the last review.
#[derive(Clone, Debug, Default)]
pub(in crate::kmismatch) struct Meter {
    /// Those of the text, and those of the pattern. An update adds to one count only, because a second
    /// addition would double the time of a direct update.
    updates: [u64; 2],
    /// While neither count has reached this, nobody needs to hear of an update: the engine is direct
    /// and no review is due.
    pub(super) quiet_until: Counter,
    /// The queries in the low half, and in the high half those at matches.
    queries: Counter,
    /// The letters that the direct engine compared.
    pub(super) compared: Counter,
    pub(super) listed: Counter,
}

impl Meter {
    /// The meter of a forced engine, which counts no queries.
    pub(in crate::kmismatch) fn idle(is_direct: bool) -> Self {
        let meter = Self::default();
        meter.queries.set(COUNTED_QUERIES.into());
        meter.quiet_until.set(if is_direct { u64::MAX } else { 0 });
        meter
    }

    /// Counts an update, and returns whether the engine and the pilot have to hear of it.
    #[inline(always)]
    pub(in crate::kmismatch) fn count_update(&mut self, in_pattern: bool) -> bool {
        let count = &mut self.updates[usize::from(in_pattern)];
        *count += 1;
        *count >= *self.quiet_until.0.get_mut()
    }

    /// The number of updates of the text, and of the pattern.
    #[inline(always)]
    pub(super) fn updates(&self) -> (u64, u64) {
        (self.updates[0], self.updates[1])
    }

    #[inline(always)]
    pub(in crate::kmismatch) fn counts_queries(&self) -> bool {
        (self.queries.get() as u32) < COUNTED_QUERIES
    }

    #[inline(always)]
    pub(in crate::kmismatch) fn count_query(&self, is_match: bool) {
        let counts = self.queries.get();
        if (counts as u32) < COUNTED_QUERIES {
            self.queries.set(counts + 1 + (u64::from(is_match) << 32));
        }
    }

    /// The number of queries, and of those at matches.
    pub(super) fn queries(&self) -> (f64, f64) {
        let counts = self.queries.get();
        (f64::from(counts as u32), (counts >> 32) as f64)
    }
}
