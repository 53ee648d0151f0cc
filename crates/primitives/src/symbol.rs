//! The letters that strings are made of.

use std::fmt::Debug;
use std::hash::Hash;

mod sealed {
    pub trait Sealed: bytemuck::Pod {}
}

/// A letter of a string: `u8`, `u16` or `u32`. No value is reserved.
///
/// The trait is sealed, because the vector kernels rely on the layout of these three types.
pub trait Symbol:
    sealed::Sealed + Copy + Ord + Hash + Debug + Default + From<u8> + Send + Sync + 'static
{
    /// The width of the type.
    const BITS: u32;
    /// The largest symbol.
    const MAX: Self;

    /// The symbol's value.
    fn to_u32(self) -> u32;

    /// The symbol with the low [`BITS`](Self::BITS) bits of `value`.
    fn truncate(value: u32) -> Self;

    /// The memory of a string, in the machine's byte order.
    #[inline]
    fn as_bytes(string: &[Self]) -> &[u8] {
        bytemuck::cast_slice(string)
    }
}

macro_rules! impl_symbol {
    ($($integer:ty),*) => {$(
        impl sealed::Sealed for $integer {}

        impl Symbol for $integer {
            const BITS: u32 = <$integer>::BITS;
            const MAX: Self = <$integer>::MAX;

            #[inline(always)]
            fn to_u32(self) -> u32 {
                self.into()
            }

            #[inline(always)]
            fn truncate(value: u32) -> Self {
                value as Self
            }
        }
    )*};
}

impl_symbol!(u8, u16, u32);
