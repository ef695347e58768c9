//! Our own folder under Cargo's target folder. One run has it at a time.

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};

use super::record::{self, Plan, Validity};
use super::roles::Role;
use crate::check::cross::files;
use crate::check::cross::snapshot::{Digests, Stamp};
use crate::check::cross::toolchain::Zig;
use crate::output::{self, Failure};
use crate::tools::rustc;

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
    pub fn open(target_folder: &Path, wants_debug_info: bool) -> Result<Folder, Failure> {
        Folder::prepare(target_folder, wants_debug_info).map_err(|cause| unwritable(target_folder, &cause))
    }

    fn prepare(target_folder: &Path, wants_debug_info: bool) -> io::Result<Folder> {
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
        // Cargo would not notice that a standard library has been installed.
        fs::create_dir_all(&folder)?;
        let (with_std, zig) = (rustc::installed_targets(), Zig::find(&folder));
        let identity = files::digest(&(
            &program,
            program.metadata()?.len(),
            program.metadata()?.modified()?,
            &with_std,
            rustc::ask(&["-vV"]),
        ));
        if !fs::read_to_string(&mark).is_ok_and(|made_by| made_by == identity)
            || Stamp::of(&folder.join("program")).is_none()
        {
            fs::write(&mark, "")?;
            files::empty(&folder)?;
            fs::copy(&program, folder.join("program"))?;
            Role::Rustc.install(&folder, &folder.join("rustc"), &["wrapper"])?;
            Role::FindTools.install(&folder, &folder.join("find"), &["tools"])?;
            fs::write(&mark, identity)?;
        }
        let wrappers = ["RUSTC_WRAPPER", "CARGO_BUILD_RUSTC_WRAPPER"].into_iter().find_map(std::env::var_os);
        let rustc_wrapper = wrappers.filter(|wrapper| !wrapper.is_empty()).map(PathBuf::from);
        let inherited = std::env::vars_os().map(|variable| files::digest(&variable)).collect();
        let target_folder = target_folder.to_owned();
        let plan = Plan { zig, folder, rustc_wrapper, target_folder, with_std, inherited, wants_debug_info };
        Ok(Folder { plan, _lock: lock })
    }

    /// Has Cargo rerun each script whose record is out of date. Every script tells it to watch its `valid.json`.
    pub(super) fn drop_stale_records(&self) -> io::Result<()> {
        let mut digests = Digests::new(&self.plan.target_folder);
        for file in files::entries(&self.plan.folder.join("records")).iter().map(|records| records.join("valid.json")) {
            let Ok(Validity { inputs, has_debug_info }) = files::read(&file) else { continue };
            if self.plan.wants_debug_info && !has_debug_info || !digests.match_all(&inputs) {
                fs::remove_file(file)?;
            }
        }
        Ok(())
    }

    pub(super) fn start_run(&self) -> io::Result<Run> {
        let runs = self.plan.folder.join("runs");
        // What a killed run still holds open goes the next time.
        let _ = files::empty(&runs);
        let folder = runs.join(record::unique_name());
        ["started", "failed"].iter().try_for_each(|name| fs::create_dir_all(folder.join(name)))?;
        let lock = File::create(folder.join("lock"))?;
        lock.lock()?;
        files::write(&folder.join("plan.json"), &self.plan)?;
        Ok(Run { folder, _lock: lock })
    }
}

pub fn unwritable(folder: &Path, cause: &io::Error) -> Failure {
    let help = "`--build` needs room there; `CARGO_TARGET_DIR` names another folder";
    Failure::error(format!("cannot work in `{}`: {cause}", folder.display()), help)
}
