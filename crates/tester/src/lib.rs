//! Sublinear property testers for pattern matching: does the pattern occur in the text, or is every
//! alignment more than `k` mismatches away? The answer comes from a small sample of both strings,
//! so they can be files larger than memory, or computed on demand.
//!
//! The crate implements Jin and Kociumaka, "Near-Optimal Property Testers for Pattern Matching".
//! Numbered results on these pages are that paper's. The text has `n` symbols, the pattern `m`, and
//! there are `Δ = n − m + 1` alignments.
//!
//! ```
//! use nearmatch_tester::{FnSource, Tester};
//!
//! // 100 million symbols that are never stored, and a pattern of half of them.
//! let symbol = |i: usize| ((i as u64).pow(2).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 56) as u8;
//! let text = FnSource::new(100_000_000, symbol);
//! let pattern = FnSource::new(50_000_000, |j| symbol(12_345 + j));
//!
//! let outcome = Tester::new(500_000, 7).test(&pattern, &text)?;
//! assert_eq!(outcome.witness, Some(12_345));
//! assert!(outcome.symbols_read < 150_000);
//! # Ok::<(), nearmatch_tester::Error>(())
//! ```
//!
//! | To | Use |
//! | --- | --- |
//! | decide, with a witness for Yes | [`Tester::test`] |
//! | also accept occurrences with up to `k'` mismatches | [`TesterOptions::tolerance`] |
//! | list the occurrences | [`Tester::report`] |
//! | know the positions to be read beforehand | [`Tester::positions`] |
//! | read a slice, a closure, a file or anything else | [`SymbolSource`], [`FnSource`], [`FileSource`] |
//! | study the paper's parts | [`Tester::candidates`], [`MismatchCover`], [`Constants::Paper`] |
//!
//! # What is certain
//!
//! | The best alignment has | The answer is |
//! | --- | --- |
//! | no mismatch | Yes, **always** |
//! | up to `k'` mismatches (the tolerance, 0 by default) | Yes, with probability at least `1 − δ` |
//! | from `k' + 1` to `k` mismatches | either |
//! | more than `k` mismatches | No, with probability at least `1 − δ` |
//!
//! With the same probability a witness is within distance `k`. The failure probability δ is 10⁻⁹
//! by default, and holds for every engine, every input and either set of [`Constants`].
//!
//! # Engines
//!
//! Costs are expected values, without factors of `log(n/δ)`, for no tolerance. Let
//! `Q = √(nm/k) + n/k`.
//!
//! | [`TesterEngine`] | Result | Symbols read | Time |
//! | --- | --- | --- | --- |
//! | `Filter` | Algorithm 1, verified | `Q`, measured | as the reads, proved |
//! | `Adaptive` | Theorem 1.5 | `√(Δm/k) + n/k`, measured | as the reads, proved |
//! | `NonAdaptive` | Theorems 1.3 and 1.9, Fact 2 | `min(Q, n√Δ/k)`, proved | as the reads, measured |
//! | `Folklore` | Fact 1 | `Q`, proved | `Q + Δm/k`, proved |
//! | `Exact` | | `n + m`, or twice that if the pattern does not fit in memory | that of `nearmatch_kmismatch::Searcher` |
//! | `Auto` | | as `Adaptive` or `Filter`; at worst `(n + m)/4` and then `Exact`, proved | |
//!
//! Up to logarithms no tester can read less than `√(Δm/k) + n/k` (Theorem 1.4), and no non-adaptive
//! one less than `min(Q, n√Δ/k)` (Theorem 1.6). A tolerance multiplies the costs by `n^O(k'/k)`.
//! `Filter` pays that only on hard inputs. `NonAdaptive` always does, and from about `k' = k/5` on
//! it can read more than the whole input.
//!
//! # Why the error bound holds with practical constants
//!
//! With the paper's constants a tester reads more than the whole input at any size that fits a
//! computer, and smaller constants void its proofs. So the bound here rests on other facts, which
//! do not depend on those constants.
//!
//! 1. **Filters keep every exact occurrence.** An execution of Algorithm 1 compares some aligned
//!    positions of each alignment, by their fingerprints, and drops the alignment only if they
//!    differ. Whatever the prime, the residues and the fingerprint function are, an exact
//!    occurrence stays. The same goes for zipped fragments and for good positions. So running out
//!    of candidates is a certain No. A fingerprint collision only adds a candidate.
//! 2. **Every Yes is verified.** An alignment beyond `k` passes `(m/k) ln(1/α)` fresh random
//!    comparisons with probability at most `α`. The `t`-th verification of a call gets
//!    `α = δ/(2t(t + 1))`. These sum to `δ/2`, however many candidates there are and however they
//!    were found. With a tolerance the comparisons feed Wald's sequential test, which by Ville's
//!    inequality errs either way with probability at most `α`.
//! 3. **Non-adaptive engines verify against a sample fixed in advance**: that of Fact 1, or that of
//!    Fact 2 where it is smaller. In both, each position of an alignment is compared independently
//!    with one probability, so the mismatches seen are binomial. The probability is such that by
//!    Chernoff's bound each of the `Δ` alignments is misjudged with probability at most `δ/2Δ`.
//! 4. **A tolerant filter is repeated.** The `k'` mismatches of an occurrence take up at most `k'`
//!    residues, so it survives an execution that draws `b` residues of a prime `p` with probability
//!    at least `(1 − k'/p)^b`. The executions, and the votes that a candidate needs from them, are
//!    set so that a given occurrence is lost with probability at most `δ/2`, or `δ/2Δ` when all
//!    must be reported. The `ℓ`-th strength that `Filter` tries gets `2^−ℓ` of that.
//!
//! The constants therefore affect only the cost, and `Filter` and `Adaptive` tune them as they go:
//! they verify a few candidates, see how soon those are refuted, and make the next execution as
//! strong as that calls for. Unlike the paper they allow a prime below `k`, and start with one
//! residue.
//!
//! # Which running times are proved
//!
//! **Proved, for every input:** one execution takes time within a logarithm of the symbols that it
//! reads (Lemma 5.8); one verification reads `O((m/k) log(t/δ))` symbols if there is no tolerance;
//! the reads of `NonAdaptive` and `Folklore`, which do not depend on the input; and the cap on
//! `Auto`, as long as exact search is within the limits.
//!
//! **Measured, not proved:** that executions with practical constants leave few far candidates.
//! The paper proves it, through Theorem 4.1, only for primes of `k log⁹ m` and more. The tests and
//! benchmarks measure it on random strings, on the paper's hard distributions, and on mismatches in
//! a burst, on a stride and at the squares. On an input where it fails, `Filter` and `Adaptive`
//! read more and `NonAdaptive` computes longer, up to the [work limit](TesterOptions::work_limit).
//! The answer is as reliable as ever.
//!
//! Reporting verifies each start by itself, with about `(m/k) log(n/δ)` comparisons at best, where
//! Theorem 1.9 spends `O(log n)`. If there are very many occurrences, `Auto` hands over to `Exact`.

mod adaptive;
mod cover;
mod error;
mod exact;
mod execution;
mod filter;
mod input;
mod limits;
mod non_adaptive;
mod options;
mod outcome;
mod random;
mod source;
mod tester;
#[cfg(test)]
mod tests;
mod verify;

pub use cover::{CoverOptions, MismatchCover};
pub use error::{Error, Result};
pub use execution::CandidateSet;
pub use nearmatch_primitives::Symbol;
pub use options::{Constants, TesterEngine, TesterOptions};
pub use outcome::{Outcome, Positions, Report};
pub use source::{FileSource, FnSource, SymbolSource, TryFnSource};
pub use tester::Tester;
