//! synchronizing
