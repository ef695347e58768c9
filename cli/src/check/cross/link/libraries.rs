//! Finding a library by its name, as a linker would, and saying what would define a symbol that a link leaves.

use std::cell::OnceCell;
use std::collections::{BTreeMap, HashMap};
use std::fs;
use std::path::{Path, PathBuf};

use cc_expr_detect::process::Scratch;

use super::native::{LibraryKind, NativeLibrary};
use super::objects::Member;
use super::zig_lists::{self, Names};
use super::{archive, runtime};
use crate::check::cross::files;
use crate::check::cross::toolchain::{Headers, Toolchain, ZigSystem, SYSTEM_HEADERS};

pub const CPP_LIBRARY: &str = "the C++ library";
const CPP_LIBRARIES: &str = "stdc++ c++ c++abi supc++ c++_shared c++_static";
/// These come with the C library or the compiler wherever they exist, so naming one adds nothing.
const COMPANIONS: &str =
    "c m dl rt util pthread thr execinfo resolv gcc gcc_s gcc_eh atomic unwind System mingw32 mingwex \
                          moldname winpthread";
/// Windows has several C libraries, and which one a program gets is the toolchain's choice.
const WINDOWS_C_LIBRARIES: [&str; 5] = ["msvcr", "ucrt", "api-ms-win-crt", "crtdll", "vcruntime"];
/// What every program for MinGW is linked with.
const ALWAYS_ON_WINDOWS: &str = "kernel32 user32 mingw32 mingwex moldname pthread gcc gcc_eh";
/// These repeat what ordinary libraries have, or are for drivers.
const NOT_TO_SUGGEST: &str =
    "api-ms- ext-ms- mincore onecore windowsapp windowscoreheadless nanosrv kernelbase ntoskrnl";
/// Where several libraries have a symbol, these are the ones that Microsoft's manual names.
const USUAL: &str = "advapi32 ws2_32 secur32 crypt32 bcrypt ole32 oleaut32 shell32 gdi32 iphlpapi winmm userenv uuid";

/// Rust's standard library links these on Windows, in the releases up to 1.95 at least. The list has shrunk before.
const OF_RUST_ON_WINDOWS: [&str; 4] = ["ntdll", "userenv", "ws2_32", "dbghelp"];
/// It links these on FreeBSD. The symbols of each start with its name.
const OF_RUST_ON_FREEBSD: [&str; 4] = ["kvm", "procstat", "memstat", "devstat"];
/// MinGW's `libuuid`, which zig has only as source.
const GUID_STARTS: [&str; 4] = ["IID_", "CLSID_", "GUID_", "FOLDERID_"];
/// Where there is no C library Rust supplies these, each also with `f` at its end.
const MATH: &str =
    "acos asin atan atan2 cbrt ceil copysign cos cosh erf erfc exp exp2 expm1 fabs fdim floor fma fmax fmin \
                    fmod hypot ldexp log log10 log1p log2 pow rint round sin sinh sqrt tan tanh tgamma trunc";

/// What would define a symbol.
pub enum Provider {
    /// A library that is linked, the compiler's runtime or the linker.
    Linked,
    /// This library, which only Rust's standard library links.
    Rust(String),
    /// This library, which nothing links.
    Unlinked(String),
    /// It cannot be told, for this reason.
    Unknown(String),
    /// No list has it, but its name is of the kind that compilers make up.
    Reserved,
    Nothing,
}

/// The libraries of one link, apart from the archives that the linker is given.
pub struct Libraries<'a> {
    toolchain: &'a Toolchain,
    /// The folders that the build names, which come first.
    folders: Vec<PathBuf>,
    of_zig: BTreeMap<String, PathBuf>,
    /// What the libraries that were added define.
    pub added: Names,
    /// Libraries that were added and are not here, whose symbols all start with their name.
    by_prefix: Vec<String>,
    has_cpp_library: bool,
    /// Why a symbol that is in no list may be defined all the same.
    pub doubt: Option<String>,
    /// The system's headers that the sources read.
    pub headers: Vec<&'a Path>,
    always: OnceCell<Option<Names>>,
    declared: OnceCell<Names>,
    in_headers: OnceCell<Names>,
    of_windows: OnceCell<HashMap<String, String>>,
}

impl<'a> Libraries<'a> {
    pub fn new(toolchain: &'a Toolchain, folders: &[PathBuf]) -> Self {
        let of_zig = toolchain.system.zig.as_ref().map(ZigSystem::windows_libraries).unwrap_or_default();
        let (added, headers, always, declared, in_headers, of_windows) = Default::default();
        let (folders, has_cpp_library) = (folders.to_vec(), toolchain.target.env == "msvc");
        Libraries {
            toolchain,
            folders,
            of_zig,
            added,
            by_prefix: Vec::new(),
            has_cpp_library,
            doubt: None,
            headers,
            always,
            declared,
            in_headers,
            of_windows,
        }
    }

