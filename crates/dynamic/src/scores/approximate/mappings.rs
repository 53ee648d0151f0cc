//! Karloff's mappings from symbols to bits, such that any two symbols differ under about half.
//!
//! They are the positions of a Reed–Solomon code concatenated with a Hadamard code. A symbol is cut
//! into the coefficients of a polynomial over a field of q = 2^l elements, and evaluated at t
//! points. Each value gives q − 1 bits: its parities under all masks but 0. Two polynomials of
//! degree d agree at no more than d points, and two different values differ in exactly q/2 bits.

/// A polynomial of each degree from 1 to 16 that is irreducible over GF(2).
const IRREDUCIBLE: [u32; 16] = [
    0x3, 0x7, 0xb, 0x13, 0x25, 0x43, 0x83, 0x11d, 0x211, 0x409, 0x805, 0x1053, 0x201b, 0x4443,
    0x8003, 0x1100b,
];

/// A family of mappings, described by its parameters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Mappings {
    symbol_bits: u32,
    field_bits: u32,
    pub(super) points: usize,
}

impl Mappings {
    /// The smallest family for symbols of `symbol_bits` bits whose [`loss`](Self::loss) is at most
    /// `loss`, if there is one.
    pub(super) fn new(symbol_bits: u32, loss: f64) -> Option<Self> {
        let family = |field_bits: u32| {
            let degree = symbol_bits.div_ceil(field_bits) - 1;
            let points = match degree {
                0 => 1.0,
                _ => (f64::from(degree) / loss).ceil().max(f64::from(degree + 1)),
            };
            (points <= f64::from(1 << field_bits)).then_some(Self {
                symbol_bits,
                field_bits,
                points: points as usize,
            })
        };
        let field_bits = 1..=symbol_bits.min(IRREDUCIBLE.len() as u32);
        field_bits
            .filter_map(family)
            .min_by_key(|family| family.len())
    }

    /// The number of mappings.
    pub(super) fn len(self) -> usize {
        self.points * (self.field_size() - 1)
    }

    pub(super) fn field_size(self) -> usize {
        1 << self.field_bits
    }

    /// The largest share of the mappings under which two symbols differ. It is above a half.
    pub(super) fn separation(self) -> f64 {
        (self.field_size() / 2) as f64 / (self.field_size() - 1) as f64
    }

    /// The most by which two different symbols fall short of [`separation`](Self::separation), as
    /// a share of it.
    pub(super) fn loss(self) -> f64 {
        f64::from(self.symbol_bits.div_ceil(self.field_bits) - 1) / self.points as f64
    }

    /// The value of a symbol's polynomial at a point. It is linear in the symbol's bits.
    pub(super) fn evaluate(self, symbol: u32, point: usize) -> u32 {
        let coefficients = (0..self.symbol_bits)
            .step_by(self.field_bits as usize)
            .rev();
        coefficients.fold(0, |value, shift| {
            self.multiply(value, point as u32) ^ (symbol >> shift) & (self.field_size() as u32 - 1)
        })
    }

    /// One mask for each mapping, which takes a symbol to its [`parity`] under that mask.
    pub(super) fn masks(self) -> Vec<u32> {
        let mut masks = Vec::with_capacity(self.len());
        for point in 0..self.points {
            let values: Vec<u32> = (0..self.symbol_bits)
                .map(|bit| self.evaluate(1 << bit, point))
                .collect();
            masks.extend((1..self.field_size() as u32).map(|selector| {
                let bits = values.iter().rev().map(|&value| parity(value, selector));
                bits.fold(0, |mask, bit| mask << 1 | bit)
            }));
        }
        masks
    }

    fn multiply(self, left: u32, right: u32) -> u32 {
        (0..self.field_bits).rev().fold(0, |product, bit| {
            let doubled = product << 1;
            let reduced = doubled
                ^ ((doubled >> self.field_bits) * IRREDUCIBLE[self.field_bits as usize - 1]);
            reduced ^ ((right >> bit & 1) * left)
        })
    }
}

/// The parity of the bits of `value` that `mask` selects.
#[inline(always)]
pub(super) fn parity(value: u32, mask: u32) -> u32 {
    (value & mask).count_ones() & 1
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_polynomials_are_irreducible() {
        let remainder = |mut value: u32, divisor: u32| {
            while value != 0 && value.ilog2() >= divisor.ilog2() {
                value ^= divisor << (value.ilog2() - divisor.ilog2());
            }
            value
        };
        for (degree, polynomial) in (1..).zip(IRREDUCIBLE) {
            assert_eq!(polynomial.ilog2(), degree);
            assert!((2..2 << (degree / 2)).all(|divisor| remainder(polynomial, divisor) != 0));
        }
    }

    #[test]
    fn every_two_symbols_are_separated_as_promised() {
        for (bits, loss) in [(1, 0.5), (3, 0.0), (8, 0.2), (11, 0.5), (13, 0.25)] {
            let family = Mappings::new(bits, loss).unwrap();
            let masks = family.masks();
            assert!(family.loss() <= loss && masks.len() == family.len());
            // The mappings are linear, so only the difference of two symbols matters.
            let shares = (1..1 << bits).map(|difference| {
                let differing: u32 = masks.iter().map(|&mask| parity(difference, mask)).sum();
                f64::from(differing) / masks.len() as f64 / family.separation()
            });
            let (least, most) = shares.fold((1.0, 0.0), |(l, m), s| (s.min(l), s.max(m)));
            assert!(
                (least - (1.0 - family.loss())).abs() < 1e-9,
                "{family:?}: {least}"
            );
            assert!((most - 1.0).abs() < 1e-9, "{family:?}: {most}");
        }
    }
}
