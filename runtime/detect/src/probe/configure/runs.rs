//! One run of a test program, and the controls which show that the toolchain can answer at all.

use std::ffi::OsString;
use std::sync::Arc;

use cc_expr_core::compiler_args::{Argument, Dialect, Role};
use cc_expr_core::facts::Family;

use super::program::{self, Kind};
use crate::probe::trial::{Outcome, Prober, Stage, Trial, Warnings};
use crate::tool_command::Place;
use crate::{cargo, Error, Language, Tool};

/// Asks one compiler about names, after the same headers and with the same libraries.
#[derive(Clone)]
pub struct Asker {
    pub prober: Arc<Prober>,
    pub headers: Vec<String>,
    /// As `link` and `link_search` take them.
    pub libraries: Vec<String>,
    pub link_search: Vec<String>,
    /// A sanitizer's runtime wraps functions of libraries that may not be linked.
    pub is_without_sanitizers: bool,
}

impl Asker {
    /// The same for two lists whose answers are.
    pub(super) fn key(&self, kind: Kind) -> String {
        format!("{} {} {:?} ", self.toolchain_key(kind), kind as u8, self.headers)
    }

    fn toolchain_key(&self, kind: Kind) -> String {
        format!("{} {:?}", self.prober.key, kind.is_linked().then_some((&self.libraries, &self.link_search)))
    }

    pub(super) fn headers(&self) -> Vec<&str> {
        self.headers.iter().map(String::as_str).collect()
    }

    pub(super) fn run(&self, kind: Kind, code: &str) -> Result<Outcome, Error> {
        let (prober, setup) = (&self.prober, &self.prober.setup);
        let mut own = vec![match setup.family {
            _ if setup.is_nvcc => "-DCC_EXPR_CHECK",
            Family::Msvc => "-Oi-",
            Family::Gnu if matches!(prober.compiler.identify()?, Some((Tool::Nvhpc, _))) => "-Mnobuiltin",
            _ => "-fno-builtin",
        }];
        if setup.family == Family::Clang && !setup.is_nvcc {
            own.extend(["-ferror-limit=0", "-fno-spell-checking"]);
        }
        // A program is judged as a source of the build would be, and as `compiles` does.
        let whole = prober.setup.whole_command().line;
        let escalations = Vec::from_iter(whole.arguments.iter().map(Argument::text).filter(|flag| {
            kind == Kind::Program
                && ["-Werror=", "-Wno-error=", "-Werror-implicit"].iter().any(|start| flag.starts_with(start))
        }));
        if kind == Kind::Program
            && setup.high_level_language == Language::C
            && !whole.has(&|flag| flag.role == Role::Language)
        {
            own.push(if setup.family == Family::Msvc { "-we4013" } else { "-Werror=implicit-function-declaration" });
        }
        own.extend(escalations.iter().map(|flag| &**flag));
        // With LTO an object holds no data to read. The rest let a link leave a symbol undefined, or drop its user.
        let is_in_the_way = |argument: &Argument| {
            argument.starts_lto()
                || matches!(&*argument.text(), "-shared" | "-dynamiclib" | "-r" | "-LD" | "/LD" | "-pedantic")
                || matches!(&*argument.text(), "--gc-sections" | "-gc-sections" | "-dead_strip")
                || self.is_without_sanitizers && argument.text().starts_with("-fsanitize")
                || argument.role == Role::Language && argument.value().is_some_and(|name| name.starts_with("assembler"))
        };
        let mut line = prober.line(&[], Warnings::Shown).filtered(&|argument| !is_in_the_way(argument));
        line.arguments.append(&mut setup.command.read_flags(&own));
        let last_words = if kind.is_linked() { self.link_words() } else { Vec::new() };
        let trial = Trial {
            stage: if kind.is_linked() { Stage::Link } else { Stage::Object },
            language: setup.high_level_language,
            place: if prober.memory.baselines.has(&prober.key) { prober.baseline()?.place } else { Place::Scratch },
            lists_files: setup.watches,
            last_words: &last_words,
            ..prober.trial(&[], code)
        };
        let mut outcome = prober.run_line(line.clone(), trial)?;
        // A wrapper may work only in the package's folder.
        let has_read_program = outcome.printed.contains("cc_expr_");
        if !outcome.succeeded
            && !has_read_program
            && !self.has_shown(kind, true)
            && prober.baseline()?.place != trial.place
        {
            outcome = prober.run_line(line, Trial { place: prober.baseline()?.place, ..trial })?;
        }
        if outcome.has_broken_down() {
            let help = "a configure check has no answer; try the build again, or with another compiler";
            return Err(outcome.command.failure("it broke down", &outcome.printed, help));
        }
        if outcome.succeeded {
            self.note_shown(kind, true);
        }
        prober.watch(&outcome)?;
        Ok(outcome)
    }

