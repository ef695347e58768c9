//! What the files that compilers read hold now. Each is read once, however many sources include it.

use std::fs::Metadata;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::time::SystemTime;

use cc_expr_core::{digest, Names};

use super::OUR_FOLDER;
use crate::memo::Memo;
use crate::{cargo, Language};

/// A file's contents, in short.
#[derive(Clone, Default)]
pub struct Contents {
    /// 0 if it cannot be read.
    pub digest: u64,
    /// As it was just before the file was read.
    pub changed_at: Option<SystemTime>,
    /// It has `.incbin` or `.include`, whose files are in no list.
    pub has_assembler_input: bool,
    /// It names `__DATE__` or the like.
    pub reads_clock: bool,
    /// The headers that it asks about with `__has_include`.
    asks_for: Vec<String>,
    /// It asks about one whose name is in a macro.
    asks_for_any: bool,
}

impl Contents {
    #[inline]
    fn of(file: &Path) -> Contents {
        let changed_at = file.metadata().ok().and_then(|metadata| changed_at(&metadata));
        let Ok(bytes) = std::fs::read(file) else { return Contents::default() };
        let mut contents = Contents { digest: digest::of(&bytes) | 1, changed_at, ..Contents::default() };
        let text = std::str::from_utf8(&bytes).map_or_else(|_| String::from_utf8_lossy(&bytes), Into::into);
        // The search for one character is the standard library's own, and so is optimised even here.
        for letter in ['u', 'b', 'D', 'M'] {
            for (at, _) in text.match_indices(letter) {
                match (letter, &text.as_bytes()[..at]) {
                    ('u', [.., b'.', b'i', b'n', b'c', b'l']) => {
                        // A member of a struct may have this name too, but no quote follows that.
                        let rest = text[at..].strip_prefix("ude").unwrap_or_default().trim_start_matches([' ', '\t']);
                        contents.has_assembler_input |= ["\"", "\\\"", "\\t"].iter().any(|next| rest.starts_with(next));
                    }
                    ('b', [.., b'.', b'i', b'n', b'c']) => {
                        contents.has_assembler_input |= text[at..].starts_with("bin")
                    }
                    ('D', [.., b'_', b'_']) => contents.reads_clock |= text[at..].starts_with("DATE__"),
                    ('M', [.., b'_', b'_', b'T', b'I']) => {
                        contents.reads_clock |= text[at..].starts_with("ME__") || text[at..].starts_with("MESTAMP__")
                    }
                    ('u', [.., b's', b'_', b'i', b'n', b'c', b'l']) | ('b', [.., b'a', b's', b'_', b'e', b'm']) => {
                        contents.note_question(&text[at..])
                    }
                    _ => {}
                }
            }
        }
        contents
    }

    /// `text` starts within the name `__has_include` or `__has_embed`.
    #[inline]
    fn note_question(&mut self, text: &str) {
        let after_name = text.trim_start_matches(|c: char| c.is_ascii_lowercase() || c == '_').trim_start();
        let Some(argument) = after_name.strip_prefix('(') else { return };
        match argument.trim_start().strip_prefix(['<', '"']).and_then(|quoted| quoted.split_once(['>', '"'])) {
            Some((name, _)) => self.asks_for.push(name.to_owned()),
            None => self.asks_for_any = true,
        }
    }
}

#[inline]
pub fn changed_at(metadata: &Metadata) -> Option<SystemTime> {
    // Unlike the time of the last write, this one cannot be set.
    #[cfg(unix)]
    {
        use std::os::unix::fs::MetadataExt;
        let since = std::time::Duration::new(metadata.ctime().try_into().ok()?, metadata.ctime_nsec().try_into().ok()?);
        SystemTime::UNIX_EPOCH.checked_add(since)
    }
    #[cfg(not(unix))]
    metadata.modified().ok()
}

/// Numbers each path, and remembers what was found out about it.
#[derive(Default)]
pub struct Inputs {
    paths: Names,
    entries: Vec<Entry>,
}

#[derive(Default)]
struct Entry {
    contents: Option<Contents>,
    parent: Option<usize>,
    /// For a folder: the names in it, in lower case, since some file systems ignore case.
    listing: Option<Names>,
    /// For a folder: the digest of the names of all the headers below it.
    tree: Option<u64>,
    has_precompiled: Option<bool>,
    links: Option<u64>,
    /// By folder: the digest of the files there that could be taken for this one.
    rivals: Vec<(usize, u64)>,
}

impl Inputs {
    #[inline]
    pub fn number(&mut self, path: &str) -> usize {
        let number = self.paths.add(path);
        if number == self.entries.len() {
            self.entries.push(Entry::default());
        }
        number
    }

    /// The same numbers, with nothing known of the files.
    #[inline]
    pub fn unread(&self) -> Inputs {
        let mut fresh = Inputs::default();
        for path in self.paths.all() {
            fresh.number(path);
        }
        fresh
    }

    #[inline]
    pub fn path(&self, number: usize) -> &str {
        &self.paths.all()[number]
    }

    #[inline]
    pub fn parent(&mut self, file: usize) -> usize {
        if self.entries[file].parent.is_none() {
            let folder = Path::new(self.path(file))
                .parent()
                .map_or(String::new(), |folder| folder.to_string_lossy().into_owned());
            self.entries[file].parent = Some(self.number(if folder.is_empty() { "." } else { &folder }));
        }
        self.entries[file].parent.unwrap_or_default()
    }

