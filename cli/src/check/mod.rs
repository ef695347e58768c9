//! `check`: tries the rules on every platform, or with each installed compiler.

mod asking;
mod assess;
mod built;
mod each_compiler;
mod explore;
mod files;
mod finding;
mod judge;
mod lints;
mod overall;
mod paths;
mod platforms;
mod reach;
mod report;
mod trial;

use std::collections::BTreeSet;

use assess::Assessor;
use cc_expr_lang::facts::Tool;
use cc_expr_lang::Goal;
use cc_expr_lint::table::{Table, MEASURED};
use finding::Level;
use judge::Judge;
use report::Report;
use trial::Trial;

use crate::installed;
use crate::options::Check;
use crate::output::{self, count, Failure};
use crate::progress::in_parallel;
use crate::rules::{Records, Rules, Wanted};
use crate::symbolic::{Assumed, Features, Plan, Target};

const NO_C: &str = "no C was compiled; `cargo cc-expr check --build` compiles it for each target";

pub fn check(options: &Check) -> Result<(), Failure> {
    let all = match options.build {
        true => Rules::of_packages(&options.source.selection, Wanted::Scripts)?,
        false => options.source.rules(Records::EachField)?,
    };
    let wants_platforms = options.all_targets || options.json || options.target.len() > 1 || all[0].package.is_some();
    let is_plain = matches!(&all[0].calls[..], [only] if only.title.is_empty() && only.program.goal == Goal::Flags);
    if !options.cc.is_empty() && wants_platforms {
        let help = "give it an expression or `--file`, and at most one `--target`";
        return Err(Failure::Usage(format!("`--cc` asks one compiler, and this tries every platform\nhelp: {help}")));
    }
    if !wants_platforms && (is_plain || !options.cc.is_empty()) {
        return each_compiler::check(&all[0], options);
    }
    let mut errors = 0;
    for rules in &all {
        let ((targets, lacking), features) = (targets(options, rules)?, options.features.chosen(rules)?);
        let mut report = crate::stack::on_deep_stack(|| {
            let mut report =
                if rules.calls.is_empty() { Report::complete() } else { on_every_platform(rules, &targets, features) };
            for finding in lints::of_script(&rules.script_files) {
                report.entry(finding);
            }
            Ok(report)
        })?;
        if !lacking.is_empty() {
            report.notes.push(format!(
                "this rustc lacks some of the usual targets, so they were not tried: {}",
                lacking.join(", ")
            ));
            report.is_complete = false;
        }
        match &rules.package {
            Some(package) if options.build => built::check(options, rules, package, &targets, &mut report)?,
            Some(_) => report.closing = Some(NO_C),
            None => {}
        }
        errors += report.count(Level::Error);
        let printed = match options.json {
            true => output::plain(&format!("{}\n", report.json(rules.package.as_ref().map(|package| &*package.name)))),
            false => output::styled(&report.text()),
        };
        // The exit code is the answer, so the check goes on when no one reads the rest.
        printed.or_else(|failure| if matches!(failure, Failure::ClosedPipe) { Ok(()) } else { Err(failure) })?;
    }
    if errors > 0 {
        return Err(Failure::Errors(Vec::new()));
    }
    Ok(())
}

/// Those to try, and the usual ones that this rustc lacks.
fn targets(options: &Check, rules: &Rules) -> Result<(Vec<Target>, Vec<String>), Failure> {
    if options.all_targets {
        // rustc lists a few that its LLVM lacks.
        installed::ask_rustc(&["--version"]).map_err(Failure::error)?;
        let described = in_parallel(installed::rust_targets(), &|name| Target::new(name).ok());
        return Ok((described.into_iter().flatten().collect(), Vec::new()));
    }
    let claimed = rules.package.as_ref().map_or(&[][..], |package| &package.targets);
    let is_known = |name: &String| installed::rust_targets().is_empty() || installed::rust_targets().contains(name);
    let (mut names, lacking) = match (&options.target[..], claimed) {
        ([], []) => platforms::COMMON_TARGETS.map(String::from).into_iter().partition(is_known),
        ([], names) | (names, _) => (names.to_vec(), Vec::new()),
    };
    let mut seen = BTreeSet::new();
    names.retain(|name| seen.insert(name.clone()));
    Ok((in_parallel(&names, &|name| Target::new(name)).into_iter().collect::<Result<_, _>>()?, lacking))
}

