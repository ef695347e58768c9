//! The variables that give a target's tools to a build script, and to bindgen, CMake and pkg-config when it runs them.

use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};

use super::target::spellings;
use super::tools::{Headers, Toolchain, PKG_CONFIG};
use crate::check::cross::files;

/// A file that CMake leaves among a script's records.
pub const CMAKE_MARK: &str = "cmake-ran";
const CMAKE_FILE: &str = "toolchain.cmake";

/// The user's value of a setting for this target, in any spelling that `cc`, `cmake`, bindgen or `pkg-config` reads.
pub fn users_setting(name: &str, triple: &str) -> Option<String> {
    spellings(name, triple)
        .into_iter()
        .chain([name.to_owned()])
        .find_map(|name| std::env::var(name).ok().filter(|value| !value.is_empty()))
}

pub fn of(toolchain: &Toolchain) -> Vec<(String, OsString)> {
    let (target, triple) = (&toolchain.target, &toolchain.target.triple);
    let mut variables = Vec::from_iter(toolchain.sdk.clone().map(|sdk| ("SDKROOT".to_owned(), sdk.into())));
    let mut set =
        |name: &str, value: OsString| variables.extend(spellings(name, triple).map(|name| (name, value.clone())));
    // Make and the shell would split a path at its spaces, so there a tool goes by its name on `PATH`.
    let has_spaces = toolchain.folder.to_string_lossy().contains(char::is_whitespace);
    // Some scripts tell `cl` from clang-cl by the variable's whole value.
    let is_by_name = has_spaces || toolchain.c.is_stand_in && target.env == "msvc";
    let archivers =
        toolchain.archivers.keys().map(|name| (if name.ends_with("ranlib") { "RANLIB" } else { "AR" }, name));
    for (tool, name) in [("CC", &toolchain.c.name), ("CXX", &toolchain.cpp.name)].into_iter().chain(archivers) {
        set(tool, if is_by_name { name.into() } else { toolchain.program(name).into() });
    }
    if toolchain.watches_pkg_config() {
        set("PKG_CONFIG", files::executable(&toolchain.helpers_folder(), PKG_CONFIG).into());
    }
    if !target.is_host {
        let own = users_setting("BINDGEN_EXTRA_CLANG_ARGS", triple);
        set(
            "BINDGEN_EXTRA_CLANG_ARGS",
            Vec::from_iter(own.into_iter().chain(header_options(toolchain))).join(" ").into(),
        );
        if target.env == "msvc" && users_setting("CMAKE_GENERATOR", triple).is_none() {
            set("CMAKE_GENERATOR", if which::which("ninja").is_ok() { "Ninja" } else { "Unix Makefiles" }.into());
        }
        if users_setting("CMAKE_TOOLCHAIN_FILE", triple).is_none() {
            variables.push(("CMAKE_TOOLCHAIN_FILE".to_owned(), toolchain.folder.join(CMAKE_FILE).into()));
        }
    }
    let ours = is_by_name.then(|| toolchain.folder.clone()).into_iter().chain([toolchain.helpers_folder()]);
    let outer = toolchain.outer_path();
    variables
        .extend(std::env::join_paths(ours.chain(std::env::split_paths(&outer))).map(|path| ("PATH".to_owned(), path)));
    variables
}

/// What gives another Clang the target's headers, quoted for a shell. It keeps the headers that come with it.
fn header_options(toolchain: &Toolchain) -> Vec<String> {
    let (compiler, mut options) = (&toolchain.c, vec!["-nostdlibinc".to_owned()]);
    let is_compilers_own = |folder: &&PathBuf| folder.join("stdarg.h").exists() && !folder.join("stdio.h").exists();
    for folder in compiler.system_folders.iter().filter(|folder| !is_compilers_own(folder)) {
        options.extend(["-idirafter".to_owned(), folder.to_string_lossy().into_owned()]);
    }
    options.extend(compiler.header_options[0].iter().filter(|option| option.starts_with("-D")).cloned());
    options.extend(
        toolchain
            .cpp
            .system_folders
            .iter()
            .filter(|folder| !compiler.system_folders.contains(folder))
            .flat_map(|folder| ["-cxx-isystem".to_owned(), folder.to_string_lossy().into_owned()]),
    );
    options.iter().filter_map(|option| Some(shlex::try_quote(option).ok()?.into_owned())).collect()
}

