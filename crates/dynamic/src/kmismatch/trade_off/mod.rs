//! The trade-off between update time and query time for large `k`.
