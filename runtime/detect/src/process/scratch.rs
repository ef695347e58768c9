//! A private folder for the files of one query.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::{Error, ErrorKind};

/// Its path is absolute, and it is removed when dropped.
pub struct Scratch(PathBuf);

impl Scratch {
    pub fn new() -> Result<Self, Error> {
        static NEXT: AtomicUsize = AtomicUsize::new(0);
        // A Makefile may have an `OUT_DIR` of its own. Cargo's is absolute.
        let out_dir = std::env::var_os("OUT_DIR").map(PathBuf::from).filter(|dir| dir.is_absolute() && dir.is_dir());
        let parent = out_dir.unwrap_or_else(|| std::env::current_dir().unwrap_or_default().join(std::env::temp_dir()));
        let mut builder = fs::DirBuilder::new();
        builder.recursive(false);
        #[cfg(unix)]
        std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
        loop {
            let path = parent.join(format!("cc-expr-{}-{}", std::process::id(), NEXT.fetch_add(1, Ordering::Relaxed)));
            match builder.create(&path) {
                Ok(()) => return Ok(Scratch(path)),
                Err(cause) if cause.kind() == io::ErrorKind::AlreadyExists => {}
                Err(cause) => return Err(unwritable(&path, &cause)),
            }
        }
    }

    pub fn folder(&self) -> &Path {
        &self.0
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.join(name)
    }

    pub fn write(&self, name: &str, contents: &[u8]) -> Result<PathBuf, Error> {
        let path = self.path(name);
        fs::write(&path, contents).map_err(|cause| unwritable(&path, &cause))?;
        Ok(path)
    }
}

pub fn unwritable(path: &Path, cause: &io::Error) -> Error {
    Error::new(ErrorKind::Tool, &format!("cannot write `{}`: {cause}", path.display()))
        .help("running a tool needs a scratch folder; make `OUT_DIR`, or else `TMPDIR`, writable")
}

impl Drop for Scratch {
    fn drop(&mut self) {
        // Windows keeps a folder while a process is in it, and one that was killed takes a moment to end.
        let mut retries = if cfg!(windows) { 20 } else { 0 };
        // The answer is in hand, and a folder that will not go is no reason to withhold it.
        while fs::remove_dir_all(&self.0).is_err() && retries > 0 {
            retries -= 1;
            std::thread::sleep(std::time::Duration::from_millis(50));
        }
    }
}
