//! What the processes of a run write down for one another, and for the verdict.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use cargo_metadata::diagnostic::Diagnostic;
use serde::{Deserialize, Serialize};

use crate::check::cross::files::digest;
use crate::check::cross::snapshot::Inputs;
use crate::check::cross::toolchain::{Toolchain, Zig};

/// Names the folder of the run, which holds its [`Plan`].
pub const RUN_VARIABLE: &str = "CC_EXPR_BUILD_RUN";
/// Names the folder in which a script's compiles are recorded.
pub const RECORDS_VARIABLE: &str = "CC_EXPR_BUILD_RECORDS";

/// What the command tells its other processes.
#[derive(Serialize, Deserialize)]
pub struct Plan {
    /// Our folder under Cargo's.
    pub folder: PathBuf,
    pub zig: Option<Zig>,
    /// The user's own `RUSTC_WRAPPER`.
    pub rustc_wrapper: Option<PathBuf>,
    pub target_folder: PathBuf,
    /// The targets whose standard library is installed.
    pub with_std: BTreeSet<String>,
    /// A digest of each variable that the command was started with. Those are not written down, as they may be secret.
    pub inherited: BTreeSet<String>,
    /// Objects are to have debug information, whatever the script asks for.
    pub wants_debug_info: bool,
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
    /// What this machine lacked, if a tool's failure for want of it is the last thing that was recorded.
    pub last_lack: Option<String>,
    pub ran_cmake: bool,
    /// The crates that the script itself uses, such as `bindgen`.
    pub uses: Vec<String>,
}

impl ScriptRun {
    /// The compiles of the crate's own sources.
    pub fn real_compiles(&self) -> impl DoubleEndedIterator<Item = &Compile> {
        self.compiles.iter().filter(|compile| !compile.is_probe)
    }

    /// Those of them that made an object.
    pub fn objects(&self) -> impl DoubleEndedIterator<Item = &Compile> {
        self.real_compiles().filter(|compile| compile.result == CompileResult::Succeeded && compile.makes_object)
    }
}

/// While all of this is the same, a script's record holds.
#[derive(Serialize, Deserialize)]
pub struct Validity {
    pub inputs: Inputs,
    pub has_debug_info: bool,
}

/// One of Cargo's calls of rustc for a target.
#[derive(Clone, Serialize, Deserialize)]
pub struct Unit {
    pub package: String,
    pub package_folder: PathBuf,
    /// rustc, and its arguments.
    pub words: Vec<String>,
    pub folder: PathBuf,
    /// Those that Cargo set.
    pub variables: Vec<(String, String)>,
    /// The file of metadata, beside which this is stored.
    pub output: PathBuf,
    /// rustc really ran. Otherwise the target's standard library is missing, and `output` is empty.
    pub is_checked: bool,
    pub error: Option<Diagnostic>,
}

impl Unit {
    pub fn file_for(output: &Path) -> PathBuf {
        output.with_extension("unit")
    }

    pub fn values<'a>(&'a self, option: &'a str) -> impl Iterator<Item = &'a str> {
        option_values(&self.words, option)
    }

    pub fn target(&self) -> &str {
        self.values("--target").next().unwrap_or_default()
    }

    pub fn is_of_type(&self, crate_type: &str) -> bool {
        self.values("--crate-type").any(|its| its == crate_type)
    }

    /// Where native libraries are looked for.
    pub fn library_folders(&self) -> Vec<PathBuf> {
        let named = self.values("-L").filter(|folder| !folder.starts_with("dependency="));
        named.map(|folder| self.folder.join(cc_expr_detect::cargo::without_search_kind(folder))).collect()
    }

    /// Each dependency by the name that it has here, with its metadata or its library of macros.
    pub fn externs(&self) -> impl Iterator<Item = (&str, &Path)> {
        let pairs = self.values("--extern").filter_map(|value| value.split_once('='));
        pairs.map(|(name, file)| (name.rsplit(':').next().unwrap_or(name), Path::new(file)))
    }
}

/// The values of one of rustc's options, as in `-l z`, `-lz` and `--target=a`.
pub fn option_values<'a>(words: &'a [String], option: &'a str) -> impl Iterator<Item = &'a str> {
    words.iter().enumerate().filter_map(move |(index, word)| match word.strip_prefix(option)? {
        "" => words.get(index + 1).map(String::as_str),
        joined if option.len() == 2 => Some(joined),
        rest => rest.strip_prefix('='),
    })
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub enum Ending {
    Succeeded,
    /// With its exit status.
    Failed(String),
    /// It hung, as this says.
    Stopped(String),
    /// With the reason and the remedy.
    NotTried(String),
}

/// One run of a compiler.
#[derive(Clone, Serialize, Deserialize)]
pub struct Compile {
    /// As the script called it: our substitute, then the arguments.
    pub words: Vec<String>,
    pub folder: PathBuf,
    pub is_cpp: bool,
    pub sources: Vec<PathBuf>,
    pub output: Option<PathBuf>,
    pub is_link: bool,
    pub makes_object: bool,
    pub is_probe: bool,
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

/// Now, as a name that sorts by time and that no other process has.
pub fn unique_name() -> String {
    let now = std::time::SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
    format!("{:024}-{}", now.as_nanos(), std::process::id())
}

/// Whether the program that started the run in this folder is still there.
pub fn is_alive(run: &Path) -> bool {
    fs::File::open(run.join("lock")).is_ok_and(|lock| lock.try_lock_shared().is_err())
}