    /// The file of `library` in one of `folders`.
    pub fn find_in(&self, library: &NativeLibrary, folders: &[PathBuf]) -> Option<PathBuf> {
        let forms: &[&str] = match library.kind {
            _ if library.is_verbatim => &["*"],
            _ if self.toolchain.target.env == "msvc" => &["*.lib", "lib*.a"],
            LibraryKind::Static => &["lib*.a"],
            _ => &["lib*.so", "lib*.tbd", "lib*.dylib", "lib*.dll.a", "lib*.a", "*.lib", "*.dll"],
        };
        let mut files =
            folders.iter().flat_map(|folder| forms.iter().map(|form| folder.join(form.replace('*', &library.name))));
        files.find(|file| file.is_file())
    }

    /// Its file, among the build's folders or the system's.
    pub fn find(&self, library: &NativeLibrary) -> Option<PathBuf> {
        let search = |library| {
            self.find_in(library, &self.folders).or_else(|| self.find_in(library, &self.toolchain.system.folders))
        };
        // Windows does not mind the case of a name.
        let lower = NativeLibrary { name: library.name.to_ascii_lowercase(), ..library.clone() };
        let on_windows = || search(&lower).or_else(|| self.of_zig.get(&lower.name).cloned());
        search(library).or_else(|| self.toolchain.target.is_mingw().then(on_windows)?)
    }

    fn named(&self, name: &str) -> Option<Names> {
        self.read(&self.find(&NativeLibrary::new(name, "", ""))?, 0)
    }

    /// Whether it is one of the usual libraries of Unix that this target is known to do without.
    pub fn is_absent_on_target(&self, name: &str) -> bool {
        let target = &self.toolchain.target;
        let absent = match &*target.os {
            _ if target.env == "msvc" => "c m dl rt util pthread stdc++ c++",
            "windows" => "c dl rt util",
            "android" => "rt util pthread",
            "netbsd" => "dl",
            "openbsd" => "dl rt",
            _ if target.vendor == "apple" => "rt",
            _ => "",
        };
        absent.split(' ').any(|absent| absent == name) && self.find(&NativeLibrary::new(name, "", "")).is_none()
    }

    /// Links the library of this name. False if it is not here.
    pub fn add(&mut self, name: &str) -> bool {
        let is_among = |list: &str| list.split(' ').any(|known| known == name);
        self.has_cpp_library |= is_among(CPP_LIBRARIES);
        if is_among(CPP_LIBRARIES) {
            return true;
        }
        let names = self.named(name).map(|names| self.added.extend(names));
        // The `libc` crate links these, which must not put every other symbol in doubt.
        if names.is_none() && (OF_RUST_ON_FREEBSD.contains(&name) || name == "iconv") {
            self.by_prefix.push(name.to_owned());
            return true;
        }
        names.is_some() || is_among(COMPANIONS) && !self.is_absent_on_target(name)
    }

    /// False if it cannot be read.
    pub fn add_file(&mut self, file: &Path) -> bool {
        self.read(file, 0).map(|names| self.added.extend(names)).is_some()
    }

    pub fn provider(&self, symbol: &str) -> Provider {
        let (target, compiler) = (&self.toolchain.target, &self.toolchain.c);
        let is_math =
            || MATH.split(' ').any(|function| symbol.strip_prefix(function).is_some_and(|end| matches!(end, "" | "f")));
        let is_in_c_library = || match compiler.headers {
            Headers::CompilersOwn => is_math(),
            _ => {
                self.always().is_some_and(|names| names.contains(symbol))
                    || !self.has_whole_list() && self.declared().contains(symbol)
            }
        };
        let has_prefix = self.by_prefix.iter().any(|name| symbol.trim_start_matches("lib").starts_with(name));
        if has_prefix || self.added.contains(symbol) || runtime::is_of_runtime(symbol) || is_in_c_library() {
            return Provider::Linked;
        }
        if runtime::is_of_cpp_library(symbol)
            || symbol.starts_with('?') && (symbol.contains("std@@") || symbol.starts_with("??"))
        {
            return match &self.doubt {
                _ if self.has_cpp_library => Provider::Linked,
                // Rust links `libc++abi` there.
                _ if matches!(&*target.os, "openbsd" | "emscripten") => {
                    Provider::Unknown("the system's C++ library cannot be read here".to_owned())
                }
                Some(doubt) => Provider::Unknown(doubt.clone()),
                None => Provider::Unlinked(CPP_LIBRARY.to_owned()),
            };
        }
        let is_guid =
            compiler.is_stand_in && target.is_mingw() && GUID_STARTS.iter().any(|start| symbol.starts_with(start));
        let of_freebsd = OF_RUST_ON_FREEBSD
            .into_iter()
            .find(|name| target.os == "freebsd" && symbol.split('_').next() == Some(name));
        match (self.of_windows().get(symbol), of_freebsd) {
            (Some(library), _) if OF_RUST_ON_WINDOWS.contains(&&**library) => Provider::Rust(library.clone()),
            (Some(library), _) => Provider::Unlinked(library.clone()),
            (_, Some(library)) => Provider::Rust(library.to_owned()),
            _ if is_guid || !self.has_whole_list() && self.in_headers().contains(symbol) => Provider::Linked,
            _ if target.env == "msvc" || target.os == "emscripten" => {
                Provider::Unknown("the system's libraries cannot be read here".to_owned())
            }
            _ if self.doubt.is_some() => Provider::Unknown(self.doubt.clone().unwrap_or_default()),
            _ if runtime::is_reserved(symbol) => Provider::Reserved,
            _ => Provider::Nothing,
        }
    }

