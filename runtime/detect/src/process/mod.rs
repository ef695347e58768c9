//! Running other programs safely: no shell, no stdin, bounded time and output, and nothing left behind.

mod kill;
mod run;
mod scratch;
mod variables;

use std::ffi::{OsStr, OsString};
use std::fmt;
use std::path::PathBuf;

pub use kill::kill;
pub use run::{time_limit, Output, CHECK_COMMAND, RAISE_LIMIT};
pub use scratch::{unwritable, Scratch};
pub use variables::Variables;

use crate::{Error, ErrorKind};

/// A program to run.
#[derive(Clone, Default)]
pub struct Invocation {
    /// The program, then its arguments.
    pub words: Vec<OsString>,
    pub variables: Variables,
    /// `None` for the current one.
    pub folder: Option<PathBuf>,
}

impl Invocation {
    /// The program that the variable names, or else the usual one.
    pub fn of_variable(name: &str, usual: &str) -> Self {
        Invocation { words: vec![std::env::var_os(name).unwrap_or_else(|| usual.into())], ..Invocation::default() }
    }

    pub fn push(&mut self, word: &dyn AsRef<OsStr>) -> &mut Self {
        self.words.push(word.as_ref().to_owned());
        self
    }

    /// This command with more arguments.
    pub fn with(mut self, arguments: &[&str]) -> Self {
        for argument in arguments {
            self.push(argument);
        }
        self
    }

    /// The error for a tool that does not work, with the start of what it printed.
    pub fn failure(&self, cause: &str, printed: &str, help: &str) -> Error {
        Error::new(ErrorKind::Tool, &format!("cannot run `{self}`: {cause}{}", quote(printed))).help(help)
    }
}

/// The first lines of a tool's output, each indented on a line of its own.
pub fn quote(printed: &str) -> String {
    let mut quoted = String::new();
    for line in printed.trim().lines().take(6) {
        quoted += "\n  | ";
        for character in line.chars().take(200) {
            quoted.push(if character.is_control() { ' ' } else { character });
        }
    }
    quoted
}

impl fmt::Display for Invocation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut separator = "";
        for word in &self.words {
            let word = word.to_string_lossy();
            if word.is_empty() || word.contains(|c: char| c == ' ' || c.is_control()) {
                write!(f, "{separator}{word:?}")?;
            } else {
                write!(f, "{separator}{word}")?;
            }
            separator = " ";
        }
        Ok(())
    }
}
