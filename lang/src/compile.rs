//! The front end's entry point.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use crate::lint::Warning;
use crate::plan::{self, Expr};
use crate::{check, lint, thread, Error, Kind, Sources};

/// Enough for the deepest input within the limits, in an unoptimised build. Pages are touched only as they are used.
const STACK_BYTES: usize = 48 << 20;

/// What to compile.
#[derive(Clone)]
pub enum Text {
    Inline(String),
    File(PathBuf),
    /// A file's contents, with the name to show for it.
    Bytes(String, Vec<u8>),
    /// The value of a string literal in a Rust file.
    Embedded {
        file: String,
        text: String,
        anchors: Vec<crate::Anchor>,
    },
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Goal {
    /// A list of strings.
    #[default]
    Flags,
    /// A bool.
    Condition,
    /// The flags and settings of `cc_build!`.
    Build,
    /// `Build` for a text that has settings, and `Flags` for any other.
    FlagsOrBuild,
}

/// A value that arrives from Rust.
#[derive(Clone)]
pub struct Input {
    pub name: String,
    pub kind: Kind,
}

#[derive(Default)]
pub struct Options {
    pub goal: Goal,
    pub inputs: Vec<Input>,
    /// For a text whose value is a record: the names that lead to the field that is wanted.
    pub field: Vec<String>,
    /// Where the imports of a text that is not a file are found.
    pub directory: PathBuf,
    /// As in please_cc. Each such name draws a warning.
    pub unknown_is_nil: bool,
    /// Set to look for the mistakes that [`lint::Lint`] names.
    pub lints: Option<lint::Reference>,
}

/// A value that the text compares with a fact that Rust's `cfg` also knows, so that rustc can check its spelling.
pub struct CfgCheck {
    pub key: &'static str,
    pub value: String,
    pub span: crate::Span,
}

pub struct Program {
    pub plan: Expr,
    /// How many variables the plan has, inputs included.
    pub variables: usize,
    pub sources: Sources,
    pub warnings: Vec<Warning>,
    /// Each `// allow(...)` with the rule that it covers, for the lints that only the program has.
    pub allowed: Vec<(lint::Lint, crate::Span)>,
    pub imports: Vec<PathBuf>,
    pub cfg_checks: Vec<CfgCheck>,
    pub input_is_used: Vec<bool>,
    /// Whether the compiler to ask is that of C++: a literal names a C++ standard, or every build gets `cpp()`.
    pub is_cpp: bool,
    /// Never `FlagsOrBuild`.
    pub goal: Goal,
}

/// Parses, checks and partially evaluates `text`. On failure there is at least one error.
pub fn compile(text: Text, options: Options) -> Result<Program, Vec<Error>> {
    on_own_stack(Box::new(move || passes(text, &options)))
}

/// For a text whose value is a record: each field that is flags, settings or a condition, with the goal that fits it.
#[inline]
pub fn fields(text: Text) -> Result<Vec<(Vec<String>, Goal)>, Vec<Error>> {
    on_own_stack(Box::new(move || check::fields(text)))
}

/// The caller's stack may be small and is of unknown size, so the recursive passes get one of their own.
fn on_own_stack<T: Send + 'static>(work: Box<dyn FnOnce() -> Result<T, Vec<Error>> + Send>) -> Result<T, Vec<Error>> {
    let outcome = Arc::new(Mutex::new(Err(Vec::new())));
    let sender = outcome.clone();
    let work = move || *sender.lock().unwrap_or_else(PoisonError::into_inner) = work();
    thread::spawn(STACK_BYTES, Box::new(work)).map_err(|error| vec![error])?.join();
    let mut outcome = outcome.lock().unwrap_or_else(PoisonError::into_inner);
    std::mem::replace(&mut outcome, Err(Vec::new()))
}

fn passes(text: Text, options: &Options) -> Result<Program, Vec<Error>> {
    let (mut program, context) = check::check(text, options)?;
    plan::inline(&mut program.plan, program.variables);
    if let Some(reference) = &options.lints {
        lint::lint(&mut program, &context, reference);
    }
    Ok(program)
}
