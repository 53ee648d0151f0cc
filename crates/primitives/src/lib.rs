//! The primitives crate.

mod error;
mod convolution;
mod fingerprint;
mod kernels;
mod periods;
mod prefix_sums;
mod symbol;
mod synchronizing;
mod veb;

pub use error::{Error, Result};
pub use convolution::*;
pub use fingerprint::*;
pub use kernels::*;
pub use periods::*;
pub use prefix_sums::*;
pub use symbol::Symbol;
pub use synchronizing::*;
pub use veb::*;
