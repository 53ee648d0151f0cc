//! The reductions behind the lower bounds of Clifford, Grønlund, Larsen and Starikovskaya, "Upper
//! and Lower Bounds for Dynamic Data Structures on Strings", run against brute force.

use nearmatch_tests::generate::random;
use nearmatch_tests::rng;
use nearmatch_tests::scores::{WeightedPoints, operations};
use rand::RngExt;

use super::*;

/// The codes of 0 and 1 in the pattern, and those in the text.
type Encoding = [[&'static [u8]; 2]; 2];

/// Lemma 11: two ones are at distance 0, and any other pair at 2.
const BINARY: Encoding = [[&[0, 1, 0], &[1, 1, 1]], [&[1, 0, 0], &[1, 1, 1]]];
/// Lemma 12: two ones are at distance 2, and any other pair at 1.
const TERNARY: Encoding = [[&[0, 1], &[2, 2]], [&[0, 2], &[1, 1]]];

/// A way to answer questions about the inner products of two strings of bits.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Route {
    Product,
    ProductModulo(u64),
    BinaryHamming,
    TernaryHammingParity,
    Wildcards,
}

impl Route {
    const ALL: [Self; 6] = [
        Self::Product,
        Self::ProductModulo(2),
        Self::ProductModulo(3),
        Self::BinaryHamming,
        Self::TernaryHammingParity,
        Self::Wildcards,
    ];

    /// What the route can tell of an inner product.
    fn reveals(self, product: u128) -> u128 {
        match self {
            Self::Product | Self::BinaryHamming => product,
            Self::ProductModulo(modulus) => product % u128::from(modulus),
            Self::TernaryHammingParity => product % 2,
            Self::Wildcards => product.min(1),
        }
    }

    fn encoding(self) -> Encoding {
        match self {
            Self::Product | Self::ProductModulo(_) => [[&[0], &[1]]; 2],
            Self::BinaryHamming => BINARY,
            Self::TernaryHammingParity => TERNARY,
            // Only a one against a one is a mismatch.
            Self::Wildcards => [[&[u8::MAX], &[0]], [&[0], &[1]]],
        }
    }

    /// Translates an instance, solves it by `engine` and translates the answers back.
    fn solve(
        self,
        engine: ScoreEngine,
        strings: [&[u8]; 2],
        stream: &[Operation<u8>],
    ) -> Vec<u128> {
        let (codes, m) = (self.encoding(), strings[0].len());
        let width = codes[0][0].len();
        let [pattern, text] = [0, 1].map(|side| {
            let encoded = strings[side]
                .iter()
                .flat_map(|&bit| codes[side][usize::from(bit)]);
            encoded.copied().collect::<Vec<_>>()
        });
        let mut encoded = Vec::new();
        for &operation in stream {
            let (side, position, bit, write): (_, _, _, fn(_, _) -> _) = match operation {
                Operation::SetPattern(j, bit) => (0, j, bit, Operation::SetPattern),
                Operation::SetText(i, bit) => (1, i, bit, Operation::SetText),
                Operation::Query(start) => {
                    encoded.push(Operation::Query(width * start));
                    continue;
                }
            };
            let writes = (width * position..).zip(codes[side][usize::from(bit)]);
            encoded.extend(writes.map(|(position, &symbol)| write(position, symbol)));
        }

        let options = forced(engine);
        let mut products = DynamicInnerProduct::build(&pattern, &text, options);
        let mut hamming = DynamicHamming::build(&pattern, &text, options);
        let mut matcher = DynamicWildcardMatch::build(&pattern, &text, options);
        let answer = |operation| match (self, operation) {
            (Self::ProductModulo(modulus), Operation::Query(start)) => {
                Some(products.product_mod(start, modulus).unwrap().into())
            }
            (Self::Product | Self::ProductModulo(_), _) => products.apply(operation),
            (Self::BinaryHamming, _) => hamming.apply(operation).map(|d| (m - d / 2) as u128),
            (Self::TernaryHammingParity, _) => {
                hamming.apply(operation).map(|d| ((m + d % 2) % 2) as u128)
            }
            (Self::Wildcards, _) => matcher.apply(operation).map(|matches| u128::from(!matches)),
        };
        encoded.into_iter().filter_map(answer).collect()
    }
}

/// Lemmas 11 and 12.
#[test]
fn hamming_distances_give_inner_products() {
    let rng = &mut rng(1);
    let (pattern, text) = (random(rng, &[0, 1], 50), random(rng, &[0, 1], 100));
    let stream = operations(rng, &[0, 1], (50, 100), (1, 1), 300);
    let products = replay::<u8, DynamicInnerProduct<u8>>(
        (&pattern, &text),
        forced(ScoreEngine::Direct),
        &stream,
    );
    for route in [Route::BinaryHamming, Route::TernaryHammingParity] {
        let expected: Vec<_> = products
            .iter()
            .map(|&product| route.reveals(product))
            .collect();
        for engine in WITH_TABLES {
            assert_eq!(
                route.solve(engine, [&pattern, &text], &stream),
                expected,
                "{route:?}"
            );
        }
    }
}

/// Theorem 15 and Corollary 16, with updates to the pattern only and to the text only.
#[test]
fn scores_give_matrix_vector_products() {
    const SIDE: usize = 10;
    // A remainder misses a positive product with probability at most a half in each trial.
    const TRIALS: usize = 24;
    let (rng, m) = (&mut rng(2), SIDE * SIDE);
    let matrix = random(rng, &[0, 0, 0, 1], m);
    let vectors = [(); 4].map(|()| random(rng, &[0_u8, 0, 1], SIDE));
    let product = |vector| (matrix.chunks(SIDE)).map(move |row| inner_product(row, vector) > 0);
    let expected: Vec<bool> = vectors.iter().flat_map(|vector| product(vector)).collect();
    assert!(expected.contains(&true) && expected.contains(&false));
    for (route, in_pattern) in Route::ALL.into_iter().flat_map(|r| [(r, true), (r, false)]) {
        let is_modular = matches!(route, Route::ProductModulo(_) | Route::TernaryHammingParity);
        let trials = if is_modular { TRIALS } else { 1 };
        let mut stream = Vec::new();
        for vector in vectors.iter().flat_map(|v| std::iter::repeat_n(v, trials)) {
            for (column, &entry) in vector.iter().enumerate() {
                let bit = u8::from(entry == 1 && (!is_modular || rng.random()));
                stream.push(match in_pattern {
                    true => Operation::SetPattern(column, bit),
                    false => Operation::SetText(m - SIDE + column, bit),
                });
            }
            let start = |row| {
                if in_pattern {
                    row * SIDE
                } else {
                    m - SIDE - row * SIDE
                }
            };
            stream.extend((0..SIDE).map(|row| Operation::Query(start(row))));
        }
        let (zeros, padded) = (vec![0; 2 * m], [&matrix[..], &vec![0; m]].concat());
        let strings = if in_pattern {
            [&zeros[..m], &padded]
        } else {
            [&matrix[..], &zeros]
        };
        for engine in WITH_TABLES {
            let answers = route.solve(engine, strings, &stream);
            let products = answers.chunks(trials * SIDE).flat_map(|answers| {
                (0..SIDE).map(|row| answers.chunks(SIDE).any(|trial| trial[row] != 0))
            });
            assert_eq!(
                products.collect::<Vec<_>>(),
                expected,
                "{route:?}, {engine}"
            );
        }
    }
}

/// The pattern lists the points of each range, and the text holds the weights. Returns the pattern,
/// a stream that changes weights and asks for all ranges, and the answers by brute force.
fn range_counting(seed: u64, weights: &[u32]) -> (Vec<u8>, Vec<Operation<u32>>, Vec<u128>) {
    const SIDE: usize = 6;
    let (rng, first_weight) = (&mut rng(seed), SIDE.pow(3) - SIDE);
    let mut grid = WeightedPoints::random(rng, SIDE);
    let (mut stream, mut totals) = (Vec::new(), Vec::new());
    for weight in random(rng, weights, 30) {
        let point = rng.random_range(0..SIDE);
        grid.weights[point] = weight;
        stream.push(Operation::SetText(first_weight + point, weight));
        for (index, corner) in grid.corners().enumerate() {
            stream.push(Operation::Query(first_weight - index * SIDE));
            totals.push(grid.weight_up_to(corner));
        }
    }
    (
        grid.memberships().into_iter().map(u8::from).collect(),
        stream,
        totals,
    )
}

/// Theorem 17, for weights.
#[test]
fn inner_products_give_weighted_range_counts() {
    let (pattern, stream, expected) = range_counting(3, &[0, 1, 12_345, u32::MAX]);
    let pattern: Vec<u32> = pattern.into_iter().map(u32::from).collect();
    for engine in WITH_TABLES {
        let mut products =
            DynamicInnerProduct::build(&pattern, &vec![0; 2 * pattern.len()], forced(engine));
        let answers = stream
            .iter()
            .filter_map(|&operation| products.apply(operation));
        assert_eq!(answers.collect::<Vec<_>>(), expected);
    }
}

/// Theorem 17 for counts and their parities, and Theorem 18 for emptiness.
#[test]
fn scores_give_range_counts_parities_and_emptiness() {
    let (pattern, stream, counts) = range_counting(4, &[0, 1]);
    assert!(counts.contains(&0) && counts.contains(&3));
    let narrow = |operation| match operation {
        Operation::SetText(i, weight) => Operation::SetText(i, weight as u8),
        Operation::SetPattern(..) => unreachable!("only weights change"),
        Operation::Query(start) => Operation::Query(start),
    };
    let stream: Vec<_> = stream.into_iter().map(narrow).collect();
    for route in Route::ALL {
        let expected: Vec<_> = counts.iter().map(|&count| route.reveals(count)).collect();
        for engine in WITH_TABLES {
            let answers = route.solve(engine, [&pattern, &vec![0; 2 * pattern.len()]], &stream);
            assert_eq!(answers, expected, "{route:?}, {engine}");
        }
    }
}
