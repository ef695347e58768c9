//! The detection and probes behind [`cc-expr`](https://docs.rs/cc-expr). Depend on that crate: only what it re-exports
//! is a stable interface.
//!
//! This is a crate of its own so that it compiles while the macros do, and not after them.

pub mod cargo;
mod detect;
mod facts;
mod memo;
mod probe;
mod process;

pub use detect::{choosing_arguments, Standalone};
pub use facts::{Env, Reader};

use cc_expr_lang::facts::Tool;
use cc_expr_lang::{Error, ErrorKind, Version};
