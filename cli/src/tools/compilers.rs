//! The compilers on `PATH`, and the targets that their names imply.

use std::collections::BTreeSet;
use std::ffi::OsString;

use cc_expr_core::compiler_args::program_name;

use super::rustc;

const COMPILERS: &[&str] = &["clang-cl", "gcc", "clang", "cc", "cl", "tcc", "icx", "icc", "nvc", "emcc"];
const CPP_COMPILERS: &[&str] = &["g++", "clang++", "c++"];

/// What stands before and what names the compiler in `aarch64-linux-gnu-gcc-12`.
fn split(name: &str) -> Option<(&str, &'static str)> {
    let name = name.trim_end_matches("-win32").trim_end_matches("-posix");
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
pub fn all() -> Vec<String> {
    let mut names = BTreeSet::new();
    for folder in std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default()) {
        for entry in folder.read_dir().into_iter().flatten().flatten() {
            let Ok(name) = entry.file_name().into_string() else { continue };
            let stem = program_name(&entry.file_name());
            let Some((prefix, compiler)) = split(&stem) else { continue };
            // Not `c99-gcc`, `afl-clang` and the like.
            let is_plain =
                prefix.is_empty() || prefix == "musl" || prefix.contains('-') && matches!(compiler, "gcc" | "clang");
            if is_plain && COMPILERS.contains(&compiler) && entry.path().is_file() && (stem != name) == cfg!(windows) {
                names.insert((!prefix.is_empty(), compiler == "cc", name));
            }
        }
    }
    names.into_iter().map(|(_, _, name)| name).collect()
}

/// What `gcc-12` or `aarch64-linux-gnu-gcc` is, and the release in its name, or 0.
pub fn kind_of(name: &str) -> Option<(&'static str, u64)> {
    let name = program_name(&name.into());
    Some((split(&name)?.1, name.rsplit('-').next()?.parse().unwrap_or(0)))
}

/// The Clang on `PATH` with the highest release in its name.
pub fn newest_clang() -> Option<String> {
    let clangs = all().into_iter().filter(|name| name.starts_with("clang"));
    clangs
        .filter_map(|name| Some((kind_of(&name).filter(|(kind, _)| *kind == "clang")?.1, name)))
        .max()
        .map(|(_, name)| name)
}

/// What one GCC can compile for, with the right options.
pub fn architecture_of(triple: &str) -> &str {
    match triple.split('-').next().unwrap_or(triple) {
        "x86_64" | "i686" | "i586" => "x86",
        arch if arch.starts_with("thumb") || arch.starts_with("arm") && arch != "arm64" => "arm",
        arch if arch.starts_with("riscv") => "riscv",
        arch => arch,
    }
}

/// This machine's architecture and system, as a triple has them.
pub fn host_like() -> String {
    format!("{}-{}", std::env::consts::ARCH, std::env::consts::OS)
}

/// The Rust target of a cross compiler, by its name. `None` for the host, and for a guess that rustc does not know.
pub fn target_of(program: &OsString) -> Option<String> {
    let name = program_name(program);
    let (prefix, compiler) = split(&name)?;
    guesses(prefix, compiler).into_iter().find(|guess| rustc::targets().contains(guess))
}

/// Whether its name says that it is for another machine than this one, and Rust has no such target.
pub fn is_foreign(name: &str) -> bool {
    let program = program_name(&name.into());
    let is_cross = split(&program).is_some_and(|(prefix, compiler)| !guesses(prefix, compiler).is_empty());
    is_cross && target_of(&name.into()).is_none()
}

/// The names that Rust may have for the target of `{prefix}-{compiler}`, the likeliest first.
fn guesses(prefix: &str, compiler: &str) -> Vec<String> {
    let host_arch = if std::env::consts::ARCH == "x86" { "i686" } else { std::env::consts::ARCH };
    let (arch, system) = prefix.split_once('-').unwrap_or((prefix, ""));
    let arch = match arch {
        "riscv64" if system.ends_with("android") => "riscv64",
        "riscv64" => "riscv64gc",
        "riscv32" if system.contains("linux") => "riscv32gc",
        "riscv32" | "riscv" => "riscv32imac",
        "armv7a" | "armv7l" | "armv7hl" => "armv7",
        "amd64" => "x86_64",
        "arm64" => "aarch64",
        "ppc64le" => "powerpc64le",
        other => other,
    };
    // Android and the BSDs put a release after the name.
    let last = system.rsplit('-').next().unwrap_or_default().trim_end_matches(|c: char| c.is_ascii_digit() || c == '.');
    let is_host = arch == host_arch && cfg!(all(target_os = "linux", target_env = "gnu"));
    let best = match (arch, last) {
        ("", _) if matches!(compiler, "clang-cl" | "cl") => format!("{host_arch}-pc-windows-msvc"),
        ("", _) if compiler == "emcc" => "wasm32-unknown-emscripten".to_owned(),
        ("musl", "") => format!("{host_arch}-unknown-linux-musl"),
        ("avr", "") => "avr-none".to_owned(),
        (_, "") => return Vec::new(),
        (_, "linux" | "gnu") if is_host && system.contains("linux") => return Vec::new(),
        (_, "linux") => format!("{arch}-unknown-linux-gnu"),
        (_, "android" | "androideabi") => format!("{arch}-linux-{last}"),
        _ if system.contains("linux") => format!("{arch}-unknown-linux-{}", system.rsplit('-').next().unwrap_or(last)),
        (_, "mingw") => format!("{arch}-pc-windows-gnu"),
        (_, "darwin") => format!("{arch}-apple-darwin"),
        ("arm", "eabi") => "thumbv7m-none-eabi".to_owned(),
        (_, "elf") => format!("{arch}-unknown-none"),
        _ => format!("{arch}-unknown-{last}"),
    };
    vec![best.clone(), format!("{best}-elf"), prefix.to_owned()]
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_name_gives_a_target_that_rustc_has_or_none() {
        for (name, target) in [
            ("aarch64-linux-android21-clang", "aarch64-linux-android"),
            ("armv7a-linux-androideabi24-clang", "armv7-linux-androideabi"),
            ("s390x-redhat-linux-gcc", "s390x-unknown-linux-gnu"),
            ("x86_64-alpine-linux-musl-gcc-13", "x86_64-unknown-linux-musl"),
            ("riscv64-unknown-elf-gcc", "riscv64gc-unknown-none-elf"),
            ("aarch64-none-elf-gcc", "aarch64-unknown-none"),
            ("x86_64-unknown-freebsd14.1-clang", "x86_64-unknown-freebsd"),
            ("i686-w64-mingw32-gcc-posix.exe", "i686-pc-windows-gnu"),
            ("emcc.bat", "wasm32-unknown-emscripten"),
            ("xtensa-lx106-elf-gcc", ""),
            ("my-own-gcc", ""),
        ] {
            assert_eq!(super::target_of(&name.into()).unwrap_or_default(), target, "{name}");
        }
    }
}
