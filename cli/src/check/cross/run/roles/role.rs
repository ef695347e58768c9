//! How a copy of this command learns its role: from a file beside it. A script may clear the variables.

use std::path::{Path, PathBuf};
use std::process::{ExitCode, ExitStatus};
use std::{fs, io};

use serde::{Deserialize, Serialize};

use crate::check::cross::files;
use crate::check::cross::run::record::{self, Plan, RECORDS_VARIABLE, RUN_VARIABLE};
use crate::check::cross::toolchain::Toolchain;

const ROLE_FILE: &str = "cc-expr-role.json";

#[derive(Serialize, Deserialize)]
pub enum Role {
    Rustc,
    /// In the place of the build script that is now `program`, and that uses these crates.
    Script {
        program: PathBuf,
        uses: Vec<String>,
    },
    /// Chooses a target's tools, in the variables that its scripts get.
    FindTools,
    /// A compiler or an archiver, by the name that it is called.
    Tools {
        toolchain: Box<Toolchain>,
        wants_debug_info: bool,
    },
    /// One of the programs that a script finds on `PATH`.
    Helpers(Box<Toolchain>),
}

impl Role {
    pub fn of(program: &Path) -> Option<Role> {
        files::read(&program.with_file_name(ROLE_FILE)).ok()
    }

    /// Puts the command into `folder` under each of `names`. `work` is our folder.
    pub fn install(&self, work: &Path, folder: &Path, names: &[&str]) -> io::Result<()> {
        fs::create_dir_all(folder)?;
        for file in names.iter().map(|name| files::executable(folder, name)).filter(|file| !file.exists()) {
            fs::hard_link(work.join("program"), &file).or_else(|_| fs::copy(work.join("program"), &file).map(drop))?;
        }
        files::write(&folder.join(ROLE_FILE), self)
    }
}

/// The folder of the run that this process is part of, and its plan.
pub fn run_at_hand() -> io::Result<(PathBuf, Plan)> {
    let folder = PathBuf::from(std::env::var_os(RUN_VARIABLE).unwrap_or_default());
    if !record::is_alive(&folder) {
        return Err(io::Error::other("this is part of `check --build`, which is not running"));
    }
    let plan = files::read(&folder.join("plan.json"))?;
    Ok((folder, plan))
}

/// A file for the next record of the script at hand. `None` if a command from a report is being run by itself.
pub fn new_record(extension: &str) -> Option<PathBuf> {
    Some(Path::new(&std::env::var_os(RECORDS_VARIABLE)?).join(record::unique_name()).with_extension(extension))
}

pub fn exit_code(status: ExitStatus) -> ExitCode {
    status.code().and_then(|code| u8::try_from(code).ok()).map_or(ExitCode::FAILURE, ExitCode::from)
}
