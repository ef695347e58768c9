//! What [`cc-expr`](https://docs.rs/cc-expr) needs while a build script runs: values, settings, the operations on them
//! and the names of facts. It knows nothing of the parser. Depend on that crate: nothing here is a stable interface.

pub mod digest;
mod error;
mod names;
mod span;
pub mod text;

pub mod limits;
mod path;
pub mod setting;
pub mod thread;
mod version;

mod value;

pub mod facts;

pub mod compiler_args;
pub mod ops;

pub use error::{Error, ErrorKind, Excerpt};
pub use names::Names;
pub use semver;
pub use span::Span;
pub use text::{abridge, suggest};
pub use value::{Kind, Scalar, Value};
pub use version::Version;
