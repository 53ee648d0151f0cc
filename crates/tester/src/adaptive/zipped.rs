//! Several pairs of fragments as one pair of strings (Lemma 6.9).

use nearmatch_primitives::{Fingerprint, KarpRabin};

use crate::Result;
use crate::input::{Side, Strings};
use crate::limits::Meter;

/// The strings whose symbol at `j` is a hash of the symbols at `j` in all the fragments.
///
/// An alignment that matches in every fragment matches here. The hash is cut to 32 bits, which is
/// enough because a collision only hides one mismatch from one execution.
pub(super) struct Zipped<'a> {
    strings: &'a mut dyn Strings,
    /// Where the fragments start, which is the same in the pattern and in the text.
    fragments: &'a [usize],
    function: KarpRabin,
    positions: Vec<usize>,
    tuples: Vec<Fingerprint>,
}

impl<'a> Zipped<'a> {
    pub(super) fn new(strings: &'a mut dyn Strings, fragments: &'a [usize], seed: u64) -> Self {
        Self {
            strings,
            fragments,
            function: KarpRabin::new(seed),
            positions: Vec::new(),
            tuples: Vec::new(),
        }
    }
}

impl Strings for Zipped<'_> {
    fn read(&mut self, side: Side, positions: &[usize], symbols: &mut Vec<u32>) -> Result<()> {
        self.tuples.clear();
        self.tuples.resize(positions.len(), Fingerprint::EMPTY);
        for fragment in self.fragments {
            self.positions.clear();
            let shifted = positions.iter().map(|position| fragment + position);
            self.positions.extend(shifted);
            self.strings.read(side, &self.positions, symbols)?;
            for (tuple, &symbol) in self.tuples.iter_mut().zip(symbols.iter()) {
                *tuple = self.function.push(*tuple, symbol);
            }
        }
        symbols.clear();
        symbols.extend(self.tuples.iter().map(|tuple| tuple.value() as u32));
        Ok(())
    }

    fn meter(&mut self) -> &mut Meter {
        self.strings.meter()
    }
}
