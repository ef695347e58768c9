//! The tools that one target's C is compiled with.

pub mod environment;
mod find;
mod headers;
mod sdk;
mod target;
mod tools;
mod zig;

pub use find::{find, variables_that_choose, TOOLS};
pub use headers::{is_known_to_lack, SYSTEM_HEADERS};
pub use target::{has_c_library, Target};
pub use tools::{Compiler, Headers, Lld, Toolchain, ZigSystem, PKG_CONFIG};
pub use zig::Zig;
