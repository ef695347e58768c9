//! The files that the script itself writes anew on every run. Cargo would take each for an edit, and never rest.

use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use cc_expr_core::digest;

/// Those of `files` that got the same contents during this run and during the last. No one's edits do that.
#[inline]
pub fn among(files: &[PathBuf], own_folder: &Path) -> Vec<PathBuf> {
    let Some(started) = start_of_process() else { return Vec::new() };
    let note = own_folder.join("rewritten");
    let (before, mut now, mut found) = (std::fs::read_to_string(&note).unwrap_or_default(), String::new(), Vec::new());
    for file in files {
        if file.metadata().is_ok_and(|it| it.is_file() && it.modified().is_ok_and(|time| time >= started)) {
            let line = format!("{:x} {file:?}\n", digest::of(&std::fs::read(file).unwrap_or_default()));
            found.extend(file.canonicalize().ok().filter(|_| before.contains(&line)));
            now += &line;
        }
    }
    // Without the note, Cargo only runs the script again.
    let _ = std::fs::write(note, now);
    found
}

/// Only Linux tells it without `unsafe`, in hundredths of a second since it started.
#[inline]
fn start_of_process() -> Option<SystemTime> {
    let status = std::fs::read_to_string("/proc/self/stat").ok().filter(|_| cfg!(target_os = "linux"))?;
    let started: f64 = status.rsplit(')').next()?.split(' ').nth(20)?.parse().ok()?;
    let now: f64 = std::fs::read_to_string("/proc/uptime").ok()?.split(' ').next()?.parse().ok()?;
    // Both are rounded down, and files' times lag behind the clock.
    SystemTime::now().checked_sub(Duration::try_from_secs_f64(now - started / 100.0 + 0.02).ok()?)
}
