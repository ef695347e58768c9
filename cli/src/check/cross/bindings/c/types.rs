//! The functions, variables and types that one object describes.

use std::collections::HashMap;
use std::path::PathBuf;
use std::rc::Rc;

use super::dwarf::{Entries, Entry};
use crate::check::cross::bindings::types::{
    Enumeration, Field, Origin, Place, Record, Shape, Side, Signature, Type, Use, MAX_DEPTH,
};
use crate::check::cross::link::plain;
use crate::check::cross::toolchain::Toolchain;

const VOID: usize = usize::MAX;
const MISSING: usize = usize::MAX - 1;
/// The C library's names for numbers that the `libc` crate has too.
const OF_LIBC: &str = "off_t time_t mode_t pid_t uid_t gid_t wchar_t socklen_t ino_t dev_t clock_t intmax_t uintmax_t";

pub struct Object<'a> {
    entries: Entries,
    toolchain: &'a Toolchain,
    /// Where the debug information names no file.
    source: PathBuf,
    is_cpp: bool,
    by_symbol: HashMap<String, usize>,
    known: HashMap<usize, Rc<Type>>,
    depth: usize,
}

impl<'a> Object<'a> {
    /// The error says why it tells nothing.
    pub fn read(bytes: &[u8], toolchain: &'a Toolchain, source: PathBuf, is_cpp: bool) -> Result<Self, &'static str> {
        let entries = Entries::read(bytes)?;
        // An assembler describes its functions too, but not their types.
        if cc_expr_detect::Language::of_file(&source).is_some_and(cc_expr_detect::Language::is_assembly) {
            return Err("it is written in assembly");
        }
        let mut by_symbol = HashMap::new();
        for (index, entry) in entries.all.iter().enumerate() {
            let declaration = entry.specification.and_then(|offset| entries.at(offset)).unwrap_or(index);
            let named = &entries.all[declaration];
            if matches!(entry.tag, Some(gimli::DW_TAG_subprogram | gimli::DW_TAG_variable)) && named.is_external {
                let raw = named.symbol.as_deref().unwrap_or(&named.name);
                let symbol = if raw.contains('@') || raw.starts_with('\u{1}') {
                    plain(raw.trim_start_matches('\u{1}'), toolchain.system.has_underscores)
                } else {
                    raw.to_owned()
                };
                let described = if entry.of_type.is_some() && entry.tag == Some(gimli::DW_TAG_variable) {
                    index
                } else {
                    declaration
                };
                let known = by_symbol.entry(symbol).or_insert(described);
                *known = if entry.is_declaration { *known } else { described };
            }
        }
        Ok(Object { entries, toolchain, source, is_cpp, by_symbol, known: HashMap::new(), depth: 0 })
    }

    /// The type of a function or a variable, and where that is.
    pub fn symbol(&self, name: &str) -> Option<(Use, Origin)> {
        let index = *self.by_symbol.get(name)?;
        let entry = &self.entries.all[index];
        // GCC describes a function that is only called by no more than its name.
        let is_bare =
            entry.is_declaration && entry.tag == Some(gimli::DW_TAG_subprogram) && !entry.has_prototype && !self.is_cpp;
        let used = if entry.tag == Some(gimli::DW_TAG_variable) { self.type_of(entry) } else { self.used(index) };
        let declaration =
            entry.specification.and_then(|offset| self.entries.at(offset)).map_or(entry, |at| &self.entries.all[at]);
        (!is_bare).then(|| (used, self.origin(if entry.file.is_some() { entry } else { declaration }, name)))
    }

    /// The enumerators of the crate's own enums: the enum's name, theirs, their value and their place.
    pub fn enumerators(&self) -> impl Iterator<Item = (&str, &str, i128, Origin)> {
        let enums = self
            .entries
            .all
            .iter()
            .filter(|entry| entry.tag == Some(gimli::DW_TAG_enumeration_type) && !self.is_of_system(entry));
        enums.flat_map(move |whole| {
            self.children(whole)
                .filter_map(move |one| Some((&*whole.name, &*one.name, one.value?, self.origin(whole, &one.name))))
        })
    }

    fn children<'e>(&'e self, entry: &'e Entry) -> impl Iterator<Item = &'e Entry> {
        entry.children.iter().map(|index| &self.entries.all[*index])
    }

    fn origin(&self, entry: &Entry, name: &str) -> Origin {
        let file = entry.file.map_or(&self.source, |file| &self.entries.files[file]).clone();
        Origin { name: name.to_owned(), place: Place::C { file, line: entry.line } }
    }

    fn is_of_system(&self, entry: &Entry) -> bool {
        entry.file.is_some_and(|file| self.toolchain.is_system_header(&self.entries.files[file]))
    }

    fn id_of_type(&self, entry: &Entry) -> usize {
        entry.of_type.map_or(VOID, |offset| self.entries.at(offset).unwrap_or(MISSING))
    }

    fn type_of(&self, entry: &Entry) -> Use {
        self.used(self.id_of_type(entry))
    }

    fn used(&self, id: usize) -> Use {
        Use { id, spelled: self.spelled(id, 0).into() }
    }

    /// Near enough to C for a reader.
    fn spelled(&self, id: usize, depth: usize) -> String {
        let Some(entry) = self.entries.all.get(id).filter(|_| depth < 12) else {
            return if id == VOID { "void" } else { "..." }.to_owned();
        };
        let inner = || self.spelled(self.id_of_type(entry), depth + 1);
        let is_function =
            |id| self.entries.all.get(id).is_some_and(|it: &Entry| it.tag == Some(gimli::DW_TAG_subroutine_type));
        let tagged = |keyword| format!("{keyword} {}", if entry.name.is_empty() { "{...}" } else { &entry.name });
        match entry.tag {
            Some(gimli::DW_TAG_structure_type) => tagged("struct"),
            Some(gimli::DW_TAG_union_type) => tagged("union"),
            Some(gimli::DW_TAG_enumeration_type) => tagged("enum"),
            Some(gimli::DW_TAG_pointer_type) if is_function(self.id_of_type(entry)) => {
                inner().replacen(" (", " (*)(", 1)
            }
            Some(gimli::DW_TAG_pointer_type) => format!("{} *", inner()).replace("* *", "**"),
            Some(gimli::DW_TAG_const_type) => match inner() {
                pointer if pointer.ends_with('*') => pointer + "const",
                other => format!("const {other}"),
            },
            Some(gimli::DW_TAG_array_type) => {
                inner()
                    + &String::from_iter(
                        self.children(entry)
                            .map(|range| range.count.map_or("[]".to_owned(), |count| format!("[{count}]"))),
                    )
            }
            Some(gimli::DW_TAG_subroutine_type | gimli::DW_TAG_subprogram) => {
                let parameters = self.children(entry).filter_map(|part| match part.tag? {
                    gimli::DW_TAG_formal_parameter => Some(self.spelled(self.id_of_type(part), depth + 4)),
                    gimli::DW_TAG_unspecified_parameters => Some("...".to_owned()),
                    _ => None,
                });
                format!("{} ({})", inner(), Vec::from_iter(parameters.take(24)).join(", "))
            }
            _ if entry.name.is_empty() => inner(),
            _ => entry.name.clone(),
        }
    }

    fn get(&mut self, id: usize) -> Rc<Type> {
        if let Some(known) = self.known.get(&id) {
            return known.clone();
        }
        if self.depth == MAX_DEPTH {
            return Rc::new(Type::unknown("a type of the C is nested too deeply"));
        }
        // Only damaged information has a type that holds itself.
        self.known.insert(id, Rc::new(Type::unknown("a type of the C holds itself")));
        self.depth += 1;
        let found = Rc::new(self.convert(id));
        self.depth -= 1;
        self.known.insert(id, found.clone());
        found
    }

    fn convert(&mut self, id: usize) -> Type {
        let Some(entry) = self.entries.all.get(id) else {
            return if id == VOID {
                Type::new(Shape::Void, Some(0), None)
            } else {
                Type::unknown("the debug information is incomplete")
            };
        };
        let (target, inner, stated_align) = (&self.toolchain.target, self.id_of_type(entry), entry.align);
        match (entry.tag, entry.size) {
            (Some(gimli::DW_TAG_base_type), Some(size)) => {
                let shape = match entry.encoding {
                    Some(gimli::DW_ATE_float) => Shape::Float,
                    Some(gimli::DW_ATE_complex_float) => return Type::new(Shape::Opaque, Some(size), None),
                    _ => Shape::Integer,
                };
                Type { in_rust: number_in_rust(&entry.name), ..Type::scalar(shape, size, target) }
            }
            (
                Some(gimli::DW_TAG_pointer_type | gimli::DW_TAG_reference_type | gimli::DW_TAG_rvalue_reference_type),
                size,
            ) => Type::scalar(Shape::Pointer(self.used(inner)), size.unwrap_or(target.pointer_bytes), target),
            // It is an array, a struct or a pointer, and is passed as a pointer wherever it is larger than one.
            (Some(gimli::DW_TAG_typedef), _)
                if entry.name == "__builtin_va_list" || entry.name == "__gnuc_va_list" || entry.name == "va_list" =>
            {
                Type::new(Shape::Opaque, None, None)
            }
            // Only the C library looks inside, though bindgen copies the fields of the one that it ran with.
            (Some(gimli::DW_TAG_typedef), _) if entry.name == "FILE" => Type::new(Shape::Opaque, None, None),
            (Some(gimli::DW_TAG_typedef), _) if entry.name == "time_t" && target.os == "emscripten" => {
                Type::unknown("the size of `time_t` depends on the release of Emscripten")
            }
            (
                Some(
                    gimli::DW_TAG_typedef
                    | gimli::DW_TAG_const_type
                    | gimli::DW_TAG_volatile_type
                    | gimli::DW_TAG_restrict_type
                    | gimli::DW_TAG_atomic_type,
                ),
                _,
            ) => {
                let own_name = typedef_in_rust(&entry.name);
                let inner = self.get(inner).copy();
                Type { in_rust: own_name.or(inner.in_rust.clone()), align: stated_align.or(inner.align), ..inner }
            }
            (Some(gimli::DW_TAG_array_type), _) => {
                let count = self.children(entry).try_fold(1u64, |count, range| count.checked_mul(range.count?));
                let (used, item) = (self.used(inner), self.get(inner));
                let size = item.size.and_then(|size| size.checked_mul(count.unwrap_or(0)));
                Type::new(Shape::Array(used, count), size, item.align)
            }
            (Some(gimli::DW_TAG_subroutine_type | gimli::DW_TAG_subprogram), _) => {
                Type::new(Shape::Function(Rc::new(self.signature(entry))), None, None)
            }
            (Some(gimli::DW_TAG_enumeration_type), Some(size)) => {
                let values = self.children(entry).filter_map(|one| Some((one.name.clone(), one.value?))).collect();
                Type::scalar(
                    Shape::Enum(Rc::new(Enumeration { origin: self.origin(entry, &self.spelled(id, 0)), values })),
                    size,
                    target,
                )
            }
            (Some(gimli::DW_TAG_structure_type | gimli::DW_TAG_union_type | gimli::DW_TAG_class_type), Some(size))
                if !entry.is_declaration =>
            {
                self.record(id, size)
            }
            _ if entry.is_declaration => Type::new(Shape::Opaque, None, None),
            _ => Type::unknown("the C has a type that Rust has no counterpart of"),
        }
    }

    fn signature(&self, entry: &Entry) -> Signature {
        let tagged = |tag| self.children(entry).filter(move |part| part.tag == Some(tag));
        let (target, is_gcc) = (&self.toolchain.target, self.toolchain.compiler(self.is_cpp).family == "gcc");
        let has_prototype = entry.has_prototype || self.is_cpp || entry.tag == Some(gimli::DW_TAG_subprogram);
        Signature {
            parameters: tagged(gimli::DW_TAG_formal_parameter).map(|parameter| self.type_of(parameter)).collect(),
            result: self.type_of(entry),
            is_variadic: has_prototype && tagged(gimli::DW_TAG_unspecified_parameters).next().is_some(),
            has_prototype,
            convention: match entry.convention {
                _ if is_gcc && target.arch == "x86" => None,
                Some(0xb1) => Some("stdcall"),
                Some(0xb3) => Some("fastcall"),
                Some(0xb5) => Some("thiscall"),
                Some(0xc0) => Some("vectorcall"),
                Some(0xb0..) => None,
                _ => Some("C"),
            },
            diverges: false,
        }
    }

    fn record(&mut self, id: usize, size: u64) -> Type {
        let (mut fields, mut align, mut has_own_alignment, mut is_packed) = (Vec::new(), Some(1), false, false);
        for index in self.entries.all[id].children.clone() {
            let member = &self.entries.all[index];
            if !matches!(member.tag, Some(gimli::DW_TAG_member | gimli::DW_TAG_inheritance)) || member.is_declaration {
                continue;
            }
            let (used, stated_align, offset) = (self.type_of(member), member.align, member.offset.unwrap_or(0));
            let mut field = Field {
                name: member.name.clone(),
                offset,
                size: None,
                used,
                is_bit_field: member.is_bit_field,
                is_public: true,
                line: member.line,
            };
            let its = self.get(field.used.id);
            match &its.shape {
                Shape::Unknown(why) => return Type::unknown(why),
                _ if offset == u64::MAX => return Type::unknown("a class has a virtual base"),
                _ => field.size = its.size,
            }
            let its_align = stated_align.or(its.align).map(|align| align.max(1));
            is_packed |= !field.is_bit_field && its_align.is_some_and(|align| offset % align != 0);
            has_own_alignment |= stated_align.is_some();
            align = align.zip(if field.is_bit_field { Some(1) } else { its_align }).map(|(a, b)| a.max(b));
            fields.push(field);
        }
        let entry = &self.entries.all[id];
        let align = entry.align.or(align.filter(|align| !is_packed && size.is_multiple_of(*align)));
        let record = Record {
            origin: self.origin(entry, &self.spelled(id, 0)),
            is_union: entry.tag == Some(gimli::DW_TAG_union_type),
            has_own_alignment: has_own_alignment || entry.align.is_some(),
            is_of_system: self.is_of_system(entry),
            fields,
        };
        Type::new(Shape::Record(Rc::new(record)), Some(size), align)
    }
}

impl Side for Object<'_> {
    fn resolve(&mut self, used: &Use) -> Rc<Type> {
        self.get(used.id)
    }
}

