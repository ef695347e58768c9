//! What this command does when Cargo or a build script runs it in another's place.

mod compiler;
mod helper;
mod link;
mod role;
mod rustc;
mod script;

use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

pub use role::Role;
use role::{exit_code, run_at_hand};

use crate::check::cross::files;
use crate::check::cross::toolchain::{self, Toolchain};

/// `None` if this copy of the command has no role.
pub fn play() -> Option<ExitCode> {
    let program = std::env::current_exe().ok()?;
    let role = Role::of(&program)?;
    let arguments = Vec::from_iter(std::env::args_os().skip(1));
    let outcome = match role {
        Role::Rustc => rustc::run(&arguments),
        Role::Script { program, uses } => script::run(&program, uses),
        Role::FindTools => find_tools(&PathBuf::from_iter(&arguments)),
        Role::Tools { toolchain, wants_debug_info } => run_tool(&toolchain, &program, &arguments, wants_debug_info),
        Role::Helpers(toolchain) => helper::run(&toolchain, &program, &arguments),
    };
    Some(outcome.unwrap_or_else(|cause| {
        eprintln!("cc-expr: {cause}");
        ExitCode::FAILURE
    }))
}

/// The answer goes to a file, since `cc` may print too.
fn find_tools(answer: &Path) -> io::Result<ExitCode> {
    let (_, plan) = run_at_hand()?;
    let install = |found: &Toolchain| {
        let (toolchain, wants_debug_info) = (Box::new(found.clone()), plan.wants_debug_info);
        Role::Helpers(toolchain.clone()).install(&plan.folder, &found.helpers_folder(), &helper::names(found))?;
        Role::Tools { toolchain, wants_debug_info }.install(&plan.folder, &found.folder, &found.names())
    };
    files::write(answer, &toolchain::find(&plan.folder, plan.zig.as_ref(), &install)?)?;
    Ok(ExitCode::SUCCESS)
}

fn run_tool(
    toolchain: &Toolchain,
    program: &Path,
    arguments: &[OsString],
    wants_debug_info: bool,
) -> io::Result<ExitCode> {
    // A launcher such as ccache looks for the real tool on `PATH`. No other thread is running.
    std::env::set_var("PATH", toolchain.outer_path());
    let is_called = |name: &str| toolchain.program(name).file_name() == program.file_name();
    for (compiler, is_cpp) in [(&toolchain.c, false), (&toolchain.cpp, true)] {
        if is_called(&compiler.name) {
            return compiler::run(toolchain, is_cpp, arguments, wants_debug_info);
        }
    }
    match toolchain.archivers.iter().find(|(name, _)| is_called(name)).map(|(_, words)| &words[..]) {
        Some([program, words @ ..]) => Ok(exit_code(Command::new(program).args(words).args(arguments).status()?)),
        _ => {
            helper::lack("this machine has no archiver for the target; install zig, or LLVM's `llvm-ar` and `llvm-lib`")
        }
    }
}
