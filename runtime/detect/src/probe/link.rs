//! `linker_supports`, through a compiler or of a linker by itself.

use cc_expr_core::compiler_args::{Argument, Dialect, Role};

use super::memory::{LinkBaseline, Memory};
use super::trial::{Outcome, Prober, Stage, Trial, Warnings};
use super::{are_words, diagnostics, source};
use crate::process::Scratch;
use crate::tool_command::{Place, ToolCommand};
use crate::Error;

pub(super) const CHECK_LINK: &str = "check the linker and the flags that it already has";

/// Whether the compiler links a small program with `flags`, and draws no complaint about them.
#[inline]
pub fn through_compiler(prober: &Prober, flags: &[&str]) -> Result<bool, Error> {
    prober.memory.verdicts.get(&prober.question("links", flags), &mut || {
        if !are_words(flags) || read_for_link(prober, flags).iter().any(|flag| flag.lacks_value) {
            return Ok(false);
        }
        let mut outcome = link(prober, flags, Place::Scratch)?;
        if outcome.succeeded && outcome.complaints.is_empty() {
            return Ok(true);
        }
        let baseline = baseline(prober)?;
        if !baseline.library.is_empty() || baseline.place != Place::Scratch {
            outcome = link(prober, &[baseline.library, flags].concat(), baseline.place)?;
        }
        Ok(outcome.succeeded && !diagnostics::has_new(&outcome.complaints, &baseline.complaints, flags))
    })
}

#[inline]
fn baseline(prober: &Prober) -> Result<LinkBaseline, Error> {
    prober.memory.link_baselines.get(&prober.key, &mut || {
        let (place, mut failure) = (prober.baseline()?.place, None);
        // A bare-metal toolchain cannot start a program from its C library, and may have none.
        let without_library: &[&'static [&'static str]] = match prober.setup.command.line.dialect {
            Dialect::Cl => &[&[], &["-nodefaultlib", "-subsystem:console"]],
            _ => &[&[], &["-nostartfiles"], &["-nostdlib"]],
        };
        for library in without_library {
            let outcome = link(prober, library, place)?;
            if outcome.succeeded {
                return Ok(LinkBaseline { library, place, complaints: outcome.complaints });
            }
            failure.get_or_insert(outcome.command.failure(
                "it cannot link a small program",
                &outcome.printed,
                CHECK_LINK,
            ));
        }
        Err(failure.expect("there was an attempt"))
    })
}

/// For `cl`, `flags` are the linker's own.
#[inline]
fn read_for_link(prober: &Prober, flags: &[&str]) -> Vec<Argument> {
    let is_cl = prober.setup.command.line.dialect == Dialect::Cl && !flags.is_empty();
    prober.setup.command.read_flags(&[&["-link"][..usize::from(is_cl)], flags].concat())
}

#[inline]
fn link(prober: &Prober, flags: &[&str], place: Place) -> Result<Outcome, Error> {
    let arguments = read_for_link(prober, flags);
    let mut line = prober.line(&arguments, Warnings::Shown).filtered(&|argument| argument.role != Role::Language);
    let lacks_library =
        line.has(&|argument| matches!(&*argument.text(), "-nostdlib" | "-nostartfiles" | "-nodefaultlib"));
    if lacks_library && line.dialect == Dialect::Cl {
        // The checks that `cl` adds by default are in its library.
        line.arguments.append(&mut prober.setup.command.read_flags(&["-GS-"]));
    }
    let code = [source::CODE, if lacks_library { source::ENTRY_POINT } else { source::MAIN }].concat();
    let language = prober.setup.high_level_language;
    prober.run_line(line, Trial { stage: Stage::Link, language, place, ..prober.trial(&[], &code) })
}

/// With no compiler there is nothing to link. The flags are taken if they add nothing to the complaint about that.
#[inline]
pub fn of_linker(linker: &ToolCommand, flags: &[&str], memory: &Memory) -> Result<bool, Error> {
    let answer = |flags: &[&str]| {
        let (mut command, scratch) = (linker.without_goal(), Scratch::new()?);
        command.line.arguments.append(&mut linker.read_flags(flags));
        let output = command.isolated(&[], &scratch, Place::Scratch)?.run()?;
        Ok::<_, Error>(output.text.replace(&*scratch.folder().to_string_lossy(), ""))
    };
    memory.verdicts.get(&format!("{} takes {flags:?}", linker.key()), &mut || {
        if !are_words(flags) || linker.read_flags(flags).iter().any(|flag| flag.lacks_value) {
            return Ok(false);
        }
        let usual = answer(&[])?;
        Ok(answer(flags)?.lines().all(|line| usual.contains(line)))
    })
}
