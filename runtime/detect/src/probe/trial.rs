//! One run of the compiler on the real command line, and the run with no new flag that others are compared with.

use std::ffi::OsString;
use std::sync::{Arc, Mutex};

use cc_expr_core::compiler_args::{read_one, Argument, CommandLine, Dialect, Role};
use cc_expr_core::facts::{tool_row, Family};

use super::diagnostics;
use super::memory::{Baseline, Evidence, Memory};
use super::source;
use crate::identify::compiler::Compiler;
use crate::language::Language;
use crate::process::{Invocation, Scratch};
use crate::tool_command::{Place, ToolCommand};
use crate::{Error, ErrorKind};

/// The real compile, as far as probes copy it.
#[derive(Clone)]
pub struct Setup {
    /// The command up to where the flags in question go.
    pub command: ToolCommand,
    /// What follows them.
    pub later: Vec<Argument>,
    pub family: Family,
    /// That of the files.
    pub language: Language,
    /// For headers and links, where the files are assembly.
    pub high_level_language: Language,
    /// It is a `cc::Build`, which needs an object file and names it.
    pub is_for_cc: bool,
    pub is_nvcc: bool,
    /// Cargo is to be told what the answers about code depend on.
    pub watches: bool,
}

impl Setup {
    #[inline]
    pub(super) fn whole_command(&self) -> ToolCommand {
        let mut whole = self.command.clone();
        whole.line.arguments.extend_from_slice(&self.later);
        whole
    }
}

/// Asks one compiler, with one set of flags.
pub struct Prober {
    pub setup: Setup,
    pub(super) compiler: Compiler,
    pub(super) memory: Arc<Memory>,
    pub(super) key: String,
    /// Threads that ask about one list take turns, so that all but the first find it answered.
    pub(super) turn: Mutex<()>,
    pub(super) evidence: Mutex<Evidence>,
}

/// How far the compiler goes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stage {
    Preprocess,
    Object,
    Link,
}

/// What becomes of the user's `-w`, `-Werror` and the like.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Warnings {
    AsGiven,
    /// The same, but a warning that the probe's own flags make an error is not hidden by `-w`.
    AsGivenButOurs,
    /// Every warning is shown, and none is an error.
    Shown,
}

#[derive(Clone, Copy)]
pub struct Trial<'a> {
    pub flags: &'a [Argument],
    pub code: &'a str,
    pub language: Language,
    pub stage: Stage,
    pub warnings: Warnings,
    pub place: Place,
    /// The files that the compiler reads are wanted.
    pub lists_files: bool,
    /// What follows the source, as libraries must.
    pub last_words: &'a [OsString],
}

#[derive(Clone)]
pub struct Outcome {
    pub command: Invocation,
    pub succeeded: bool,
    pub printed: String,
    pub complaints: Vec<String>,
    pub object: Vec<u8>,
    pub preprocessed: String,
    /// As `-MD` writes it, or empty.
    pub list: String,
}

/// What a tool says when the machine is at fault, and not the code.
const BREAKDOWNS: [&str; 6] = [
    "internal compiler error",
    "PLEASE submit a bug report",
    "signal terminated program",
    "terminated with signal",
    "No space left on device",
    "cannot execute",
];

impl Outcome {
    #[inline]
    pub fn has_broken_down(&self) -> bool {
        !self.succeeded && (self.printed.trim().is_empty() || BREAKDOWNS.iter().any(|sign| self.printed.contains(sign)))
    }
}

#[inline]
pub fn only_warn(flags: &[Argument]) -> bool {
    !flags.is_empty() && flags.iter().all(|flag| matches!(flag.role, Role::Warning | Role::Escalate | Role::Silence))
}

impl Prober {
    #[inline]
    pub fn new(mut setup: Setup, compiler: Compiler, memory: Arc<Memory>) -> Self {
        setup.command = setup.command.without_goal();
        setup.later.retain(|argument| !matches!(argument.role, Role::Stage | Role::Output));
        let whole = setup.whole_command();
        let key = format!("{} {} {} {}", whole.key(), setup.later.len(), setup.language.extension(), setup.is_for_cc);
        Prober { setup, compiler, memory, key, turn: Mutex::new(()), evidence: Mutex::default() }
    }

