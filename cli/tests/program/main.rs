//! The program, end to end.

mod baseline;
mod bindings;
mod builds;
mod certainty;
mod commands;
mod compile_commands;
mod crates;
mod cross_builds;
mod dependencies;
mod docs;
mod generated_bindings;
mod generated_links;
mod links;
mod planted_mistakes;
mod real_crates;
mod released;
mod scripts;
mod target_lints;
mod wrapper;

use std::io::Write;
use std::process::{Command, Stdio};

use cc_expr_tests::package::text;

const PROGRAM: &str = env!("CARGO_BIN_EXE_cc-expr");

fn program(arguments: &[&str]) -> Command {
    let mut command = Command::new(PROGRAM);
    command.args(arguments).env_remove("CC").env_remove("CXX").env_remove("CLICOLOR_FORCE").env_remove("NO_COLOR");
    command
}

#[derive(Debug)]
struct Outcome {
    code: Option<i32>,
    stdout: String,
    stderr: String,
}

fn run_with_stdin(command: &mut Command, stdin: &[u8]) -> Outcome {
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(stdin).unwrap();
    let output = child.wait_with_output().unwrap();
    Outcome { code: output.status.code(), stdout: text(&output.stdout), stderr: text(&output.stderr) }
}

fn run(arguments: &[&str]) -> Outcome {
    run_with_stdin(&mut program(arguments), b"")
}

impl Outcome {
    /// It succeeded, with this on stdout and nothing on stderr.
    #[track_caller]
    fn prints(&self, stdout: &str) {
        assert_eq!((self.code, self.stdout.as_str(), self.stderr.as_str()), (Some(0), stdout, ""));
    }

    #[track_caller]
    fn says(&self, code: i32, in_stderr: &str) -> &Self {
        assert!(self.code == Some(code) && self.stderr.contains(in_stderr), "{self:?}");
        self
    }
}
