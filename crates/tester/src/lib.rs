//! Property testers.
