//! Asking rustc.

use std::collections::BTreeSet;
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use cc_expr_detect::process::{Invocation, Output};

/// Runs the compiler itself: rustup's proxy doubles the time of each of the many questions.
///
/// One that cannot be run or that hangs is waited for once.
pub fn run(arguments: &[&str]) -> Result<Output, String> {
    static PROGRAM: OnceLock<OsString> = OnceLock::new();
    static FAILURE: OnceLock<String> = OnceLock::new();
    let run = |program: &OsStr, arguments: &[&str]| match FAILURE.get() {
        Some(failure) => Err(failure.clone()),
        None => Invocation { words: vec![program.into()], ..Invocation::default() }
            .with(arguments)
            .run()
            .map_err(|error| FAILURE.get_or_init(|| format!("{}; {}", error.message(), error.remedy())).clone()),
    };
    let in_sysroot = || {
        let output = run("rustc".as_ref(), &["--print=sysroot"]).ok()?;
        let program =
            Path::new(output.text.lines().next()?).join("bin").join(format!("rustc{}", std::env::consts::EXE_SUFFIX));
        program.is_file().then(|| program.into_os_string())
    };
    run(
        PROGRAM.get_or_init(|| std::env::var_os("RUSTC").or_else(in_sysroot).unwrap_or_else(|| "rustc".into())),
        arguments,
    )
}

/// What rustc prints, or else the first line of its error.
pub fn ask(arguments: &[&str]) -> Result<String, String> {
    let output = run(arguments)?;
    let (stdout, stderr) = output.text.split_at(output.stdout_length);
    if output.code != 0 {
        return Err(stderr.trim().lines().next().unwrap_or_default().trim_start_matches("error: ").to_owned());
    }
    Ok(stdout.to_owned())
}

/// Every target that rustc has. It is empty if rustc cannot be run.
pub fn targets() -> &'static [String] {
    static TARGETS: OnceLock<Vec<String>> = OnceLock::new();
    TARGETS.get_or_init(|| ask(&["--print=target-list"]).unwrap_or_default().lines().map(str::to_owned).collect())
}
/// Where rustc keeps each target's standard library and tools.
pub fn rustlib() -> Option<&'static Path> {
    static FOLDER: OnceLock<Option<PathBuf>> = OnceLock::new();
    FOLDER.get_or_init(|| Some(Path::new(ask(&["--print=sysroot"]).ok()?.trim_end()).join("lib/rustlib"))).as_deref()
}

/// The targets whose standard library is installed.
pub fn installed_targets() -> BTreeSet<String> {
    let names = |folder: &Path| {
        folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.file_name().to_string_lossy().into_owned())
    };
    let Some(rustlib) = rustlib() else { return BTreeSet::new() };
    names(rustlib)
        .filter(|target| names(&rustlib.join(target).join("lib")).any(|file| file.starts_with("libcore-")))
        .collect()
}
