//! `glob`: the files that match a pattern, on this machine or among given names.

use std::path::{Path, PathBuf};

use cc_expr_core::{abridge, Names};

use crate::{cargo, Error, ErrorKind};

pub struct Pattern<'a> {
    text: &'a str,
    /// What stands before the first part with a `*`, with its last slash.
    root: &'a str,
    parts: Vec<&'a str>,
}

/// What a walk found.
#[derive(Default)]
pub struct Found {
    pub files: Vec<String>,
    /// Folders that between them hold all that were read, as far as Cargo can watch them.
    pub folders: Vec<PathBuf>,
}

/// A folder still to be read.
struct Visit {
    /// As the pattern would write it, with a slash at the end.
    prefix: String,
    /// For each part of the pattern, whether the folder's entries may match it next.
    states: Vec<bool>,
    is_watched: bool,
    /// Its path with no link in it, if that follows from its parent's. Asking takes time in the square of the depth.
    real: Option<PathBuf>,
}

const SEPARATORS: &[char] = if cfg!(windows) { &['/', '\\'] } else { &['/'] };

impl<'a> Pattern<'a> {
    #[inline]
    pub fn new(text: &'a str) -> Result<Self, Error> {
        let first_star = text.find('*').unwrap_or(text.len());
        let (root, rest) = text.split_at(text[..first_star].rfind(SEPARATORS).map_or(0, |slash| slash + 1));
        let mut parts = Vec::from_iter(rest.split(SEPARATORS).filter(|part| !matches!(*part, "" | ".")));
        if parts.iter().any(|part| *part == ".." || part.contains("**") && *part != "**") {
            let help = "`**` stands alone between slashes, as in `src/**/*.c`, and `..` only before the first `*`";
            return Err(Error::new(ErrorKind::Value, &format!("'{}' is not a pattern", abridge(text))).help(help));
        }
        if parts.last() == Some(&"**") {
            parts.push("*");
        }
        Ok(Pattern { text, root, parts })
    }

    /// The states for what is within `name`, which has `states`. The last tells whether `name` itself matches.
    #[inline]
    fn advance(&self, states: &[bool], name: Option<&str>) -> Vec<bool> {
        let mut next = vec![false; self.parts.len() + 1];
        next[0] = name.is_none();
        for (index, part) in self.parts.iter().enumerate() {
            let is_any_depth = *part == "**";
            if name.is_some_and(|name| states[index] && matches_name(part, name)) {
                next[index + usize::from(!is_any_depth)] = true;
            }
            next[index + 1] |= is_any_depth && next[index];
        }
        next
    }

    /// Those of `files` that match.
    #[inline]
    pub fn among(&self, files: &[String]) -> Result<Vec<String>, Error> {
        let mut matching = files.to_vec();
        matching.retain(|file| {
            let Some(rest) = file.strip_prefix(self.root) else { return false };
            rest.split(SEPARATORS).fold(self.advance(&[], None), |states, name| self.advance(&states, Some(name)))
                [self.parts.len()]
        });
        if matching.is_empty() {
            return Err(self.no_match("add `exists=FILE` to the facts that are given"));
        }
        matching.sort();
        matching.dedup();
        Ok(matching)
    }

    /// Reads each folder once. Symbolic links come last, so a folder that has a real path is found under that.
    #[inline]
    pub fn walk(&self, package: &Path) -> Result<Found, Error> {
        let (mut found, mut seen, mut links) = (Found::default(), Names::default(), Vec::new());
        let mut visits = vec![Visit {
            prefix: self.root.to_owned(),
            states: self.advance(&[], None),
            is_watched: false,
            real: None,
        }];
        while let Some(mut visit) = visits.pop().or_else(|| links.pop()) {
            let folder = package.join(&visit.prefix);
            let Some(real) = visit.real.take().or_else(|| folder.canonicalize().ok()) else { continue };
            // Cargo's own folder holds copies of sources, and generated ones.
            let is_cargos = visit.prefix != self.root && real.join("CACHEDIR.TAG").exists();
            if is_cargos || !seen.insert(&format!("{real:?}{:?}", visit.states)) {
                continue;
            }
            if !visit.is_watched && cargo::can_watch_real(&real) {
                visit.is_watched = true;
                found.folders.push(if visit.prefix.is_empty() {
                    ".".into()
                } else {
                    visit.prefix.trim_end_matches('/').into()
                });
            }
            for entry in folder.read_dir().map_err(|cause| unreadable(&folder, &cause))? {
                let entry = entry.map_err(|cause| unreadable(&folder, &cause))?;
                let name = entry.file_name();
                let states = self.advance(&visit.states, Some(&name.to_string_lossy()));
                if !states.contains(&true) {
                    continue;
                }
                let is_link = entry.file_type().is_ok_and(|kind| kind.is_symlink());
                let Ok(kind) =
                    (if is_link { entry.path().metadata().map(|file| file.file_type()) } else { entry.file_type() })
                else {
                    continue;
                };
                let is_match = kind.is_file() && states[self.parts.len()];
                let is_on_the_way = kind.is_dir() && states[..self.parts.len()].contains(&true);
                let path = match name.to_str() {
                    Some(name) => format!("{}{name}", visit.prefix),
                    None if is_match || is_on_the_way => {
                        return Err(unreadable(&entry.path(), &"its name is not UTF-8"))
                    }
                    None => continue,
                };
                if is_match {
                    found.files.push(path);
                } else if is_on_the_way {
                    let inner = Visit {
                        prefix: path + "/",
                        states,
                        is_watched: visit.is_watched,
                        real: (!is_link).then(|| real.join(&name)),
                    };
                    if is_link { &mut links } else { &mut visits }.push(inner);
                }
            }
        }
        if found.files.is_empty() {
            return Err(self.no_match(&self.why_nothing(package)));
        }
        found.files.sort();
        Ok(found)
    }

    #[inline]
    fn why_nothing(&self, package: &Path) -> String {
        for folder in Path::new(self.root).ancestors() {
            match package.join(folder).read_dir().map(|mut entries| entries.next()) {
                Ok(None) => {
                    return format!(
                        "`{}` is empty; if it is a submodule, run `git submodule update --init`",
                        folder.display()
                    )
                }
                Ok(Some(_)) if folder == Path::new(self.root) => break,
                Ok(Some(_)) => return format!("there is no folder `{}` in the package", self.root),
                Err(_) => {}
            }
        }
        "a pattern is relative to the package; `*` is any part of a name, and `**` any folders".to_owned()
    }

    #[inline]
    fn no_match(&self, help: &str) -> Error {
        Error::new(ErrorKind::Value, &format!("no file matches '{}'", abridge(self.text))).help(help)
    }
}

/// As in a shell, a `*` does not match a dot at the start.
#[inline]
fn matches_name(part: &str, name: &str) -> bool {
    let (Some((start, middle)), Some((_, end))) = (part.split_once('*'), part.rsplit_once('*')) else {
        return part == name;
    };
    let Some(mut rest) = name.strip_prefix(start).and_then(|rest| rest.strip_suffix(end)) else { return false };
    for piece in middle[..middle.len() - end.len()].split('*') {
        let Some((_, after)) = rest.split_once(piece) else { return false };
        rest = after;
    }
    !(start.is_empty() && name.starts_with('.'))
}

#[inline]
fn unreadable(path: &Path, cause: &dyn std::fmt::Display) -> Error {
    Error::new(ErrorKind::Value, &format!("cannot read `{}`: {cause}", path.display()))
        .help("mend that, or write a pattern that leaves it out")
}
