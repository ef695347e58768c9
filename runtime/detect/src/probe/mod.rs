//! Asking a tool whether it takes a flag, a header or some code, by trying it in a small copy of the real command.

mod cached;
mod compiler;
#[cfg(feature = "configure")]
pub mod configure;
mod diagnostics;
mod independence;
pub mod link;
mod memory;
mod overridden;
pub mod rustc_link;
mod shared_runs;
mod source;
mod trial;

pub use memory::Memory;
pub use overridden::warn_if_overridden;
pub use trial::{Prober, Setup};

/// Whether these can be words of a command line at all.
#[inline]
fn are_words(flags: &[&str]) -> bool {
    flags.iter().all(|flag| !matches!(*flag, "" | "-" | "--") && !flag.contains('\0'))
}
