//! Finds the alignments of many short patterns that may match around one place in a text.
//!
//! A *lane* is one pattern at one shift. For each column and each letter, a vector has a bit for
//! each lane that this letter mismatches there. Adding up the vectors of consecutive text letters in
//! bit-sliced counters gives 512 distances at once. Few patterns fill the lanes with their shifts,
//! so that one pass judges every alignment around an update; many take a pass for each alignment.

use std::ops::Range;

use nearmatch_kmismatch::{LetterClass, Pattern};
use nearmatch_primitives::{Kernels, Symbol};
use smallvec::SmallVec;

/// The longest pattern that a sieve takes. Its cost is quadratic in the length, and its counters
/// hold seven bits.
pub(super) const MAX_LEN: usize = 127;

const WORDS: usize = 8;
const LANES: usize = 64 * WORDS;
/// The columns that are added up together.
const BATCH: usize = 8;

/// The row of a letter that mismatches nothing, and that of the letters that no pattern names.
const FREE: u16 = 0;
const OTHER: u16 = 1;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(align(64))]
struct Bits([u64; WORDS]);

impl Bits {
    #[inline(always)]
    fn zip(self, other: Self, operation: impl Fn(u64, u64) -> u64) -> Self {
        let mut result = self;
        for word in 0..WORDS {
            result.0[word] = operation(self.0[word], other.0[word]);
        }
        result
    }

    /// Adds two bits to each of these, and returns the carries.
    #[inline(always)]
    fn add(&mut self, a: Self, b: Self) -> Self {
        let mut carry = Self::default();
        for word in 0..WORDS {
            let (a, b, c) = (a.0[word], b.0[word], self.0[word]);
            self.0[word] = a ^ b ^ c;
            carry.0[word] = (a & b) | (c & (a | b));
        }
        carry
    }

    #[inline(always)]
    fn all(self) -> bool {
        self.0.iter().fold(u64::MAX, |all, word| all & word) == u64::MAX
    }

    fn set(&mut self, lane: usize, value: bool) {
        let word = &mut self.0[lane / 64];
        *word = (*word & !(1 << (lane % 64))) | (u64::from(value) << (lane % 64));
    }
}

/// Patterns that share their vectors.
#[derive(Clone, Debug)]
struct Group {
    /// Lane `i * shifts + s` is `patterns[i]`, beginning at column `s`.
    patterns: Vec<usize>,
    shifts: usize,
    longest: usize,
    /// A multiple of [`BATCH`].
    columns: usize,
    /// By batch of columns, then by row, then by column.
    mismatches: Vec<[Bits; BATCH]>,
    unused: Bits,
}

/// A filter that never drops a match. It ignores pins, and may confuse symbols wider than a byte.
#[derive(Clone, Debug)]
pub(super) struct Sieve {
    k: usize,
    /// The row of each letter's bucket.
    rows: [u16; 256],
    row_count: usize,
    /// By ascending length of their patterns.
    groups: Vec<Group>,
    /// The group of each pattern that is not too long, and its index there.
    places: Vec<Option<(usize, usize)>>,
}

impl Sieve {
    /// A sieve for those of `patterns` that have at most [`MAX_LEN`] positions.
    pub(super) fn new<S: Symbol>(patterns: &[Pattern<S>], k: usize) -> Self {
        let len = |index: usize| patterns[index].len();
        let mut short: Vec<usize> = (0..patterns.len()).filter(|&i| len(i) <= MAX_LEN).collect();
        short.sort_by_key(|&index| len(index));
        let classes =
            |index: usize| (0..len(index)).filter_map(move |at| patterns[index].class(at));

        let mut sieve = Self {
            k: k.min(MAX_LEN),
            rows: [OTHER; 256],
            row_count: usize::from(OTHER) + 1,
            groups: Vec::new(),
            places: vec![None; patterns.len()],
        };
        for class in short.iter().flat_map(|&index| classes(index)) {
            sieve.add_rows(&class);
        }
        for members in short.chunks(LANES) {
            let longest = len(members[members.len() - 1]);
            let shifts = (LANES / members.len()).min(longest);
            let columns = (longest + shifts - 1).next_multiple_of(BATCH);
            let mut unused = Bits::default();
            (members.len() * shifts..LANES).for_each(|lane| unused.set(lane, true));
            sieve.groups.push(Group {
                patterns: members.to_vec(),
                shifts,
                longest,
                columns,
                mismatches: vec![[Bits::default(); BATCH]; columns / BATCH * sieve.row_count],
                unused,
            });
            for (member, &index) in members.iter().enumerate() {
                sieve.places[index] = Some((sieve.groups.len() - 1, member));
                for (position, class) in classes(index).enumerate() {
                    sieve.set(index, position, &class);
                }
            }
        }
        sieve
    }

    /// Gives each letter of a class a row, which begins as a copy of that of the other letters.
    fn add_rows<S: Symbol>(&mut self, class: &LetterClass<S>) {
        for &letter in class.letters().unwrap_or_default() {
            if self.rows[bucket(letter)] == OTHER {
                for group in &mut self.groups {
                    let batches = group.mismatches.chunks(self.row_count);
                    let widened =
                        batches.flat_map(|rows| rows.iter().chain([&rows[usize::from(OTHER)]]));
                    group.mismatches = widened.copied().collect();
                }
                self.rows[bucket(letter)] = self.row_count as u16;
                self.row_count += 1;
            }
        }
    }

