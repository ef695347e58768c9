//! The lints of `check` that need a target, its compiler or the script's Rust.

use crate::crates::Crate;

const MSVC: &str = "x86_64-pc-windows-msvc";
const X86: &str = "x86_64-unknown-linux-gnu";
const ARM: &str = "aarch64-unknown-linux-gnu";

/// The level and the kind of each finding that is one of `lint`'s.
fn said(package: Crate, target: &str, lint: &str) -> Vec<String> {
    let report = package.report(&["--target", target]);
    let found = report["findings"].as_array().unwrap().iter().filter(|finding| finding["kind"] == lint);
    found.map(|finding| finding["level"].as_str().unwrap().to_owned()).collect()
}

#[track_caller]
fn each_draws(lint: &str, cases: &[(&str, &str, &str)]) {
    for (rules, target, level) in cases {
        assert_eq!(said(Crate::with_rules(rules), target, lint).concat(), *level, "{rules}");
    }
}

#[test]
fn gnu_flag_for_cl() {
    each_draws(
        "gnu_flag_for_cl",
        &[
            ("'-Wshadow'", MSVC, "error"),
            ("file('src/core.c', '-fwrapv')", MSVC, "warning"),
            (
                "['-Wall', '-W4', '-DA']; !msvc ? '-Wshadow'; supported('-Wvla'); supports('-Wundef') ? '-Wundef'",
                MSVC,
                "",
            ),
            ("// allow(gnu_flag_for_cl)\n'-Wshadow'", MSVC, ""),
        ],
    );
    let guarded = "fn main() { if is_gnu() { build.flags(cc_args!(\"'-Wshadow'\")); } }";
    assert_eq!(said(Crate::with_script(guarded, ""), MSVC, "gnu_flag_for_cl"), ["warning"]);
}

#[test]
fn lib_prefix() {
    let sound = "link(['static:+verbatim=libz.a', 'framework=libkern', 'iberty'])";
    each_draws(
        "lib_prefix",
        &[("link('static=libssl')", X86, "warning"), ("link('libssl')", MSVC, ""), (sound, X86, "")],
    );
}

#[test]
fn above_baseline() {
    each_draws(
        "above_baseline",
        &[
            ("file('src/core.c'); '-march=haswell'", X86, "warning"),
            ("file('src/core.c'); first_supported(['-mavx2'])", X86, "warning"),
            ("file('src/core.c'); '-march=armv8.2-a+crypto'", ARM, "warning"),
            ("file('src/core.c'); '-march=armv8.2-a'", "aarch64-apple-darwin", ""),
            ("file('src/core.c'); '-march=armv8-a+crc'", ARM, ""),
            ("file('src/core.c', '-mavx2'); ['-msse2', '-march=x86-64', '-mtune=native']", X86, ""),
            ("file('src/core.c'); 'avx2' in target.features ? '-mavx2'", X86, ""),
            ("file('src/arm/neon.c'); '-march=armv8.2-a'", ARM, ""),
        ],
    );
}

#[test]
fn retired_target() {
    each_draws(
        "retired_target",
        &[
            ("target.triple in ['wasm32-wasi', 'wasm32-unknown-unknown'] ? '-DA'", X86, "warning"),
            ("target.triple in ['wasm32-wasi', 'wasm32-wasip1'] ? '-DA'", X86, ""),
        ],
    );
    let script = "fn main() { cc_args!(\"'-DA'\"); a == \"wasm32-wasi\"; a.starts_with(\"wasm32-wasi\"); }";
    assert_eq!(said(Crate::with_script(script, ""), X86, "retired_target"), ["warning"]);
}

#[test]
fn host_cfg() {
    for (code, count) in [
        (r#"if cfg!(windows) { build.file("win.c"); }"#, 1),
        (r#"#[cfg(target_os = "macos")] println!("cargo:rustc-link-lib=objc");"#, 1),
        (r#"let name = if cfg!(unix) { "a" } else { "b" }; println!("cargo:rustc-link-lib={name}");"#, 1),
        (r#"build.define("BITS", if cfg!(target_pointer_width = "64") { "64" } else { "32" });"#, 1),
        ("// allow(host_cfg)\nif cfg!(windows) { build.file(\"win.c\"); }", 0),
        (r#"if cfg!(feature = "windows") || cfg!(debug_assertions) { build.file("a.c"); }"#, 0),
        (r#"#[cfg(unix)] let mode = std::os::unix::fs::MetadataExt::mode(&file);"#, 0),
        (r#"#[cfg(target_arch = "x86_64")] if is_x86_feature_detected!("adx") { build.define("ADX", None); }"#, 0),
        (r#"if cfg!(windows) && target.contains("msvc") { build.file("a.asm"); }"#, 0),
        (r#"let program = if cfg!(windows) { "a.exe" } else { "a" };"#, 0),
    ] {
        let script = format!("fn main() {{ cc_args!(\"'-DA'\");\n{code}\n}}");
        assert_eq!(said(Crate::with_script(&script, ""), X86, "host_cfg").len(), count, "{code}");
    }
}

#[test]
fn plain_check_ends_by_saying_that_it_compiled_nothing() {
    let text = Crate::with_rules("'-DA'").run(&["check", "--target", X86]).stdout;
    assert!(text.lines().last().is_some_and(|line| line.starts_with("no C was compiled") && line.contains("--build")));
}
