//! Caching the archive too, while every object is the same.
//!
//! `cc` adds objects a few at a time and `ar` rewrites the archive for each few, which for thousands takes a minute.
//! But only `cc` knows what Cargo must be told of an archive. So it makes one of a single object, and the kept archive
//! then takes that one's place.

use std::fs;
use std::path::{Path, PathBuf};

use cc_expr_core::Error;
use cc_expr_detect::process::unwritable;

use crate::run::failed;
use cc_expr_core::digest;

/// `build` has no files or objects of its own. The copy is kept in `folder`.
#[inline]
pub fn make(build: &cc::Build, objects: &[PathBuf], name: &str, out_dir: &Path, folder: &Path) -> Result<(), Error> {
    let plain_name = name.strip_prefix("lib").and_then(|name| name.strip_suffix(".a")).unwrap_or(name);
    let (archive, kept, record) =
        (out_dir.join(format!("lib{plain_name}.a")), folder.join("kept"), folder.join("kept.record"));
    let archiver = build.try_get_archiver().map_err(|cause| failed(&cause))?;
    let key = || {
        let mut text = format!("{archiver:?}");
        for file in objects.iter().chain([&kept]) {
            text += &format!("{file:?}{:?}", file.metadata().map(|file| (file.len(), file.modified().ok())).ok());
        }
        digest::of(text.as_bytes()).to_string()
    };
    let is_fresh = fs::read_to_string(&record).is_ok_and(|stored| stored == key());
    let wanted = if is_fresh { &objects[..1] } else { objects };
    build.clone().objects(wanted).try_compile(name).map_err(|cause| failed(&cause))?;
    let link = |from: &Path, to: &Path| {
        let _ = fs::remove_file(to);
        fs::hard_link(from, to).or_else(|_| fs::copy(from, to).map(drop))
    };
    if is_fresh {
        return link(&kept, &archive).map_err(|cause| unwritable(&archive, &cause));
    }
    // For Microsoft's linker the archive has a second name. One that cannot be kept is only made again.
    if !out_dir.join(format!("{plain_name}.lib")).exists() && link(&archive, &kept).is_ok() {
        let _ = fs::write(&record, key());
    }
    Ok(())
}
