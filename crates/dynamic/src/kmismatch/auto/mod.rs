//! `Auto`: counts the operations, and changes engine once another would have saved its own price.
//!
//! This is the rule for renting skis. Each candidate has a *regret*: what it would have saved since
//! it last began to be the cheaper. A change waits until that passes the cost of building, so a
//! stream that keeps changing its nature loses at most a constant factor. Nothing reads a clock,
//! and the same operations always lead to the same engines.

mod plan;

use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};

use nearmatch_primitives::{Kernels, Symbol};

use self::plan::{CANDIDATES, Costs, Mix};
use super::options::KMismatchOptions;
use super::profile::Profile;
use super::state::State;
use super::tracked::Outlook;
use super::view::View;

/// The index of the direct engine in [`CANDIDATES`].
const DIRECT: usize = 0;
/// A candidate must be this many times as fast as the engine in use, since the model is rough.
const MARGIN: f64 = 1.25;
/// The time between two reviews, and the most updates.
const REVIEW_NANOS: f64 = 20_000.0;
const REVIEW_UPDATES: f64 = 2048.0;
/// What was seen of an engine is forgotten after this many times the cost of trying it again.
const MEMORY_IN_BUILDS: f64 = 16.0;
/// The updates and queries that a first engine has to pay for itself in, without and with a hint.
const SHORT_RUN: f64 = 8192.0;
const LONG_RUN: f64 = 1e12;
/// Queries are counted only so far between two reviews, so that threads stop writing to the count.
const COUNTED_QUERIES: u64 = 1 << 22;

/// A count that `&self` can add to. Threads may lose each other's additions, which is harmless.
#[derive(Debug, Default)]
struct Counter(AtomicU64);

impl Counter {
    #[inline(always)]
    fn get(&self) -> u64 {
        self.0.load(Ordering::Relaxed)
    }

    #[inline(always)]
    fn set(&self, value: u64) {
        self.0.store(value, Ordering::Relaxed);
    }

    #[inline(always)]
    fn add(&self, amount: usize) -> u64 {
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
struct Meter {
    updates: u32,
    pattern_updates: u32,
    queries: Counter,
    /// The queries at matches.
    hits: Counter,
    /// The letters that the direct engine compared.
    compared: Counter,
    listed: Counter,
}

/// Chooses the engine of one structure.
#[derive(Clone, Debug)]
pub(super) struct Pilot<S: Symbol> {
    meter: Meter,
    /// The number of updates at which the next review is due.
    review_at: u32,
    /// The number of compared letters at which a query looks for a better engine.
    reconsider_at: Counter,
    /// An engine that a query built, with its index. The next update adopts it.
    early: OnceLock<(usize, State<S>)>,
    current: usize,
    costs: [Option<Costs>; CANDIDATES.len()],
    regrets: [f64; CANDIDATES.len()],
    profile: Profile,
    /// The tracked engine as last seen.
    lists: Option<Outlook>,
    /// The letters that it takes to refute an alignment, as last seen.
    refutation: f64,
    /// The time since the profile was taken.
    age: f64,
    options: KMismatchOptions,
}

impl<S: Symbol> Pilot<S> {
    /// A pilot, and the engine to start with.
    pub(super) fn new(view: View<'_, S>, options: KMismatchOptions) -> (Self, State<S>) {
        let profile = Profile::new(view);
        let mut pilot = Self {
            meter: Meter::default(),
            review_at: 16,
            reconsider_at: Counter::default(),
            early: OnceLock::new(),
            current: DIRECT,
            costs: plan::costs(&profile, None, options.memory_limit),
            regrets: <_>::default(),
            profile,
            lists: None,
            refutation: profile.letters_to_refute(profile.k),
            age: 0.0,
            options,
        };
        let ((updates, queries), run) = match options.expected_mix {
            Some(mix) => (mix, LONG_RUN),
            None => ((1, 1), SHORT_RUN),
        };
        let share = run / (f64::from(updates) + f64::from(queries));
        let mix = Mix::expected(
            &profile,
            share * f64::from(updates),
            share * f64::from(queries),
        );
        // Building the tracked engine shows what it really costs, which may change the choice.
        let mut state = State::Direct;
        for _ in CANDIDATES {
            let best = plan::cheapest(&pilot.costs, &mix, pilot.current);
            if best != pilot.current {
                pilot.change(&mut state, view, best);
            }
        }
        (pilot, state)
    }

    /// The engine that answers queries.
    #[inline]
    pub(super) fn serving<'a>(&'a self, state: &'a State<S>) -> &'a State<S> {
        self.early.get().map_or(state, |early| &early.1)
    }

    #[inline(always)]
    pub(super) fn distance(
        &self,
        state: &State<S>,
        view: View<'_, S>,
        start: usize,
    ) -> Option<usize> {
        let counts = self.meter.queries.get() < COUNTED_QUERIES;
        let distance = match self.serving(state) {
            State::Direct if counts => self.compare(view, start),
            state => state.distance(view, start),
        };
        if counts {
            self.meter.queries.add(1);
            self.meter.hits.add(usize::from(distance.is_some()));
        }
        distance
    }

    /// Answers a query as the direct engine does, and counts the letters that this takes.
    #[inline(always)]
    fn compare(&self, view: View<'_, S>, start: usize) -> Option<usize> {
        let window = &view.text[start..];
        let (distance, read) = match view.pattern.letters() {
            Some(letters) if view.pattern.pinned().is_empty() => {
                let (distance, read) = Kernels::detect().hamming_until(letters, window, view.k);
                ((distance <= view.k).then_some(distance), read)
            }
            _ => match view.pattern.distance_within(window, view.k) {
                None => (None, self.refutation as usize),
                distance => (distance, view.pattern.len()),
            },
        };
        if self.meter.compared.add(read) > self.reconsider_at.get() {
            self.reconsider(view);
        }
        distance
    }

    /// The engine that is to list the matches among `starts`.
    pub(super) fn listing<'a>(
        &'a self,
        state: &'a State<S>,
        view: View<'_, S>,
        starts: &Range<usize>,
    ) -> &'a State<S> {
        let listed = self.meter.listed.add(starts.len());
        // One pass over the text is never worth an index.
        if listed > view.alignments() as u64 && matches!(self.serving(state), State::Direct) {
            self.reconsider(view);
        }
        self.serving(state)
    }

