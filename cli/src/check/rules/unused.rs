//! What shows only once every platform has been tried.

use std::collections::{BTreeMap, BTreeSet};

use cc_expr_lang::{abridge, Lint, Span};

use super::evaluation::Evaluation;
use super::explore::Item;
use super::files::Files;
use super::paths;
use super::probe::{Flag, Reply};
use super::support::FlagSupport;
use crate::report::finding::{Finding, Kind, Level};
use crate::report::Report;
use crate::rules::Call;
use crate::symbolic::Plan;

/// A note for each rule that no build took. One in a file that several calls import counts as taken if any takes it.
pub fn unreached(plans: &[Plan<'_>]) -> Vec<String> {
    let mut branches = BTreeMap::new();
    for plan in plans {
        let sources = &plan.call.program.sources;
        for (span, is_taken) in plan.branches.borrow().values() {
            let text = Vec::from_iter(sources.text(*span).split_whitespace()).join(" ");
            *branches.entry((sources.location(*span), abridge(&text))).or_insert(false) |= is_taken;
        }
    }
    let has_nothing_to_judge = |text: &str| {
        let rule = text.trim_matches(['{', '}', ' ']);
        matches!(rule, "" | "[]" | "true" | "false") || rule.starts_with("fail(") || rule.starts_with("warn(")
    };
    let left = branches.into_iter().filter(|((_, text), is_taken)| !is_taken && !has_nothing_to_judge(text));
    left.map(|((place, text), _)| format!("{place}: no build that was tried reaches `{text}`")).collect()
}

/// Warns of each probed flag that the table has never seen taken, and that every compiler which was asked refuses.
pub fn never_supported(evaluations: &[Evaluation<'_>], compilers: &FlagSupport, report: &mut Report) {
    let mut probed = BTreeMap::<&Flag, (&Call, Span, bool)>::new();
    for evaluation in evaluations {
        let (call, sources) = (evaluation.plan.call, &evaluation.plan.call.program.sources);
        let listed = evaluation.occurrences.iter().filter_map(|occurrence| match &occurrence.item {
            Item::ProbedFlag(flag) => Some((flag, occurrence.span)),
            _ => None,
        });
        let whole = || Span { end: sources.end(), ..sources.start() };
        let in_condition = |flag: &Flag| {
            if call.program.imports.is_empty() {
                sources.narrowed(whole(), &flag[0])
            } else {
                sources.start()
            }
        };
        let tested = evaluation.probes.iter().filter(|(_, flag)| flag.len() == 1 && !compilers.is_in_table(flag));
        for (flag, span) in listed.chain(tested.map(|(_, flag)| (flag, in_condition(flag)))) {
            // Nothing stands in for what only `cl` or Emscripten has.
            let is_foreign = flag[0].starts_with('/') || flag[0].starts_with("-s") && !flag[0].starts_with("-std");
            let reply = compilers
                .reply(evaluation.platform, evaluation.languages(), flag)
                .filter(|_| !is_foreign && !compilers.is_in_table(flag));
            if let Some((reply, _)) = reply {
                probed.entry(flag).or_insert((call, span, false)).2 |= *reply != Reply::Rejected;
            }
        }
    }
    for (flag, (call, span, _)) in probed.into_iter().filter(|(_, (.., is_taken))| !is_taken) {
        let program = &call.program;
        let is_said = program.warnings.iter().any(|warning| warning.span.start == span.start);
        if !is_said
            && !program.notes.allowed.iter().any(|(lint, rule)| *lint == Lint::UnknownFlag && rule.contains(span))
        {
            let message = format!("no compiler that was asked takes `{}`, so the probe always says no", flag.join(" "));
            let help =
                "check its spelling; if it is for another compiler, put `// allow(unknown_flag)` before the rule";
            report.entry(Finding::new(
                Level::Warning,
                Kind::Lint(Lint::UnknownFlag.name()),
                message,
                help.into(),
                call,
                span,
            ));
        }
    }
}

/// Warns of each imported file that the published crate would lack.
pub fn unpackaged_imports(calls: &[Call], files: &Files<'_>, report: &mut Report) {
    let folder = files.folder.canonicalize().unwrap_or_default();
    for call in calls {
        for import in &call.program.imports {
            if let Some((level, kind, message, help)) =
                paths::left_out(import.strip_prefix(&folder).unwrap_or(import), files)
            {
                report.entry(Finding::new(level, kind, message, help, call, call.program.sources.start()));
            }
        }
    }
}

/// A note for each template, of the names in it that no build's rules answer.
pub fn unanswered(evaluations: &[Evaluation<'_>], files: &Files<'_>) -> Vec<String> {
    let mut answered = BTreeMap::<_, BTreeSet<&String>>::new();
    for occurrence in evaluations.iter().flat_map(|evaluation| &evaluation.occurrences) {
        if let Item::Template(file, name) = &occurrence.item {
            answered.entry(file).or_default().extend(name);
        }
    }
    let note = |(file, answered): (_, BTreeSet<&String>)| {
        let template = files.template(file);
        let names = template.as_ref().as_ref().ok()?.open_names.all().iter();
        let left = Vec::from_iter(names.filter(|name| !answered.contains(name)).map(String::as_str));
        (!left.is_empty()).then(|| format!("no rule was seen to answer these in `{}`: {}", file.path, left.join(", ")))
    };
    answered.into_iter().filter_map(note).collect()
}
