//! Running other programs safely: no shell, no stdin, bounded time and output, and nothing left behind.

mod run;
mod scratch;

use std::ffi::{OsStr, OsString};
use std::fmt;

pub use run::{Output, CHECK_COMMAND};
pub use scratch::Scratch;

use crate::{Error, ErrorKind};

/// A command line, with the variables that it adds to the environment.
#[derive(Clone, Default)]
pub struct Invocation {
    /// The program, then its arguments.
    pub words: Vec<OsString>,
    pub env: Vec<(OsString, OsString)>,
}

impl Invocation {
    pub fn of(words: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Self {
        Invocation { words: words.into_iter().map(|word| word.as_ref().to_owned()).collect(), env: Vec::new() }
    }

    pub fn push(&mut self, word: &dyn AsRef<OsStr>) -> &mut Self {
        self.words.push(word.as_ref().to_owned());
        self
    }

    /// This command with more arguments.
    pub fn with(&self, arguments: &[&str]) -> Self {
        let mut longer = self.clone();
        for argument in arguments {
            longer.push(argument);
        }
        longer
    }

    /// The program with these words in place of its own.
    pub fn with_words(&self, words: Vec<OsString>) -> Self {
        Invocation { words, env: self.env.clone() }
    }

    pub fn any(&self, test: &dyn Fn(&str) -> bool) -> bool {
        self.words.iter().any(|word| test(&word.to_string_lossy()))
    }

    /// The same for two commands that would behave alike.
    pub fn key(&self) -> String {
        use std::hash::Hasher;
        let mut hasher = std::collections::hash_map::DefaultHasher::new();
        hasher.write(format!("{:?}{:?}", self.words, self.env).as_bytes());
        hasher.finish().to_string()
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
        let end = line.char_indices().nth(200).map_or(line.len(), |(index, _)| index);
        quoted += &format!("\n  | {}", line[..end].replace(char::is_control, " "));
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
