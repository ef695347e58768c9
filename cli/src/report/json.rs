//! A report as JSON. Its keys and values are released: add to them, and change none.

use serde_json::{json, Value};

use super::builds::TargetBuild;
use super::finding::Finding;
use super::summary::Report;

pub fn render(report: &Report) -> String {
    let not_judged = report
        .not_judged
        .iter()
        .map(|(reason, (flags, compilers))| json!({"reason": reason, "flags": flags, "compilers": compilers}));
    let whole = json!({
        "package": report.package,
        "targets": report.targets,
        "findings": Vec::from_iter(report.findings.values().map(finding)),
        "known": Vec::from_iter(report.known.iter().map(finding)),
        "not_judged": Vec::from_iter(not_judged),
        "oldest": report.oldest,
        "builds": Vec::from_iter(report.builds.iter().map(build)),
        "notes": ([&report.notes[..], &report.unreached].concat()),
        "complete": report.is_complete,
    });
    // JSON allows these as they are, but a terminal or a CI runner would act on them.
    let escaped = |c: char| if c.is_control() { format!("\\u{:04x}", u32::from(c)) } else { c.to_string() };
    whole.to_string().replace("##[", "#\\u0023[").chars().map(escaped).collect::<String>() + "\n"
}

fn finding(finding: &Finding) -> Value {
    let builds = finding.builds.iter().flat_map(|(compiler, targets)| {
        targets.iter().map(move |target| json!({"compiler": compiler, "target": target}))
    });
    json!({
        "level": finding.level.name(),
        "kind": finding.kind.name(),
        "message": format!("{}\n{}", finding.headline(), finding.details).trim_end(),
        "dependency": finding.dependency.as_ref().map(|(name, _)| name),
        "help": finding.help,
        "file": finding.location.file,
        "line": finding.location.line,
        "column": finding.location.column,
        "builds": Vec::from_iter(builds),
        "when": finding.when.clone().unwrap_or_default(),
        "command": (!finding.command.is_empty()).then(|| finding.command.join(" ")),
    })
}

fn build(build: &TargetBuild) -> Value {
    json!({
        "target": build.target,
        "features": build.features,
        "status": (["built", "refused", "flags_only", "not_tried", "failed"][build.status as usize]),
        "reached": build.stage,
        "compiler": Some(&build.compiler).filter(|name| !name.is_empty()),
        "stand_in": build.is_stand_in,
        "bindings": build.bindings,
        "sources": build.sources,
        "reason": build.reason,
    })
}
