//! `Auto`: counts the operations, and changes engine once another would have saved its own price.
//!
//! This is the rule for renting skis. Each candidate has a *regret*: what it would have saved since
//! it last began to be the cheaper. A change waits until that passes the cost of building, so a
//! stream that keeps changing its nature loses a bounded factor, and changes that follow each other
//! quickly make the next wait longer. Nothing reads a clock: on one thread, the same operations always
//! lead to the same engines.

mod meter;
mod plan;

use std::ops::Range;
use std::sync::OnceLock;

use nearmatch_primitives::Symbol;

pub(super) use self::meter::Meter;
use self::meter::{COUNTED_QUERIES, Counter};
use self::plan::{CANDIDATES, Costs, Mix};
use super::options::KMismatchOptions;
use super::profile::Profile;
use super::state::State;
use super::tracked::Outlook;
use super::view::View;

/// Indexes in [`CANDIDATES`].
const DIRECT: usize = 0;
const TABLE: usize = 1;
/// A candidate must be this many times as fast as the engine in use, since the model is rough.
const MARGIN: f64 = 1.2;
/// The time between two reviews, and the fewest updates before the first and the most before any.
const REVIEW_NANOS: f64 = 40_000.0;
const REVIEW_UPDATES: (u64, f64) = (16, 8192.0);
/// The letters that direct queries compare before the first of them looks for a better engine.
const RECONSIDER_LETTERS: u64 = 1 << 20;
/// What was seen of an engine is forgotten after this many times the cost of trying it again.
const MEMORY_IN_BUILDS: f64 = 32.0;
/// Looking at the strings afresh, for each letter of the text.
const SURVEY_NANOS: f64 = 0.2;
/// The most builds that a regret may have to cover.
const MAX_PATIENCE: f64 = 16.0;
/// The updates and queries that a first engine has to pay for itself in, without and with a hint.
const SHORT_RUN: f64 = 8192.0;
const LONG_RUN: f64 = 1e8;

/// Chooses the engine of one structure.
#[derive(Clone, Debug)]
pub(super) struct Pilot<S: Symbol> {
    /// The number of updates of one string at which the next review is due.
    review_at: u64,
    /// The number of compared letters at which a query looks for a better engine.
    reconsider_at: Counter,
    /// An engine that a query built, with its index. The next update adopts it.
    early: OnceLock<(usize, State<S>)>,
    current: usize,
    costs: [Option<Costs>; CANDIDATES.len()],
    /// The candidates that have passed a limit.
    refused: [bool; CANDIDATES.len()],
    regrets: [f64; CANDIDATES.len()],
    /// The number of builds that a regret has to cover.
    patience: f64,
    profile: Profile,
    /// How far the strings are from periodic, where that matters.
    noise: Option<usize>,
    /// The tracked engine as last seen.
    lists: Option<Outlook>,
    /// The letters that it takes to refute an alignment, as last seen.
    refutation: f64,
    /// The time since the profile was taken or the engine changed.
    age: f64,
    is_unpinned: bool,
    /// Whether matches were listed before the last review.
    is_listing: bool,
    options: KMismatchOptions,
}

impl<S: Symbol> Pilot<S> {
    /// A pilot, with its meter and the engine to start with.
    pub(super) fn new(view: View<'_, S>, mut options: KMismatchOptions) -> (Self, Meter, State<S>) {
        let profile = Profile::new(view);
        options
            .trade_off
            .get_or_insert(plan::balanced_trade_off(&profile));
        let mut pilot = Self {
            review_at: REVIEW_UPDATES.0,
            reconsider_at: Counter::default(),
            early: OnceLock::new(),
            current: DIRECT,
            costs: <_>::default(),
            refused: <_>::default(),
            noise: plan::noise(view, &profile),
            regrets: <_>::default(),
            patience: 1.0,
            profile,
            lists: None,
            refutation: profile.letters_to_refute(profile.k),
            age: 0.0,
            is_listing: false,
            is_unpinned: view.pattern.pinned().is_empty(),
            options,
        };
        pilot.estimate();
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
        pilot.patience = 1.0;
        let meter = pilot.fresh_meter();
        (pilot, meter, state)
    }

