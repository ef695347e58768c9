//! Talking to Cargo. Every directive is printed here, where a line break in users' text cannot start another.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use cc_expr_core::{abridge, Error, ErrorKind, Names};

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

/// Who reads our warnings.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Audience {
    /// This is a build script, and may print directives.
    Cargo,
    Terminal,
}

impl Audience {
    pub fn of_this_process() -> Audience {
        if is_build_script() {
            Audience::Cargo
        } else {
            Audience::Terminal
        }
    }

    /// Several macro calls may meet the same thing.
    #[inline]
    pub fn warn_once(self, text: &str) {
        if is_new(text) {
            self.warn(text);
        }
    }

    pub fn warn(self, text: &str) {
        if self == Audience::Terminal {
            return eprintln!("warning: {text}");
        }
        for line in text.trim_end().replace("\r\n", "\n").split(['\n', '\r']) {
            println!("cargo:warning={line}");
        }
    }
}

pub fn variable(name: &str) -> Option<String> {
    std::env::var(name).ok()
}

#[inline]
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

#[inline]
pub fn emit_once(directive: &str, value: &str) -> Result<(), Error> {
    if !is_new(&format!("{directive}={value}")) {
        return Ok(());
    }
    let mut held = held();
    if held.holders > 0 && directive.starts_with("rerun-if-") && !value.contains(['\n', '\r']) {
        held.lines += &format!("cargo:{directive}={value}\n");
        return Ok(());
    }
    drop(held);
    emit(directive, &mut std::iter::once(value))
}

/// When a script fails, Cargo shows all that it printed. So what Cargo is to watch waits until the library is built.
struct Held {
    holders: usize,
    lines: String,
    /// For C and for C++: `cc` has printed the variables that it reads.
    has_cc_spoken: [bool; 2],
}

#[inline]
fn held() -> MutexGuard<'static, Held> {
    static HELD: Mutex<Held> = Mutex::new(Held { holders: 0, lines: String::new(), has_cc_spoken: [false; 2] });
    HELD.lock().unwrap_or_else(PoisonError::into_inner)
}

/// While one of these lives, the lines that say what to watch wait for [`release`].
pub struct Hold(());

impl Hold {
    /// `is_new_build` says that `cc` may read other variables than it has so far.
    #[inline]
    pub fn start(is_new_build: bool) -> Hold {
        let mut held = held();
        held.holders += 1;
        if is_new_build {
            held.has_cc_spoken = [false; 2];
        }
        Hold(())
    }

    /// Whether `cc` would only repeat itself. `is_cpp` is asked only under a hold.
    pub(crate) fn is_repeat(is_cpp: &dyn Fn() -> bool) -> bool {
        let mut held = held();
        held.holders > 0 && std::mem::replace(&mut held.has_cc_spoken[usize::from(is_cpp())], true)
    }
}

impl Drop for Hold {
    #[inline]
    fn drop(&mut self) {
        held().holders -= 1;
    }
}

/// Takes back the held lines that would have Cargo watch `file`, which has no link in its path.
#[inline]
pub fn unwatch(file: &Path) {
    let covers = |line: &str| {
        let path = line.trim_end().strip_prefix("cargo:rerun-if-changed=");
        path.and_then(|path| Path::new(path).canonicalize().ok()).is_some_and(|real| file.starts_with(real))
    };
    let mut held = held();
    held.lines = held.lines.split_inclusive('\n').filter(|line| !covers(line)).collect();
}

#[inline]
pub fn release() {
    print!("{}", std::mem::take(&mut held().lines));
}

/// Releases the lines when it is dropped, unless the script is failing.
#[derive(Clone)]
pub struct Release;

impl Drop for Release {
    #[inline]
    fn drop(&mut self) {
        if !std::thread::panicking() {
            release();
        }
    }
}

/// Whether this process has yet to print `text`.
#[inline]
fn is_new(text: &str) -> bool {
    static PRINTED: Mutex<Option<Names>> = Mutex::new(None);
    PRINTED.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert_with(Names::default).insert(text)
}

#[inline]
pub fn is_cargos_own(variable: &str) -> bool {
    TRACKED.contains(&variable) || TRACKED_PREFIXES.iter().any(|prefix| variable.starts_with(prefix))
}

/// Asks for a rerun when the variable changes.
#[inline]
pub fn watch_variable(name: &str) -> Result<(), Error> {
    if is_cargos_own(name) {
        return Ok(());
    }
    emit_once("rerun-if-env-changed", name)
}

