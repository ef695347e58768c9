//! Walks a Rust type and a C type together, and notes where they differ in a way that matters.

mod records;
mod walk;

pub use walk::Walk;
