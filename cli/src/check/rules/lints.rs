//! The lints that need a target, on what a rule gives there.

use cc_expr_lang::facts::{Fact, Property, Query, Tool};
use cc_expr_lang::{Goal, Value};

use super::explore::{Item, Occurrence};
use super::platforms::Platform;
use crate::check::lints::{above_baseline, gnu_flag_for_cl, lib_prefix, Remark};
use crate::report::finding::{Finding, Kind, Level};
use crate::rules::Usage;
use crate::symbolic::{Origin, Plan};

/// `all` is what the call gives on this platform.
pub fn of_rule(
    plan: &Plan<'_>,
    platform: Platform<'_>,
    occurrence: &Occurrence,
    all: &[Occurrence],
) -> Option<Finding> {
    let (call, region) = (plan.call, &occurrence.region);
    let is_probed = || plan.depends_on(region, |origin| matches!(origin, Origin::Query(Query::Supports, _)));
    let mut remark = match &occurrence.item {
        Item::Flag(flag, _) if platform.compiler == Tool::Msvc && !is_probed() => {
            let help = format!("write `!like.msvc ? {0}`, or `supported({0})`", Value::text(&flag[0]));
            Remark { help, ..gnu_flag_for_cl(&flag[0])? }
        }
        Item::Library(library) => lib_prefix(library, platform.target)?,
        // The `Build` that flags are handed to may be one of several, each for its own instructions.
        Item::LibraryFlag(flag) if call.program.goal == Goal::Build || flag.starts_with("-march=") => {
            let is_asked_for = plan.depends_on(region, is_users_choice);
            let sources =
                all.iter().filter_map(|other| if let Item::Source(path) = &other.item { Some(&**path) } else { None });
            above_baseline(flag, platform.target, &Vec::from_iter(sources))
                .filter(|_| !is_asked_for && !call.is_conditional)?
        }
        _ => return None,
    };
    // Rust that is not read may keep the flag from that compiler.
    if call.is_conditional
        || plan.depends_on(region, |origin| *origin == Origin::RustValue)
        || call.usage != Usage::Flags && !call.title.is_empty()
    {
        remark.level = Level::Warning;
    }
    let is_allowed =
        call.program.notes.allowed.iter().any(|(lint, rule)| *lint == remark.lint && rule.contains(occurrence.span));
    let kind = Kind::Lint(remark.lint.name());
    let finding = Finding::new(remark.level, kind, remark.message, remark.help, call, occurrence.span);
    (!is_allowed).then(|| Finding { subjects: vec![remark.subject], ..finding })
}

fn is_users_choice(origin: &Origin) -> bool {
    matches!(
        origin,
        Origin::Query(Query::Feature | Query::Variable, _)
            | Origin::Fact(Fact::Variable(_) | Fact::Property(Property::TargetFeatures | Property::TargetCpu))
    )
}
