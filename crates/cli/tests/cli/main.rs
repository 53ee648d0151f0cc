//! The `nearmatch` program, run as a user runs it.

mod cases;
mod files;
mod manual;
mod model;
mod process;
mod search;
mod support;
mod track;