    #[inline]
    pub(super) fn question(&self, what: &str, arguments: &[&str]) -> String {
        format!("{} {what} {arguments:?}", self.key)
    }

    /// A trial of `flags` on a program that they act on.
    #[inline]
    pub(super) fn trial<'a>(&self, flags: &'a [Argument], code: &'a str) -> Trial<'a> {
        let language = self.setup.language;
        Trial {
            flags,
            code,
            language,
            stage: Stage::Object,
            warnings: Warnings::Shown,
            place: Place::Scratch,
            lists_files: false,
            last_words: &[],
        }
    }

    /// The program to try `flags` on, in the language that they or the build's own flags choose.
    #[inline]
    pub(super) fn code_for(&self, flags: &[Argument]) -> String {
        let line = self.line(flags, Warnings::AsGiven);
        let is_assembly = match line.last(&|argument| argument.role == Role::Language).and_then(Argument::value) {
            Some(named) if named != "none" => named.starts_with("assembler"),
            _ => self.setup.language.is_assembly(),
        };
        match is_assembly {
            true => source::ASSEMBLY.to_owned(),
            false => {
                let chooses_library = flags.iter().any(source::chooses_cpp_library);
                let header = if chooses_library { source::CPP_HEADER } else { "" };
                [header, source::MARK, if only_warn(flags) { source::NO_CODE } else { source::CODE }].concat()
            }
        }
    }

    /// Fails if the command compiles nothing at all, since then no "no" would mean anything.
    #[inline]
    pub(super) fn baseline(&self) -> Result<Baseline, Error> {
        self.memory.baselines.get(&self.key, &mut || {
            let (code, mut failure) = (self.code_for(&[]), None);
            for place in [Place::Scratch, Place::RealFolder] {
                let outcome = self.run(Trial { place, ..self.trial(&[], &code) })?;
                if outcome.succeeded {
                    return Ok(Baseline { place, complaints: outcome.complaints });
                }
                // A compiler that is missing or mistaken for another has a better error than the one below.
                self.check_family()?;
                failure.get_or_insert(outcome);
            }
            let outcome = failure.expect("there were two attempts");
            let help = "check the compiler and the flags that it already has, such as `CFLAGS`";
            Err(outcome.command.failure("it fails on a small program", &outcome.printed, help))
        })
    }

    #[inline]
    fn check_family(&self) -> Result<(), Error> {
        let Some((tool, version)) = self.compiler.identify()? else { return Ok(()) };
        let takes_cl_options = tool_row(tool).families.contains(&Family::Msvc);
        let takes_only_those = tool_row(tool).families == [Family::Msvc];
        let mistaken = match self.setup.family {
            Family::Msvc if !takes_cl_options => "MSVC",
            Family::Gnu if takes_only_those => "GCC",
            Family::Clang if takes_only_those => "Clang",
            _ => return Ok(()),
        };
        let message =
            format!("the `cc` crate takes {tool} {version} for {mistaken}, and gives it options that it lacks");
        Err(Error::new(ErrorKind::Tool, &message)
            .help("name another compiler in `CC`, or use a release of `cc` that recognises this one"))
    }

    /// The real command line, with `flags` where the real compile will have them.
    #[inline]
    pub(super) fn line(&self, flags: &[Argument], warnings: Warnings) -> CommandLine {
        let mut line = self.setup.command.line.filtered(&|_| false);
        let mut all = self.setup.command.line.arguments.iter().chain(&self.setup.later);
        let warnings = match warnings {
            Warnings::AsGivenButOurs if all.any(|argument| matches!(argument.name, "-w" | "-W0")) => Warnings::Shown,
            Warnings::AsGivenButOurs => Warnings::AsGiven,
            other => other,
        };
        let add_own = |line: &mut CommandLine, own: &[Argument]| {
            for argument in own {
                match argument.role {
                    _ if warnings == Warnings::AsGiven => line.arguments.push(argument.clone()),
                    Role::Silence | Role::Report => {}
                    Role::Escalate => line.arguments.extend(argument.as_warning()),
                    _ => line.arguments.push(argument.clone()),
                }
            }
        };
        add_own(&mut line, &self.setup.command.line.arguments);
        line.arguments.extend_from_slice(flags);
        // An option that we do not know may lack its value. It then takes the `-D`, and the rest is a missing file.
        // After a choice of language it is left out: for plain assembly, Clang complains of a `-D`.
        if !flags.last().is_some_and(|last| last.role == Role::Language) {
            line.arguments.append(&mut self.setup.command.read_flags(&["-D", "CC_EXPR_GUARD"]));
        }
        add_own(&mut line, &self.setup.later);
        line
    }

