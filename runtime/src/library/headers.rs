//! The files that a library is built from, for `rerun-if-changed`.
//!
//! It follows the `#include` lines of every branch, which needs no compiler and serves for all of them. Watching whole
//! folders would rebuild the C code whenever a Rust file beside it changed.

use std::path::{Path, PathBuf};

use cc_expr_base::Names;
use cc_expr_command_line::{Argument, Role};
use cc_expr_env::cargo;

const HEADER_EXTENSIONS: &str = "h hh hpp hxx inc inl ipp tcc def cuh";

struct Search {
    package: PathBuf,
    folders: Vec<PathBuf>,
    /// Real paths.
    seen: Names,
    /// Each folder with each name that was looked for in it.
    tried: Names,
    to_read: Vec<PathBuf>,
}

/// `sources`, and the headers of the package that they can include. What is generated is read but not listed.
#[inline]
pub fn dependencies(sources: &[&Path], arguments: &[Argument]) -> Vec<PathBuf> {
    let package = std::env::current_dir().unwrap_or_default();
    let mut search =
        Search { package, folders: Vec::new(), seen: Names::default(), tried: Names::default(), to_read: Vec::new() };
    let mut forced = Vec::new();
    for argument in arguments.iter().filter(|argument| argument.role == Role::Include) {
        let Some(path) = argument.value() else { continue };
        match argument.name {
            "-include" | "-imacros" | "-FI" | "--include" => forced.push(path),
            _ if search.is_own(Path::new(path)) => search.folders.push(path.into()),
            _ => {}
        }
    }
    sources.iter().for_each(|source| search.add(source));
    forced.iter().for_each(|name| search.include(name, Path::new("")));
    let mut files = Vec::new();
    while let Some(file) = search.to_read.pop() {
        search.read(&file);
        if cargo::can_watch(&file) {
            files.push(file);
        }
    }
    files
}

impl Search {
    /// Whether it is the package's, or generated for it. The system's folders are large and seldom change.
    #[inline]
    fn is_own(&self, folder: &Path) -> bool {
        folder.is_relative() || folder.starts_with(&self.package) || !cargo::can_watch(folder)
    }

    #[inline]
    fn add(&mut self, file: &Path) {
        if file.is_file() && file.canonicalize().is_ok_and(|real| self.seen.insert(&real.to_string_lossy())) {
            self.to_read.push(file.to_owned());
        }
    }

    /// Every file that the name could mean counts, since the order of the folders depends on the compiler.
    #[inline]
    fn include(&mut self, name: &str, beside: &Path) {
        if self.tried.insert(&format!("{}\0{name}", beside.display())) {
            self.add(&beside.join(name));
        }
        if self.tried.insert(name) {
            for index in 0..self.folders.len() {
                self.add(&self.folders[index].join(name));
            }
        }
    }

    #[inline]
    fn read(&mut self, file: &Path) {
        let bytes = std::fs::read(file).unwrap_or_default();
        let (text, beside) = (String::from_utf8_lossy(&bytes), file.parent().unwrap_or(file));
        let extension = file.extension().unwrap_or_default().to_ascii_lowercase();
        let is_assembly = extension == "s" || extension == "asm" || extension == "inc";
        // Assemblers have `.include`, `.incbin`, `%include` and a bare `INCLUDE`.
        for piece in text.split(if is_assembly { '\n' } else { '#' }) {
            let piece =
                if is_assembly { piece.trim_start().trim_start_matches(['#', '.', '%']) } else { piece }.trim_start();
            if !matches!(piece.as_bytes(), [b'i' | b'I', b'n' | b'N' | b'm', ..] | [b'e', b'm', ..]) {
                continue;
            }
            let line = piece.lines().next().unwrap_or(piece);
            let (word, rest) = line.split_at(line.find([' ', '\t', '"', '<']).unwrap_or(line.len()));
            if !matches!(word, "include" | "INCLUDE" | "include_next" | "import" | "embed" | "incbin") {
                continue;
            }
            let rest = rest.trim();
            match rest.strip_prefix(['"', '<']).and_then(|quoted| quoted.split_once(['"', '>'])) {
                Some((name, _)) => self.include(name, beside),
                None if is_assembly && rest.contains('.') => {
                    self.include(rest.split([' ', ';']).next().unwrap_or(rest), beside)
                }
                // A macro names the header, so it may be any.
                None => {
                    [&self.folders[..], &[beside.to_owned()]].concat().iter().for_each(|folder| self.add_all(folder))
                }
            }
        }
    }

    #[inline]
    fn add_all(&mut self, folder: &Path) {
        let Ok(real) = self.package.join(folder).canonicalize() else { return };
        if !self.seen.insert(&real.to_string_lossy()) || real.join("CACHEDIR.TAG").exists() {
            return;
        }
        for entry in real.read_dir().into_iter().flatten().flatten() {
            let path = folder.join(entry.file_name());
            if path.extension().is_some_and(|extension| HEADER_EXTENSIONS.split(' ').any(|known| extension == known)) {
                self.add(&path);
            } else if path.is_dir() && !entry.file_name().to_string_lossy().starts_with('.') {
                self.add_all(&path);
            }
        }
    }
}
