//! The vector operations in plain Rust, in shapes that the compiler vectorizes.

use super::byte_classes::ClassGroup;
use super::isa::{Isa, LINE, Line, nonzero_symbols};
use crate::Symbol;

type Words = [u64; LINE / 8];

/// With more members than this, one table look-up a byte beats comparing with each member.
const MOST_MEMBERS_COMPARED: usize = 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Portable;

#[inline(always)]
fn combine(mut a: Words, b: Words, operation: impl Fn(u64, u64) -> u64) -> Words {
    for i in 0..a.len() {
        a[i] = operation(a[i], b[i]);
    }
    a
}

impl Isa for Portable {
    type Vector = Words;

    #[inline(always)]
    fn run<T>(self, work: impl FnOnce() -> T) -> T {
        // On x86-64 this is the rare path, and should not swell every caller.
        #[cfg_attr(target_arch = "x86_64", inline(never))]
        fn call<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        call(work)
    }

    #[inline(always)]
    fn load(self, line: &Line) -> Words {
        bytemuck::cast(*line)
    }

    #[inline(always)]
    fn store(self, vector: Words) -> Line {
        bytemuck::cast(vector)
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> Words {
        self.load(&[byte; LINE])
    }

    #[inline(always)]
    fn and(self, a: Words, b: Words) -> Words {
        combine(a, b, |a, b| a & b)
    }

    #[inline(always)]
    fn or(self, a: Words, b: Words) -> Words {
        combine(a, b, |a, b| a | b)
    }

    #[inline(always)]
    fn xor(self, a: Words, b: Words) -> Words {
        combine(a, b, |a, b| a ^ b)
    }

    #[inline(always)]
    fn shift_left(self, vector: Words, bits: u32) -> Words {
        combine(vector, vector, |word, _| word << bits)
    }

    #[inline(always)]
    fn shift_right(self, vector: Words, bits: u32) -> Words {
        combine(vector, vector, |word, _| word >> bits)
    }

    #[inline(always)]
    fn classify(self, line: &Line, group: &ClassGroup) -> Words {
        let mut classes = [0; LINE];
        if group.members.len() > MOST_MEMBERS_COMPARED {
            for i in 0..LINE {
                classes[i] = group.table[usize::from(line[i])];
            }
        } else {
            for &(member, entry) in &group.members {
                for i in 0..LINE {
                    classes[i] |= if line[i] == member { entry } else { 0 };
                }
            }
        }
        self.load(&classes)
    }

    #[inline(always)]
    fn equal(self, a: Words, b: Words) -> bool {
        self.xor(a, b).iter().fold(0, |any, word| any | word) == 0
    }

    #[inline(always)]
    fn differing<S: Symbol>(self, a: Words, b: Words) -> u64 {
        self.xor(a, b).iter().rev().fold(0, |mask, word| {
            mask << (64 / S::BITS) | nonzero_symbols::<S>(word.to_le())
        })
    }

    #[inline(always)]
    fn count_differing<S: Symbol>(self, a: &Line, b: &Line) -> usize {
        let pairs = a
            .chunks_exact(size_of::<S>())
            .zip(b.chunks_exact(size_of::<S>()));
        let differ = |(a, b)| {
            u8::from(bytemuck::pod_read_unaligned::<S>(a) != bytemuck::pod_read_unaligned::<S>(b))
        };
        pairs.map(differ).sum::<u8>().into()
    }
}
