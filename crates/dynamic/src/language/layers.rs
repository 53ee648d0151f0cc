//! The product of a word over an aperiodic monoid, in O(log log n) time an update.
//!
//! This adapts the J-class method of Amarilli, Jachiet and Paperman, "Dynamic Membership for
//! Regular Languages". A *run* is a maximal stretch whose neighbours are all smooth, and its product
//! follows from its two ends. Consecutive runs form *groups* of two or three, whose products are
//! the letters of the next layer. A group of one occurs only in a layer with one run.
//!
//! Two neighbouring runs multiply to something strictly below one of them in the J-order. So each
//! layer is deeper in that order than the one before, as well as at most half as long, and the
//! layer numbered by the smaller of the monoid's height and log₂ n + 1 has a single run.
//!
//! An update changes a window of `c` letters in one layer and about `c/2` plus a constant in the
//! next, so all windows are of bounded size.

use nearmatch_primitives::VebSet;
use smallvec::SmallVec;

use super::monoid::{Element, IDENTITY, Ideals, Monoid};
use crate::Result;

/// An aperiodic monoid.
#[derive(Clone, Copy)]
pub(super) struct Algebra<'a> {
    pub(super) monoid: &'a Monoid,
    pub(super) ideals: &'a Ideals,
}

#[derive(Clone, Debug)]
pub(super) struct Layers {
    /// None for the empty word.
    layers: Vec<Layer>,
    product: Element,
}

/// A word whose letters lie in some of a row of slots, the first of them in slot 0. A group that
/// starts in slot `s` is the letter in slot `s / 2` of the next layer.
#[derive(Clone, Debug)]
struct Layer {
    values: Vec<Element>,
    letters: VebSet,
    run_starts: VebSet,
    group_starts: VebSet,
}

/// Slots that lose their letter or get a new one.
type Changes = SmallVec<[(usize, Option<Element>); 16]>;

#[inline]
fn count_set_operation() {
    #[cfg(test)]
    nearmatch_tests::tally::add("layer search", 1);
}

/// The last member below `slot`.
#[inline]
fn before(set: &VebSet, slot: usize) -> Option<usize> {
    count_set_operation();
    set.predecessor(slot.checked_sub(1)?)
}

/// The first member above `slot`, or the number of slots.
#[inline]
fn after(set: &VebSet, slot: usize) -> usize {
    count_set_operation();
    set.successor(slot + 1).unwrap_or(set.universe())
}

impl Layers {
    pub(super) fn new(algebra: Algebra<'_>, word: Vec<Element>) -> Result<Self> {
        let Some(halvings) = word.len().checked_ilog2() else {
            return Ok(Self {
                layers: Vec::new(),
                product: IDENTITY,
            });
        };
        let count = algebra.ideals.height.min(halvings as usize + 1);
        let mut layer = Layer::new(word)?;
        for slot in 0..layer.values.len() {
            layer.letters.insert(slot)?;
        }
        let mut layers = Vec::with_capacity(count);
        for _ in 1..count {
            let slots = layer.values.len();
            let mut next = Layer::new(vec![IDENTITY; slots.div_ceil(2)])?;
            layer.mark_runs(algebra, 0, slots - 1)?;
            layer.form_groups(algebra, 0, slots, |start, value| {
                next.values[start / 2] = value;
                Ok(next.letters.insert(start / 2).map(drop)?)
            })?;
            layers.push(std::mem::replace(&mut layer, next));
        }
        let product = layer.run_product(algebra, 0, layer.values.len());
        layers.push(layer);
        Ok(Self { layers, product })
    }

    #[inline]
    pub(super) fn product(&self) -> Element {
        self.product
    }

    /// Replaces a letter of the word. No slot used is out of range, so this does not fail.
    pub(super) fn set(
        &mut self,
        algebra: Algebra<'_>,
        position: usize,
        value: Element,
    ) -> Result<()> {
        let mut changes = Changes::new();
        changes.push((position, Some(value)));
        let top = self.layers.len() - 1;
        for (level, layer) in self.layers.iter_mut().enumerate() {
            let Some((low, high)) = layer.apply(&changes)? else {
                break;
            };
            if level == top {
                #[cfg(test)]
                nearmatch_tests::tally::add("top layer changed", 1);
                self.product = layer.run_product(algebra, 0, layer.values.len());
            } else {
                let last_marked = layer.mark_runs(algebra, low, high)?;
                layer.regroup(algebra, low, last_marked, &mut changes)?;
            }
        }
        Ok(())
    }

