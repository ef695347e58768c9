//! Which linker a command is, or which one a compiler runs. One that cannot be named for certain is unknown.

use cc_expr_core::compiler_args::{CommandLine, Dialect};

use super::banner::{self, Linker};
use super::{interview, Found, Interview};
use crate::cargo::Audience;
use crate::tool_command::ToolCommand;
use crate::{Error, Tool, Version};

const MAIN: &str = "int main(void) { return 0; }\n";

/// The linker that `command` is, or else the one that it runs as a compiler.
#[inline]
pub fn identify(command: &ToolCommand, audience: Audience) -> Result<Option<Found>, Error> {
    let is_linker = command.line.dialect == Dialect::Linker;
    interview(command, "linker", audience, if is_linker { &ask_linker } else { &ask_driver })
}

#[inline]
fn ask_linker(interview: &mut Interview) -> Result<Option<Found>, Error> {
    // Apple's linkers refuse the first, and lld-link ignores the second.
    for question in ["--version", "-v"] {
        let answer = interview.ask(&[question])?;
        match banner::linker(&answer) {
            Some(Linker::Known(found)) => return Ok(Some(found)),
            Some(Linker::SomeLld(version)) => return Ok(lld(&interview.ask(&["-help"])?, version)),
            None => {}
        }
    }
    Ok(None)
}

/// An LLD whose banner does not show its flavour. `clues` is other output of it, or of its driver.
#[inline]
fn lld(clues: &str, version: Version) -> Option<Found> {
    // The flavour that takes GNU options did not say so before version 5.
    let flavour = banner::lld_flavour(clues).or((version.parts()[0] < 5).then_some(Tool::Lld))?;
    Some((flavour, version))
}

#[inline]
fn ask_driver(interview: &mut Interview) -> Result<Option<Found>, Error> {
    // With `--version` the linker stops at once; with `-v` it goes on to link, which takes four times as long.
    let mut answer = interview.ask(&["-v", "-Wl,--version"])?;
    if answer.contains("zig ld ") || answer.contains("/ziglang/") {
        return zig_linker(interview);
    }
    if banner::linker(&answer).is_none() {
        answer = interview.ask(&["-v", "-Wl,-v"])?;
    }
    if banner::linker(&answer).is_none() {
        answer = link_a_file(interview, &answer)?;
    }
    match banner::linker(&answer) {
        Some(Linker::Known(found)) => Ok(Some(found)),
        Some(Linker::SomeLld(version)) => Ok(lld(&(answer + &interview.ask(&["-Wl,--help"])?), version)),
        None => silenced_microsoft_linker(interview, &answer),
    }
}

/// zig holds the LLD of the same LLVM as its Clang, whatever linker that Clang says it would run.
#[inline]
fn zig_linker(interview: &mut Interview) -> Result<Option<Found>, Error> {
    let answer = interview.ask(&["-v"])?;
    let target = answer.lines().find_map(|line| line.strip_prefix("Target: ")).unwrap_or_default();
    let flavour = match target.split('-').nth(2).unwrap_or_default() {
        _ if target.starts_with("wasm") => Tool::WasmLd,
        "windows" | "uefi" => Tool::LldLink,
        // For Apple's systems it has a linker of its own.
        system if system.contains("os") || system.starts_with("darwin") => return Ok(None),
        _ => Tool::Lld,
    };
    Ok(banner::compiler(&answer).map(|(_, version)| (flavour, version)))
}

/// For the drivers that need an input file: nvcc, and those that take the options of `cl`.
#[inline]
fn link_a_file(interview: &mut Interview, earlier_answer: &str) -> Result<String, Error> {
    let source = interview.source(MAIN)?;
    if earlier_answer.contains("nvcc fatal") {
        return interview.ask(&["-Xlinker", "--version", &source]);
    }
    // To clang-cl, `-Wl,` is only a warning that it has no use for.
    let is_clang_cl = earlier_answer.contains("unused during compilation: '-Wl,");
    if !is_clang_cl && !matches!(banner::compiler(earlier_answer), Some((Tool::Msvc, _))) {
        return interview.ask(&["-v", "-Wl,-v", &source]);
    }
    let object = format!("-Fo{}", interview.scratch.path("main.obj").display());
    interview.ask(&["-v", &format!("-Tc{source}"), &object, "-link", "--version"])
}

/// Clang tells Microsoft's linker to print no banner, but shows its path.
#[inline]
fn silenced_microsoft_linker(interview: &mut Interview, answer: &str) -> Result<Option<Found>, Error> {
    let shown = answer.lines().filter_map(|line| line.strip_prefix(" \"")?.split_once('"')).next_back();
    let Some((program, _)) =
        shown.filter(|(_, arguments)| arguments.contains("-nologo") && interview.missing.is_none())
    else {
        return Ok(None);
    };
    let linker = CommandLine::read(&[program.replace("\\\\", "\\").into()], Dialect::Linker);
    let driver = std::mem::replace(&mut interview.command.line, linker);
    let found = ask_linker(interview);
    interview.command.line = driver;
    found
}
