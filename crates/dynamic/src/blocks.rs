//! Overlapping blocks.
