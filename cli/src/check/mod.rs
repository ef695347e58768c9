//! `check`: tries the rules on every platform, or with each installed compiler.

mod assess;
mod built;
mod each_compiler;
mod explore;
mod finding;
mod judge;
mod lints;
mod platforms;
mod reach;
mod report;
mod templates;

use std::collections::BTreeSet;

use assess::{Assessor, Trial};
use cc_expr_lang::facts::Tool;
use cc_expr_lang::Goal;
use cc_expr_lint::table::{Table, MEASURED};
use finding::Level;
use judge::Judge;
use report::Report;

use crate::installed;
use crate::options::Check;
use crate::output::{self, count, Failure};
use crate::progress::in_parallel;
use crate::rules::{Records, Rules, Wanted};
use crate::symbolic::{self, Assumed, Features, Plan, Target};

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
        let (targets, features) = (targets(options, rules)?, options.features.chosen(rules)?);
        let mut report = symbolic::on_deep_stack(|| {
            let mut report =
                if rules.calls.is_empty() { Report::complete() } else { on_every_platform(rules, &targets, features) };
            for finding in lints::of_script(&rules.script_files) {
                report.entry(finding);
            }
            Ok(report)
        })?;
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

fn targets(options: &Check, rules: &Rules) -> Result<Vec<Target>, Failure> {
    if options.all_targets {
        // rustc lists a few that its LLVM lacks.
        return Ok(in_parallel(installed::rust_targets(), &|name| Target::new(name).ok())
            .into_iter()
            .flatten()
            .collect());
    }
    let claimed = rules.package.as_ref().map_or(&[][..], |package| &package.targets);
    let mut names = match (&options.target[..], claimed) {
        ([], []) => platforms::COMMON_TARGETS.map(String::from).to_vec(),
        ([], names) | (names, _) => names.to_vec(),
    };
    let mut seen = BTreeSet::new();
    names.retain(|name| seen.insert(name.clone()));
    in_parallel(&names, &|name| Target::new(name)).into_iter().collect()
}

fn on_every_platform(rules: &Rules, targets: &[Target], features: Option<Vec<String>>) -> Report {
    let mut report = Report::default();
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
    judge.ask(trials.iter().flat_map(Trial::questions));

    let claimed = |tool| {
        rules.package.as_ref()?.oldest.iter().find(|(its_tool, _)| *its_tool == tool).map(|(_, version)| version)
    };
    let folder = rules.folder().or_else(|| std::env::current_dir().ok()).unwrap_or_default();
    let templates = &templates::Templates::default();
    for trials in trials.chunks(plans.len()) {
        Assessor { trials, judge: &judge, folder: &folder, templates, oldest: claimed(trials[0].platform.compiler) }
            .assess(&mut report);
    }
    for (tool, name) in [(Tool::Gcc, "GCC"), (Tool::Clang, "Clang")] {
        if platforms.iter().any(|platform| platform.compiler == tool) {
            report.conclude_oldest(tool, name, Table::new(MEASURED).releases(tool)[0].parts()[0], claimed(tool));
        }
    }

    report.is_complete = cut_short.is_empty();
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
