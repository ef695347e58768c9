//! Which flags can be asked about in one run.
//!
//! A clean run of many flags does not show that each is fine by itself: `-fsanitize=pointer-compare` needs
//! `-fsanitize=address`, `-march=native` overrides `-march=bogus`, and `-w` hides everything. So a shared run vouches
//! only for flags that are known to need no other. Any flag missing here is still answered rightly, by its own run.

use cc_expr_core::compiler_args::{Argument, CommandLine, Role};

/// Names after `-f` or `-fno-`, up to any `=`.
const FEATURES: &str = "\
    align-functions align-jumps align-loops asm asynchronous-unwind-tables builtin common data-sections \
    delete-null-pointer-checks dollars-in-identifiers exceptions fast-math finite-math-only fp-contract \
    freestanding function-sections gnu89-inline ident inline inline-functions jump-tables math-errno \
    merge-all-constants merge-constants ms-extensions omit-frame-pointer openmp optimize-sibling-calls permissive \
    pic plt rounding-math rtti semantic-interposition short-enums short-wchar signed-char signed-zeros \
    stack-clash-protection stack-protector strict-aliasing strict-overflow threadsafe-statics tls-model \
    trapping-math trapv tree-vectorize unroll-loops unsigned-char unwind-tables visibility \
    visibility-inlines-hidden wrapv zero-initialized-in-bss";

/// How the names of instruction sets start, after `-m` or `-mno-`.
const INSTRUCTIONS: &str = "\
    adx aes avx2 avx512 bmi crc f16c fma gfni lzcnt mmx movbe pclmul popcnt rdrnd rdseed sha simd128 sse3 sse4 \
    ssse3 vaes vpclmul xsave";

/// Groups of Clang's warnings that hold its complaints about flags.
const ABOUT_FLAGS: &str = "\
    unknown-warning-option unused-command-line-argument ignored-optimization-argument unknown-argument \
    invalid-command-line-argument option-ignored everything";

/// Whether `flag` changes nothing that is said of other flags, and none can make it acceptable where `line` does not.
#[inline]
pub fn is_independent(flag: &Argument, line: &CommandLine) -> bool {
    let setting = flag.setting();
    let (letter, name) = (setting.get(..1).unwrap_or_default(), setting.get(1..).unwrap_or_default());
    let is_among = |names: &str| names.split(' ').any(|known| known == name);
    match (flag.role, letter) {
        _ if flag.lacks_value || flag.is_passed_on() => false,
        // GCC ignores these, and says so, unless format checking is on.
        (Role::Warning, _) if name.starts_with("format-") => line.has(&|other| other.text() == "-Wall"),
        (Role::Warning, _) => !name.is_empty() && name != "error" && !is_among(ABOUT_FLAGS),
        (Role::Define | Role::Standard, _) | (Role::Code, "O") => true,
        (Role::Code, "g") => matches!(&*flag.text(), "-g" | "-g0" | "-g1" | "-g2" | "-g3"),
        (Role::Code, "f") => is_among(FEATURES) || name.starts_with("builtin-"),
        (Role::Code, "m") => is_among("sse sse2 avx") || INSTRUCTIONS.split(' ').any(|start| name.starts_with(start)),
        (Role::Code, "Z") => name.starts_with("c:"),
        _ => {
            matches!(flag.text().get(1..), Some("pthread" | "pipe" | "Gy" | "Gw" | "GF" | "utf-8" | "bigobj" | "EHsc"))
        }
    }
}
