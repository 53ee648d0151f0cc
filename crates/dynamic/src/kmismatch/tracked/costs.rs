//! The size of the blocks and the slack, and the times that follow from them.

use nearmatch_kmismatch::Match;

use crate::blocks::Blocks;
use crate::kmismatch::profile::Profile;

/// A query of a periodic state.
pub(super) const PERIODIC_QUERY_NANOS: f64 = 20.0;
/// Adjusting one entry of a list, from the `grid` benchmark.
pub(super) const ENTRY_NANOS: f64 = 1.4;
/// Visiting a block.
pub(super) const BLOCK_NANOS: f64 = 8.0;

/// A shorter pattern gets blocks of [`SHORT_PATTERN_STRIDE`] alignments, which repay the start of a
/// search, and no periodic state, which needs blocks of at most `m / 2`.
pub(super) const LONG_PATTERN: usize = 512;
const SHORT_PATTERN_STRIDE: usize = 2048;

/// About the bytes of a block that keeps nothing.
const BLOCK_BYTES: f64 = 56.0;

/// What the engine costs on an input, in nanoseconds and bytes. Updates include rebuilds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::kmismatch) struct Outlook {
    pub(in crate::kmismatch) build: f64,
    pub(in crate::kmismatch) text_update: f64,
    pub(in crate::kmismatch) pattern_update: f64,
    pub(in crate::kmismatch) query: f64,
    pub(in crate::kmismatch) bytes: f64,
}

impl Outlook {
    /// The outlook if pattern and text are unrelated.
    pub(in crate::kmismatch) fn predicted(profile: &Profile) -> Self {
        let (alignments, threshold) = (profile.alignments(), profile.rebuild_threshold());
        let count = blocks(profile).count() as f64;
        let mut search = profile.search_nanos(alignments, threshold);
        let (entries, rebuilds) = if let Some(plan) = PiecePlan::new(profile) {
            search = plan.rebuild_nanos(profile, alignments, 1);
            (0.0, plan.update_nanos(profile, alignments))
        } else if threshold < profile.pattern_len {
            (0.0, search / (threshold - profile.k + 1) as f64)
        } else {
            (alignments as f64, 0.0)
        };
        let update = count * BLOCK_NANOS + entries * ENTRY_NANOS + rebuilds;
        let listed = entries * size_of::<Match>() as f64;
        Self {
            build: search + listed,
            text_update: update * touched_share(profile),
            pattern_update: update,
            query: list_query_nanos(listed / count.max(1.0)),
            bytes: count * BLOCK_BYTES + listed,
        }
    }
}

/// The size of the piece that rebuilds search for.
#[derive(Clone, Copy, Debug)]
pub(super) struct PiecePlan {
    /// A power of two.
    pub(super) len: usize,
    /// Above `k`.
    pub(super) threshold: usize,
    /// The share of the updates that are expected to spend slack.
    pub(super) share: f64,
}

impl PiecePlan {
    const SHORTEST: usize = 256;
    /// Updates are not trusted to spread more thinly than this.
    const LEAST_SHARE: f64 = 1.0 / 32.0;

    /// The cheapest piece, if it is cheaper than the whole pattern.
    pub(super) fn new(profile: &Profile) -> Option<Self> {
        let (m, whole) = (profile.pattern_len, profile.rebuild_threshold());
        if profile.has_classes || whole == m {
            return None;
        }
        let plan = |len: usize| Self {
            len,
            threshold: profile.piece(len).filter_threshold(),
            share: (len as f64 / m as f64).max(Self::LEAST_SHARE),
        };
        let to_beat = profile.search_nanos(m, whole) / (whole - profile.k + 1) as f64;
        std::iter::successors(
            Some(Self::SHORTEST.max((m / 64).next_power_of_two())),
            |len| len.checked_mul(2),
        )
        .take_while(|&len| len <= (m / 2).min(u32::MAX as usize))
        .map(plan)
        .filter(|plan| plan.threshold > profile.k)
        .map(|plan| (plan, plan.update_nanos(profile, m)))
        .filter(|&(_, nanos)| nanos < to_beat)
        .min_by(|a, b| a.1.total_cmp(&b.1))
        .map(|(plan, _)| plan)
    }

    /// The time to rebuild this many alignments, at `near` of which the piece is near.
    pub(super) fn rebuild_nanos(&self, profile: &Profile, alignments: usize, near: usize) -> f64 {
        profile
            .piece(self.len)
            .search_nanos(alignments, self.threshold)
            + near as f64 * profile.compare_nanos(profile.pattern_len)
    }

    /// The share of a rebuild that falls to an update.
    fn update_nanos(&self, profile: &Profile, alignments: usize) -> f64 {
        self.share * self.rebuild_nanos(profile, alignments, 1)
            / (self.threshold - profile.k + 1) as f64
    }
}

/// What a block costs, or all of them together.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Price<T> {
    /// The time of an update, with its share of the rebuild.
    pub(super) update: T,
    pub(super) build: T,
    pub(super) bytes: T,
}

impl Price<f64> {
    /// Replaces one term of the sum.
    pub(super) fn replace(&mut self, old: Price<f32>, new: Price<f32>) {
        self.update += f64::from(new.update) - f64::from(old.update);
        self.build += f64::from(new.build) - f64::from(old.build);
        self.bytes += f64::from(new.bytes) - f64::from(old.bytes);
    }
}

fn stride(pattern_len: usize) -> usize {
    match pattern_len {
        ..LONG_PATTERN => SHORT_PATTERN_STRIDE,
        m => m / 2 + 1,
    }
}

pub(super) fn blocks(profile: &Profile) -> Blocks {
    Blocks::new(
        profile.text_len,
        profile.pattern_len,
        stride(profile.pattern_len),
    )
}

/// The share of the blocks that an update at a random position of the text touches.
pub(super) fn touched_share(profile: &Profile) -> f64 {
    let span = profile.pattern_len as f64 + stride(profile.pattern_len) as f64;
    (span / profile.text_len.max(1) as f64).min(1.0)
}

/// The time of a binary search in a list of this many bytes.
pub(super) fn list_query_nanos(bytes: f64) -> f64 {
    8.0 + 2.0 * (1.0 + bytes.max(0.0) / size_of::<Match>() as f64).log2()
}

/// Cuts the alignments within `k + widest` down to those of the slack that makes updates cheapest.
/// Returns that slack.
pub(super) fn trim(entries: &mut Vec<Match>, k: usize, widest: usize, rebuild_nanos: f64) -> usize {
    let nanos = |slack: usize, kept: usize| {
        ENTRY_NANOS * kept as f64 + rebuild_nanos / (slack as f64 + 1.0)
    };
    let mut beyond: Vec<usize> = (entries.iter())
        .filter_map(|hit| hit.distance.checked_sub(k + 1))
        .collect();
    beyond.sort_unstable();
    // Each choice stops just short of an entry. Of equal entries the first is the cheapest choice.
    let matches = entries.len() - beyond.len();
    let (slack, _) = (beyond.into_iter().chain([widest]).zip(matches..))
        .map(|(slack, kept)| (slack, nanos(slack, kept)))
        .min_by(|a, b| a.1.total_cmp(&b.1))
        .expect("the widest slack is a choice");
    #[cfg(test)]
    nearmatch_tests::tally::add("trimmed lists", usize::from(slack < widest));
    entries.retain(|hit| hit.distance.saturating_sub(k) <= slack);
    slack
}
