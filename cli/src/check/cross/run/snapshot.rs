//! The files of a package as they are now, to tell later whether any has changed.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::Metadata;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

/// Changes when the file does.
#[derive(PartialEq, Hash)]
pub struct Stamp(u64, Option<SystemTime>, (i64, i64));

impl Stamp {
    pub fn of(file: &Path) -> Option<Stamp> {
        Some(Stamp::from(&file.metadata().ok()?))
    }

    fn from(file: &Metadata) -> Stamp {
        // Unlike the time of the last write, this one cannot be set back.
        #[cfg(unix)]
        let changed = (std::os::unix::fs::MetadataExt::ctime(file), std::os::unix::fs::MetadataExt::ctime_nsec(file));
        #[cfg(not(unix))]
        let changed = (0, 0);
        Stamp(file.len(), file.modified().ok(), changed)
    }
}

#[derive(Hash)]
pub struct Snapshot(pub BTreeMap<PathBuf, Stamp>);

impl Snapshot {
    /// Leaves out what Cargo and Git keep for themselves.
    pub fn of(package: &Path, target_folder: &Path) -> Snapshot {
        let is_wanted = |entry: &walkdir::DirEntry| {
            let path = entry.path();
            // A link may lead back up, or to a folder that holds Cargo's.
            let leads_up = |real: PathBuf| target_folder.starts_with(&real) || package.starts_with(&real);
            !(path.ends_with(".git") || path.ends_with("Cargo.lock") || path == target_folder)
                && !(entry.file_type().is_dir() && path.join("CACHEDIR.TAG").exists())
                && !(entry.path_is_symlink() && path.canonicalize().is_ok_and(leads_up))
        };
        let entries =
            walkdir::WalkDir::new(package).min_depth(1).follow_links(true).into_iter().filter_entry(is_wanted);
        let files = entries.flatten().filter(|entry| !entry.file_type().is_dir());
        Snapshot(files.filter_map(|file| Some((file.path().to_owned(), Stamp::of(file.path())?))).collect())
    }

    pub fn files(&self) -> Vec<PathBuf> {
        self.0.keys().cloned().collect()
    }

    /// The files that are new, gone or other in `later`.
    pub fn changes<'a>(&'a self, later: &'a Snapshot) -> BTreeSet<&'a PathBuf> {
        self.0.keys().chain(later.0.keys()).filter(|file| self.0.get(*file) != later.0.get(*file)).collect()
    }
}
