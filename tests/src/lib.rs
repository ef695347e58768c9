//! What the tests and the benchmark share.

pub mod compiled;
#[cfg(doctest)]
mod docs;
pub mod generate;
pub mod large;
pub mod package;
pub mod ports;
pub mod script;
pub mod tools;

use std::path::{Path, PathBuf};

use cc_expr::Env;
use cc_expr_lang::Warning;
use cc_expr_lang::{Goal, Options, Text};
use cc_expr_lint::compile;

/// The target that the tests run on.
pub const TRIPLE: &str = env!("TRIPLE");

pub fn checkout() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("this crate is in the workspace")
}

/// A folder of the reference cases and recordings, which live beside the checkout.
pub fn shared(folder: &str) -> PathBuf {
    let path = checkout().join("../shared").join(folder);
    assert!(path.is_dir(), "{} is missing", path.display());
    path
}

#[track_caller]
pub fn env(text: &str) -> Env {
    text.parse().unwrap()
}

/// The names of the warnings that a valid expression draws.
#[track_caller]
pub fn lints(expression: &str) -> Vec<&'static str> {
    warnings(expression).iter().map(|warning| warning.lint.name()).collect()
}

#[track_caller]
pub fn warnings(expression: &str) -> Vec<Warning> {
    let options = Options { goal: Goal::FlagsOrBuild, directory: checkout().into(), ..Options::default() };
    match compile(Text::Inline(expression.to_owned()), options) {
        Ok(program) => program.warnings,
        Err(errors) => panic!("{expression}: {errors:?}"),
    }
}

/// Seventeen that GCC and Clang take, and three that neither does.
pub const TWENTY_FLAGS: [&str; 20] = [
    "-Wall",
    "-Wextra",
    "-Wshadow",
    "-Wmade-up",
    "-Wundef",
    "-Wcast-qual",
    "-Wconversion",
    "-Wformat=2",
    "-Wvla",
    "-Wno-unused-parameter",
    "-fmade-up",
    "-fPIC",
    "-ffunction-sections",
    "-fdata-sections",
    "-fvisibility=hidden",
    "-fno-strict-aliasing",
    "-fstack-protector-strong",
    "-Wno-also-made-up",
    "-O2",
    "-std=c11",
];
