//! The files that the rules name.

use std::path::{Path, PathBuf};

use cc_expr_core::setting::{Effect, Setting};
use cc_expr_core::{Error, ErrorKind, Excerpt, Names};

/// One object to be made.
pub struct Source<'a> {
    /// As the compiler gets it.
    pub path: PathBuf,
    /// Its own.
    pub flags: &'a [String],
}

/// In the rules' order. A file that is named with flags is compiled once for each set of them, and not also without.
#[inline]
pub fn of(settings: &[Setting]) -> Result<Vec<Source<'_>>, Error> {
    let package = std::env::current_dir().unwrap_or_default();
    let whole = |file: &str| PathBuf::from_iter(package.join(file).components()).to_string_lossy().into_owned();
    let (mut sources, mut seen) = (Vec::new(), Names::default());
    for setting in settings {
        let Effect::Files { paths, flags: [_, ..] } = setting.effect() else { continue };
        for file in paths {
            seen.add(&format!("[] {}", whole(file)));
        }
    }
    for setting in settings {
        let Effect::Files { paths, flags } = setting.effect() else { continue };
        for file in paths {
            if !Path::new(file).is_file() {
                return Err(missing(file, &setting.place));
            }
            if seen.insert(&format!("{flags:?} {}", whole(file))) {
                // So that no compiler takes the name for an option or a response file.
                let path = Path::new(if file.starts_with(['-', '@']) { "." } else { "" }).join(file);
                sources.push(Source { path, flags });
            }
        }
    }
    Ok(sources)
}

#[inline]
fn missing(file: &str, place: &Excerpt) -> Error {
    let is_empty = |folder: &&Path| folder.read_dir().is_ok_and(|mut entries| entries.next().is_none());
    let help = match Path::new(file).ancestors().find(is_empty) {
        _ if file.contains('*') => format!("write `file(glob('{file}'))`"),
        _ if Path::new(file).is_dir() => format!("it is a folder; write `file(glob('{file}/*.c'))`"),
        Some(folder) => {
            format!("`{}` is empty; if it is a submodule, run `git submodule update --init`", folder.display())
        }
        None => "a path is relative to the package; a generated file must be written before `compile`".to_owned(),
    };
    Error::new(ErrorKind::Value, &format!("there is no source file `{file}`")).at(place).help(&help)
}
