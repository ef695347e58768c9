//! Which questions to put to a tool, since no one query suits them all.

use super::banner::{self, Found, Linker};
use super::{confined, Machine};
use crate::process::{quote, Invocation, Scratch, CHECK_COMMAND};
use crate::{Error, Tool};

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

/// The answers of one tool so far.
struct Interview<'a> {
    command: &'a Invocation,
    /// Made when first needed: a bare `gcc -v` writes nothing.
    scratch: Option<Scratch>,
    first_answer: String,
    missing: Option<Error>,
}

impl<'a> Interview<'a> {
    fn new(command: &'a Invocation) -> Self {
        Interview { command, scratch: None, first_answer: String::new(), missing: None }
    }

    fn scratch(&mut self) -> Result<&Scratch, Error> {
        let scratch = self.scratch.take().map_or_else(Scratch::new, Ok)?;
        Ok(self.scratch.insert(scratch))
    }

    /// Asks with the output sent to the scratch folder: a link that fails deletes `a.out`.
    fn ask_confined(&mut self, arguments: &[&str]) -> Result<String, Error> {
        let command = self.command;
        let scratch = self.scratch()?;
        let mut query = confined(command, scratch).with(arguments);
        query.push(&"-o").push(&scratch.path("out"));
        self.run(&query)
    }

    fn ask(&mut self, arguments: &[&str]) -> Result<String, Error> {
        // Any argument beyond the program might be something to link.
        if self.command.words.len() > 1 {
            return self.ask_confined(arguments);
        }
        self.run(&self.command.with(arguments))
    }

    fn run(&mut self, query: &Invocation) -> Result<String, Error> {
        let output = query.run()?;
        let complaint = output.text.lines().find(|line| MISSING.iter().any(|phrase| line.contains(phrase)));
        if self.missing.is_none() && output.code != 0 && (matches!(output.code, 126 | 127) || complaint.is_some()) {
            let printed = complaint.unwrap_or(&output.text);
            self.missing = Some(query.failure("a program that it needs is missing", printed, CHECK_COMMAND));
        }
        if self.first_answer.trim().is_empty() {
            self.first_answer.clone_from(&output.text);
        }
        Ok(output.text)
    }

    fn give_up(self, role: &str, machine: &Machine) -> Result<Option<Found>, Error> {
        if let Some(error) = self.missing {
            return Err(error);
        }
        let printed = quote(&self.first_answer);
        let printed = if printed.is_empty() { " nothing".to_owned() } else { format!(":{printed}") };
        let command = self.command;
        machine.warn(&format!(
            "the {role} of `{command}` is not recognised, so each {role}'s name is nil; it printed{printed}"
        ));
        Ok(None)
    }
}

pub fn compiler(command: &Invocation, machine: &Machine) -> Result<Option<Found>, Error> {
    let mut interview = Interview::new(command);
    for question in ["-v", "--version"] {
        let answer = interview.ask(&[question])?;
        match banner::compiler(&answer) {
            // Only its behaviour tells clang-cl from a Clang with the same target.
            Some((Tool::Clang, version)) if answer.contains("-windows-msvc") => {
                let is_cl = interview.ask(&["-help"])?.contains("CL.EXE COMPATIBILITY");
                return Ok(Some((if is_cl { Tool::ClangCl } else { Tool::Clang }, version)));
            }
            None => {}
            found => return Ok(found),
        }
    }
    let source = interview.scratch()?.write("empty.c", "")?;
    let query = confined(command, interview.scratch()?).with(&["-dM", "-E", &source.to_string_lossy()]);
    let macros = interview.run(&query)?;
    match banner::predefined(&macros) {
        None => interview.give_up("compiler", machine),
        found => Ok(found),
    }
}

pub fn linker(command: &Invocation, machine: &Machine) -> Result<Option<Found>, Error> {
    let mut interview = Interview::new(command);
    match ask_linker(&mut interview)? {
        None => interview.give_up("linker", machine),
        found => Ok(found),
    }
}

fn ask_linker(interview: &mut Interview<'_>) -> Result<Option<Found>, Error> {
    // Apple's linkers refuse the first, and lld-link ignores the second.
    for question in ["--version", "-v"] {
        let answer = interview.ask(&[question])?;
        let version = match banner::linker(&answer) {
            Some(Linker::Known(found)) => return Ok(Some(found)),
            Some(Linker::SomeLld(version)) => version,
            None => continue,
        };
        let help = interview.run(&interview.command.with(&["-help"]))?;
        return Ok(Some(match banner::linker(&(answer + &help)) {
            Some(Linker::Known(found)) => found,
            // The flavour that takes GNU options did not say so before version 5.
            _ => (Tool::Lld, version),
        }));
    }
    Ok(None)
}

/// The linker that a compiler runs.
pub fn linker_of_driver(command: &Invocation, machine: &Machine) -> Result<Option<Found>, Error> {
    // Clang warns of the options that a link does not use, and must not stop for that.
    let mut lenient = command.clone();
    lenient.words.retain(|word| !word.to_string_lossy().starts_with("-Werror"));
    let command = &lenient;
    let mut interview = Interview::new(command);
    let mut last_answer = String::new();
    for attempt in 0..3 {
        last_answer = match attempt {
            // With `--version` the linker stops at once; with `-v` it goes on to link, which takes four times as long.
            0 => interview.ask_confined(&["-v", "-Wl,--version"])?,
            1 => interview.ask_confined(&["-v", "-Wl,-v"])?,
            _ => link_a_file(&mut interview, &last_answer)?,
        };
        match banner::linker(&last_answer) {
            Some(Linker::Known(found)) => return Ok(Some(found)),
            Some(Linker::SomeLld(version)) => return Ok(Some((Tool::Lld, version))),
            None => {}
        }
    }
    // Clang silences Microsoft's linker, but shows its path.
    let shown = last_answer.lines().filter_map(|line| line.strip_prefix(" \"")?.split_once('"')).next_back();
    if let Some((program, _)) =
        shown.filter(|(_, arguments)| !arguments.contains("-cc1") && interview.missing.is_none())
    {
        let linker = command.with_words(vec![program.replace("\\\\", "\\").into()]);
        if let found @ Some(_) = ask_linker(&mut Interview::new(&linker))? {
            return Ok(found);
        }
    }
    interview.give_up("linker", machine)
}

/// For the drivers that need an input file, and those that take the options of `cl`.
fn link_a_file(interview: &mut Interview<'_>, earlier_answer: &str) -> Result<String, Error> {
    let command = interview.command;
    let scratch = interview.scratch()?;
    let source = scratch.write("main.c", "int main(void) { return 0; }\n")?;
    let is_cl =
        matches!(banner::compiler(earlier_answer), Some((Tool::Msvc, _))) || earlier_answer.contains("in clang-cl");
    if !is_cl {
        return interview.ask_confined(&["-v", "-Wl,-v", &source.to_string_lossy()]);
    }
    let (object, program) = (scratch.path("main.obj"), scratch.path("main.exe"));
    let files =
        [format!("-Tc{}", source.display()), format!("-Fo{}", object.display()), format!("-Fe{}", program.display())];
    let query = confined(command, scratch).with(&["-v", &files[0], &files[1], &files[2], "-link", "--version"]);
    interview.run(&query)
}