    /// Leaves the direct engine between two updates, if the queries so far have paid for that.
    #[cold]
    fn reconsider(&self, view: View<'_, S>) {
        let mix = self.mix(true);
        let paid = self.costs[DIRECT].map_or(0.0, |costs| costs.of(&mix));
        let mut next = self.meter.compared.get().saturating_mul(2).max(1 << 20);
        if let Some(best) = self.overdue(&self.regrets_after(paid, &mix), &mix) {
            match State::new(CANDIDATES[best], view, &self.options) {
                // If another thread was faster, its engine serves as well.
                Ok(state) => drop(self.early.set((best, state))),
                Err(_) => next = u64::MAX,
            }
            #[cfg(test)]
            nearmatch_tests::tally::add("engines built by a query", 1);
        }
        self.reconsider_at.set(next);
    }

    /// Adopts the engine that a query built. It must not miss an update.
    #[inline(always)]
    pub(super) fn before_update(&mut self, state: &mut State<S>) {
        if self.early.get_mut().is_some() {
            self.adopt(state);
        }
    }

    #[cold]
    fn adopt(&mut self, state: &mut State<S>) {
        if let Some((index, early)) = self.early.take() {
            *state = early;
            self.settle(state, index);
        }
    }

    /// Counts an update that `state` has taken in.
    #[inline(always)]
    pub(super) fn after_update(
        &mut self,
        state: &mut State<S>,
        view: View<'_, S>,
        in_pattern: bool,
    ) {
        self.meter.updates += 1;
        self.meter.pattern_updates += u32::from(in_pattern);
        if self.meter.updates >= self.review_at {
            self.review(state, view);
        }
    }

    /// Goes back to the direct engine, which takes any pattern.
    pub(super) fn fall_back(&mut self, state: &mut State<S>) {
        *state = State::Direct;
        self.settle(state, DIRECT);
    }

