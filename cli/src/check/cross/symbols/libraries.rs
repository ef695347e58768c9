//! Finding a library by its name, as a linker would, and reading what it defines.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::{objects, zig_lists, Names, ZigLists};

/// These come with the C library or the compiler, so naming one adds nothing that is not judged without it.
const COMPANIONS: &str = "c m dl rt util pthread thr execinfo resolv gcc gcc_s gcc_eh atomic unwind System stdc++ c++ \
                          c++abi supc++ c++_shared c++_static mingw32 mingwex moldname winpthread";
/// Windows has several C libraries, and which one a program gets is the toolchain's choice.
const WINDOWS_C_LIBRARIES: [&str; 5] = ["msvcr", "ucrt", "api-ms-win-crt", "crtdll", "vcruntime"];
/// What every program for MinGW is linked with.
const ALWAYS_ON_WINDOWS: &str = "kernel32 user32 mingw32 mingwex moldname pthread gcc gcc_eh";
/// These repeat what ordinary libraries have, or are for drivers.
const NOT_TO_SUGGEST: &str =
    "api-ms- ext-ms- mincore onecore windowsapp windowscoreheadless nanosrv kernelbase ntoskrnl";
/// Where several libraries have a symbol, these are the ones that Microsoft's manual names.
const USUAL: &str = "advapi32 ws2_32 secur32 crypt32 bcrypt ole32 oleaut32 shell32 gdi32 iphlpapi winmm userenv uuid";

/// Where a target's own libraries are.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct System {
    pub is_mingw: bool,
    /// Symbols start with `_`, as in Mach-O and on 32-bit Windows.
    pub has_underscores: bool,
    /// Those of a real toolchain or a sysroot.
    pub folders: Vec<PathBuf>,
    pub zig: Option<ZigLists>,
}

pub struct Libraries<'a> {
    system: &'a System,
    /// The folders that the build names, which come first.
    folders: &'a [PathBuf],
    of_zig: BTreeMap<String, PathBuf>,
}

impl<'a> Libraries<'a> {
    pub fn new(system: &'a System, folders: &'a [PathBuf]) -> Self {
        Libraries { system, folders, of_zig: system.zig.as_ref().map(ZigLists::windows_libraries).unwrap_or_default() }
    }

    pub fn file(&self, name: &str) -> Option<PathBuf> {
        let forms = ["lib*.a", "lib*.so", "lib*.tbd", "lib*.dylib", "lib*.dll.a", "*.lib", "*"];
        let folders = self.folders.iter().chain(&self.system.folders);
        let mut files = folders.flat_map(|folder| forms.map(|form| folder.join(form.replace('*', name))));
        files.find(|file| file.is_file()).or_else(|| self.of_zig.get(&name.to_ascii_lowercase()).cloned())
    }

    /// `None` if it is not here, or cannot be read.
    pub fn named(&self, name: &str) -> Option<Names> {
        let found = self.file(name).or_else(|| self.system.is_mingw.then(|| self.file(&name.to_ascii_lowercase()))?);
        let names = found.and_then(|file| self.read(&file, 0));
        names.or_else(|| COMPANIONS.split(' ').any(|companion| companion == name).then(Names::new))
    }

    /// What a program has without naming a library. `None` if the C library cannot be read.
    pub fn always_linked(&self) -> Option<Names> {
        if self.system.is_mingw {
            let is_linked = |name: &String| {
                ALWAYS_ON_WINDOWS.split(' ').any(|always| always == name)
                    || WINDOWS_C_LIBRARIES.iter().any(|start| name.starts_with(start))
            };
            let names = Names::from_iter(
                self.all().iter().filter(|name| is_linked(name)).filter_map(|name| self.named(name)).flatten(),
            );
            return names.contains("malloc").then_some(names);
        }
        if let Some(zig) = &self.system.zig {
            return zig.c_library();
        }
        let libraries = "c m dl rt util pthread execinfo System".split(' ');
        let names = Names::from_iter(libraries.filter_map(|name| self.named(name)).flatten());
        names.contains("malloc").then_some(names)
    }

    /// For each of `symbols` that a library of Windows defines, the library to link.
    pub fn windows_providers(&self, symbols: &[&String]) -> BTreeMap<String, String> {
        let mut all = if self.system.is_mingw && !symbols.is_empty() { self.all() } else { Vec::new() };
        all.retain(|name| !NOT_TO_SUGGEST.split(' ').any(|start| name.starts_with(start)));
        all.sort_by_key(|name| USUAL.split(' ').position(|usual| usual == name).unwrap_or(usize::MAX));
        let mut providers = BTreeMap::new();
        for library in all {
            if providers.len() == symbols.len() {
                break;
            }
            let names = self.named(&library).unwrap_or_default();
            for symbol in symbols.iter().filter(|symbol| names.contains(**symbol)) {
                providers.entry((*symbol).clone()).or_insert_with(|| library.clone());
            }
        }
        providers
    }

    /// The names of the system's libraries.
    fn all(&self) -> Vec<String> {
        let entries = self.system.folders.iter().flat_map(|folder| folder.read_dir().into_iter().flatten().flatten());
        let name =
            |entry: fs::DirEntry| Some(entry.file_name().to_str()?.strip_prefix("lib")?.strip_suffix(".a")?.to_owned());
        let names = std::collections::BTreeSet::from_iter(entries.filter_map(name).chain(self.of_zig.keys().cloned()));
        names.into_iter().collect()
    }

    fn read(&self, file: &Path, depth: usize) -> Option<Names> {
        let (bytes, name) = (fs::read(file).ok()?, file.file_name()?.to_string_lossy());
        if let Some(names) = objects::indexed(&bytes, self.system.has_underscores) {
            return Some(names.into_iter().collect());
        }
        if let Some(members) = objects::members(&bytes) {
            return Some(members.iter().flat_map(|member| member.defined().cloned()).collect());
        }
        let text = String::from_utf8_lossy(&bytes);
        if name.contains(".def") {
            return Some(zig_lists::exports(&text).collect());
        }
        if name.ends_with(".tbd") {
            return Some(zig_lists::text_stub(&text));
        }
        // A linker script that stands for other libraries, as glibc's `libm.a` does.
        let (_, listed) = text.split_once("GROUP").or_else(|| text.split_once("INPUT")).filter(|_| depth < 4)?;
        let mut names = Names::new();
        for word in listed.split(|c: char| c.is_whitespace() || "(),".contains(c)) {
            let file = match word.strip_prefix("-l") {
                Some(name) => self.file(name),
                None if word.contains('.') => self.file(word.rsplit('/').next()?).or_else(|| Some(word.into())),
                None => continue,
            };
            names.extend(self.read(&file?, depth + 1)?);
        }
        Some(names)
    }
}