    /// If not, the C library's headers have to speak for it. zig has WASI's, and MinGW's additions, only as source.
    fn has_whole_list(&self) -> bool {
        let Toolchain { c, target, .. } = self.toolchain;
        c.headers == Headers::CompilersOwn || self.always().is_some() && !(target.is_mingw() && c.is_stand_in)
    }

    /// What a Rust program has without naming a library. `None` if the C library cannot be read.
    fn always(&self) -> Option<&Names> {
        let read = || {
            let is_linked = |name: &String| {
                ALWAYS_ON_WINDOWS.split(' ').any(|always| always == name)
                    || WINDOWS_C_LIBRARIES.iter().any(|start| name.starts_with(start))
            };
            let libraries = match &self.toolchain.system.zig {
                _ if self.toolchain.target.is_mingw() => self.all().into_iter().filter(is_linked).collect(),
                Some(zig) => return zig.c_library(),
                None => Vec::from_iter("c m dl rt util pthread execinfo gcc_s System".split(' ').map(str::to_owned)),
            };
            let names = Names::from_iter(libraries.iter().filter_map(|name| self.named(name)).flatten());
            names.contains("malloc").then_some(names)
        };
        self.always.get_or_init(read).as_ref()
    }

    /// What the C library's headers declare, roughly: each name before a bracket, and those in each `extern` statement.
    fn declared(&self) -> &Names {
        let read = || {
            let includes = SYSTEM_HEADERS
                .split(' ')
                .map(|name| format!("#if __has_include(<{name}>)\n#include <{name}>\n#endif\n"));
            let scratch = Scratch::new().ok()?;
            let all = scratch.write("all.c", String::from_iter(includes).as_bytes()).ok()?;
            // Some of WASI's headers hold an `#error`, after which a compiler would remove a file of output.
            let output = self.toolchain.c.compile(&all, Path::new("-"), &["-D_GNU_SOURCE", "-E"]).ok()?;
            let code = String::from_utf8_lossy(&output.stdout);
            let functions = code.split('(').filter_map(|before| runtime::words(before).last());
            let variables =
                code.split(';').filter(|part| part.contains("extern") && !part.contains('(')).flat_map(runtime::words);
            Some(functions.chain(variables).map(str::to_owned).collect())
        };
        self.declared.get_or_init(|| read().unwrap_or_default())
    }

    fn in_headers(&self) -> &Names {
        let words = |header: &&Path| Vec::from_iter(runtime::words(&files::text(header)).map(str::to_owned));
        self.in_headers.get_or_init(|| self.headers.iter().flat_map(words).collect())
    }

    /// For each symbol that a library of Windows defines, the library to link.
    fn of_windows(&self) -> &HashMap<String, String> {
        self.of_windows.get_or_init(|| {
            let mut all = if self.toolchain.target.is_mingw() { self.all() } else { Vec::new() };
            all.retain(|name| !NOT_TO_SUGGEST.split(' ').any(|start| name.starts_with(start)));
            all.sort_by_key(|name| USUAL.split(' ').position(|usual| usual == name).unwrap_or(usize::MAX));
            let symbols = |library: &'_ String| {
                Vec::from_iter(self.named(library).into_iter().flatten().map(|symbol| (symbol, library.clone())))
            };
            all.iter().rev().flat_map(symbols).collect()
        })
    }

    /// The names of the system's libraries.
    fn all(&self) -> Vec<String> {
        let entries =
            self.toolchain.system.folders.iter().flat_map(|folder| folder.read_dir().into_iter().flatten().flatten());
        let name =
            |entry: fs::DirEntry| Some(entry.file_name().to_str()?.strip_prefix("lib")?.strip_suffix(".a")?.to_owned());
        let names = std::collections::BTreeSet::from_iter(entries.filter_map(name).chain(self.of_zig.keys().cloned()));
        names.into_iter().collect()
    }

    fn read(&self, file: &Path, depth: usize) -> Option<Names> {
        let (bytes, name) = (fs::read(file).ok()?, file.file_name()?.to_string_lossy());
        if let Some(names) = archive::indexed(&bytes, self.toolchain.system.has_underscores) {
            return Some(names.into_iter().collect());
        }
        // Some are empty, as glibc's `libdl.a` is.
        if bytes == b"!<arch>\n" {
            return Some(Names::new());
        }
        if let Some(object) = Member::read(bytes.clone(), self.toolchain.system.has_underscores) {
            return Some(object.defined.into_iter().map(|symbol| symbol.name).collect());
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
                Some(name) => self.find(&NativeLibrary::new(name, "", "")),
                None if word.contains('.') => self
                    .find(&NativeLibrary::new(word.rsplit('/').next()?, "", "+verbatim"))
                    .or_else(|| Some(word.into())),
                None => continue,
            };
            names.extend(self.read(&file?, depth + 1)?);
        }
        Some(names)
    }
}
