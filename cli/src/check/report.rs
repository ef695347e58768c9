//! The findings of `check`, for people and as JSON.

use std::collections::{BTreeMap, BTreeSet};

use cc_expr_lang::facts::{Fact, Tool};
use cc_expr_lang::lint::region::{Region, Subject};
use cc_expr_lang::lint::Warning;
use cc_expr_lang::{Location, Span, Version};
use serde_json::{json, Value};

use super::platforms::Platform;
use crate::output::{self, BOLD, RED, YELLOW};
use crate::rules::Call;
use crate::symbolic::wording;

/// More of a list than this only bury the first.
const MAX_NAMES: usize = 2;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    Error,
    Warning,
    Note,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    RefusedFlag,
    MissingSource,
    MissingFolder,
    FailingRule,
    RefusedBuild,
    Oldest,
    Lint(&'static str),
}

impl Kind {
    fn name(self) -> &'static str {
        match self {
            Kind::RefusedFlag => "refused_flag",
            Kind::MissingSource => "missing_source",
            Kind::MissingFolder => "missing_folder",
            Kind::FailingRule => "failing_rule",
            Kind::RefusedBuild => "refused_build",
            Kind::Oldest => "oldest_compiler",
            Kind::Lint(name) => name,
        }
    }
}

pub struct Finding {
    level: Level,
    kind: Kind,
    message: String,
    help: String,
    location: Location,
    excerpt: String,
    is_conditional: bool,
    /// Each compiler with its targets.
    builds: Vec<(Tool, Vec<String>)>,
    /// What else holds in the simplest of those builds.
    when: Option<Vec<String>>,
}

impl Finding {
    pub fn new(level: Level, kind: Kind, message: String, help: String, call: &Call, span: Span) -> Finding {
        let sources = &call.program.sources;
        let (location, excerpt) = (sources.location(span), sources.excerpt(span));
        Finding {
            level,
            kind,
            message,
            help,
            location,
            excerpt,
            is_conditional: call.is_conditional,
            builds: Vec::new(),
            when: None,
        }
    }

    fn text(&self) -> String {
        let mut text = format!("{}\n{}", self.message, self.excerpt);
        // Compilers with the same targets are named together.
        let mut groups = Vec::<(Vec<String>, &Vec<String>)>::new();
        for (compiler, targets) in &self.builds {
            match groups.iter_mut().find(|(_, others)| *others == targets) {
                Some((compilers, _)) => compilers.push(compiler.to_string()),
                None => groups.push((vec![compiler.to_string()], targets)),
            }
        }
        let builds = Vec::from_iter(
            groups
                .iter()
                .map(|(compilers, targets)| format!("{} on {}", compilers.join(", "), some_of(targets.iter()))),
        );
        let when = self.when.as_ref().map(|when| when.join(" and ")).unwrap_or_default();
        let condition = if self.is_conditional && self.level == Level::Error {
            "the call stands under a Rust condition, which is not read"
        } else {
            ""
        };
        for (label, value) in
            [("with", &*builds.join("; ")), ("when", &when), ("note", condition), ("help", &self.help)]
        {
            if !value.is_empty() {
                text += &format!("\n{}", output::wrapped(&format!("{label}: {value}")));
            }
        }
        text
    }

    fn json(&self) -> Value {
        let builds = self.builds.iter().flat_map(|(compiler, targets)| {
            targets.iter().map(|target| json!({"compiler": compiler.to_string(), "target": target}))
        });
        json!({
            "level": (["error", "warning", "note"][self.level as usize]),
            "kind": self.kind.name(),
            "message": self.message,
            "help": self.help,
            "file": self.location.file,
            "line": self.location.line,
            "column": self.location.column,
            "builds": Vec::from_iter(builds),
            "when": self.when.clone().unwrap_or_default(),
        })
    }
}

fn some_of<'a>(names: impl ExactSizeIterator<Item = &'a String>) -> String {
    let count = names.len();
    let shown = Vec::from_iter(names.take(if count == MAX_NAMES + 1 { count } else { MAX_NAMES }).map(String::as_str));
    format!(
        "{}{}",
        shown.join(", "),
        if shown.len() < count { format!(" and {} more", count - shown.len()) } else { String::new() }
    )
}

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
    /// By reason: the flags, and the compilers.
    not_judged: BTreeMap<&'static str, (BTreeSet<String>, BTreeSet<String>)>,
    pub notes: Vec<String>,
    pub summary: String,
    pub targets: Vec<String>,
    pub is_complete: bool,
    oldest: BTreeMap<String, Option<String>>,
}

impl Report {
    fn entry(&mut self, finding: Finding) -> &mut Finding {
        self.findings.entry((finding.level, finding.location.clone(), finding.message.clone())).or_insert(finding)
    }

    pub fn add(&mut self, finding: Finding, platform: Platform<'_>, region: &Region) {
        let finding = self.entry(finding);
        let position = finding
            .builds
            .iter()
            .position(|(compiler, _)| *compiler == platform.compiler)
            .unwrap_or(finding.builds.len());
        if position == finding.builds.len() {
            finding.builds.push((platform.compiler, Vec::new()));
        }
        let targets = &mut finding.builds[position].1;
        if targets.last() != Some(&platform.target.triple) {
            targets.push(platform.target.triple.clone());
        }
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

    pub fn add_lint(&mut self, call: &Call, warning: &Warning) {
        let (message, help) = (warning.message.clone(), warning.help.clone());
        self.entry(Finding::new(Level::Warning, Kind::Lint(warning.lint.name()), message, help, call, warning.span));
    }

    pub fn not_judged(&mut self, flag: &str, reason: &'static str, platform: Platform<'_>) {
        let (flags, compilers) = self.not_judged.entry(reason).or_default();
        flags.insert(format!("`{flag}`"));
        compilers.insert(platform.compiler.to_string());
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
            reason.level = Level::Error;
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
        let not_judged = self.not_judged.iter().map(|(reason, (flags, compilers))| {
            format!(
                "not judged for {}, since {reason}: {}",
                Vec::from_iter(compilers.iter().cloned()).join(", "),
                some_of(flags.iter())
            )
        });
        for note in self.notes.iter().cloned().chain(not_judged) {
            text += &format!("{BOLD}note:{BOLD:#}{}\n", &output::wrapped(&format!("note: {note}"))["note:".len()..]);
        }
        let count = |level, name| output::count(self.count(level), name);
        text + &output::wrapped(&format!(
            "{}: {}, {}",
            self.summary,
            count(Level::Error, "error"),
            count(Level::Warning, "warning")
        )) + "\n"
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
            "notes": self.notes,
            "complete": self.is_complete,
        })
    }
}
