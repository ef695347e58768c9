//! Choosing the best compiler at hand: the user's, a real one, a substitute with the target's headers, or one without.
//!
//! This runs in a process of its own, in a build script's variables, so `cc` answers as it would answer the script.

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::io;
use std::path::{Path, PathBuf};
use std::process::Command;

use cc_expr_core::compiler_args::{program_name, Dialect};

use super::environment;
use super::sdk::{self, variable};
use super::target::{has_c_library, spellings, Target};
use super::tools::{Compiler, Headers, Lld, System, Toolchain, ZigSystem, PKG_CONFIG};
use super::zig::{Zig, INSTALL_ZIG};
use crate::check::cross::files;
use crate::tools::{compilers, rustc};

/// The variables that name tools for no target in particular.
pub const TOOLS: [&str; 4] = ["CC", "CXX", "AR", "RANLIB"];

/// The variables that have a say in which tools are found.
pub fn variables_that_choose(triple: &str) -> Vec<String> {
    let settings = TOOLS.into_iter().chain([
        "CFLAGS",
        "CXXFLAGS",
        "PKG_CONFIG",
        "BINDGEN_EXTRA_CLANG_ARGS",
        "CMAKE_TOOLCHAIN_FILE",
    ]);
    let of_cc =
        settings.flat_map(|name| spellings(name, triple).into_iter().chain([name.to_owned(), format!("HOST_{name}")]));
    let others = ["PATH", "CROSS_COMPILE", "CPATH", "C_INCLUDE_PATH", "CPLUS_INCLUDE_PATH"];
    of_cc.chain(others.into_iter().chain(sdk::variables()).map(str::to_owned)).collect()
}

/// `install` puts a toolchain's names in place. The inner error says what this machine lacks.
pub fn find(
    work: &Path,
    zig: Option<&Zig>,
    install: &dyn Fn(&Toolchain) -> io::Result<()>,
) -> io::Result<Result<Toolchain, String>> {
    let target = Target::of_this_script();
    let folder = work.join("tools").join(&target.triple);
    files::empty(&folder)?;
    let search = Search { target, folder, zig };
    let mut toolchain = match search.toolchain() {
        Ok(toolchain) => toolchain,
        Err(reason) => return Ok(Err(reason)),
    };
    install(&toolchain)?;
    if toolchain.c.is_stand_in {
        let stand_in = toolchain.program(&toolchain.c.name);
        let usual_flags =
            search.ask_cc(search.build().compiler(stand_in)).map_or(Vec::new(), |found| found.usual_flags);
        (toolchain.c.usual_flags, toolchain.cpp.usual_flags) = (usual_flags.clone(), usual_flags);
        if let Err(printed) = search.control(&mut toolchain.c, false, false) {
            return Ok(Err(format!("{} cannot compile for it: {printed}", toolchain.c.label)));
        }
        install(&toolchain)?;
    }
    environment::write_cmake_file(&toolchain)?;
    Ok(Ok(toolchain))
}

struct Search<'a> {
    target: Target,
    folder: PathBuf,
    zig: Option<&'a Zig>,
}

fn text(word: impl AsRef<OsStr>) -> String {
    word.as_ref().to_string_lossy().into_owned()
}

