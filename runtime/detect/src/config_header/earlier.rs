//! The headers of the script's last run. One that the rules no longer write must not be found.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::{fs, sync};

use cc_expr_core::digest;

use crate::cache::OUR_FOLDER;
use crate::cargo;

fn folder() -> Option<PathBuf> {
    cargo::is_build_script()
        .then(|| Path::new(&std::env::var_os("OUT_DIR").unwrap_or_default()).join(OUR_FOLDER).join("headers"))
}

fn aside(folder: &Path, file: &Path) -> PathBuf {
    folder.join(format!("{:x}", digest::of(file.to_string_lossy().as_bytes())))
}

/// Tells a file from one that the script's own Rust has put in its place.
fn line(file: &Path) -> String {
    format!("{:?} {}", file.metadata().and_then(|it| Ok((it.len(), it.modified()?))).ok(), file.display())
}

/// Moves them out of the compiler's sight, once in a run.
pub fn set_aside() {
    static DONE: sync::Once = sync::Once::new();
    let Some(folder) = folder() else { return };
    DONE.call_once(|| {
        let list = fs::read_to_string(folder.join("list")).unwrap_or_default();
        for (stamp, file) in list.lines().filter_map(|entry| entry.split_once('\t')) {
            if stamp == digest::of(line(Path::new(file)).as_bytes()).to_string() {
                // Where that fails, so does the writing of the new list, and that is reported.
                let _ = fs::rename(file, aside(&folder, Path::new(file)));
            }
        }
        let _ = fs::remove_file(folder.join("list"));
    });
}

/// One whose text is as before comes back with its old time, for the tools that go by that.
pub fn write(file: &Path, text: &[u8]) -> io::Result<()> {
    let Some(folder) = folder() else { return fs::write(file, text) };
    match aside(&folder, file) {
        old if fs::read(&old).is_ok_and(|before| before == text) => fs::rename(old, file)?,
        _ => fs::write(file, text)?,
    }
    fs::create_dir_all(&folder)?;
    let mut list = fs::File::options().create(true).append(true).open(folder.join("list"))?;
    writeln!(list, "{}\t{}", digest::of(line(file).as_bytes()), file.display())
}
