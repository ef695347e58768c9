//! Paths, handled as text: nothing here looks at the file system.

use std::path::Component;

use super::{concat, no_value, Budget};
pub use crate::path::Path;
use crate::{abridge, Error};

pub fn path(budget: &Budget, text: &str) -> Result<Path, Error> {
    join_path(budget, &Path { text: String::new(), lock: None }, text)
}

pub fn join_path(budget: &Budget, base: &Path, more: &str) -> Result<Path, Error> {
    let mut walk = Walk::from(budget, base)?;
    if !walk.follow(budget, more, base.lock)? {
        return Err(no_value(
            &format!("'{}' leaves the locked path `{}`", abridge(more), abridge(&base.text)),
            "after `lock`, no `..` may climb above the lock and no part may be absolute",
        ));
    }
    // Windows takes either separator, except in the verbatim paths that `canonicalize` gives.
    let separator = if walk.root.starts_with(r"\\?\") { "\\" } else { "/" };
    let text = concat(budget, &[&walk.root, &walk.parts.join(separator)])?;
    Ok(Path { text: if text.is_empty() { ".".to_owned() } else { text }, lock: base.lock })
}

pub fn lock(budget: &Budget, path: &Path) -> Result<Path, Error> {
    Ok(Path { text: path.text.clone(), lock: Some(Walk::from(budget, path)?.parts.len()) })
}

pub fn show_path(budget: &Budget, path: &Path) -> Result<String, Error> {
    concat(budget, &[&path.text])
}

struct Walk<'a> {
    root: String,
    parts: Vec<&'a str>,
}

impl<'a> Walk<'a> {
    fn from(budget: &Budget, path: &'a Path) -> Result<Self, Error> {
        let mut walk = Walk { root: String::new(), parts: Vec::new() };
        walk.follow(budget, &path.text, None)?;
        Ok(walk)
    }

    /// False if `text` leaves the lock.
    fn follow(&mut self, budget: &Budget, text: &'a str, lock: Option<usize>) -> Result<bool, Error> {
        budget.bytes(text.len())?;
        for component in std::path::Path::new(text).components() {
            budget.bytes(16)?;
            let name = component.as_os_str().to_str().unwrap_or_default();
            match component {
                Component::Prefix(_) | Component::RootDir if lock.is_some() => return Ok(false),
                Component::Prefix(_) => {
                    self.parts.clear();
                    self.root = name.to_owned();
                }
                Component::RootDir => {
                    self.parts.clear();
                    if !self.root.ends_with(['/', '\\']) {
                        self.root.push(if self.root.starts_with('\\') { '\\' } else { '/' });
                    }
                }
                Component::CurDir => {}
                Component::ParentDir if lock == Some(self.parts.len()) => return Ok(false),
                Component::ParentDir => match self.parts.last() {
                    None if !self.root.is_empty() => {}
                    None | Some(&"..") => self.parts.push(".."),
                    Some(_) => drop(self.parts.pop()),
                },
                Component::Normal(_) => self.parts.push(name),
            }
        }
        Ok(true)
    }
}
