//! Reading a static library, and writing the one that a linker is given.

use std::collections::HashMap;
use std::path::Path;

use object::read::archive::ArchiveFile;

use super::objects::{plain, Member, Symbol};

pub struct Archive {
    pub members: Vec<Member>,
    /// The file was no archive, but an object.
    pub is_one_object: bool,
}

/// What a linker meets as one archive.
pub struct Group<'a> {
    pub archives: Vec<&'a Archive>,
    /// Every member is linked, needed or not.
    pub is_whole: bool,
    /// rustc copies the members into a crate's library, and indexes them anew.
    pub is_bundled: bool,
}

impl Archive {
    /// The error says why its symbols cannot be had.
    pub fn read(file: &Path, has_underscores: bool) -> Result<Archive, &'static str> {
        const UNREADABLE: &str = "its symbols cannot be read, as with LTO";
        let bytes = std::fs::read(file).map_err(|_| "it cannot be read")?;
        let named = |member, name: &str| Member {
            archive: file.to_owned(),
            name: name.rsplit(['/', '\\']).next().unwrap_or(name).to_owned(),
            ..member
        };
        let Ok(archive) = ArchiveFile::parse(&*bytes) else {
            let is_object = file.extension().is_some_and(|extension| extension == "o" || extension == "obj");
            let member = Member::read(bytes, has_underscores).filter(|_| is_object).ok_or(UNREADABLE)?;
            return Ok(Archive { members: vec![named(member, &file.to_string_lossy())], is_one_object: true });
        };
        // By the place of a member's bytes.
        let mut indexed = HashMap::<_, Vec<_>>::new();
        for symbol in archive.symbols().ok().flatten().into_iter().flatten().flatten() {
            let member = archive.member(symbol.offset()).map_err(|_| UNREADABLE)?;
            indexed
                .entry((member.file_range(), member.name()))
                .or_default()
                .push(String::from_utf8_lossy(symbol.name()).into_owned());
        }
        let mut members = Vec::new();
        for entry in archive.members() {
            let entry = entry.map_err(|_| UNREADABLE)?;
            let name = String::from_utf8_lossy(entry.name());
            let data = match entry.is_thin() {
                true => std::fs::read(file.with_file_name(&*name)).ok(),
                false => entry.data(&*bytes).ok().map(<[u8]>::to_vec),
            };
            let member = Member::read(data.ok_or(UNREADABLE)?, has_underscores).ok_or(UNREADABLE)?;
            members.push(Member {
                indexed: indexed.remove(&(entry.file_range(), entry.name())).unwrap_or_default(),
                ..named(member, &name)
            });
        }
        Ok(Archive { members, is_one_object: false })
    }
}

impl<'a> Group<'a> {
    pub fn members(&self) -> impl Iterator<Item = &'a Member> + '_ {
        self.archives.iter().flat_map(|archive| &archive.members)
    }
}

pub fn definitions<'a, 'g: 'a>(groups: impl Iterator<Item = &'a Group<'g>>) -> Vec<&'g Symbol> {
    groups.flat_map(Group::members).flat_map(|member| &member.defined).collect()
}

/// What an archive's index lists. That is far quicker than reading its members, and serves for import libraries too.
pub fn indexed(bytes: &[u8], has_underscores: bool) -> Option<Vec<String>> {
    let symbols = ArchiveFile::parse(bytes).ok()?.symbols().ok()??;
    symbols.map(|symbol| Some(plain(&String::from_utf8_lossy(symbol.ok()?.name()), has_underscores))).collect()
}

/// An archive in GNU's format. Each member is named `m<number>.o`, so a linker's messages hold no name of the crate's.
pub fn write(members: &[(usize, &Member)], is_indexed_anew: bool) -> Vec<u8> {
    const HEADER_BYTES: usize = 60;
    let add = |archive: &mut Vec<u8>, name: &str, data: &[u8]| {
        archive.extend(format!("{name:<16}{:<12}{:<6}{:<6}{:<8}{:<10}`\n", 0, 0, 0, 644, data.len()).as_bytes());
        archive.extend_from_slice(data);
        archive.resize(archive.len().next_multiple_of(2), b'\n');
    };
    let (mut body, mut offsets, mut names) = (Vec::new(), Vec::new(), Vec::new());
    for (number, member) in members {
        let own = member.defined.iter().map(|symbol| &symbol.raw).filter(|_| is_indexed_anew);
        for name in own.chain(member.indexed.iter().filter(|_| !is_indexed_anew)) {
            offsets.push(body.len());
            names.extend(name.bytes().chain([0]));
        }
        add(&mut body, &format!("m{number}.o/"), &member.bytes);
    }
    let mut archive = b"!<arch>\n".to_vec();
    let start = archive.len() + HEADER_BYTES + (4 + 4 * offsets.len() + names.len()).next_multiple_of(2);
    let numbers = [offsets.len()].into_iter().chain(offsets.iter().map(|offset| start + offset));
    add(&mut archive, "/", &Vec::from_iter(numbers.flat_map(|number| (number as u32).to_be_bytes()).chain(names)));
    archive.append(&mut body);
    archive
}
