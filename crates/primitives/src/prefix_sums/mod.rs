//! prefix_sums
