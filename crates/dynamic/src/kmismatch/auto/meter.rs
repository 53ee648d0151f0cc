//! The counts of operations that `Auto` decides by. They lie on the path of every call.

use std::sync::atomic::{AtomicU64, Ordering};

use crate::kmismatch::engine::Side;

/// Queries are counted only so far between two reviews, so that threads stop writing to the count.
pub(super) const COUNTED_QUERIES: u32 = 1 << 22;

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
    /// For each [`Side`], a signed countdown of the updates that nobody needs to hear of, because the
    /// engine is direct and no review is due. One instruction then both counts and tests.
    quiet: [Counter; 2],
    /// Where both countdowns began.
    first_quiet: u64,
    /// The queries in the low half, from `first_query` on, and in the high half those at matches.
    queries: Counter,
    first_query: u32,
    /// The letters that the direct engine compared.
    pub(super) compared: Counter,
    /// Until it has compared this many, the pilot need not hear of a query. It is 0 unless the engine
    /// is direct and no position is pinned.
    pub(super) unwatched_letters: Counter,
    pub(super) listed: Counter,
    /// Not 0 once a look-up without pins has found that queries are no longer counted.
    ignores_look_ups: Counter,
}

impl Meter {
    /// A meter that lets so many updates of each string pass, and counts at most so many queries.
    pub(super) fn new(quiet_updates: u64, counted_queries: u32) -> Self {
        let meter = Self {
            first_quiet: quiet_updates,
            first_query: COUNTED_QUERIES.saturating_sub(counted_queries),
            ..Self::default()
        };
        meter.quiet.iter().for_each(|left| left.set(quiet_updates));
        meter.queries.set(meter.first_query.into());
        meter
    }

    /// The meter of a forced engine, which counts no queries.
    pub(in crate::kmismatch) fn idle(is_direct: bool, is_unpinned: bool) -> Self {
        let endless_if = |condition| if condition { u64::MAX / 2 } else { 0 };
        let meter = Self::new(endless_if(is_direct), 0);
        (meter.unwatched_letters).set(endless_if(is_direct && is_unpinned));
        meter
    }

    /// Counts an update, and returns whether the engine and the pilot have to hear of it.
    #[inline(always)]
    pub(in crate::kmismatch) fn count_update(&mut self, side: Side) -> bool {
        let left = self.quiet[side as usize].0.get_mut();
        *left = left.wrapping_sub(1);
        left.cast_signed() < 0
    }

    /// Makes the next update and all queries heard of. The counts of updates are lost.
    pub(super) fn wake(&self) {
        self.quiet.iter().for_each(|left| left.set(0));
        self.unwatched_letters.set(0);
    }

    /// The number of updates of the text, and of the pattern.
    #[inline(always)]
    pub(super) fn updates(&self) -> (u64, u64) {
        let count = |side: Side| (self.first_quiet).wrapping_sub(self.quiet[side as usize].get());
        (count(Side::Text), count(Side::Pattern))
    }

    /// Whether a query may compare the letters without asking the engine or the pilot.
    #[inline(always)]
    pub(in crate::kmismatch) fn is_unwatched(&self) -> bool {
        self.compared.get() < self.unwatched_letters.get()
    }

    #[inline(always)]
    pub(super) fn counts_queries(&self) -> bool {
        (self.queries.get() as u32) < COUNTED_QUERIES
    }

    /// Counts a query that compared so many letters.
    #[inline(always)]
    pub(in crate::kmismatch) fn count_query(&self, is_match: bool, compared: usize) {
        let counts = self.queries.get();
        if (counts as u32) < COUNTED_QUERIES {
            self.queries.set(counts + 1 + (u64::from(is_match) << 32));
            if compared > 0 {
                self.compared.add(compared);
            }
        }
    }

    /// Whether the table alone answers a query: no position is pinned, and nothing is counted.
    #[inline(always)]
    pub(in crate::kmismatch) fn ignores_look_ups(&self) -> bool {
        self.ignores_look_ups.get() != 0
    }

    /// Counts a query of the table, for a pattern without pinned positions.
    #[inline(always)]
    pub(in crate::kmismatch) fn count_look_up(&self, is_match: bool) {
        if self.counts_queries() {
            self.count_query(is_match, 0);
        } else {
            self.ignores_look_ups.set(1);
        }
    }

    /// The number of queries, and of those at matches.
    pub(super) fn queries(&self) -> (f64, f64) {
        let counts = self.queries.get();
        (
            f64::from(counts as u32 - self.first_query),
            (counts >> 32) as f64,
        )
    }
}
