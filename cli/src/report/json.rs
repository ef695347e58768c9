//! A report as JSON. Its keys and values are released: add to them, and change none.

use serde_json::{json, Value};

use super::builds::TargetBuild;
use super::finding::Finding;
use super::Report;

pub fn render(report: &Report) -> String {
    let not_judged = report
        .not_judged
        .iter()
        .map(|(reason, (flags, compilers))| json!({"reason": reason, "flags": flags, "compilers": compilers}));
    let whole = json!({
        "package": report.package,
        "targets": report.targets,
        "findings": Vec::from_iter(report.findings.values().map(finding)),
        "not_judged": Vec::from_iter(not_judged),
        "oldest": report.oldest,
        "builds": Vec::from_iter(report.builds.iter().map(build)),
        "notes": ([&report.notes[..], &report.unreached].concat()),
        "complete": report.is_complete,
    });
    format!("{whole}\n")
}

fn finding(finding: &Finding) -> Value {
    let builds = finding.builds.iter().flat_map(|(compiler, targets)| {
        targets.iter().map(move |target| json!({"compiler": compiler, "target": target}))
    });
    json!({
        "level": finding.level.name(),
        "kind": finding.kind.name(),
        "message": format!("{}\n{}", finding.message, finding.details).trim_end(),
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
        "status": build.status.name().replace(' ', "_"),
        "compiler": Some(&build.compiler).filter(|name| !name.is_empty()),
        "stand_in": build.is_stand_in,
        "sources": build.sources,
        "reason": build.reason,
    })
}
