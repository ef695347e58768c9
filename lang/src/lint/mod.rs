//! Warnings about rules that are valid and probably wrong. None may fire on sound code, so in doubt each is silent.

mod builds;
mod conditions;
mod flags;
pub mod region;

use crate::syntax::Notes;
use crate::{Error, ErrorKind, Program, Sources, Span};

/// Past this many of one lint, more only bury the first.
const MAX_OF_A_LINT: usize = 100;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Lint {
    AbsentTool,
    PartialVersion,
    Unreachable,
    SpacedFlag,
    EarlyProbe,
    /// Only where an unknown name is nil.
    UnknownName,
}

const LINTS: [(Lint, &str); 6] = [
    (Lint::AbsentTool, "absent_tool"),
    (Lint::PartialVersion, "partial_version"),
    (Lint::Unreachable, "unreachable"),
    (Lint::SpacedFlag, "spaced_flag"),
    (Lint::EarlyProbe, "early_probe"),
    (Lint::UnknownName, "unknown_name"),
];

impl Lint {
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
    /// The message, the excerpt and the remedy.
    pub text: String,
}

/// What the lints need to know beside the plan.
pub(crate) struct Context {
    pub notes: Notes,
    /// By offset: whether a branch starts here that was taken at compile time, and so is not in the plan.
    pub taken: Vec<bool>,
}

pub(crate) fn unknown_names(names: Vec<(Span, Error)>, sources: &Sources) -> Vec<Warning> {
    let mut warnings = Vec::new();
    for (span, error) in names {
        let text = error.at(&sources.excerpt(span)).to_string().replacen('\n', ", taken as nil\n", 1);
        warnings.push(Warning { lint: Lint::UnknownName, span, text });
    }
    warnings
}

pub(crate) fn lint(program: &mut Program, context: &Context) {
    let mut silenced = vec![0; program.sources.end() + 2];
    for (lint, span) in &context.notes.allowed {
        for lints in &mut silenced[span.start..span.end] {
            *lints |= bit(*lint);
        }
    }
    let mut findings = Findings { sources: &program.sources, silenced, counts: [0; LINTS.len()], found: Vec::new() };
    for (lint, span, message, help) in &context.notes.warnings {
        findings.add(*lint, *span, message, help);
    }
    conditions::lint(program, &context.taken, &mut findings);
    flags::lint(program, &mut findings);
    program.warnings.append(&mut findings.found);
}

fn bit(lint: Lint) -> u8 {
    1 << lint as u8
}

struct Findings<'a> {
    sources: &'a Sources,
    /// By offset: the lints that are allowed here, or have fired here already.
    silenced: Vec<u8>,
    counts: [usize; LINTS.len()],
    found: Vec<Warning>,
}

impl Findings<'_> {
    fn is_silenced(&self, lint: Lint, span: Span) -> bool {
        self.silenced[span.start] & bit(lint) != 0 || self.counts[lint as usize] == MAX_OF_A_LINT
    }

    fn add(&mut self, lint: Lint, span: Span, message: &str, help: &str) {
        if self.is_silenced(lint, span) {
            return;
        }
        self.silenced[span.start] |= bit(lint);
        self.counts[lint as usize] += 1;
        let help = format!("{help}; if it is meant, put `// allow({})` before the rule", lint.name());
        let text = Error::new(ErrorKind::Value, message).at(&self.sources.excerpt(span)).help(&help).to_string();
        let position = self.found.partition_point(|earlier| earlier.span.start <= span.start);
        self.found.insert(position, Warning { lint, span, text });
    }
}
