//! The C side: types from the objects' debug information, and macros from the preprocessor.

mod dwarf;
mod expression;
mod questions;
mod types;

pub use questions::{declarations, macros, Constant};
pub use types::Object;