fn on_every_platform(rules: &Rules, targets: &[Target], features: Option<Vec<String>>) -> Report {
    let mut report = Report::complete();
    rules.warnings().into_iter().for_each(|(call, warning)| report.add_lint(call, warning));
    let declared = rules.package.as_ref().map_or(Features::Any, |package| Features::Declared(package.features.clone()));
    let shared = Assumed {
        features: features.map_or(declared, Features::Exactly),
        files: Some(Assumed::files_of(rules.folder())),
        ..Assumed::default()
    };
    let plans = Vec::from_iter(rules.calls.iter().map(Plan::new));
    let platforms = Vec::from_iter(targets.iter().flat_map(platforms::of));

    let (mut trials, mut cut_short) = (Vec::new(), BTreeSet::new());
    for platform in &platforms {
        let assumed = Assumed { target: Some(platform.target), compiler: Some(platform.compiler), ..shared.clone() };
        for plan in &plans {
            let found = explore::explore(plan, &assumed);
            cut_short.extend(found.cut_short.iter().map(|span| plan.call.program.sources.location(*span).to_string()));
            trials.push(Trial::new(plan, *platform, found.sightings));
        }
    }
    let mut judge = Judge::new();
    judge.ask(Vec::from_iter(trials.iter().flat_map(|trial| trial.questions(&judge))).into_iter());

    let claimed = |tool| {
        rules.package.as_ref()?.oldest.iter().find(|(its_tool, _)| *its_tool == tool).map(|(_, version)| version)
    };
    let files = files::Files::new(rules.package.as_ref());
    for trials in trials.chunks(plans.len()) {
        Assessor::new(trials, &judge, &files, claimed(trials[0].platform.compiler)).assess(&mut report);
    }
    overall::never_supported(&trials, &judge, &mut report);
    overall::unpackaged_imports(&rules.calls, &files, &mut report);
    report.unreached = overall::unreached(&plans);
    for (tool, name) in [(Tool::Gcc, "GCC"), (Tool::Clang, "Clang")] {
        if platforms.iter().any(|platform| platform.compiler == tool) {
            report.conclude_oldest(tool, name, Table::new(MEASURED).releases(tool)[0].parts()[0], claimed(tool));
        }
    }

    report.is_complete &= cut_short.is_empty() && report.unreached.is_empty() && rules.notes.is_empty();
    report.notes.extend(limits(rules, &cut_short));
    let asked = Vec::from_iter(judge.compilers_asked());
    report.notes.extend(
        (!asked.is_empty()).then(|| format!("asked {}; the rest is from the measured table", asked.join(", "))),
    );
    report.targets = targets.iter().map(|target| target.triple.clone()).collect();
    let subject = rules.package.as_ref().map_or("the rules".to_owned(), |package| package.name.clone());
    report.summary =
        format!("checked {subject} on {} with {}", count(targets.len(), "target"), count(platforms.len(), "toolchain"));
    report
}

/// What the check could not see, or did not try.
fn limits(rules: &Rules, cut_short: &BTreeSet<String>) -> Vec<String> {
    let mut notes = rules.notes.clone();
    for call in &rules.calls {
        let toolchain = call.has_toolchain.then(|| "the `Build`".to_owned());
        let unseen =
            Vec::from_iter(toolchain.into_iter().chain(call.inputs.iter().map(|input| format!("`{}`", input.name))));
        if !unseen.is_empty() {
            notes.push(format!("{}: {} from Rust can be anything", call.title, unseen.join(", ")));
        }
        if call.usage == crate::rules::Usage::Other && call.program.goal == Goal::Flags {
            notes.push(format!("{}: its strings are not for the compiler, and were not judged", call.title));
        }
    }
    if !cut_short.is_empty() {
        let places = Vec::from_iter(cut_short.iter().take(5).map(String::as_str)).join(", ");
        notes.push(format!(
            "{} had more combinations than can be tried, so only the simplest were covered there, and all elsewhere: {places}",
            count(cut_short.len(), "place")
        ));
    }
    notes
}
