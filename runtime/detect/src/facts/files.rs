//! The package's files, as methods of `Env`.

use std::path::Path;

use cc_expr_core::abridge;
use cc_expr_core::facts::Query;
use cc_expr_core::text::decode;

use super::{Env, Origin};
use crate::cargo::{self, Audience};
use crate::glob::Pattern;
use crate::table::Table;
use crate::{Error, ErrorKind};

/// The files that an `Env` from text has. Either query's name may list them.
#[inline]
fn given_files(table: &Table) -> Vec<String> {
    [table.get(Query::Exists.row().name), table.get(Query::Glob.row().name)].concat()
}

/// The package's files. A relative path starts at [`package_dir`](Env::package_dir).
///
/// ```
/// let env: cc_expr::Env = "exists=src/a.c exists=src/simd/b.c exists=src/a.h".parse()?;
/// assert_eq!(env.glob("src/**/*.c")?, ["src/a.c", "src/simd/b.c"]);
/// assert!(env.exists("src/simd")? && !env.exists("vendor")?);
/// # Ok::<(), cc_expr::Error>(())
/// ```
impl Env {
    /// `glob(pattern)`: the files that match, sorted. It fails if there are none.
    ///
    /// In a build script it prints `rerun-if-changed` for the folders that it read.
    #[inline]
    pub fn glob(&self, pattern: &str) -> Result<Vec<String>, Error> {
        let pattern = Pattern::new(pattern)?;
        let live = match &self.0.origin {
            Origin::Given(table) => return pattern.among(&given_files(table)),
            Origin::Live(live) => live,
        };
        let found = pattern.walk(self.package_dir()?)?;
        if live.tools.audience == Audience::Cargo {
            cargo::watch_files(&found.folders)?;
        }
        Ok(found.files)
    }

    /// `read_list(path)`: the lines of a file, trimmed, less blank ones and those that start with `#`.
    ///
    /// In a build script it prints `rerun-if-changed` for the file.
    #[inline]
    pub fn read_list(&self, path: &str) -> Result<Vec<String>, Error> {
        let refuse = |why: &str, help: &str| {
            Error::new(ErrorKind::Value, &format!("cannot read the list `{}`: {why}", abridge(path))).help(help)
        };
        let live = match &self.0.origin {
            Origin::Live(live) => live,
            Origin::Given(table) => {
                let lines =
                    table.answers(Query::ReadList).iter().filter_map(|line| line.strip_prefix(path)?.strip_prefix('='));
                let lines = Vec::from_iter(lines.map(str::to_owned));
                let help = "add `read_list=FILE=LINE` to the facts, once for each line";
                return if lines.is_empty() { Err(refuse("the facts do not give it", help)) } else { Ok(lines) };
            }
        };
        let (file, help) =
            (self.package_dir()?.join(path), "name a text file of at most 16 MiB, relative to the package");
        let metadata = file.metadata().map_err(|cause| refuse(&cause.to_string(), help))?;
        if !metadata.is_file() || metadata.len() > 16 << 20 {
            return Err(refuse("it is no such file", help));
        }
        let text = decode(&std::fs::read(&file).map_err(|cause| refuse(&cause.to_string(), help))?);
        let mut lines = Vec::from_iter(text.split(['\n', '\r']).map(|line| line.trim().to_owned()));
        lines.retain(|line| !line.is_empty() && !line.starts_with('#'));
        if lines.iter().any(|line| line.contains(|letter: char| letter.is_control() && letter != '\t')) {
            return Err(refuse("it is not text", "save it as UTF-8"));
        }
        if live.tools.audience == Audience::Cargo && cargo::can_watch(&file) {
            cargo::watch_files(&[path.into()])?;
        }
        Ok(lines)
    }

    /// `exists(path)`: this file or folder is there.
    ///
    /// In a build script it prints `rerun-if-changed` for a file, or for the folder that a missing path would be in.
    #[inline]
    pub fn exists(&self, path: &str) -> Result<bool, Error> {
        let live = match &self.0.origin {
            Origin::Given(table) => {
                return Ok(!path.is_empty() && given_files(table).iter().any(|file| Path::new(file).starts_with(path)))
            }
            Origin::Live(live) => live,
        };
        let (package, path) = (self.package_dir()?, Path::new(path));
        let nearest = path.ancestors().find(|place| !place.as_os_str().is_empty() && package.join(place).exists());
        let exists = nearest == Some(path);
        let nearest = nearest.or(Some(Path::new(".")).filter(|_| path.is_relative()));
        // Cargo looks at all that is in a folder, so one that is there, or is not the package's, is not watched.
        let is_telling = |place: &&Path| {
            if exists {
                package.join(place).is_file()
            } else {
                package.join(place).starts_with(package)
            }
        };
        if let Some(place) = nearest.filter(is_telling).filter(|_| live.tools.audience == Audience::Cargo) {
            if cargo::can_watch(&package.join(place)) {
                cargo::watch_files(&[place.to_owned()])?;
            }
        }
        Ok(exists)
    }
}
