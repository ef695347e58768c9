//! The `cc-expr` program.

mod check;
mod eval;
mod explain;
mod installed;
mod options;
mod output;
mod wrapper;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::Parser;
use options::{Cli, Command};
use output::Failure;

fn main() -> ExitCode {
    let arguments: Vec<OsString> = std::env::args_os().skip(1).collect();
    // A wrapped command line is the tool's, `--help` and all, so no parser of ours may see it.
    let outcome = match wrapper::Call::recognise(&arguments) {
        Some(call) => call.run(),
        None => run(Cli::parse().command).map(|()| ExitCode::SUCCESS),
    };
    outcome.unwrap_or_else(Failure::report)
}

fn run(command: Command) -> Result<(), Failure> {
    match command {
        Command::Eval(options) => eval::eval(&options),
        Command::Detect(options) => eval::detect(&options),
        Command::Explain(source) => explain::explain(&source.compile()?),
        Command::Check(options) => check::check(&options),
        Command::Cc(_) | Command::Ld(_) => {
            Err(Failure::Usage("the tool to run must come right after `cc` or `ld`".into()))
        }
    }
}