    #[cold]
    fn review(&mut self, state: &mut State<S>, view: View<'_, S>) {
        let mix = self.mix(self.current == DIRECT);
        let hits = self.meter.hits.get() as f64;
        if self.current == DIRECT && mix.queries > hits {
            let refuting = mix.compared - hits * view.pattern.len() as f64;
            self.refutation = refuting.max(0.0) / (mix.queries - hits);
        }
        self.meter = Meter::default();

        let has_classes = view.pattern.letters().is_none();
        let mut stale = has_classes != self.profile.has_classes;
        self.profile.has_classes = has_classes;
        if let State::Tracked(tracked) = state {
            self.lists = Some(tracked.take_outlook(mix.text_updates));
            stale = true;
        }
        if stale {
            self.costs = plan::costs(&self.profile, self.lists, self.options.memory_limit);
        }
        let Some(costs) = self.costs[self.current] else {
            return self.fall_back(state);
        };

        let paid = costs.of(&mix);
        let updates = mix.text_updates + mix.pattern_updates;
        self.review_at = (REVIEW_NANOS * updates / paid).clamp(1.0, REVIEW_UPDATES) as u32;
        self.regrets = self.regrets_after(paid, &mix);
        self.age += paid;
        if let Some(best) = self.overdue(&self.regrets, &mix) {
            self.change(state, view, best);
        } else if self.age > MEMORY_IN_BUILDS * (REVIEW_NANOS + self.lists.map_or(0.0, |l| l.build))
        {
            // The strings may have drifted.
            self.age = 0.0;
            self.profile = Profile::new(view);
            self.lists = self.lists.filter(|_| matches!(state, State::Tracked(_)));
            self.costs = plan::costs(&self.profile, self.lists, self.options.memory_limit);
        }
        self.reconsider_at.set(1 << 20);
    }

    /// The operations since the last review. Only the direct engine has `measured` its comparisons.
    fn mix(&self, measured: bool) -> Mix {
        let meter = &self.meter;
        let (queries, hits) = (meter.queries.get() as f64, meter.hits.get() as f64);
        Mix {
            text_updates: f64::from(meter.updates - meter.pattern_updates),
            pattern_updates: f64::from(meter.pattern_updates),
            queries,
            compared: if measured {
                meter.compared.get() as f64
            } else {
                hits * self.profile.pattern_len as f64 + (queries - hits) * self.refutation
            },
            listed: meter.listed.get() as f64,
        }
    }

    fn regrets_after(&self, paid: f64, mix: &Mix) -> [f64; CANDIDATES.len()] {
        std::array::from_fn(|index| match self.costs[index] {
            Some(costs) => (self.regrets[index] + paid - MARGIN * costs.of(mix)).max(0.0),
            None => 0.0,
        })
    }

    /// The cheapest candidate whose regret covers building it, and losing the engine in use.
    fn overdue(&self, regrets: &[f64], mix: &Mix) -> Option<usize> {
        let invested = self.costs[self.current].map_or(0.0, |costs| costs.build);
        (0..CANDIDATES.len())
            .filter_map(|index| Some((index, self.costs[index]?)))
            .filter(|&(index, costs)| regrets[index] > costs.build.max(invested))
            .min_by(|a, b| a.1.of(mix).total_cmp(&b.1.of(mix)))
            .map(|(index, _)| index)
    }

    fn change(&mut self, state: &mut State<S>, view: View<'_, S>, index: usize) {
        // The old engine goes first, so that the two never take memory together.
        *state = State::Direct;
        match State::new(CANDIDATES[index], view, &self.options) {
            Ok(built) => {
                *state = built;
                self.settle(state, index);
            }
            Err(_) => {
                self.settle(state, DIRECT);
                self.costs[index] = None;
            }
        }
    }

    /// Starts afresh on the engine `index`.
    fn settle(&mut self, state: &mut State<S>, index: usize) {
        #[cfg(test)]
        nearmatch_tests::tally::add("engine changes", 1);
        if let State::Tracked(tracked) = state {
            self.lists = Some(tracked.take_outlook(0.0));
            self.costs = plan::costs(&self.profile, self.lists, self.options.memory_limit);
        }
        self.current = index;
        self.meter = Meter::default();
        self.regrets = <_>::default();
        self.review_at = 16;
        self.age = 0.0;
    }

    pub(super) fn memory_bytes(&self) -> usize {
        size_of::<Self>() + self.early.get().map_or(0, |early| early.1.memory_bytes())
    }
}
