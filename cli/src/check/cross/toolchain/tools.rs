//! A target's tools once they are chosen, and running its compiler.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use cc_expr_core::compiler_args::Dialect;
use cc_expr_detect::Language;
use serde::{Deserialize, Serialize};

use super::target::Target;
use crate::check::cross::compiler_call::CompilerCall;
use crate::check::cross::files;

pub const PKG_CONFIG: &str = "pkg-config";

#[derive(Clone, Serialize, Deserialize)]
pub enum Lld {
    /// It takes `-flavor`.
    Plain(PathBuf),
    /// Each flavor but Apple's is a subcommand.
    InZig(PathBuf),
}

/// Where a target's own libraries are.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct System {
    /// Symbols start with `_`, as in Mach-O and on 32-bit Windows.
    pub has_underscores: bool,
    /// Those of a real toolchain or a sysroot.
    pub folders: Vec<PathBuf>,
    pub zig: Option<ZigSystem>,
}

/// A system whose headers and lists of symbols come from zig.
#[derive(Clone, Serialize, Deserialize)]
pub struct ZigSystem {
    /// zig's `lib/libc`.
    pub folder: PathBuf,
    /// As zig names it, such as `x86-linux-gnu`.
    pub target: String,
    /// The 31 of glibc 2.31: the release that the headers are set to.
    pub glibc_minor: Option<u8>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Toolchain {
    pub target: Target,
    /// Where this program stands under each tool's name.
    pub folder: PathBuf,
    pub c: Compiler,
    pub cpp: Compiler,
    /// The archiver and `ranlib`, by name. One with no words is not installed.
    pub archivers: BTreeMap<String, Vec<String>>,
    pub system: System,
    /// What `cc` would otherwise ask Xcode for.
    pub sdk: Option<PathBuf>,
    pub pkg_config: Option<PathBuf>,
    /// The user has named that for this target.
    pub has_own_pkg_config: bool,
    pub llds: Vec<Lld>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Compiler {
    /// What the script calls it. `cc` and build systems go by a compiler's name.
    pub name: String,
    pub command: Vec<String>,
    pub variables: Vec<(String, String)>,
    /// The options that give it the target's headers, for C and for C++.
    pub header_options: [Vec<String>; 2],
    pub headers: Headers,
    /// It is not the compiler that is used for the target.
    pub is_stand_in: bool,
    /// `gcc`, `clang`, `clangcl` or `msvc`.
    pub family: String,
    /// For people.
    pub label: String,
    /// The flags that `cc` gives every source.
    pub usual_flags: Vec<String>,
    /// Where it looks for headers by itself.
    pub system_folders: Vec<PathBuf>,
}

/// Which of the target's headers a compiler has.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum Headers {
    All,
    /// Those of the C library, but not all of the system's.
    Common,
    /// The target has no C library.
    CompilersOwn,
    Lacking,
}

impl Toolchain {
    pub fn compiler(&self, is_cpp: bool) -> &Compiler {
        if is_cpp {
            &self.cpp
        } else {
            &self.c
        }
    }

    /// The file that stands for one of the tools.
    pub fn program(&self, name: &str) -> PathBuf {
        files::executable(&self.folder, name)
    }

    pub fn names(&self) -> Vec<&str> {
        [&self.c.name, &self.cpp.name].into_iter().chain(self.archivers.keys()).map(String::as_str).collect()
    }

    /// Where this command stands under the names of programs that scripts look for on `PATH`.
    pub fn helpers_folder(&self) -> PathBuf {
        self.folder.join("helpers")
    }

    /// `PATH` without our own folders.
    pub fn outer_path(&self) -> OsString {
        let path = std::env::var_os("PATH").unwrap_or_default();
        std::env::join_paths(std::env::split_paths(&path).filter(|folder| !folder.starts_with(&self.folder)))
            .unwrap_or(path)
    }

    /// On this machine's own target, a script must still find out that there is no pkg-config at all.
    pub fn watches_pkg_config(&self) -> bool {
        self.pkg_config.is_some() || !self.target.is_host
    }

