//! The bounds that keep any input quick to accept or refuse.

use crate::{Error, ErrorKind};

/// Bytes of source in one file or literal.
pub const SOURCE_BYTES: usize = 1 << 20;
/// Reading this much of a file is enough to tell that it is too long, in any encoding.
pub const FILE_BYTES: usize = 2 * SOURCE_BYTES + 8;
/// Depth of brackets, of calls and of values within values.
pub const NESTING: usize = 128;
/// Evaluation steps, counted once while compiling and once more while running.
pub const STEPS: usize = 1_000_000;
/// Items in one list.
pub const LIST_ITEMS: usize = 100_000;
/// Bytes in one string.
pub const STRING_BYTES: usize = 16 << 20;

pub fn source_too_long() -> Error {
    reached("the source is over the limit of 1 MiB", "split it into files and `import` them")
}

pub fn too_deep() -> Error {
    reached("nesting is over the limit of 128 levels", "name the inner parts with `let`; a function cannot call itself")
}

pub fn too_many_steps() -> Error {
    reached(
        "evaluation is over the limit of 1,000,000 steps",
        "loops, calls and long values all take steps; do the heavy work in Rust and pass the result in",
    )
}

pub fn check_list(items: usize) -> Result<(), Error> {
    if items > LIST_ITEMS {
        return Err(reached("this list is over the limit of 100,000 items", "make it shorter"));
    }
    Ok(())
}

pub fn check_string(bytes: usize) -> Result<(), Error> {
    if bytes > STRING_BYTES {
        return Err(reached("this string is over the limit of 16 MiB", "make it shorter"));
    }
    Ok(())
}

fn reached(message: &str, help: &str) -> Error {
    Error::new(ErrorKind::Limit, message).help(help)
}
