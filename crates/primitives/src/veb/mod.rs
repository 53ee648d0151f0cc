//! veb