    #[inline]
    pub fn contents(&mut self, file: usize) -> &Contents {
        // Each probe has inputs of its own, since a script may write a header between two. The system's stay as they are.
        static OF_SYSTEM: OnceLock<Memo<Contents>> = OnceLock::new();
        if self.entries[file].contents.is_none() {
            let path = self.path(file);
            let mut read = || Ok(Contents::of(Path::new(path)));
            let is_of_system = path.starts_with("/usr/") && cargo::is_of_system(Path::new(path));
            let contents =
                if is_of_system { OF_SYSTEM.get_or_init(Memo::default).get(path, &mut read) } else { read() };
            self.entries[file].contents = contents.ok();
        }
        self.entries[file].contents.get_or_insert_with(Contents::default)
    }

    /// Whether a precompiled header lies below `folder`. GCC takes one in a header's place, and then lists neither.
    #[inline]
    pub fn has_precompiled(&mut self, folder: usize) -> bool {
        if self.entries[folder].has_precompiled.is_none() {
            let is_precompiled = |path: &Path| path.extension().is_some_and(|end| end == "gch");
            let files = files_under(Path::new(self.path(folder)));
            let found = files.iter().any(|file| is_precompiled(file) || file.parent().is_some_and(is_precompiled));
            self.entries[folder].has_precompiled = Some(found);
        }
        self.entries[folder].has_precompiled == Some(true)
    }

    /// Changes when one of `folders` gains or loses a file that could be taken for one of `headers`, or that
    /// `source` or one of those asks about. Other files, such as a new source, leave it as it is.
    #[inline]
    pub fn rivals(&mut self, source: usize, headers: &[usize], folders: &[usize], own_folders: &[usize]) -> u64 {
        let (mut names, mut asks_for_any) = (headers.to_vec(), false);
        for file in headers.iter().chain([&source]) {
            let contents = self.contents(*file);
            asks_for_any |= contents.asks_for_any;
            for name in contents.asks_for.clone() {
                names.push(self.number(&name));
            }
        }
        let mut state = 0;
        for name in &names {
            for folder in folders {
                state = digest::add(state, self.rivals_in(*name, *folder));
            }
        }
        for folder in own_folders {
            state = digest::add(state, self.links_in(*folder));
        }
        for folder in if asks_for_any { own_folders } else { &[] } {
            if self.entries[*folder].tree.is_none() {
                let mut headers = files_under(Path::new(self.path(*folder)));
                let is_built = |file: &Path| file.extension().is_some_and(|end| end == "a" || end == "lib");
                headers.retain(|file| Language::of_file(file).is_none() && !is_rusts(file) && !is_built(file));
                self.entries[*folder].tree = Some(digest::of(format!("{headers:?}").as_bytes()));
            }
            state = digest::add(state, self.entries[*folder].tree.unwrap_or_default());
        }
        state
    }

    /// Where the links in `folder` lead. A header below one is listed without it.
    #[inline]
    fn links_in(&mut self, folder: usize) -> u64 {
        if self.entries[folder].links.is_none() {
            let mut sum = 0u64;
            for entry in Path::new(self.path(folder)).read_dir().into_iter().flatten().flatten() {
                if entry.file_type().is_ok_and(|kind| kind.is_symlink()) {
                    sum = sum
                        .wrapping_add(digest::of(format!("{entry:?}{:?}", entry.path().read_link().ok()).as_bytes()));
                }
            }
            self.entries[folder].links = Some(sum);
        }
        self.entries[folder].links.unwrap_or_default()
    }

    /// A list does not say by what name a header was included, so each end of its path is tried.
    #[inline]
    fn rivals_in(&mut self, header: usize, folder: usize) -> u64 {
        let position = match self.entries[header].rivals.binary_search_by_key(&folder, |(folder, _)| *folder) {
            Ok(known) => return self.entries[header].rivals[known].1,
            Err(position) => position,
        };
        let (path, root) = (self.path(header).replace('\\', "/"), PathBuf::from(self.path(folder)));
        let listing = self.entries[folder].listing.get_or_insert_with(|| {
            let mut names = Names::default();
            for entry in root.read_dir().into_iter().flatten().flatten() {
                names.add(entry.file_name().to_string_lossy().to_ascii_lowercase().as_str());
            }
            names.add("..");
            names
        });
        let (lower, mut found, mut start) = (path.to_ascii_lowercase(), 0, 0);
        for part in lower.split('/') {
            if listing.position(part).is_some() {
                // GCC lists a system header by the path behind its links, so where they lead counts.
                if let Ok(real) = root.join(&path[start..]).canonicalize() {
                    found = digest::add(found ^ start as u64, digest::of(real.to_string_lossy().as_bytes()));
                }
            }
            start += part.len() + 1;
        }
        self.entries[header].rivals.insert(position, (folder, found));
        found
    }
}

#[inline]
pub fn is_rusts(file: &Path) -> bool {
    file.extension().is_some_and(|extension| extension == "rs" || extension == "toml" || extension == "lock")
}

/// Sorted. It leaves out what is hidden, Cargo's own folder, and the folders behind links.
#[inline]
pub fn files_under(folder: &Path) -> Vec<PathBuf> {
    let (mut files, mut waiting) = (Vec::new(), vec![folder.to_owned()]);
    while let Some(folder) = waiting.pop() {
        for entry in folder.read_dir().into_iter().flatten().flatten() {
            let (path, name) = (entry.path(), entry.file_name());
            if name.to_string_lossy().starts_with('.') || name == OUR_FOLDER {
                continue;
            }
            match entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                true if path.join("CACHEDIR.TAG").exists() => {}
                true => waiting.push(path),
                false => files.push(path),
            }
        }
    }
    files.sort();
    files
}
