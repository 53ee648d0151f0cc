//! Tables that queries rebuild once correcting them has cost as much as a rebuild.
//!
//! Let a rebuild take R and a correction c for each change. With r updates for each query, a block
//! is rebuilt about every √(2R r / c) updates, which is the best fixed interval for that mix.
//!
//! Under `Auto` a block may also be without a table. Its queries are then left to the caller to
//! scan, until they have cost several rebuilds within a span of updates that a table would outlive.

use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use super::correction::Correction;
use super::counter::Counter;
use super::packed::FifthLetter;
use super::rebuild::{Input, Rebuild};
use super::score::{Score, ScoreTotal};
use super::strings::{View, heap_bytes};
use super::table::{Table, Update};
use super::watch::sampling_period;
use crate::blocks::Blocks;
use crate::{Result, Symbol};

/// Scans must cost this many rebuilds before one is made. Even if that table is never used, `Auto`
/// is then only a quarter slower than scanning (benchmark `scores/never-slower`).
const SCANS_PER_REBUILD: f64 = 4.0;
/// The share of a rebuild that may be spent on keeping a table that no query has paid for.
const FIRST_CREDIT: f64 = 1.0 / 64.0;
/// The time to list a change, and the further time for each change already listed.
const UPKEEP_NANOS: (f64, f64) = (20.0, 0.05);

/// When tables are given up.
#[derive(Clone, Copy)]
pub(super) struct Policy {
    /// Whether a query may be left to the caller, and a table that does not pay be dropped.
    pub(super) may_scan: bool,
    /// The updates after which a table is dropped, if that is not to follow from costs.
    pub(super) interval: Option<usize>,
    /// The time to correct a change, for a block that has no table to ask.
    pub(super) correction_nanos: f64,
    /// The time of the longest scan, or infinity if there is none.
    pub(super) scan_nanos: f64,
}

impl Policy {
    /// The most changes that a table is kept for.
    fn most_changes(&self, rebuild_nanos: f64, correction_nanos: f64) -> f64 {
        let balanced = 8.0 * (rebuild_nanos / correction_nanos).sqrt();
        let useful = self.scan_nanos / correction_nanos;
        self.interval.map_or(balanced.min(useful), |u| u as f64)
    }
}

#[derive(Clone)]
struct Block<S, T> {
    table: Option<Table<S, T>>,
    /// A table that a query has built since the last update. It supersedes `table`.
    fresh: OnceLock<Table<S, T>>,
    /// The updates that `table` has seen.
    age: usize,
    rebuild_nanos: Counter,
    /// The updates to the block's text, as far as they were reported.
    text_updates: u64,
    /// The time that queries have spent for want of a rebuild.
    debt: Counter,
    /// What [`Amortized::updates_in`] was when a block without a table began to run up its debt.
    debt_since: Counter,
    /// The time that the table has saved queries, less what it has cost updates.
    credit: Counter,
}

/// What queries need exclusive access to.
struct Shared<S> {
    rebuild: Rebuild<S>,
    /// The blocks that have a table.
    live: Vec<usize>,
}

struct SharedLock<S>(Mutex<Shared<S>>);

impl<S> SharedLock<S> {
    // A rebuild always starts over, so one that a score's panic cut short does no harm.
    fn lock(&self) -> MutexGuard<'_, Shared<S>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    #[inline]
    fn live(&mut self) -> &mut Vec<usize> {
        &mut (self.0.get_mut().unwrap_or_else(PoisonError::into_inner)).live
    }
}

pub(super) struct Amortized<S, T> {
    layout: Blocks,
    blocks: Vec<Block<S, T>>,
    shared: SharedLock<S>,
    policy: Policy,
    rebuilds: Counter,
    pattern_updates: u64,
}

impl<S: Symbol, T: Clone> Clone for Amortized<S, T> {
    fn clone(&self) -> Self {
        // The lock keeps the list of live blocks and the blocks themselves in step.
        let shared = self.shared.lock();
        Self {
            blocks: self.blocks.clone(),
            shared: SharedLock(Mutex::new(Shared {
                rebuild: shared.rebuild.fresh(),
                live: shared.live.clone(),
            })),
            rebuilds: self.rebuilds.clone(),
            ..*self
        }
    }
}

