//! A word within Hamming distance `d` of all words of a changing dictionary.
//!
//! This is Section 3 of Olkowski, Pilipczuk, Rychlicki, Węgrzycki and Zych-Pawlewicz, "Dynamic Data
//! Structures for Parameterized String Problems". The paper finds far words by color coding and
//! answers yes or no. Here the default far-word query is exact, and an answer comes with a center
//! or with words that have none. Each file notes its other departures.

mod candidate;
mod color_coding;
mod deviations;
mod dictionary;
mod exact;
mod far_words;
mod optimal;
mod options;
mod randomized;
mod ranking;
mod search;
#[cfg(test)]
mod tests;
mod word_set;

pub use exact::ClosestString;
pub use optimal::{OptimalCenter, optimal_center, optimal_center_with_options};
pub use options::{ClosestStringEngine, ClosestStringOptions};
pub use randomized::{Colorings, RandomizedClosestString};
