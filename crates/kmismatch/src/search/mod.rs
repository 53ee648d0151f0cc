//! The front doors of static search: planning, running block by block, and streaming.

mod cursor;
mod multi;
mod plan;
mod reader;
mod searcher;
mod stage;
#[cfg(test)]
mod tests;

pub use multi::{MultiMatch, MultiSearcher};
pub use searcher::{Match, Searcher, find_all};