/// A total, with the time that it took.
pub(super) struct Answer<T> {
    pub(super) total: T,
    pub(super) nanos: f64,
}

impl<S: Symbol, T: ScoreTotal> Amortized<S, T> {
    /// Blocks that have no tables yet.
    pub(super) fn new(
        layout: Blocks,
        rebuild: Rebuild<S>,
        rebuild_nanos: f64,
        policy: Policy,
    ) -> Self {
        let block = Block {
            table: None,
            fresh: OnceLock::new(),
            age: 0,
            text_updates: 0,
            rebuild_nanos: Counter::new(rebuild_nanos),
            debt: Counter::default(),
            debt_since: Counter::default(),
            credit: Counter::default(),
        };
        Self {
            layout,
            blocks: vec![block; layout.count()],
            shared: SharedLock(Mutex::new(Shared {
                rebuild,
                live: Vec::new(),
            })),
            policy,
            rebuilds: Counter::default(),
            pattern_updates: 0,
        }
    }

    pub(super) fn build_all(
        &self,
        score: &impl Score<S, Total = T>,
        strings: View<S>,
    ) -> Result<()> {
        (0..self.blocks.len()).try_for_each(|index| self.rebuild(score, strings, index).map(drop))
    }

    pub(super) fn is_in_use(&self) -> bool {
        !self.policy.may_scan || !self.shared.lock().live.is_empty()
    }

    pub(super) fn rebuilds(&self) -> u64 {
        self.rebuilds.get() as u64
    }

    /// Notes an update that is about to be made. If there is no table, a sample of the updates will
    /// do until a query is answered from one, and this returns the period of that sample.
    pub(super) fn update(
        &mut self,
        score: &impl Score<S, Total = T>,
        strings: View<S>,
        update: Update<S>,
    ) -> Option<usize> {
        let idle = self.shared.live().is_empty() && self.policy.may_scan;
        let period = idle.then(|| sampling_period(strings.pattern.len()));
        let weight = period.unwrap_or(1) as u64;
        let changes = update.old != update.new;
        if update.in_pattern {
            self.pattern_updates += weight;
            let mut live = std::mem::take(self.shared.live());
            live.retain(|&index| !(changes && self.drops_table(score, strings, index, update)));
            *self.shared.live() = live;
        } else {
            for index in self.layout.covering(update.position) {
                self.blocks[index].text_updates += weight;
                if !idle && changes && self.drops_table(score, strings, index, update) {
                    self.shared.live().retain(|&other| other != index);
                }
            }
        }
        period
    }

    /// Records an update in a block's table, or drops the table and says so.
    fn drops_table(
        &mut self,
        score: &impl Score<S, Total = T>,
        strings: View<S>,
        index: usize,
        update: Update<S>,
    ) -> bool {
        let (block, policy) = (&mut self.blocks[index], &self.policy);
        let (rebuild_nanos, span) = (block.rebuild_nanos.get(), self.layout.span(index));
        if let Some(fresh) = block.fresh.take() {
            (block.table, block.age) = (Some(fresh), 0);
            block.debt.set(0.0);
            block.credit.set(rebuild_nanos * FIRST_CREDIT);
        }
        let Some(table) = &mut block.table else {
            return false;
        };
        if policy.may_scan && block.debt.get() > table.patch_nanos(score) {
            table.patch(score, &strings.text[span.clone()]);
            block.age = 0;
            block.debt.set(0.0);
            self.rebuilds.add(1.0);
        }
        table.record(update.in_block(span.start));
        block.age += 1;
        let changes = table.changes() as f64;
        let credit = (block.credit).add(-UPKEEP_NANOS.0 - UPKEEP_NANOS.1 * changes);
        let most_changes = policy.most_changes(rebuild_nanos, table.correction_nanos(score));
        let expired = match policy.interval {
            Some(interval) => block.age >= interval,
            None => changes > most_changes || policy.may_scan && credit < 0.0,
        };
        if expired {
            #[cfg(test)]
            nearmatch_tests::tally::add("table dropped", 1);
            block.table = None;
            self.forgive_debt(index);
        }
        expired
    }

