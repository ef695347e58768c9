//! What the processes of a run write down for one another, and for the verdict.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::{fs, io};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::toolchain::{Toolchain, Zig};

/// Names the folder of the run, which holds its [`Plan`].
pub const RUN_VARIABLE: &str = "CC_EXPR_BUILD_RUN";
/// Changes whenever an earlier result may no longer hold, and Cargo then reruns the scripts.
pub const KEY_VARIABLE: &str = "CC_EXPR_BUILD_KEY";
/// Names the folder in which a script's compiles are recorded.
pub const RECORDS_VARIABLE: &str = "CC_EXPR_BUILD_RECORDS";

/// What the program tells its other processes.
#[derive(Serialize, Deserialize)]
pub struct Plan {
    /// Our folder under Cargo's.
    pub folder: PathBuf,
    pub zig: Option<Zig>,
    /// The user's own `RUSTC_WRAPPER`.
    pub rustc_wrapper: Option<PathBuf>,
}

impl Plan {
    pub fn cargo_folder(&self) -> PathBuf {
        self.folder.join("cargo")
    }

    /// Where the last run of the script with this `OUT_DIR` is recorded.
    pub fn records_of(&self, out_dir: &Path) -> PathBuf {
        self.folder.join("records").join(digest(&out_dir))
    }
}

/// One run of a build script for a target.
#[derive(Serialize, Deserialize)]
pub struct ScriptRun {
    pub package: String,
    pub package_folder: PathBuf,
    pub out_dir: PathBuf,
    pub target: String,
    /// `None` if the script was not started.
    pub toolchain: Option<Toolchain>,
    pub ending: Ending,
    pub stdout: String,
    pub stderr: String,
    /// In the order in which they started.
    pub compiles: Vec<Compile>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub enum Ending {
    Succeeded,
    /// With its exit status.
    Failed(String),
    /// It was stopped, for this reason.
    Stopped(String),
    /// With the reason and the remedy.
    NotStarted(String),
}

/// One run of a compiler.
#[derive(Clone, Serialize, Deserialize)]
pub struct Compile {
    /// As the script called it: our stand-in, then the arguments.
    pub words: Vec<String>,
    pub folder: PathBuf,
    pub is_cpp: bool,
    pub sources: Vec<PathBuf>,
    pub output: Option<PathBuf>,
    pub is_link: bool,
    pub result: CompileResult,
    /// What it printed on stderr, if it failed.
    pub printed: String,
    /// The files that it read.
    pub read: Vec<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum CompileResult {
    Unfinished,
    Succeeded,
    Failed,
    Crashed,
}

/// The same for equal values within one build of this program, whose folder is emptied when the program changes.
pub fn digest(value: &impl Hash) -> String {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    format!("{:016x}", hasher.finish())
}

/// A reader finds the whole value or none.
pub fn write(file: &Path, value: &impl Serialize) -> io::Result<()> {
    let unfinished = file.with_extension("part");
    fs::write(&unfinished, serde_json::to_vec(value)?)?;
    fs::rename(unfinished, file)
}

pub fn read<T: DeserializeOwned>(file: &Path) -> io::Result<T> {
    Ok(serde_json::from_slice(&fs::read(file)?)?)
}

/// Now, as a name that sorts by time and that no other process has.
pub fn unique_name() -> String {
    let now = std::time::SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
    format!("{:024}-{}", now.as_nanos(), std::process::id())
}

/// Whether the program that started the run in this folder is still there.
pub fn is_alive(run: &Path) -> bool {
    fs::File::open(run.join("lock")).is_ok_and(|lock| lock.try_lock_shared().is_err())
}
