//! Folders, as every process of a run needs them.

use std::path::{Path, PathBuf};
use std::{fs, io};

/// The files in `folder`, sorted.
pub fn entries(folder: &Path) -> Vec<PathBuf> {
    let mut files = Vec::from_iter(folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path()));
    files.sort();
    files
}

/// Leaves `folder` there, with nothing in it.
pub fn empty(folder: &Path) -> io::Result<()> {
    match fs::remove_dir_all(folder) {
        Err(cause) if cause.kind() != io::ErrorKind::NotFound => Err(cause),
        _ => fs::create_dir_all(folder),
    }
}
