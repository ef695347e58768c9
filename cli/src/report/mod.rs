//! All that `check` has found, as data, and the ways to print it.

pub mod baseline;
pub mod builds;
pub mod finding;
pub mod github;
pub mod json;
mod summary;
pub mod text;

pub use summary::Report;
