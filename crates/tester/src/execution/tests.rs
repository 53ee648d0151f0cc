use nearmatch_tests::{generate, rng, seeded, tally};
use proptest::prelude::*;

use super::{Layout, Scan, Strength};
use crate::input::{Input, Shape};
use crate::{FnSource, Tester, TesterOptions};

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn an_execution_keeps_the_alignments_that_match_on_its_residues(
        m in 1..120usize,
        extra in 0..200usize,
        comparisons in 0.3..20.0f64,
        residues in 0..5usize,
        text_in_runs: bool,
        seed: u64,
    ) {
        let rng = &mut rng(seed);
        let shape = Shape { m, n: m + extra };
        let [pattern, text] = [m, shape.n].map(|len| generate::random(rng, b"aaaaab", len));
        let strength = match residues {
            0 => Strength::paper(shape, m, 1e-4),
            _ => Strength::practical(m, comparisons, residues),
        };
        let layout = if text_in_runs { Layout::TextInRuns } else { Layout::PatternInRuns };
        let origin = if seed.is_multiple_of(3) { extra / 2 } else { 0 };
        let mut input = Input::new(&pattern, &text, TesterOptions::default().meter());
        let grid = strength.draw(shape, origin, layout, &input.meter, rng).unwrap();
        let starts = Scan::new(&grid, &mut input).unwrap().finish(&mut input).unwrap();

        // Line 7 of Algorithm 1, or its mirror image.
        let run = grid.pattern_offsets.step;
        let z = grid.pattern_offsets.count;
        let survives = |&start: &usize| {
            let residue = (start - origin) % grid.modulus;
            let offset = if text_in_runs { residue / run * run } else { residue % z };
            let is_compared = |j: &usize| grid.residues.contains(&((j + offset) % grid.modulus));
            assert!(grid.compared(start).eq((0..m).filter(is_compared)));
            grid.compared(start).all(|j| pattern[j] == text[start + j])
        };
        let expected: Vec<usize> = (origin..=extra).filter(survives).collect();
        let mut found: Vec<usize> = starts.iter().collect();
        prop_assert!((0..starts.len()).map(|rank| starts.at(rank)).eq(starts.iter()));
        if text_in_runs {
            found.sort_unstable();
        } else {
            for from in 0..=extra + 1 {
                let next = expected.iter().copied().find(|&start| start >= from);
                prop_assert_eq!(starts.successor(from), next);
            }
        }
        prop_assert_eq!(found, expected);
    }
}

#[test]
fn no_step_visits_every_alignment() {
    // Half of the alignments are occurrences.
    let (m, n) = (1usize << 27, 1usize << 28);
    let alternating = |len| FnSource::new(len, |position| position as u8 & 1);
    let tester = Tester::new(m / 2, 1);
    let (set, tally) = tally::during(|| tester.candidates(alternating(m), alternating(n)).unwrap());
    assert_eq!(set.len(), (n - m) / 2 + 1);
    for rank in [0, 1, 12_345_678, set.len() - 1] {
        assert_eq!(set.get(rank), Some(2 * rank));
        assert!(set.contains(2 * rank) && !set.contains(2 * rank + 1));
    }
    assert_eq!(
        (set.get(set.len()), set.contains(usize::MAX)),
        (None, false)
    );
    assert!(set.iter().take(3).eq([0, 2, 4]));
    assert!(set.compared_positions(1).count() > 0 && set.compared_positions(n).count() == 0);
    let reads = set.symbols_read() as usize;
    assert!(reads < (n - m) / 100, "{reads}");
    assert!((1..=reads).contains(&tally["lookups"]), "{tally:?}");
    assert!(set.memory_bytes() < 8 * reads);
}
