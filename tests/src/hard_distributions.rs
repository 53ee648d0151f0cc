//! hard_distributions
