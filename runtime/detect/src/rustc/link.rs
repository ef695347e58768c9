//! The link that rustc will run for this build script's package, in small.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use cc_expr_core::compiler_args::{self, program_name, Argument, CommandLine, Dialect, Operand, Role};

use super::flags::Flags;
use super::{printed_command, Memory};
use crate::cargo::{variable, watch_variable};
use crate::process::{Invocation, Output, Scratch};
use crate::tool_command::{redirect_outputs, ToolCommand};
use crate::Error;

/// How much of Rust's library the target has, when the build script runs.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Runtime {
    Std,
    Core,
    /// Under `-Zbuild-std`, even `core` is still to be built.
    Nothing,
}

/// How many of the user's link arguments a trial keeps. Some name what only the real link can find.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fidelity {
    All,
    WithoutScriptsAndLibraries,
    OnlyTheChoiceOfLinker,
}

/// What a trial link adds to the program.
#[derive(Clone, Copy)]
pub struct Attempt<'a> {
    pub fidelity: Fidelity,
    pub arguments: &'a [&'a str],
    /// An object file that defines `int cc_expr_probe(int)`.
    pub object: Option<&'a [u8]>,
}

#[derive(Clone)]
pub struct Link {
    /// The program that rustc runs, with the arguments that choose a linker. It is a C compiler or the linker itself.
    pub command: ToolCommand,
    rustc: Rustc,
}

/// rustc, as Cargo will run it.
#[derive(Clone)]
struct Rustc {
    command: Invocation,
    folder: PathBuf,
    flags: Flags,
    runtime: Runtime,
}

impl Link {
    /// `None` for a custom target whose description cannot be found: Cargo does not tell a build script where it is.
    #[inline]
    pub fn find(memory: &Memory) -> Result<Option<Link>, Error> {
        // Cargo does not rerun a build script when the linker changes.
        let target = variable("TARGET").unwrap_or_default();
        watch_variable(&format!("CARGO_TARGET_{}_LINKER", target.to_ascii_uppercase().replace(['-', '.'], "_")))?;
        memory.link.get(&mut || {
            let mut rustc = Rustc::new(&target);
            let mut outcome = rustc.print_link();
            if outcome.as_ref().is_err_and(|error| error.to_string().contains("target specification")) {
                let Some(file) = find_target_file(&target, &rustc.folder) else { return Ok(None) };
                rustc = Rustc::new(&file.to_string_lossy());
                rustc.command.push(&"-Zunstable-options");
                outcome = rustc.print_link();
            }
            Ok(Some(Link { command: linker_command(&outcome?, &rustc.folder, memory)?, rustc }))
        })
    }

    /// Links a small program. The linker's warnings are in the output, from Rust 1.86 on.
    #[inline]
    pub fn attempt(&self, attempt: Attempt<'_>) -> Result<(Invocation, Output), Error> {
        self.rustc.link(attempt, self.command.line.dialect, &[])
    }

    /// Whether a trial program can call C.
    #[inline]
    pub fn takes_objects(&self) -> bool {
        self.rustc.runtime != Runtime::Nothing
    }
}

impl Rustc {
    #[inline]
    fn new(target: &str) -> Rustc {
        let mut command = super::command().with(&["--edition=2021", "--cap-lints=warn", &format!("--target={target}")]);
        if let Some(linker) = std::env::var_os("RUSTC_LINKER") {
            command.push(&joined("-Clinker=", Path::new(&linker)));
        }
        // `cc` puts this folder on the search path, and so do the scripts that write a linker script.
        if let Some(out_dir) = std::env::var_os("OUT_DIR") {
            command.push(&"-L").push(&out_dir);
        }
        let folder = workspace_root();
        command.folder = Some(folder.clone());
        Rustc { command, folder, flags: Flags::from_cargo(), runtime: Runtime::Std }
    }

