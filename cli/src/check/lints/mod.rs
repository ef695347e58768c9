//! The lints that need a target, its compiler or the script's Rust, and so are not in the macros.

mod cl;
mod host_cfg;
mod instructions;
mod script;

use cc_expr_lang::Lint;
pub use script::{is_allowed, of_script};

use crate::report::finding::Level;
use crate::tools::Target;

/// What a lint says, wherever the flag or the library was found.
pub struct Remark {
    pub lint: Lint,
    pub level: Level,
    /// The flag or the library.
    pub subject: String,
    pub message: String,
    pub help: String,
}

pub fn gnu_flag_for_cl(flag: &str) -> Option<Remark> {
    let (level, effect) = match cl::reaction(flag)? {
        cl::Reaction::Stops => (Level::Error, "stops on it with D8021"),
        cl::Reaction::Ignores => (Level::Warning, "ignores it with a warning"),
    };
    let message = format!("`{flag}` reaches Microsoft's `cl`, which {effect}");
    let help = "give it only to the other compilers, or only if it is supported".to_owned();
    Some(Remark { lint: Lint::GnuFlagForCl, level, subject: flag.to_owned(), message, help })
}

/// `library` is as `rustc-link-lib` has it.
pub fn lib_prefix(library: &str, target: &Target) -> Option<Remark> {
    let (kind, name) = library.split_once('=').unwrap_or(("", library));
    let bare = name.strip_prefix("lib").filter(|bare| !bare.is_empty())?;
    let is_taken_as_it_is = ["+verbatim", "framework", "raw-dylib"].iter().any(|word| kind.contains(word));
    if is_taken_as_it_is || target.triple.ends_with("msvc") || target.triple.ends_with("uefi") {
        return None;
    }
    let message = format!("for `{name}` the linker looks for `lib{name}.a`, since it adds `lib` itself");
    Some(Remark {
        lint: Lint::LibPrefix,
        level: Level::Warning,
        subject: name.to_owned(),
        message,
        help: format!("off MSVC, write `{bare}`"),
    })
}

/// For a flag that all of `sources` get.
pub fn above_baseline(flag: &str, target: &Target, sources: &[&str]) -> Option<Remark> {
    let needed = instructions::beyond(flag, target)?;
    // Such a library holds only the fast paths, which other code chooses among.
    if !sources.is_empty() && sources.iter().all(|source| instructions::is_named_for_instructions(source)) {
        return None;
    }
    let message = format!("with `{flag}` the whole library needs {needed}, and crashes on an older CPU of the target");
    let help = "give it only to files that are chosen at run time, or only when Rust's own target features allow it";
    Some(Remark {
        lint: Lint::AboveBaseline,
        level: Level::Warning,
        subject: flag.to_owned(),
        message,
        help: help.to_owned(),
    })
}
