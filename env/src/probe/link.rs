//! `linker_supports`: through a compiler, through rustc, or of a linker by itself.

use cc_expr_lang::facts::Family;

use super::{Prober, Stage, PROGRAM};
use crate::detect::{confined, rustc, Memory};
use crate::process::{Invocation, Scratch};
use crate::{Error, Tool};

const CHECK_LINK: &str = "check the linker and the flags that it already has";

fn can_be_arguments(flags: &[&str]) -> bool {
    flags.iter().all(|flag| !flag.is_empty() && !flag.contains('\0'))
}

impl Prober {
    pub fn links_with(&self, flags: &[&str]) -> Result<bool, Error> {
        self.memory.verdicts.get(&self.question("links", flags), &mut || {
            if !can_be_arguments(flags) {
                return Ok(false);
            }
            let mut failure = None;
            // A bare-metal toolchain cannot link even an empty program against its C library.
            for library in [&[][..], &["-nostdlib"]] {
                let base =
                    if self.family == Family::Msvc { self.candid.with(&["-link"]) } else { self.candid.with(library) };
                let trial = self.run(&base.with(flags), PROGRAM, Stage::Link)?;
                if trial.succeeded && trial.complaints.is_empty() {
                    return Ok(true);
                }
                let usual = self.run(&base, PROGRAM, Stage::Link)?;
                if usual.succeeded {
                    return Ok(trial.succeeded && trial.complaints.iter().all(|line| usual.complaints.contains(line)));
                }
                failure.get_or_insert(usual.command.failure(
                    "it cannot link an empty program",
                    &usual.printed,
                    CHECK_LINK,
                ));
            }
            Err(failure.expect("there were two attempts"))
        })
    }
}

/// rustc does not show a linker's warnings, so they are made fatal.
pub fn rustc_links_with(flags: &[&str], linker: Option<Tool>, memory: &Memory) -> Result<bool, Error> {
    let link = rustc::Link::find(memory)?;
    let fatal = match linker {
        Some(Tool::MsvcLink | Tool::LldLink) => "/WX",
        Some(Tool::Ld64 | Tool::AppleLd | Tool::Ld64Lld) => "-fatal_warnings",
        _ => "--fatal-warnings",
    };
    let through_driver = format!("-Wl,{fatal}");
    let strict = if link.is_driver { vec!["-Werror", &through_driver] } else { vec![fatal] };
    memory.verdicts.get(&format!("rustc links {flags:?}"), &mut || {
        if !can_be_arguments(flags) {
            return Ok(false);
        }
        let scratch = Scratch::new()?;
        let moved = confined(&Invocation::default().with(flags), &scratch).words;
        let mut failure = None;
        // If the link has warnings of its own, success is all that can be asked for.
        for extra in [&strict[..], &[]] {
            let mut arguments = extra.to_vec();
            for flag in &moved {
                arguments.push(flag.to_str().unwrap_or_default());
            }
            if link.attempt(&arguments)?.1.code == 0 {
                return Ok(true);
            }
            let (command, usual) = link.attempt(extra)?;
            if usual.code == 0 {
                return Ok(false);
            }
            failure = Some(command.failure("it cannot link an empty program", &usual.text, CHECK_LINK));
        }
        Err(failure.expect("there were two attempts"))
    })
}

/// With no compiler there is nothing to link. The flags are taken if they add nothing to the complaint about that.
pub fn linker_takes(linker: &Invocation, flags: &[&str], memory: &Memory) -> Result<bool, Error> {
    let answer = |flags: &[&str]| {
        let scratch = Scratch::new()?;
        // The output's name goes first, where no flag that lacks its value can take it.
        let mut command = confined(linker, &scratch);
        command.push(&"-o").push(&scratch.path("out"));
        command.words.append(&mut confined(&Invocation::default().with(flags), &scratch).words);
        let output = command.run()?;
        Ok::<_, Error>(output.text.replace(&*scratch.folder().to_string_lossy(), ""))
    };
    memory.verdicts.get(&format!("linker takes {flags:?}"), &mut || {
        if !can_be_arguments(flags) {
            return Ok(false);
        }
        let usual = answer(&[])?;
        Ok(answer(flags)?.lines().all(|line| usual.contains(line)))
    })
}
