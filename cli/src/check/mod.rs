//! `check`: from an expression or a crate to reports, and from those to the exit code.

pub mod cross;
mod expression;
mod lints;
mod rules;

use std::collections::BTreeSet;
use std::path::Path;

use cc_expr_lang::Goal;
use rayon::prelude::*;

use crate::args::{Check, Format};
use crate::output::{self, count, Failure};
use crate::report::baseline::{self, Baseline};
use crate::report::builds::CompilerOutcome;
use crate::report::finding::Level;
use crate::report::{github, json, text, Report};
use crate::rules::{Records, Rules, Wanted};
use crate::tools::{rustc, Target};

const NO_C: &str = "no C was compiled; `cargo cc-expr check --build` compiles it for each target";

pub fn check(options: &Check) -> Result<(), Failure> {
    let all = match options.builds() {
        true => {
            Rules::of_packages(&options.source.selection, if options.deps { Wanted::All } else { Wanted::Scripts })?
        }
        false => options.source.rules(Records::EachField)?,
    };
    let mut reports = Vec::new();
    for rules in &all {
        let baseline = rules.package.as_ref().map(|package| Baseline::read(&package.folder)).transpose()?.flatten();
        let mut report = report(options, rules)?;
        let folder = rules.folder().or_else(|| std::env::current_dir().ok()).unwrap_or_default();
        compare(options, baseline, &mut report, &folder)?;
        print(match options.format() {
            Format::Json => output::plain(&json::render(&report)),
            Format::Text => output::styled(&text::render(&report)),
            Format::Github => output::styled(&(github::render(&report, &folder) + &text::render(&report))),
        })?;
        reports.push(report);
    }
    if reports.len() > 1 && options.format() != Format::Json {
        print(output::styled(&text::total(&format!("in all {} packages", reports.len()), &Vec::from_iter(&reports))))?;
    }
    let errors = reports.iter().map(|report| report.count(Level::Error)).sum::<usize>();
    let failing_compilers = reports
        .iter()
        .flat_map(|report| &report.compilers)
        .filter(|row| matches!(row.outcome, CompilerOutcome::Fails(_)))
        .count();
    match (errors, failing_compilers) {
        (0, 0) => Ok(()),
        _ if options.write_baseline => Ok(()),
        (_, 0) => Err(Failure::Errors(Vec::new())),
        _ => Err(Failure::error(
            format!("the rules fail with {}", count(failing_compilers, "compiler")),
            "guard a flag with the compiler's name, or let `supported([...])` choose it",
        )),
    }
}

/// The exit code is the answer, so the check goes on when no one reads the rest.
fn print(printed: Result<(), Failure>) -> Result<(), Failure> {
    printed.or_else(|failure| if matches!(failure, Failure::ClosedPipe) { Ok(()) } else { Err(failure) })
}

/// Writes the baseline, or else holds `report` against it.
fn compare(options: &Check, baseline: Option<Baseline>, report: &mut Report, folder: &Path) -> Result<(), Failure> {
    let check = match options.builds() {
        true if options.bindings => baseline::Check::Bindings,
        true => baseline::Check::Build,
        false => baseline::Check::Rules,
    };
    let scope = baseline::Scope { check, has_dependencies: options.deps };
    if options.write_baseline {
        let mut baseline = baseline.unwrap_or_default();
        baseline.update(report, scope, folder);
        baseline.write(folder)?;
        report
            .notes
            .push(format!("wrote {}; commit it, and later runs fail only on what is new or lost", baseline::FILE));
    } else if let Some(baseline) = baseline {
        baseline.apply(report, scope, folder);
    }
    Ok(())
}

fn report(options: &Check, rules: &Rules) -> Result<Report, Failure> {
    let wants_platforms =
        options.all_targets || options.format() != Format::Text || options.target.len() > 1 || rules.package.is_some();
    let is_plain = matches!(&rules.calls[..], [only] if only.title.is_empty() && only.program.goal == Goal::Flags);
    if !options.cc.is_empty() && wants_platforms {
        let help = "give it an expression or `--file`, and at most one `--target`";
        return Err(Failure::usage("`--cc` asks one compiler, and this tries every platform", help));
    }
    if !wants_platforms && (is_plain || !options.cc.is_empty()) {
        return expression::check(rules, options);
    }
    let ((targets, lacking), features) = (targets(options, rules)?, options.features.chosen(rules)?);
    let mut report = crate::stack::on_deep_stack(|| {
        let mut report =
            if rules.calls.is_empty() { Report::complete() } else { rules::check(rules, &targets, features) };
        for finding in lints::of_script(&rules.script_files) {
            report.entry(finding);
        }
        Ok(report)
    })?;
    report.package = rules.package.as_ref().map(|package| package.name.clone());
    if !lacking.is_empty() {
        let lacking = lacking.join(", ");
        report.notes.push(format!("this rustc lacks some of the usual targets, so they were not tried: {lacking}"));
        report.is_complete = false;
    }
    match &rules.package {
        Some(package) if options.builds() => cross::check(options, rules, package, &targets, &mut report)?,
        Some(_) => report.closing = Some(NO_C),
        None => {}
    }
    Ok(report)
}

/// Those to try, and the usual ones that this rustc lacks.
fn targets(options: &Check, rules: &Rules) -> Result<(Vec<Target>, Vec<String>), Failure> {
    if options.all_targets {
        // rustc lists a few that its LLVM lacks.
        rustc::ask(&["--version"]).map_err(|cause| Failure::error(cause, ""))?;
        return Ok((rustc::targets().par_iter().filter_map(|name| Target::new(name).ok()).collect(), Vec::new()));
    }
    let claimed = rules.package.as_ref().map_or(&[][..], |package| &package.targets);
    let is_known = |name: &String| rustc::targets().is_empty() || rustc::targets().contains(name);
    let (mut names, lacking) = match (&options.target[..], claimed) {
        ([], []) => rules::platforms::COMMON_TARGETS.map(String::from).into_iter().partition(is_known),
        ([], names) | (names, _) => (names.to_vec(), Vec::new()),
    };
    let mut seen = BTreeSet::new();
    names.retain(|name| seen.insert(name.clone()));
    Ok((
        names.par_iter().map(|name| Target::new(name)).collect::<Vec<_>>().into_iter().collect::<Result<_, _>>()?,
        lacking,
    ))
}