    /// The linker's command line. It leaves `runtime` at the most that the target has.
    #[inline]
    fn print_link(&mut self) -> Result<String, Error> {
        let mut failure = None;
        for runtime in [Runtime::Std, Runtime::Core, Runtime::Nothing] {
            self.runtime = runtime;
            let attempt = Attempt { fidelity: Fidelity::All, arguments: &[], object: None };
            let (command, output) = self.link(attempt, Dialect::Gnu, &["--print", "link-args"])?;
            if let Some(line) = output.text.lines().find(|line| line.contains("\" \"") && !line.starts_with(' ')) {
                return Ok(line.to_owned());
            }
            let help = "the linker is found by linking an empty program; check that the target is installed";
            failure.get_or_insert(command.failure("it did not link", &output.text, help));
        }
        Err(failure.expect("there were three attempts"))
    }

    #[inline]
    fn link(&self, attempt: Attempt<'_>, dialect: Dialect, more: &[&str]) -> Result<(Invocation, Output), Error> {
        let scratch = Scratch::new()?;
        let mut command = self.command.clone();
        command.push(&"--out-dir").push(&scratch.folder());
        if self.runtime != Runtime::Std {
            command.push(&"-Cpanic=abort");
        }
        for flag in &self.flags.others {
            command.push(flag);
        }
        let mut source = program(self.runtime, attempt.object.is_some());
        match attempt.object {
            Some(object) if package_has_library() => {
                // In a library's archive rustc makes the index of symbols, and it can read fewer objects than `ar` can.
                scratch.write("libprobe.a", &archive_of(object))?;
                let mut library = command.clone().with(&["--crate-type=rlib", "-lstatic:+verbatim=libprobe.a", "-L"]);
                library.push(&scratch.folder()).push(&scratch.write("bundle.rs", b"#![no_std]\n")?);
                let output = library.run()?;
                if output.code != 0 {
                    return Ok((library, output));
                }
                command.push(&"--extern").push(&joined("bundle=", &scratch.path("libbundle.rlib")));
                source += "extern crate bundle;\n";
            }
            Some(object) => drop(command.push(&joined("-Clink-arg=", &scratch.write("probe.o", object)?))),
            None => {}
        }
        command.push(&scratch.write("probe.rs", source.as_bytes())?);
        for library in if attempt.fidelity == Fidelity::All { &self.flags.libraries[..] } else { &[] } {
            command.push(library);
        }
        for word in self.link_arguments(attempt, dialect, &scratch) {
            command.push(&joined("-Clink-arg=", Path::new(&word)));
        }
        let command = command.with(more);
        let output = command.run()?;
        Ok((command, output))
    }

    #[inline]
    fn link_arguments(&self, attempt: Attempt<'_>, dialect: Dialect, scratch: &Scratch) -> Vec<OsString> {
        let own = CommandLine {
            program: Vec::new(),
            arguments: compiler_args::read(&self.flags.for_linker, dialect),
            dialect,
        };
        let keep = |argument: &Argument| match attempt.fidelity {
            Fidelity::All => true,
            Fidelity::WithoutScriptsAndLibraries => {
                !matches!(argument.role, Role::Link | Role::Input)
                    || argument.operand != Operand::Read && argument.name != "-l"
            }
            Fidelity::OnlyTheChoiceOfLinker => argument.role == Role::Tool,
        };
        let mut words = own.filtered(&keep).words(&compiler_args::to_words(attempt.arguments));
        // The first link has to run before it is known which of the two these are written in.
        for dialect in [Dialect::Gnu, Dialect::Linker] {
            let mut line =
                CommandLine { program: Vec::new(), arguments: compiler_args::read(&words, dialect), dialect };
            redirect_outputs(&mut line.arguments, &self.folder, scratch);
            words = line.words(&[]);
        }
        words
    }
}

#[inline]
fn joined(option: &str, value: &Path) -> OsString {
    let mut word = OsString::from(option);
    word.push(value);
    word
}

#[inline]
fn program(runtime: Runtime, calls_c: bool) -> String {
    let call =
        if calls_c { "extern \"C\" { fn cc_expr_probe(n: i32) -> i32; } unsafe { cc_expr_probe(0); }" } else { "" };
    let lints = "#![allow(unknown_lints)]\n#![warn(linker_messages)]\n";
    match runtime {
        Runtime::Std => format!("{lints}fn main() {{ {call} }}\n"),
        Runtime::Core => format!(
            "{lints}#![no_std]\n#![no_main]\n#[no_mangle]\npub extern \"C\" fn _start() {{ {call} }}\n\
             #[used]\nstatic KEPT: extern \"C\" fn() = _start;\n\
             #[panic_handler]\nfn panic(_: &core::panic::PanicInfo) -> ! {{ loop {{}} }}\n"
        ),
        Runtime::Nothing => {
            format!("{lints}#![allow(internal_features)]\n#![feature(no_core)]\n#![no_core]\n#![no_main]\n")
        }
    }
}

