//! `cc` and `ld`: please_cc's interface.

use std::ffi::{OsStr, OsString};
use std::path::Path;
use std::process::{Command, ExitCode};

use cc_expr_env::{choosing_arguments, Env, Reader, Standalone};
use cc_expr_lang::lint::Lint;
use cc_expr_lang::plan::interpret;
use cc_expr_lang::{compile, Options, Text};

use crate::output::{self, Failure, BOLD};

/// Programs whose first argument is the rest of the tool's name.
const LAUNCHERS: &[&str] = &["ccache", "sccache", "distcc", "icecc", "buildcache", "zig", "xcrun", "env"];
/// The options that bear on a probe: with a value in the next argument, and then by how they start.
const PROBED_PAIRS: &[&str] = &["-I", "-isystem", "-iquote", "-idirafter", "-D", "-U", "-L", "-F"];
const PROBED_STARTS: &[&str] =
    &["-I", "-isystem", "-D", "-U", "-L", "-O", "-std", "-f", "-m", "-W", "-nostd", "-pthread"];
/// Options whose next argument is meant for some other tool.
const PASSING: &[&str] = &["-Xlinker", "-Xclang", "-Xassembler", "-Xpreprocessor", "-mllvm", "-framework", "-o"];

pub struct Call<'a> {
    is_linker: bool,
    tool: &'a OsString,
    arguments: &'a [OsString],
}

/// The text between the braces, if `argument` is an expression.
fn expression(argument: &OsStr) -> Option<&[u8]> {
    argument.as_encoded_bytes().strip_prefix(b"{{ ")?.strip_suffix(b" }}")
}

impl<'a> Call<'a> {
    pub fn recognise(arguments: &'a [OsString]) -> Option<Self> {
        let [mode, tool, arguments @ ..] = arguments else { return None };
        let is_wrapped = (mode == "cc" || mode == "ld") && !tool.as_encoded_bytes().starts_with(b"-");
        is_wrapped.then(|| Call { is_linker: mode == "ld", tool, arguments })
    }

    pub fn run(&self) -> Result<ExitCode, Failure> {
        let is_verbose = std::env::var_os("CC_EXPR_VERBOSE").is_some_and(|value| !value.is_empty() && value != "0");
        let mut line = Vec::with_capacity(self.arguments.len());
        let mut env = None;
        for (position, argument) in self.arguments.iter().enumerate() {
            let Some(text) = expression(argument) else {
                line.push(argument.clone());
                continue;
            };
            let text = String::from_utf8(text.to_vec()).map_err(|_| {
                Failure::error(format!("{argument:?} is not UTF-8\nhelp: pass such text as an argument of its own"))
            })?;
            let program =
                compile(Text::Inline(text), Options { unknown_is_nil: true, lints: is_verbose, ..Options::default() })?;
            program
                .warnings
                .iter()
                .filter(|warning| is_verbose || warning.lint == Lint::UnknownName)
                .for_each(output::warning);
            let facts = env.get_or_insert_with(|| self.env(&[&line, &self.arguments[position..]].concat()));
            let chosen: Vec<OsString> = interpret(&program, &Reader(facts))?.into_iter().map(OsString::from).collect();
            // The next expression must see the linker that this one chose. Apple's switch stays unseen, as in please_cc.
            if choosing_arguments(&chosen)
                .iter()
                .any(|choice| !choice.to_string_lossy().contains("-ld_") && choice != "-ld64")
            {
                env = None;
            }
            line.extend(chosen);
        }
        if is_verbose {
            let words: Vec<_> =
                [self.tool].into_iter().chain(&line).map(|word| output::quoted(&word.to_string_lossy())).collect();
            output::diagnostic(BOLD, "cc-expr", &words.join(" "));
        }
        hand_over(Command::new(self.tool).args(line)).map_err(|cause| {
            Failure::error(format!(
                "cannot run `{}`: {cause}\nhelp: check that it is installed",
                self.tool.to_string_lossy()
            ))
        })
    }

    /// The tool with the arguments that change what it is and what it takes, and none that names an input or an output.
    fn env(&self, line: &[OsString]) -> Env {
        let mut command = vec![self.tool.clone()];
        let mut rest = line.iter().filter(|word| expression(word).is_none()).peekable();
        while is_launcher(&command[command.len() - 1]) {
            let Some(next) = rest.next_if(|word| !word.as_encoded_bytes().starts_with(b"-")) else { break };
            command.push(next.clone());
        }
        let line: Vec<OsString> = rest.flat_map(with_response_file).collect();
        let target = std::env::var("CC_EXPR_TARGET").ok().filter(|target| !target.is_empty());
        let standalone = Standalone { target, features: Vec::new(), is_cpp: is_cpp(&line) };
        let choosing = choosing_arguments(&line);
        if !self.is_linker {
            command.extend(probed_arguments(&line).filter(|word| !choosing.contains(word)).cloned());
        }
        command.extend(choosing);
        if self.is_linker {
            standalone.linker(command)
        } else {
            standalone.compiler(command)
        }
    }
}

fn is_launcher(program: &OsStr) -> bool {
    Path::new(program).file_stem().is_some_and(|name| LAUNCHERS.iter().any(|launcher| name == *launcher))
}

/// The words in `@file`, or else the word itself.
fn with_response_file(word: &OsString) -> Vec<OsString> {
    let file = word.to_str().and_then(|word| word.strip_prefix('@')).filter(|file| Path::new(file).is_file());
    match file.and_then(|file| shlex::split(&std::fs::read_to_string(file).ok()?)) {
        Some(words) => words.into_iter().map(OsString::from).collect(),
        None => vec![word.clone()],
    }
}

fn is_cpp(line: &[OsString]) -> bool {
    let is_cpp_file = |word: &OsString| {
        Path::new(word)
            .extension()
            .is_some_and(|extension| ["cc", "cpp", "cxx", "c++", "C", "mm"].iter().any(|cpp| extension == *cpp))
    };
    line.iter().any(|word| word == "-xc++" || is_cpp_file(word)) || line.windows(2).any(|pair| pair == ["-x", "c++"])
}

fn probed_arguments(line: &[OsString]) -> impl Iterator<Item = &OsString> {
    let mut previous = "";
    line.iter().filter(move |word| {
        let text = word.to_str().unwrap_or_default();
        let before = std::mem::replace(&mut previous, text);
        let is_for_another_tool = PASSING.contains(&text) || PASSING.contains(&before);
        // With these the compiler would run the linker, or stop before it.
        let changes_steps = text.starts_with("-Wl,") || text.starts_with("-Wp,") || text == "-fsyntax-only";
        let is_probed = PROBED_PAIRS.contains(&text) || PROBED_STARTS.iter().any(|start| text.starts_with(start));
        PROBED_PAIRS.contains(&before) || is_probed && !is_for_another_tool && !changes_steps
    })
}

#[cfg(unix)]
fn hand_over(command: &mut Command) -> std::io::Result<ExitCode> {
    Err(std::os::unix::process::CommandExt::exec(command))
}

/// Windows cannot replace a process. Its exit codes do not fit `ExitCode`.
#[cfg(not(unix))]
fn hand_over(command: &mut Command) -> std::io::Result<ExitCode> {
    std::process::exit(command.status()?.code().unwrap_or(1))
}