    /// The engine that answers queries.
    #[inline]
    pub(super) fn serving<'a>(&'a self, state: &'a State<S>) -> &'a State<S> {
        self.early.get().map_or(state, |early| &early.1)
    }

    /// Answers a query while the structure's own engine is the direct one.
    pub(super) fn compare(&self, meter: &Meter, view: View<'_, S>, start: usize) -> Option<usize> {
        if let Some((_, early)) = self.early.get() {
            return early.distance(view, start);
        }
        let distance = State::Direct.distance(view, start);
        let read = distance.map_or(self.refutation as usize, |_| view.pattern.len());
        meter.count_query(distance.is_some(), read);
        if meter.counts_queries() && meter.compared.get() >= self.reconsider_at.get() {
            self.reconsider(meter, view);
        }
        distance
    }

    /// The engine that is to list the matches among `starts`.
    pub(super) fn listing<'a>(
        &'a self,
        meter: &Meter,
        state: &'a State<S>,
        view: View<'_, S>,
        starts: &Range<usize>,
    ) -> &'a State<S> {
        let listed = meter.listed.add(starts.len());
        // One pass over the text is never worth an index.
        if listed > view.alignments() as u64 && matches!(self.serving(state), State::Direct) {
            self.reconsider(meter, view);
        }
        self.serving(state)
    }

    /// Leaves the direct engine between two updates, if the queries so far have paid for that.
    #[cold]
    fn reconsider(&self, meter: &Meter, view: View<'_, S>) {
        if self.reconsider_at.get() == u64::MAX {
            return;
        }
        let mix = self.mix(meter);
        let paid = self.costs[DIRECT].map_or(0.0, |costs| costs.of(&mix));
        let compared = meter.compared.get();
        let mut next = compared
            .saturating_add(compared / 2)
            .max(RECONSIDER_LETTERS);
        if let Some(best) = self.overdue(&self.regrets_after(paid, &mix), &mix) {
            if let Ok(state) = State::new(CANDIDATES[best], view, &self.options) {
                // This comes first, so that whoever sees the engine also sees a meter that is awake.
                meter.wake();
                // If another thread was faster, its engine serves as well.
                drop(self.early.set((best, state)));
                #[cfg(test)]
                nearmatch_tests::tally::add("engines built by a query", 1);
                return;
            }
            next = u64::MAX;
        }
        self.watch_from(meter, next);
    }

    /// Sets the number of compared letters at which a direct query next looks for a better engine.
    fn watch_from(&self, meter: &Meter, letters: u64) {
        self.reconsider_at.set(letters);
        if self.is_unpinned {
            meter.unwatched_letters.set(letters);
        }
    }

    /// Adopts the engine that a query built, which must not miss an update.
    #[inline(always)]
    pub(super) fn before_update(&mut self, meter: &mut Meter, state: &mut State<S>) {
        if self.early.get_mut().is_some() {
            self.adopt(meter, state);
        }
    }

    #[cold]
    fn adopt(&mut self, meter: &mut Meter, state: &mut State<S>) {
        if let Some((index, early)) = self.early.take() {
            *state = early;
            self.settle(state, index);
            *meter = self.fresh_meter();
        }
    }

    /// Reviews the choice if that is due, once `state` has taken in an update.
    #[inline(always)]
    pub(super) fn after_update(
        &mut self,
        meter: &mut Meter,
        state: &mut State<S>,
        view: View<'_, S>,
    ) {
        let (in_text, in_pattern) = meter.updates();
        if in_text >= self.review_at || in_pattern >= self.review_at {
            self.review(meter, state, view);
        }
    }

    /// Goes back to the direct engine, which takes any pattern.
    pub(super) fn fall_back(&mut self, meter: &mut Meter, state: &mut State<S>, view: View<'_, S>) {
        self.change(state, view, DIRECT);
        *meter = self.fresh_meter();
    }

    #[cold]
    fn review(&mut self, meter: &mut Meter, state: &mut State<S>, view: View<'_, S>) {
        let (mix, (_, hits)) = (self.mix(meter), meter.queries());
        if self.current == DIRECT && mix.queries > hits {
            let refuting = mix.compared - hits * view.pattern.len() as f64;
            self.refutation = refuting.max(0.0) / (mix.queries - hits);
        }
        self.is_listing = mix.listed > 0.0;
        let has_classes = view.pattern.letters().is_none();
        let mut is_stale =
            std::mem::replace(&mut self.profile.has_classes, has_classes) != has_classes;
        if let State::Tracked(tracked) = state {
            self.lists = Some(tracked.take_outlook(mix.text_updates));
            is_stale = true;
        }
        if is_stale {
            self.estimate();
        }
        let Some(costs) = self.costs[self.current] else {
            return self.fall_back(meter, state, view);
        };

        let (paid, updates) = (costs.of(&mix), mix.text_updates.max(mix.pattern_updates));
        self.review_at = (REVIEW_NANOS * updates / paid).clamp(1.0, REVIEW_UPDATES.1) as u64;
        self.regrets = self.regrets_after(paid, &mix);
        self.age += paid;
        let scan = self.profile.text_len as f64 * SURVEY_NANOS;
        let retrial = REVIEW_NANOS + scan + self.lists.map_or(0.0, |lists| lists.build);
        if let Some(best) = self.overdue(&self.regrets, &mix) {
            self.change(state, view, best);
        } else if self.age > MEMORY_IN_BUILDS * retrial {
            // The strings may have drifted.
            (self.age, self.patience) = (0.0, (self.patience / 2.0).max(1.0));
            self.profile = Profile::new(view);
            self.noise = plan::noise(view, &self.profile);
            self.lists = self.lists.filter(|_| matches!(state, State::Tracked(_)));
            self.estimate();
        }
        *meter = self.fresh_meter();
    }

    /// Works out the costs from what is known.
    fn estimate(&mut self) {
        let costs = plan::costs(&self.profile, self.lists, self.noise, &self.options);
        self.costs = std::array::from_fn(|index| costs[index].filter(|_| !self.refused[index]));
    }

    fn fresh_meter(&self) -> Meter {
        match self.current {
            DIRECT => {
                let meter = Meter::new(self.review_at.saturating_sub(1), COUNTED_QUERIES);
                self.watch_from(&meter, RECONSIDER_LETTERS);
                meter
            }
            // Counting a look-up takes as long as making it, so it stops once the outcome is certain.
            TABLE if !self.is_listing => {
                let regret = self.regrets.into_iter().fold(0.0, f64::max);
                let updates = self.review_at as f64;
                Meter::new(
                    0,
                    plan::deciding_queries(&self.costs, TABLE, updates, regret) as u32,
                )
            }
            _ => Meter::new(0, COUNTED_QUERIES),
        }
    }

    /// The operations since the last review. Only the direct engine has measured its comparisons.
    fn mix(&self, meter: &Meter) -> Mix {
        let ((in_text, in_pattern), (queries, hits)) = (meter.updates(), meter.queries());
        Mix {
            text_updates: in_text as f64,
            pattern_updates: in_pattern as f64,
            queries,
            compared: if self.current == DIRECT {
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
            .filter(|&(index, costs)| regrets[index] > self.patience * costs.build.max(invested))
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
                self.refused[index] = true;
                self.estimate();
            }
        }
    }

    /// Starts afresh on the engine `index`.
    fn settle(&mut self, state: &mut State<S>, index: usize) {
        #[cfg(test)]
        nearmatch_tests::tally::add("engine changes", 1);
        if let State::Tracked(tracked) = state {
            self.lists = Some(tracked.take_outlook(0.0));
            self.estimate();
        }
        self.current = index;
        self.regrets = <_>::default();
        self.patience = (2.0 * self.patience).min(MAX_PATIENCE);
        self.review_at = REVIEW_UPDATES.0;
        self.age = 0.0;
    }

    pub(super) fn memory_bytes(&self) -> usize {
        size_of::<Self>() + self.early.get().map_or(0, |early| early.1.memory_bytes())
    }
}
