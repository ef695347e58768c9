//! Results on stdout, diagnostics on stderr, and exit codes.

use std::io::{self, Write};
use std::process::ExitCode;

use anstyle::{AnsiColor, Style};
use cc_expr_lang::Error;
use cc_expr_lang::Warning;

pub const WIDTH: usize = 80;

pub const BOLD: Style = Style::new().bold();
pub const RED: Style = AnsiColor::Red.on_default().bold();
pub const YELLOW: Style = AnsiColor::Yellow.on_default().bold();
pub const GREEN: Style = AnsiColor::Green.on_default().bold();

pub enum Failure {
    /// A bad expression, a tool that does not work, or a failed check.
    Errors(Vec<String>),
    /// A bad call.
    Usage(String),
    /// Whoever read the output has seen enough.
    ClosedPipe,
}

impl Failure {
    pub fn error(message: String) -> Failure {
        Failure::Errors(vec![message])
    }

    pub fn report(self) -> ExitCode {
        match self {
            Failure::Errors(errors) => {
                errors.iter().for_each(|error| diagnostic(RED, "error", error));
                ExitCode::from(1)
            }
            Failure::Usage(message) => {
                diagnostic(RED, "error", &message);
                ExitCode::from(2)
            }
            Failure::ClosedPipe => ExitCode::SUCCESS,
        }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Failure {
        Failure::error(error.to_string())
    }
}

impl From<Vec<Error>> for Failure {
    fn from(errors: Vec<Error>) -> Failure {
        Failure::Errors(errors.iter().map(Error::to_string).collect())
    }
}

pub fn warning(warning: &Warning) {
    diagnostic(YELLOW, &format!("warning[{}]", warning.lint.name()), &warning.text);
}

pub fn diagnostic(style: Style, label: &str, text: &str) {
    // With stderr gone there is nowhere left to complain.
    let _ = anstream::stderr().write_all(formatted(style, label, text).as_bytes());
}

pub fn formatted(style: Style, label: &str, text: &str) -> String {
    let (headline, rest) = text.split_once('\n').unwrap_or((text, ""));
    let mut shown = format!("{style}{label}{style:#}{BOLD}: {headline}{BOLD:#}\n");
    for line in rest.lines() {
        shown += &match line.strip_prefix("help:") {
            Some(help) => format!("{BOLD}help:{BOLD:#}{help}\n"),
            None if line.trim().bytes().all(|byte| byte == b'^') => format!("{style}{line}{style:#}\n"),
            None => format!("{line}\n"),
        };
    }
    shown
}

/// `text` within 80 columns, with the lines after the first indented.
pub fn wrapped(text: &str) -> String {
    let options =
        textwrap::Options::new(WIDTH).subsequent_indent("      ").word_splitter(textwrap::WordSplitter::NoHyphenation);
    textwrap::fill(text, options.word_separator(textwrap::WordSeparator::AsciiSpace).break_words(false))
}

/// "1 error", "2 errors"
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// Prints text for people, with its styles on a terminal only.
pub fn styled(text: &str) -> Result<(), Failure> {
    write(&mut anstream::stdout(), text)
}

/// Prints data, byte for byte.
pub fn plain(text: &str) -> Result<(), Failure> {
    write(&mut io::stdout(), text)
}

fn write(stdout: &mut dyn Write, text: &str) -> Result<(), Failure> {
    stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()).map_err(|cause| match cause.kind() {
        io::ErrorKind::BrokenPipe => Failure::ClosedPipe,
        _ => Failure::error(format!("cannot write the output: {cause}")),
    })
}

/// An argument as a shell would need it, so that its ends show.
pub fn quoted(argument: &str) -> String {
    if argument.contains(char::is_whitespace) || argument.contains(char::is_control) {
        cc_expr_lang::Value::text(argument).to_string()
    } else {
        argument.to_owned()
    }
}
