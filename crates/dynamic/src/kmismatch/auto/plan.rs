//! What each engine would charge for a mix of operations: pure functions of what is known.
//!
//! Times are nanoseconds, fitted to the `grid` table of the `dynamic_kmismatch` benchmark.

use nearmatch_primitives::Symbol;

use crate::kmismatch::options::{KMismatchEngine, KMismatchOptions};
use crate::kmismatch::profile::{COMPARE_NANOS, Profile};
use crate::kmismatch::table::counter_bytes;
use crate::kmismatch::tracked;
use crate::kmismatch::view::View;

/// The engines among which `Auto` chooses. `Periodic` keeps lists where it finds no period.
pub(super) const CANDIDATES: [KMismatchEngine; 4] = [
    KMismatchEngine::Direct,
    KMismatchEngine::Table,
    KMismatchEngine::Periodic,
    KMismatchEngine::TradeOff,
];

/// Calling a vector kernel.
const CALL_NANOS: f64 = 8.0;
/// Storing a letter.
const STORE_NANOS: f64 = 2.0;
/// Reading and writing one byte of the table.
const TABLE_NANOS: f64 = 0.02;
/// Reading one counter of the table.
const LOOKUP_NANOS: f64 = 3.0;
/// Correcting a query of the trade-off for one change since the last convolution.
const CORRECTION_NANOS: f64 = 1.5;
/// Allocating and sampling, whatever the engine.
const BUILD_NANOS: f64 = 5000.0;

/// A table of this size is allowed beside any input.
const SMALL_TABLE_BYTES: f64 = 16_384.0;

/// Numbers of operations.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Mix {
    pub(super) text_updates: f64,
    pub(super) pattern_updates: f64,
    pub(super) queries: f64,
    /// The letters that comparing at query time reads in all queries together.
    pub(super) compared: f64,
    /// The alignments among which matches are listed.
    pub(super) listed: f64,
}

impl Mix {
    /// Updates at random positions, and queries of which half are at matches.
    pub(super) fn expected(profile: &Profile, updates: f64, queries: f64) -> Self {
        let (m, n) = (profile.pattern_len as f64, profile.text_len as f64);
        Self {
            text_updates: updates * n / (m + n),
            pattern_updates: updates * m / (m + n),
            queries,
            compared: queries * (m + profile.letters_to_refute(profile.k)) / 2.0,
            listed: 0.0,
        }
    }
}

/// The times of an engine's operations.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Costs {
    pub(super) build: f64,
    text_update: f64,
    pattern_update: f64,
    query: f64,
    compared: f64,
    listed: f64,
}

impl Costs {
    pub(super) fn of(&self, mix: &Mix) -> f64 {
        self.of_updates(mix) + self.of_queries(mix)
    }

    pub(super) fn of_updates(&self, mix: &Mix) -> f64 {
        (STORE_NANOS + self.text_update) * mix.text_updates
            + (STORE_NANOS + self.pattern_update) * mix.pattern_updates
    }

    pub(super) fn of_queries(&self, mix: &Mix) -> f64 {
        self.query * mix.queries + self.compared * mix.compared + self.listed * mix.listed
    }
}

