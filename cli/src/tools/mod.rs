//! What is installed on this machine, and what rustc says of a target.

pub mod compilers;
pub mod rustc;
mod target;

pub use target::Target;
