//! `check --build`: judges what `build` recorded of each target.

mod compile_error;
mod diagnostic;
mod failure;
mod lints;
mod place;
pub mod run;
mod symbol_check;
pub mod symbols;

use std::collections::BTreeSet;

use crate::args::Check;
use crate::check::cross::run::record::{CompileResult, Ending};
use crate::check::cross::run::snapshot::Snapshot;
use crate::check::cross::run::toolchain::{has_c_library, Headers, Toolchain, Zig};
use crate::check::cross::run::{is_probe, Folder, Outcome, Request, Script};
use crate::output::{count, Failure};
use crate::package::Package;
use crate::report::builds::{self, Status, TargetBuild};
use crate::report::finding::{some_of, Finding, Kind, Level};
use crate::report::Report;
use crate::rules::Rules;
use crate::tools::Target;

/// The build of one target with one set of features.
struct Build<'a> {
    package: &'a Package,
    rules: &'a Rules,
    target: &'a Target,
    features: &'a [String],
    outcome: &'a Outcome,
    zig: Option<&'a Zig>,
}

/// How far it got, and why no further.
struct Verdict {
    status: Status,
    reason: String,
    findings: Vec<Finding>,
}

impl Verdict {
    fn new(status: Status, reason: impl Into<String>) -> Verdict {
        Verdict { status, reason: reason.into(), findings: Vec::new() }
    }

    fn with(mut self, finding: Finding) -> Verdict {
        self.findings.push(finding);
        self
    }
}

pub fn check(
    options: &Check,
    rules: &Rules,
    package: &Package,
    targets: &[Target],
    report: &mut Report,
) -> Result<(), Failure> {
    if package.script.is_none() {
        report.summary = format!("{} has no build script, and so no C to compile", package.name);
        return Ok(());
    }
    let are_named = !options.all_targets && options.target.len() + package.targets.len() > 0;
    let (targets, bare): (Vec<&Target>, Vec<_>) =
        targets.iter().partition(|target| are_named || target.env.target_os().is_ok_and(has_c_library));
    if !bare.is_empty() {
        let names = some_of(bare.iter().map(|target| &target.triple));
        report.notes.push(format!("a target with no C library is built only if it is named: {names}"));
    }
    let triples = Vec::from_iter(targets.iter().map(|target| target.triple.clone()));
    let folder = Folder::open(&package.target_folder)?;
    let before = Snapshot::of(&package.folder, &package.target_folder);
    let mut rust = symbol_check::RustSides::default();
    for features in feature_sets(options, package) {
        let outcome = folder.build(&Request { package, targets: &triples, features: &features })?;
        for target in &targets {
            let build =
                Build { package, rules, target, features: &features, outcome: &outcome, zig: folder.plan.zig.as_ref() };
            build.judge(&mut rust, report);
        }
    }
    note_changes(&before, package, report);

    report.is_complete &=
        !report.builds.iter().any(|build| matches!(build.status, Status::FlagsOnly | Status::NotTried));
    let rows = builds::worst(&report.builds);
    let counts = Status::ALL.map(|status| (rows.iter().filter(|row| row.status == status).count(), status));
    let counts =
        counts.iter().filter(|(count, _)| *count > 0).map(|(count, status)| format!("{count} {}", status.name()));
    report.summary =
        format!("checked {} on {} ({})", package.name, count(rows.len(), "target"), Vec::from_iter(counts).join(", "));
    let has_compiled =
        |build: &TargetBuild| build.status == Status::Failed || build.sources > 0 && build.status != Status::FlagsOnly;
    if !report.builds.iter().any(has_compiled) {
        report.closing = Some("no C was compiled");
    }
    if rules.calls.is_empty() {
        report.targets = triples;
    }
    Ok(())
}

/// Each as Cargo's options.
fn feature_sets(options: &Check, package: &Package) -> Vec<Vec<String>> {
    let given = options.features.named();
    let set = |has_defaults: bool, names: &[String]| {
        let defaults = (!has_defaults).then(|| "--no-default-features".to_owned());
        Vec::from_iter(
            defaults.into_iter().chain((!names.is_empty()).then(|| format!("--features={}", names.join(",")))),
        )
    };
    if !options.each_feature {
        return vec![set(!options.features.no_default_features, &given)];
    }
    let others = Vec::from_iter(package.features.keys().filter(|name| !given.contains(name)).cloned());
    let mut sets = vec![set(false, &given)];
    sets.extend(others.iter().map(|name| set(false, &[&given, std::slice::from_ref(name)].concat())));
    sets.extend(
        (others.iter().filter(|name| *name != "default").count() > 1).then(|| vec!["--all-features".to_owned()]),
    );
    sets
}

