//! Asking a tool whether it takes a flag, a header or some code, by trying it.

mod batch;
mod complaints;
mod independence;
mod link;

use std::sync::{Arc, Mutex};

use cc_expr_lang::abridge;
use cc_expr_lang::facts::Family;

pub use link::{linker_takes, rustc_links_with};

use crate::detect::{confined, Memory};
use crate::process::{Invocation, Scratch};
use crate::{Error, ErrorKind, Tool};

const PROGRAM: &str = "int main(void) { return 0; }\n";

/// GCC mentions an unknown `-Wno-...` only once it has some other warning to give.
const PROGRAM_WITH_WARNING: &str = "#pragma GCC warning \"cc_expr_probe\"\nint main(void) { return 0; }\n";

/// Stands between the flags and our output's name. A flag that lacks its value takes the `-D`, and the trial fails on
/// the rest as a missing file. Had it taken the `-o`, the output would land in the user's folder.
const GUARD: [&str; 2] = ["-D", "CC_EXPR_GUARD"];

/// A compiler with the caller's flags and language.
pub struct Prober {
    pub command: Invocation,
    pub family: Family,
    /// `command` without the flags that would hide a complaint, or turn an unrelated one into a failure.
    candid: Invocation,
    tool: Option<Tool>,
    is_cpp: bool,
    key: String,
    memory: Arc<Memory>,
    /// Threads that ask about one list take turns, so that all but the first find it answered.
    batching: Mutex<()>,
}

/// How far the compiler goes.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Preprocess,
    /// Spares GCC the assembler, where no flag can concern it.
    Compile,
    Assemble,
    Link,
}

struct Trial {
    command: Invocation,
    succeeded: bool,
    printed: String,
    complaints: Vec<String>,
}

impl Prober {
    pub fn new(command: Invocation, tool: Option<Tool>, family: Family, is_cpp: bool, memory: Arc<Memory>) -> Self {
        let mut candid = command.clone();
        candid.words.retain(|word| !independence::distorts_complaints(&word.to_string_lossy()));
        if tool == Some(Tool::Tcc) {
            candid.push(&"-Wunsupported");
        }
        let key = format!("{} {is_cpp}", command.key());
        Prober { command, family, candid, tool, is_cpp, key, memory, batching: Mutex::new(()) }
    }

    fn question(&self, what: &str, arguments: &[&str]) -> String {
        format!("{} {what} {arguments:?}", self.key)
    }

    pub fn supports(&self, flags: &[&str]) -> Result<bool, Error> {
        self.memory.verdicts.get(&self.question("supports", flags), &mut || {
            if !self.can_be_flags(flags) {
                return Ok(false);
            }
            let trial = self.try_flags(flags)?;
            let is_named = flags.iter().any(|flag| trial.complaints.iter().any(|line| complaints::rejects(line, flag)));
            Ok(!is_named && self.is_clean(&trial)?)
        })
    }

    fn can_be_flags(&self, flags: &[&str]) -> bool {
        let starts_as_option =
            flags[0].starts_with(['-', '@']) || self.family == Family::Msvc && flags[0].starts_with('/');
        // tcc compiles only C, and ignores the standard that it is given.
        let is_ignored = |flag: &str| self.tool == Some(Tool::Tcc) && flag.starts_with("-std=") && flag.contains("++");
        starts_as_option
            && !flags.iter().any(|flag| matches!(*flag, "" | "-" | "--") || flag.contains('\0') || is_ignored(flag))
    }

    fn try_flags(&self, flags: &[&str]) -> Result<Trial, Error> {
        let is_gcc = self.tool == Some(Tool::Gcc);
        let needs_warning = is_gcc && flags.iter().any(|flag| flag.starts_with("-Wno-"));
        let skips_assembler = is_gcc && flags.iter().all(|flag| independence::is_independent(flag, &self.command));
        let mut command = self.candid.with(flags);
        if self.family != Family::Msvc && flags.contains(&"-Werror") {
            command.push(&"-Wno-error");
        }
        let program = if needs_warning { PROGRAM_WITH_WARNING } else { PROGRAM };
        self.run(&command, program, if skips_assembler { Stage::Compile } else { Stage::Assemble })
    }

