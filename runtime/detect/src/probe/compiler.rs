//! `supports`, `has_header` and `compiles`.

use std::path::{Path, PathBuf};

use cc_expr_core::abridge;
use cc_expr_core::compiler_args::{Argument, Dialect, Role};
use cc_expr_core::facts::Family;

use super::trial::{Outcome, Prober, Stage, Trial, Warnings};
use super::{diagnostics, source};
use crate::language::Language;
use crate::tool_command::Place;
use crate::{cargo, depfile, Error, ErrorKind, Tool};

impl Prober {
    /// Whether the compiler takes `flags` together, with no complaint about them.
    #[inline]
    pub fn supports(&self, flags: &[&str]) -> Result<bool, Error> {
        self.memory.verdicts.get(&self.question("supports", flags), &mut || {
            let mut find = || Ok((self.takes(flags)? && self.has_headers_for(flags)?).to_string());
            Ok(self.cached(self.slot_of_flags(flags), &mut find)? == "true")
        })
    }

    /// False if the flags choose an ABI under which the C library's headers stop compiling.
    #[inline]
    fn has_headers_for(&self, flags: &[&str]) -> Result<bool, Error> {
        let flags = self.setup.command.read_flags(flags);
        if self.setup.language.is_assembly() || !flags.iter().any(source::chooses_abi) {
            return Ok(true);
        }
        let compiles = |flags, place| Ok(self.run(Trial { place, ..self.trial(flags, source::C_HEADER) })?.succeeded);
        let place = self.baseline()?.place;
        Ok(compiles(&flags, place)? || !compiles(&[], place)?)
    }

    #[inline]
    fn takes(&self, flags: &[&str]) -> Result<bool, Error> {
        let Some(arguments) = self.read_flags(flags) else { return Ok(false) };
        let mut outcome = self.try_flags(&arguments)?;
        if flags.iter().any(|flag| outcome.complaints.iter().any(|line| diagnostics::refuses(line, flag))) {
            return Ok(false);
        }
        if outcome.succeeded && outcome.complaints.is_empty() {
            return Ok(true);
        }
        let baseline = self.baseline()?;
        // A tool may warn just once, as it fills a cache or starts a server.
        let is_vague = outcome.succeeded
            && diagnostics::has_new(&outcome.complaints, &baseline.complaints, flags)
            && !outcome.complaints.iter().any(|line| diagnostics::mentions(line, flags));
        if is_vague || baseline.place != Place::Scratch {
            outcome = self.try_flags(&arguments)?;
        }
        if diagnostics::has_new(&outcome.complaints, &baseline.complaints, flags) {
            return Ok(false);
        }
        if outcome.succeeded || !arguments.iter().any(|flag| flag.role == Role::Escalate) {
            return Ok(outcome.succeeded);
        }
        // The flag made an error of a warning that only the probe draws, or that the user's `-w` will hide.
        let trial = self.trial(&arguments, if self.setup.language.is_assembly() { "" } else { source::NO_CODE });
        Ok(self.run(Trial { warnings: Warnings::AsGiven, place: baseline.place, ..trial })?.succeeded)
    }

    /// `None` for what cannot be a compiler's flags, whatever it would say.
    #[inline]
    pub(super) fn read_flags(&self, flags: &[&str]) -> Option<Vec<Argument>> {
        let command = &self.setup.command;
        let is_option =
            flags[0].starts_with(['-', '@']) || command.line.dialect == Dialect::Cl && flags[0].starts_with('/');
        let arguments = command.read_flags(flags);
        // With these the compiler would not leave the object file that `cc` is waiting for.
        let spoils_build = |flag: &Argument| flag.role == Role::Output || flag.role == Role::Stage && flag.name != "-c";
        let is_unusable = |flag: &Argument| flag.lacks_value || self.setup.is_for_cc && spoils_build(flag);
        (is_option && super::are_words(flags) && !arguments.iter().any(is_unusable)).then_some(arguments)
    }

