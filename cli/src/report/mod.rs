//! The findings of `check`, for people and as JSON.

use std::collections::{BTreeMap, BTreeSet};

use cc_expr_lang::facts::{Fact, Tool};
use cc_expr_lang::Warning;
use cc_expr_lang::{Location, Version};
use cc_expr_lint::region::{Region, Subject};
use serde_json::{json, Value};

use super::finding::{some_of, Finding, Kind, Level};
use super::platforms::Platform;
use super::reach::{self, Reach};
use crate::output::{self, BOLD, RED, YELLOW};
use crate::rules::Call;
use crate::symbolic::wording;

const MAX_UNREACHED: usize = 10;

/// The oldest release of a compiler that builds the crate.
struct Need {
    compiler: Tool,
    first: Version,
    /// The release before it, and why that fails.
    failing: Version,
    reason: Finding,
}

#[derive(Default)]
pub struct Report {
    /// By level, place and message.
    findings: BTreeMap<(Level, Location, String), Finding>,
    /// At most one for each compiler.
    needs: Vec<Need>,
    /// By reason: the flags or symbols, and the compilers.
    not_judged: BTreeMap<String, (BTreeSet<String>, BTreeSet<String>)>,
    pub notes: Vec<String>,
    /// A note for each rule that no tried build reaches.
    pub unreached: Vec<String>,
    pub summary: String,
    pub targets: Vec<String>,
    pub is_complete: bool,
    /// How far each real build got.
    pub builds: Vec<Reach>,
    /// The last line of the text.
    pub closing: Option<&'static str>,
    oldest: BTreeMap<String, Option<String>>,
}

impl Report {
    pub fn complete() -> Report {
        Report { is_complete: true, ..Report::default() }
    }

    pub fn entry(&mut self, finding: Finding) -> &mut Finding {
        self.findings.entry((finding.level, finding.location.clone(), finding.message.clone())).or_insert(finding)
    }

    pub fn add(&mut self, finding: Finding, platform: Platform<'_>, region: &Region) {
        let finding = self.entry(finding);
        finding.add_build(&platform.compiler.to_string(), &platform.target.triple);
        let is_telling = |values: &&std::rc::Rc<_>| !wording::condition(values).is_empty();
        let is_only_presence = |label: &String| *label == wording::name(&Subject::Fact(Fact::Tool(platform.compiler)));
        let when = Vec::from_iter(
            region
                .values
                .iter()
                .filter(is_telling)
                .map(|values| wording::condition(values))
                .filter(|label| !is_only_presence(label)),
        );
        if finding.when.as_ref().is_none_or(|known| when.len() < known.len()) {
            finding.when = Some(when);
        }
    }

    /// Adds what one real build showed. Compilers word an error differently, so those on one line count as one.
    pub fn add_built(&mut self, mut finding: Finding, compiler: &str, target: &str) {
        // What stopped the script may be what the rules alone have shown.
        let said = |finding: &Finding| finding.message.rsplit(": ").next().unwrap_or_default().to_owned();
        let is_last_words = matches!(finding.kind, Kind::FailingScript | Kind::RefusedBuild);
        let is_same =
            |known: &Finding| known.command.is_empty() && known.level == finding.level && said(known) == said(&finding);
        // A real build settles what a Rust condition had left in doubt.
        if is_last_words && finding.level == Level::Error {
            self.findings.retain(|_, known| !known.is_conditional || said(known) != said(&finding));
        }
        if is_last_words && self.findings.values().any(is_same) {
            return;
        }
        let place =
            |finding: &Finding| (finding.level, finding.kind, finding.location.file.clone(), finding.location.line);
        let mut earlier =
            self.findings.values().filter(|_| finding.kind == Kind::CompileError && finding.location.line > 1);
        if let Some(same) = earlier.find(|earlier| place(earlier) == place(&finding)) {
            (finding.location, finding.message) = (same.location.clone(), same.message.clone());
        }
        self.entry(finding).add_build(compiler, target);
    }

    /// Whether a finding of this kind already quotes `text`.
    pub fn has(&self, kind: Kind, text: &str) -> bool {
        self.findings.values().any(|finding| finding.kind == kind && finding.message.contains(&format!("`{text}`")))
    }

    pub fn add_lint(&mut self, call: &Call, warning: &Warning) {
        let (message, help) = (warning.message.clone(), warning.help.clone());
        self.entry(Finding::new(Level::Warning, Kind::Lint(warning.lint.name()), message, help, call, warning.span));
    }

