//! The targets that Rust once had, each with the one to use in its place.

const RETIRED: &[(&str, &str)] = &[
    ("aarch64-fuchsia", "aarch64-unknown-fuchsia"),
    ("asmjs-unknown-emscripten", "wasm32-unknown-emscripten"),
    ("avr-unknown-gnu-atmega328", "avr-none"),
    ("i586-pc-nto-qnx700", "i686-pc-nto-qnx700"),
    ("i586-pc-windows-msvc", "i686-pc-windows-msvc"),
    ("i686-unknown-redox", "i586-unknown-redox"),
    ("wasm32-wasi", "wasm32-wasip1"),
    ("wasm32-wasi-preview1-threads", "wasm32-wasip1-threads"),
    ("wasm32-wasi-preview2", "wasm32-wasip2"),
    ("x86_64-fuchsia", "x86_64-unknown-fuchsia"),
    ("x86_64-sun-solaris", "x86_64-pc-solaris"),
];

/// `None` for a target that is not retired.
#[inline]
pub fn successor_of(triple: &str) -> Option<&'static str> {
    RETIRED.iter().find(|(retired, _)| *retired == triple).map(|(_, successor)| *successor)
}

#[cfg(test)]
mod tests {
    #[test]
    fn rust_has_each_successor_and_no_retired_target() {
        let has = |triple: &str| crate::table::TRIPLES.lines().any(|known| known == triple);
        for (retired, successor) in super::RETIRED {
            assert!(!has(retired) && has(successor), "{retired}");
        }
    }
}
