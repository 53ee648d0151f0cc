//! kmismatch
