//! Auto.
