//! The symbols that come from a compiler's runtime, the linker or the C++ library, told by their names.

/// The identifiers in some source text.
pub fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_ascii_alphanumeric() && c != '_' && c != '$').filter(|word| !word.is_empty())
}

const RUNTIME_STARTS: &str = "\
    . _Unwind_ __aeabi_ __aarch64_ __riscv_ __gnu_ __gcc_ __sync_ __atomic_ __stack_ __cpu_ __emutls_ __tls_ ___tls_ _tls_ \
    _tlv_ __chkstk ___chkstk __mingw_ __ms_ __local_stdio_ __security_ __GSHandler __guard_ __C_specific_ __start_ __stop_ \
    __x86. __llvm_ __wasm __isPlatformVersion __isOSVersion _savegpr _restgpr _savefpr _restfpr _savevr _restvr section$";
const RUNTIME_NAMES: &str = "\
    memcpy memmove memset memcmp bcmp strlen mcount _mcount _alloca _chkstk _fltused _gp _gp_disp environ end etext edata \
    _end _etext _edata _pei386_runtime_relocator _GLOBAL_OFFSET_TABLE_ _DYNAMIC __dso_handle __ImageBase __main \
    __executable_start __ehdr_start __bss_start __heap_base __data_end __memory_base __table_base __clear_cache \
    __indirect_function_table __cxa_atexit __cxa_finalize __progname dyld_stub_binder _mh_execute_header";
/// How the names of libgcc's arithmetic end, before any digit: each is a machine mode.
const MODES: &str = "qi hi si di ti hf bf sf df xf tf kf hc sc dc xc tc kc";

/// Whether the compiler's own runtime or the linker would define it. Every link has those.
pub fn is_of_runtime(name: &str) -> bool {
    let operation = name
        .strip_prefix("__")
        .filter(|rest| rest.bytes().all(|byte| byte.is_ascii_lowercase() || byte.is_ascii_digit()));
    let stem = operation.map(|name| name.trim_end_matches(|c: char| c.is_ascii_digit()));
    stem.is_some_and(|stem| MODES.split(' ').any(|mode| stem.ends_with(mode)))
        || RUNTIME_STARTS.split(' ').any(|start| name.starts_with(start))
        || RUNTIME_NAMES.split(' ').any(|known| known == name)
}

/// Whether C keeps the name for the compiler and its library. A crate may use such names all the same.
pub fn is_reserved(name: &str) -> bool {
    matches!(name.as_bytes(), [b'_', b'_' | b'A'..=b'Y', ..])
}

pub fn is_of_cpp_library(name: &str) -> bool {
    match name.strip_prefix("_Z") {
        Some(mangled) => is_standard(mangled),
        None => ["__cxa_", "__gxx_", "__dynamic_cast", "__once_proxy"].iter().any(|start| name.starts_with(start)),
    }
}

fn is_standard(mangled: &str) -> bool {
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
    use super::{is_of_cpp_library, is_of_runtime};

    #[test]
    fn a_name_of_the_crates_is_neither() {
        assert!("__udivti3 __floatunsidf _Unwind_Resume .TOC. memcpy".split(' ').all(is_of_runtime));
        let of_cpp = "_Znwm _ZdlPv _ZSt9terminatev _ZNSt3__16localeD1Ev _ZTIi _ZTVSt9bad_alloc __cxa_throw \
                      _ZTVN10__cxxabiv117__class_type_infoE _ZNKSt5ctypeIcE8do_widenEc";
        assert!(of_cpp.split(' ').all(is_of_cpp_library));
        let own = "table_find _open __codec_init _Z4findi _ZN5codec4findEv _ZTV5Table _ZNK5Table4sizeEv";
        assert!(!own.split(' ').any(|name| is_of_runtime(name) || is_of_cpp_library(name)));
    }
}
