//! What `--count` prints.

use std::sync::atomic::{AtomicU64, Ordering};

use rustc_hash::FxHashMap;

use super::Table;

/// `N` totals for each pattern name, in the order in which the names first came.
#[derive(Default)]
pub(crate) struct Totals<const N: usize> {
    rows: Vec<(Vec<u8>, [AtomicU64; N])>,
    by_name: FxHashMap<Vec<u8>, usize>,
}

impl<const N: usize> Totals<N> {
    /// The row of `name`, which starts at zero.
    pub(crate) fn row_of(&mut self, name: &[u8]) -> usize {
        *self.by_name.entry(name.to_vec()).or_insert_with(|| {
            self.rows
                .push((name.to_vec(), [const { AtomicU64::new(0) }; N]));
            self.rows.len() - 1
        })
    }

    pub(crate) fn add(&self, row: usize, column: usize, count: u64) {
        if count > 0 {
            self.rows[row].1[column].fetch_add(count, Ordering::Relaxed);
        }
    }

    pub(crate) fn render(&self, table: Table) -> Vec<u8> {
        let mut out = table.header();
        for (name, totals) in &self.rows {
            let mut row = table.row(&mut out);
            row.text(name);
            for total in totals {
                row.number(total.load(Ordering::Relaxed));
            }
        }
        out
    }
}