    /// What follows the source in a link.
    fn link_words(&self) -> Vec<OsString> {
        let is_cl = self.prober.setup.command.line.dialect == Dialect::Cl && !self.prober.setup.is_nvcc;
        let mut words = Vec::from_iter(is_cl.then(|| "-link".to_owned()));
        // The script may have built one of the libraries itself.
        let out_dir = cargo::variable("OUT_DIR").filter(|_| !self.libraries.is_empty());
        for folder in self.link_search.iter().chain(&out_dir) {
            let option = match folder.starts_with("framework=") {
                true => "-F",
                false if is_cl => "-libpath:",
                false => "-L",
            };
            let folder = self.prober.setup.command.folder.join(cargo::without_search_kind(folder));
            words.push(format!("{option}{}", folder.display()));
        }
        for library in &self.libraries {
            let (kind, name) = library.split_once('=').unwrap_or(("", library));
            let name = name.rsplit(':').next().unwrap_or(name);
            match (kind.contains("+verbatim"), is_cl) {
                _ if kind.starts_with("framework") => words.extend(["-framework".to_owned(), name.to_owned()]),
                (true, true) => words.push(name.to_owned()),
                (true, false) => words.push(format!("-l:{name}")),
                (false, true) => words.push(format!("{name}.lib")),
                (false, false) => words.push(format!("-l{name}")),
            }
        }
        words.into_iter().map(OsString::from).collect()
    }

    fn control_key(&self, kind: Kind, answer: bool) -> String {
        if answer {
            return format!("can say yes {}", self.toolchain_key(kind));
        }
        // No define makes a linker take any name, and the defines change from one check to the next.
        let line = self.prober.line(&[], Warnings::Shown).filtered(&|argument| argument.role != Role::Define);
        format!("can say no {}", self.prober.setup.command.with_line(line).key())
    }

    fn has_shown(&self, kind: Kind, answer: bool) -> bool {
        self.prober.memory.verdicts.has(&self.control_key(kind, answer))
    }

    /// A run has shown that the toolchain can give `answer`, so no control need.
    pub(super) fn note_shown(&self, kind: Kind, answer: bool) {
        let _ = self.prober.memory.verdicts.get(&self.control_key(kind, answer), &mut || Ok(true));
    }

    /// Fails if every answer would be no, as where nothing links.
    pub(super) fn check_can_say_yes(&self, kind: Kind) -> Result<(), Error> {
        if self.has_shown(kind, true) {
            return Ok(());
        }
        if !kind.is_linked() {
            return self.prober.baseline().map(drop);
        }
        let empty = self.run(kind, &program::text(Kind::Symbol, &[], &[]))?;
        let help =
            "a check of symbols links through the C compiler, with the libraries of the `link` rules before it; \
                    where nothing can be linked, use `found_declarations`";
        empty
            .succeeded
            .then_some(())
            .ok_or_else(|| empty.command.failure("it cannot link a small program", &empty.printed, help))
    }

    /// Fails if every answer would be yes, as where the linker takes any name.
    pub(super) fn check_can_say_no(&self, kind: Kind) -> Result<(), Error> {
        if !kind.is_linked() || self.has_shown(kind, false) {
            return Ok(());
        }
        let made_up = self.run(kind, &program::text(Kind::Symbol, &[], &[(0, "cc_expr_made_up")]))?;
        if made_up.succeeded {
            let help = "take the option that allows undefined symbols out of the flags, or use `found_declarations`";
            return Err(made_up.command.failure("it links a function that does not exist", "", help));
        }
        self.note_shown(kind, false);
        Ok(())
    }
}
