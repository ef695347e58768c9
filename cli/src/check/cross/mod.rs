//! `check --build`: runs a crate's build for each target, and judges it by what Cargo, rustc and a linker say.

mod bindings;
mod build;
pub mod compile_commands;
mod compiler_call;
mod files;
mod link;
mod place;
mod process;
mod program;
pub mod run;
mod rust;
mod snapshot;
mod toolchain;
mod verdict;

use build::Build;
use rayon::prelude::*;
use run::{feature_options, Folder, Request};
use snapshot::Snapshot;
use toolchain::has_c_library;
use verdict::Verdict;

use crate::args::Check;
use crate::output::{count, Failure};
use crate::package::Package;
use crate::report::builds::{self, Stage, Status, Tally, TargetBuild};
use crate::report::finding::{some_of, Finding, Kind, Level};
use crate::report::Report;
use crate::rules::Rules;
use crate::tools::Target;

pub fn check(
    options: &Check,
    rules: &Rules,
    package: &Package,
    targets: &[Target],
    report: &mut Report,
) -> Result<(), Failure> {
    if package.script.is_none() && !options.deps {
        report.summary = format!("{} has no build script, and so no C of its own", package.name);
        report.notes.extend(
            package.has_dependencies.then(|| "its dependencies were left out; `--deps` checks their C".to_owned()),
        );
        return Ok(());
    }
    let targets = buildable(options, package, targets, report);
    let triples = Vec::from_iter(targets.iter().map(|target| target.triple.clone()));
    let folder = Folder::open(&package.target_folder, options.bindings)?;
    let before = Snapshot::of(&package.folder, &package.target_folder);
    let mut left_out = std::collections::BTreeSet::new();
    for features in feature_sets(options, package) {
        let outcome = folder.build(&Request { package, targets: &triples, features: &features })?;
        let build = |target| Build {
            package,
            rules,
            target,
            features: &features,
            outcome: &outcome,
            plan: &folder.plan,
            has_dependencies: options.deps,
            compares_bindings: options.bindings,
        };
        let verdicts = crate::stack::in_deep_pool(|| {
            targets.par_iter().map(|target| verdict::judge(&build(target))).collect::<Vec<_>>()
        })?;
        if let (Some(error), true) = (outcome.errors.first(), verdicts.iter().any(Option::is_none)) {
            let error = Vec::from_iter(error.lines().take(12)).join("\n");
            return Err(Failure::usage(
                format!("Cargo failed, so `{}` was not checked: {error}", package.name),
                "`cargo check` says more",
            ));
        }
        let mut verdicts = Vec::from_iter(verdicts.into_iter().flatten());
        let comparisons = Vec::from_iter(verdicts.iter_mut().map(|(_, verdict)| std::mem::take(&mut verdict.bindings)));
        let names = Vec::from_iter(triples.iter().map(String::as_str));
        for (index, finding) in crate::stack::on_deep_stack(|| Ok(bindings::findings(&comparisons, &names, package)))? {
            verdicts[index].1.findings.push(finding);
        }
        verdicts.into_iter().for_each(|(row, verdict)| add(options, package, row, verdict, report));
        let others = outcome.scripts.iter().filter(|run| !options.deps && run.package_folder != package.folder);
        left_out.extend(others.filter(|run| run.objects().next().is_some()).map(|run| format!("`{}`", run.package)));
    }
    if !left_out.is_empty() {
        report.notes.push(format!(
            "the C of some dependencies was left out, and `--deps` checks it: {}",
            some_of(left_out.iter())
        ));
    }
    note_changes(&before, package, report);
    summarise(package, report);
    note_bindings(options, report);
    if rules.calls.is_empty() {
        report.targets = triples;
    }
    Ok(())
}

fn buildable<'a>(options: &Check, package: &Package, targets: &'a [Target], report: &mut Report) -> Vec<&'a Target> {
    let are_named = !options.all_targets && options.target.len() + package.targets.len() > 0;
    let (targets, bare): (Vec<&Target>, Vec<_>) =
        targets.iter().partition(|target| are_named || target.env.target_os().is_ok_and(has_c_library));
    if !bare.is_empty() {
        let names = some_of(bare.iter().map(|target| &target.triple));
        report.notes.push(format!("a target with no C library is built only if it is named: {names}"));
    }
    targets
}

