//! Exact, persistent dynamic strings.
//!
//! After Gawrychowski, Karczmarz, Kociumaka, Łącki and Sankowski, *Optimal Dynamic Strings*. We
//! depart from the paper in three ways: every update is one splice of parse trees, symbols are counted
//! and reclaimed, and labels come from a pairwise independent hash rather than stored random bits.

mod anchors;
mod cursor;
mod fragment;
mod grammar;
mod pool;
mod splice;
mod string;
#[cfg(test)]
mod tests;

pub use fragment::DynamicFragment;
pub use pool::{StringPool, StringPoolOptions};
pub use string::DynamicString;
