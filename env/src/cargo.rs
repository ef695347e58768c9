//! Talking to Cargo. Every directive is printed here, where a line break in users' text cannot start another.

use std::sync::{Mutex, PoisonError};

use cc_expr_lang::{abridge, Error, ErrorKind};

/// Cargo sets these itself and reruns a script when they change; `rerun-if-env-changed` is not meant for them.
const TRACKED: &[&str] = &[
    "CARGO",
    "CARGO_ENCODED_RUSTFLAGS",
    "DEBUG",
    "HOST",
    "NUM_JOBS",
    "OPT_LEVEL",
    "OUT_DIR",
    "PROFILE",
    "RUSTC",
    "RUSTC_LINKER",
    "RUSTDOC",
    "TARGET",
];
const TRACKED_PREFIXES: &[&str] = &["CARGO_CFG_", "CARGO_FEATURE_", "CARGO_MANIFEST_", "CARGO_PKG_"];

/// `cargo run` and `cargo test` set `OUT_DIR` too, but only a build script gets all three.
pub fn is_build_script() -> bool {
    variable("TARGET").is_some() && variable("HOST").is_some() && std::env::var_os("OUT_DIR").is_some()
}

pub fn variable(name: &str) -> Option<String> {
    std::env::var(name).ok()
}

pub fn emit(directive: &str, values: &mut dyn Iterator<Item = &str>) -> Result<(), Error> {
    let mut lines = String::new();
    for value in values {
        if value.contains(['\n', '\r']) {
            let message = format!("cannot pass {} to Cargo: it holds a line break", abridge(&format!("{value:?}")));
            return Err(Error::new(ErrorKind::Value, &message).help("use `words(...)` to split text into arguments"));
        }
        lines += &format!("cargo:{directive}={value}\n");
    }
    print!("{lines}");
    Ok(())
}

pub fn warn(text: &str) {
    for line in text.trim_end().replace("\r\n", "\n").split(['\n', '\r']) {
        println!("cargo:warning={line}");
    }
}

/// Asks for a rerun when the variable changes.
pub fn watch_variable(name: &str) -> Result<(), Error> {
    static WATCHED: Mutex<Vec<String>> = Mutex::new(Vec::new());
    if TRACKED.contains(&name) || TRACKED_PREFIXES.iter().any(|prefix| name.starts_with(prefix)) {
        return Ok(());
    }
    let mut watched = WATCHED.lock().unwrap_or_else(PoisonError::into_inner);
    let name = name.to_owned();
    if !watched.contains(&name) {
        emit("rerun-if-env-changed", &mut std::iter::once(name.as_str()))?;
        watched.push(name);
    }
    Ok(())
}

/// In a build script, asks for a rerun when one of these files changes.
pub fn watch_files(files: &[std::path::PathBuf]) -> Result<(), Error> {
    if !files.is_empty() && is_build_script() {
        for file in files {
            emit("rerun-if-changed", &mut std::iter::once(&*file.to_string_lossy()))?;
        }
    }
    Ok(())
}