    pub(super) fn memory_bytes(&self) -> usize {
        let bytes = |layer: &Layer| {
            let sets = [&layer.letters, &layer.run_starts, &layer.group_starts];
            size_of::<Layer>()
                + size_of_val(&layer.values[..])
                + sets.map(VebSet::memory_bytes).iter().sum::<usize>()
        };
        self.layers.iter().map(bytes).sum()
    }
}

impl Layer {
    /// A layer with a slot for each of `values`, but no letter yet.
    fn new(values: Vec<Element>) -> Result<Self> {
        let empty = VebSet::new(values.len())?;
        Ok(Self {
            values,
            letters: empty.clone(),
            run_starts: empty.clone(),
            group_starts: empty,
        })
    }

    /// Makes the changes, and returns the first and last slot that differ, if any does.
    fn apply(&mut self, changes: &Changes) -> Result<Option<(usize, usize)>> {
        let (mut low, mut high) = (usize::MAX, 0);
        for &(slot, letter) in changes {
            count_set_operation();
            let differs = match letter {
                Some(value) => {
                    self.letters.insert(slot)?
                        | (std::mem::replace(&mut self.values[slot], value) != value)
                }
                None => {
                    self.run_starts.remove(slot);
                    self.letters.remove(slot)
                }
            };
            if differs {
                (low, high) = (low.min(slot), high.max(slot));
            }
        }
        Ok((low <= high).then_some((low, high)))
    }

    /// Decides which of the letters from `low` to the first one after `high` start a run, and
    /// returns the last slot so decided.
    fn mark_runs(
        &mut self,
        Algebra { monoid, ideals }: Algebra<'_>,
        low: usize,
        high: usize,
    ) -> Result<usize> {
        let mut previous = before(&self.letters, low);
        loop {
            let slot = previous.map_or(0, |previous| after(&self.letters, previous));
            let Some(&value) = self.values.get(slot) else {
                return Ok(slot - 1);
            };
            if previous
                .is_some_and(|previous| ideals.is_smooth(monoid, self.values[previous], value))
            {
                self.run_starts.remove(slot);
            } else {
                self.run_starts.insert(slot)?;
            }
            if slot > high {
                return Ok(slot);
            }
            previous = Some(slot);
        }
    }

    /// Groups afresh the runs around the slots from `low` to `high`, and replaces `changes` by what
    /// that changes in the next layer.
    fn regroup(
        &mut self,
        algebra: Algebra<'_>,
        low: usize,
        high: usize,
        changes: &mut Changes,
    ) -> Result<()> {
        let mut start = before(&self.group_starts, low).unwrap_or(0);
        let mut end = after(&self.group_starts, high);
        if after(&self.run_starts, start) == end {
            #[cfg(test)]
            nearmatch_tests::tally::add("lone run", 1);
            if end < self.values.len() {
                end = after(&self.group_starts, end);
            } else {
                start = before(&self.group_starts, start).unwrap_or(0);
            }
        }
        changes.clear();
        let mut old = after(&self.group_starts, start);
        while old < end {
            self.group_starts.remove(old);
            changes.push((old / 2, None));
            old = after(&self.group_starts, old);
        }
        self.form_groups(algebra, start, end, |start, value| {
            match changes.iter_mut().find(|change| change.0 == start / 2) {
                Some(change) => change.1 = Some(value),
                None => changes.push((start / 2, Some(value))),
            }
            Ok(())
        })
    }

    /// Groups the runs in `start..end` in twos, the last in a three if need be, and reports the
    /// slot and the product of each group.
    fn form_groups(
        &mut self,
        algebra: Algebra<'_>,
        mut start: usize,
        end: usize,
        mut report: impl FnMut(usize, Element) -> Result<()>,
    ) -> Result<()> {
        let (mut run, mut runs, mut product) = (start, 0, IDENTITY);
        while run < end {
            let next_run = after(&self.run_starts, run);
            if runs == 2 && next_run < end {
                self.group_starts.insert(start)?;
                report(start, product)?;
                (start, runs, product) = (run, 0, IDENTITY);
            }
            product = algebra
                .monoid
                .multiply(product, self.run_product(algebra, run, next_run));
            (run, runs) = (next_run, runs + 1);
        }
        self.group_starts.insert(start)?;
        report(start, product)
    }

    /// The product of the run that fills `start..end`.
    #[inline]
    fn run_product(&self, algebra: Algebra<'_>, start: usize, end: usize) -> Element {
        if end - start == 1 {
            return self.values[start];
        }
        let last = before(&self.letters, end).unwrap_or(start);
        #[cfg(test)]
        nearmatch_tests::tally::add(
            "run with unlike ends",
            usize::from(self.values[start] != self.values[last]),
        );
        algebra
            .ideals
            .smooth_product(self.values[start], self.values[last])
    }
}
