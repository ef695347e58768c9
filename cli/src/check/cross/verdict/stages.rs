//! Follows one build through its stages: the scripts, Cargo, the crate's Rust, the link.

use std::collections::BTreeSet;

use cargo_metadata::diagnostic::Diagnostic;
use cc_expr_lang::Location;

use super::conclusion::Verdict;
use super::{linking, lints, script};
use crate::check::cross::build::Build;
use crate::check::cross::files;
use crate::check::cross::place;
use crate::check::cross::run::record::{Ending, ScriptRun, Unit};
use crate::check::cross::toolchain::{Headers, Toolchain};
use crate::report::builds::{Stage, Status, TargetBuild};
use crate::report::finding::{Finding, Kind, Level};

const MAX_LINES: usize = 8;

/// `None` if Cargo failed before it got to this build.
pub fn judge(build: &Build<'_>) -> Option<(TargetBuild, Verdict)> {
    let covered = Vec::from_iter(build.scripts().filter(|run| build.covers(&run.package_folder)));
    let toolchain = covered.iter().copied().chain(build.scripts()).find_map(|run| run.toolchain.as_ref());
    let sources =
        BTreeSet::from_iter(covered.iter().flat_map(|run| run.objects()).flat_map(|compile| &compile.sources)).len();
    // Of a real C compiler and a substitute for C++, the substitute is the one to name.
    let has_cpp = covered.iter().flat_map(|run| run.real_compiles()).any(|compile| compile.is_cpp);
    let compiler = toolchain.map(|toolchain| toolchain.compiler(has_cpp));

    let mut verdict = match stopped(build) {
        Some(verdict) => verdict,
        None if !build.units().any(|unit| unit.package_folder == build.package.folder) => return None,
        None => finished(build, toolchain, &covered, sources),
    };
    let own = covered.iter().find(|run| run.package_folder == build.package.folder && run.ending == Ending::Succeeded);
    verdict.findings.extend(own.into_iter().flat_map(|run| lints::of_run(build, run)));
    let row = TargetBuild {
        target: build.target.triple.clone(),
        features: build.features.to_vec(),
        status: verdict.status,
        stage: verdict.stage,
        compiler: compiler.map(|compiler| compiler.label.clone()).unwrap_or_default(),
        family: compiler.map_or("no compiler".to_owned(), |compiler| compiler.family.clone()),
        is_stand_in: compiler.is_some_and(|compiler| compiler.is_stand_in),
        sources,
        bindings: verdict.bindings.tally.clone(),
        reason: verdict.reason.clone(),
    };
    Some((row, verdict))
}

/// All that kept Cargo from the end of the build, as one verdict.
fn stopped(build: &Build<'_>) -> Option<Verdict> {
    let mut verdicts = Vec::from_iter(build.outcome.script_error.iter().map(|error| {
        let mut finding =
            of_rustc(error, Kind::FailingScript, "the build script does not compile", place::script(build.package));
        finding.location.line = error.spans.first().map_or(1, |span| span.line_start);
        Verdict::failed(Stage::Nothing, finding)
    }));
    let mut add = |mut verdict: Verdict, name: &str, folder: &std::path::Path| {
        verdict.findings.iter_mut().for_each(|finding| build.attribute(finding, name, folder));
        if folder != build.package.folder && !verdict.reason.is_empty() {
            verdict.reason = format!("in the dependency `{name}`: {}", verdict.reason);
        }
        verdicts.push(verdict);
    };
    for run in build.scripts() {
        let is_rejected =
            !build.outcome.errors.is_empty() && !build.units().any(|unit| unit.package_folder == run.package_folder);
        if run.ending != Ending::Succeeded {
            add(script::failed(build, run), &run.package, &run.package_folder);
        } else if let Some(verdict) = is_rejected.then(|| script::rejected(build, run)).flatten() {
            add(verdict, &run.package, &run.package_folder);
        }
    }
    for unit in build.units() {
        unit.error.iter().for_each(|error| add(rust_error(build, unit, error), &unit.package, &unit.package_folder));
    }
    verdicts.sort_by_key(|verdict| std::cmp::Reverse(verdict.status));
    verdicts.into_iter().reduce(|mut worst, other| {
        worst.findings.extend(other.findings);
        Verdict { stage: worst.stage.min(other.stage), ..worst }
    })
}

fn of_rustc(error: &Diagnostic, kind: Kind, start: &str, location: Location) -> Finding {
    let mut finding = Finding::at(location, Level::Error, kind, format!("{start}: {}", error.message), String::new());
    let rendered = anstream::adapter::strip_str(error.rendered.as_deref().unwrap_or_default()).to_string();
    finding.details = Vec::from_iter(rendered.lines().skip(2).take(MAX_LINES)).join("\n").trim_end().to_owned();
    finding.subjects = vec![error.message.clone()];
    finding
}

fn rust_error(build: &Build<'_>, unit: &Unit, error: &Diagnostic) -> Verdict {
    let run = build.scripts().find(|run| run.package_folder == unit.package_folder);
    let location = match error.spans.iter().find(|span| span.is_primary) {
        Some(span) => {
            place::of(&files::normal(&unit.folder.join(&span.file_name)), span.line_start, span.column_start, build)
        }
        None => run.map_or_else(|| place::script(build.package), |run| place::script_of(run, build)),
    };
    let finding = of_rustc(error, Kind::RustError, "rustc rejects the crate", location);
    match run.and_then(|run| run.toolchain.as_ref()).filter(|toolchain| toolchain.c.headers == Headers::Lacking) {
        _ if script::is_refusal(&error.message) && error.code.is_none() && !error.spans.is_empty() => {
            script::refused(finding, &error.message)
        }
        // The script may have written Rust from what it could not find.
        Some(toolchain) if finding.location.file.as_ref().is_some_and(|file| file.starts_with(place::OUT_DIR)) => {
            Verdict::not_tried(script::lacking_headers(build, toolchain))
        }
        _ => Verdict::failed(Stage::Compiled, finding),
    }
}

fn finished(build: &Build<'_>, toolchain: Option<&Toolchain>, covered: &[&ScriptRun], sources: usize) -> Verdict {
    let Some(toolchain) = toolchain else { return Verdict::new(Status::Built, Stage::Script, "no build script ran") };
    let compiles = || covered.iter().flat_map(|run| run.real_compiles());
    let mut verdict = match compiles().any(|compile| toolchain.compiler(compile.is_cpp).headers == Headers::Lacking) {
        true => Verdict::new(Status::FlagsOnly, Stage::Flags, script::lacking_headers(build, toolchain)),
        false => Verdict::new(Status::Built, if sources == 0 { Stage::Script } else { Stage::Compiled }, ""),
    };
    linking::judge(build, toolchain, &mut verdict);
    verdict
}
