//! Whether an error of Clang's would be one of GCC's too, on a target whose users have GCC.
//!
//! There is no GCC for that target here. So both compilers get the code as if it were for this machine: if only Clang
//! rejects the line there, the cause is the compiler and not the target.

use std::ffi::OsString;
use std::path::Path;
use std::process::Command;

use cc_expr_core::compiler_args::{Dialect, Role};
use cc_expr_detect::process::Scratch;

use super::diagnostic::Diagnostic;
use crate::check::cross::build::Build;
use crate::check::cross::compiler_call::CompilerCall;
use crate::check::cross::run::record::Compile;
use crate::check::cross::toolchain::Toolchain;
use crate::check::cross::{files, process};

/// `None` if the error stands. Otherwise, what the substitute stopped on.
pub fn ask(build: &Build<'_>, toolchain: &Toolchain, compile: &Compile, first: &Diagnostic) -> Option<&'static str> {
    let (compiler, scratch) = (toolchain.compiler(compile.is_cpp), Scratch::new().ok()?);
    let ((file, line, _), source) = (first.place.as_ref()?, compile.sources.first()?);
    if compiler.dialect() == Dialect::Cl {
        // `cl` lets any function use any instruction.
        return first.message.contains("target feature").then_some("use of an intrinsic");
    }
    let is_cpp =
        compile.is_cpp || cc_expr_detect::Language::of_file(source).is_some_and(cc_expr_detect::Language::has_cpp);
    if is_cpp && toolchain.is_system_header(&files::normal(&compile.folder.join(file))) {
        return Some("use of the C++ library, which is libc++ here and libstdc++ on the target");
    }
    let words = Vec::from_iter(compile.words[1..].iter().map(OsString::from));
    let call = CompilerCall::read(&words, Dialect::Gnu, &compile.folder);
    let rejects = |program: &[String], words: &[OsString]| {
        let mut command = Command::new(&program[0]);
        command.args(&program[1..]).args(["-fsyntax-only", "-w"]).args(words).current_dir(&compile.folder);
        let printed = process::run(&mut command, &scratch.path("log")).ok()?.printed;
        Some(printed.lines().any(|said| said.starts_with(&format!("{file}:{line}:")) && said.contains("error")))
    };
    let gcc = [if is_cpp { "g++" } else { "gcc" }.to_owned()];
    let clang = Vec::from_iter(compiler.command.iter().filter(|word| !word.starts_with("--target=")).cloned());
    let only_clang_rejects = |for_clang: &[OsString], words: &[OsString]| {
        rejects(&clang, &[for_clang, &["-ferror-limit=0".into()], words].concat()) == Some(true)
            && rejects(&gcc, words) != Some(true)
    };

    // First as it is preprocessed for the target, so that the target's branches are taken.
    let preprocessed = scratch.path(if is_cpp { "source.ii" } else { "source.i" });
    let mut preprocess = Command::new(&compiler.command[0]);
    preprocess.args(&compiler.command[1..]).args(call.spelled(|role| !matches!(role, Role::Output | Role::Stage)));
    preprocess
        .args(&compiler.header_options[usize::from(is_cpp)])
        .args(["-E", "-o"])
        .arg(&preprocessed)
        .current_dir(&compile.folder);
    if !process::run(&mut preprocess, &scratch.path("log")).ok()?.has_succeeded {
        return None;
    }
    if only_clang_rejects(&[], &[call.spelled(|role| role == Role::Standard), vec![preprocessed.into()]].concat()) {
        return Some("piece of GNU C");
    }
    // Then with each compiler's own C++ library.
    let host = format!("{}-linux-gnu", std::env::consts::ARCH);
    let (_, headers) =
        build.plan.zig.as_ref().filter(|_| is_cpp)?.header_options(&host, true, Path::new(scratch.folder()))?;
    let for_clang = Vec::from_iter(["-nostdinc".to_owned()].into_iter().chain(headers).map(OsString::from));
    let portable = call.spelled(|role| matches!(role, Role::Standard | Role::Define | Role::Include | Role::Input));
    only_clang_rejects(&for_clang, &portable)
        .then_some("use of the C++ library, which is libc++ here and libstdc++ on the target")
}