impl Search<'_> {
    fn toolchain(&self) -> Result<Toolchain, String> {
        let (c, cpp, mut lists) = (self.real(false)?, self.real(true)?, None);
        let archivers = self.archivers(c.is_none());
        let stand_ins = if c.is_none() || cpp.is_none() { self.stand_ins(&mut lists) } else { None };
        let [c_stand_in, cpp_stand_in] = stand_ins.map_or([None, None], |both| both.map(Some));
        let c = c.or(c_stand_in).ok_or_else(|| format!("there is no compiler for it; {INSTALL_ZIG}"))?;
        // With no C++ compiler, a script that wants one is told so by the C driver.
        let mut cpp = cpp.or(cpp_stand_in).unwrap_or_else(|| c.clone());
        if cpp.name == c.name && cpp.command != c.command {
            cpp.name += "++";
        }
        let system = System {
            has_underscores: self.target.vendor == "apple" || self.target.os == "windows" && self.target.arch == "x86",
            folders: self.library_folders(&c),
            zig: lists.filter(|_| c.is_stand_in),
        };
        let lacks_sdk = self.target.vendor == "apple" && c.is_stand_in && sdk::of_apple(&self.target).is_none();
        let sdk = lacks_sdk.then(|| self.folder.clone());
        let named = environment::users_setting("PKG_CONFIG", &self.target.triple);
        let pkg_config =
            named.iter().map(String::as_str).chain([PKG_CONFIG, "pkgconf"]).find_map(|name| which::which(name).ok());
        let (target, folder, has_own_pkg_config) = (self.target.clone(), self.folder.clone(), named.is_some());
        Ok(Toolchain {
            target,
            folder,
            c,
            cpp,
            archivers,
            system,
            sdk,
            pkg_config,
            has_own_pkg_config,
            llds: self.llds(),
        })
    }

    /// That of Rust's toolchain comes first.
    fn llds(&self) -> Vec<Lld> {
        let host = variable("HOST").unwrap_or_default();
        let of_rust = rustc::rustlib().map(|folder| files::executable(&folder.join(host).join("bin"), "rust-lld"));
        let names = ["lld".to_owned(), "ld.lld".to_owned()]
            .into_iter()
            .chain((14..40).rev().map(|release| format!("lld-{release}")));
        let installed = names.filter_map(|name| which::which(name).ok()).take(1);
        let of_zig = self.zig.map(|zig| Lld::InZig(zig.program.clone()));
        of_rust.filter(|file| file.is_file()).into_iter().chain(installed).map(Lld::Plain).chain(of_zig).collect()
    }

    fn build(&self) -> cc::Build {
        let mut build = cc::Build::new();
        build.cargo_metadata(false).cargo_warnings(false).emit_rerun_if_env_changed(false).out_dir(&self.folder);
        build
    }

    /// The compiler that `cc` would run.
    fn ask_cc(&self, build: &cc::Build) -> Option<Compiler> {
        let tool = build.try_get_compiler().ok()?;
        let whole = tool.to_command();
        let mut command = Vec::from_iter([whole.get_program()].into_iter().chain(whole.get_args()).map(text));
        let usual_flags = command.split_off(command.len() - tool.args().len());
        let family = match (tool.is_like_msvc(), tool.is_like_clang() || tool.is_like_clang_cl()) {
            (true, true) => "clangcl",
            (true, false) => "msvc",
            (false, true) => "clang",
            (false, false) => "gcc",
        };
        // The tool runs in other folders too, and with another `PATH`.
        if let Ok(found) = which::which(&command[0]) {
            command[0] = text(std::path::absolute(found).ok()?);
        }
        let name = program_name(&tool.path().into());
        let changed = |(name, value): (&OsStr, Option<&OsStr>)| {
            Some((text(name), text(value?))).filter(|_| std::env::var_os(name).as_deref() != value)
        };
        Some(Compiler {
            variables: whole.get_envs().filter_map(changed).collect(),
            header_options: Default::default(),
            headers: if has_c_library(&self.target.os) { Headers::All } else { Headers::CompilersOwn },
            is_stand_in: false,
            family: family.to_owned(),
            label: name.clone(),
            name,
            command,
            usual_flags,
            system_folders: Vec::new(),
        })
    }

    /// The user's compiler for the target, or else one that `cc` finds and that really is for the target.
    fn real(&self, is_cpp: bool) -> Result<Option<Compiler>, String> {
        let setting = if is_cpp { "CXX" } else { "CC" };
        let own = spellings(setting, &self.target.triple);
        let for_host = [format!("HOST_{setting}"), setting.to_owned()];
        let names = own[..2].iter().chain(if self.target.is_host { &for_host[..] } else { &own[2..] });
        let named = names.into_iter().find(|name| variable(name).is_some());
        let Some(mut compiler) = self.ask_cc(self.build().cpp(is_cpp)) else { return Ok(None) };
        let Some(named) = named else {
            if compiler.headers == Headers::CompilersOwn {
                compiler.header_options = [(); 2].map(|()| self.own_headers_only(&compiler));
            }
            let must_prove = !self.target.is_host && compiler.dialect() == Dialect::Gnu;
            return Ok(self.control(&mut compiler, is_cpp, must_prove).ok().map(|()| compiler));
        };
        let Err(printed) = self.control(&mut compiler, is_cpp, false) else { return Ok(Some(compiler)) };
        compiler.headers = Headers::Lacking;
        match self.control(&mut compiler, is_cpp, false) {
            Ok(()) => Ok(Some(compiler)),
            // Most crates have no C++, and one that has will show the fault.
            Err(_) if is_cpp => Ok(Some(Compiler { headers: Headers::All, ..compiler })),
            Err(_) => Err(format!("the compiler in `{named}` does not work: {printed}")),
        }
    }

    /// A toolchain for bare metal may come with a C library that Rust does not link.
    fn own_headers_only(&self, compiler: &Compiler) -> Vec<String> {
        if compiler.family != "gcc" {
            return vec!["-nostdlibinc".to_owned()];
        }
        let folder = |name| self.printed_by(compiler, &format!("-print-file-name={name}")).trim().to_owned();
        ["-ffreestanding", "-nostdinc", "-isystem", &folder("include"), "-isystem", &folder("include-fixed")]
            .map(String::from)
            .to_vec()
    }

    fn printed_by(&self, compiler: &Compiler, question: &str) -> String {
        let mut command = Command::new(&compiler.command[0]);
        let output =
            command.args(&compiler.command[1..]).args(&compiler.usual_flags).arg(question).env("LC_ALL", "C").output();
        output.map(|output| String::from_utf8_lossy(&output.stdout).into_owned()).unwrap_or_default()
    }

    /// Compiles a file that needs the headers which `compiler` claims, and notes where it looks for them. The error is
    /// the first line that it printed.
    fn control(&self, compiler: &mut Compiler, is_cpp: bool, must_prove_target: bool) -> Result<(), String> {
        let mut code = match (compiler.headers, is_cpp) {
            (Headers::Lacking | Headers::CompilersOwn, _) => "",
            (_, false) => "#include <errno.h>\n#include <stdio.h>\n",
            (_, true) => "#include <cstdio>\n",
        }
        .to_owned();
        if must_prove_target {
            code +=
                &format!("#if !({})\n#error this compiler is for another target\n#endif\n", self.target.condition());
        }
        let (source, object) =
            (self.folder.join(if is_cpp { "control.cpp" } else { "control.c" }), self.folder.join("control.o"));
        std::fs::write(&source, code + "extern int control;\n").map_err(|cause| cause.to_string())?;
        let verbose: &[&str] = if compiler.family == "msvc" { &[] } else { &["-v"] };
        let output = compiler.compile(&source, &object, verbose).map_err(|cause| cause.to_string())?;
        let printed = String::from_utf8_lossy(&output.stderr);
        if output.status.success() {
            // It shows each on an indented line.
            let listed =
                printed.lines().filter_map(|line| line.strip_prefix(' ')).map(|line| files::normal(line.as_ref()));
            let named = compiler.usual_flags.iter().map(|flag| Path::new(flag.trim_start_matches("-I")));
            compiler.system_folders =
                listed.filter(|folder| folder.is_dir() && !named.clone().any(|own| own == folder)).collect();
            // Debian's MinGW has a link for each header, and GCC names the file behind it.
            let real = compiler.system_folders.iter().filter_map(|folder| folder.join("stdio.h").canonicalize().ok());
            compiler.system_folders.extend(Vec::from_iter(real.map(|file| file.with_file_name(""))));
            return Ok(());
        }
        let line = printed.lines().find(|line| line.contains("error:")).or(printed.lines().last());
        Err(line.map_or(output.status.to_string(), |line| line.replace(&text(&self.folder), ".")))
    }

    /// A Clang for C and one for C++. `lists` is set if they have zig's headers.
    fn stand_ins(&self, lists: &mut Option<ZigSystem>) -> Option<[Compiler; 2]> {
        let is_cl = self.target.env == "msvc";
        let (mut command, label) = match self.zig {
            Some(zig) => (vec![text(&zig.program), "clang".to_owned()], format!("zig {}", zig.version)),
            None => compilers::newest_clang().map(|name| (vec![name.clone()], name))?,
        };
        if is_cl {
            // `cc` names no target to `cl`.
            command.extend(["--driver-mode=cl".to_owned(), format!("--target={}", self.target.triple)]);
        } else if self.target.os == "emscripten" {
            command.push(format!("--target={}", self.target.triple));
        }
        command.extend(self.zig.map(|zig| format!("-resource-dir={}", text(&zig.library))));
        let of_zig = |is_cpp| self.zig?.header_options(&self.target.for_zig()?, is_cpp, &self.folder);
        let only_builtin = vec![if is_cl { "-X" } else { "-nostdlibinc" }.to_owned()];
        let (headers, options) = if let Some(named) = sdk::find(&self.target) {
            (Headers::All, named.options)
        } else if !has_c_library(&self.target.os) {
            (Headers::CompilersOwn, [only_builtin.clone(), only_builtin])
        } else if let Some(((triple, c), (_, cpp))) = of_zig(false).filter(|(_, c)| has_stdio(c)).zip(of_zig(true)) {
            let glibc_minor = c.iter().find_map(|option| option.strip_prefix("-D__GLIBC_MINOR__=")?.parse().ok());
            *lists =
                Some(ZigSystem { folder: self.zig?.library.join("libc"), target: self.target.for_zig()?, glibc_minor });
            // For a build system that does not pass on the flags of `cc`, which names the target itself.
            command.push(format!("--target={triple}"));
            let headers = if self.target.vendor == "apple" { Headers::Common } else { Headers::All };
            (headers, [c, cpp].map(|options| [vec!["-nostdinc".to_owned()], options].concat()))
        } else {
            (Headers::Lacking, [only_builtin.clone(), only_builtin])
        };
        let c = Compiler {
            name: if is_cl { "cl" } else { "clang" }.to_owned(),
            family: if is_cl { "clangcl" } else { "clang" }.to_owned(),
            variables: Vec::new(),
            header_options: options.map(quietly),
            is_stand_in: true,
            usual_flags: Vec::new(),
            system_folders: Vec::new(),
            command,
            headers,
            label,
        };
        let mut cpp = c.clone();
        let folders = c.header_options[1].iter().map(|option| PathBuf::from(option.trim_start_matches("-isystem")));
        cpp.system_folders = folders.filter(|folder| folder.is_absolute() && folder.is_dir()).collect();
        if !is_cl {
            cpp.name += "++";
            cpp.command.push("--driver-mode=g++".to_owned());
        }
        Some([c, cpp])
    }

    fn archivers(&self, is_for_stand_in: bool) -> BTreeMap<String, Vec<String>> {
        let real = |command: Result<Command, cc::Error>| {
            let command = command.ok().filter(|_| !is_for_stand_in)?;
            let program = which::which(command.get_program()).ok()?;
            let words = Vec::from_iter([program.as_os_str()].into_iter().chain(command.get_args()).map(text));
            Some((program_name(&command.get_program().into()), words))
        };
        let stand_in = |name: &str| {
            let releases = (14..40).rev().map(|release| format!("llvm-{name}-{release}"));
            let installed = [format!("llvm-{name}")]
                .into_iter()
                .chain(releases)
                .chain([name.to_owned()])
                .find_map(|name| which::which(name).ok());
            let of_zig = self.zig.map(|zig| vec![text(&zig.program), name.to_owned()]);
            (name.to_owned(), of_zig.or(installed.map(|name| vec![text(name)])).unwrap_or_default())
        };
        if self.target.env == "msvc" {
            return [real(self.build().try_get_archiver()).unwrap_or_else(|| stand_in("lib"))].into();
        }
        let ranlib = real(self.build().try_get_ranlib()).filter(|(name, _)| name.ends_with("ranlib"));
        [
            real(self.build().try_get_archiver()).unwrap_or_else(|| stand_in("ar")),
            ranlib.unwrap_or_else(|| stand_in("ranlib")),
        ]
        .into()
    }

    /// Where the system's libraries are, if the compiler can be trusted to say so.
    fn library_folders(&self, compiler: &Compiler) -> Vec<PathBuf> {
        if let Some(sdk) = sdk::find(&self.target).filter(|sdk| !sdk.library_folders.is_empty()) {
            return sdk.library_folders;
        }
        // `musl-gcc` lists glibc's folders as its own, and shows musl's only in a link.
        if compiler.family == "gcc" && self.target.env == "musl" {
            let output = Command::new(&compiler.command[0]).args(&compiler.command[1..]).args(["-###", "-lc"]).output();
            let printed = output.map(|output| String::from_utf8_lossy(&output.stderr).into_owned()).unwrap_or_default();
            let words = shlex::split(printed.lines().rfind(|line| line.starts_with(' ')).unwrap_or_default())
                .unwrap_or_default();
            let mut folders =
                Vec::from_iter(words.iter().filter_map(|word| word.strip_prefix("-L")).map(PathBuf::from));
            folders.truncate(folders.iter().position(|folder| folder.join("libc.a").is_file()).map_or(0, |at| at + 1));
            return folders;
        }
        // A Clang that compiles for another system names this machine's.
        let is_sure = self.target.is_host || compiler.family == "gcc" && self.target.env == "gnu";
        if compiler.is_stand_in || !is_sure || compiler.dialect() == Dialect::Cl {
            return Vec::new();
        }
        let printed = self.printed_by(compiler, "-print-search-dirs");
        let listed = printed.lines().find_map(|line| line.strip_prefix("libraries: =")).unwrap_or_default();
        let mut folders = Vec::from_iter(std::env::split_paths(listed).filter_map(|folder| folder.canonicalize().ok()));
        folders.retain(|folder| self.target.is_host || !matches!(folder.to_str(), Some("/usr/lib" | "/lib")));
        folders
    }
}

fn has_stdio(options: &[String]) -> bool {
    options.iter().any(|folder| Path::new(folder).join("stdio.h").is_file())
}

/// Options for Clang that draw no warning where they go unused, as for plain assembly.
fn quietly(options: Vec<String>) -> Vec<String> {
    if options.iter().all(|option| option == "-X") || options == ["-nostdlibinc"] {
        return options;
    }
    [vec!["--start-no-unused-arguments".to_owned()], options, vec!["--end-no-unused-arguments".to_owned()]].concat()
}
