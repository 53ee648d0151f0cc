//! kangaroo
