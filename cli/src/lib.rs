//! The commands `cc-expr` and `cargo-cc-expr`. Nothing here is a stable interface.

mod args;
mod check;
mod eval;
mod explain;
mod output;
mod package;
mod progress;
mod report;
mod rules;
mod rust_syntax;
mod stack;
mod symbolic;
mod tools;
mod wrapper;

use std::ffi::OsString;
use std::process::ExitCode;

use args::{Cli, Command};
use clap::{CommandFactory, FromArgMatches};
use output::Failure;

/// `name` is how the user calls the program.
pub fn main(name: &'static str, arguments: Vec<OsString>) -> ExitCode {
    if let Some(code) = check::cross::run::roles::play() {
        return code;
    }
    // A wrapped command line is the tool's, `--help` and all, so no parser of ours may see it.
    let outcome = match wrapper::Call::recognise(&arguments) {
        Some(call) => call.run(),
        None => {
            let matches = Cli::command().bin_name(name).no_binary_name(true).get_matches_from(&arguments);
            run(Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit()).command)
                .map(|()| ExitCode::SUCCESS)
        }
    };
    outcome.unwrap_or_else(Failure::report)
}

fn run(command: Command) -> Result<(), Failure> {
    match command {
        Command::Eval(options) => eval::eval(&options),
        Command::Detect(options) => eval::detect(&options),
        Command::Explain(options) => explain::explain(&options),
        Command::Check(options) => check::check(&options),
        Command::CompileCommands(options) => check::cross::compile_commands::write(&options),
        Command::Cc(_) | Command::Ld(_) => {
            Err(Failure::usage("the tool to run must come right after `cc` or `ld`", ""))
        }
    }
}
