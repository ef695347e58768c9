//! The front end of [`cc-expr`](https://docs.rs/cc-expr). Depend on that crate: nothing here is a stable interface.
//!
//! [`compile`] parses a text, checks its types and computes whatever does not depend on the build's facts. What is left
//! is a [`plan`], which the macros quote as Rust and [`interpret`] walks. Both call the functions in [`ops`].

mod diagnostic;
pub mod literal;
pub mod plan;

mod warning;

mod syntax;

mod program;

mod interpret;
mod typing;

mod compile;

pub use cc_expr_core::{abridge, facts, limits, ops, semver, setting, suggest, thread};
pub use cc_expr_core::{Error, ErrorKind, Excerpt, Kind, Names, Scalar, Span, Value, Version};
pub use compile::{compile, compile_and, fields, function_head};
pub use diagnostic::{Anchor, Location, Sources};
pub use interpret::interpret;
pub use program::{CfgCheck, Goal, Input, Options, Program, Text};
pub use warning::{Lint, Warning};
