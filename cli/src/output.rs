//! Results on stdout, diagnostics on stderr, and exit codes.

use std::io::{self, Write};
use std::process::ExitCode;

use anstyle::{AnsiColor, Style};
use cc_expr_lang::{Error, Excerpt, Warning};

pub const WIDTH: usize = 80;

pub const BOLD: Style = Style::new().bold();
pub const RED: Style = AnsiColor::Red.on_default().bold();
pub const YELLOW: Style = AnsiColor::Yellow.on_default().bold();
pub const GREEN: Style = AnsiColor::Green.on_default().bold();

/// Something to tell the user. It stays in parts until it is printed.
#[derive(Default)]
pub struct Message {
    pub text: String,
    pub excerpts: Vec<Excerpt>,
    pub help: String,
}

pub enum Failure {
    /// A bad expression, a tool that does not work, or a failed check.
    Errors(Vec<Message>),
    /// A bad call, or nothing to check.
    Usage(Message),
    /// Whoever read the output has seen enough.
    ClosedPipe,
}

impl Message {
    pub fn new(text: impl Into<String>, help: impl Into<String>) -> Message {
        Message { text: text.into(), excerpts: Vec::new(), help: help.into() }
    }

    pub fn render(&self, style: Style, label: &str) -> String {
        let text = inert(&self.text);
        let (headline, rest) = text.split_once('\n').unwrap_or((&text, ""));
        let mut shown = format!("{style}{label}{style:#}{BOLD}: {headline}{BOLD:#}\n");
        shown.extend(rest.lines().map(|line| format!("{line}\n")));
        shown.extend(self.excerpts.iter().map(|place| excerpt(place, style)));
        if !self.help.is_empty() {
            shown += &format!("{BOLD}help:{BOLD:#} {}\n", inert(&self.help));
        }
        shown
    }

    /// To stderr. With that gone there is nowhere left to complain.
    pub fn print(&self, style: Style, label: &str) {
        let _ = anstream::stderr().write_all(self.render(style, label).as_bytes());
    }
}

impl From<&Error> for Message {
    fn from(error: &Error) -> Message {
        Message { excerpts: error.excerpts().to_vec(), ..Message::new(error.message(), error.remedy()) }
    }
}

impl Failure {
    pub fn error(text: impl Into<String>, help: impl Into<String>) -> Failure {
        Failure::Errors(vec![Message::new(text, help)])
    }

    pub fn usage(text: impl Into<String>, help: impl Into<String>) -> Failure {
        Failure::Usage(Message::new(text, help))
    }

    pub fn report(self) -> ExitCode {
        let (messages, code) = match self {
            Failure::Errors(errors) => (errors, 1),
            Failure::Usage(message) => (vec![message], 2),
            Failure::ClosedPipe => (Vec::new(), 0),
        };
        messages.iter().for_each(|message| message.print(RED, "error"));
        ExitCode::from(code)
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Failure {
        vec![error].into()
    }
}

impl From<Vec<Error>> for Failure {
    fn from(errors: Vec<Error>) -> Failure {
        Failure::Errors(errors.iter().map(Message::from).collect())
    }
}

pub fn warning(warning: &Warning) {
    let help = warning.note().map_or(warning.help.clone(), |note| format!("{}\nnote: {note}", warning.help));
    let message = Message { excerpts: vec![warning.excerpt.clone()], ..Message::new(&warning.message, help) };
    message.print(YELLOW, &format!("warning[{}]", warning.lint.name()));
}

pub fn note(text: &str) {
    Message::new(text, "").print(BOLD, "note");
}

/// The carets get `style`.
pub fn excerpt(Excerpt { location, lines }: &Excerpt, style: Style) -> String {
    let mut shown = if location.is_empty() { String::new() } else { inert(&format!("  at {location}\n")) };
    for (index, line) in inert(lines).lines().enumerate() {
        shown += &if index == 1 { format!("{style}{line}{style:#}\n") } else { format!("{line}\n") };
    }
    shown
}

/// Text from a crate, made so that neither a terminal nor a CI runner acts on it.
pub fn inert(text: &str) -> String {
    let is_active =
        |c: char| c.is_control() && c != '\n' || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let text = text
        .replace("\r\n", "\n")
        .replace('\t', " ")
        .replace(is_active, "\u{fffd}")
        .replace("##[", "## [")
        .replace("##vso[", "## vso[");
    // GitHub's runner takes a line for a command if it starts with `::`, after any spaces.
    let defused =
        |line: &str| if line.trim_start().starts_with("::") { line.replacen("::", "\\::", 1) } else { line.to_owned() };
    text.split_inclusive('\n').map(defused).collect()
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
    write(&mut anstream::stdout(), text.as_bytes())
}

/// Prints data, byte for byte.
pub fn plain(text: &str) -> Result<(), Failure> {
    bytes(text.as_bytes())
}

pub fn bytes(data: &[u8]) -> Result<(), Failure> {
    write(&mut io::stdout(), data)
}

fn write(stdout: &mut dyn Write, data: &[u8]) -> Result<(), Failure> {
    stdout.write_all(data).and_then(|()| stdout.flush()).map_err(|cause| match cause.kind() {
        io::ErrorKind::BrokenPipe => Failure::ClosedPipe,
        _ => Failure::error(format!("cannot write the output: {cause}"), ""),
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
