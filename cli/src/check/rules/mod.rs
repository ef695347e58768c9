//! `check` on rules: tries them on every platform, without running the script.

mod evaluation;
mod explore;
mod files;
mod findings;
mod lints;
mod paths;
pub mod platforms;
mod probe;
mod support;
mod unused;
mod unwatched;

use std::collections::BTreeSet;

use cc_expr_lang::facts::Tool;
use cc_expr_lang::Goal;
use cc_expr_lint::table::{Table, MEASURED};
use evaluation::Evaluation;
use findings::PlatformCheck;
use support::FlagSupport;

use crate::output::count;
use crate::report::Report;
use crate::rules::Rules;
use crate::symbolic::{Assumed, Features, Plan};
use crate::tools::Target;

pub fn check(rules: &Rules, targets: &[Target], features: Option<Vec<String>>) -> Report {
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

    let (mut evaluations, mut cut_short) = (Vec::new(), BTreeSet::new());
    for platform in &platforms {
        let assumed = Assumed { target: Some(platform.target), compiler: Some(platform.compiler), ..shared.clone() };
        for plan in &plans {
            let found = explore::explore(plan, &assumed);
            cut_short.extend(found.cut_short.iter().map(|span| plan.call.program.sources.location(*span).to_string()));
            evaluations.push(Evaluation::new(plan, *platform, found.occurrences));
        }
    }
    let mut compilers = FlagSupport::new();
    compilers
        .ask(Vec::from_iter(evaluations.iter().flat_map(|evaluation| evaluation.questions(&compilers))).into_iter());

    let claimed = |tool| {
        rules.package.as_ref()?.oldest.iter().find(|(its_tool, _)| *its_tool == tool).map(|(_, version)| version)
    };
    let files = files::Files::new(rules.package.as_ref());
    for evaluations in evaluations.chunks(plans.len()) {
        PlatformCheck::new(evaluations, &compilers, &files, claimed(evaluations[0].platform.compiler)).run(&mut report);
    }
    unused::never_supported(&evaluations, &compilers, &mut report);
    unused::unpackaged_imports(&rules.calls, &files, &mut report);
    unwatched::warn(rules, &mut report);
    report.notes.extend(unused::unanswered(&evaluations, &files));
    report.unreached = unused::unreached(&plans);
    for (tool, name) in [(Tool::Gcc, "GCC"), (Tool::Clang, "Clang")] {
        if platforms.iter().any(|platform| platform.compiler == tool) {
            report.conclude_oldest(tool, name, Table::new(MEASURED).releases(tool)[0].parts()[0], claimed(tool));
        }
    }

    report.is_complete &= cut_short.is_empty() && report.unreached.is_empty() && rules.notes.is_empty();
    report.notes.extend(limits(rules, &cut_short));
    let asked = Vec::from_iter(compilers.compilers_asked());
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
