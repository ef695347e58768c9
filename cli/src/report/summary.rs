//! The report on one crate or expression.

use std::collections::{BTreeMap, BTreeSet};

use super::builds::{CompilerResult, TargetBuild};
use super::finding::{Finding, Kind, Level};
use cc_expr_lang::facts::Tool;
use cc_expr_lang::{Location, Version, Warning};

use crate::rules::Call;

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
    pub package: Option<String>,
    /// By level, place and message.
    pub(super) findings: BTreeMap<(Level, Location, String), Finding>,
    /// At most one for each compiler.
    needs: Vec<Need>,
    /// By reason: the flags or symbols, and the compilers.
    pub(super) not_judged: BTreeMap<String, (BTreeSet<String>, BTreeSet<String>)>,
    pub notes: Vec<String>,
    /// A note for each rule that no tried build reaches.
    pub unreached: Vec<String>,
    pub summary: String,
    pub targets: Vec<String>,
    pub is_complete: bool,
    /// How far each real build got.
    pub builds: Vec<TargetBuild>,
    /// For an expression: what each installed compiler made of it.
    pub compilers: Vec<CompilerResult>,
    /// The last line of the text.
    pub closing: Option<&'static str>,
    /// The findings that the baseline has, which are counted and not shown.
    pub(super) known: Vec<Finding>,
    pub(super) oldest: BTreeMap<String, Option<String>>,
}

impl Report {
    pub fn complete() -> Report {
        Report { is_complete: true, ..Report::default() }
    }

    pub fn entry(&mut self, finding: Finding) -> &mut Finding {
        self.findings.entry((finding.level, finding.location.clone(), finding.headline())).or_insert(finding)
    }

    /// Adds what one real build showed. Compilers word an error differently, so those on one line count as one.
    pub fn add_built(&mut self, mut finding: Finding, compiler: &str, target: &str) {
        // What stopped the script may be what the rules alone have shown.
        let is_of_script = matches!(finding.kind, Kind::FailingScript | Kind::RefusedBuild);
        let is_same = |known: &Finding| {
            known.command.is_empty() && known.level == finding.level && known.subjects == finding.subjects
        };
        // A real build settles what a Rust condition had left in doubt.
        if is_of_script && finding.level == Level::Error {
            self.findings.retain(|_, known| !known.is_conditional || known.subjects != finding.subjects);
        }
        if (is_of_script || matches!(finding.kind, Kind::Lint(_))) && self.findings.values().any(is_same) {
            return;
        }
        let place =
            |finding: &Finding| (finding.level, finding.kind, finding.location.file.clone(), finding.location.line);
        let mut earlier =
            self.findings.values().filter(|_| finding.kind == Kind::CompileError && finding.location.line > 1);
        if let Some(same) = earlier.find(|earlier| place(earlier) == place(&finding)) {
            (finding.location, finding.message) = (same.location.clone(), same.message.clone());
        }
        let subjects = std::mem::take(&mut finding.subjects);
        let known = self.entry(finding);
        known.add_build(compiler, target);
        known.built.extend(subjects.into_iter().map(|subject| (target.to_owned(), subject)));
    }

    pub fn add_lint(&mut self, call: &Call, warning: &Warning) {
        let (message, help) = (warning.message.clone(), warning.help.clone());
        self.entry(Finding::new(Level::Warning, Kind::Lint(warning.lint.name()), message, help, call, warning.span));
    }

    pub fn not_judged(&mut self, flag: &str, reason: &str, compiler: &dyn std::fmt::Display) {
        let (flags, compilers) = self.not_judged.entry(reason.to_owned()).or_default();
        flags.insert(flag.to_owned());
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
}
