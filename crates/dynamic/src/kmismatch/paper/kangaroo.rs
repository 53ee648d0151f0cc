//! Theorem 3: an update only writes, and a query jumps from one mismatch to the next.

use nearmatch_pillar::{mismatches, verify};
use nearmatch_primitives::Symbol;

use super::strings::{Mirror, metered};
use crate::kmismatch::engine::{Edit, LetterEngine, Strings};

const VALID: &str = "the window is as long as the pattern";

#[derive(Clone, Debug)]
pub(super) struct Kangaroo<M> {
    mirror: M,
    k: usize,
}

impl<M> Kangaroo<M> {
    pub(super) fn new(mirror: M, k: usize) -> Self {
        Self { mirror, k }
    }
}

impl<S: Symbol, M: Mirror<S>> LetterEngine<S> for Kangaroo<M> {
    fn update(&mut self, _: Strings<'_, S>, edit: Edit<S>) {
        self.mirror.write(edit);
    }

    fn distance(&self, strings: Strings<'_, S>, start: usize) -> Option<usize> {
        let (pattern, window) =
            metered(self.mirror.fragments(start..start + strings.pattern.len()));
        verify(pattern, window, 0, self.k).expect(VALID)
    }

    fn mismatches(&self, strings: Strings<'_, S>, start: usize) -> Vec<usize> {
        let (pattern, window) =
            metered(self.mirror.fragments(start..start + strings.pattern.len()));
        mismatches(pattern, window).expect(VALID).collect()
    }

    fn memory_bytes(&self) -> usize {
        self.mirror.memory_bytes()
    }

    fn boxed_clone(&self) -> Box<dyn LetterEngine<S>> {
        Box::new(self.clone())
    }
}
