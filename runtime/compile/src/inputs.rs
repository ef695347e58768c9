//! What the files that compilers read hold now. Each is read once, however many sources include it.

use std::path::{Path, PathBuf};

use cc_expr_core::Names;

use cc_expr_core::digest;

/// Under `OUT_DIR`, it holds the objects and their records.
pub const OUR_FOLDER: &str = "cc-expr-objects";

/// A file's contents, in short.
#[derive(Clone, Default)]
pub struct Contents {
    /// 0 if it cannot be read.
    pub digest: u64,
    /// It has `.incbin` or `.include`, whose files are in no list.
    pub has_assembler_input: bool,
    /// The headers that it asks about with `__has_include`, by their numbers in [`Inputs`].
    asks_for: Vec<usize>,
    /// It asks about one whose name is in a macro.
    asks_for_any: bool,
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
        if self.entries[file].contents.is_none() {
            let contents = std::fs::read(self.path(file)).map(|bytes| self.examine(&bytes));
            self.entries[file].contents = Some(contents.unwrap_or_default());
        }
        self.entries[file].contents.get_or_insert_with(Contents::default)
    }

    #[inline]
    fn examine(&mut self, bytes: &[u8]) -> Contents {
        let mut contents = Contents { digest: digest::of(bytes) | 1, ..Contents::default() };
        let text = std::str::from_utf8(bytes).map_or_else(|_| String::from_utf8_lossy(bytes), Into::into);
        // The search for one character is the standard library's own, and so is optimised even here.
        for letter in ['u', 'b'] {
            for (at, _) in text.match_indices(letter) {
                let before = &text.as_bytes()[..at];
                let rest = match (letter, before) {
                    ('u', [.., b'.', b'i', b'n', b'c', b'l']) | ('b', [.., b'.', b'i', b'n', b'c']) => {
                        let rest = text[at..].strip_prefix("ude").or(text[at..].strip_prefix("bin"));
                        contents.has_assembler_input |=
                            rest.is_some_and(|rest| rest.starts_with([' ', '\t', '"', '\\']));
                        continue;
                    }
                    ('u', [.., b's', b'_', b'i', b'n', b'c', b'l']) | ('b', [.., b'a', b's', b'_', b'e', b'm']) => {
                        &text[at..]
                    }
                    _ => continue,
                };
                let after_name = rest.trim_start_matches(|c: char| c.is_ascii_lowercase() || c == '_').trim_start();
                let Some(argument) = after_name.strip_prefix('(') else { continue };
                match argument.trim_start().strip_prefix(['<', '"']).and_then(|quoted| quoted.split_once(['>', '"'])) {
                    Some((name, _)) => contents.asks_for.push(self.number(name)),
                    None => contents.asks_for_any = true,
                }
            }
        }
        contents
    }

    /// Changes when one of `folders` gains or loses a file that could be taken for one of `headers`, or that
    /// `source` or one of those asks about. Other files, such as a new source, leave it as it is.
    #[inline]
    pub fn rivals(&mut self, source: usize, headers: &[usize], folders: &[usize], own_folders: &[usize]) -> u64 {
        let (mut names, mut asks_for_any) = (headers.to_vec(), false);
        for file in headers.iter().chain([&source]) {
            let contents = self.contents(*file);
            names.extend_from_slice(&contents.asks_for);
            asks_for_any |= contents.asks_for_any;
        }
        let mut state = 0;
        for name in &names {
            for folder in folders {
                state = digest::add(state, self.rivals_in(*name, *folder));
            }
        }
        for folder in if asks_for_any { own_folders } else { &[] } {
            if self.entries[*folder].tree.is_none() {
                let mut headers = files_under(Path::new(self.path(*folder)));
                let is_built = |file: &Path| file.extension().is_some_and(|end| end == "a" || end == "lib");
                headers.retain(|file| {
                    cc_expr_detect::Language::of_file(file).is_none() && !is_rusts(file) && !is_built(file)
                });
                self.entries[*folder].tree = Some(digest::of(format!("{headers:?}").as_bytes()));
            }
            state = digest::add(state, self.entries[*folder].tree.unwrap_or_default());
        }
        state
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
                names.add(entry.file_name().to_string_lossy().to_ascii_lowercase().trim_end_matches(".gch"));
            }
            names.add("..");
            names
        });
        let (lower, mut found, mut start) = (path.to_ascii_lowercase(), 0, 0);
        for part in lower.split('/') {
            if listing.position(part).is_some() {
                // GCC takes a precompiled header in the place of the header.
                let [plain, precompiled] =
                    ["", ".gch"].map(|end| root.join(format!("{}{end}", &path[start..])).exists());
                found = if plain || precompiled {
                    digest::add(found, (2 * start + 1 + usize::from(precompiled)) as u64)
                } else {
                    found
                };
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
