//! The symbols of one object file or shared library.

use std::path::PathBuf;

use object::{Architecture, BinaryFormat, Endianness, Object, ObjectKind, ObjectSymbol, SymbolKind};
use wasmparser::{KnownCustom, Linking, Parser, Payload, SymbolFlags as WasmFlags, SymbolInfo};

#[derive(Clone)]
pub struct Symbol {
    /// As C spells it.
    pub name: String,
    /// As the object has it.
    pub raw: String,
    pub is_function: bool,
    pub is_thread_local: bool,
}

/// What an object is for. Only objects with the same can be linked together.
#[derive(Clone, Copy, PartialEq)]
pub struct Machine(pub BinaryFormat, pub Architecture, Endianness);

/// One object.
pub struct Member {
    pub archive: PathBuf,
    pub name: String,
    pub bytes: Vec<u8>,
    pub machine: Machine,
    pub defined: Vec<Symbol>,
    /// The names that it refers to and does not define, as C spells them.
    pub needed: Vec<String>,
    /// Those of them that it imports from a module of WebAssembly's host, as it is meant to.
    pub from_host: Vec<String>,
    /// What its archive's index says that it defines.
    pub indexed: Vec<String>,
}

/// A symbol as C spells it: without the marks of an import, a calling convention or a version.
pub fn plain(name: &str, has_underscores: bool) -> String {
    let name = name.strip_prefix("__imp_").unwrap_or(name);
    let name = name.strip_prefix(['_', '@']).filter(|_| has_underscores).unwrap_or(name);
    // Microsoft's C++ names are full of `@`.
    if name.starts_with('?') { name } else { name.split('@').next().unwrap_or(name) }.to_owned()
}

impl Member {
    /// `None` if `bytes` are no object with machine code, as for LTO.
    pub fn read(bytes: Vec<u8>, has_underscores: bool) -> Option<Member> {
        let machine = Machine(BinaryFormat::Wasm, Architecture::Wasm32, Endianness::Little);
        let (archive, name, defined, needed, from_host, indexed) = Default::default();
        let mut member = Member { archive, name, bytes: Vec::new(), machine, defined, needed, from_host, indexed };
        match bytes.starts_with(b"\0asm") {
            true => member.read_wasm(&bytes),
            false => member.read_native(&bytes, has_underscores),
        }?;
        Some(Member { bytes, ..member })
    }

    fn read_native(&mut self, bytes: &[u8], has_underscores: bool) -> Option<()> {
        let file = object::File::parse(bytes).ok()?;
        self.machine = Machine(file.format(), file.architecture(), file.endianness());
        let is_shared_elf = file.kind() == ObjectKind::Dynamic && file.format() == BinaryFormat::Elf;
        for symbol in
            if is_shared_elf { file.dynamic_symbols() } else { file.symbols() }.filter(|symbol| !symbol.is_local())
        {
            let raw = String::from_utf8_lossy(symbol.name_bytes().ok()?).into_owned();
            let name = plain(&raw, has_underscores);
            // In COFF a weak definition is a weak reference with a default.
            let is_defined = !symbol.is_undefined() || symbol.is_weak() && file.format() == BinaryFormat::Coff;
            let (is_function, is_thread_local) = (symbol.kind() == SymbolKind::Text, symbol.kind() == SymbolKind::Tls);
            match &*name {
                // GCC leaves only this in an object for LTO.
                "__gnu_lto_slim" => return None,
                "" => {}
                _ if is_defined => self.defined.push(Symbol { name, raw, is_function, is_thread_local }),
                _ => self.needed.push(name),
            }
        }
        Some(())
    }

    fn read_wasm(&mut self, bytes: &[u8]) -> Option<()> {
        let mut imports = Vec::new();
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
                    let (flags, name, is_function) = match symbol.ok()? {
                        SymbolInfo::Func { flags, index, name } => {
                            let import = imports.get(index as usize);
                            let name = name.or(import.map(|import| import.name))?;
                            self.from_host
                                .extend(import.filter(|import| import.module != "env").map(|_| name.to_owned()));
                            (flags, name, true)
                        }
                        SymbolInfo::Data { flags, name, .. } => (flags, name, false),
                        _ => continue,
                    };
                    let (name, is_thread_local) = (name.to_owned(), flags.contains(WasmFlags::TLS));
                    if flags.contains(WasmFlags::UNDEFINED) {
                        self.needed.push(name);
                    } else if !flags.contains(WasmFlags::BINDING_LOCAL) {
                        self.defined.push(Symbol { raw: name.clone(), name, is_function, is_thread_local });
                    }
                }
            }
        }
        Some(())
    }
}
