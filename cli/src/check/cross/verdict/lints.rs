//! The lints again, on what a script really ran and told Cargo. That covers scripts with no rules.

use std::collections::BTreeSet;

use cc_expr_lang::Location;

use crate::check::cross::build::Build;
use crate::check::cross::link::{Libraries, NativeLibrary};
use crate::check::cross::place;
use crate::check::cross::run::record::ScriptRun;
use crate::check::lints::{self, Remark};
use crate::report::finding::{Finding, Kind};

pub fn of_run(build: &Build<'_>, run: &ScriptRun) -> Vec<Finding> {
    let Some(toolchain) = &run.toolchain else { return Vec::new() };
    let (probes, compiles) =
        (Vec::from_iter(run.compiles.iter().filter(|compile| compile.is_probe)), Vec::from_iter(run.objects()));
    // The substitute passes for `cl`, unless the script asks it what it is.
    let asks_version =
        probes.iter().flat_map(|probe| &probe.words).any(|word| word == "--version" || word == "-dumpversion");
    let is_taken_for_cl = toolchain.target.env == "msvc" && toolchain.c.is_stand_in && !asks_version;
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
        if is_taken_for_cl && !is_probed {
            remarks.extend(lints::gnu_flag_for_cl(flag));
        }
        if build.features.is_empty() && compiles.iter().all(|compile| compile.words.contains(flag)) {
            remarks.extend(lints::above_baseline(flag, build.target, &sources));
        }
    }
    for unit in build.units().filter(|unit| unit.package_folder == run.package_folder) {
        let libraries = Libraries::new(toolchain, &unit.library_folders());
        let is_missing = |option: &&str| {
            NativeLibrary::all(&[], [*option].into_iter()).iter().all(|library| libraries.find(library).is_none())
        };
        remarks.extend(
            unit.values("-l").filter(is_missing).filter_map(|library| lints::lib_prefix(library, build.target)),
        );
    }
    remarks.into_iter().filter_map(|remark| located(build, remark)).collect()
}

/// Puts a remark where the script has its subject. Only what the script's own Rust says is judged here, since the rules
/// have been judged already, and a build system that the script runs chooses by the compiler that it finds.
fn located(build: &Build<'_>, remark: Remark) -> Option<Finding> {
    let (word, files) = (&remark.subject, &build.rules.script_files);
    if build.rules.calls.iter().any(|call| call.program.sources.mentions(word)) {
        return None;
    }
    let found = files.iter().find_map(|file| Some((file, file.text.lines().position(|line| line.contains(word))? + 1)));
    let (file, line) = found.filter(|(file, line)| !lints::is_allowed(remark.lint.name(), file, *line))?;
    let location = Location { file: Some(file.name.clone()), line, column: 1 };
    let finding = Finding::at(location, remark.level, Kind::Lint(remark.lint.name()), remark.message, remark.help);
    Some(Finding { subjects: vec![remark.subject], ..finding })
}
