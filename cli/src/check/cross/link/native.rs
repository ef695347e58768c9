//! The libraries and the linker's arguments that rustc is given.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum LibraryKind {
    Static,
    /// Whichever the linker finds.
    Any,
    Framework,
    /// rustc makes the imports itself, for the functions that the Rust declares.
    RawDylib,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct NativeLibrary {
    pub name: String,
    pub kind: LibraryKind,
    /// If it is static, rustc copies it into the crate's own library.
    pub is_bundled: bool,
    pub is_whole: bool,
    /// The name is that of the file.
    pub is_verbatim: bool,
}

impl NativeLibrary {
    pub fn new(name: &str, kind: &str, modifiers: &str) -> NativeLibrary {
        let has = |wanted| modifiers.split(',').any(|modifier| modifier == wanted);
        let kind = match kind {
            "static" => LibraryKind::Static,
            "framework" => LibraryKind::Framework,
            "raw-dylib" => LibraryKind::RawDylib,
            _ => LibraryKind::Any,
        };
        let is_bundled = kind == LibraryKind::Static && !has("-bundle");
        NativeLibrary {
            name: name.to_owned(),
            kind,
            is_bundled,
            is_whole: has("+whole-archive"),
            is_verbatim: has("+verbatim"),
        }
    }

    /// A crate's `#[link]`s, as its `-l` options change them and add to them. An option is `kind:modifiers=name:rename`.
    pub fn all<'a>(attributes: &[NativeLibrary], options: impl Iterator<Item = &'a str>) -> Vec<NativeLibrary> {
        let mut all = attributes.to_vec();
        for option in options {
            let (kind, names) = option.split_once('=').unwrap_or(("", option));
            let (kind, modifiers) = kind.split_once(':').unwrap_or((kind, ""));
            let (name, rename) = names.split_once(':').unwrap_or((names, names));
            let earlier = all.iter().position(|library| library.name == name).map(|at| all.remove(at));
            all.push(match earlier.filter(|_| kind.is_empty()) {
                Some(earlier) => NativeLibrary { name: rename.to_owned(), ..earlier },
                None => NativeLibrary::new(rename, kind, modifiers),
            });
        }
        all
    }
}

/// What the arguments of `-C link-arg` add to a link.
#[derive(Default)]
pub struct LinkArguments {
    pub libraries: Vec<NativeLibrary>,
    pub folders: Vec<PathBuf>,
    /// The first that may change which symbols there are in some other way.
    pub unknown: Option<String>,
}

/// How the arguments start that leave the symbols as they are.
const HARMLESS: &str = "-rpath -soname -install_name -compatibility_version -current_version -fuse-ld= -pthread -rdynamic \
                        --gc-sections --as-needed --no-as-needed --build-id --export-dynamic -export_dynamic -Bsymbolic \
                        -zrelro -znow -znoexecstack -zmax-page-size -zstack-size --strip --compress-debug -pie -no-pie /STACK";
/// These take the next word.
const WITH_VALUE: &str =
    "-l -L -z -rpath -rpath-link -soname -install_name -compatibility_version -current_version -framework";

impl LinkArguments {
    /// `options` are the values of `-C`.
    pub fn read<'a>(options: impl Iterator<Item = &'a str>) -> LinkArguments {
        let arguments = options.flat_map(|option| match option.split_once('=') {
            Some(("link-arg", argument)) => vec![argument],
            Some(("link-args", arguments)) => arguments.split_whitespace().collect(),
            _ => Vec::new(),
        });
        let words = arguments.flat_map(|argument| {
            argument.strip_prefix("-Wl,").map_or(vec![argument], |list| list.split(',').collect())
        });
        let (mut words, mut found) = (words.filter(|word| *word != "-Xlinker"), LinkArguments::default());
        while let Some(word) = words.next() {
            let value = WITH_VALUE.split(' ').any(|option| option == word).then(|| words.next()).flatten();
            let word = word.to_owned() + value.unwrap_or_default();
            if let Some(name) = word.strip_prefix("-l") {
                found.libraries.push(NativeLibrary::new(
                    name.trim_start_matches(':'),
                    "",
                    if name.starts_with(':') { "+verbatim" } else { "" },
                ));
            } else if let Some(name) = word.strip_prefix("-framework") {
                found.libraries.push(NativeLibrary::new(name, "framework", ""));
            } else if let Some(folder) = word.strip_prefix("-L") {
                found.folders.push(folder.into());
            } else if word != "-s" && !HARMLESS.split(' ').any(|start| word.starts_with(start)) {
                found.unknown.get_or_insert(word);
            }
        }
        found
    }
}
