//! edit_distance
