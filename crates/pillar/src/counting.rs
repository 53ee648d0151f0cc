//! A wrapper that counts the calls made to any back end.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::{Pillar, Progression, Result};

/// Counts PILLAR calls, which measures an algorithm apart from its back end and the clock.
///
/// ```
/// use nearmatch_pillar::{CallCounter, verify};
///
/// let counter = CallCounter::new();
/// let (pattern, text) = (counter.wrap(&b"GATTACA"[..]), counter.wrap(&b"GACTATA"[..]));
/// assert_eq!(verify(pattern, text, 0, 2)?, Some(2));
/// assert_eq!(counter.calls().lcp, 3);
/// # Ok::<(), nearmatch_pillar::Error>(())
/// ```
#[derive(Debug, Default)]
pub struct CallCounter {
    length: AtomicU64,
    access: AtomicU64,
    extract: AtomicU64,
    lcp: AtomicU64,
    lcp_reverse: AtomicU64,
    ipm: AtomicU64,
}

impl CallCounter {
    /// A counter at zero.
    pub fn new() -> Self {
        Self::default()
    }

    /// A fragment whose calls, and those of every fragment extracted from it, are counted here.
    pub fn wrap<F: Pillar>(&self, fragment: F) -> Counted<'_, F> {
        Counted {
            fragment,
            counter: self,
        }
    }

    /// The calls so far.
    pub fn calls(&self) -> Calls {
        Calls {
            length: self.length.load(Relaxed),
            access: self.access.load(Relaxed),
            extract: self.extract.load(Relaxed),
            lcp: self.lcp.load(Relaxed),
            lcp_reverse: self.lcp_reverse.load(Relaxed),
            ipm: self.ipm.load(Relaxed),
        }
    }
}

/// How often each operation was called.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Calls {
    /// Calls of [`Pillar::length`].
    pub length: u64,
    /// Calls of [`Pillar::access`].
    pub access: u64,
    /// Calls of [`Pillar::extract`], [`Pillar::prefix`] and [`Pillar::skip`].
    pub extract: u64,
    /// Calls of [`Pillar::lcp`].
    pub lcp: u64,
    /// Calls of [`Pillar::lcp_reverse`].
    pub lcp_reverse: u64,
    /// Calls of [`Pillar::ipm`].
    pub ipm: u64,
}

impl Calls {
    /// The calls that look at letters: all but `length` and `extract`, which are arithmetic.
    pub fn queries(self) -> u64 {
        self.access + self.lcp + self.lcp_reverse + self.ipm
    }

    /// The calls of all six operations.
    pub fn total(self) -> u64 {
        self.queries() + self.length + self.extract
    }
}

/// The fragment that [`CallCounter::wrap`] returns. Each call costs one atomic addition more.
#[derive(Clone, Copy, Debug)]
pub struct Counted<'a, F> {
    fragment: F,
    counter: &'a CallCounter,
}

impl<F: Pillar> Counted<'_, F> {
    /// The wrapped fragment.
    pub fn into_inner(self) -> F {
        self.fragment
    }

    #[inline]
    fn count(self, calls: &AtomicU64) -> F {
        calls.fetch_add(1, Relaxed);
        self.fragment
    }
}

impl<F: Pillar> Pillar for Counted<'_, F> {
    type Symbol = F::Symbol;

    fn length(self) -> usize {
        self.count(&self.counter.length).length()
    }

    fn access(self, position: usize) -> Result<F::Symbol> {
        self.count(&self.counter.access).access(position)
    }

    fn extract(self, range: Range<usize>) -> Result<Self> {
        let fragment = self.count(&self.counter.extract).extract(range)?;
        Ok(Self { fragment, ..self })
    }

    fn prefix(self, len: usize) -> Self {
        let fragment = self.count(&self.counter.extract).prefix(len);
        Self { fragment, ..self }
    }

    fn skip(self, len: usize) -> Self {
        let fragment = self.count(&self.counter.extract).skip(len);
        Self { fragment, ..self }
    }

    fn lcp(self, other: Self) -> usize {
        self.count(&self.counter.lcp).lcp(other.fragment)
    }

    fn lcp_reverse(self, other: Self) -> usize {
        self.count(&self.counter.lcp_reverse)
            .lcp_reverse(other.fragment)
    }

    fn ipm(self, text: Self) -> Result<Progression> {
        self.count(&self.counter.ipm).ipm(text.fragment)
    }
}
