//! What the front end is given, and what it gives.

use std::path::PathBuf;

use crate::plan::Expr;
use crate::syntax::Notes;
use crate::{Kind, Sources, Warning};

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
    pub notes: Notes,
    /// By offset: whether a branch starts here that was taken at compile time, and so is not in the plan.
    pub taken: Vec<bool>,
    pub imports: Vec<PathBuf>,
    pub cfg_checks: Vec<CfgCheck>,
    pub input_is_used: Vec<bool>,
    /// Whether the compiler to ask is that of C++: a literal names a C++ standard, or every build gets `cpp()`.
    pub is_cpp: bool,
    /// Never `FlagsOrBuild`.
    pub goal: Goal,
}
