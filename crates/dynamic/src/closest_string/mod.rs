//! closest_string
