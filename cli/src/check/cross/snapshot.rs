//! Files as they are now, to tell later whether any has changed.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use serde::{Deserialize, Serialize};

use super::files;
use crate::report::baseline;

/// A folder with more files than this is not looked through.
const MAX_FILES: usize = 200_000;

/// Changes when the file does.
#[derive(PartialEq, Hash)]
pub struct Stamp(u64, Option<SystemTime>, (i64, i64));

impl Stamp {
    pub fn of(file: &Path) -> Option<Stamp> {
        let file = file.metadata().ok()?;
        // Unlike the time of the last write, this one cannot be set back.
        #[cfg(unix)]
        let changed = (std::os::unix::fs::MetadataExt::ctime(&file), std::os::unix::fs::MetadataExt::ctime_nsec(&file));
        #[cfg(not(unix))]
        let changed = (0, 0);
        Some(Stamp(file.len(), file.modified().ok(), changed))
    }
}

#[derive(Hash)]
pub struct Snapshot(BTreeMap<PathBuf, Stamp>);

impl Snapshot {
    /// Leaves out what Cargo, Git and this command keep for themselves.
    pub fn of(folder: &Path, target_folder: &Path) -> Snapshot {
        let is_wanted = |entry: &walkdir::DirEntry| {
            let path = entry.path();
            // A link may lead back up, or to a folder that holds Cargo's.
            let leads_up = |real: PathBuf| target_folder.starts_with(&real) || folder.starts_with(&real);
            let is_left_out =
                [".git", "Cargo.lock", baseline::FILE, "compile_commands.json"].iter().any(|name| path.ends_with(name))
                    || path == target_folder
                    || entry.file_type().is_dir() && path.join("CACHEDIR.TAG").exists()
                    || entry.path_is_symlink() && path.canonicalize().is_ok_and(leads_up);
            !is_left_out
        };
        let entries = walkdir::WalkDir::new(folder).min_depth(1).follow_links(true).into_iter().filter_entry(is_wanted);
        let files = entries.flatten().filter(|entry| !entry.file_type().is_dir()).take(MAX_FILES);
        Snapshot(files.filter_map(|file| Some((file.path().to_owned(), Stamp::of(file.path())?))).collect())
    }

    pub fn files(&self) -> impl Iterator<Item = &PathBuf> {
        self.0.keys()
    }

    /// The files that are new, gone or other in `later`.
    pub fn changes<'a>(&'a self, later: &'a Snapshot) -> BTreeSet<&'a PathBuf> {
        self.0.keys().chain(later.0.keys()).filter(|file| self.0.get(*file) != later.0.get(*file)).collect()
    }
}

/// Something that a result depends on.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Input {
    /// The bytes of a file.
    Contents(PathBuf),
    /// A large file, or the names in a folder.
    Stamp(PathBuf),
    /// Every file below a folder.
    Tree(PathBuf),
    /// What cannot be listed. It never stays the same.
    Unknown,
}

/// Inputs, each with its digest at some time.
#[derive(Default, Serialize, Deserialize)]
pub struct Inputs(Vec<(Input, Option<String>)>);

/// The digests of inputs now. Each is computed once.
pub struct Digests<'a> {
    target_folder: &'a Path,
    known: BTreeMap<Input, Option<String>>,
}

impl<'a> Digests<'a> {
    pub fn new(target_folder: &'a Path) -> Self {
        Digests { target_folder, known: BTreeMap::new() }
    }

    pub fn of(&mut self, input: &Input) -> Option<String> {
        let compute = || match input {
            Input::Contents(file) => {
                Some(format!("{:x?}", std::fs::read(file).ok().map(|bytes| cc_expr_core::digest::of(&bytes))))
            }
            Input::Stamp(path) => Some(files::digest(&Stamp::of(path))),
            Input::Tree(folder) => Some(Snapshot::of(folder, self.target_folder))
                .filter(|tree| tree.0.len() < MAX_FILES)
                .map(|tree| files::digest(&tree)),
            Input::Unknown => None,
        };
        self.known.entry(input.clone()).or_insert_with(compute).clone()
    }

    pub fn record(&mut self, inputs: impl IntoIterator<Item = Input>) -> Inputs {
        Inputs(BTreeSet::from_iter(inputs).into_iter().map(|input| (input.clone(), self.of(&input))).collect())
    }

    pub fn match_all(&mut self, earlier: &Inputs) -> bool {
        earlier.0.iter().all(|(input, digest)| digest.is_some() && self.of(input) == *digest)
    }
}
