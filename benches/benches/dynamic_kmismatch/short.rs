//! Guides of 23 letters with k=3 on the whole corpus: updates with the matches that they change.

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use nearmatch_benches::{Bench, corpus, short_count};
use nearmatch_dynamic::{DynamicKMismatch, DynamicMultiKMismatch, KMismatchUpdate, Pattern};
use nearmatch_kmismatch::{Searcher, find_all};
use nearmatch_tests::generate::DNA;
use nearmatch_tests::{oracle, rng};
use rand::RngExt;

use crate::stream::other;

const M: usize = 23;
const K: usize = 3;

/// Where in the corpus a guide is taken from.
fn site(guide: usize) -> usize {
    (1_000_003 + guide * 7919) % (corpus().letters().len() - M)
}

fn guide(index: usize) -> &'static [u8] {
    &corpus().letters()[site(index)..][..M]
}

/// The number of alignments whose answer differs between two lists of `(start, distance)`.
fn changed(
    before: impl IntoIterator<Item = (usize, usize)>,
    after: impl IntoIterator<Item = (usize, usize)>,
) -> usize {
    let (before, after): (BTreeSet<_>, BTreeSet<_>) =
        (before.into_iter().collect(), after.into_iter().collect());
    let starts: BTreeSet<_> = before
        .symmetric_difference(&after)
        .map(|hit| hit.0)
        .collect();
    starts.len()
}

/// The letters around a position, as they are and with `symbol` there.
fn windows(text: &[u8], position: usize, symbol: u8) -> (&[u8], [u8; 2 * M - 1]) {
    let old = &text[position + 1 - M..position + M];
    let mut new: [u8; 2 * M - 1] = old.try_into().expect("the length is right");
    new[M - 1] = symbol;
    (old, new)
}

/// Substitutions at random positions, and every hundredth in the site of one of the guides.
fn substitutions(count: usize, guides: usize) -> Vec<(usize, u8)> {
    let (rng, text) = (&mut rng(8), corpus().letters());
    (0..count)
        .map(|index| {
            let position = match index % 100 {
                0 => site(rng.random_range(0..guides)) + rng.random_range(0..M),
                _ => rng.random_range(0..text.len()),
            };
            let position = position.clamp(M, text.len() - M);
            (position, other(rng, DNA, text[position]))
        })
        .collect()
}

/// Makes each update and undoes it, in turns of a hundred, for a fixed time. `update` returns the
/// number of changes, which must be the expected one both ways. Returns the mean in seconds.
fn there_and_back(
    updates: &[(usize, u8, u8, usize)],
    mut update: impl FnMut(usize, u8) -> usize,
) -> f64 {
    let (began, mut done) = (Instant::now(), 0);
    for turn in updates.chunks(100).cycle() {
        for &(position, old, new, changes) in turn {
            assert_eq!(update(position, new), changes);
            assert_eq!(update(position, old), changes);
            done += 2;
            if done < 200 && began.elapsed() > Duration::from_millis(400) {
                break;
            }
        }
        if began.elapsed() > Duration::from_millis(300) {
            break;
        }
    }
    began.elapsed().as_secs_f64() / f64::from(done)
}

