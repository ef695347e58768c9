//! The Rust side: names resolved in rustc's expansions, and types laid out as `repr(C)` has them.

mod constants;
mod layout;
mod names;
mod sources;

pub use layout::{Scope, Types};
pub use names::{Declaration, Names};
pub use sources::Sources;
