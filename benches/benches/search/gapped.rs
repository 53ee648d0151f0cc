//! Against sassy, which allows gaps and reports one end for each local minimum. Its answer is
//! checked by the number of exact matches in it.

use nearmatch_benches::{Bench, short_count};
use nearmatch_kmismatch::Engine;
use sassy::profiles::{Dna, Iupac};
use sassy::{Match, Searcher};

use crate::contenders::{nearmatch, vector_compare};
use crate::genome::{genome, guides, in_one_pass, one_by_one, piece};

fn exact(matches: &[Match]) -> usize {
    matches.iter().filter(|hit| hit.cost == 0).count()
}

pub(crate) fn against_sassy(bench: &mut Bench) {
    bench.table("sassy", "Searching the corpus, set-up included", |table| {
        table.ours(["nearmatch"]).baselines(["sassy"]);
        for (m, k) in [(23, 3), (100, 5), (1000, 10)] {
            table.row(format!("m={}, k={k}", short_count(m)), |row| {
                let (pattern, text) = (piece(m), genome());
                row.time("nearmatch", &vector_compare(pattern, text, k), || {
                    nearmatch(Engine::Auto, pattern, text, k)
                });
                row.time("sassy", &vector_compare(pattern, text, 0).matches, || {
                    exact(
                        &Searcher::<Dna>::new_fwd()
                            .without_trace()
                            .search(pattern, text, k),
                    )
                });
            });
        }
        table.row("100 patterns, both strands, m=23, k=3", |row| {
            let guides = guides(100);
            row.target(2.0);
            row.time("nearmatch", &one_by_one(&guides, 3), || {
                in_one_pass(&guides, 3)
            });
            row.time("sassy", &one_by_one(&guides, 0).matches, || {
                let mut searcher = Searcher::<Iupac>::new_rc().without_trace();
                let encoded = searcher.encode_patterns(&guides);
                exact(searcher.search_encoded_patterns(&encoded, genome(), 3))
            });
        });
    });
}