/// Whether Cargo can watch this path with no endless reruns: it looks at all that is in a folder, and every build
/// changes its own folders.
#[inline]
pub fn can_watch(path: &Path) -> bool {
    path.canonicalize().is_ok_and(|real| can_watch_real(&real))
}

/// The same for an absolute path with no link in it.
#[inline]
pub fn can_watch_real(path: &Path) -> bool {
    static OUT_DIR: OnceLock<Option<PathBuf>> = OnceLock::new();
    let out_dir = OUT_DIR.get_or_init(|| std::fs::canonicalize(std::env::var_os("OUT_DIR")?).ok());
    // With `build.build-dir`, `OUT_DIR` is not in the target folder.
    let holds_target =
        path.is_dir() && (path.join("target/CACHEDIR.TAG").exists() || path.join("target/.rustc_info.json").exists());
    !holds_target && !out_dir.as_ref().is_some_and(|out_dir| path.starts_with(out_dir) || out_dir.starts_with(path))
}

/// `path`, or else the folder that it would appear in, if Cargo can watch that.
#[inline]
pub fn nearest_watchable(path: &Path) -> Option<PathBuf> {
    let nearest = path.ancestors().find(|place| place.exists()).unwrap_or(Path::new("."));
    // What is far above a path that is missing holds much else.
    let is_near = nearest == path
        || nearest.is_relative()
        || std::env::current_dir().is_ok_and(|package| nearest.starts_with(package));
    (is_near && can_watch(nearest)).then(|| nearest.to_owned())
}

/// Whether it is where systems and toolchains keep their files. Those folders are large, and seldom change.
#[inline]
pub fn is_of_system(path: &Path) -> bool {
    let is_in_package = path.is_relative()
        || std::env::current_dir().is_ok_and(|package| {
            path.starts_with(package.parent().unwrap_or(&package)) && package.components().count() > 2
        });
    let is_under = ["/usr", "/opt", "/Library", "/Applications", "/nix"].iter().any(|root| path.starts_with(root));
    !is_in_package && (is_under || path.to_string_lossy().contains("Program Files"))
}

/// Whether `CC_EXPR_TRACE` is on as the script runs.
#[inline]
pub fn is_traced() -> bool {
    !matches!(variable("CC_EXPR_TRACE").as_deref(), None | Some("" | "0"))
}

/// A `cfg`'s name as rustc has to be given it.
#[inline]
pub fn cfg_name(name: &str) -> String {
    const KEYWORDS: &str = "abstract as async await become box break const continue do dyn else enum extern final fn for gen \
                            if impl in let loop macro match mod move mut override priv pub ref return static struct trait \
                            try type typeof unsafe unsized use virtual where while yield";
    format!("{}{name}", if KEYWORDS.split(' ').any(|keyword| keyword == name) { "r#" } else { "" })
}

/// The folder in what `rustc-link-search` takes, such as `native=lib`.
#[inline]
pub fn without_search_kind(text: &str) -> &str {
    match text.split_once('=') {
        Some(("native" | "framework" | "dependency" | "crate" | "all", folder)) => folder,
        _ => text,
    }
}

/// In a build script, asks for a rerun when one of these files or folders changes.
#[inline]
pub fn watch_files(files: &[PathBuf]) -> Result<(), Error> {
    if !files.is_empty() && is_build_script() {
        for file in files {
            emit_once("rerun-if-changed", &file.to_string_lossy())?;
        }
    }
    Ok(())
}

/// The flags in `CARGO_ENCODED_RUSTFLAGS`, in one spelling: `-C`, `x=y` and `--codegen=x=y` both give `-Cx=y`.
#[inline]
pub fn rustflags(encoded: &str) -> Vec<String> {
    let (mut flags, mut words) = (Vec::new(), encoded.split_terminator('\x1f'));
    while let Some(word) = words.next() {
        let mut value = || words.next().unwrap_or_default();
        flags.push(match word {
            "-C" | "-Z" | "-l" => format!("{word}{}", value()),
            "--codegen" => format!("-C{}", value()),
            "-o" | "--emit" | "--out-dir" | "--cap-lints" | "--print" | "--error-format" | "--json" => {
                format!("{word}={}", value())
            }
            _ => word.replacen("--codegen=", "-C", 1),
        });
    }
    flags
}
