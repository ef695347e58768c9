//! The language behind [`cc-expr`](https://docs.rs/cc-expr). Depend on that crate: nothing here is a stable interface.
//!
//! [`compile`] parses a text, checks its types and computes whatever does not depend on the build's facts. What is left
//! is a [`plan`], which the macros quote as Rust and [`plan::interpret`] walks. Both call the functions in [`ops`].

mod check;
pub mod command_line;
mod compile;
mod diagnostic;
mod error;
pub mod facts;
pub mod flags;
pub mod limits;
pub mod lint;
mod names;
pub mod ops;
pub mod plan;
pub mod setting;
mod syntax;
pub mod thread;
mod value;
mod version;

pub use compile::{compile, fields, CfgCheck, Goal, Input, Options, Program, Text};
pub use diagnostic::{abridge, suggest, Anchor, Location, Sources, Span};
pub use error::{Error, ErrorKind};
pub use names::Names;
pub use semver;
pub use value::{Kind, Scalar, Value};
pub use version::Version;
