//! The lower-bound reductions, run on every engine against brute force.

use nearmatch_tests::reductions::{MatrixVector, Operation, ThreeSum, Updated, Workload};
use nearmatch_tests::rng;

use super::{DynamicKMismatch, KMismatchEngine};

/// The results of the workload's queries.
fn run(workload: &Workload, engine: KMismatchEngine) -> Vec<Option<usize>> {
    let Workload {
        pattern,
        text,
        k,
        operations,
    } = workload;
    let mut structure = DynamicKMismatch::with_engine(pattern, text, *k, engine).unwrap();
    let mut distances = Vec::new();
    for &operation in operations {
        match operation {
            Operation::SetPattern(position, symbol) => {
                structure.set_pattern(position, symbol).unwrap()
            }
            Operation::SetText(position, symbol) => structure.set_text(position, symbol).unwrap(),
            Operation::Query(start) => distances.push(structure.distance(start).unwrap()),
        }
    }
    assert_eq!(structure.pattern().letters(), Some(&pattern[..]));
    assert_eq!(structure.text(), text);
    distances
}

#[test]
fn every_engine_solves_three_sum() {
    for (size, bound) in [(2, 2), (6, 30), (12, 100)] {
        let mut instances = (0..).map(|seed| ThreeSum::random(&mut rng(seed), size, bound));
        let has_both_answers = |instance: &ThreeSum| (1..size).contains(&instance.solve().len());
        let instance = instances.find(has_both_answers).unwrap();
        for updated in [Updated::Pattern, Updated::Text, Updated::Both] {
            let workload = instance.workload(updated);
            for &engine in KMismatchEngine::ALL {
                let reported = instance.decode(&run(&workload, engine));
                assert_eq!(reported, instance.solve(), "{engine}, {updated:?}");
            }
        }
    }
}

#[test]
fn every_engine_multiplies_a_matrix_by_vectors() {
    for (rows, columns) in [(5, 1), (20, 4), (8, 12)] {
        let instance = MatrixVector::random(&mut rng(1), rows, columns, 5);
        let (workload, products) = (instance.workload(), instance.solve());
        assert!(products.contains(&true) && products.contains(&false));
        for &engine in KMismatchEngine::ALL {
            assert_eq!(
                instance.decode(&run(&workload, engine)),
                products,
                "{engine}"
            );
        }
    }
}
