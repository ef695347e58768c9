//! Caching the answers of probes for the next run of the script, with the records that objects have.

use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;
use std::sync::PoisonError;
use std::time::SystemTime;

use cc_expr_core::compiler_args::{Argument, CommandLine, Operand, Role};
use cc_expr_core::digest;

use super::trial::{Outcome, Prober, Stage, Trial};
use crate::cache::inputs::Inputs;
use crate::cache::record::{self, Context, Key, Record};
use crate::cache::{self, compiler};
use crate::{cargo, depfile, Error, Place};

/// The place of one answer in the cache.
pub struct Slot {
    folder: PathBuf,
    context: Context,
    inputs: Inputs,
    /// It is about code, which may read headers.
    is_about_code: bool,
    started: Option<SystemTime>,
}

impl Prober {
    #[inline]
    fn is_caching(&self) -> bool {
        self.setup.watches && !self.setup.is_nvcc && !self.setup.language.is_assembly() && cache::is_on()
    }

    /// `None` where the answer cannot be cached. `libraries` is a digest of all that its links may read.
    #[inline]
    pub(super) fn slot(&self, question: &str, is_about_code: bool, libraries: u64) -> Option<Slot> {
        let command = self.is_caching().then(|| self.setup.whole_command())?;
        if cache::has_unlisted_inputs(&command.line) || cache::has_unlisted_effects(&command.line) {
            return None;
        }
        let compiler = compiler::describe(&command, self.setup.language)?;
        let mut inputs = Inputs::default();
        let mut context = Context::of(&command, Some(&compiler), &mut inputs);
        let asked = digest::of(format!("{} {question}", self.key).as_bytes());
        let variables = cache::variables(&command).ok()?;
        context.key = Key { command: asked, variables, compiler: compiler.digest, libraries };
        let folder =
            Path::new(&std::env::var_os("OUT_DIR")?).join(cache::OUR_FOLDER).join(format!("answers/{asked:x}"));
        Some(Slot { folder, context, inputs, is_about_code, started: None })
    }

    /// For flags that name no file, and that are tried on a program which reads none.
    #[inline]
    pub(super) fn slot_of_flags(&self, flags: &[&str]) -> Option<Slot> {
        let may_read = |flag: &Argument| {
            flag.is_passed_on()
                || flag.text().contains(['/', '\\', '.', '@'])
                || flag.operand == Operand::Read
                || flag.role == Role::Tool
                || super::source::chooses_headers(flag)
        };
        let is_worth_it = self.memory.is_for_library.load(Ordering::Relaxed) && self.is_caching();
        let is_closed = is_worth_it
            && !self.setup.command.read_flags(flags).iter().any(may_read)
            && !self.setup.whole_command().line.has(&|flag| matches!(flag.name, "-include" | "-imacros"));
        is_closed.then(|| self.slot(&self.question("supports", flags), false, 0))?
    }

    /// The answer that is in `slot`, or else that of `find`, which is then put there.
    #[inline]
    pub(super) fn cached(
        &self,
        mut slot: Option<Slot>,
        find: &mut dyn FnMut() -> Result<String, Error>,
    ) -> Result<String, Error> {
        if let Some(answer) = slot.as_mut().and_then(|slot| self.recall(slot)) {
            return Ok(answer);
        }
        let answer = find()?;
        slot.and_then(|slot| self.remember(slot, &answer));
        Ok(answer)
    }

    #[inline]
    pub(super) fn recall(&self, slot: &mut Slot) -> Option<String> {
        let file = slot.folder.join(".record");
        let Ok(record) = Record::read(&file, &slot.context, &mut slot.inputs) else {
            let _ = std::fs::remove_file(file).or_else(|_| std::fs::create_dir_all(&slot.folder));
            (slot.started, slot.inputs) = (record::now(&slot.folder).ok(), slot.inputs.unread());
            return None;
        };
        if slot.is_about_code {
            let files = record.files[1..].iter().map(|file| slot.inputs.path(*file).into());
            self.watch_paths(files.collect(), true).ok()?;
        }
        std::fs::read_to_string(record.object).ok()
    }

    /// An answer that cannot be cached is only found again.
    #[inline]
    pub(super) fn remember(&self, slot: Slot, answer: &str) -> Option<()> {
        let Slot { folder, context, mut inputs, is_about_code, started } = slot;
        let evidence = self.evidence.lock().unwrap_or_else(PoisonError::into_inner);
        let (code, files) = if is_about_code { (&*evidence.code, evidence.files.all()) } else { ("", &[][..]) };
        let (source, object) = (folder.join(".asked"), folder.join(".answer"));
        std::fs::write(&source, code).and_then(|()| std::fs::write(&object, answer)).ok()?;
        let record =
            Record::new(object, &source, &Vec::from_iter(files.iter().map(PathBuf::from)), &context, &mut inputs);
        let is_sure = !evidence.has_broken_down
            && (!is_about_code || !evidence.is_incomplete)
            && Record::are_settled(&record.files[1..], started?, &mut inputs)
            && record.unlisted(&context, &mut inputs).is_none();
        is_sure.then(|| record.write(&folder.join(".record"), &context, &mut inputs))?
    }

    /// Takes note of what a run with `line` read.
    #[inline]
    pub(super) fn note_evidence(
        &self,
        mut line: CommandLine,
        trial: Trial<'_>,
        outcome: &Outcome,
    ) -> Result<(), Error> {
        self.evidence.lock().unwrap_or_else(PoisonError::into_inner).has_broken_down |= outcome.has_broken_down();
        if !trial.lists_files || !self.is_caching() || !cargo::is_build_script() {
            return Ok(());
        }
        let mut list = depfile::read(&outcome.list).filter(|_| trial.place == Place::Scratch);
        let is_described = || compiler::describe(&self.setup.whole_command(), self.setup.language).is_some();
        if list.is_none() && !outcome.succeeded && trial.place == Place::Scratch && is_described() {
            // A compiler that misses a header writes no list, unless it is told to go on without.
            line.arguments.append(&mut self.setup.command.read_flags(&["-M", "-MG"]));
            let listing =
                self.run_once(line, Trial { stage: Stage::Preprocess, lists_files: false, last_words: &[], ..trial })?;
            list = depfile::read(&listing.preprocessed);
        }
        let mut evidence = self.evidence.lock().unwrap_or_else(PoisonError::into_inner);
        evidence.is_incomplete |= list.is_none();
        evidence.code += trial.code;
        let own = format!("probe.{}", trial.language.extension());
        for file in list.iter().flatten().filter(|file| **file != Path::new(&own)) {
            if file.is_absolute() {
                evidence.files.add(&file.to_string_lossy());
            } else {
                evidence.code += &format!("\n__has_include(<{}>)\n", file.display());
            }
        }
        Ok(())
    }
}
