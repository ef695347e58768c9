//! One thing that `check` has to say, for people and as JSON.

use cc_expr_lang::{Location, Span};
use serde_json::{json, Value};

use crate::output::{self, WIDTH};
use crate::rules::Call;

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
    Lint(&'static str),
}

impl Kind {
    fn name(self) -> &'static str {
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
            Kind::Lint(name) => name,
        }
    }
}

pub struct Finding {
    pub level: Level,
    pub kind: Kind,
    pub message: String,
    pub help: String,
    pub location: Location,
    /// The place, and the rule that stands there.
    excerpt: String,
    /// More of the message, such as the lines that a compiler printed after its error.
    pub details: String,
    /// A shell's command that shows the fault again, in words that are already quoted.
    pub command: Vec<String>,
    /// Rust may keep the builds in question from it.
    pub is_conditional: bool,
    /// Each compiler with its targets.
    builds: Vec<(String, Vec<String>)>,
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
            excerpt: format!("  at {location}"),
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

    pub fn text(&self) -> String {
        let mut text = format!("{}\n{}", self.message, self.excerpt);
        text.extend(self.details.lines().map(|line| format!("\n  {line}")));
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
        let condition = if self.is_conditional && self.level == Level::Warning {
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
        if !self.command.is_empty() {
            text += &format!("\n{}", continued("run:", &self.command));
        }
        text
    }

    pub fn json(&self) -> Value {
        let builds = self.builds.iter().flat_map(|(compiler, targets)| {
            targets.iter().map(|target| json!({"compiler": compiler.to_string(), "target": target}))
        });
        json!({
            "level": (["error", "warning", "note"][self.level as usize]),
            "kind": self.kind.name(),
            "message": format!("{}\n{}", self.message, self.details).trim_end(),
            "help": self.help,
            "file": self.location.file,
            "line": self.location.line,
            "column": self.location.column,
            "builds": Vec::from_iter(builds),
            "when": self.when.clone().unwrap_or_default(),
            "command": (!self.command.is_empty()).then(|| self.command.join(" ")),
        })
    }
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
    lines.join(" \\\n")
}

pub fn some_of<'a>(names: impl ExactSizeIterator<Item = &'a String>) -> String {
    let count = names.len();
    let shown = Vec::from_iter(names.take(if count == MAX_NAMES + 1 { count } else { MAX_NAMES }).map(String::as_str));
    format!(
        "{}{}",
        shown.join(", "),
        if shown.len() < count { format!(" and {} more", count - shown.len()) } else { String::new() }
    )
}
