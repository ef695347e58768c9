//! What this program does when Cargo or a build script runs it in another's place.
//!
//! A file beside the copy that is run names its role. A variable would not serve, since a script may clear them.

mod compiler;
mod link;
mod rustc;
mod script;

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, ExitStatus};
use std::{fs, io};

use serde::{Deserialize, Serialize};

use super::record::{self, Plan, RUN_VARIABLE};
use super::toolchain::{self, Toolchain};

const ROLE_FILE: &str = "cc-expr-role.json";

#[derive(Serialize, Deserialize)]
pub enum Role {
    Rustc,
    /// In the place of the build script that is now this file.
    Script(PathBuf),
    /// Chooses a target's tools, in the variables that its scripts get.
    FindTools,
    /// Any of these tools, by the name that it is called.
    Tools(Box<Toolchain>),
}

pub fn executable(folder: &Path, name: &str) -> PathBuf {
    folder.join(format!("{name}{}", std::env::consts::EXE_SUFFIX))
}

impl Role {
    /// Puts the program into `folder` under each of `names`. `work` is our folder.
    pub fn install(&self, work: &Path, folder: &Path, names: &[&str]) -> io::Result<()> {
        fs::create_dir_all(folder)?;
        for file in names.iter().map(|name| executable(folder, name)).filter(|file| !file.exists()) {
            fs::hard_link(work.join("program"), &file).or_else(|_| fs::copy(work.join("program"), &file).map(drop))?;
        }
        record::write(&folder.join(ROLE_FILE), self)
    }
}

/// `None` if this copy of the program has no role.
pub fn play() -> Option<ExitCode> {
    let program = std::env::current_exe().ok()?;
    let role = record::read(&program.with_file_name(ROLE_FILE)).ok()?;
    let arguments = Vec::from_iter(std::env::args_os().skip(1));
    let outcome = match role {
        Role::Rustc => rustc::run(&arguments),
        Role::Script(script) => script::run(&script),
        Role::FindTools => find_tools(&PathBuf::from_iter(&arguments)),
        Role::Tools(toolchain) => run_tool(&toolchain, &program, &arguments),
    };
    Some(outcome.unwrap_or_else(|cause| {
        eprintln!("cc-expr: {cause}");
        ExitCode::FAILURE
    }))
}

/// The folder of the run that this process is part of, and its plan.
fn run_at_hand() -> io::Result<(PathBuf, Plan)> {
    let folder = PathBuf::from(std::env::var_os(RUN_VARIABLE).unwrap_or_default());
    if !record::is_alive(&folder) {
        return Err(io::Error::other("this is part of `check --build`, which is not running"));
    }
    let plan = record::read(&folder.join("plan.json"))?;
    Ok((folder, plan))
}

/// The answer goes to a file, since `cc` may print too.
fn find_tools(answer: &Path) -> io::Result<ExitCode> {
    let (_, plan) = run_at_hand()?;
    let install = |toolchain: &Toolchain| {
        Role::Tools(Box::new(toolchain.clone())).install(&plan.folder, &toolchain.folder, &toolchain.names())
    };
    record::write(answer, &toolchain::find(&plan.folder, plan.zig.as_ref(), &install)?)?;
    Ok(ExitCode::SUCCESS)
}

fn run_tool(toolchain: &Toolchain, program: &Path, arguments: &[OsString]) -> io::Result<ExitCode> {
    let is_called = |name: &str| toolchain.program(name).file_name() == program.file_name();
    for (compiler, is_cpp) in [(&toolchain.c, false), (&toolchain.cpp, true)] {
        if is_called(&compiler.name) {
            return compiler::run(toolchain, is_cpp, arguments);
        }
    }
    match toolchain.archivers.iter().find(|(name, _)| is_called(name)).map(|(_, words)| &words[..]) {
        Some([program, words @ ..]) => Ok(exit_code(Command::new(program).args(words).args(arguments).status()?)),
        // Where only flags are judged no one reads the archive, and the script only needs it to be there.
        _ => {
            let words = Vec::from_iter(arguments.iter().filter_map(|word| word.to_str()));
            let archive = words.iter().find_map(|word| word.strip_prefix("-out:").or(word.strip_prefix("/OUT:")));
            archive.or(words.get(1).copied()).map_or(Ok(()), |archive| fs::write(archive, "!<arch>\n"))?;
            Ok(ExitCode::SUCCESS)
        }
    }
}

fn exit_code(status: ExitStatus) -> ExitCode {
    status.code().and_then(|code| u8::try_from(code).ok()).map_or(ExitCode::FAILURE, ExitCode::from)
}
