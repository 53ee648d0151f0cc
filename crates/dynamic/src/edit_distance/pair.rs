//! What every engine offers: two strings that change, and the length of a match between them.

use nearmatch_primitives::Symbol;

/// One of the two strings. As a number, it indexes `[left, right]`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Side {
    Left,
    Right,
}

/// What happens at a position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Change<S> {
    Set(S),
    Insert(S),
    Delete,
}

/// Two strings. The caller checks all positions.
pub(super) trait StringPair<S> {
    fn len(&self, side: Side) -> usize;

    fn get(&mut self, side: Side, position: usize) -> S;

    fn to_vec(&self, side: Side) -> Vec<S>;

    /// The length of the common prefix of `left[i..]` and `right[j..]`, neither of them empty.
    fn extend(&mut self, i: usize, j: usize) -> usize;

    fn memory_bytes(&self) -> usize;
}

/// The length of the common prefix if it ends within eight bytes, as most of a query's do.
#[inline(always)]
pub(super) fn short_match<S: Symbol>(left: &[S], right: &[S]) -> Option<usize> {
    let word = |string| {
        S::as_bytes(string)
            .first_chunk()
            .copied()
            .map(u64::from_le_bytes)
    };
    let difference = word(left)? ^ word(right)?;
    (difference != 0).then(|| (difference.trailing_zeros() / S::BITS) as usize)
}
