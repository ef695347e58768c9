//! Build C and C++ from a build script, with rules that choose by compiler, linker, target, feature and probe.
//!
//! ```no_run
//! # #[cfg(feature = "macros")] {
//! use cc_expr::cc_args;
//!
//! cc::Build::new().cpp(true).flags(cc_args!("gcc >= 10 ? '-std=c++20'")).file("src/answer.cpp").compile("answer");
//! # }
//! ```
//!
//! The literal is parsed and type-checked while Rust compiles, so a mistake in it is a compile error. Facts are found
//! when they are first read: an expression that names no tool starts no process.
//!
//! | To get | Use |
//! |---|---|
//! | A whole library: files, defines, flags and links | [`cc_build!`] |
//! | Flags, files or libraries | [`cc_args!`], or [`try_cc_args!`] for a `Result` |
//! | A `bool` | [`cc_cond!`] |
//! | A Rust `cfg` | [`cc_cfg!`] |
//! | Flags from text known only at run time | [`evaluate`] |
//! | The facts themselves, or fixed facts for a test | [`Env`] |
//!
//! Start with [the language](language). [The facts](facts) are what a rule can read.

#![warn(missing_docs)]

#[doc(hidden)]
#[path = "private/mod.rs"]
pub mod __private;
mod args;
#[cfg(feature = "macros")]
mod front;
mod library;

// The manual's own pages. The first definition of a link wins, so these replace those that name files.
#[cfg(all(doc, not(doctest)))]
#[doc = "[facts]: crate::facts\n[building]: crate::building\n[configure]: crate::configure\n"]
#[doc = include_str!("../docs/language.md")]
pub mod language {}

#[cfg(all(doc, not(doctest)))]
#[doc = include_str!("../docs/facts.md")]
pub mod facts {}

#[cfg(all(doc, not(doctest)))]
#[doc = include_str!("../docs/building.md")]
pub mod building {}

#[cfg(all(doc, not(doctest)))]
#[doc = include_str!("../docs/configure.md")]
pub mod configure {}

pub use args::{Args, IntoIter, Iter};
pub use cc_expr_core::facts::Tool;
pub use cc_expr_core::{Error, ErrorKind, Version};
pub use cc_expr_detect::Env;
pub use library::Library;

use cc_expr_detect::cargo;
use cc_expr_detect::Reader;
use cc_expr_lang::{compile, interpret, Options, Text};

/// The arguments that `expression` chooses, for text that is known only at run time.
///
/// It means just what it would in [`cc_args!`], but draws no lints. An `import` is found relative to
/// [`Env::package_dir`] or, failing that, the current folder.
///
/// ```
/// use cc_expr::{evaluate, Env, ErrorKind};
///
/// let env: Env = "gcc=12.2.0".parse()?;
/// assert_eq!(evaluate("gcc >= 10 ? '-std=c++20'", &env)?, ["-std=c++20"]);
/// assert_eq!(evaluate("gcc", &env).unwrap_err().kind(), ErrorKind::NotFlags);
/// # Ok::<(), cc_expr::Error>(())
/// ```
///
/// # Errors
///
/// If the text has a mistake, an operation in it fails, or a fact that it reads cannot be found.
// Inline, so that the interpreter is compiled only for those who call this.
#[inline]
pub fn evaluate(expression: &str, env: &Env) -> Result<Args, Error> {
    let directory = env.package_dir().map(Into::into).unwrap_or_default();
    let options = Options { directory, ..Options::default() };
    let program = compile(Text::Inline(expression.to_owned()), options).map_err(|errors| Error::all(&errors))?;
    cargo::watch_files(&program.imports)?;
    Ok(Args::owned(interpret(&program, &Reader(env))?.to_texts()))
}
