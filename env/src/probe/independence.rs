//! Which flags can be asked about in one run.
//!
//! A clean run of many flags does not show that each is fine by itself: `-fsanitize=pointer-compare` needs
//! `-fsanitize=address`, `-march=native` overrides `-march=bogus`, and `-w` hides everything. So a shared run vouches
//! only for flags that are known to need no other. Any flag missing here is still answered rightly, by its own run.

use crate::process::Invocation;

/// Names after `-f` or `-fno-`, up to any `=`.
const FEATURES: &[&str] = &[
    "PIC",
    "PIE",
    "align-functions",
    "align-jumps",
    "align-loops",
    "asm",
    "asynchronous-unwind-tables",
    "builtin",
    "common",
    "data-sections",
    "delete-null-pointer-checks",
    "dollars-in-identifiers",
    "exceptions",
    "fast-math",
    "finite-math-only",
    "fp-contract",
    "freestanding",
    "function-sections",
    "gnu89-inline",
    "ident",
    "inline",
    "inline-functions",
    "jump-tables",
    "lto",
    "math-errno",
    "merge-all-constants",
    "merge-constants",
    "ms-extensions",
    "omit-frame-pointer",
    "openmp",
    "optimize-sibling-calls",
    "permissive",
    "pic",
    "pie",
    "plt",
    "rounding-math",
    "rtti",
    "semantic-interposition",
    "short-enums",
    "short-wchar",
    "signed-char",
    "signed-zeros",
    "stack-clash-protection",
    "stack-protector",
    "stack-protector-all",
    "stack-protector-strong",
    "strict-aliasing",
    "strict-overflow",
    "threadsafe-statics",
    "tls-model",
    "trapping-math",
    "trapv",
    "tree-vectorize",
    "unroll-loops",
    "unsigned-char",
    "unwind-tables",
    "visibility",
    "visibility-inlines-hidden",
    "wrapv",
    "zero-initialized-in-bss",
];

/// How the names of instruction sets start, after `-m` or `-mno-`.
const INSTRUCTIONS: &[&str] = &[
    "adx", "aes", "avx2", "avx512", "bmi", "crc", "f16c", "fma", "gfni", "lzcnt", "mmx", "movbe", "pclmul", "popcnt",
    "rdrnd", "rdseed", "sha", "simd128", "sse3", "sse4", "ssse3", "vaes", "vpclmul", "xsave",
];

/// Groups of Clang's warnings that hold its complaints about flags.
const ABOUT_FLAGS: &[&str] = &[
    "unknown-warning-option",
    "unused-command-line-argument",
    "ignored-optimization-argument",
    "unknown-argument",
    "invalid-command-line-argument",
    "option-ignored",
    "everything",
];

/// What a flag sets: its letter, and its name with no `no-` and no value. Of two with the same, the later may win.
pub fn subject(flag: &str) -> (&str, &str) {
    let (letter, rest) = (flag.get(..2).unwrap_or(flag), flag.get(2..).unwrap_or_default());
    let rest = rest.trim_start_matches("no-").trim_start_matches("error=");
    let name = rest.split('=').next().unwrap_or(rest);
    match letter {
        "-O" | "-g" => (letter, ""),
        "-f" if name.starts_with("stack-protector") => (letter, "stack-protector"),
        "-f" if name.eq_ignore_ascii_case("pic") || name.eq_ignore_ascii_case("pie") => (letter, "pic"),
        _ => (letter, name),
    }
}

/// Whether no other flag can make `flag` acceptable where `command` alone does not.
pub fn is_independent(flag: &str, command: &Invocation) -> bool {
    match subject(flag) {
        _ if affects_others(flag) => false,
        // GCC ignores these, and says so, unless format checking is on.
        ("-W", name) if name.starts_with("format-") => command.any(&|word| word == "-Wall"),
        ("-W" | "-D" | "-U", name) => !name.is_empty(),
        ("-O", _) => true,
        ("-g", _) => matches!(flag, "-g" | "-g0" | "-g1" | "-g2" | "-g3"),
        ("-f", name) => FEATURES.contains(&name) || name.starts_with("builtin-"),
        ("-m", name) => {
            matches!(name, "sse" | "sse2" | "avx") || INSTRUCTIONS.iter().any(|start| name.starts_with(start))
        }
        _ => flag.starts_with("-std=") || matches!(flag, "-pedantic" | "-pthread" | "-pipe"),
    }
}

/// Whether `flag` might change what the compiler says about other flags, or take the next one as its value.
pub fn affects_others(flag: &str) -> bool {
    const REPORTING: &[&str] =
        &["diagnostics", "message-length", "max-errors", "error-limit", "syntax-only", "driver-only"];
    match subject(flag) {
        ("-W", name) => ABOUT_FLAGS.contains(&name) || name.contains(',') || matches!(name, "error" | "fatal-errors"),
        ("-f", name) => REPORTING.iter().any(|start| name.starts_with(start)),
        ("-D" | "-U", name) => name.is_empty(),
        ("-m", name) => matches!(name, "llvm" | "16" | "32" | "64" | "x32"),
        ("-O" | "-g", _) => false,
        _ => !flag.starts_with("-std=") && !matches!(flag, "-pedantic" | "-pthread" | "-pipe"),
    }
}

/// Whether a flag of the caller's would hide the complaints that a probe looks for, or bury them.
pub fn distorts_complaints(flag: &str) -> bool {
    let hides = flag.starts_with("-Wno-") && ABOUT_FLAGS.contains(&subject(flag).1);
    hides
        || matches!(flag, "-w" | "-v" | "-Werror" | "-WX" | "/WX" | "-Qunused-arguments" | "-Wfatal-errors")
        || flag.starts_with("-fdiagnostics-format")
        || flag.starts_with("-fmessage-length")
}
