//! `VebSet` beside `BTreeSet` and, with the `flat-veb` feature on a nightly compiler, `flat-veb`.

use std::collections::BTreeSet;

use nearmatch_benches::{Figure, Row, Table};
use nearmatch_primitives::VebSet;
use nearmatch_tests::rng;
use rand::RngExt;

/// Enough random operations in a call that no branch predictor or inner cache learns them.
const BATCH: usize = 1 << 17;

const WORKLOADS: [(&str, usize, usize); 5] = [
    ("2^20 keys in 2^24", 1 << 20, 1 << 24),
    ("ten times both", 10 << 20, 10 << 24),
    ("2^10 keys in 2^24", 1 << 10, 1 << 24),
    ("2^10 keys in usize::MAX", 1 << 10, usize::MAX),
    ("2^20 keys in usize::MAX", 1 << 20, usize::MAX),
];

/// What is timed of each contender.
trait Set {
    fn predecessor(&self, bound: usize) -> Option<usize>;
    /// Removes the key if it is present and inserts it if not, and says whether it was.
    fn toggle(&mut self, key: usize) -> bool;
}

impl Set for VebSet {
    fn predecessor(&self, bound: usize) -> Option<usize> {
        self.predecessor(bound)
    }

    fn toggle(&mut self, key: usize) -> bool {
        !self.insert(key).unwrap() && self.remove(key)
    }
}

/// With the narrowest key type that holds the universe, which is the fastest.
impl<K: Ord + Copy + TryFrom<usize> + Into<u64>> Set for BTreeSet<K> {
    fn predecessor(&self, bound: usize) -> Option<usize> {
        let found = self.range(..=K::try_from(bound).ok()?).next_back();
        found.map(|&key| key.into() as usize)
    }

    fn toggle(&mut self, key: usize) -> bool {
        K::try_from(key).is_ok_and(|key| !self.insert(key) && self.remove(&key))
    }
}

#[cfg(feature = "flat-veb")]
impl Set for Box<flat_veb::VEBTree24> {
    fn predecessor(&self, bound: usize) -> Option<usize> {
        flat_veb::VEBTree::prev(&**self, bound)
    }

    fn toggle(&mut self, key: usize) -> bool {
        !flat_veb::VEBTree::insert(&mut **self, key) && flat_veb::VEBTree::remove(&mut **self, key)
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Operation {
    Predecessor,
    Update,
}

struct Workload {
    operation: Operation,
    /// The keys, ascending.
    keys: Vec<usize>,
    arguments: Vec<usize>,
}

impl Workload {
    fn time(&self, row: &mut Row<'_, '_>, column: &str, mut set: impl Set) {
        let Self {
            keys, arguments, ..
        } = self;
        if self.operation == Operation::Predecessor {
            let checksum = |sum: usize, key: Option<usize>| sum.wrapping_add(key.unwrap_or(1));
            let search = |bound: &usize| {
                keys[..keys.partition_point(|key| key <= bound)]
                    .last()
                    .copied()
            };
            let expected = arguments.iter().map(search).fold(0, checksum);
            row.operations(BATCH).time(column, &expected, || {
                arguments
                    .iter()
                    .map(|&bound| set.predecessor(bound))
                    .fold(0, checksum)
            });
        } else {
            // Each key is toggled twice, and so removed once. The set stays about its size.
            let chunks = || arguments.chunks(keys.len().min(BATCH) / 4);
            row.operations(2 * BATCH).time(column, &BATCH, || {
                let twice = chunks().flat_map(|chunk| chunk.iter().chain(chunk));
                twice.filter(|&&key| set.toggle(key)).count()
            });
        }
    }
}

pub(crate) fn predecessors(table: &mut Table<'_>) {
    fill(table, Operation::Predecessor);
}

pub(crate) fn updates(table: &mut Table<'_>) {
    fill(table, Operation::Update);
}

fn fill(table: &mut Table<'_>, operation: Operation) {
    table
        .heading("Set")
        .ours(["VebSet"])
        .baselines(["BTreeSet", "flat-veb"]);
    for (label, count, universe) in WORKLOADS {
        table.row(label, |row| {
            let mut rng = rng(4);
            let mut set = VebSet::new(universe).unwrap();
            let mut keys = Vec::with_capacity(count);
            while keys.len() < count {
                let key = rng.random_range(0..universe);
                keys.extend(set.insert(key).unwrap().then_some(key));
            }
            keys.sort_unstable();
            let arguments = (0..BATCH).map(|_| rng.random_range(0..universe)).collect();
            let workload = Workload {
                operation,
                keys,
                arguments,
            };
            let keys = workload.keys.iter().copied();

            let memory = Figure::Bytes(set.memory_bytes() as f64);
            workload.time(row, "VebSet", set);
            if u32::try_from(universe).is_ok() {
                workload.time(
                    row,
                    "BTreeSet",
                    BTreeSet::from_iter(keys.clone().map(|key| key as u32)),
                );
            } else {
                workload.time(
                    row,
                    "BTreeSet",
                    BTreeSet::from_iter(keys.clone().map(|key| key as u64)),
                );
            }
            // Version 0.1.2 panics on removing the lesser of a cluster's two keys.
            #[cfg(feature = "flat-veb")]
            if universe == 1 << 24 && operation == Operation::Predecessor {
                let mut flat = Box::<flat_veb::VEBTree24>::default();
                keys.for_each(|key| assert!(!flat.toggle(key)));
                workload.time(row, "flat-veb", flat);
            }
            if operation == Operation::Predecessor {
                row.record("VebSet memory", memory);
                if label == WORKLOADS[0].0 {
                    row.target_against("BTreeSet", 10.0);
                }
            }
        });
    }
}