    /// Takes in the new class of a pattern's position.
    pub(super) fn set<S: Symbol>(
        &mut self,
        pattern: usize,
        position: usize,
        class: &LetterClass<S>,
    ) {
        let Some((group, member)) = self.places[pattern] else {
            return;
        };
        self.add_rows(class);
        let group = &mut self.groups[group];
        for shift in 0..group.shifts {
            let lane = member * group.shifts + shift;
            let (batch, column) = ((position + shift) / BATCH, (position + shift) % BATCH);
            let rows = &mut group.mismatches[batch * self.row_count..][..self.row_count];
            for row in &mut rows[usize::from(OTHER)..] {
                row[column].set(lane, class.letters().is_some());
            }
            for &letter in class.letters().unwrap_or_default() {
                rows[usize::from(self.rows[bucket(letter)])][column].set(lane, false);
            }
        }
    }

    /// Appends the start and pattern of each alignment that covers any of `positions` and would
    /// match with `letters` there, or without `letters`, would match if they were wildcards. It may
    /// append others too, even some that reach past the text's end.
    pub(super) fn candidates<S: Symbol>(
        &self,
        text: &[S],
        positions: Range<usize>,
        letters: Option<&[S]>,
        out: &mut Vec<(usize, usize)>,
    ) {
        let Some(longest) = self.groups.last().map(|group| group.longest) else {
            return;
        };
        let origin = positions.start.saturating_sub(longest - 1);
        let row = |&letter: &S| self.rows[bucket(letter)];
        // The last pass starts before the end of `positions`, and has fewer columns than this.
        let len = positions.end - origin + 2 * longest + BATCH;
        let mut rows = SmallVec::<[u16; 128]>::from_elem(OTHER, len);
        let around = &text[origin..text.len().min(positions.end + longest - 1)];
        rows.iter_mut()
            .zip(around)
            .for_each(|(slot, letter)| *slot = row(letter));
        let written = &mut rows[positions.start - origin..positions.end - origin];
        match letters {
            Some(letters) => written
                .iter_mut()
                .zip(letters)
                .for_each(|(slot, l)| *slot = row(l)),
            None => written.fill(FREE),
        }

        for group in &self.groups {
            let starts = positions.start.saturating_sub(group.longest - 1)..positions.end;
            let rows = &rows[starts.start - origin..];
            if self.k < BATCH {
                group.sift::<0>(self, rows, starts, out);
            } else {
                group.sift::<4>(self, rows, starts, out);
            }
        }
    }

    pub(super) fn memory_bytes(&self) -> usize {
        let group = |g: &Group| {
            size_of::<Group>() + size_of_val(&g.patterns[..]) + size_of_val(&g.mismatches[..])
        };
        self.groups.iter().map(group).sum::<usize>() + size_of_val(&self.places[..])
    }
}

impl Group {
    /// Appends the survivors among `starts`. `rows` begins at the first of them.
    fn sift<const HIGH: usize>(
        &self,
        sieve: &Sieve,
        rows: &[u16],
        starts: Range<usize>,
        out: &mut Vec<(usize, usize)>,
    ) {
        Kernels::detect().vectorize(
            #[inline(always)]
            || {
                for offset in (0..starts.len()).step_by(self.shifts) {
                    let failed = self.failed::<HIGH>(sieve, &rows[offset..][..self.columns]);
                    if !failed.all() {
                        self.push_survivors(failed, starts.start + offset, out);
                    }
                }
            },
        );
    }

    /// The lanes with more than `k` mismatches, by counters of `3 + HIGH` bits that start `k + 1`
    /// short of overflowing.
    #[inline(always)]
    fn failed<const HIGH: usize>(&self, sieve: &Sieve, rows: &[u16]) -> Bits {
        let initial = |bit: usize| Bits([((sieve.k >> bit) as u64 & 1).wrapping_sub(1); WORDS]);
        let (mut ones, mut twos, mut fours) = (initial(0), initial(1), initial(2));
        let mut high = [Bits::default(); HIGH];
        for (bit, counter) in high.iter_mut().enumerate() {
            *counter = initial(3 + bit);
        }
        let mut failed = self.unused;
        let width = sieve.row_count;
        for (batch, rows) in rows.as_chunks::<BATCH>().0.iter().enumerate() {
            let table = &self.mismatches[batch * width..][..width];
            let column = |i: usize| table[usize::from(rows[i])][i];
            let pairs = [
                ones.add(column(0), column(1)),
                ones.add(column(2), column(3)),
            ];
            let first = twos.add(pairs[0], pairs[1]);
            let pairs = [
                ones.add(column(4), column(5)),
                ones.add(column(6), column(7)),
            ];
            let mut carry = fours.add(first, twos.add(pairs[0], pairs[1]));
            for counter in &mut high {
                carry = counter.add(carry, Bits::default());
            }
            failed = failed.zip(carry, |a, b| a | b);
            // Before this, the test would be hard to predict.
            if (batch + 1) * BATCH >= self.shifts + 3 * sieve.k + 6 && failed.all() {
                break;
            }
        }
        failed
    }

    #[cold]
    fn push_survivors(&self, failed: Bits, first: usize, out: &mut Vec<(usize, usize)>) {
        for (index, word) in failed.0.into_iter().enumerate() {
            let mut alive = !word;
            while alive != 0 {
                let lane = 64 * index + alive.trailing_zeros() as usize;
                out.push((
                    first + lane % self.shifts,
                    self.patterns[lane / self.shifts],
                ));
                alive &= alive - 1;
            }
        }
    }
}

/// A letter folded into `0..256`. Bytes stay apart.
#[inline]
fn bucket<S: Symbol>(letter: S) -> usize {
    usize::from((letter.to_u32().to_le_bytes().into_iter()).fold(0, |all, byte| all ^ byte))
}
