//! Asking rustc: its version, a target's facts, and how it links.

mod flags;
mod link;
mod printed_command;

use cc_expr_core::semver;
pub use link::{Attempt, Fidelity, Link};

use crate::memo::{Cell, Memo};
use crate::process::Invocation;
use crate::{Error, Version};

/// What rustc has said.
#[derive(Default)]
pub struct Memory {
    answers: Memo<String>,
    link: Cell<Option<Link>>,
}

fn command() -> Invocation {
    Invocation::of_variable("RUSTC", "rustc")
}

fn answer(arguments: &[&str], memory: &Memory) -> Result<String, Error> {
    const HELP: &str =
        "facts about Rust and the target come from `rustc`, or the program in `RUSTC`; check it and the target";
    let command = command().with(arguments);
    memory.answers.get(&command.to_string(), &mut || {
        let output = command.run().map_err(|error| error.help(HELP))?;
        if output.code != 0 {
            return Err(command.failure("it failed", &output.text, HELP));
        }
        Ok(output.text)
    })
}

fn about(field: &str, memory: &Memory) -> Result<String, Error> {
    let text = answer(&["-vV"], memory)?;
    for line in text.lines() {
        if let Some(value) = line.strip_prefix(field) {
            return Ok(value.trim().to_owned());
        }
    }
    Err(command().with(&["-vV"]).failure(&format!("it printed no `{field}`"), &text, "check `RUSTC`"))
}

pub fn host(memory: &Memory) -> Result<String, Error> {
    about("host:", memory)
}

#[inline]
pub fn version(memory: &Memory) -> Result<Version, Error> {
    let release = about("release:", memory)?;
    semver::Version::parse(&release).map_or_else(|_| release.parse(), |version| Ok(version.into()))
}

/// The target's `cfg` values, one a line.
#[inline]
pub fn cfg(target: &str, memory: &Memory) -> Result<String, Error> {
    answer(&["--print", "cfg", &format!("--target={target}")], memory)
}

/// Tells rustc that a `cfg` exists, with these values or with none. An empty value stands for any.
#[inline]
pub fn declare_cfg(name: &str, values: &[&str]) -> Result<(), Error> {
    static MEMORY: std::sync::OnceLock<Memory> = std::sync::OnceLock::new();
    let memory = MEMORY.get_or_init(Memory::default);
    let name = crate::cargo::cfg_name(name);
    let declaration = match format!("{values:?}") {
        _ if values.is_empty() => format!("cfg({name})"),
        _ if values.contains(&"") => format!("cfg({name}, values(any()))"),
        list => format!("cfg({name}, values({}))", &list[1..list.len() - 1]),
    };
    // Cargo before 1.80 may warn of this directive. A variable that came after that spares a look at rustc.
    let is_understood = crate::cargo::variable("CARGO_CFG_FEATURE").is_some()
        || version(memory).map_or(true, |version| version >= Version::new(&[1, 80]));
    if is_understood {
        crate::cargo::emit_once("rustc-check-cfg", &declaration)?;
    }
    Ok(())
}
