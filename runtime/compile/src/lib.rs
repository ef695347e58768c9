//! How [`cc-expr`](https://docs.rs/cc-expr) compiles a library. Depend on that crate: nothing here is a stable interface.
//!
//! Each source is compiled with the command of a copy of the user's `cc::Build` that is set up for it. Its object is cached for
//! the next run, with a record of all that made it.
//!
//! Every function is `#[inline]`, so that rustc makes code for it only in the scripts that use it.

// The files, and what each is to be compiled with.
mod options;
mod sources;

mod recipe;
mod run;

// What Cargo is told.
mod directives;
mod rewritten;
mod watch;

mod objects;

mod cached_archive;

mod archive;

pub use archive::build;
pub use directives::without_sources as emit;
pub use recipe::Library;
