//! What a crate's Rust declares, exports and links, from rustc's expansion of it for the target.
//!
//! The expansion is not a stable interface. So a crate with known answers is expanded first, and if that fails nothing
//! is judged.

mod expander;
mod interface;
mod macros_only;
mod syntax;

pub use expander::{Expander, Expansion};
pub use interface::link_name;
