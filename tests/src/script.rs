//! Runs a part of a test as Cargo would run a build script, in a process of its own and with no Cargo.

use std::panic::AssertUnwindSafe;
use std::process::{Command, Output};

use crate::package::{run, text};
use crate::tools::Toolbox;
use crate::TRIPLE;

const IS_SCRIPT: &str = "CC_EXPR_TEST_IS_SCRIPT";
const START: &str = "the script starts\n";

pub struct Script {
    test: String,
    /// The package's folder, where the script runs.
    pub package: Toolbox,
    pub out_dir: Toolbox,
}

/// This must come first in a test: the new process runs that test, gets here, runs `body` and ends.
pub fn script<F: FnOnce()>(body: F) -> Script {
    if std::env::var_os(IS_SCRIPT).is_some() {
        print!("{START}");
        std::process::exit(if std::panic::catch_unwind(AssertUnwindSafe(body)).is_ok() { 0 } else { 101 });
    }
    let (_crate, test) = std::any::type_name::<F>().trim_end_matches("::{{closure}}").split_once("::").unwrap();
    Script { test: test.to_owned(), package: Toolbox::default(), out_dir: Toolbox::default() }
}

impl Script {
    pub fn command(&self, variables: &[(&str, &str)]) -> Command {
        let mut command = Command::new(std::env::current_exe().unwrap());
        command.args([&self.test, "--exact", "--nocapture", "--include-ignored"]).env(IS_SCRIPT, "1");
        command.current_dir(self.package.dir()).env("CARGO_MANIFEST_DIR", self.package.dir());
        command.env("OUT_DIR", self.out_dir.dir());
        command.envs([("TARGET", TRIPLE), ("HOST", TRIPLE), ("OPT_LEVEL", "0"), ("DEBUG", "false")]);
        for name in ["CC", "CXX", "CFLAGS", "CXXFLAGS", "CARGO_ENCODED_RUSTFLAGS"] {
            command.env_remove(name);
        }
        command.envs(variables.iter().copied());
        command
    }

    /// What the script printed on stdout.
    #[track_caller]
    pub fn succeeds(&self, variables: &[(&str, &str)]) -> String {
        stdout(&run(&mut self.command(variables), true))
    }

    /// The last line that it printed. Those before it are directives.
    #[track_caller]
    pub fn answer(&self, variables: &[(&str, &str)]) -> String {
        self.succeeds(variables).lines().last().unwrap_or_default().to_owned()
    }

    /// What the script printed on stderr.
    #[track_caller]
    pub fn fails(&self, variables: &[(&str, &str)]) -> String {
        text(&run(&mut self.command(variables), false).stderr)
    }
}

#[track_caller]
pub fn stdout(output: &Output) -> String {
    text(&output.stdout).split_once(START).expect("the test was found, and began with `script`").1.to_owned()
}

/// For a script: one of the variables that its test gave it.
pub fn given(name: &str) -> String {
    std::env::var(name).unwrap_or_default()
}
