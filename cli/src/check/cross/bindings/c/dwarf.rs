//! An object's DWARF, as a plain tree of entries.

use std::borrow::Cow;
use std::collections::HashMap;
use std::path::PathBuf;

use gimli::{AttributeValue, DwTag, EndianSlice, RunTimeEndian};
use object::{BinaryFormat, Object, ObjectSection, ObjectSymbol, RelocationKind, RelocationTarget};

type Reader<'a> = EndianSlice<'a, RunTimeEndian>;

#[derive(Default)]
pub struct Entry {
    pub tag: Option<DwTag>,
    pub name: String,
    /// Where it differs from the name.
    pub symbol: Option<String>,
    pub children: Vec<usize>,
    /// These two are offsets: see [`Entries::at`].
    pub of_type: Option<usize>,
    pub specification: Option<usize>,
    pub size: Option<u64>,
    pub align: Option<u64>,
    pub offset: Option<u64>,
    pub is_bit_field: bool,
    pub count: Option<u64>,
    pub value: Option<i128>,
    pub encoding: Option<gimli::DwAte>,
    pub convention: Option<u8>,
    pub is_external: bool,
    pub is_declaration: bool,
    pub has_prototype: bool,
    pub file: Option<usize>,
    pub line: usize,
}

#[derive(Default)]
pub struct Entries {
    pub all: Vec<Entry>,
    pub files: Vec<PathBuf>,
    by_offset: HashMap<usize, usize>,
}

impl Entries {
    /// The error says why there are none.
    pub fn read(bytes: &[u8]) -> Result<Entries, &'static str> {
        const DAMAGED: &str = "its object's debug information cannot be read";
        let file = object::File::parse(bytes).ok();
        let endian =
            if file.as_ref().is_none_or(Object::is_little_endian) { RunTimeEndian::Little } else { RunTimeEndian::Big };
        let load = |id: gimli::SectionId| {
            Ok::<_, ()>(
                file.as_ref()
                    .map_or_else(|| of_wasm(bytes, id.name()), |file| relocated(file, id.name()))
                    .unwrap_or_default(),
            )
        };
        let sections = gimli::DwarfSections::load(load).map_err(|()| DAMAGED)?;
        let (dwarf, mut entries) = (sections.borrow(|section| EndianSlice::new(section, endian)), Entries::default());
        let mut headers = dwarf.units();
        while let Some(header) = headers.next().map_err(|_| DAMAGED)? {
            dwarf.unit(header).and_then(|unit| entries.add_unit(unit.unit_ref(&dwarf))).map_err(|_| DAMAGED)?;
        }
        match entries.all.is_empty() {
            true => Err("its object has no debug information, as with assembly"),
            false => Ok(entries),
        }
    }

    /// The index of the entry at this offset.
    pub fn at(&self, offset: usize) -> Option<usize> {
        self.by_offset.get(&offset).copied()
    }

    fn add_unit(&mut self, unit: gimli::UnitRef<'_, Reader<'_>>) -> gimli::Result<()> {
        let (mut cursor, mut parents, mut files) = (unit.entries_raw(None)?, Vec::new(), HashMap::new());
        let text = |value| Some(unit.attr_string(value).ok()?.to_string_lossy().into_owned());
        let in_section = |offset: gimli::UnitOffset| offset.to_debug_info_offset(&unit.header).map(|offset| offset.0);
        while !cursor.is_empty() {
            let (depth, offset) = (cursor.next_depth(), cursor.next_offset());
            let Some(abbreviation) = cursor.read_abbreviation()? else { continue };
            let mut entry = Entry { tag: Some(abbreviation.tag()), ..Entry::default() };
            for specification in abbreviation.attributes() {
                let attribute = cursor.read_attribute(*specification)?;
                let (value, number) = (attribute.value(), attribute.udata_value());
                let reference = match value {
                    AttributeValue::UnitRef(offset) => in_section(offset),
                    AttributeValue::DebugInfoRef(offset) => Some(offset.0),
                    _ => None,
                };
                match attribute.name() {
                    gimli::DW_AT_name => entry.name = text(value).unwrap_or_default(),
                    gimli::DW_AT_linkage_name | gimli::DW_AT_MIPS_linkage_name => entry.symbol = text(value),
                    // One that cannot be followed must not pass for `void`.
                    gimli::DW_AT_type => entry.of_type = reference.or(Some(usize::MAX)),
                    gimli::DW_AT_specification => entry.specification = reference,
                    gimli::DW_AT_byte_size => entry.size = number,
                    gimli::DW_AT_alignment => entry.align = number,
                    gimli::DW_AT_data_member_location => {
                        entry.offset = number.or_else(|| constant_offset(value)).or(Some(u64::MAX))
                    }
                    gimli::DW_AT_data_bit_offset => entry.offset = number.map(|bits| bits / 8),
                    gimli::DW_AT_bit_size => entry.is_bit_field = true,
                    gimli::DW_AT_count => entry.count = number,
                    gimli::DW_AT_upper_bound => entry.count = number.map(|last| last.wrapping_add(1)),
                    gimli::DW_AT_const_value => {
                        entry.value = if let AttributeValue::Sdata(signed) = value {
                            Some(signed.into())
                        } else {
                            number.map(i128::from)
                        }
                    }
                    gimli::DW_AT_encoding => entry.encoding = attribute.raw_value().u8_value().map(gimli::DwAte),
                    gimli::DW_AT_calling_convention => entry.convention = attribute.raw_value().u8_value(),
                    gimli::DW_AT_external => entry.is_external = true,
                    gimli::DW_AT_declaration => entry.is_declaration = true,
                    gimli::DW_AT_prototyped => entry.has_prototype = true,
                    gimli::DW_AT_decl_line => entry.line = number.unwrap_or(0) as usize,
                    gimli::DW_AT_decl_file => {
                        entry.file = attribute.raw_value().udata_value().and_then(|index| {
                            *files.entry(index).or_insert_with(|| {
                                self.files.push(path_of(unit, index)?);
                                Some(self.files.len() - 1)
                            })
                        })
                    }
                    _ => {}
                }
            }
            let index = self.all.len();
            parents.truncate(depth.max(0) as usize);
            if let Some(parent) = parents.last().and_then(|parent: &usize| self.all.get_mut(*parent)) {
                parent.children.push(index);
            }
            parents.push(index);
            self.by_offset.extend(in_section(offset).map(|offset| (offset, index)));
            self.all.push(entry);
        }
        // The root's children end with a mark, which information that was cut short lacks.
        if cursor.next_depth() > 0 {
            Err(gimli::Error::MissingUnitDie)
        } else {
            Ok(())
        }
    }
}

