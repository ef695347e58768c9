//! Before the programs whose failure shows that this machine lacks something, and that the crate is not at fault.

use std::ffi::OsString;
use std::io;
use std::path::Path;
use std::process::{Command, ExitCode};

use super::role::{exit_code, new_record};
use crate::check::cross::files;
use crate::check::cross::toolchain::{Toolchain, PKG_CONFIG};

/// The names under which `cc` runs Microsoft's assemblers.
const ASSEMBLERS: [&str; 4] = ["ml.exe", "ml64.exe", "armasm.exe", "armasm64.exe"];

pub fn names(toolchain: &Toolchain) -> Vec<&'static str> {
    let is_missing = |name: &&str| toolchain.target.env == "msvc" && !cfg!(windows) && which::which(name).is_err();
    ASSEMBLERS.into_iter().filter(is_missing).chain(toolchain.watches_pkg_config().then_some(PKG_CONFIG)).collect()
}

pub fn run(toolchain: &Toolchain, program: &Path, arguments: &[OsString]) -> io::Result<ExitCode> {
    if program.file_stem().is_none_or(|name| name != PKG_CONFIG) {
        let name = program.file_name().unwrap_or_default().display();
        return lack(&format!("this machine lacks Microsoft's assembler, `{name}`"));
    }
    // This machine's libraries are not the target's, unless the user or the script says so.
    let is_set_up =
        |name: &str| std::env::vars_os().any(|(its, value)| its.to_string_lossy().contains(name) && value != "0");
    let is_query = arguments.iter().any(|word| !word.to_string_lossy().starts_with('-'));
    let may_answer = toolchain.target.is_host
        || !is_query
        || toolchain.has_own_pkg_config
        || ["PKG_CONFIG_ALLOW_CROSS", "PKG_CONFIG_SYSROOT_DIR", "PKG_CONFIG_LIBDIR"].into_iter().any(is_set_up);
    if let Some(real) = toolchain.pkg_config.as_ref().filter(|_| may_answer) {
        let status = Command::new(real).args(arguments).env("PATH", toolchain.outer_path()).status();
        if let Some(status) = status.ok().filter(|status| status.success() || !is_query) {
            return Ok(exit_code(status));
        }
    }
    let words = arguments.iter().map(|word| word.to_string_lossy());
    let library = words.filter(|word| !word.starts_with('-')).find_map(|word| Some(word.split(' ').next()?.to_owned()));
    lack(&format!(
        "pkg-config has no `{}` for the target; install that library, or turn on a feature that builds it",
        library.unwrap_or_default()
    ))
}

/// Fails, and records why.
pub fn lack(what: &str) -> io::Result<ExitCode> {
    eprintln!("cc-expr: {what}");
    new_record("lack").map_or(Ok(()), |file| files::write(&file, &what))?;
    Ok(ExitCode::FAILURE)
}
