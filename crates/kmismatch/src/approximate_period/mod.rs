//! approximate_period
