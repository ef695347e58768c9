//! The compilers on `PATH`, and the targets that their names imply.

use std::collections::BTreeSet;
use std::path::Path;

const COMPILERS: &[&str] = &["clang-cl", "gcc", "clang", "cc", "cl", "tcc", "icx", "icc", "nvc", "emcc"];
const CPP_COMPILERS: &[&str] = &["g++", "clang++", "c++"];

/// What stands before and what names the compiler in `aarch64-linux-gnu-gcc-12`.
fn split(name: &str) -> Option<(&str, &'static str)> {
    let name = name.trim_end_matches(".exe").trim_end_matches("-win32").trim_end_matches("-posix");
    let name = match name.rsplit_once('-') {
        Some((start, version)) if version.starts_with(|c: char| c.is_ascii_digit()) => start,
        _ => name,
    };
    COMPILERS.iter().chain(CPP_COMPILERS).find_map(|compiler| match name.strip_suffix(compiler)? {
        "" => Some(("", *compiler)),
        prefix => Some((prefix.strip_suffix('-')?, *compiler)),
    })
}

/// The C compilers, which compile C++ too. The plainest name for each comes first.
pub fn compilers() -> Vec<String> {
    let mut names = BTreeSet::new();
    for folder in std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default()) {
        for entry in folder.read_dir().into_iter().flatten().flatten() {
            let Ok(name) = entry.file_name().into_string() else { continue };
            let Some((prefix, compiler)) = split(&name) else { continue };
            // Not `c99-gcc`, `afl-clang` and the like.
            let is_plain =
                prefix.is_empty() || prefix == "musl" || prefix.contains('-') && matches!(compiler, "gcc" | "clang");
            if is_plain && COMPILERS.contains(&compiler) && entry.path().is_file() {
                names.insert((!prefix.is_empty(), compiler == "cc", name));
            }
        }
    }
    names.into_iter().map(|(_, _, name)| name).collect()
}

/// The Rust target of a cross compiler, by its name. `None` for the host.
pub fn target_of(program: &Path) -> Option<String> {
    let (prefix, compiler) = split(program.file_name()?.to_str()?)?;
    let host_arch = if std::env::consts::ARCH == "x86" { "i686" } else { std::env::consts::ARCH };
    let parts: Vec<_> = prefix.split('-').map(|part| if part == "riscv64" { "riscv64gc" } else { part }).collect();
    let target = match (&parts[..], compiler) {
        ([""], "clang-cl" | "cl") => format!("{host_arch}-pc-windows-msvc"),
        ([""], "emcc") => "wasm32-unknown-emscripten".to_owned(),
        (["musl"], _) => format!("{host_arch}-unknown-linux-musl"),
        ([arch, .., "linux", "gnu"], _) if *arch == host_arch && cfg!(all(target_os = "linux", target_env = "gnu")) => {
            return None
        }
        ([arch, .., "linux", library], _) => format!("{arch}-unknown-linux-{library}"),
        ([arch, .., "mingw32"], _) => format!("{arch}-pc-windows-gnu"),
        (["arm", "none", "eabi"], _) => "thumbv7m-none-eabi".to_owned(),
        ([_], _) => return None,
        _ => prefix.to_owned(),
    };
    Some(target)
}
