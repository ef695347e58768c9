//! What a link would leave undefined or find twice. A real linker says so, with none of the system's libraries, and
//! only the names that it leaves are held against lists of those.

mod archive;
mod libraries;
mod linker;
mod messages;
mod native;
mod objects;
mod runtime;
mod zig_lists;

pub use archive::{definitions, Archive, Group};
pub use libraries::{Libraries, Provider, CPP_LIBRARY};
pub use linker::{Linker, Request};
pub use messages::Fault;
pub use native::{LibraryKind, LinkArguments, NativeLibrary};
pub use objects::{plain, Member};
pub use runtime::{shown, words};
