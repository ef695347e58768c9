//! The lints that need a target, its compiler or the script's Rust, and so are not in the macros.

mod baseline;
mod cl;
mod script;

use cc_expr_lang::facts::Tool;
use cc_expr_lang::Lint;
use cc_expr_lang::{Goal, Value};
pub use script::{is_allowed, of_script};

use super::explore::{Sighting, Thing};
use super::finding::{Finding, Kind, Level};
use super::platforms::Platform;
use crate::rules::Call;
use crate::symbolic::{wording, Target};

/// What a lint says, wherever the flag or the library was found.
pub struct Remark {
    pub lint: Lint,
    pub level: Level,
    pub message: String,
    pub help: String,
}

pub fn gnu_flag_for_cl(flag: &str) -> Option<Remark> {
    let (level, effect) = match cl::reaction(flag)? {
        cl::Reaction::Stops => (Level::Error, "stops on it with D8021"),
        cl::Reaction::Ignores => (Level::Warning, "ignores it with a warning"),
    };
    let message = format!("`{flag}` reaches Microsoft's `cl`, which {effect}");
    let help = "give it only to the other compilers, or only if it is supported".to_owned();
    Some(Remark { lint: Lint::GnuFlagForCl, level, message, help })
}

/// `library` is as `rustc-link-lib` has it.
pub fn lib_prefix(library: &str, target: &Target) -> Option<Remark> {
    let (kind, name) = library.split_once('=').unwrap_or(("", library));
    let bare = name.strip_prefix("lib").filter(|bare| !bare.is_empty())?;
    let is_taken_as_it_is = ["+verbatim", "framework", "raw-dylib"].iter().any(|word| kind.contains(word));
    if is_taken_as_it_is || target.triple.ends_with("msvc") || target.triple.ends_with("uefi") {
        return None;
    }
    let message = format!("for `{name}` the linker looks for `lib{name}.a`, since it adds `lib` itself");
    Some(Remark { lint: Lint::LibPrefix, level: Level::Warning, message, help: format!("off MSVC, write `{bare}`") })
}

/// For a flag that all of `sources` get.
pub fn above_baseline(flag: &str, target: &Target, sources: &[&str]) -> Option<Remark> {
    let needed = baseline::beyond(flag, target)?;
    // Such a library holds only the fast paths, which other code chooses among.
    if !sources.is_empty() && sources.iter().all(|source| baseline::is_named_for_instructions(source)) {
        return None;
    }
    let message =
        format!("with `{flag}` the whole library needs {needed}, and dies on an older processor of the target");
    let help = "give it only to files that are chosen at run time, or only when Rust's own target features allow it";
    Some(Remark { lint: Lint::AboveBaseline, level: Level::Warning, message, help: help.to_owned() })
}

/// `all` is what the call gives on this platform.
pub fn of_rule(call: &Call, platform: Platform<'_>, sighting: &Sighting, all: &[Sighting]) -> Option<Finding> {
    let mut remark = match &sighting.thing {
        Thing::Flag(flag, _) if platform.compiler == Tool::Msvc && !is_chosen_by(sighting, &["supports("]) => {
            let help = format!("write `!like.msvc ? {0}`, or `supported({0})`", Value::text(&flag[0]));
            Remark { help, ..gnu_flag_for_cl(&flag[0])? }
        }
        Thing::Library(library) => lib_prefix(library, platform.target)?,
        // The `Build` that flags are handed to may be one of several, each for its own instructions.
        Thing::LibraryFlag(flag) if call.program.goal == Goal::Build || flag.starts_with("-march=") => {
            let is_asked_for = is_chosen_by(sighting, &["feature(", "target.features", "target.cpu", "env."]);
            let sources =
                all.iter()
                    .filter_map(|other| if let Thing::Source(path) = &other.thing { Some(&**path) } else { None });
            baseline::beyond(flag, platform.target)?;
            above_baseline(flag, platform.target, &Vec::from_iter(sources))
                .filter(|_| !is_asked_for && !call.is_conditional)?
        }
        _ => return None,
    };
    // Rust that is not read may keep the flag from that compiler.
    let inputs = Vec::from_iter(call.inputs.iter().map(|input| &*input.name));
    if call.is_conditional
        || is_chosen_by(sighting, &inputs)
        || call.usage != crate::rules::Usage::Flags && !call.title.is_empty()
    {
        remark.level = Level::Warning;
    }
    let is_allowed =
        call.program.notes.allowed.iter().any(|(lint, rule)| *lint == remark.lint && rule.contains(sighting.span));
    let kind = Kind::Lint(remark.lint.name());
    (!is_allowed).then(|| Finding::new(remark.level, kind, remark.message, remark.help, call, sighting.span))
}

/// Whether a condition on the way to `sighting` names one of `subjects`.
pub fn is_chosen_by(sighting: &Sighting, subjects: &[&str]) -> bool {
    let mut conditions = sighting.region.values.iter().map(|values| wording::condition(values));
    conditions.any(|condition| subjects.iter().any(|subject| condition.contains(subject)))
}
