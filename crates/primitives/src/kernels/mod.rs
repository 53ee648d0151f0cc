//! Vector kernels, chosen at run time.
//!
//! Each kernel is written once over [`isa::Isa`], whose values exist only after the processor was
//! seen to support them. This module holds all the `unsafe` code of nearmatch.
#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod byte_classes;
mod compare;
mod isa;
mod plane_count;
mod planes;
mod portable;
#[cfg(test)]
mod tests;

use std::fmt;
use std::sync::atomic::{AtomicU8, Ordering};

pub use byte_classes::ByteClasses;
pub use compare::Mismatches;
use isa::Isa;
pub use planes::{BitPlanes, Column};

/// A family of vector instructions that the kernels are compiled for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum InstructionSet {
    /// AVX-512 with VBMI, as on Ice Lake, Zen 4 and later.
    Avx512,
    /// AVX2 with FMA and BMI2, as on Haswell, Zen and later.
    Avx2,
    /// Plain Rust, which the compiler vectorizes for the build's target.
    Portable,
}

impl InstructionSet {
    /// Every instruction set, fastest first.
    pub const ALL: &'static [Self] = &[Self::Avx512, Self::Avx2, Self::Portable];

    /// The name in lower case.
    pub fn name(self) -> &'static str {
        match self {
            Self::Avx512 => "avx512",
            Self::Avx2 => "avx2",
            Self::Portable => "portable",
        }
    }
}

impl fmt::Display for InstructionSet {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Backend {
    #[cfg(target_arch = "x86_64")]
    Avx512(avx512::Avx512),
    #[cfg(target_arch = "x86_64")]
    Avx2(avx2::Avx2),
    Portable(portable::Portable),
}

/// Evaluates `$body` once for each back end, with `$isa` bound to it and its instructions enabled.
macro_rules! dispatch {
    ($kernels:expr, |$isa:ident| $body:expr) => {
        match $kernels.0 {
            #[cfg(target_arch = "x86_64")]
            $crate::kernels::Backend::Avx512($isa) => $isa.run(
                #[inline(always)]
                move || $body,
            ),
            #[cfg(target_arch = "x86_64")]
            $crate::kernels::Backend::Avx2($isa) => $isa.run(
                #[inline(always)]
                move || $body,
            ),
            $crate::kernels::Backend::Portable($isa) => $isa.run(
                #[inline(always)]
                move || $body,
            ),
        }
    };
}
use dispatch;

/// String comparisons on an instruction set that this processor supports.
///
/// Strings of different lengths are compared as far as the shorter reaches. Each call takes time
/// linear in the symbols it has to look at, and allocates nothing.
///
/// ```
/// use nearmatch_primitives::Kernels;
///
/// let kernels = Kernels::detect();
/// assert_eq!(kernels.hamming_within(b"GATTACA", b"GACTATA", 2), Some(2));
/// assert_eq!(kernels.hamming_within(b"GATTACA", b"GACTATA", 1), None);
/// assert!(kernels.mismatches(b"GATTACA", b"GACTATA").eq([2, 5]));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Kernels(Backend);

/// The default's instruction set as its discriminant, or `u8::MAX` before the first use.
static DEFAULT: AtomicU8 = AtomicU8::new(u8::MAX);

impl Kernels {
    /// The fastest kernels of this processor, unless [`set_default`](Self::set_default) chose others.
    #[inline]
    pub fn detect() -> Self {
        match InstructionSet::ALL.get(usize::from(DEFAULT.load(Ordering::Relaxed))) {
            // SAFETY: `DEFAULT` only ever takes the instruction set of an existing `Kernels`.
            #[cfg(target_arch = "x86_64")]
            Some(InstructionSet::Avx512) => Self(Backend::Avx512(unsafe { avx512::Avx512::new() })),
            // SAFETY: as above.
            #[cfg(target_arch = "x86_64")]
            Some(InstructionSet::Avx2) => Self(Backend::Avx2(unsafe { avx2::Avx2::new() })),
            Some(_) => Self(Backend::Portable(portable::Portable)),
            None => Self::detect_first_time(),
        }
    }

    #[cold]
    fn detect_first_time() -> Self {
        let portable = Self(Backend::Portable(portable::Portable));
        let fastest = Self::available().next().unwrap_or(portable);
        let chosen = fastest.instruction_set() as u8;
        // Failure means that another thread set the default first, which then stands.
        let _ = DEFAULT.compare_exchange(u8::MAX, chosen, Ordering::Relaxed, Ordering::Relaxed);
        Self::detect()
    }

    /// The kernels for an instruction set, if this processor supports it.
    pub fn new(instruction_set: InstructionSet) -> Option<Self> {
        let backend = match instruction_set {
            #[cfg(target_arch = "x86_64")]
            InstructionSet::Avx512 => Backend::Avx512(avx512::Avx512::detect()?),
            #[cfg(target_arch = "x86_64")]
            InstructionSet::Avx2 => Backend::Avx2(avx2::Avx2::detect()?),
            #[cfg(not(target_arch = "x86_64"))]
            InstructionSet::Avx512 | InstructionSet::Avx2 => return None,
            InstructionSet::Portable => Backend::Portable(portable::Portable),
        };
        Some(Self(backend))
    }

    /// All kernels that this processor supports, fastest first.
    pub fn available() -> impl Iterator<Item = Self> {
        InstructionSet::ALL.iter().copied().filter_map(Self::new)
    }

    /// Makes [`detect`](Self::detect) return these kernels from now on, in the whole process.
    ///
    /// Answers are the same on all kernels; this is for measuring the slower ones.
    pub fn set_default(self) {
        DEFAULT.store(self.instruction_set() as u8, Ordering::Relaxed);
    }

    /// The instructions that these kernels use.
    #[inline]
    pub fn instruction_set(self) -> InstructionSet {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            Backend::Avx512(_) => InstructionSet::Avx512,
            #[cfg(target_arch = "x86_64")]
            Backend::Avx2(_) => InstructionSet::Avx2,
            Backend::Portable(_) => InstructionSet::Portable,
        }
    }

    /// Runs your own loop compiled for this instruction set.
    ///
    /// Only inlined code is compiled anew, so mark the closure, and the functions that it calls in
    /// its hot loop, `#[inline(always)]`.
    ///
    /// ```
    /// # use nearmatch_primitives::Kernels;
    /// let values = [3u32; 1000];
    /// let sum = Kernels::detect().vectorize(
    ///     #[inline(always)]
    ///     || values.iter().sum::<u32>(),
    /// );
    /// assert_eq!(sum, 3000);
    /// ```
    #[inline(always)]
    pub fn vectorize<T>(self, work: impl FnOnce() -> T) -> T {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            Backend::Avx512(isa) => isa.run(work),
            #[cfg(target_arch = "x86_64")]
            Backend::Avx2(isa) => isa.run(work),
            Backend::Portable(isa) => isa.run(work),
        }
    }

    /// Asks for the cache line of `slice[index]` ahead of reading it once. Any index is allowed.
    #[inline(always)]
    pub fn prefetch<T>(self, slice: &[T], index: usize) {
        isa::prefetch::<true>(slice.as_ptr().wrapping_add(index).addr());
    }

    /// Like [`prefetch`](Self::prefetch), for scattered data that should stay in the outer caches.
    #[inline(always)]
    pub fn prefetch_for_reuse<T>(self, slice: &[T], index: usize) {
        isa::prefetch::<false>(slice.as_ptr().wrapping_add(index).addr());
    }
}

impl Default for Kernels {
    fn default() -> Self {
        Self::detect()
    }
}
