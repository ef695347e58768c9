//! One item that `check` has to say.

use std::collections::BTreeSet;
use std::path::PathBuf;

use cc_expr_lang::{Excerpt, Location, Span};

use crate::rules::Call;

/// More of a list than this only bury the first.
const MAX_NAMES: usize = 2;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    Error,
    Warning,
    Note,
}

impl Level {
    pub fn name(self) -> &'static str {
        ["error", "warning", "note"][self as usize]
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    RefusedFlag,
    MissingSource,
    MissingFolder,
    FailingRule,
    UnnamedDefine,
    NotPackaged,
    RefusedBuild,
    Oldest,
    CompileError,
    FailingScript,
    UndefinedSymbol,
    DuplicateSymbol,
    MissingLibrary,
    ChangedSource,
    RustError,
    /// A build got less far than the baseline has it.
    LostBuild,
    /// The Rust and the C disagree.
    Binding(&'static str),
    Lint(&'static str),
}

impl Kind {
    pub fn name(self) -> &'static str {
        match self {
            Kind::RefusedFlag => "refused_flag",
            Kind::MissingSource => "missing_source",
            Kind::MissingFolder => "missing_folder",
            Kind::FailingRule => "failing_rule",
            Kind::UnnamedDefine => "unnamed_define",
            Kind::NotPackaged => "not_packaged",
            Kind::RefusedBuild => "refused_build",
            Kind::Oldest => "oldest_compiler",
            Kind::CompileError => "compile_error",
            Kind::FailingScript => "failing_script",
            Kind::UndefinedSymbol => "undefined_symbol",
            Kind::DuplicateSymbol => "duplicate_symbol",
            Kind::MissingLibrary => "missing_library",
            Kind::ChangedSource => "changed_source",
            Kind::RustError => "rust_error",
            Kind::LostBuild => "lost_build",
            Kind::Binding(name) | Kind::Lint(name) => name,
        }
    }
}

#[derive(Clone)]
pub struct Finding {
    pub level: Level,
    pub kind: Kind,
    pub message: String,
    pub help: String,
    pub location: Location,
    /// The place, and the rule that stands there.
    pub excerpt: Excerpt,
    /// What it is about, such as a flag or some symbols. With its kind and its file, this tells it from others.
    pub subjects: Vec<String>,
    /// For a finding of real builds: each target with each subject that it has there.
    pub built: BTreeSet<(String, String)>,
    /// The name and the folder of the dependency that it is in.
    pub dependency: Option<(String, PathBuf)>,
    /// More of the message, such as the lines that a compiler printed after its error.
    pub details: String,
    /// A shell's command that shows the fault again, in words that are already quoted.
    pub command: Vec<String>,
    /// Rust may keep the builds in question from it.
    pub is_conditional: bool,
    /// Each compiler with its targets.
    pub builds: Vec<(String, Vec<String>)>,
    /// What else holds in the simplest of those builds.
    pub when: Option<Vec<String>>,
}

impl Finding {
    /// About a rule.
    pub fn new(level: Level, kind: Kind, message: String, help: String, call: &Call, span: Span) -> Finding {
        let sources = &call.program.sources;
        // An error needs proof that some build gets there.
        let is_in_doubt = call.is_conditional && level == Level::Error;
        let finding =
            Finding::at(sources.location(span), if is_in_doubt { Level::Warning } else { level }, kind, message, help);
        Finding {
            excerpt: sources.excerpt(span),
            is_conditional: is_in_doubt || call.is_conditional && kind == Kind::Oldest,
            ..finding
        }
    }

    pub fn at(location: Location, level: Level, kind: Kind, message: String, help: String) -> Finding {
        Finding {
            excerpt: Excerpt::new([&location.to_string(), ""]),
            subjects: vec![message.clone()],
            built: BTreeSet::new(),
            dependency: None,
            level,
            kind,
            message,
            help,
            location,
            details: String::new(),
            command: Vec::new(),
            is_conditional: false,
            builds: Vec::new(),
            when: None,
        }
    }

    /// The message, with the dependency that it is about.
    pub fn headline(&self) -> String {
        self.dependency
            .as_ref()
            .map_or(self.message.clone(), |(name, _)| format!("in the dependency `{name}`: {}", self.message))
    }

    pub fn add_build(&mut self, compiler: &str, target: &str) {
        if !self.builds.iter().any(|(known, _)| known == compiler) {
            self.builds.push((compiler.to_owned(), Vec::new()));
        }
        for (_, targets) in self.builds.iter_mut().filter(|(known, _)| known == compiler) {
            if !targets.iter().any(|known| known == target) {
                targets.push(target.to_owned());
            }
        }
    }
}

pub fn some_of(names: impl ExactSizeIterator<Item = impl ToString>) -> String {
    let count = names.len();
    let shown =
        Vec::from_iter(names.take(if count == MAX_NAMES + 1 { count } else { MAX_NAMES }).map(|name| name.to_string()));
    format!(
        "{}{}",
        shown.join(", "),
        if shown.len() < count { format!(" and {} more", count - shown.len()) } else { String::new() }
    )
}
