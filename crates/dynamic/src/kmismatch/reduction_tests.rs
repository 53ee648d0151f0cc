//! The lower-bound reductions, run against brute force.
