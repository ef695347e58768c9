//! Probes of the link that rustc will run: `linker_supports`, and whether that link can read LTO objects.

use cc_expr_core::compiler_args::{self, Argument, Dialect, Role};

use super::link::CHECK_LINK;
use super::memory::{Memory, RustcBaseline};
use super::trial::{Prober, Trial, Warnings};
use super::{are_words, diagnostics, source};
use crate::rustc::{Attempt, Fidelity, Link};
use crate::{Error, Tool};

pub struct RustcLink<'a> {
    pub link: &'a Link,
    pub linker: Option<Tool>,
    pub memory: &'a Memory,
}

const IDEAL: RustcBaseline =
    RustcBaseline { fidelity: Fidelity::All, is_strict: true, succeeds: true, complaints: Vec::new() };

impl RustcLink<'_> {
    /// Whether the link takes `flags`, with a C object in it that was compiled with those that a compiler acts on.
    #[inline]
    pub fn takes(&self, flags: &[&str], prober: &dyn Fn() -> Option<std::sync::Arc<Prober>>) -> Result<bool, Error> {
        let mut arguments = compiler_args::read(&compiler_args::to_words(flags), self.link.command.line.dialect);
        if !are_words(flags) || arguments.iter().any(|flag| flag.lacks_value) {
            return Ok(false);
        }
        arguments.retain(|flag| flag.role == Role::Code);
        let prober = if arguments.is_empty() || !self.link.takes_objects() { None } else { prober() };
        let question =
            prober.as_ref().map_or(format!("rustc links {flags:?}"), |prober| prober.question("rustc links", flags));
        self.memory.verdicts.get(&question, &mut || {
            let object = prober.as_ref().map_or(Ok(None), |prober| object(prober, &arguments, source::CODE))?;
            self.links(flags, object.as_deref())
        })
    }

    /// Whether the link can read the objects that `flags` give. It is true if it cannot read the usual ones either.
    #[inline]
    pub fn reads_lto_objects(&self, flags: &[&str], prober: &Prober) -> Result<bool, Error> {
        self.memory.verdicts.get(&prober.question("rustc reads", flags), &mut || {
            let reads = |flags: &[&str]| match object(prober, &prober.setup.command.read_flags(flags), source::LEAF)? {
                Some(object) if self.link.takes_objects() => self.links(&[], Some(&object)),
                _ => Ok(false),
            };
            Ok(reads(flags)? || self.link.takes_objects() && !reads(&[])?)
        })
    }

    #[inline]
    fn links(&self, flags: &[&str], object: Option<&[u8]>) -> Result<bool, Error> {
        if self.attempt(&IDEAL, flags, object)?.0 {
            return Ok(true);
        }
        let baseline = self.baseline()?;
        if baseline.fidelity == Fidelity::All && baseline.is_strict {
            return Ok(false);
        }
        let (succeeded, complaints, _) = self.attempt(&baseline, flags, object)?;
        Ok((succeeded || !baseline.succeeds) && !diagnostics::has_new(&complaints, &baseline.complaints, flags))
    }

    #[inline]
    fn baseline(&self) -> Result<RustcBaseline, Error> {
        self.memory.rustc_baseline.get(&mut || {
            let mut last = None;
            for fidelity in [Fidelity::All, Fidelity::WithoutScriptsAndLibraries, Fidelity::OnlyTheChoiceOfLinker] {
                for is_strict in [true, false] {
                    let (succeeds, complaints, error) =
                        self.attempt(&RustcBaseline { fidelity, is_strict, ..IDEAL }, &[], None)?;
                    let baseline = RustcBaseline { fidelity, is_strict, succeeds, complaints };
                    if succeeds {
                        return Ok(baseline);
                    }
                    last = Some(if self.linker.is_some() { Ok(baseline) } else { Err(error) });
                }
            }
            last.expect("there were attempts")
        })
    }

    /// Whether it linked, its complaints, and the error to give should that be fatal.
    #[inline]
    fn attempt(
        &self,
        how: &RustcBaseline,
        flags: &[&str],
        object: Option<&[u8]>,
    ) -> Result<(bool, Vec<String>, Error), Error> {
        let fatal = match self.linker {
            Some(Tool::MsvcLink | Tool::LldLink) => "/WX",
            Some(Tool::Ld64 | Tool::AppleLd | Tool::Ld64Lld) => "-fatal_warnings",
            _ => "--fatal-warnings",
        };
        let through_driver = format!("-Wl,{fatal}");
        let mut arguments = match self.link.command.line.dialect {
            _ if !how.is_strict => Vec::new(),
            Dialect::Linker => vec![fatal],
            _ => vec!["-Werror", &through_driver],
        };
        arguments.extend_from_slice(flags);
        let (command, output) = self.link.attempt(Attempt { fidelity: how.fidelity, arguments: &arguments, object })?;
        let error = command.failure("it cannot link a small program", &output.text, CHECK_LINK);
        Ok((output.code == 0, diagnostics::complaints(&output.text, false), error))
    }
}

/// `code`, compiled with `flags`; `None` if the compiler refuses them.
///
/// Of the build's own flags it leaves out those that need a runtime: the script may link that by other means.
#[inline]
fn object(prober: &Prober, flags: &[Argument], code: &str) -> Result<Option<Vec<u8>>, Error> {
    let needs_runtime = |own: &Argument| {
        let setting = own.setting();
        let is_asked = flags.iter().any(|flag| flag.words() == own.words());
        let is_harmless = setting.starts_with(['m', 'O']) || setting.contains("lto") || setting == "fpic";
        own.role == Role::Language || own.role == Role::Code && !is_asked && !is_harmless
    };
    let line = prober.line(flags, Warnings::Shown).filtered(&|argument| !needs_runtime(argument));
    let outcome =
        prober.run_line(line, Trial { language: prober.setup.high_level_language, ..prober.trial(flags, code) })?;
    Ok((outcome.succeeded && !outcome.object.is_empty()).then_some(outcome.object))
}