    /// Whether a header is the system's or the compiler's.
    pub fn is_system_header(&self, file: &Path) -> bool {
        [&self.c, &self.cpp].iter().flat_map(|compiler| &compiler.system_folders).any(|folder| file.starts_with(folder))
    }
}

impl Compiler {
    pub fn dialect(&self) -> Dialect {
        match &*self.family {
            "clangcl" | "msvc" => Dialect::Cl,
            _ => Dialect::Gnu,
        }
    }

    /// Options in GCC's style, as this compiler has to be given them.
    pub fn for_gnu_driver(&self, options: impl IntoIterator<Item = OsString>) -> Vec<OsString> {
        let start = OsString::from(if self.dialect() == Dialect::Cl { "-clang:" } else { "" });
        options.into_iter().map(|option| OsString::from_iter([&*start, &*option])).collect()
    }

    /// What gives an object DWARF of its own, with every type in full.
    pub fn debug_info_options(&self) -> Vec<OsString> {
        let options: &[&str] = match &*self.family {
            "gcc" => &["-g2", "-gno-split-dwarf", "-gz=none", "-fno-debug-types-section", "-fno-lto"],
            "clang" => &["-g2", "-gdwarf-4", "-gno-split-dwarf", "-fstandalone-debug", "-fno-lto"],
            "clangcl" => &["-g2", "-gdwarf-4", "-fstandalone-debug", "-fno-lto"],
            _ => &[],
        };
        self.for_gnu_driver(options.iter().map(OsString::from))
    }

    /// Compiles a source of our own with the flags that `cc` gives every source, and with `more`.
    pub fn compile(&self, source: &Path, object: &Path, more: &[&str]) -> io::Result<Output> {
        let mut words =
            Vec::from_iter(self.usual_flags.iter().map(OsString::from).chain(more.iter().map(OsString::from)));
        match self.dialect() {
            Dialect::Cl => words.push(OsString::from_iter(["-Fo".as_ref(), object.as_os_str()])),
            _ => words.extend(["-o".into(), object.into()]),
        }
        words.push("-c".into());
        words.extend((self.family == "clangcl").then(|| "--".into()));
        words.push(source.into());
        let is_cpp = Language::of_file(source) == Some(Language::Cpp);
        self.run(&CompilerCall::read(&words, self.dialect(), Path::new("")), &words, is_cpp)
    }

    pub fn run(&self, call: &CompilerCall, words: &[OsString], is_cpp: bool) -> io::Result<Output> {
        self.command(call, words, is_cpp).output()
    }

    /// `call` is what `words` ask for.
    pub fn command(&self, call: &CompilerCall, words: &[OsString], is_cpp: bool) -> Command {
        let languages = || call.sources.iter().map(|source| Language::of_file(source));
        let names_language = |part| {
            call.arguments.iter().any(|flag| flag.name == "-x" && flag.value().is_some_and(|name| name.contains(part)))
        };
        let is_assembly =
            names_language("assembler") || languages().any(|language| language.is_some_and(Language::is_assembly));
        let is_cpp = names_language("++")
            || languages().any(|language| matches!(language, Some(Language::Cpp | Language::ObjectiveCpp)))
            || is_cpp && !is_assembly && !names_language("c");
        let is_own_choice = ["-nostdinc", "-nostdlibinc"].iter().any(|option| call.has(option));
        let headers = if is_own_choice { &[][..] } else { &self.header_options[usize::from(is_cpp)] };
        // They come after the script's own folders, as the system's do.
        let (options, files) = words.split_at(words.iter().position(|word| word == "--").unwrap_or(words.len()));
        let mut command = Command::new(&self.command[0]);
        command.args(&self.command[1..]).stdin(Stdio::inherit());
        if self.is_stand_in && self.dialect() == Dialect::Cl && files.is_empty() {
            // Called as `cl`. It must not show that it is Clang, or take the path of a source for an option.
            let (sources, options): (Vec<_>, Vec<_>) = options.iter().partition(|word| Path::new(word).is_file());
            command.args(call.has("-E").then_some("-U__clang__")).args(options).args(headers);
            command.args((!sources.is_empty()).then_some("--")).args(sources);
        } else {
            command.args(options).args(headers).args(files);
        }
        command.envs(self.variables.iter().cloned());
        command
    }
}