/// Compilers put the words of a name such as `long unsigned int` in different orders.
fn number_in_rust(name: &str) -> Option<String> {
    let count = |word| name.split(' ').filter(|its| *its == word).count();
    let sign = if count("unsigned") > 0 { "u" } else { "" };
    Some(match name {
        "float" => "f32".to_owned(),
        "double" => "f64".to_owned(),
        "_Bool" | "bool" => "bool".to_owned(),
        "signed char" => "c_schar".to_owned(),
        _ if count("double") > 0 => return None,
        _ if count("char") > 0 => format!("c_{sign}char"),
        _ if count("short") > 0 => format!("c_{sign}short"),
        _ if count("long") > 0 => format!("c_{sign}{}", "long".repeat(count("long"))),
        _ if count("int") > 0 => format!("c_{sign}int"),
        _ => return None,
    })
}

fn typedef_in_rust(name: &str) -> Option<String> {
    let fixed =
        |start, letter| Some(format!("{letter}{}", name.strip_prefix(start)?.strip_suffix("_t")?.parse::<u8>().ok()?));
    match name {
        "size_t" | "uintptr_t" => Some("usize".to_owned()),
        "ssize_t" | "intptr_t" | "ptrdiff_t" => Some("isize".to_owned()),
        _ if OF_LIBC.split(' ').any(|known| known == name) => Some(format!("libc::{name}")),
        _ => fixed("uint", 'u').or_else(|| fixed("int", 'i')),
    }
}
