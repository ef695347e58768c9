//! The whole contract with generated code. Nothing here is a stable interface.

pub mod input;
mod list;
mod trace;

use std::rc::Rc;
use std::sync::{Arc, OnceLock};

use cc_expr_core::facts::Facts;
use cc_expr_core::Excerpt;
use cc_expr_detect::cargo;
use cc_expr_detect::Reader;

pub use std::option::Option::{self, None, Some};
pub use std::result::Result::Ok;
pub use std::{string::String, vec::Vec};

pub use cc_expr_core::facts::Query;
pub use cc_expr_core::ops;
pub use cc_expr_core::setting::{Setting, Verb, Written};
#[cfg(feature = "configure")]
pub use cc_expr_detect::private::configure;
pub use cc_expr_detect::private::{after, compiler_version, first_supported, linker_version};
#[cfg(feature = "macros")]
pub use cc_expr_macros::expand;
pub use list::List;
pub use trace::Trace;

use crate::{Args, Env, Error, Library};

/// What may stand before an expression.
pub trait BuildOrEnv {
    /// `room` holds the `Env` if one has to be made. With a `Cow`, the test of its variant would stay in optimised code.
    fn env<'a>(&'a self, room: &'a mut Option<Env>) -> &'a Env;
}

impl BuildOrEnv for Env {
    #[inline]
    fn env<'a>(&'a self, _: &'a mut Option<Env>) -> &'a Env {
        self
    }
}

impl BuildOrEnv for cc::Build {
    fn env<'a>(&'a self, room: &'a mut Option<Env>) -> &'a Env {
        room.insert(Env::for_build(self))
    }
}

macro_rules! through {
    ($($pointer:ty),*) => {$(
        impl<T: BuildOrEnv + ?Sized> BuildOrEnv for $pointer {
            #[inline]
            fn env<'a>(&'a self, room: &'a mut Option<Env>) -> &'a Env {
                T::env(self, room)
            }
        }
    )*};
}

through!(&T, &mut T, Box<T>, Rc<T>, Arc<T>);

pub fn default_env(is_cpp: bool) -> &'static Env {
    static DEFAULTS: [OnceLock<Env>; 2] = [OnceLock::new(), OnceLock::new()];
    DEFAULTS[usize::from(is_cpp)].get_or_init(|| Env::for_build(cc::Build::new().cpp(is_cpp)))
}

/// For a `cc_build!` with no first argument.
#[inline]
pub fn new_env() -> Env {
    Env::for_build(&cc::Build::new())
}

/// `is_cpp` says that `rules` are sure to make the build C++, and `has_toolchain` that the script gave `env`.
#[inline]
pub fn library(
    env: &Env,
    is_cpp: bool,
    has_toolchain: bool,
    rules: &dyn Fn(&Env) -> Result<Vec<Setting>, Error>,
) -> Result<Library, Error> {
    let library = Library::new(env, cc_expr_detect::private::settings(env, is_cpp, rules)?, has_toolchain);
    #[cfg(feature = "configure")]
    let library = library.with_headers(env)?;
    Ok(library)
}

/// What a `cc_build!` with a compile error stands for.
#[inline]
pub fn no_library() -> Library {
    Library::new(&new_env(), Vec::new(), false)
}

#[inline]
pub const fn constant(flags: &'static [&'static str]) -> Args {
    Args::constant(flags)
}

pub fn computed(flags: Vec<String>) -> Args {
    Args::owned(flags)
}

pub fn strings(texts: &[&str]) -> Vec<String> {
    let mut strings = Vec::new();
    for text in texts {
        strings.push((*text).to_owned());
    }
    strings
}

#[inline]
pub fn settings(written: &[Written<'_>]) -> Vec<Setting> {
    let mut settings = Vec::new();
    for setting in written {
        settings.push(setting.to_setting());
    }
    settings
}

/// Gives `?` something to return from.
#[inline]
pub fn attempt<T>(evaluate: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    evaluate()
}

#[inline]
pub fn at<T>(result: Result<T, Error>, excerpt: [&str; 2]) -> Result<T, Error> {
    result.map_err(|error| error.at(&Excerpt::new(excerpt)))
}

#[inline]
#[track_caller]
pub fn or_stop<T>(result: Result<T, Error>) -> T {
    match result {
        Ok(value) => value,
        Err(error) => stop(&error),
    }
}

#[cold]
#[track_caller]
fn stop(error: &Error) -> ! {
    let call = std::panic::Location::caller();
    eprintln!("error: {}", error.clone().within(&format!("{}:{}", call.file(), call.line())));
    // `check --build` sets this, and tells a `fail` from a mistake by the kind.
    if std::env::var_os("CC_EXPR_BUILD_RECORDS").is_some() {
        println!("cargo:cc-expr-error={:?}", error.kind());
    }
    // This unwinds as a panic does, so a test can catch it, but prints no backtrace.
    std::panic::resume_unwind(Box::new(error.to_string()))
}

pub fn warn(env: &Env, text: &str) {
    Reader(env).warn(text);
}

/// `name` is a Rust identifier.
#[inline]
pub fn emit_cfg(name: &str, is_set: bool) {
    or_stop(cc_expr_detect::declare_cfg(name, &[]));
    if is_set {
        or_stop(cargo::emit("rustc-cfg", &mut std::iter::once(&*cargo::cfg_name(name))));
    }
}
