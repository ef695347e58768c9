//! Our own folder under Cargo's target folder. One run has it at a time.

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};

use super::record::{self, Plan};
use super::roles::Role;
use super::snapshot::Stamp;
use super::toolchain::Zig;
use crate::check::cross::run::files;
use crate::output::{self, Failure};

/// Tells backup programs, and our own `glob`, to pass over a folder.
const CACHE_TAG: &str = "Signature: 8a477f597d28d172789f06886806bc55\n";

pub struct Folder {
    pub plan: Plan,
    _lock: File,
}

/// The folder of one `cargo check`. The processes in it stop when its lock is let go.
pub struct Run {
    pub folder: PathBuf,
    _lock: File,
}

impl Folder {
    /// Waits for any other run to end.
    pub fn open(target_folder: &Path) -> Result<Folder, Failure> {
        Folder::prepare(target_folder).map_err(|cause| unwritable(target_folder, &cause))
    }

    fn prepare(target_folder: &Path) -> io::Result<Folder> {
        let root = target_folder.join("cc-expr");
        if !target_folder.exists() {
            fs::create_dir_all(target_folder)?;
            fs::write(target_folder.join("CACHEDIR.TAG"), CACHE_TAG)?;
        }
        fs::create_dir_all(&root)?;
        let lock = File::create(root.join("lock"))?;
        if matches!(lock.try_lock(), Err(TryLockError::WouldBlock)) {
            output::note("waiting for another `check --build` in this target folder");
            lock.lock()?;
        }
        // The folder holds copies of this program, and records in its format.
        let (program, folder, mark) = (std::env::current_exe()?, root.join("work"), root.join("made-by"));
        let identity = record::digest(&(&program, program.metadata()?.len(), program.metadata()?.modified()?));
        if !fs::read_to_string(&mark).is_ok_and(|made_by| made_by == identity) || Stamp::of(&folder).is_none() {
            fs::write(&mark, "")?;
            files::empty(&folder)?;
            fs::copy(&program, folder.join("program"))?;
            Role::Rustc.install(&folder, &folder.join("rustc"), &["wrapper"])?;
            Role::FindTools.install(&folder, &folder.join("find"), &["tools"])?;
            fs::write(&mark, identity)?;
        }
        let wrappers = ["RUSTC_WRAPPER", "CARGO_BUILD_RUSTC_WRAPPER"].into_iter().find_map(std::env::var_os);
        let rustc_wrapper = wrappers.filter(|wrapper| !wrapper.is_empty()).map(PathBuf::from);
        Ok(Folder { plan: Plan { zig: Zig::find(&folder), folder, rustc_wrapper }, _lock: lock })
    }

    pub(super) fn start_run(&self) -> io::Result<Run> {
        let runs = self.plan.folder.join("runs");
        // What a killed run still holds open goes the next time.
        let _ = files::empty(&runs);
        let folder = runs.join(record::unique_name());
        fs::create_dir_all(folder.join("started"))?;
        let lock = File::create(folder.join("lock"))?;
        lock.lock()?;
        record::write(&folder.join("plan.json"), &self.plan)?;
        Ok(Run { folder, _lock: lock })
    }
}

pub fn unwritable(folder: &Path, cause: &io::Error) -> Failure {
    let help = "`--build` needs room there; `CARGO_TARGET_DIR` names another folder";
    Failure::error(format!("cannot work in `{}`: {cause}", folder.display()), help)
}
