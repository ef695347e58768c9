//! Running a crate's build script for many targets, and recording what happens. `check --build` judges the records.
//!
//! One `cargo check` serves all targets. This program stands in three places within it, which `roles` has: before
//! rustc, to skip the target's Rust; before each build script; and before each compiler.

mod cargo;
mod compiler_call;
pub mod files;
mod folder;
pub mod record;
pub mod roles;
pub mod snapshot;
pub mod toolchain;
mod watchdog;

pub use cargo::{Outcome, Request, Script};
pub use compiler_call::{is_probe, CompilerCall};
pub use folder::Folder;
