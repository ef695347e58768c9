//! Running a crate's build for many targets, and recording what happens.
//!
//! One `cargo check` serves all targets. This command stands in four places within it, which `roles` has: before rustc,
//! before each build script, before each compiler, and before a few helpers such as `pkg-config`.

mod cargo;
mod folder;
pub mod record;
pub mod roles;
mod watchdog;

pub use cargo::{feature_options, Outcome, Request};
pub use folder::Folder;
