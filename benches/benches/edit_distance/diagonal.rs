//! The strongest baseline: the diagonal algorithm from scratch, comparing with vector instructions.

use nearmatch_primitives::Kernels;

/// The edit distance if it is at most `k`. It skips the diagonals that cannot reach the end.
pub(crate) fn distance(left: &[u8], right: &[u8], k: usize) -> Option<usize> {
    let kernels = Kernels::detect();
    let (n, m, k) = (left.len() as isize, right.len() as isize, k as isize);
    let slot = |diagonal: isize| (diagonal + k + 1) as usize;
    let mut rows = vec![isize::MIN / 2; slot(k + 2)];
    rows[slot(0)] = -1;
    for edits in 0..=k {
        let first = (-edits).max(m - n - (k - edits)).max(-n);
        let last = edits.min(m - n + (k - edits)).min(m);
        if first > last {
            return None;
        }
        let mut below = rows[slot(first - 1)];
        for diagonal in first..last + 1 {
            let same = rows[slot(diagonal)];
            let row = below
                .max(same.max(rows[slot(diagonal + 1)]) + 1)
                .min(n)
                .min(m - diagonal);
            let (left, right) = (&left[row as usize..], &right[(row + diagonal) as usize..]);
            let word = |string: &[u8]| string.first_chunk().copied().map(u64::from_le_bytes);
            let matched = match word(left).zip(word(right)) {
                Some((a, b)) if a != b => (a ^ b).trailing_zeros() as usize / 8,
                _ => kernels.common_prefix(left, right),
            };
            (below, rows[slot(diagonal)]) = (same, row + matched as isize);
        }
        if rows[slot(m - n)] == n {
            return Some(edits as usize);
        }
    }
    None
}
