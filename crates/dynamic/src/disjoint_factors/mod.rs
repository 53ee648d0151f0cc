//! disjoint_factors
