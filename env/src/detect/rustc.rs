//! Asking rustc: its version, a target's facts, and how it links.

use std::ffi::OsString;

use cc_expr_lang::semver;

use super::{choosing_arguments, Memory};
use crate::cargo::{variable, watch_variable};
use crate::process::{Invocation, Output, Scratch};
use crate::{Error, Version};

/// The second is for targets with no standard library.
const PROGRAMS: [&str; 2] = [
    "fn main() {}\n",
    "#![no_std]\n#![no_main]\n#[panic_handler]\nfn panic(_: &core::panic::PanicInfo) -> ! { loop {} }\n",
];

fn command(arguments: &[&str]) -> Invocation {
    Invocation { words: vec![std::env::var_os("RUSTC").unwrap_or_else(|| "rustc".into())], env: Vec::new() }
        .with(arguments)
}

fn lines(arguments: &[&str], memory: &Memory) -> Result<Vec<String>, Error> {
    const HELP: &str =
        "facts about Rust and the target come from `rustc`, or the program in `RUSTC`; check it and the target";
    let command = command(arguments);
    memory.texts.get(&command.key(), &mut || {
        let output = command.run().map_err(|error| error.help(HELP))?;
        if output.code != 0 {
            return Err(command.failure("it failed", &output.text, HELP));
        }
        let mut lines = Vec::new();
        for line in output.text.lines() {
            lines.push(line.to_owned());
        }
        Ok(lines)
    })
}

fn about(field: &str, memory: &Memory) -> Result<String, Error> {
    let lines = lines(&["-vV"], memory)?;
    for line in &lines {
        if let Some(value) = line.strip_prefix(field) {
            return Ok(value.trim().to_owned());
        }
    }
    Err(command(&["-vV"]).failure(&format!("it printed no `{field}`"), &lines.join("\n"), "check `RUSTC`"))
}

pub fn host(memory: &Memory) -> Result<String, Error> {
    about("host:", memory)
}

pub fn version(memory: &Memory) -> Result<Version, Error> {
    let release = about("release:", memory)?;
    semver::Version::parse(&release).map_or_else(|_| release.parse(), |version| Ok(version.into()))
}

pub fn cfg(target: &str, memory: &Memory) -> Result<Vec<String>, Error> {
    lines(&["--print", "cfg", &format!("--target={target}")], memory)
}

/// How rustc links this build script's package.
pub struct Link {
    /// The program that it runs, with the arguments that choose a linker.
    pub command: Invocation,
    /// Whether that is a C compiler and not the linker itself.
    pub is_driver: bool,
    has_std: bool,
}

impl Link {
    pub fn find(memory: &Memory) -> Result<Link, Error> {
        // Cargo does not rerun a build script when the linker changes.
        let target = variable("TARGET").unwrap_or_default().to_ascii_uppercase().replace(['-', '.'], "_");
        watch_variable(&format!("CARGO_TARGET_{target}_LINKER"))?;
        let found = memory.texts.get("rustc link", &mut || {
            let mut failure = None;
            for has_std in [true, false] {
                let (command, output) = link(has_std, &["--print", "link-args"])?;
                if let Some(line) = output.text.lines().find(|line| line.contains("\" \"") && !line.starts_with(' ')) {
                    return Ok(vec![has_std.to_string(), line.to_owned()]);
                }
                let help = "the linker is found by linking an empty program; check that the target is installed";
                failure.get_or_insert(command.failure("it did not link", &output.text, help));
            }
            Err(failure.expect("there were two attempts"))
        })?;
        let mut command = parse_command(&found[1]);
        let is_driver = command.any(&|word| word.starts_with("-Wl,") || word == "-nodefaultlibs");
        let mut words = choosing_arguments(command.words.get(1..).unwrap_or_default());
        words.insert(0, command.words.first().cloned().unwrap_or_default());
        command.words = words;
        Ok(Link { command, is_driver, has_std: found[0] == "true" })
    }

    /// Links an empty program with these linker arguments.
    pub fn attempt(&self, arguments: &[&str]) -> Result<(Invocation, Output), Error> {
        let mut options = String::new();
        for argument in arguments {
            options += &format!("-Clink-arg={argument}\0");
        }
        link(self.has_std, &Vec::from_iter(options.split_terminator('\0')))
    }
}

fn link(has_std: bool, options: &[&str]) -> Result<(Invocation, Output), Error> {
    let scratch = Scratch::new()?;
    let source = scratch.write("probe.rs", PROGRAMS[usize::from(!has_std)])?;
    let mut rustc = command(&["--edition=2021", &format!("--target={}", variable("TARGET").unwrap_or_default())]);
    rustc.push(&source).push(&"--out-dir").push(&scratch.folder());
    if !has_std {
        rustc.push(&"-Cpanic=abort");
    }
    if let Some(linker) = std::env::var_os("RUSTC_LINKER") {
        let mut option = OsString::from("-Clinker=");
        option.push(linker);
        rustc.push(&option);
    }
    for flag in variable("CARGO_ENCODED_RUSTFLAGS").unwrap_or_default().split_terminator('\x1f') {
        rustc.push(&flag);
    }
    // The user's lints are for the user's code. rustc refuses this option twice.
    if !rustc.any(&|word| word.starts_with("--cap-lints")) {
        rustc.push(&"--cap-lints=allow");
    }
    let rustc = rustc.with(options);
    let output = rustc.run()?;
    Ok((rustc, output))
}

/// Reads a command as Rust's `Debug` prints one: `env -u OLD NAME="value" "program" "argument"`.
fn parse_command(line: &str) -> Invocation {
    let mut command = Invocation::default();
    let mut rest = line;
    while let Some((before, quoted)) = rest.split_once('"') {
        let (mut word, mut characters) = (String::new(), quoted.chars());
        while let Some(character) = characters.next().filter(|character| *character != '"') {
            word.push(match (character, characters.as_str().split_once('}')) {
                ('\\', Some((code, after))) if code.starts_with("u{") => {
                    characters = after.chars();
                    u32::from_str_radix(&code[2..], 16).ok().and_then(char::from_u32).unwrap_or('?')
                }
                ('\\', _) => characters.next().unwrap_or('\\'),
                _ => character,
            });
        }
        rest = characters.as_str();
        match before.rsplit(' ').next().and_then(|name| name.strip_suffix('=')) {
            Some(name) => command.env.push((name.into(), word.into())),
            None => command.words.push(word.into()),
        }
    }
    command
}

#[cfg(test)]
mod tests {
    use super::parse_command;

    #[test]
    fn reads_variables_and_quoted_words() {
        let command = parse_command(r#"env -u SDKROOT LC_ALL="C" PATH="/a b" "cc" "-B\"x\\y" "e\u{301}" "k=" "v""#);
        assert_eq!(command.words, ["cc", "-B\"x\\y", "e\u{301}", "k=", "v"]);
        assert_eq!(command.env, [("LC_ALL".into(), "C".into()), ("PATH".into(), "/a b".into())]);
    }
}