    #[inline]
    pub(super) fn try_flags(&self, flags: &[Argument]) -> Result<Outcome, Error> {
        let has_baseline = self.memory.baselines.has(&self.key);
        let place = if has_baseline { self.baseline()?.place } else { Place::Scratch };
        let code = self.code_for(flags);
        let outcome = self.run(Trial { place, ..self.trial(flags, &code) })?;
        // Only tcc needs to be told apart, and a GCC has shown itself by now. So most probes need no `-v`.
        let may_be_tcc = self.setup.family == Family::Gnu && !outcome.printed.contains(source::MARK_TEXT);
        if !outcome.succeeded || !may_be_tcc || !matches!(self.compiler.identify()?, Some((Tool::Tcc, _))) {
            return Ok(outcome);
        }
        // Unless it is asked, tcc ignores in silence what it does not know. It compiles only C, whatever the standard.
        let mut asking = self.setup.command.read_flags(&["-Wunsupported"]);
        asking.extend_from_slice(flags);
        let mut outcome = self.run(Trial { place, ..self.trial(&asking, &code) })?;
        outcome.succeeded &= !flags.iter().any(|flag| flag.role == Role::Standard && flag.text().contains("++"));
        Ok(outcome)
    }

    #[inline]
    pub fn has_header(&self, header: &str) -> Result<bool, Error> {
        if header.is_empty() || header.contains(['<', '>', '"', '\n', '\r', '\0']) {
            let message = format!("'{}' is not a header's name", abridge(header));
            return Err(Error::new(ErrorKind::Value, &message).help("give the name alone, as in 'sys/mman.h'"));
        }
        let code = format!("#include <{header}>");
        let language = self.setup.high_level_language;
        self.accepts(Trial { stage: Stage::Preprocess, language, ..self.trial(&[], &code) })
    }

    /// In a build of assembly files, `code` may be assembly or C.
    #[inline]
    pub fn compiles(&self, code: &str) -> Result<bool, Error> {
        // In old C, a call of a function that nothing declares compiles, and fails only in the link.
        let flag = if self.setup.family == Family::Msvc { "-we4013" } else { "-Werror=implicit-function-declaration" };
        let strict = self.setup.command.read_flags(&[flag]);
        let in_language = |language: Language| {
            let is_c = matches!(language, Language::C | Language::ObjectiveC)
                && !self.setup.command.line.has(&|flag| flag.role == Role::Language);
            let (flags, warnings) =
                if is_c { (&strict[..], Warnings::AsGivenButOurs) } else { (&[][..], Warnings::AsGiven) };
            self.accepts(Trial { language, warnings, ..self.trial(flags, code) })
        };
        Ok(in_language(self.setup.language)? || in_language(self.setup.high_level_language)?)
    }

    #[inline]
    fn accepts(&self, trial: Trial<'_>) -> Result<bool, Error> {
        let what = if trial.stage == Stage::Preprocess { "includes" } else { "compiles" };
        let question = self.question(what, &[trial.language.extension(), trial.code]);
        let mut find = || {
            let trial = Trial { lists_files: self.setup.watches && !trial.language.is_assembly(), ..trial };
            let mut outcome = self.run(trial)?;
            if !outcome.succeeded && self.baseline()?.place != trial.place {
                outcome = self.run(Trial { place: self.baseline()?.place, ..trial })?;
            }
            self.watch(&outcome)?;
            Ok(outcome.succeeded.to_string())
        };
        self.memory
            .verdicts
            .get(&question, &mut || Ok(self.cached(self.slot(&question, true, 0), &mut find)? == "true"))
    }

    /// Has Cargo watch what a probe read. One that failed may have missed a header, so then it watches the folders.
    #[inline]
    pub(super) fn watch(&self, outcome: &Outcome) -> Result<(), Error> {
        if !self.setup.watches {
            return Ok(());
        }
        let paths = depfile::read(&outcome.list).unwrap_or_default();
        let with_folders = !outcome.succeeded || paths.is_empty();
        self.watch_paths(paths, with_folders)
    }

    #[inline]
    pub(super) fn watch_paths(&self, mut paths: Vec<PathBuf>, with_folders: bool) -> Result<(), Error> {
        let folders =
            self.setup.command.line.arguments.iter().chain(&self.setup.later).filter(|flag| flag.role == Role::Include);
        if with_folders {
            paths.extend(folders.filter_map(|folder| cargo::nearest_watchable(Path::new(folder.value()?))));
            paths.retain(|path| path.is_file() || !cargo::is_of_system(path));
        }
        paths.retain(|path| cargo::can_watch(path));
        cargo::watch_files(&paths)
    }
}
