//! The passes that add up the totals, one step of each at a time.

use nearmatch_primitives::{CorrelationSide, Kernels};

use super::{Input, PASS_NANOS, Phase, Rebuild, SCATTER_NANOS};
use crate::blocks::starts_covering;
use crate::scores::score::sealed::Wrapping;
use crate::scores::score::{Score, Shape, map_symbols};
use crate::{Result, Symbol};

impl<S: Symbol> Rebuild<S> {
    /// Starts the totals of the next alignments, as if the pattern were all of the base letter.
    pub(super) fn slide<F: Score<S>>(
        &mut self,
        input: &Input<S, F>,
        read: usize,
        totals: &mut Vec<F::Total>,
    ) {
        let (m, text) = (input.pattern.len(), input.text);
        let end = text.len().min(read + input.chunk());
        if let Some(base) = self.base {
            // Until the first window is complete, its running sum is the only total.
            let mut sum = totals.last().copied().unwrap_or_default();
            if read < m {
                let entering = text[read..end.min(m)].iter();
                sum = entering.fold(sum, |sum, &symbol| sum.plus(input.score.pair(base, symbol)));
                totals.clear();
                totals.push(sum);
            }
            let entering = text[..end].get(read.max(m)..).unwrap_or_default();
            totals.extend(entering.iter().zip(&text[read.saturating_sub(m)..]).map(
                |(&new, &old)| {
                    sum = sum.plus(
                        input
                            .score
                            .pair(base, new)
                            .minus(input.score.pair(base, old)),
                    );
                    sum
                },
            ));
        } else {
            let constant = Wrapping::wrap(i128::from(self.unequal()) * m as i128);
            totals.resize((end + 1).saturating_sub(m), constant);
        }
        self.phase = if end < text.len() {
            Phase::Slide { read: end }
        } else {
            self.phase_at_term(0)
        };
    }

    /// Does one step of the correlator, and tells whether it was the last.
    pub(super) fn correlate<F: Score<S>>(
        &mut self,
        input: &Input<S, F>,
        first: usize,
        totals: &mut [F::Total],
    ) -> Result<bool> {
        #[cfg(test)]
        nearmatch_tests::tally::add(
            if first > 0 {
                "later batch"
            } else {
                "first batch"
            },
            1,
        );
        let (shape, frequent, unequal) = (&self.shape, &self.letters.frequent, self.unequal());
        let base = self.base;
        let read = |side, term: usize, start: usize, values: &mut [i64]| {
            let is_pattern = side == CorrelationSide::Pattern;
            let symbols = &(if is_pattern {
                input.pattern
            } else {
                input.text
            })[start..];
            let pair = |letter, symbol| input.score.pair(letter, symbol).saturate();
            match (shape, frequent.get(first + term)) {
                (Shape::Products(_, factors), _) => factors(side, term, symbols, values),
                (_, None) => values.fill(0),
                (_, Some(&letter)) if is_pattern => {
                    map_symbols(symbols, values, |symbol| i64::from(symbol == letter));
                }
                (_, Some(&letter)) => match base {
                    Some(base) => map_symbols(symbols, values, |s| {
                        pair(letter, s).wrapping_sub(pair(base, s))
                    }),
                    None => map_symbols(symbols, values, |s| pair(letter, s).wrapping_sub(unequal)),
                },
            }
        };
        let write = |start: usize, sums: &[i128]| {
            for (total, &sum) in totals[start..].iter_mut().zip(sums) {
                *total = total.plus(Wrapping::wrap(sum));
            }
        };
        let correlator = self.correlator.as_mut().expect("there are terms");
        Ok(correlator.step(read, write)?)
    }

    /// Adds the next pairs of equal rare letters, and returns the estimated time.
    pub(super) fn add_equal_pairs<F: Score<S>>(
        &mut self,
        input: &Input<S, F>,
        mut position: usize,
        totals: &mut [F::Total],
    ) -> f64 {
        let (unequal, search_nanos) = (Wrapping::wrap(self.unequal().into()), self.search_nanos());
        let (mut nanos, budget) = (0.0, input.chunk() as f64 * PASS_NANOS);
        while nanos < budget && position < input.text.len() {
            let letter = input.text[position];
            nanos += search_nanos;
            if let Ok(index) = self.letters.rare.binary_search(&letter) {
                let starts = starts_covering(position, input.pattern.len(), totals.len());
                let all = self.letters.positions(index);
                let first = all.partition_point(|&j| j as usize + starts.end <= position);
                let end = all.partition_point(|&j| j as usize <= position);
                let gain = input.score.pair(letter, letter).minus(unequal);
                for &j in &all[first..end] {
                    let total = &mut totals[position - j as usize];
                    *total = total.plus(gain);
                }
                nanos += (end - first) as f64 * SCATTER_NANOS;
                #[cfg(test)]
                nearmatch_tests::tally::add("equal pair", end - first);
            }
            position += 1;
        }
        self.phase = if position < input.text.len() {
            Phase::EqualPairs { position }
        } else {
            Phase::Done
        };
        nanos
    }

    /// Adds the next pairs that hold a rare letter of the pattern, and returns the estimated time.
    pub(super) fn add_rare_letters<F: Score<S>>(
        &mut self,
        input: &Input<S, F>,
        totals: &mut [F::Total],
    ) -> f64 {
        let (mut pairs, chunk) = (0, input.chunk());
        while let Phase::RareLetter {
            letter,
            occurrence,
            start,
        } = &mut self.phase
            && pairs < chunk
        {
            let (symbol, positions) = (self.letters.rare[*letter], self.letters.positions(*letter));
            let end = totals.len().min(*start + chunk);
            let text = &input.text[*start + positions[*occurrence] as usize..];
            Kernels::detect().vectorize(
                #[inline(always)]
                || {
                    for (total, &other) in totals[*start..end].iter_mut().zip(text) {
                        *total = total.plus(input.score.pair(symbol, other));
                    }
                },
            );
            pairs += end - *start;
            *start = end % totals.len();
            if *start == 0 {
                *occurrence = (*occurrence + 1) % positions.len();
                *letter += usize::from(*occurrence == 0);
            }
            if *letter == self.letters.rare.len() {
                self.phase = Phase::Done;
            }
        }
        #[cfg(test)]
        nearmatch_tests::tally::add("rare pair", pairs);
        pairs as f64 * input.pair_nanos()
    }
}
