//! The PILLAR model.
