//! A report for people.

use super::builds::{worst, CompilerOutcome, CompilerResult, Stage, Status, TargetBuild};
use super::finding::{some_of, Finding, Kind, Level};
use super::summary::Report;
use crate::output::{self, BOLD, GREEN, RED, WIDTH, YELLOW};

const MAX_UNREACHED: usize = 10;

pub fn render(report: &Report) -> String {
    if !report.compilers.is_empty() {
        return report.compilers.iter().map(compiler).collect();
    }
    let mut text = String::from_iter(report.findings.values().map(finding)) + &table(&report.builds);
    let not_judged = report.not_judged.iter().map(|(reason, (flags, compilers))| {
        let (compilers, flags) =
            (Vec::from_iter(compilers.iter().cloned()), flags.iter().map(|flag| format!("`{flag}`")));
        format!("not judged for {}, since {reason}: {}", compilers.join(", "), some_of(flags))
    });
    let more = report.unreached.len().checked_sub(MAX_UNREACHED + 1);
    let more = more.map(|more| format!("{} more are not reached; `--json` lists them", more + 1));
    let unreached = report.unreached.iter().take(MAX_UNREACHED).cloned().chain(more);
    text.extend(report.notes.iter().cloned().chain(unreached).chain(not_judged).map(|note| labelled("note", &note)));
    text + &total(&report.summary, &[report]) + &report.closing.map_or(String::new(), |line| format!("{line}\n"))
}

/// `start`, and the errors and the warnings of all `reports`.
pub fn total(start: &str, reports: &[&Report]) -> String {
    let count = |level: Level| output::count(reports.iter().map(|report| report.count(level)).sum(), level.name());
    output::wrapped(&format!("{start}: {}, {}", count(Level::Error), count(Level::Warning))) + "\n"
}

/// `text` as it would be wrapped after `label` and a colon.
fn after(label: &str, text: &str) -> String {
    output::inert(&output::wrapped(&format!("{label}: {text}"))).split_off(label.len() + 1)
}

fn labelled(label: &str, text: &str) -> String {
    format!("{BOLD}{label}:{BOLD:#}{}\n", after(label, text))
}

fn finding(finding: &Finding) -> String {
    let (style, level) = ([RED, YELLOW, BOLD][finding.level as usize], finding.level.name());
    let label = if let Kind::Lint(name) = finding.kind { format!("{level}[{name}]") } else { level.to_owned() };
    let mut text = format!("{style}{label}{style:#}{BOLD}:{}{BOLD:#}\n", after(&label, &finding.headline()));
    text += &output::excerpt(&finding.excerpt, style);
    text.extend(output::inert(&finding.details).lines().map(|line| format!("  {line}\n")));
    let when = finding.when.as_ref().map(|when| when.join(" and ")).unwrap_or_default();
    let is_in_doubt = finding.is_conditional && finding.level == Level::Warning;
    let condition = if is_in_doubt { "the call stands under a Rust condition, which is not read" } else { "" };
    let parts = [("with", &*builds(finding)), ("when", &when), ("note", condition), ("help", &finding.help)];
    text.extend(parts.iter().filter(|(_, value)| !value.is_empty()).map(|(label, value)| labelled(label, value)));
    if !finding.command.is_empty() {
        text += &output::inert(&continued("run:", &finding.command));
    }
    text + "\n"
}

/// Compilers with the same targets are named together.
fn builds(finding: &Finding) -> String {
    let mut groups = Vec::<(Vec<&str>, &Vec<String>)>::new();
    for (compiler, targets) in &finding.builds {
        match groups.iter_mut().find(|(_, others)| *others == targets) {
            Some((compilers, _)) => compilers.push(compiler),
            None => groups.push((vec![compiler], targets)),
        }
    }
    let group = |(compilers, targets): (Vec<&str>, &Vec<String>)| {
        format!("{} on {}", compilers.join(", "), some_of(targets.iter()))
    };
    Vec::from_iter(groups.into_iter().map(group)).join("; ")
}

/// `words` after `label`, on lines that a shell would join.
fn continued(label: &str, words: &[String]) -> String {
    let mut lines = vec![label.to_owned()];
    for word in words {
        match lines.last_mut().filter(|line| *line == label || line.len() + word.len() + 3 <= WIDTH) {
            Some(line) => *line += &format!(" {word}"),
            None => lines.push(format!("      {word}")),
        }
    }
    lines.join(" \\\n") + "\n"
}

fn compiler(CompilerResult { compiler, outcome }: &CompilerResult) -> String {
    let (style, word, detail) = match outcome {
        CompilerOutcome::Accepts(flags) => (GREEN, "ok", flags),
        CompilerOutcome::Skipped(reason) => (YELLOW, "skip", reason),
        CompilerOutcome::Fails(reason) => (RED, "FAIL", reason),
    };
    format!("{style}{word:4}{style:#} {compiler}: {}\n", output::inert(detail).replace('\n', "\n     "))
}

/// A row for each target, and under the table each reason once, by its number.
fn table(builds: &[TargetBuild]) -> String {
    let rows = worst(builds);
    let Some(width) = rows.iter().map(|row| row.target.len()).max() else { return String::new() };
    let last = if builds.iter().any(|build| build.bindings.is_some()) { "Declarations compared" } else { "Compiler" };
    let mut text = format!("{BOLD}{:width$}  {:15}  Files  {last}{BOLD:#}\n", "Target", "Result");
    let mut reasons = Vec::new();
    for row in rows {
        let has_rivals = builds.iter().any(|other| other.target == row.target && other.status != row.status);
        let reason = match row.features.join(" ") {
            features if has_rivals => {
                format!("with `{features}`: {}", if row.reason.is_empty() { "see above" } else { &row.reason })
            }
            _ => row.reason.clone(),
        };
        if !reason.is_empty() && !reasons.contains(&reason) {
            reasons.push(reason.clone());
        }
        let mark =
            reasons.iter().position(|known| *known == reason).map_or(String::new(), |at| format!(" [{}]", at + 1));
        let style = if row.status == Status::Built && row.stage < Stage::Linked {
            BOLD
        } else {
            [GREEN, BOLD, YELLOW, YELLOW, RED][row.status as usize]
        };
        let result = format!("{}{mark}", row.result());
        let compiler = format!("{}{}", row.compiler, if row.is_stand_in { " (substitute)" } else { "" });
        let compared = row.bindings.as_ref().map(|tally| format!("{} of {}", tally.compared, tally.declared));
        let compiler = if last == "Compiler" { compiler } else { compared.unwrap_or("none".to_owned()) };
        let compiler = String::from_iter(compiler.chars().take(output::WIDTH.saturating_sub(width + 26)));
        text += format!("{:width$}  {style}{result:15}{style:#}  {:5}  {compiler}", row.target, row.sources).trim_end();
        text.push('\n');
    }
    text.extend(
        reasons
            .iter()
            .enumerate()
            .map(|(at, reason)| output::inert(&output::wrapped(&format!("[{}] {reason}", at + 1))) + "\n"),
    );
    text
}
