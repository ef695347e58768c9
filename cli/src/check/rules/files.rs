//! The package's files that rules name. Every platform asks about the same ones, so each is looked at once.

use std::cell::{OnceCell, RefCell};
use std::collections::{BTreeSet, HashMap};
use std::path::{Component, Path, PathBuf};
use std::rc::Rc;

use cc_expr_detect::config_header::Template;
use cc_expr_lang::{suggest, Error};

use crate::package::Package;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Entry {
    File,
    Folder,
    Missing,
}

/// A template of `config_header`, as a rule names it.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TemplateFile {
    pub path: String,
    pub kind: Option<String>,
}

pub struct Files<'a> {
    pub folder: PathBuf,
    package: Option<&'a Package>,
    entries: RefCell<HashMap<String, Entry>>,
    templates: RefCell<HashMap<TemplateFile, Rc<Result<Template, Error>>>>,
    /// What `cargo package` would take, with the folders above. `None` if that is unknown or does not matter.
    packaged: OnceCell<Option<BTreeSet<PathBuf>>>,
}

impl<'a> Files<'a> {
    pub fn new(package: Option<&'a Package>) -> Self {
        let folder = package.map(|package| package.folder.clone()).or_else(|| std::env::current_dir().ok());
        let (entries, templates, packaged) = Default::default();
        Files { folder: folder.unwrap_or_default(), package, entries, templates, packaged }
    }

    pub fn entry(&self, path: &str) -> Entry {
        if let Some(known) = self.entries.borrow().get(path) {
            return *known;
        }
        let found = self.folder.join(path).metadata();
        let entry = found.map_or(Entry::Missing, |found| if found.is_dir() { Entry::Folder } else { Entry::File });
        *self.entries.borrow_mut().entry(path.to_owned()).or_insert(entry)
    }

    pub fn template(&self, named: &TemplateFile) -> Rc<Result<Template, Error>> {
        self.templates
            .borrow_mut()
            .entry(named.clone())
            .or_insert_with(|| Rc::new(Template::read(&self.folder, &named.path, named.kind.as_deref())))
            .clone()
    }

    /// Whether it is outside the package by a whole path, and so is the other machine's.
    pub fn is_elsewhere(&self, path: &str) -> bool {
        Path::new(path).has_root() && !Path::new(path).starts_with(&self.folder) || path.get(1..2) == Some(":")
    }

    /// Whether the published crate would lack this, which is there now.
    pub fn is_left_out(&self, path: &Path) -> bool {
        let list = || {
            let files = self.package?.packaged_files()?;
            Some(files.iter().flat_map(|file| file.ancestors()).map(Path::to_owned).collect())
        };
        let Some(packaged) = self.packaged.get_or_init(list) else { return false };
        let mut plain = PathBuf::new();
        for part in path.strip_prefix(&self.folder).unwrap_or(path).components() {
            match part {
                Component::CurDir => {}
                Component::ParentDir if plain.file_name().is_some() => drop(plain.pop()),
                other => plain.push(other),
            }
        }
        !packaged.contains(&plain)
    }

    /// The help for a path that is not there.
    pub fn similar(&self, path: &str) -> String {
        let missing = Path::new(path).ancestors().take_while(|part| !self.folder.join(part).exists()).last();
        let missing = self.folder.join(missing.unwrap_or(Path::new(path)));
        let entries = missing.parent().and_then(|folder| folder.read_dir().ok()).into_iter().flatten().flatten();
        let names = Vec::from_iter(entries.filter_map(|entry| entry.file_name().into_string().ok()));
        suggest(
            &missing.file_name().unwrap_or_default().to_string_lossy(),
            &Vec::from_iter(names.iter().map(String::as_str)),
        )
        .unwrap_or_else(|| "a path is relative to the package; what is generated belongs under `out_dir`".to_owned())
    }
}
