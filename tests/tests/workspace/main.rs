//! Tests of the workspace as a whole.

mod entry_points;
mod extremes;
mod layers;
