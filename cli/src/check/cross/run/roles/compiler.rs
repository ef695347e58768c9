//! Before a compiler: runs the real one or the stand-in, and records the call.

use std::ffi::OsString;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::{ExitCode, Output};

use cc_expr_core::compiler_args::{Dialect, Role};
use cc_expr_detect::process::Scratch;
use cc_expr_detect::{depfile, Language};

use super::{exit_code, link};
use crate::check::cross::run::record::{self, Compile, CompileResult, RECORDS_VARIABLE};
use crate::check::cross::run::toolchain::{Compiler, Headers, Toolchain};
use crate::check::cross::run::{is_probe, CompilerCall};

pub fn run(toolchain: &Toolchain, is_cpp: bool, words: &[OsString]) -> io::Result<ExitCode> {
    let (compiler, folder) = (toolchain.compiler(is_cpp), std::env::current_dir()?);
    let call = CompilerCall::read(words, compiler.dialect(), &folder);
    let program = toolchain.program(&compiler.name).into_os_string();
    let mut compile = Compile {
        words: [&program].into_iter().chain(words).map(|word| word.to_string_lossy().into_owned()).collect(),
        sources: call.sources.iter().map(|source| folder.join(source)).collect(),
        output: call.output.as_ref().map(|output| folder.join(output)),
        is_link: call.is_link(),
        result: CompileResult::Unfinished,
        printed: String::new(),
        read: Vec::new(),
        is_cpp,
        folder,
    };
    let file =
        std::env::var_os(RECORDS_VARIABLE).map(|records| Path::new(&records).join(record::unique_name() + ".json"));
    let keep = |compile: &Compile| file.as_ref().map_or(Ok(()), |file| record::write(file, compile));
    keep(&compile)?;

    let is_of_crate = !compile.sources.is_empty() && !compile.sources.iter().any(|source| is_probe(source));
    let list = file.as_ref().map(|file| file.with_extension("d")).filter(|_| is_of_crate && can_list(compiler, &call));
    let output = if compiler.is_stand_in && call.is_link() {
        link::imitate(toolchain, compiler, &call)?
    } else if compiler.headers == Headers::Lacking && is_of_crate && call.has("-c") {
        on_empty_sources(compiler, &call, words, is_cpp)?
    } else {
        let listing = list.iter().flat_map(|list| ["-MD".into(), "-MF".into(), list.into()]);
        compiler.run(&call, &Vec::from_iter(listing.chain(words.iter().cloned())), is_cpp)?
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
    compile.read = listed.into_iter().flatten().map(|file| compile.folder.join(file)).collect();
    keep(&compile)?;
    io::stdout().write_all(&output.stdout)?;
    io::stderr().write_all(&output.stderr)?;
    Ok(exit_code(output.status))
}

/// Whether the compiler can be asked for the files that it reads, with no change to what the script gets.
fn can_list(compiler: &Compiler, call: &CompilerCall) -> bool {
    let has_own_list = call.arguments.iter().any(|argument| argument.text().starts_with("-M"));
    let is_preprocessed =
        |source: &PathBuf| Language::of_file(source).is_some_and(|language| language != Language::Assembly);
    let names_language = call.arguments.iter().any(|argument| argument.role == Role::Language);
    compiler.lists_files()
        && call.has("-c")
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
        words.iter_mut().filter(|word| *word == source).for_each(|word| *word = empty.clone().into());
    }
    // A header that is always included needs the target's too, and an empty file draws warnings of its own.
    while let Some(at) = words.iter().position(|word| word == "-include").filter(|at| at + 1 < words.len()) {
        words.drain(at..at + 2);
    }
    words.retain(|word| {
        !word.to_string_lossy().trim_start_matches(['-', '/']).starts_with("FI") || Path::new(word).exists()
    });
    words.insert(words.iter().position(|word| word == "--").unwrap_or(words.len()), "-w".into());
    compiler.run(call, &words, is_cpp)
}
