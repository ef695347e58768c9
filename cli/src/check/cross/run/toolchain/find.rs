//! Choosing the best compiler at hand: the user's, a real one, a stand-in with the target's headers, or one without.
//!
//! This runs in a process of its own, in a build script's variables, so `cc` answers as it would answer the script.

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::io;
use std::path::{Path, PathBuf};
use std::process::Command;

use cc_expr_core::compiler_args::{program_name, Dialect};

use super::target::spellings;
use super::{has_c_library, Compiler, Headers, Target, Toolchain, Zig, INSTALL_ZIG};
use crate::check::cross::run::files;
use crate::check::cross::run::CompilerCall;
use crate::check::cross::symbols::{System, ZigLists};
use crate::tools::compilers;

/// The variables that name tools for no target in particular.
pub const TOOLS: [&str; 4] = ["CC", "CXX", "AR", "RANLIB"];
const NDK_VARIABLES: [&str; 3] = ["ANDROID_NDK_HOME", "ANDROID_NDK_ROOT", "ANDROID_NDK"];

/// The variables that have a say in which tools are found.
pub fn variables_that_choose(triple: &str) -> Vec<String> {
    let settings = TOOLS.into_iter().chain(["CFLAGS", "CXXFLAGS"]);
    let of_cc =
        settings.flat_map(|name| spellings(name, triple).into_iter().chain([name.to_owned(), format!("HOST_{name}")]));
    let others = ["SDKROOT", "INCLUDE", "WASI_SYSROOT", "WASI_SDK_PATH", "CROSS_COMPILE", "CPATH", "C_INCLUDE_PATH"];
    of_cc.chain(others.into_iter().chain(NDK_VARIABLES).map(str::to_owned)).collect()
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
        if let Err(printed) = search.control(&toolchain.c, false, false) {
            return Ok(Err(format!("{} cannot compile for it: {printed}", toolchain.c.label)));
        }
    }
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