/// An archive with this one member and no index, which rustc does not need.
#[inline]
fn archive_of(object: &[u8]) -> Vec<u8> {
    let header = format!("!<arch>\n{:16}{:12}{:6}{:6}{:8}{:<10}`\n", "probe.o/", "0", "0", "0", "644", object.len());
    [header.as_bytes(), object, &b"\n"[..object.len() % 2]].concat()
}

#[inline]
fn package_folder() -> PathBuf {
    std::env::var_os("CARGO_MANIFEST_DIR").map_or_else(|| std::env::current_dir().unwrap_or_default(), PathBuf::from)
}

#[inline]
fn package_has_library() -> bool {
    let manifest = std::fs::read_to_string(package_folder().join("Cargo.toml")).unwrap_or_default();
    package_folder().join("src/lib.rs").is_file() || manifest.lines().any(|line| line.trim_start().starts_with("[lib]"))
}

/// Where Cargo runs rustc, and so where the relative paths in its flags start.
#[inline]
fn workspace_root() -> PathBuf {
    let mut cargo = Invocation::of_variable("CARGO", "cargo");
    cargo.folder = Some(package_folder());
    match cargo.with(&["locate-project", "--workspace", "--message-format=plain"]).run() {
        Ok(output) if output.code == 0 => Path::new(output.text.lines().next().unwrap_or_default()).with_file_name(""),
        _ => package_folder(),
    }
}

/// Looks for `TARGET.json` in `RUST_TARGET_PATH`, in the workspace's root and above it, and one folder down from it.
#[inline]
fn find_target_file(target: &str, root: &Path) -> Option<PathBuf> {
    let mut folders = Vec::from_iter(std::env::split_paths(&std::env::var_os("RUST_TARGET_PATH").unwrap_or_default()));
    folders.extend(root.ancestors().map(Path::to_owned));
    folders.extend(root.read_dir().ok()?.flatten().map(|entry| entry.path()));
    folders.iter().map(|folder| root.join(folder).join(format!("{target}.json"))).find(|file| file.is_file())
}

#[inline]
fn linker_command(printed: &str, folder: &Path, memory: &Memory) -> Result<ToolCommand, Error> {
    let (mut words, mut variables) = printed_command::read(printed);
    // rustc starts a `.bat` by way of `cmd`, and so does the standard library, with the right quoting.
    if words.len() > 2 && program_name(&words[0]) == "cmd" {
        words.drain(..2);
    }
    // On Windows the variables are not printed. rustc puts its own tools, such as `rust-lld`, first on `PATH`.
    if variables.set.is_empty() {
        let sysroot = super::answer(&["--print", "sysroot"], memory)?;
        let tools = Path::new(sysroot.trim()).join("lib/rustlib").join(super::host(memory)?).join("bin");
        let mut folders = vec![tools.clone()];
        folders.extend(std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default()));
        // The bundled `gcc` of the GNU toolchain serves where no other is installed.
        folders.extend([tools.join("self-contained"), Path::new(sysroot.trim()).join("bin")]);
        variables.add("PATH".as_ref(), &std::env::join_paths(folders).unwrap_or_default());
    }
    let as_driver = CommandLine::read(&words, Dialect::Gnu);
    let is_driver = as_driver.has(&|argument| argument.is_passed_on() || argument.name == "-nodefaultlibs")
        || words.first().is_some_and(|program| program_name(program).ends_with("cc"));
    let dialect = if is_driver { Dialect::Gnu } else { Dialect::Linker };
    let program = vec![words.first().cloned().unwrap_or_default()];
    let line =
        CommandLine { program, arguments: compiler_args::read(words.get(1..).unwrap_or_default(), dialect), dialect };
    let line = line.filtered(&|argument| argument.role == Role::Tool);
    Ok(ToolCommand { line, variables, folder: folder.to_owned(), response_files: Vec::new() })
}
