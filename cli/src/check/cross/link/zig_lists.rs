//! The symbols of the system libraries, as zig ships them: `abilists`, musl's `libc.S`, `libSystem.tbd` and MinGW's `.def` files.

use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;

use super::objects;
use crate::check::cross::toolchain::ZigSystem;

/// Symbols as C spells them.
pub type Names = std::collections::HashSet<String>;

/// What glibc keeps in an archive beside its shared library.
const NOT_SHARED: &str =
    "atexit at_quick_exit pthread_atfork stat fstat lstat fstatat stat64 fstat64 lstat64 fstatat64 \
                          mknod mknodat";

impl ZigSystem {
    /// All that the C library and its companions define. `None` where zig has them only as source.
    pub fn c_library(&self) -> Option<Names> {
        let abilists = |system: &str| self.abilists(&fs::read(self.folder.join(system).join("abilists")).ok()?);
        match self.target.split('-').nth(1)? {
            "linux" if self.glibc_minor.is_some() => {
                Some(abilists("glibc")?.into_iter().chain(NOT_SHARED.split(' ').map(str::to_owned)).collect())
            }
            "linux" => {
                let stubs = fs::read_to_string(self.folder.join("musl/libc.S")).ok()?;
                let names =
                    Names::from_iter(stubs.lines().filter_map(|line| line.strip_suffix(':')).map(str::to_owned));
                names.contains("malloc").then_some(names)
            }
            system @ ("freebsd" | "netbsd" | "openbsd") => abilists(system),
            "macos" => Some(text_stub(&fs::read_to_string(self.folder.join("darwin/libSystem.tbd")).ok()?)),
            _ => None,
        }
    }

    /// `None` if the format is not the one that we know.
    fn abilists(&self, bytes: &[u8]) -> Option<Names> {
        let mut reader = Reader(bytes);
        for _library in 0..reader.byte()? {
            reader.text()?;
        }
        let count = reader.byte()?;
        let versions = reader.take(3 * usize::from(count))?;
        let targets = (0..reader.byte()?).map(|_| reader.text()).collect::<Option<Vec<_>>>()?;
        let ours = 1 << targets.iter().position(|target| target.starts_with(&self.target))?;
        let mut names = Names::new();
        // Functions, variables and thread-local variables. Older releases lack the last.
        for has_size in [false, true, true] {
            if reader.0.is_empty() {
                break;
            }
            let (count, mut name) = (u16::from_le_bytes(reader.take(2)?.try_into().ok()?), None);
            for _inclusion in 0..count {
                let symbol = name.take().or_else(|| reader.text())?;
                let is_ours = reader.number()? & ours != 0;
                if has_size {
                    reader.number()?;
                }
                // The top bit marks the last of a symbol's inclusions, and the last of an inclusion's versions.
                name = (reader.byte()? & 0x80 == 0).then_some(symbol);
                loop {
                    let version = reader.byte()?;
                    let minor = *versions.get(3 * usize::from(version & 0x7f) + 1)?;
                    if is_ours && self.glibc_minor.is_none_or(|newest| minor <= newest) {
                        names.insert(symbol.to_owned());
                    }
                    if version & 0x80 != 0 {
                        break;
                    }
                }
            }
        }
        names.contains("malloc").then_some(names)
    }

    /// The file that describes each library of Windows, by the library's name.
    pub fn windows_libraries(&self) -> BTreeMap<String, PathBuf> {
        let own = match self.target.split_once('-') {
            Some((_, system)) if system != "windows-gnu" => return BTreeMap::new(),
            Some(("x86", _)) => "lib32",
            Some(("x86_64", _)) => "lib64",
            _ => "libarm32",
        };
        let folders = ["lib-common", own].map(|name| self.folder.join("mingw").join(name));
        let entries = folders.iter().flat_map(|folder| folder.read_dir().into_iter().flatten().flatten());
        let named =
            |entry: fs::DirEntry| Some((entry.file_name().to_str()?.split_once(".def")?.0.to_owned(), entry.path()));
        entries.filter_map(named).collect()
    }
}

/// The exports in a `.def` file, whichever processor they are for.
pub fn exports(definitions: &str) -> impl Iterator<Item = String> + '_ {
    definitions.lines().filter(|line| !line.starts_with([';', '#'])).filter_map(|line| {
        let first = line.split_whitespace().next()?;
        // Some stand in a macro that names their processors, as in `F64(name)`.
        Some(objects::plain(first.rsplit('(').next()?.trim_end_matches(')').trim_start_matches('@'), false))
    })
}

/// The symbols in one of Apple's `.tbd` files.
pub fn text_stub(text: &str) -> Names {
    let items = text.split(|c: char| c.is_whitespace() || ",[]'\"".contains(c));
    items.filter_map(|item| item.strip_prefix('_')).map(str::to_owned).collect()
}

struct Reader<'a>(&'a [u8]);

impl<'a> Reader<'a> {
    fn take(&mut self, count: usize) -> Option<&'a [u8]> {
        let taken;
        (taken, self.0) = self.0.split_at_checked(count)?;
        Some(taken)
    }

    fn byte(&mut self) -> Option<u8> {
        Some(self.take(1)?[0])
    }

    fn text(&mut self) -> Option<&'a str> {
        let length = self.0.iter().position(|byte| *byte == 0)?;
        std::str::from_utf8(&self.take(length + 1)?[..length]).ok()
    }

    /// In LEB128.
    fn number(&mut self) -> Option<u128> {
        let mut number = 0;
        for shift in (0..126).step_by(7) {
            let byte = self.byte()?;
            number |= u128::from(byte & 0x7f) << shift;
            if byte & 0x80 == 0 {
                return Some(number);
            }
        }
        None
    }
}