fn variable(name: &str) -> Option<String> {
    std::env::var(name).ok().filter(|value| !value.trim().is_empty())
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
            is_mingw: self.target.os == "windows" && self.target.env == "gnu",
            has_underscores: self.target.vendor == "apple" || self.target.os == "windows" && self.target.arch == "x86",
            folders: self.library_folders(&c),
            zig: lists.filter(|_| c.is_stand_in),
        };
        let lacks_sdk = self.target.vendor == "apple" && c.is_stand_in && self.named_sdk().is_none();
        let sdk = lacks_sdk.then(|| self.folder.clone());
        Ok(Toolchain { target: self.target.clone(), folder: self.folder.clone(), c, cpp, archivers, system, sdk })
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
        // The tool runs in other folders too.
        if Path::new(&command[0]).components().count() > 1 {
            command[0] = text(std::path::absolute(&command[0]).ok()?);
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
            return Ok(self.control(&compiler, is_cpp, must_prove).ok().map(|()| compiler));
        };
        let Err(printed) = self.control(&compiler, is_cpp, false) else { return Ok(Some(compiler)) };
        compiler.headers = Headers::Lacking;
        match self.control(&compiler, is_cpp, false) {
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

    /// Compiles a file that needs the headers which `compiler` claims. The error is the first line that it printed.
    fn control(&self, compiler: &Compiler, is_cpp: bool, must_prove_target: bool) -> Result<(), String> {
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
        let goal = match &*compiler.family {
            "clangcl" => vec![format!("-Fo{}", text(object)), "-c".into(), "--".into()],
            "msvc" => vec![format!("-Fo{}", text(object)), "-c".into()],
            _ => vec!["-o".into(), text(object), "-c".into()],
        };
        let words =
            Vec::from_iter(compiler.usual_flags.iter().cloned().chain(goal).chain([text(source)]).map(Into::into));
        let call = CompilerCall::read(&words, compiler.dialect(), &self.folder);
        let output = compiler.run(&call, &words, is_cpp).map_err(|cause| cause.to_string())?;
        if output.status.success() {
            return Ok(());
        }
        let printed = String::from_utf8_lossy(&output.stderr);
        let line = printed.lines().find(|line| line.contains("error")).or(printed.lines().next());
        Err(line.map_or(output.status.to_string(), |line| line.replace(&text(&self.folder), ".")))
    }

    fn named_sdk(&self) -> Option<String> {
        let wanted = if self.target.os == "macos" { "MacOSX" } else { "" };
        // One variable serves all of Apple's targets, so its name has to say which one is meant.
        let fits = |sdk: &String| {
            Path::new(sdk).is_dir() && (sdk.contains("MacOSX") != wanted.is_empty() || !sdk.contains(".sdk"))
        };
        variable("SDKROOT").filter(|sdk| self.target.vendor == "apple" && fits(sdk))
    }

    /// The options for the headers that the user has named. They are empty where `cc` passes them on by itself.
    fn named_headers(&self) -> Option<Vec<String>> {
        let flags =
            spellings("CFLAGS", &self.target.triple).iter().filter_map(|name| variable(name)).collect::<String>();
        let is_in_flags = ["sysroot", "imsvc", "winsdkdir"].iter().any(|word| flags.contains(word));
        let ndk = NDK_VARIABLES.into_iter().find_map(variable).filter(|_| self.target.os == "android");
        let in_ndk = ndk.and_then(|ndk| files::entries(&Path::new(&ndk).join("toolchains/llvm/prebuilt")).pop());
        let is_implied = self.target.env == "msvc" && variable("INCLUDE").is_some();
        match (self.named_sdk(), in_ndk, variable("WASI_SYSROOT").filter(|_| self.target.os == "wasi")) {
            _ if is_in_flags || is_implied => Some(Vec::new()),
            (Some(sdk), ..) => Some(vec!["-isysroot".to_owned(), sdk]),
            (_, Some(host), _) => Some(vec![format!("--sysroot={}", text(host.join("sysroot")))]),
            (_, _, sysroot) => sysroot.map(|sysroot| vec![format!("--sysroot={sysroot}")]),
        }
    }

    /// A Clang for C and one for C++. `lists` is set if they have zig's headers.
    fn stand_ins(&self, lists: &mut Option<ZigLists>) -> Option<[Compiler; 2]> {
        let is_cl = self.target.env == "msvc";
        let (mut command, label) = match self.zig {
            Some(zig) => (vec![text(&zig.program), "clang".to_owned()], format!("zig {}", zig.version)),
            None => compilers::newest_clang().map(|name| (vec![name.clone()], name))?,
        };
        command.extend(is_cl.then(|| "--driver-mode=cl".to_owned()));
        command.extend(self.zig.map(|zig| format!("-resource-dir={}", text(&zig.library))));
        let of_zig = |is_cpp| self.zig?.header_options(&self.target.for_zig()?, is_cpp, &self.folder);
        let only_builtin = vec![if is_cl { "-X" } else { "-nostdlibinc" }.to_owned()];
        let (headers, options) = if let Some(named) = self.named_headers() {
            (Headers::All, [named.clone(), named])
        } else if !has_c_library(&self.target.os) {
            (Headers::CompilersOwn, [only_builtin.clone(), only_builtin])
        } else if let Some(((triple, c), (_, cpp))) = of_zig(false).filter(|(_, c)| has_stdio(c)).zip(of_zig(true)) {
            let glibc_minor = c.iter().find_map(|option| option.strip_prefix("-D__GLIBC_MINOR__=")?.parse().ok());
            *lists =
                Some(ZigLists { folder: self.zig?.library.join("libc"), target: self.target.for_zig()?, glibc_minor });
            // For a build system that does not pass on the flags of `cc`, which names the target itself.
            command.push(format!("--target={triple}"));
            let headers = if self.target.vendor == "apple" { Headers::Common } else { Headers::All };
            (headers, [c, cpp].map(|options| [vec!["-nostdinc".to_owned()], options].concat()))
        } else {
            (Headers::Lacking, [only_builtin.clone(), only_builtin])
        };
        let c = Compiler {
            name: if is_cl { "clang-cl" } else { "clang" }.to_owned(),
            family: if is_cl { "clangcl" } else { "clang" }.to_owned(),
            variables: Vec::new(),
            header_options: options.map(quietly),
            is_stand_in: true,
            usual_flags: Vec::new(),
            command,
            headers,
            label,
        };
        let mut cpp = c.clone();
        if !is_cl {
            cpp.name += "++";
            cpp.command.push("--driver-mode=g++".to_owned());
        }
        Some([c, cpp])
    }

    fn archivers(&self, is_for_stand_in: bool) -> BTreeMap<String, Vec<String>> {
        let real = |command: Result<Command, cc::Error>| {
            let command =
                command.ok().filter(|command| !is_for_stand_in && which::which(command.get_program()).is_ok())?;
            let words = Vec::from_iter([command.get_program()].into_iter().chain(command.get_args()).map(text));
            Some((program_name(&command.get_program().into()), words))
        };
        let stand_in = |name: &str| {
            let llvm = format!("llvm-{name}");
            let installed = [&llvm, name].into_iter().find(|name| which::which(name).is_ok());
            let of_zig = self.zig.map(|zig| vec![text(&zig.program), name.to_owned()]);
            (name.to_owned(), of_zig.or(installed.map(|name| vec![name.to_owned()])).unwrap_or_default())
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
        if let Some(sdk) = self.named_sdk() {
            return vec![Path::new(&sdk).join("usr/lib")];
        }
        // `musl-gcc` names glibc's folders, and a Clang that compiles for another system names this machine's.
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
