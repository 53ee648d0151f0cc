//! Doubling search.

/// The largest `x <= limit` for which `holds(x)`, in O(log x) calls. `holds` is taken to be true at
/// 0 and to stay false once it is. Whatever it does, the result is `limit` or just below a false one.
pub(crate) fn gallop(limit: usize, mut holds: impl FnMut(usize) -> bool) -> usize {
    let (mut low, mut high) = (0, limit);
    let mut doubling = true;
    while low < high {
        let probe = if doubling {
            high.min(2 * low + 1)
        } else {
            high - (high - low) / 2
        };
        if holds(probe) {
            low = probe;
        } else {
            (high, doubling) = (probe - 1, false);
        }
    }
    low
}