    /// About how many updates have reached a block.
    fn updates_in(&self, index: usize) -> f64 {
        (self.pattern_updates + self.blocks[index].text_updates) as f64
    }

    fn forgive_debt(&self, index: usize) {
        self.blocks[index].debt.set(0.0);
        self.blocks[index].debt_since.set(self.updates_in(index));
    }

    /// The score at a valid `start`, or `None` if the caller is to scan, which takes `scan_nanos`.
    pub(super) fn query(
        &self,
        score: &impl Score<S, Total = T>,
        strings: View<S>,
        start: usize,
        scan_nanos: f64,
    ) -> Result<Option<Answer<T>>> {
        let index = self.layout.owner(start);
        let (block, policy) = (&self.blocks[index], &self.policy);
        let scan_nanos = if policy.may_scan {
            scan_nanos
        } else {
            f64::INFINITY
        };
        let offset = start - self.layout.starts(index).start;
        let read = |table: &Table<S, T>| {
            let total = table.totals[offset];
            Some(Answer { total, nanos: 0.0 })
        };
        if let Some(table) = block.fresh.get() {
            return Ok(read(table));
        }
        let rebuild_nanos = block.rebuild_nanos.get();
        if let Some(table) = &block.table {
            let correction = Correction::new(table, offset);
            let nanos = correction.len() as f64 * table.correction_nanos(score);
            if nanos <= scan_nanos {
                // A correction and its share of the next rebuild may cost no more than a scan and its.
                let share = nanos.min(scan_nanos * (1.0 + 1.0 / SCANS_PER_REBUILD) - nanos);
                if policy.interval.is_none() && block.debt.add(share) > rebuild_nanos {
                    #[cfg(test)]
                    nearmatch_tests::tally::add("rebuild after corrections", 1);
                    return self.rebuild(score, strings, index).map(read);
                }
                let credit = block.credit.get() + scan_nanos - nanos;
                block.credit.set(credit.min(rebuild_nanos));
                let total = correction.total(score, &strings.text[start - offset..]);
                return Ok(Some(Answer { total, nanos }));
            }
        } else if self.updates_in(index) - block.debt_since.get()
            > policy.most_changes(rebuild_nanos, policy.correction_nanos)
        {
            self.forgive_debt(index);
        }
        if policy.may_scan && block.debt.add(scan_nanos / SCANS_PER_REBUILD) <= rebuild_nanos {
            #[cfg(test)]
            nearmatch_tests::tally::add("score work", scan_nanos as usize);
            return Ok(None);
        }
        #[cfg(test)]
        nearmatch_tests::tally::add("rebuild for want of a table", 1);
        self.rebuild(score, strings, index).map(read)
    }

    #[cold]
    fn rebuild(
        &self,
        score: &impl Score<S, Total = T>,
        strings: View<S>,
        index: usize,
    ) -> Result<&Table<S, T>> {
        let (block, mut shared) = (&self.blocks[index], self.shared.lock());
        if let Some(table) = block.fresh.get() {
            return Ok(table);
        }
        let input = Input {
            score,
            pattern: strings.pattern,
            text: &strings.text[self.layout.span(index)],
        };
        let mut table = Table::new(input.pattern, input.text, FifthLetter::Widens);
        let nanos = shared.rebuild.run(&input, &mut table.totals)?;
        block.rebuild_nanos.set(nanos);
        self.rebuilds.add(1.0);
        if block.table.is_none() {
            shared.live.push(index);
        }
        Ok(block.fresh.get_or_init(|| table))
    }

    pub(super) fn memory_bytes(&self) -> usize {
        let shared = self.shared.lock();
        let tables =
            (self.blocks.iter()).flat_map(|block| block.table.iter().chain(block.fresh.get()));
        tables.map(Table::memory_bytes).sum::<usize>()
            + shared.rebuild.memory_bytes()
            + heap_bytes(&shared.live)
            + heap_bytes(&self.blocks)
    }
}
