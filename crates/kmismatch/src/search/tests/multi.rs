//! Many patterns at once, and texts from a reader.

use std::io::{self, Read};

use nearmatch_tests::generate::{self, DNA};
use nearmatch_tests::{oracle, rng, seeded, tally};
use proptest::prelude::*;
use rand::RngExt;

use super::with_classes;
use crate::{Engine, MultiMatch, MultiSearcher, Pattern, Searcher};

fn triples(matches: impl Iterator<Item = MultiMatch>) -> Vec<(usize, usize, usize)> {
    matches
        .map(|hit| (hit.start, hit.pattern, hit.distance))
        .collect()
}

fn merged(of_patterns: impl Iterator<Item = Vec<(usize, usize)>>) -> Vec<(usize, usize, usize)> {
    let mut all = Vec::new();
    for (pattern, matches) in of_patterns.enumerate() {
        all.extend(
            matches
                .into_iter()
                .map(|(start, distance)| (start, pattern, distance)),
        );
    }
    all.sort_unstable();
    all
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn many_patterns_agree_with_the_oracle(seed: u64, count in 0usize..8, k in 0usize..5, dna: bool) {
        let rng = &mut rng(seed);
        let alphabet = if dna { DNA.to_vec() } else { (200..240).collect() };
        let text = generate::random(rng, &alphabet, 1200);
        let (patterns, expected): (Vec<_>, Vec<_>) = (0..count)
            .map(|index| {
                let m = rng.random_range(1..[12, 40, 400][index % 3]);
                let start = if index % 2 == 0 { text.len() - m } else { rng.random_range(0..800) };
                with_classes(rng, &alphabet, (&text[start..start + m], &text, k))
            })
            .unzip();
        let expected = merged(expected.into_iter());
        for engine in [Engine::Auto, Engine::BitParallel, Engine::Direct] {
            let searcher = MultiSearcher::with_engine(patterns.clone(), k, engine).unwrap();
            prop_assert_eq!(&triples(searcher.find_iter(&text)), &expected);
            let streamed = searcher.find_in_reader(&text[..]).map(Result::unwrap);
            prop_assert_eq!(&triples(streamed), &expected);
            prop_assert_eq!(searcher.engine(count), None);
        }
    }
}

#[test]
fn crowded_blocks_are_split_and_lose_nothing() {
    let text = generate::random(&mut rng(3), DNA, 40_000);
    let letters: Vec<_> = (0..9).map(|start| &text[start..start + 2]).collect();
    let searcher = MultiSearcher::new(letters.iter().map(|p| Pattern::new(p).unwrap()), 2).unwrap();
    let (found, work) = tally::during(|| triples(searcher.find_iter(&text)));
    work.assert_reached(&["crowded blocks"]);
    assert_eq!(
        found,
        merged(letters.iter().map(|p| oracle::matches(p, &text, 2)))
    );
}

/// Gives a few bytes a call, is sometimes interrupted, and fails where its bytes end.
struct Faulty<'a> {
    bytes: &'a [u8],
    calls: usize,
}

impl Read for Faulty<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.calls += 1;
        if self.calls.is_multiple_of(7) {
            return Err(io::ErrorKind::Interrupted.into());
        }
        if self.bytes.is_empty() {
            return Err(io::Error::other("unplugged"));
        }
        let len = buffer.len().min(1 + self.calls % 1000);
        self.bytes.read(&mut buffer[..len])
    }
}

#[test]
fn a_stream_has_the_matches_of_its_slice_and_then_its_error() {
    let rng = &mut rng(4);
    // Matches lie every 50 positions, so some straddle each border between fillings.
    let unit = generate::random(rng, DNA, 50);
    let text = generate::nearly_periodic(rng, DNA, &unit, 600_000, 2000);
    let faulty = || Faulty {
        bytes: &text,
        calls: 0,
    };

    let searcher = Searcher::new(&text[7..100], 1).unwrap();
    let mut streamed: Vec<_> = searcher.find_in_reader(faulty()).collect();
    assert_eq!(
        streamed.pop().unwrap().unwrap_err().to_string(),
        "unplugged"
    );
    assert!(streamed.len() > 5000);
    assert!(
        streamed
            .into_iter()
            .map(Result::unwrap)
            .eq(searcher.find_iter(&text))
    );

    let patterns = [3..20, 9..400, 0..200].map(|range| Pattern::new(&text[range]).unwrap());
    let searcher = MultiSearcher::new(patterns, 2).unwrap();
    let streamed = searcher.find_in_reader(faulty()).map_while(Result::ok);
    assert!(streamed.eq(searcher.find_iter(&text)));
}

#[test]
fn an_endless_stream_is_searched_lazily() {
    let searcher = Searcher::new(b"AAA", 0).unwrap();
    let far = searcher.find_in_reader(io::repeat(b'A')).nth(300_000);
    assert_eq!(far.unwrap().unwrap().start, 300_000);
}