/// Writes the toolchain file that [`of`] names.
pub fn write_cmake_file(toolchain: &Toolchain) -> io::Result<()> {
    let target = &toolchain.target;
    let system = match &*target.os {
        // CMake's own support for these asks for an SDK, which the compiler here does without.
        "linux" | "android" => "Linux",
        "macos" | "ios" | "tvos" | "watchos" | "visionos" => "Darwin",
        "windows" => "Windows",
        "freebsd" => "FreeBSD",
        "netbsd" => "NetBSD",
        "openbsd" => "OpenBSD",
        _ => "Generic",
    };
    let processor = match (system, &*target.arch) {
        ("Windows", "x86_64") => "AMD64",
        ("Windows", "x86") => "X86",
        ("Windows", "aarch64") => "ARM64",
        ("Darwin", "aarch64") => "arm64",
        (_, "x86") => "i686",
        (_, "powerpc64") if target.is_big_endian => "ppc64",
        (_, "powerpc64") => "ppc64le",
        (_, arch) => arch,
    };
    let path = |file: &Path| file.to_string_lossy().replace('\\', "/");
    let (c, cpp) = (path(&toolchain.program(&toolchain.c.name)), path(&toolchain.program(&toolchain.cpp.name)));
    let mut settings = vec![("SYSTEM_NAME", system.to_owned()), ("SYSTEM_PROCESSOR", processor.to_owned())];
    settings.extend([("C_COMPILER", c.clone()), ("ASM_COMPILER", c.clone()), ("CXX_COMPILER", cpp)]);
    settings.extend(
        toolchain
            .archivers
            .keys()
            .map(|name| (if name.ends_with("ranlib") { "RANLIB" } else { "AR" }, path(&toolchain.program(name)))),
    );
    // This machine's own libraries and headers are not the target's.
    settings.push(("SYSTEM_IGNORE_PREFIX_PATH", "/;/usr;/usr/local".to_owned()));
    if toolchain.c.is_stand_in {
        // CMake insists on a name for these, and runs them only on shared libraries.
        settings.push(("INSTALL_NAME_TOOL", c));
    }
    if toolchain.c.headers != Headers::All && toolchain.c.headers != Headers::Common {
        settings.push(("TRY_COMPILE_TARGET_TYPE", "STATIC_LIBRARY".to_owned()));
    }
    let quoted = |value: &str| value.replace('"', "\\\"").replace('$', "\\$");
    let lines =
        settings.iter().map(|(name, value)| format!("set(CMAKE_{name} \"{}\" CACHE STRING \"\")\n", quoted(value)));
    let mark = format!("if(DEFINED ENV{{CC_EXPR_BUILD_RECORDS}})\n  file(TOUCH \"$ENV{{CC_EXPR_BUILD_RECORDS}}/{CMAKE_MARK}\")\nendif()\n");
    // Emscripten links to JavaScript, which CMake's checks understand only with its own settings.
    let emcc = Path::new(&toolchain.c.command[0]).canonicalize().unwrap_or_default();
    let own = Some(emcc.with_file_name("cmake/Modules/Platform/Emscripten.cmake")).filter(|file| file.is_file());
    let own = own.map_or(String::new(), |file| {
        format!("include(\"{}\")\nunset(CMAKE_C_COMPILER)\nunset(CMAKE_CXX_COMPILER)\n", quoted(&path(&file)))
    });
    std::fs::write(toolchain.folder.join(CMAKE_FILE), String::from_iter(lines) + &own + &mark)
}