    pub fn not_judged(&mut self, flag: &str, reason: &str, compiler: &dyn std::fmt::Display) {
        let (flags, compilers) = self.not_judged.entry(reason.to_owned()).or_default();
        flags.insert(format!("`{flag}`"));
        compilers.insert(compiler.to_string());
    }

    /// Notes that `failing` does not build and `first` does.
    pub fn needs(&mut self, compiler: Tool, failing: &Version, first: &Version, reason: Finding) {
        if !self.needs.iter().any(|need| need.compiler == compiler && need.first >= *first) {
            self.needs.retain(|need| need.compiler != compiler);
            self.needs.push(Need { compiler, first: first.clone(), failing: failing.clone(), reason });
        }
    }

    /// Says which is the oldest release of `compiler` that builds. It is an error if the crate claims an older one.
    pub fn conclude_oldest(&mut self, compiler: Tool, name: &str, oldest_measured: u64, claimed: Option<&Version>) {
        let need = self.needs.iter().position(|need| need.compiler == compiler).map(|at| self.needs.swap_remove(at));
        let Some(Need { first, failing, mut reason, .. }) = need else {
            let from = claimed.map_or(0, |claimed| claimed.parts()[0]).max(oldest_measured);
            self.oldest.insert(compiler.to_string(), None);
            return self.notes.push(format!("nothing needs a newer {name} than {from}, the oldest that was tried"));
        };
        let is_measured = failing.parts()[0] > 0;
        let first = if is_measured { first.parts()[0].to_string() } else { first.to_string() };
        let culprit = if is_measured { format!("{name} {}", failing.parts()[0]) } else { "an older one".to_owned() };
        reason.message = format!("the crate needs {name} {first} or later: {culprit} {}", reason.message);
        if let Some(claimed) = claimed {
            reason.level = if reason.is_conditional { Level::Warning } else { Level::Error };
            reason.help =
                format!("it claims {name} {claimed} in `[package.metadata.cc-expr]`; raise that, or guard the rule");
        }
        self.oldest.insert(compiler.to_string(), Some(first));
        self.entry(reason);
    }

    pub fn count(&self, level: Level) -> usize {
        self.findings.keys().filter(|(its_level, ..)| *its_level == level).count()
    }

    pub fn text(&self) -> String {
        let mut text = String::new();
        for finding in self.findings.values() {
            let (style, level) = [(RED, "error"), (YELLOW, "warning"), (BOLD, "note")][finding.level as usize];
            let label = if let Kind::Lint(name) = finding.kind { format!("{level}[{name}]") } else { level.to_owned() };
            let whole = finding.text();
            let (message, rest) = whole.split_once('\n').unwrap_or((&whole, ""));
            let message = &output::wrapped(&format!("{label}: {message}"))[label.len() + 1..];
            text += &format!("{}\n", output::formatted(style, &label, &format!("{}\n{rest}", message.trim_start())));
        }
        text += &reach::table(&self.builds);
        let not_judged = self.not_judged.iter().map(|(reason, (flags, compilers))| {
            format!(
                "not judged for {}, since {reason}: {}",
                Vec::from_iter(compilers.iter().cloned()).join(", "),
                some_of(flags.iter())
            )
        });
        let more = self.unreached.len().checked_sub(MAX_UNREACHED + 1);
        let more = more.map(|more| format!("{} more are not reached; `--json` lists them", more + 1));
        let unreached = self.unreached.iter().take(MAX_UNREACHED).cloned().chain(more);
        for note in self.notes.iter().cloned().chain(unreached).chain(not_judged) {
            text += &format!("{BOLD}note:{BOLD:#}{}\n", &output::wrapped(&format!("note: {note}"))["note:".len()..]);
        }
        let count = |level, name| output::count(self.count(level), name);
        text + &output::wrapped(&format!(
            "{}: {}, {}",
            self.summary,
            count(Level::Error, "error"),
            count(Level::Warning, "warning")
        )) + "\n"
            + &self.closing.map_or(String::new(), |line| format!("{line}\n"))
    }

    pub fn json(&self, package: Option<&str>) -> Value {
        let not_judged = self.not_judged.iter().map(|(reason, (flags, compilers))| {
            json!({"reason": reason, "flags": Vec::from_iter(flags.iter().map(|flag| flag.trim_matches('`'))), "compilers": compilers})
        });
        json!({
            "package": package,
            "targets": self.targets,
            "findings": Vec::from_iter(self.findings.values().map(Finding::json)),
            "not_judged": Vec::from_iter(not_judged),
            "oldest": self.oldest,
            "builds": Vec::from_iter(self.builds.iter().map(Reach::json)),
            "notes": ([&self.notes[..], &self.unreached].concat()),
            "complete": self.is_complete,
        })
    }
}
