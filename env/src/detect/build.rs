//! Asking the `cc` crate what a `Build` would run.

use cc_expr_lang::facts::Family;

use super::{rustc, Machine};
use crate::process::{Invocation, Scratch};
use crate::{cargo, Error, ErrorKind, Tool};

/// What `cc` reads to choose a compiler and its flags. The first also come in forms for the target.
const BY_TARGET: [[&str; 3]; 2] = [["CC", "CFLAGS", "CPPFLAGS"], ["CXX", "CXXFLAGS", "CPPFLAGS"]];
const PLAIN: &[&str] = &[
    "CC_KNOWN_WRAPPER_CUSTOM",
    "CC_PREFER_CLANG_CL_OVER_MSVC",
    "CC_SHELL_ESCAPED_FLAGS",
    "CRATE_CC_NO_DEFAULTS",
    "CROSS_COMPILE",
    "SDKROOT",
    "WASI_SDK_PATH",
    "WASI_SYSROOT",
];

/// The compiler with its wrapper and the arguments within `CC`, but none of the build's flags. It starts no compiler.
pub fn launcher(build: &cc::Build, machine: &Machine) -> Result<Invocation, Error> {
    if machine.talks_to_cargo {
        watch_variables(is_cpp(build))?;
    }
    let tool = guess(build, machine)?;
    let mut command = invocation(&tool);
    let flags = command.words.split_off(command.words.len() - tool.args().len());
    let mut is_leading = true;
    for flag in flags {
        // `cmd /c emcc.bat` comes partly as flags.
        let text = flag.to_string_lossy();
        is_leading &= !text.starts_with('-');
        if is_leading && tool.path().ends_with("cmd") || text.starts_with("--driver-mode=") {
            command.words.push(flag);
        }
    }
    // `cc` sets one or the other by the family, and `Invocation::run` sets both.
    command.env.retain(|(name, _)| name != "LC_ALL" && name != "VSLANG");
    Ok(command)
}

/// The whole command, the family that `cc` writes flags for, and whether the language is C++.
pub fn full_command(
    build: &cc::Build,
    found: Option<Tool>,
    machine: &Machine,
) -> Result<(Invocation, Family, bool), Error> {
    let mut tool = guess(build, machine)?;
    let is_right = match found {
        Some(Tool::Gcc) => tool.is_like_gnu(),
        Some(Tool::Clang | Tool::AppleClang) => tool.is_like_clang(),
        Some(Tool::Msvc | Tool::ClangCl) => {
            tool.is_like_msvc() && tool.is_like_clang_cl() == (found == Some(Tool::ClangCl))
        }
        _ => false,
    };
    if !is_right || has_conditional_flags(build) {
        // What `cc` is about to do, first done under our time limit.
        let launcher = launcher(build, machine)?;
        machine.memory.verdicts.get(&format!("preprocesses {}", launcher.key()), &mut || {
            let scratch = Scratch::new()?;
            Ok(launcher.with(&["-E"]).push(&scratch.write("empty.c", "")?).run()?.code == 0)
        })?;
        tool = ask(&mut build.clone(), machine)?;
    }
    let family = match (tool.is_like_msvc(), tool.is_like_clang()) {
        (true, _) => Family::Msvc,
        (_, true) => Family::Clang,
        _ => Family::Gnu,
    };
    Ok((invocation(&tool), family, is_cpp(build)))
}

/// What `cc` would run if the compiler is of the family that its file name suggests, and takes no conditional flag.
///
/// To know better `cc` starts the compiler up to three times, with no time limit. Given a folder that cannot exist for
/// its test files, it starts nothing and remembers nothing.
fn guess(build: &cc::Build, machine: &Machine) -> Result<cc::Tool, Error> {
    ask(build.clone().out_dir("\0"), machine)
}

/// Whether `cc` may have flags to test first: those of `flag_if_supported`, or those that it takes over from rustc's.
fn has_conditional_flags(build: &cc::Build) -> bool {
    // There is no getter, so look for whatever stands before such a flag in the `Debug` text.
    let sample = format!("{:?}", cc::Build::new().flag_if_supported("sample"));
    let mark = sample.split_once("sample").and_then(|(before, _)| before.get(before.len().saturating_sub(12)..));
    let has_rustflags = cargo::variable("CARGO_ENCODED_RUSTFLAGS").is_some_and(|flags| !flags.is_empty());
    has_rustflags || format!("{build:?}").contains(mark.unwrap_or_default())
}

fn ask(build: &mut cc::Build, machine: &Machine) -> Result<cc::Tool, Error> {
    // `cc` would print the variables that it reads as they are, line breaks and all.
    build.cargo_metadata(false).cargo_warnings(false).cargo_debug(false).emit_rerun_if_env_changed(false);
    let mut answer = build.try_get_compiler();
    // Outside a build script `cc` needs three settings. Each is supplied only if those before it were not enough.
    for setting in 0..3 {
        if answer.is_ok() {
            break;
        }
        match setting {
            0 => build.opt_level(0),
            _ if machine.talks_to_cargo => break,
            1 => build.host(&rustc::host(&machine.memory)?),
            _ => build.target(&rustc::host(&machine.memory)?),
        };
        answer = build.try_get_compiler();
    }
    answer.map_err(|cause| {
        Error::new(ErrorKind::Tool, &format!("the `cc` crate finds no compiler: {cause}"))
            .help("name one in `CC` or `CXX`")
    })
}

fn invocation(tool: &cc::Tool) -> Invocation {
    let command = tool.to_command();
    let mut invocation = Invocation::default();
    invocation.push(&command.get_program());
    for argument in command.get_args() {
        invocation.push(&argument);
    }
    for (name, value) in command.get_envs() {
        invocation.env.push((name.to_owned(), value.unwrap_or_default().to_owned()));
    }
    invocation
}

/// `Build` has no getter for its language, but its `Debug` text shows every field: it is C++ if making it so changes
/// nothing. This holds whatever the field is called and whatever the flags say.
fn is_cpp(build: &cc::Build) -> bool {
    let mut copy = build.clone();
    let mut verdict = false;
    // Neither matches only if another thread is changing the cache that clones share.
    for _ in 0..100 {
        let as_it_is = format!("{copy:?}");
        verdict = as_it_is == format!("{:?}", copy.cpp(true));
        if verdict || as_it_is == format!("{:?}", copy.cpp(false)) {
            break;
        }
        copy = build.clone();
    }
    verdict
}

fn watch_variables(is_cpp: bool) -> Result<(), Error> {
    let target = cargo::variable("TARGET").unwrap_or_default();
    let side = if cargo::variable("HOST").as_ref() == Some(&target) { "HOST" } else { "TARGET" };
    for name in BY_TARGET[usize::from(is_cpp)] {
        cargo::watch_variable(&format!("{name}_{target}"))?;
        cargo::watch_variable(&format!("{name}_{}", target.replace(['-', '.'], "_")))?;
        cargo::watch_variable(&format!("{side}_{name}"))?;
        cargo::watch_variable(name)?;
    }
    PLAIN.iter().try_for_each(|name| cargo::watch_variable(name))
}
