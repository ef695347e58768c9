//! Warnings about rules that are valid and probably wrong. None may fire on sound code, so in doubt each is silent.

mod builds;
mod conditions;
mod flags;
mod misspelling;
pub mod region;
mod retired;
mod support;
mod values;

pub use flags::{awaits_value, written_flags, WrittenFlag};
pub use retired::successor_of;

use crate::syntax::Notes;
use crate::{Error, Program, Sources, Span};

/// Past this many of one lint, more only bury the first.
const MAX_OF_A_LINT: usize = 100;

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
    // Only `check` looks for the next three, since they need the targets and their compilers.
    GnuFlagForCl,
    LibPrefix,
    AboveBaseline,
    /// Only where an unknown name is nil.
    UnknownName,
}

const LINTS: [(Lint, &str); 15] = [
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
    (Lint::GnuFlagForCl, "gnu_flag_for_cl"),
    (Lint::LibPrefix, "lib_prefix"),
    (Lint::AboveBaseline, "above_baseline"),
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

/// What the lints look things up in. The caller supplies it, so that it stays out of build scripts.
#[derive(Clone, Copy)]
pub struct Reference {
    pub flags: &'static str,
    /// Rust's targets, one a line.
    pub triples: &'static str,
}

pub const REFERENCE: Reference =
    Reference { flags: crate::flags::MEASURED, triples: include_str!("../flags/triples.txt") };

pub struct Warning {
    pub lint: Lint,
    pub span: Span,
    pub message: String,
    pub help: String,
    /// The message, the excerpt and the remedy.
    pub text: String,
}

impl Warning {
    pub fn new(lint: Lint, span: Span, message: &str, help: &str, sources: &Sources) -> Warning {
        let (place, name) = (sources.excerpt(span), lint.name());
        let text =
            format!("{message}\n{place}\nhelp: {help}\nnote: if it is meant, put `// allow({name})` before the rule");
        Warning { lint, span, message: message.to_owned(), help: help.to_owned(), text }
    }
}

/// What the lints need to know beside the plan.
pub(crate) struct Context {
    pub notes: Notes,
    /// By offset: whether a branch starts here that was taken at compile time, and so is not in the plan.
    pub taken: Vec<bool>,
}

pub(crate) fn unknown_names(names: &[(Span, Error)], sources: &Sources) -> Vec<Warning> {
    let mut warnings = Vec::new();
    for &(span, ref error) in names {
        let text = error.clone().at(&sources.excerpt(span)).to_string().replacen("\n", ", taken as nil\n", 1);
        warnings.push(Warning { lint: Lint::UnknownName, span, message: String::new(), help: String::new(), text });
    }
    warnings
}

pub(crate) fn lint(program: &mut Program, context: &Context, reference: &Reference) {
    let mut silenced = vec![0; program.sources.end() + 2];
    for (lint, span) in &context.notes.allowed {
        for lints in &mut silenced[span.start..span.end] {
            *lints |= bit(*lint);
        }
    }
    let mut findings =
        Findings { sources: &program.sources, reference, silenced, counts: [0; LINTS.len()], found: Vec::new() };
    for noted in &context.notes.warnings {
        findings.add(noted.lint, noted.span, &noted.message, &noted.help);
    }
    let table = crate::flags::Table::new(reference.flags);
    let has_measured_flags = flags::lint(program, &table, &mut findings);
    conditions::lint(program, &context.taken, has_measured_flags.then_some(&table), &mut findings);
    program.cfg_checks.retain(|check| !findings.is_silenced(Lint::UnknownValue, check.span));
    program.warnings.append(&mut findings.found);
    program.allowed.clone_from(&context.notes.allowed);
}

fn bit(lint: Lint) -> u16 {
    1 << lint as u8
}

struct Findings<'a> {
    sources: &'a Sources,
    reference: &'a Reference,
    /// By offset: the lints that are allowed here, or have fired here already.
    silenced: Vec<u16>,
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
        let position = self.found.partition_point(|earlier| earlier.span.start <= span.start);
        self.found.insert(position, Warning::new(lint, span, message, help, self.sources));
    }
}
