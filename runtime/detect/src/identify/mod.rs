//! Finding out which tool a command runs. No one question suits them all, so each is asked several in turn.

mod banner;
pub mod compiler;
pub mod linker;

use std::ffi::OsString;

pub use banner::Found;
use cc_expr_core::compiler_args::{to_words, Role};

use crate::cargo::Audience;
use crate::process::{quote, Scratch, CHECK_COMMAND};
use crate::tool_command::{Place, ToolCommand};
use crate::Error;

/// What a launcher or a driver says when the program that it should start is not there.
const MISSING: &[&str] = &[
    "Could not find compiler",
    "cannot find binary path",
    "failed to execute compile",
    "cannot find 'ld",
    "invalid linker name",
    "option '-fuse-ld=",
    "unable to execute command",
    "cannot execute",
];

/// The questions put to one tool, and what its answers have shown so far.
struct Interview {
    command: ToolCommand,
    scratch: Scratch,
    place: Place,
    first_answer: String,
    /// The user's own folder could not do better: a question succeeded, or a program is missing that no path names.
    is_settled: bool,
    missing: Option<Error>,
}

type Questions<'a> = &'a dyn Fn(&mut Interview) -> Result<Option<Found>, Error>;

/// Puts `questions` to the tool. If they do not identify it, that is a warning, or an error if a program is missing.
fn interview(
    command: &ToolCommand,
    role: &str,
    audience: Audience,
    questions: Questions<'_>,
) -> Result<Option<Found>, Error> {
    // A banner must be printed, and a warning about an option that a question leaves unused must stop nothing.
    let line = command.line.filtered(&|argument| {
        !matches!(argument.role, Role::Stage | Role::Output | Role::Report | Role::Escalate | Role::Language)
    });
    let mut interview = Interview {
        command: command.with_line(line),
        scratch: Scratch::new()?,
        place: Place::Scratch,
        first_answer: String::new(),
        is_settled: false,
        missing: None,
    };
    let mut found = questions(&mut interview)?;
    if found.is_none() && !interview.is_settled {
        (interview.place, interview.missing) = (Place::RealFolder, None);
        found = questions(&mut interview)?;
    }
    match interview.missing {
        _ if found.is_some() => {}
        Some(error) => return Err(error),
        None => {
            let printed = quote(&interview.first_answer);
            let printed = if printed.is_empty() { " nothing".to_owned() } else { format!(":{printed}") };
            let command = crate::process::Invocation { words: command.line.words(&[]), ..Default::default() };
            audience.warn(&format!(
                "the {role} of `{command}` is not recognised, so each {role}'s name is nil; it printed{printed}"
            ));
        }
    }
    Ok(found)
}

impl Interview {
    /// What the tool prints when it gets these arguments after its own.
    fn ask(&mut self, arguments: &[&str]) -> Result<String, Error> {
        let mut arguments = to_words(arguments);
        if self.place == Place::RealFolder {
            // A link that fails deletes `a.out`.
            arguments.insert(0, OsString::from("-o"));
            arguments.insert(1, self.scratch.path("out").into());
        }
        let query = self.command.isolated(&arguments, &self.scratch, self.place)?;
        let output = query.run()?;
        self.is_settled |= output.code == 0;
        if self.missing.is_none() && output.code != 0 {
            let complaint = output.text.lines().find(|line| MISSING.iter().any(|phrase| line.contains(phrase)));
            if complaint.is_some() || matches!(output.code, 126 | 127) {
                let printed = complaint.unwrap_or(&output.text);
                self.is_settled |= complaint.is_some() && !printed.contains(['/', '\\']);
                self.missing = Some(query.failure("a program that it needs is missing", printed, CHECK_COMMAND));
            }
        }
        if self.first_answer.trim().is_empty() {
            self.first_answer.clone_from(&output.text);
        }
        Ok(output.text)
    }

    /// Writes a C file, and gives its path.
    fn source(&self, code: &str) -> Result<String, Error> {
        Ok(self.scratch.write("main.c", code.as_bytes())?.to_string_lossy().into_owned())
    }
}