fn add(options: &Check, package: &Package, mut row: TargetBuild, verdict: Verdict, report: &mut Report) {
    if verdict.findings.iter().any(|finding| finding.level == Level::Error) {
        (row.status, row.reason) = (Status::Failed, String::new());
    }
    for mut finding in verdict.findings {
        finding.when = Some(Vec::from_iter((!row.features.is_empty()).then(|| row.features.join(" "))));
        if finding.command.is_empty() {
            finding.command = command(options, package, &row);
        }
        let is_about_cl = finding.kind == Kind::Lint(cc_expr_lang::Lint::GnuFlagForCl.name());
        report.add_built(finding, if is_about_cl { "msvc" } else { &row.family }, &row.target);
    }
    for (subject, reason) in &verdict.not_judged {
        report.not_judged(subject, reason, &row.family);
    }
    report.is_complete &= verdict.not_judged.is_empty() && !matches!(row.status, Status::FlagsOnly | Status::NotTried);
    report.builds.push(row);
}

/// This check again, for one build alone.
fn command(options: &Check, package: &Package, build: &TargetBuild) -> Vec<String> {
    let features = build.features.iter().map(|option| match &**option {
        "--all-features" => format!("--features={}", Vec::from_iter(package.features.keys().cloned()).join(",")),
        _ => option.clone(),
    });
    let start = [
        format!("cargo cc-expr check --{}", if options.bindings { "bindings" } else { "build" }),
        format!("-p {}", package.name),
        format!("--target {}", build.target),
    ];
    start.into_iter().chain(options.deps.then(|| "--deps".to_owned())).chain(features).collect()
}

fn note_bindings(options: &Check, report: &mut Report) {
    let tallies = || report.builds.iter().filter_map(|build| build.bindings.as_ref());
    let most = |part: fn(&Tally) -> usize| tallies().map(part).max().unwrap_or(0);
    let note = if options.bindings {
        let (declarations, types, constants) = (most(|it| it.compared), most(|it| it.types), most(|it| it.constants));
        let others = report.builds.iter().filter(|build| build.stage < Stage::Bindings).count();
        report.is_complete &= report
            .builds
            .iter()
            .all(|build| build.stage == Stage::Bindings || build.bindings.as_ref().is_some_and(|it| it.declared == 0));
        format!(
            "compared with the C, on {}: up to {}, {} and {}{}",
            count(report.builds.len() - others, "build"),
            count(declarations, "declaration"),
            count(types, "type"),
            count(constants, "constant"),
            if others > 0 { format!("; nothing on the other {others}") } else { String::new() }
        )
    } else if report.builds.iter().any(|build| build.stage == Stage::Linked) {
        "the Rust's declarations were not compared with the C; `--bindings` does that".to_owned()
    } else {
        return;
    };
    report.notes.push(note);
}

fn summarise(package: &Package, report: &mut Report) {
    let (rows, mut counts) = (builds::worst(&report.builds), Vec::<(Status, &str, usize)>::new());
    for row in &rows {
        match counts.iter_mut().find(|(_, result, _)| *result == row.result()) {
            Some((.., count)) => *count += 1,
            None => counts.push((row.status, row.result(), 1)),
        }
    }
    counts.sort();
    let counts = Vec::from_iter(counts.iter().map(|(_, result, count)| format!("{count} {result}")));
    report.summary = format!("checked {} on {} ({})", package.name, count(rows.len(), "target"), counts.join(", "));
    if !report.builds.iter().any(|build| build.status == Status::Failed || build.stage >= Stage::Headers) {
        report.closing = Some("no C was compiled");
    }
}

/// Each as Cargo's options.
fn feature_sets(options: &Check, package: &Package) -> Vec<Vec<String>> {
    let given = options.features.named();
    if !options.each_feature {
        return vec![feature_options(!options.features.no_default_features, &given)];
    }
    let others = Vec::from_iter(package.features.keys().filter(|name| !given.contains(name)).cloned());
    let mut sets = vec![feature_options(false, &given)];
    sets.extend(others.iter().map(|name| feature_options(false, &[&given, std::slice::from_ref(name)].concat())));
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
