//! Reading which symbols an object, a library or a crate's Rust defines. Nothing is linked.

mod libraries;
mod objects;
mod rust;
mod zig_lists;

use std::collections::HashSet;

pub use libraries::{Libraries, System};
pub use objects::{members, Member};
pub use rust::RustSide;
pub use zig_lists::ZigLists;

/// Symbols as C spells them, without what an object format adds.
pub type Names = HashSet<String>;

/// The identifiers in some source text.
pub fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_ascii_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

/// Whether the compiler's own runtime, the linker or the C++ library would define it. Every link has those.
pub fn is_helper(name: &str) -> bool {
    const STARTS: [&str; 9] =
        ["__", ".", "_savegpr", "_restgpr", "_savefpr", "_restfpr", "_savevr", "_restvr", "_tlv_"];
    const OTHERS: &str = "memcpy memmove memset memcmp bcmp strlen mcount _mcount _alloca _chkstk _fltused _tls_index \
                          _tls_used _tls_array _gp _gp_disp environ end etext edata _end _etext _edata \
                           _pei386_runtime_relocator";
    match name.strip_prefix("_Z") {
        Some(mangled) => is_of_cpp_library(mangled),
        None => {
            STARTS.iter().any(|start| name.starts_with(start))
                || matches!(name.as_bytes(), [b'_', b'A'..=b'Z', ..])
                || OTHERS.split_whitespace().any(|other| other == name)
        }
    }
}

fn is_of_cpp_library(mangled: &str) -> bool {
    // What stands before the name says that it is a table, a thunk, a guard or a member.
    let name = mangled.trim_start_matches(['T', 'V', 'I', 'G', 'Z', 'N', 'K', 'P', 'R', 'O', 'C', 'H', 'W']);
    let name = mangled.strip_prefix("TS").unwrap_or(name).trim_start_matches('N');
    let is_reserved = name.trim_start_matches(|c: char| c.is_ascii_digit()).starts_with("__");
    // Only a name of the crate's own starts with its length.
    is_reserved || !name.starts_with(|c: char| c.is_ascii_digit())
}

/// The name for people: a C++ symbol as its source has it.
pub fn shown(name: &str) -> String {
    let demangled = || cpp_demangle::Symbol::new(name).ok()?.demangle().ok();
    name.starts_with("_Z").then(demangled).flatten().unwrap_or_else(|| name.to_owned())
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_helper_is_told_from_a_name_of_the_crates() {
        let helpers =
            "__udivti3 _Unwind_Resume _Znwm _ZdlPv _ZSt9terminatev _ZNSt3__16localeD1Ev _ZTIi _ZTVSt9bad_alloc \
                       _ZTVN10__cxxabiv117__class_type_infoE _ZNKSt5ctypeIcE8do_widenEc .TOC. memcpy";
        assert!(helpers.split(' ').all(super::is_helper));
        assert!(!"table_find _open _Z4findi _ZN5codec4findEv _ZTV5Table _ZNK5Table4sizeEv"
            .split(' ')
            .any(super::is_helper));
    }
}
