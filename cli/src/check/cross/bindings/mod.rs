//! `check --bindings`: compares a crate's Rust declarations with the C that was compiled.
//!
//! Functions and statics are paired by their symbols. From each pair both types are walked together, through pointers
//! and callbacks, so types need not share a name. Only constants are paired by name.

mod c;
mod compare;
mod findings;
mod mismatch;
mod pairing;
mod rust;
mod types;

pub use findings::findings;
pub use mismatch::Comparison;
pub use pairing::compare;
