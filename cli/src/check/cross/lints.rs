//! The lints again, on what a script really ran and told Cargo. That covers scripts with no rules.

use std::collections::BTreeSet;

use cc_expr_lang::Location;

use super::{place, Build};
use crate::check::cross::run::record::{Compile, CompileResult};
use crate::check::cross::run::toolchain::Toolchain;
use crate::check::cross::run::{is_probe, Script};
use crate::check::cross::symbols::Libraries;
use crate::check::lints::{self, Remark};
use crate::report::finding::{Finding, Kind, Level};
use crate::report::Report;

pub fn of_run(build: &Build<'_>, script: &Script, toolchain: &Toolchain, report: &Report) -> Vec<Finding> {
    let (probes, compiles): (Vec<&Compile>, Vec<_>) =
        script.run.compiles.iter().partition(|compile| compile.sources.iter().all(|source| is_probe(source)));
    let compiles = Vec::from_iter(
        compiles.into_iter().filter(|compile| compile.result == CompileResult::Succeeded && !compile.is_link),
    );
    let is_usual =
        |flag: &&String| [&toolchain.c, &toolchain.cpp].iter().any(|compiler| compiler.usual_flags.contains(flag));
    let flags =
        BTreeSet::from_iter(compiles.iter().flat_map(|compile| &compile.words[1..]).filter(|flag| !is_usual(flag)));
    let sources = Vec::from_iter(
        compiles.iter().flat_map(|compile| &compile.sources).map(|file| place::shown(file, build.package)),
    );
    let sources = Vec::from_iter(sources.iter().map(String::as_str));

    let mut remarks = Vec::new();
    for flag in flags {
        let is_probed = probes.iter().any(|probe| probe.words.contains(flag));
        if toolchain.target.env == "msvc" && toolchain.c.is_stand_in && !is_probed {
            remarks.extend(lints::gnu_flag_for_cl(flag).map(|remark| (&**flag, remark)));
        }
        if build.features.is_empty() && compiles.iter().all(|compile| compile.words.contains(flag)) {
            remarks.extend(lints::above_baseline(flag, build.target, &sources).map(|remark| (&**flag, remark)));
        }
    }
    let libraries = Libraries::new(&toolchain.system, &script.folders);
    for library in &script.libraries {
        let name = super::symbol_check::name_of(library);
        let is_there = libraries.file(name).is_some_and(|file| file.to_string_lossy().contains(&format!("lib{name}")));
        remarks.extend(lints::lib_prefix(library, build.target).filter(|_| !is_there).map(|remark| (name, remark)));
    }
    remarks.into_iter().filter_map(|(word, remark)| located(build, word, remark, report)).collect()
}

/// Puts a remark where the script has `word`. Only what the script's own Rust says is judged here, since the rules
/// have been judged already, and a build system that the script runs chooses by the compiler that it finds.
fn located(build: &Build<'_>, word: &str, mut remark: Remark, report: &Report) -> Option<Finding> {
    let (kind, files) = (Kind::Lint(remark.lint.name()), &build.rules.script_files);
    let is_in_rules = build.rules.calls.iter().any(|call| call.program.sources.mentions(word));
    if is_in_rules || report.has(kind, word) && !build.rules.calls.is_empty() {
        return None;
    }
    let found = files.iter().find_map(|file| Some((file, file.text.lines().position(|line| line.contains(word))? + 1)));
    let (file, line) = found.filter(|(file, line)| !lints::is_allowed(remark.lint.name(), file, *line))?;
    // The stand-in is clang-cl, and a script that asks for that may give `cl` other flags.
    if files.iter().any(|file| file.text.contains("clang")) {
        remark.level = Level::Warning;
    }
    let location = Location { file: Some(file.name.clone()), line, column: 1 };
    Some(Finding::at(location, remark.level, kind, remark.message, remark.help))
}
