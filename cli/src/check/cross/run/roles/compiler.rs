//! Before a compiler: runs the real one or the substitute, and records the call.

use std::ffi::OsString;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::{ExitCode, Output};

use cc_expr_core::compiler_args::{Dialect, Role};
use cc_expr_detect::process::Scratch;
use cc_expr_detect::{depfile, Language};

use super::link;
use super::role::{exit_code, new_record};
use crate::check::cross::compiler_call::CompilerCall;
use crate::check::cross::files;
use crate::check::cross::run::record::{Compile, CompileResult};
use crate::check::cross::toolchain::{Compiler, Headers, Toolchain};

pub fn run(toolchain: &Toolchain, is_cpp: bool, words: &[OsString], wants_debug_info: bool) -> io::Result<ExitCode> {
    let (compiler, folder) = (toolchain.compiler(is_cpp), std::env::current_dir()?);
    let call = CompilerCall::read(words, compiler.dialect(), &folder);
    let program = toolchain.program(&compiler.name).into_os_string();
    let package = PathBuf::from(std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default());
    let temporary = Some(std::env::temp_dir())
        .filter(|_| !call.sources.iter().any(|source| folder.join(source).starts_with(&package)));
    let scratch = Vec::from_iter(std::env::var_os("OUT_DIR").map(PathBuf::from).into_iter().chain(temporary));
    let mut compile = Compile {
        words: [&program].into_iter().chain(words).map(|word| word.to_string_lossy().into_owned()).collect(),
        sources: call.sources.iter().map(|source| files::normal(&folder.join(source))).collect(),
        output: call.output.as_ref().map(|output| folder.join(output)),
        is_link: call.is_link(),
        makes_object: call.has("-c"),
        is_probe: call.is_probe(&folder, &scratch),
        result: CompileResult::Unfinished,
        printed: String::new(),
        read: Vec::new(),
        is_cpp,
        folder,
    };
    let file = new_record("json");
    let keep = |compile: &Compile| file.as_ref().map_or(Ok(()), |file| files::write(file, compile));
    keep(&compile)?;

    let is_of_crate = !compile.is_probe && compile.makes_object;
    let mut list = call.values("-MF").last().map(PathBuf::from);
    let output = if compiler.is_stand_in && call.is_link() {
        link::run(toolchain, is_cpp, &call)?
    } else if compiler.headers == Headers::Lacking && is_of_crate {
        on_empty_sources(compiler, &call, words, is_cpp)?
    } else {
        let mut more = Vec::new();
        if let Some(own) = file.as_ref().map(|file| file.with_extension("d")).filter(|_| can_list(compiler, &call)) {
            more.extend(compiler.for_gnu_driver(["-MD".into(), "-MF".into(), list.insert(own).clone().into()]));
        }
        if wants_debug_info && is_of_crate && is_c_or_cpp(&call) {
            more.extend(compiler.debug_info_options());
        }
        compiler.run(&call, &with_options(words, more), is_cpp)?
    };
    let printed = String::from_utf8_lossy(&output.stderr);
    let says_so = ["internal compiler error", "PLEASE submit a bug report", "Killed signal", "due to signal"];
    compile.result = match output.status.code() {
        Some(0) => CompileResult::Succeeded,
        Some(1..=125) if !says_so.iter().any(|phrase| printed.contains(phrase)) => CompileResult::Failed,
        _ => CompileResult::Crashed,
    };
    if compile.result != CompileResult::Succeeded {
        // `cl` prints its errors on stdout.
        let stdout = if compiler.dialect() == Dialect::Cl { &output.stdout[..] } else { &[] };
        compile.printed =
            anstream::adapter::strip_str(&format!("{printed}{}", String::from_utf8_lossy(stdout))).to_string();
    }
    let listed = list.and_then(|list| depfile::read(&std::fs::read_to_string(list).ok()?));
    compile.read = listed.into_iter().flatten().map(|file| files::normal(&compile.folder.join(file))).collect();
    keep(&compile)?;
    io::stdout().write_all(&output.stdout)?;
    io::stderr().write_all(&output.stderr)?;
    Ok(exit_code(output.status))
}

/// `more` come after the script's own options, and so outrank them.
fn with_options(words: &[OsString], more: Vec<OsString>) -> Vec<OsString> {
    let (options, files) = words.split_at(words.iter().position(|word| word == "--").unwrap_or(words.len()));
    [options, &more, files].concat()
}

fn is_c_or_cpp(call: &CompilerCall) -> bool {
    call.sources.iter().all(|source| {
        Language::of_file(source).is_some_and(|language| !language.is_assembly() && language != Language::Cuda)
    })
}

/// Whether the compiler can be asked for the files that it reads, with no change to what the script gets.
fn can_list(compiler: &Compiler, call: &CompilerCall) -> bool {
    let has_own_list =
        call.arguments.iter().any(|argument| argument.text().starts_with("-M")) && compiler.dialect() == Dialect::Gnu;
    let is_preprocessed =
        |source: &PathBuf| Language::of_file(source).is_some_and(|language| language != Language::Assembly);
    let names_language = call.arguments.iter().any(|argument| argument.role == Role::Language);
    compiler.family != "msvc"
        && call.has("-c")
        && !call.sources.is_empty()
        && !has_own_list
        && !names_language
        && call.sources.iter().all(is_preprocessed)
}

/// Without the target's headers the code cannot be judged, but the flags can.
fn on_empty_sources(compiler: &Compiler, call: &CompilerCall, words: &[OsString], is_cpp: bool) -> io::Result<Output> {
    let (scratch, mut words) = (Scratch::new().map_err(io::Error::other)?, words.to_vec());
    for source in call.sources.iter().filter(|source| source.is_file()) {
        // For assembly, clang-cl leaves a file in the folder that it runs in.
        let is_risky =
            compiler.dialect() == Dialect::Cl && Language::of_file(source).is_some_and(Language::is_assembly);
        let name = if is_risky { "empty.c".into() } else { source.file_name().unwrap_or_default().to_string_lossy() };
        let empty = scratch.write(&name, b"\n").map_err(io::Error::other)?;
        // `cl` may be given its language and its name in one word.
        for start in ["", "-Tp", "-Tc", "/Tp", "/Tc"] {
            let [old, new] = [source, &empty].map(|file| OsString::from_iter([start.as_ref(), file.as_os_str()]));
            words.iter_mut().filter(|word| **word == old).for_each(|word| word.clone_from(&new));
        }
    }
    // A header that is always included needs the target's too, and an empty file draws warnings of its own.
    while let Some(at) = words.iter().position(|word| word == "-include").filter(|at| at + 1 < words.len()) {
        words.drain(at..at + 2);
    }
    words.retain(|word| {
        !word.to_string_lossy().trim_start_matches(['-', '/']).starts_with("FI") || Path::new(word).exists()
    });
    let call = CompilerCall::read(&words, compiler.dialect(), scratch.folder());
    compiler.run(&call, &with_options(&words, vec!["-w".into()]), is_cpp)
}
