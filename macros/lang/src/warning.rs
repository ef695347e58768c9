//! The names of the lints, and what one says. The parser and the checker raise a few; `cc-expr-lint` finds the rest.

use crate::{Error, Excerpt, Sources, Span};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Lint {
    AbsentTool,
    PartialVersion,
    Unreachable,
    SpacedFlag,
    EarlyProbe,
    UnsupportedFlag,
    UnknownFlag,
    UnknownValue,
    MissingF,
    SplicedGroup,
    RetiredTarget,
    MisplacedColon,
    MsvcForTarget,
    // Only `check` looks for the next three, since they need the targets and their compilers.
    GnuFlagForCl,
    LibPrefix,
    AboveBaseline,
    Unwatched,
    /// Only where an unknown name is nil.
    UnknownName,
}

const LINTS: [(Lint, &str); 18] = [
    (Lint::AbsentTool, "absent_tool"),
    (Lint::PartialVersion, "partial_version"),
    (Lint::Unreachable, "unreachable"),
    (Lint::SpacedFlag, "spaced_flag"),
    (Lint::EarlyProbe, "early_probe"),
    (Lint::UnsupportedFlag, "unsupported_flag"),
    (Lint::UnknownFlag, "unknown_flag"),
    (Lint::UnknownValue, "unknown_value"),
    (Lint::MissingF, "missing_f"),
    (Lint::SplicedGroup, "spliced_group"),
    (Lint::RetiredTarget, "retired_target"),
    (Lint::MisplacedColon, "misplaced_colon"),
    (Lint::MsvcForTarget, "msvc_for_target"),
    (Lint::GnuFlagForCl, "gnu_flag_for_cl"),
    (Lint::LibPrefix, "lib_prefix"),
    (Lint::AboveBaseline, "above_baseline"),
    (Lint::Unwatched, "unwatched"),
    (Lint::UnknownName, "unknown_name"),
];

impl Lint {
    pub const COUNT: usize = LINTS.len();

    pub fn name(self) -> &'static str {
        LINTS[self as usize].1
    }

    pub(crate) fn named(name: &str) -> Option<Lint> {
        LINTS.iter().find(|(_, its_name)| *its_name == name).map(|(lint, _)| *lint)
    }
}

pub struct Warning {
    pub lint: Lint,
    pub span: Span,
    pub message: String,
    pub help: String,
    pub excerpt: Excerpt,
}

impl Warning {
    pub fn new(lint: Lint, span: Span, message: &str, help: &str, sources: &Sources) -> Warning {
        Warning { lint, span, message: message.to_owned(), help: help.to_owned(), excerpt: sources.excerpt(span) }
    }

    /// How to silence it, where that can be done.
    pub fn note(&self) -> Option<String> {
        let name = self.lint.name();
        (self.lint != Lint::UnknownName).then(|| format!("if it is meant, put `// allow({name})` before the rule"))
    }

    /// All of it, as rustc is to show it.
    pub fn text(&self) -> String {
        let note = self.note().map_or(String::new(), |note| format!("\nnote: {note}"));
        format!("{}{}\nhelp: {}{note}", self.message, self.excerpt, self.help)
    }
}

pub(crate) fn unknown_names(names: &[(Span, Error)], sources: &Sources) -> Vec<Warning> {
    let mut warnings = Vec::new();
    for (span, error) in names {
        let message = format!("{}, taken as nil", error.message());
        warnings.push(Warning::new(Lint::UnknownName, *span, &message, error.remedy(), sources));
    }
    warnings
}