    #[inline]
    pub(super) fn run(&self, trial: Trial<'_>) -> Result<Outcome, Error> {
        let line = self.line(trial.flags, trial.warnings);
        let mut outcome = self.run_line(line.clone(), trial)?;
        // With LTO no code is generated until the link, so the code generator and the assembler get a run without it.
        let is_only_about_lto = matches!(trial.flags, [only] if only.starts_lto());
        let skips_stages = trial.stage == Stage::Object && line.has(&Argument::starts_lto);
        if outcome.succeeded && skips_stages && !is_only_about_lto && !trial.code.ends_with(source::NO_CODE) {
            let mut direct = self.run_line(line.filtered(&|argument| !argument.starts_lto()), trial)?;
            let needs_lto = |line: &String| line.contains("lto") || line.contains("LTO");
            if direct.succeeded || !direct.complaints.iter().any(needs_lto) {
                direct.complaints.retain(|line| !needs_lto(line) && !outcome.complaints.contains(line));
                outcome.complaints.append(&mut direct.complaints);
                outcome.succeeded = direct.succeeded;
            }
        }
        Ok(outcome)
    }

    #[inline]
    pub(super) fn run_line(&self, line: CommandLine, trial: Trial<'_>) -> Result<Outcome, Error> {
        let outcome = self.run_once(line.clone(), trial)?;
        self.note_evidence(line, trial, &outcome)?;
        Ok(outcome)
    }

    #[inline]
    pub(super) fn run_once(&self, mut line: CommandLine, trial: Trial<'_>) -> Result<Outcome, Error> {
        let scratch = Scratch::new()?;
        let source = format!("probe.{}", trial.language.extension());
        // zig prints no warning for a file that it has seen before.
        let unique = format!("{}\n/* {} {:?} */\n", trial.code, std::process::id(), std::time::SystemTime::now());
        scratch.write(&source, unique.as_bytes())?;
        // Short names read the same in every run, and cannot be taken for an option as `/Users/...` can.
        let path = |option: &str, name: &str| {
            let mut word = OsString::from(option);
            word.push(if trial.place == Place::Scratch { name.into() } else { scratch.path(name) });
            word
        };
        let is_cl = line.dialect == Dialect::Cl && !self.setup.is_nvcc;
        let mut more = match (is_cl, trial.stage) {
            (true, Stage::Link) => vec![path("-Fo", "probe.o"), path("-Fe", "probe.exe")],
            (true, _) => vec![path("-Fo", "probe.o"), "-c".into()],
            (false, Stage::Preprocess) => vec!["-o".into(), path("", "probe.i"), "-E".into()],
            (false, Stage::Object) => vec!["-o".into(), path("", "probe.o"), "-c".into()],
            (false, Stage::Link) => vec!["-o".into(), path("", "probe.exe")],
        };
        if trial.lists_files && self.setup.family == Family::Clang && !self.setup.is_nvcc {
            more.extend(["-MD".into(), "-MF".into(), path("", "probe.d")]);
        }
        more.push(path("", &source));
        more.extend_from_slice(trial.last_words);
        if is_cl {
            line.arguments.push(read_one("-Fdprobe.pdb", Dialect::Cl));
        }
        let mut command = self.setup.command.with_line(line).isolated(&more, &scratch, trial.place)?;
        if trial.lists_files {
            // GCC's other way to ask. Unlike an option, it cannot upset a compiler that only imitates GCC.
            command.variables.add("SUNPRO_DEPENDENCIES".as_ref(), &path("", "probe.d"));
        }
        let output = command.run()?;
        Ok(Outcome {
            command,
            succeeded: output.code == 0,
            complaints: diagnostics::complaints(&output.text, only_warn(trial.flags)),
            printed: output.text,
            list: std::fs::read_to_string(scratch.path("probe.d")).unwrap_or_default(),
            preprocessed: std::fs::read_to_string(scratch.path("probe.i")).unwrap_or_default(),
            object: std::fs::read(scratch.path("probe.o")).unwrap_or_default(),
        })
    }
}
