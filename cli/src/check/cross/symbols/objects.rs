//! The symbols of an object file, a shared library, or each member of an archive.

use object::read::archive::ArchiveFile;
use object::{Architecture, BinaryFormat, ComdatKind, Object, ObjectComdat, ObjectKind, ObjectSymbol, SymbolFlags};
use wasmparser::{KnownCustom, Linking, Parser, Payload, SymbolFlags as WasmFlags, SymbolInfo};

/// One object.
#[derive(Default, PartialEq)]
pub struct Member {
    pub name: String,
    /// Definitions that no other object may have too.
    pub unique: Vec<String>,
    /// Weak and common definitions, and those of which the linker keeps one.
    pub shared: Vec<String>,
    /// References that must be met. Weak ones are left out.
    pub needed: Vec<String>,
}

impl Member {
    pub fn defined(&self) -> impl Iterator<Item = &String> {
        self.unique.iter().chain(&self.shared)
    }
}

/// `None` if any part cannot be read, as with objects for LTO and thin archives.
pub fn members(bytes: &[u8]) -> Option<Vec<Member>> {
    let Ok(archive) = ArchiveFile::parse(bytes) else { return Some(vec![read(bytes)?]) };
    let member = |member: object::Result<object::read::archive::ArchiveMember<'_>>| {
        let member = member.ok()?;
        let name = String::from_utf8_lossy(member.name());
        Some(Member { name: name.rsplit(['/', '\\']).next()?.to_owned(), ..read(member.data(bytes).ok()?)? })
    };
    archive.members().map(member).collect()
}

/// What an archive's index lists. That is far quicker than reading its members, and serves for import libraries too.
pub fn indexed(bytes: &[u8], has_underscores: bool) -> Option<Vec<String>> {
    let symbols = ArchiveFile::parse(bytes).ok()?.symbols().ok()??;
    symbols.map(|symbol| Some(plain(&String::from_utf8_lossy(symbol.ok()?.name()), has_underscores))).collect()
}

/// A symbol as C spells it: without the marks of an import, a calling convention or a version.
pub fn plain(name: &str, has_underscores: bool) -> String {
    let name = name.strip_prefix("__imp_").unwrap_or(name);
    let name = name.strip_prefix(['_', '@']).filter(|_| has_underscores).unwrap_or(name);
    // Microsoft's C++ names are full of `@`.
    if name.starts_with('?') { name } else { name.split('@').next().unwrap_or(name) }.to_owned()
}

fn read(bytes: &[u8]) -> Option<Member> {
    if bytes.starts_with(b"\0asm") {
        return read_wasm(bytes);
    }
    let file = object::File::parse(bytes).ok()?;
    let has_underscores = file.format() == BinaryFormat::MachO
        || file.format() == BinaryFormat::Coff && file.architecture() == Architecture::I386;
    let merged = file.comdats().filter(|group| group.kind() != ComdatKind::NoDuplicates);
    let merged = std::collections::HashSet::<_>::from_iter(merged.flat_map(|group| group.sections()));
    let mut member = Member::default();
    let symbols = if file.kind() == ObjectKind::Dynamic { file.dynamic_symbols() } else { file.symbols() };
    for symbol in symbols.filter(|symbol| !symbol.is_local()) {
        let name = plain(symbol.name().ok()?, has_underscores);
        let is_gnu_unique = matches!(symbol.flags(), SymbolFlags::Elf { st_info, .. } if st_info.st_bind() == object::elf::STB_GNU_UNIQUE);
        let is_merged = symbol.section_index().is_some_and(|section| merged.contains(&section));
        match (symbol.is_undefined(), symbol.is_weak()) {
            // GCC leaves only this in an object for LTO.
            _ if name == "__gnu_lto_slim" => return None,
            _ if name.is_empty() => {}
            // In COFF a weak definition is a weak reference with a default.
            (true, true) if file.format() != BinaryFormat::Coff => {}
            (true, false) => member.needed.push(name),
            (_, is_weak) if is_weak || is_merged || is_gnu_unique || symbol.is_common() => member.shared.push(name),
            _ => member.unique.push(name),
        }
    }
    Some(member)
}

fn read_wasm(bytes: &[u8]) -> Option<Member> {
    let (mut member, mut imports) = (Member::default(), Vec::new());
    for payload in Parser::new(0).parse_all(bytes) {
        let linking = match payload.ok()? {
            Payload::ImportSection(section) => {
                let all = section.into_imports().collect::<Result<Vec<_>, _>>().ok()?;
                imports.extend(all.into_iter().filter(|import| matches!(import.ty, wasmparser::TypeRef::Func(_))));
                continue;
            }
            Payload::CustomSection(section) => match section.as_known() {
                KnownCustom::Linking(linking) => linking,
                _ => continue,
            },
            _ => continue,
        };
        for part in linking.subsections() {
            let Linking::SymbolTable(table) = part.ok()? else { continue };
            for symbol in table {
                let (flags, name) = match symbol.ok()? {
                    SymbolInfo::Func { flags, index, .. } if flags.contains(WasmFlags::UNDEFINED) => {
                        let import = imports.get(index as usize)?;
                        // The source says that the host supplies it.
                        if flags.contains(WasmFlags::EXPLICIT_NAME) || import.module != "env" {
                            continue;
                        }
                        (flags, import.name)
                    }
                    SymbolInfo::Func { flags, name, .. } => (flags, name?),
                    SymbolInfo::Data { flags, name, .. } => (flags, name),
                    _ => continue,
                };
                match (flags.contains(WasmFlags::UNDEFINED), flags.contains(WasmFlags::BINDING_WEAK)) {
                    _ if flags.contains(WasmFlags::BINDING_LOCAL) => {}
                    (true, true) => {}
                    (true, false) => member.needed.push(name.to_owned()),
                    (false, true) => member.shared.push(name.to_owned()),
                    (false, false) => member.unique.push(name.to_owned()),
                }
            }
        }
    }
    Some(member)
}