/// DWARF 2 gives a member's offset as an addition.
fn constant_offset(value: AttributeValue<Reader<'_>>) -> Option<u64> {
    let AttributeValue::Exprloc(gimli::Expression(mut bytes)) = value else { return None };
    let is_addition = gimli::Reader::read_u8(&mut bytes).ok()? == gimli::DW_OP_plus_uconst.0;
    gimli::Reader::read_uleb128(&mut bytes).ok().filter(|_| is_addition)
}

fn path_of(unit: gimli::UnitRef<'_, Reader<'_>>, index: u64) -> Option<PathBuf> {
    let header = unit.line_program.as_ref()?.header();
    let file = header.file(index)?;
    let parts =
        file.directory(header).into_iter().chain([file.path_name()]).filter_map(|part| unit.attr_string(part).ok());
    let path =
        PathBuf::from_iter(unit.comp_dir.into_iter().chain(parts).map(|part| part.to_string_lossy().into_owned()));
    Some(crate::check::cross::files::normal(&path))
}

/// In ELF, one section's references to another are filled in only by the link.
fn relocated<'a>(file: &object::File<'a>, name: &str) -> Option<Cow<'a, [u8]>> {
    let section = file.section_by_name(name)?;
    let mut bytes = section.uncompressed_data().ok()?;
    for (offset, relocation) in section.relocations().filter(|_| file.format() == BinaryFormat::Elf) {
        let (RelocationKind::Absolute, 32, RelocationTarget::Symbol(symbol)) =
            (relocation.kind(), relocation.size(), relocation.target())
        else {
            continue;
        };
        let place: &mut [u8; 4] = bytes.to_mut().get_mut(offset as usize..)?.first_chunk_mut()?;
        let there = if file.is_little_endian() { u32::from_le_bytes(*place) } else { u32::from_be_bytes(*place) };
        let addend = if relocation.has_implicit_addend() { there } else { relocation.addend() as u32 };
        let value = (file.symbol_by_index(symbol).ok()?.address() as u32).wrapping_add(addend);
        *place = if file.is_little_endian() { value.to_le_bytes() } else { value.to_be_bytes() };
    }
    Some(bytes)
}

fn of_wasm<'a>(bytes: &'a [u8], name: &str) -> Option<Cow<'a, [u8]>> {
    wasmparser::Parser::new(0).parse_all(bytes).map_while(Result::ok).find_map(|payload| match payload {
        wasmparser::Payload::CustomSection(section) if section.name() == name => Some(section.data().into()),
        _ => None,
    })
}

#[cfg(test)]
mod tests {
    use object::{Object, ObjectSection};

    #[test]
    #[cfg(target_os = "linux")]
    fn information_that_is_damaged_or_cut_short_gives_an_answer() {
        let folder = cc_expr_tests::tools::Toolbox::default();
        folder.file(
            "a.c",
            "struct a { struct a *next; int (*f)(struct a); char b[3]; }; int f(struct a a) { return a.b[0]; }",
        );
        assert!(std::process::Command::new("cc")
            .args(["-g", "-c", "a.c"])
            .current_dir(folder.dir())
            .status()
            .unwrap()
            .success());
        let whole = std::fs::read(folder.dir().join("a.o")).unwrap();
        let (start, length) =
            object::File::parse(&*whole).unwrap().section_by_name(".debug_info").unwrap().file_range().unwrap();
        assert!(super::Entries::read(&whole).unwrap().all.len() > 10);
        let mut rejected = 0;
        for (at, byte) in (start..start + length).flat_map(|at| [0, 1, 0x7f, 0xff].map(|byte| (at as usize, byte))) {
            let mut bytes = whole.clone();
            bytes[at] = byte;
            rejected += usize::from(super::Entries::read(&bytes).is_err());
        }
        let mut cut = whole.clone();
        cut[start as usize] = length as u8 / 2;
        assert!(
            rejected > 10
                && super::Entries::read(&cut).is_err()
                && super::Entries::read(&whole[..whole.len() / 2]).is_err()
        );
    }
}
