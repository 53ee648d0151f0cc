//! Hamming distances by their definition.

/// The positions at which two strings differ, up to the end of the shorter.
pub fn mismatches<S: PartialEq>(left: &[S], right: &[S]) -> Vec<usize> {
    (0..left.len().min(right.len()))
        .filter(|&i| left[i] != right[i])
        .collect()
}

/// The number of positions at which two strings differ, up to the end of the shorter.
pub fn hamming<S: PartialEq>(left: &[S], right: &[S]) -> usize {
    left.iter().zip(right).filter(|(a, b)| a != b).count()
}

/// The distance of every alignment of a non-empty pattern.
pub fn distances<S: PartialEq>(pattern: &[S], text: &[S]) -> Vec<usize> {
    text.windows(pattern.len())
        .map(|window| hamming(pattern, window))
        .collect()
}

/// `(start, distance)` of every alignment within distance `k`.
pub fn matches<S: PartialEq>(pattern: &[S], text: &[S], k: usize) -> Vec<(usize, usize)> {
    class_matches(pattern.len(), |j, letter| pattern[j] == *letter, text, k)
}

/// Like [`matches()`], for a pattern of length `m` whose position `j` takes the letters that
/// `accepts(j, _)` holds for.
pub fn class_matches<S>(
    m: usize,
    accepts: impl Fn(usize, &S) -> bool,
    text: &[S],
    k: usize,
) -> Vec<(usize, usize)> {
    text.windows(m)
        .map(|window| (0..m).filter(|&j| !accepts(j, &window[j])).count())
        .enumerate()
        .filter(|&(_, distance)| distance <= k)
        .collect()
}
