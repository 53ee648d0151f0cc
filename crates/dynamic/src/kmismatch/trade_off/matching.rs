//! The numbers of matching letters, recovered from their second differences by prefix sums.

use nearmatch_primitives::PrefixSums;

const IN_RANGE: &str = "every position of the text has a slot";

/// F(e) = Σ (j + 1) · D(e − jρ) over j ≥ 0, while the second differences D change.
///
/// With q = ⌊e/ρ⌋ that is (q + 1) · Σ D(i) − Σ ⌊i/ρ⌋ · D(i), over the i ≤ e congruent to e. The
/// positions of each residue take consecutive slots, so both are sums of ranges.
#[derive(Clone, Debug)]
pub(super) struct Matching {
    period: usize,
    slots_per_residue: usize,
    /// D, by slot.
    values: Vec<i64>,
    plain: PrefixSums,
    weighted: PrefixSums,
}

impl Matching {
    /// Starts from `entries`, which are positions below `len` with their second differences.
    pub(super) fn new(len: usize, period: usize, entries: &[(usize, i64)]) -> Self {
        let slots_per_residue = len.div_ceil(period);
        let mut matching = Self {
            period,
            slots_per_residue,
            values: vec![0; slots_per_residue * period],
            plain: PrefixSums::default(),
            weighted: PrefixSums::default(),
        };
        matching.add_and_rebuild(entries);
        matching
    }

    /// Adds to the second differences, in O(log n) time each or O(n) for all.
    pub(super) fn add(&mut self, entries: &[(usize, i64)]) {
        if entries.len() > self.values.len() / 8 {
            return self.add_and_rebuild(entries);
        }
        for &(end, value) in entries {
            let (first, step) = self.locate(end);
            self.values[first + step] += value;
            self.plain.add(first + step, value).expect(IN_RANGE);
            let weighted = value.wrapping_mul(step as i64);
            self.weighted.add(first + step, weighted).expect(IN_RANGE);
        }
    }

    /// The matching letters of the alignment whose last letter is at `end`.
    pub(super) fn at(&self, end: usize) -> usize {
        let (first, step) = self.locate(end);
        let sum = |sums: &PrefixSums| sums.range_sum(first..first + step + 1).expect(IN_RANGE);
        let scaled = sum(&self.plain).wrapping_mul(step as i64 + 1);
        scaled.wrapping_sub(sum(&self.weighted)) as usize
    }

    pub(super) fn memory_bytes(&self) -> usize {
        size_of_val(&self.values[..]) + self.plain.memory_bytes() + self.weighted.memory_bytes()
    }

    fn add_and_rebuild(&mut self, entries: &[(usize, i64)]) {
        for &(end, value) in entries {
            let (first, step) = self.locate(end);
            self.values[first + step] += value;
        }
        let steps = (0..self.slots_per_residue as i64).cycle();
        let mut weighted = self.values.clone();
        for (value, step) in weighted.iter_mut().zip(steps) {
            *value = value.wrapping_mul(step);
        }
        self.weighted = weighted.into_iter().collect();
        self.plain = self.values.iter().copied().collect();
    }

    /// The first slot of a position's residue, and the steps from there to its own.
    fn locate(&self, end: usize) -> (usize, usize) {
        (
            end % self.period * self.slots_per_residue,
            end / self.period,
        )
    }
}