/// The costs of each candidate, or `None` for one that is not to be used.
///
/// `lists` is the outlook of the tracked engine as last seen. Without one, it is assumed to meet
/// unrelated strings, so that it gets tried. `noise` is the result of [`noise`].
pub(super) fn costs(
    profile: &Profile,
    lists: Option<tracked::Outlook>,
    noise: Option<usize>,
    options: &KMismatchOptions,
) -> [Option<Costs>; CANDIDATES.len()] {
    let (m, alignments) = (profile.pattern_len, profile.alignments());
    let (memory_limit, width) = (options.memory_limit, profile.symbol_bytes as f64);
    // The mean number of alignments that cover a position of the text.
    let covering = alignments as f64 * m as f64 / profile.text_len.max(1) as f64;
    let lists = lists.unwrap_or_else(|| tracked::Outlook::predicted(profile));

    let direct = Costs {
        query: CALL_NANOS,
        compared: profile.compare_nanos(m) / m as f64,
        listed: profile.search_nanos(alignments, profile.k) / alignments.max(1) as f64,
        ..Costs::default()
    };

    let counter = counter_bytes(m, alignments) as f64;
    let per_counter = TABLE_NANOS * counter + COMPARE_NANOS * width / 2.0;
    let table = Costs {
        build: BUILD_NANOS + alignments as f64 * (4.0 + profile.scan_nanos(m)),
        text_update: 4.0 * CALL_NANOS
            + covering
                * if profile.has_classes {
                    4.0
                } else {
                    per_counter
                },
        pattern_update: 4.0 * CALL_NANOS + alignments as f64 * per_counter,
        query: LOOKUP_NANOS,
        listed: TABLE_NANOS * counter,
        ..Costs::default()
    };
    // Where matches are few, the structure stays within twice the size of its input.
    let (table_bytes, input_bytes) = (
        alignments as f64 * counter + m as f64 * width,
        (m + profile.text_len) as f64 * width,
    );
    let table_fits = table_bytes
        <= (0.9 * input_bytes)
            .max(8.0 * lists.bytes)
            .max(SMALL_TABLE_BYTES);

    let tracked = Costs {
        build: BUILD_NANOS + lists.build,
        text_update: 3.0 * CALL_NANOS + lists.text_update,
        pattern_update: 3.0 * CALL_NANOS + lists.pattern_update,
        query: lists.query,
        listed: lists.pattern_update / alignments.max(1) as f64 / 4.0,
        ..Costs::default()
    };

    // Where lists are short they are far cheaper, so this is only for matches almost everywhere.
    let x = options.trade_off.unwrap_or(1).clamp(1, profile.k.max(1)) as f64;
    let per_alignment = 2.0 * profile.scan_nanos(m);
    // Strings that stay nearly periodic keep few net changes, and convolve only as an epoch ends.
    let (changes, interval) = match noise {
        Some(noise) if (noise as f64) < x / 8.0 => (2.0 * noise as f64 + 64.0, profile.k as f64),
        _ => (x / 2.0, x),
    };
    let query = 100.0 + CORRECTION_NANOS * changes;
    let trade_off = Costs {
        build: BUILD_NANOS + 1.5 * alignments as f64 * per_alignment,
        text_update: 100.0 + 0.1 * changes + 2.0 * covering * per_alignment / interval,
        pattern_update: 100.0 + 0.1 * changes + alignments as f64 * per_alignment / interval,
        query,
        listed: query,
        ..Costs::default()
    };
    let is_dense = lists.bytes >= 8.0 * alignments as f64;
    [
        Some(direct),
        (table_fits && table_bytes <= memory_limit as f64).then_some(table),
        (lists.bytes <= memory_limit as f64).then_some(tracked),
        (is_dense && !profile.has_classes).then_some(trade_off),
    ]
}

/// The letters by which both strings together deviate from periodic ones, if they are few. Only the
/// trade-off asks, so nothing is read unless the pattern is long and most alignments are near.
pub(super) fn noise<S: Symbol>(view: View<'_, S>, profile: &Profile) -> Option<usize> {
    let is_asked =
        profile.pattern_len >= 1 << 14 && profile.rebuild_threshold() == profile.pattern_len;
    let strings = view
        .letters()
        .filter(|_| is_asked && view.alignments() > 0)?;
    Some(tracked::deviations(strings.pattern)? + tracked::deviations(strings.text)?)
}

/// The parameter at which an update of the trade-off costs about as much as a query.
pub(super) fn balanced_trade_off(profile: &Profile) -> usize {
    let convolution = 2.0 * profile.pattern_len as f64 * profile.scan_nanos(profile.pattern_len);
    1 + (2.0 * convolution / CORRECTION_NANOS).sqrt() as usize
}

/// The queries after which the candidate `index` is certain to have made up `regret` on every other
/// one, whatever `updates` updates of each string cost it. Infinite unless its queries are the cheapest.
pub(super) fn deciding_queries(
    costs: &[Option<Costs>],
    index: usize,
    updates: f64,
    regret: f64,
) -> f64 {
    let Some(own) = costs[index] else {
        return f64::INFINITY;
    };
    let others = (0..costs.len()).filter(|&other| other != index);
    let savings = others.filter_map(|other| Some(costs[other]?.query - own.query));
    let spent = own.of_updates(&Mix {
        text_updates: updates,
        pattern_updates: updates,
        ..Mix::default()
    });
    1.0 + (regret + spent) / savings.fold(f64::INFINITY, f64::min).max(0.0)
}

/// The candidate that is cheapest to build and to run `mix` on. `built` costs nothing to build.
pub(super) fn cheapest(costs: &[Option<Costs>], mix: &Mix, built: usize) -> usize {
    let total = |index: usize| match costs[index] {
        Some(costs) => costs.of(mix) + if index == built { 0.0 } else { costs.build },
        None => f64::INFINITY,
    };
    (0..costs.len())
        .min_by(|&a, &b| total(a).total_cmp(&total(b)))
        .unwrap_or(built)
}