    /// Whether the trial succeeded, and drew no complaint that the command does not draw by itself.
    fn is_clean(&self, trial: &Trial) -> Result<bool, Error> {
        if trial.succeeded && trial.complaints.is_empty() {
            return Ok(true);
        }
        let usual = self.usual_complaints()?;
        Ok(trial.succeeded && trial.complaints.iter().all(|line| usual.contains(line)))
    }

    /// Fails if the command compiles nothing at all, since then no "no" would mean anything.
    fn usual_complaints(&self) -> Result<Vec<String>, Error> {
        self.memory.texts.get(&self.question("usual", &[]), &mut || {
            let program = if self.tool == Some(Tool::Gcc) { PROGRAM_WITH_WARNING } else { PROGRAM };
            let trial = self.run(&self.candid, program, Stage::Assemble)?;
            if !trial.succeeded {
                let help = "check the compiler and the flags that it already has, such as `CFLAGS`";
                return Err(trial.command.failure("it fails on an empty program", &trial.printed, help));
            }
            Ok(trial.complaints)
        })
    }

    pub fn has_header(&self, header: &str) -> Result<bool, Error> {
        if header.is_empty() || header.contains(['<', '>', '"', '\n', '\r', '\0']) {
            let message = format!("'{}' is not a header's name", abridge(header));
            return Err(Error::new(ErrorKind::Value, &message).help("give the name alone, as in 'sys/mman.h'"));
        }
        self.accepts(&self.candid, &format!("#include <{header}>"), Stage::Preprocess)
    }

    pub fn compiles(&self, code: &str) -> Result<bool, Error> {
        self.accepts(&self.command, code, Stage::Assemble)
    }

    fn accepts(&self, command: &Invocation, code: &str, stage: Stage) -> Result<bool, Error> {
        let what = if stage == Stage::Preprocess { "includes" } else { "compiles" };
        self.memory.verdicts.get(&self.question(what, &[code]), &mut || {
            if self.run(command, &format!("{code}\n"), stage)?.succeeded {
                return Ok(true);
            }
            self.usual_complaints().map(|_| false)
        })
    }

    fn run(&self, command: &Invocation, code: &str, stage: Stage) -> Result<Trial, Error> {
        let scratch = Scratch::new()?;
        let source = scratch.write(if self.is_cpp { "probe.cpp" } else { "probe.c" }, code)?;
        let mut command = confined(command, &scratch);
        if self.family == Family::Msvc {
            let output = |option: &str, file: &str| format!("{option}{}", scratch.path(file).display());
            let goal = if stage == Stage::Link { output("-Fe", "probe.exe") } else { "-c".to_owned() };
            // Named with an option, a source file under `/Users` cannot be read as one.
            let input = format!("{}{}", if self.is_cpp { "-Tp" } else { "-Tc" }, source.display());
            let end = command.words.iter().position(|word| word == "-link").unwrap_or(command.words.len());
            let mut for_linker = command.words.split_off(end);
            command =
                command.with(&GUARD).with(&[&output("-Fo", "probe.obj"), &goal, &output("-Fd", "probe.pdb"), &input]);
            command.words.append(&mut for_linker);
        } else {
            command = command.with(&GUARD);
            command.push(&"-o").push(&scratch.path("probe.out")).push(&source);
            match stage {
                Stage::Preprocess => drop(command.push(&"-E")),
                Stage::Compile => drop(command.push(&"-S")),
                Stage::Assemble => drop(command.push(&"-c")),
                Stage::Link => {}
            }
        }
        let output = command.run()?;
        let complaints = complaints::find(&output.text, &scratch.folder().to_string_lossy());
        Ok(Trial { command, succeeded: output.code == 0, printed: output.text, complaints })
    }
}
