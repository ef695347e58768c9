//! The detection and probes behind [`cc-expr`](https://docs.rs/cc-expr). Depend on that crate: only what it re-exports
//! is a stable interface.
//!
//! This is a crate of its own so that it compiles while the macros do, and not after them.

// Cargo's directives, tables of facts, and answers that are found once.
pub mod cargo;
mod language;
mod memo;
mod table;

// Running a program, finding files, and what settings give a compiler.
mod configuration;
pub mod depfile;
mod glob;
pub mod jobs;
pub mod process;

// Filling in the template of a `config.h`.
#[cfg(feature = "configure")]
pub mod config_header;

// Running a compiler's or a linker's command so that it harms nothing.
mod tool_command;

// What outlives a run of the script.
pub mod cache;

// What each tool can be asked.
mod cc_crate;
mod identify;
mod rustc;

// Trying flags and code, and finding the target.
mod probe;
mod properties;

// Which of those to ask, for the tools of one `Env`.
mod given_command;
mod toolchain;

// `Env` itself.
mod facts;

pub use configuration::Configuration;
pub use facts::reader::Reader;
pub use facts::{private, Env};
pub use given_command::GivenCommand;
pub use language::Language;
pub use properties::Overrides;
pub use rustc::declare_cfg;
pub use tool_command::{Place, ToolCommand};

use cc_expr_core::facts::Tool;
use cc_expr_core::{Error, ErrorKind, Version};
