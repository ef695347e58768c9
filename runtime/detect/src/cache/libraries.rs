//! What a link may read. No linker lists that when it fails, so all that lies where it looks counts.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use cc_expr_core::digest;

use super::inputs::changed_at;
use crate::memo::Memo;

/// How archives and shared libraries start. Any other file may name more, as a linker script does.
const WHOLE_LIBRARIES: [&[u8]; 5] = [b"!<arch>", b"\x7fELF", b"\xcf\xfa\xed\xfe", b"\xca\xfe\xba\xbe", b"MZ"];

pub struct Link {
    /// As for `-l`.
    pub names: Vec<String>,
    /// The folders that the rules or the flags name.
    pub own_folders: Vec<PathBuf>,
    /// Those that the compiler adds.
    pub system_folders: Vec<PathBuf>,
    /// Each file that may be the linker.
    pub linkers: Vec<PathBuf>,
}

impl Link {
    /// `None` if one of the libraries is nowhere that we know of, or may lead to other files.
    #[inline]
    pub fn digest(&self) -> Option<u64> {
        let mut state = digest::of(String::from_iter(self.linkers.iter().map(|file| stamp(file))).as_bytes());
        for folder in &self.system_folders {
            state = digest::add(state, of_system_folder(folder));
        }
        for name in &self.names {
            let files = [".a", ".so", ".dll.a", ".dylib", ".tbd"].map(|end| format!("lib{name}{end}"));
            let mut is_found = false;
            for file in files.iter().chain([&format!("{name}.lib")]) {
                is_found |= self.system_folders.iter().any(|folder| folder.join(file).exists());
                for folder in &self.own_folders {
                    let bytes = std::fs::read(folder.join(file)).unwrap_or_default();
                    if !bytes.is_empty() {
                        WHOLE_LIBRARIES.iter().find(|start| bytes.starts_with(start))?;
                        is_found = true;
                    }
                    state = digest::add(state, digest::of(&bytes));
                }
            }
            is_found.then_some(())?;
        }
        Some(state)
    }
}

#[inline]
fn stamp(file: &Path) -> String {
    file.metadata().map_or(String::new(), |metadata| format!("{file:?}{}{:?}", metadata.len(), changed_at(&metadata)))
}

/// These are large, and a script does not change them, so each is looked through once.
#[inline]
fn of_system_folder(folder: &Path) -> u64 {
    static KNOWN: OnceLock<Memo<u64>> = OnceLock::new();
    let Ok(folder) = folder.canonicalize() else { return 0 };
    let mut look = || {
        let mut sum = 1u64;
        for entry in folder.read_dir().into_iter().flatten().flatten() {
            if let Some(file) = entry.path().metadata().ok().filter(|found| found.is_file()) {
                let time = changed_at(&file).and_then(|time| time.duration_since(std::time::UNIX_EPOCH).ok());
                let name = digest::of(entry.file_name().to_string_lossy().as_bytes());
                sum = sum.wrapping_add(digest::add(name, time.unwrap_or_default().as_nanos() as u64));
            }
        }
        Ok(sum)
    };
    KNOWN.get_or_init(Memo::default).get(&folder.to_string_lossy(), &mut look).unwrap_or_default()
}
