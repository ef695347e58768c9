//! `cc` and `ld`: please_cc's interface.

use std::ffi::{OsStr, OsString};
use std::process::{Command, ExitCode};

use cc_expr_core::compiler_args::{self, program_name, Dialect, Role};
use cc_expr_detect::Reader;
use cc_expr_detect::{Env, GivenCommand, Overrides};
use cc_expr_lang::interpret;
use cc_expr_lang::Lint;
use cc_expr_lang::{compile, Options, Text};

use crate::output::{self, Failure, Message, BOLD};

/// Programs whose first argument is the rest of the tool's name.
const LAUNCHERS: &[&str] = &["ccache", "sccache", "distcc", "icecc", "buildcache", "zig", "xcrun", "env"];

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
                Failure::error(format!("{argument:?} is not UTF-8"), "pass such text as an argument of its own")
            })?;
            let compile = if is_verbose { cc_expr_lint::compile } else { compile };
            let program = compile(Text::Inline(text), Options { unknown_is_nil: true, ..Options::default() })?;
            program
                .warnings
                .iter()
                .filter(|warning| is_verbose || warning.lint == Lint::UnknownName)
                .for_each(output::warning);
            let facts = env.get_or_insert_with(|| self.env(&[&line, &self.arguments[position..]].concat()));
            let chosen: Vec<OsString> =
                interpret(&program, &Reader(facts))?.to_texts().into_iter().map(OsString::from).collect();
            if chooses_tool(&chosen) {
                env = None;
            }
            line.extend(chosen);
        }
        if is_verbose {
            let words: Vec<_> =
                [self.tool].into_iter().chain(&line).map(|word| output::quoted(&word.to_string_lossy())).collect();
            Message::new(words.join(" "), "").print(BOLD, "cc-expr");
        }
        hand_over(Command::new(self.tool).args(line)).map_err(|cause| {
            Failure::error(format!("cannot run `{}`: {cause}", self.tool.display()), "check that it is installed")
        })
    }

    /// The facts of the tool, as `line` runs it.
    fn env(&self, line: &[OsString]) -> Env {
        let mut words = vec![self.tool.clone()];
        words.extend(line.iter().filter(|word| expression(word).is_none()).cloned());
        let is_launched = |pair: &[OsString]| {
            LAUNCHERS.contains(&&*program_name(&pair[0])) && !pair[1].as_encoded_bytes().starts_with(b"-")
        };
        let program_length = Some(1 + words.windows(2).take_while(|pair| is_launched(pair)).count());
        let target = std::env::var("CC_EXPR_TARGET").ok().filter(|target| !target.is_empty());
        let (overrides, command) =
            (Overrides { target, ..Overrides::default() }, GivenCommand { words, program_length });
        if self.is_linker {
            overrides.linker(command)
        } else {
            overrides.compiler(command)
        }
    }
}

/// Whether the next expression must look at the tools again. Apple's switch of linker stays unseen, as in please_cc.
fn chooses_tool(chosen: &[OsString]) -> bool {
    let arguments = compiler_args::read(chosen, Dialect::Gnu);
    arguments.iter().any(|argument| argument.role == Role::Tool && !argument.name.starts_with("-ld"))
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
