//! What Cargo is to watch, so that it runs the script again when a compile would give something else.

use std::path::{Path, PathBuf};

use cc_expr_core::{Error, Names};
use cc_expr_detect::cache::inputs::{files_under, is_rusts, Inputs};
use cc_expr_detect::cache::record::{Context, Record};
use cc_expr_detect::cargo;

/// What a source with no list may include from its folders.
const INCLUDED: &str = "h hh hpp hxx inc inl ipp tcc def cuh mac macros gch c cc cpp cxx s asm";

#[derive(Default)]
pub struct Watch {
    /// By number in [`Inputs`]: it has been dealt with.
    is_seen: Vec<bool>,
    paths: Vec<PathBuf>,
    /// Each with whether a new header there could well shadow another.
    folders: Vec<(PathBuf, bool)>,
    searched: Names,
    /// Some source is compiled on every run.
    pub has_unkept: bool,
}

impl Watch {
    #[inline]
    fn is_new(&mut self, number: usize) -> bool {
        self.is_seen.resize(self.is_seen.len().max(number + 1), false);
        !std::mem::replace(&mut self.is_seen[number], true)
    }

    #[inline]
    pub fn add(&mut self, file: PathBuf) {
        self.paths.push(file);
    }

    /// `is_whole` says that the record's files are all that the compiler read.
    #[inline]
    pub fn add_record(&mut self, record: &Record, is_whole: bool, context: &Context, inputs: &mut Inputs) {
        let mut own_folders = Vec::new();
        let folders = record.own_folders(context, inputs);
        for folder in &folders {
            let entry =
                (PathBuf::from(inputs.path(*folder)), folders.len() > 1 || context.include_folders.contains(folder));
            own_folders.push(entry.0.clone());
            if !self.folders.contains(&entry) {
                self.folders.push(entry);
            }
        }
        for file in &record.files {
            if self.is_new(*file) {
                self.add(inputs.path(*file).into());
            }
        }
        if !is_whole {
            let mut own = Vec::from_iter(record.files.iter().map(|file| PathBuf::from(inputs.path(*file))));
            own.retain(|file| !cargo::is_of_system(file));
            self.add_unlisted(own, &own_folders);
        }
    }

    /// With no list to go by: the files that `sources` name in quotes, and those in `folders` that look like code.
    #[inline]
    fn add_unlisted(&mut self, mut sources: Vec<PathBuf>, folders: &[PathBuf]) {
        for folder in folders.iter().filter(|folder| !cargo::is_of_system(folder)) {
            if self.searched.insert(&format!("{folder:?}")) {
                self.paths.extend(files_under(folder).into_iter().filter(|file| is_code(file)));
            }
        }
        while let Some(source) = sources.pop() {
            if !source.canonicalize().is_ok_and(|real| self.searched.insert(&format!("{real:?}{folders:?}"))) {
                continue;
            }
            let text = String::from_utf8_lossy(&std::fs::read(&source).unwrap_or_default()).into_owned();
            let could_be_file = |name: &&str| name.len() < 200 && !name.is_empty() && !name.contains(['\n', '\0']);
            for name in text.split(['"', '\'']).map(|name| name.trim_end_matches('\\')).filter(could_be_file) {
                for folder in [source.parent().unwrap_or(&source), Path::new("")]
                    .into_iter()
                    .chain(folders.iter().map(|folder| &**folder))
                {
                    let file = folder.join(name);
                    if file.is_file() && !cargo::is_of_system(&file) {
                        sources.extend(is_code(&file).then(|| file.clone()));
                        self.add(file);
                    }
                }
            }
        }
    }

    /// `own_folder` is the library's, under `OUT_DIR`.
    #[inline]
    pub fn emit(mut self, own_folder: &Path) -> Result<(), Error> {
        // A new header may come to shadow another. But Cargo looks at all that is in a folder, and an edit of Rust
        // should not cost a compile of C.
        for (folder, may_shadow) in std::mem::take(&mut self.folders) {
            let Some(there) = cargo::nearest_watchable(&folder).filter(|there| !cargo::is_of_system(there)) else {
                continue;
            };
            if may_shadow && !self.has_unkept || !files_under(&there).iter().any(|file| is_rusts(file)) {
                self.add(there);
            }
        }
        self.paths.retain(|path| cargo::can_watch(path));
        cargo::watch_files(&self.paths)?;
        for file in crate::rewritten::among(&self.paths, own_folder) {
            cargo::unwatch(&file);
        }
        Ok(())
    }
}

#[inline]
fn is_code(file: &Path) -> bool {
    let extension = file.extension().unwrap_or_default().to_ascii_lowercase();
    INCLUDED.split(' ').any(|known| extension == known)
}