pub(crate) fn changes(bench: &mut Bench) {
    bench.table(
        "changes",
        "One update with the matches that it changed, m=23, k=3, whole corpus",
        |table| {
            table
                .heading("Update")
                .ours(["DynamicKMismatch", "DynamicMultiKMismatch"])
                .baselines(["plain rescan"]);
            for (label, in_pattern) in [("text", false), ("pattern", true)] {
                table.row(label, |row| {
                    let (pattern, text) = (guide(0), corpus().letters());
                    let search = |pattern: &[u8], text: &[u8]| {
                        let found = find_all(pattern, text, K).expect("there is a pattern");
                        found
                            .into_iter()
                            .map(|hit| (hit.start, hit.distance))
                            .collect::<Vec<_>>()
                    };
                    let mut matches = search(pattern, text);
                    let updates: Vec<_> = if in_pattern {
                        let update = |position: usize| {
                            let mut mutant = pattern.to_vec();
                            mutant[position] = other(&mut rng(9), DNA, pattern[position]);
                            (
                                position,
                                pattern[position],
                                mutant[position],
                                changed(matches.clone(), search(&mutant, text)),
                            )
                        };
                        (0..M).step_by(2).map(update).collect()
                    } else {
                        row.target(5000.0);
                        let update = |(position, symbol)| {
                            let (old, new) = windows(text, position, symbol);
                            let changes = changed(
                                oracle::matches(pattern, old, K),
                                oracle::matches(pattern, &new, K),
                            );
                            (position, text[position], symbol, changes)
                        };
                        substitutions(300_000, 1).into_iter().map(update).collect()
                    };

                    let mut single =
                        DynamicKMismatch::new(pattern, text, K).expect("there is a pattern");
                    let seconds = there_and_back(&updates, |position, symbol| {
                        let update = if in_pattern {
                            KMismatchUpdate::Pattern
                        } else {
                            KMismatchUpdate::Text
                        };
                        single
                            .apply_with_changes(&[update(position, symbol)])
                            .expect("the position is valid")
                            .len()
                    });
                    row.record_seconds("DynamicKMismatch", seconds);

                    let mut multi = DynamicMultiKMismatch::new(Pattern::new(pattern), [text], K);
                    let seconds = there_and_back(&updates, |position, symbol| {
                        let changes = if in_pattern {
                            multi.set_pattern(0, position, symbol)
                        } else {
                            multi.set_text(0, position, &[symbol])
                        };
                        changes.expect("the position is valid").len()
                    });
                    row.record_seconds("DynamicMultiKMismatch", seconds);

                    let mut strings = [text.to_vec(), pattern.to_vec()];
                    let seconds = there_and_back(&updates, |position, symbol| {
                        strings[usize::from(in_pattern)][position] = symbol;
                        let before =
                            std::mem::replace(&mut matches, search(&strings[1], &strings[0]));
                        changed(before, matches.clone())
                    });
                    row.record_seconds("plain rescan", seconds);
                });
            }
        },
    );
}

pub(crate) fn variants(bench: &mut Bench) {
    bench.table(
        "variants",
        "Judging one of a sorted list of substitutions against many patterns, m=23, k=3, whole corpus",
        |table| {
            table
                .heading("Patterns")
                .x_label("Patterns")
                .ours(["preview_text"])
                .baselines(["search around it"]);
            for count in [2, 20, 200, 2000] {
                table.row(short_count(count), |row| {
                    let text = corpus().letters();
                    let patterns =
                        (0..count).map(|index| Pattern::new(guide(index)).expect("it has letters"));
                    let multi = DynamicMultiKMismatch::new(patterns, [text], K);
                    let mut variants = substitutions(1_000_000 / count.isqrt(), count);
variants.sort_unstable();
                    let preview = |&(position, symbol): &(usize, u8)| {
                        multi
                            .preview_text(0, position, &[symbol])
                            .expect("the position is valid")
                            .len()
                    };
                    let total: usize = variants.iter().map(preview).sum();
                    row.x(count as f64).operations(variants.len());
                    row.time_quickly("preview_text", &total, || {
                        variants.iter().map(preview).sum()
                    });

                    // The windows of many variants are joined, so that each pattern needs only two searches.
                    let variants = &variants[..2000];
                    let searchers: Vec<_> = (0..count)
                        .flat_map(|index| Searcher::new(guide(index), K))
                        .collect();
                    let search = || {
                        let (mut old, mut new) = (Vec::new(), Vec::new());
                        for &(position, symbol) in variants {
                            let around = windows(text, position, symbol);
                            old.extend_from_slice(around.0);
                            new.extend(around.1);
                        }
                        let changes = |searcher: &Searcher<u8>| {
                            let [before, after] = [&old, &new].map(|joined| {
                                let found = searcher
                                    .find_iter(joined)
                                    .filter(|hit| hit.start % (2 * M - 1) < M);
                                found.map(|hit| (hit.start, hit.distance))
                            });
                            changed(before, after)
                        };
                        searchers.iter().map(changes).sum::<usize>()
                    };
                    row.operations(variants.len());
                    row.time_quickly(
                        "search around it",
                        &variants.iter().map(preview).sum(),
                        search,
                    );
                });
            }
        },
    );
}