fn note_changes(before: &Snapshot, package: &Package, report: &mut Report) {
    let after = Snapshot::of(&package.folder, &package.target_folder);
    let changed =
        Vec::from_iter(before.changes(&after).into_iter().map(|file| format!("`{}`", place::shown(file, package))));
    if !changed.is_empty() {
        let message =
            format!("the package's own files changed while its build script ran: {}", some_of(changed.iter()));
        let help = "a script should write only under `OUT_DIR`; targets are built side by side, so one may have read \
                    what was written for another";
        report.entry(Finding::at(
            place::script(package),
            Level::Warning,
            Kind::ChangedSource,
            message,
            help.to_owned(),
        ));
        report.is_complete = false;
    }
}

impl Build<'_> {
    fn scripts(&self) -> impl Iterator<Item = &Script> {
        self.outcome.scripts.iter().filter(|script| script.run.target == self.target.triple)
    }

    fn judge(&self, rust: &mut symbol_check::RustSides, report: &mut Report) {
        let own = self.scripts().find(|script| script.run.package_folder == self.package.folder);
        let toolchain = own.or(self.scripts().next()).and_then(|script| script.run.toolchain.as_ref());
        let compiles = own.iter().flat_map(|script| &script.run.compiles);
        let compiles =
            Vec::from_iter(compiles.filter(|compile| !compile.sources.iter().all(|source| is_probe(source))));
        let finished = compiles.iter().filter(|compile| compile.result == CompileResult::Succeeded && !compile.is_link);
        let sources = BTreeSet::from_iter(finished.flat_map(|compile| &compile.sources)).len();
        // Of a real C compiler and a stand-in for C++, the stand-in is the one to name.
        let has_cpp = compiles.iter().any(|compile| compile.is_cpp);
        let compiler = toolchain.map(|toolchain| toolchain.compiler(has_cpp));

        let mut verdict = match (own, toolchain) {
            (Some(script), Some(toolchain)) if script.run.ending == Ending::Succeeded => {
                let lacks_headers =
                    compiles.iter().any(|compile| toolchain.compiler(compile.is_cpp).headers == Headers::Lacking);
                let mut verdict = if lacks_headers {
                    let remedy = toolchain.target.remedy(self.zig.is_some());
                    Verdict::new(Status::FlagsOnly, format!("this machine lacks the target's headers; {remedy}"))
                } else {
                    self.succeeded(script, toolchain, sources, rust, report)
                };
                verdict.findings.extend(lints::of_run(self, script, toolchain, report));
                verdict
            }
            (Some(script), _) => failure::of_script(self, &script.run),
            (None, _) => failure::before_script(self),
        };
        if verdict.findings.iter().any(|finding| finding.level == Level::Error) {
            (verdict.status, verdict.reason) = (Status::Failed, String::new());
        }
        for mut finding in verdict.findings {
            finding.when = Some(Vec::from_iter((!self.features.is_empty()).then(|| self.features.join(" "))));
            if finding.command.is_empty() {
                finding.command = self.command();
            }
            let is_about_cl = finding.kind == Kind::Lint(cc_expr_lang::Lint::GnuFlagForCl.name());
            let family = if is_about_cl { "msvc" } else { compiler.map_or("no compiler", |compiler| &compiler.family) };
            report.add_built(finding, family, &self.target.triple);
        }
        report.builds.push(TargetBuild {
            target: self.target.triple.clone(),
            features: self.features.to_vec(),
            status: verdict.status,
            compiler: compiler.map(|compiler| compiler.label.clone()).unwrap_or_default(),
            is_stand_in: compiler.is_some_and(|compiler| compiler.is_stand_in),
            sources,
            reason: verdict.reason,
        });
    }

    fn succeeded(
        &self,
        script: &Script,
        toolchain: &Toolchain,
        sources: usize,
        rust: &mut symbol_check::RustSides,
        report: &mut Report,
    ) -> Verdict {
        let archives = symbol_check::own_archives(script, toolchain);
        if sources == 0 && !archives.is_empty() && !toolchain.target.is_host {
            let reason =
                "the script made an archive without the compiler that it was given, so it may be for this machine";
            return Verdict::new(Status::NotTried, reason);
        }
        let reason = match (sources + archives.len(), script.libraries.is_empty()) {
            (0, true) => "the script compiled nothing",
            (0, false) => "the script compiled nothing, and links a library from elsewhere; a feature may build it",
            _ => "",
        };
        Verdict {
            findings: symbol_check::judge(self, script, toolchain, rust, report),
            ..Verdict::new(Status::Built, reason)
        }
    }

    /// This check again, for this build alone.
    fn command(&self) -> Vec<String> {
        let features = self.features.iter().map(|option| match &**option {
            "--all-features" => {
                format!("--features={}", Vec::from_iter(self.package.features.keys().cloned()).join(","))
            }
            _ => option.clone(),
        });
        let start = ["cargo cc-expr check --build".to_owned(), format!("-p {}", self.package.name)];
        start.into_iter().chain([format!("--target {}", self.target.triple)]).chain(features).collect()
    }
}
