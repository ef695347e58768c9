//! `check --build` for other platforms: each kind of breakage, with real cross compilers and with substitutes.

use std::path::{Path, PathBuf};
use std::process::Command;

use cc_expr_tests::package::{succeed, Package};
use cc_expr_tests::tools::{files_under, Toolbox};
use cc_expr_tests::{checkout, shared};
use serde_json::Value;

use crate::builds::{is_clean, only, report_of, statuses, Sample, COMPILES_C};
use crate::crates::findings;

const FREEBSD: &str = "x86_64-unknown-freebsd";
const MINGW: &str = "x86_64-pc-windows-gnu";
/// Debian's compiler for it is not installed, so zig stands in.
const MINGW_32: &str = "i686-pc-windows-gnu";
const MSVC: &str = "x86_64-pc-windows-msvc";
const S390X: &str = "s390x-unknown-linux-gnu";
const WASM: &str = "wasm32-unknown-unknown";

#[test]
#[ignore = "needs the toolchains that .ci/run installs"]
fn a_sound_library_in_three_languages_is_built_wherever_there_are_headers() {
    let c = "#include <errno.h>\n#include <math.h>\n#include <stdio.h>\n#include <stdlib.h>\nint name(void);\n\
             int entry(void) { char text[9]; snprintf(text, 9, \"%f\", cos(errno)); fputs(text, stderr); return name(); }";
    let cpp =
        "#include <string>\n#include <vector>\nextern \"C\" int name() { return std::vector<std::string>(2).size(); }";
    let script = "cc::Build::new().file(\"c/a.c\").file(\"c/c.S\").warnings_into_errors(true).compile(\"a\");\n\
                  cc::Build::new().cpp(true).file(\"c/b.cpp\").compile(\"b\");";
    let sample = Sample::new("cross-sound", script, &[("a.c", c), ("b.cpp", cpp), ("c.S", "#if 1\n.text\n#endif\n")]);
    let report = sample.report(&[]);
    let with =
        |status| Vec::from_iter(report["builds"].as_array().unwrap().iter().filter(|build| build["status"] == status));
    assert_eq!(report["findings"], serde_json::json!([]), "{report:#}");
    assert!(with("built").len() == 17 && with("flags_only").len() == 6 && report["complete"] == false, "{report:#}");
    let stand_in = |target| with("built").iter().find(|build| build["target"] == target).unwrap()["stand_in"] == true;
    assert!(stand_in(FREEBSD) && !stand_in(MINGW));
}

#[test]
#[ignore = "needs the toolchains that .ci/run installs"]
fn a_missing_header_is_the_crates_fault_only_if_no_machine_has_it() {
    let sample = Sample::new("cross-headers", COMPILES_C, &[("a.c", "#include <alloca.h>\nint entry;")]);
    let report = sample.report(&[FREEBSD, "x86_64-unknown-openbsd", S390X, WASM, "thumbv7em-none-eabihf", MSVC]);
    assert_eq!(statuses(&report), ["failed", "failed", "built", "failed", "failed", "flags_only"]);
    let text = crate::run_with_stdin(&mut sample.command(&[FREEBSD]), b"").stdout;
    let readme = std::fs::read_to_string(checkout().join("README.md")).unwrap();
    assert!(readme.contains(text.lines().next().unwrap()), "{text}");
    for (header, target) in [("zlib.h", FREEBSD), ("kvm.h", FREEBSD), ("uuid/uuid.h", S390X)] {
        sample.0.write("c/a.c", format!("#include <{header}>\nint entry;"));
        assert_eq!(statuses(&sample.report(&[target])), ["not_tried"], "{header}");
    }
}

#[test]
#[ignore = "needs the toolchains that .ci/run installs"]
fn what_only_clang_or_its_cpp_library_rejects_is_no_error() {
    for (file, code, level) in [
        (
            "a.c",
            "#ifdef __s390x__\nint entry(void) { int inner(void) { return 1; } return inner(); }\n#endif",
            "warning",
        ),
        (
            "a.cpp",
            "#include <string>\nint entry() { return std::basic_string<unsigned char>(2, 0).size(); }",
            "warning",
        ),
        ("a.cpp", "#include <string>\nint entry() { return std::string()._M_no_such_member; }", "error"),
        ("a.c", "#ifdef __s390x__\nint entry(void) { return undeclared; }\n#endif", "error"),
        ("a.c", "int entry(void) { int a; __asm__(\"\" : \"=D\"(a)); return a; }", "error"),
    ] {
        only(&Sample::new("cross-gnu", COMPILES_C, &[(file, code)]).report(&[S390X]), level, "compile_error", file);
    }
}

#[test]
#[ignore = "needs the toolchains that .ci/run installs"]
fn bindgen_and_cmake_get_the_targets_headers_and_compiler() {
    let script = r#"let var = |name: &str| std::env::var(name).unwrap();
        let run = |line: String| assert!(std::process::Command::new("sh").args(["-c", &line]).status().unwrap().success());
        let (target, out) = (var("TARGET"), var("OUT_DIR"));
        run(format!("clang-19 --target={target} {} -fsyntax-only c/a.c", var(&format!("BINDGEN_EXTRA_CLANG_ARGS_{target}"))));
        run(format!("cmake -S c -B '{out}' && cmake --build '{out}'"));
        println!("cargo:rustc-link-search={out}\ncargo:rustc-link-lib=static=a");"#;
    let list = "cmake_minimum_required(VERSION 3.20)\nproject(a C)\ninclude(CheckSymbolExists)\n\
                check_symbol_exists(kqueue sys/event.h KQUEUE)\ncheck_symbol_exists(made_up stdio.h MADE_UP)\n\
                if(KQUEUE AND NOT MADE_UP)\nadd_library(a STATIC a.c)\nendif()";
    let code = "#include <stdint.h>\n#include <sys/event.h>\nint entry(void) { return kqueue(); }";
    let report = Sample::new("cross-cmake", script, &[("a.c", code), ("CMakeLists.txt", list)]).report(&[FREEBSD]);
    is_clean(&report);
    assert_eq!(report["builds"][0]["reached"], "linked");
}

#[test]
#[ignore = "needs the toolchains that .ci/run installs"]
fn an_sdk_is_found_where_xwin_puts_it() {
    // Microsoft's headers cannot be had here, so these two stand for them.
    let cache = Toolbox::default();
    cache.file("xwin/crt/include/errno.h", "#define FROM_SDK 1");
    cache.file("xwin/sdk/include/ucrt/stdio.h", "");
    let sample =
        Sample::new("cross-xwin", COMPILES_C, &[("a.c", "#include <errno.h>\nint entry(void) { return FROM_SDK; }")]);
    is_clean(&report_of(sample.command(&[MSVC]).env("XWIN_CACHE_DIR", cache.dir())));
    sample.0.write("c/a.c", "#include <unistd.h>\n");
    only(&report_of(sample.command(&[MSVC]).env("XWIN_CACHE_DIR", cache.dir())), "error", "compile_error", "unistd.h");
}

#[test]
#[ignore = "needs the toolchains that .ci/run installs"]
fn a_library_of_windows_is_named() {
    let code = "#include <windows.h>\nint entry(void) { Sleep(1); return RegCloseKey(0); }";
    let sample = Sample::new("cross-windows", COMPILES_C, &[("a.c", code)]);
    let report = sample.report(&[MINGW, MINGW_32]);
    let error = only(&report, "error", "missing_library", "`RegCloseKey` is in advapi32");
    assert_eq!(error["builds"].as_array().unwrap().len(), 2);
    sample.0.write("src/lib.rs", "#[link(name = \"advapi32\")] extern \"C\" { pub fn entry(); }");
    is_clean(&sample.report(&[MINGW, MINGW_32]));
}

#[test]
#[ignore = "needs the toolchains that .ci/run installs"]
fn symbols_are_read_in_every_format() {
    let targets =
        [FREEBSD, S390X, MINGW_32, WASM, "wasm32-wasip1", "aarch64-apple-darwin", "aarch64-unknown-linux-musl"];
    let first = "int gone(void), other(void);\nint twice = 1;\n__attribute__((weak)) int shared = 1;\n\
                 #ifdef __wasm__\n__attribute__((import_module(\"host\"))) int tick(void);\n#else\n#define tick() 0\n#endif\n\
                 int entry(void) { return gone() + other() + tick(); }";
    let second = "int twice = 2;\n__attribute__((weak)) int shared = 2;\nint other(void) { return 0; }";
    let report = Sample::new("cross-symbols", COMPILES_C, &[("a.c", first), ("b.c", second)]).report(&targets);
    let errors = findings(&report, "error");
    let said = |start| {
        errors
            .iter()
            .filter(|error| error["message"].as_str().unwrap().starts_with(start))
            .map(|error| error["builds"].as_array().unwrap().len())
            .sum::<usize>()
    };
    assert!(said("`gone` is used") == 7 && said("`twice` is defined twice") == 7 && errors.len() == 2, "{report:#}");
}

#[test]
#[ignore = "needs the toolchains that .ci/run installs"]
fn a_function_of_the_c_library_may_be_declared_by_the_crate() {
    let sample =
        Sample::new("cross-declared", COMPILES_C, &[("a.c", "int rand(void);\nint entry(void) { return rand(); }")]);
    is_clean(&sample.report(&["wasm32-wasip1", "x86_64-unknown-linux-musl", "aarch64-unknown-linux-musl", MINGW_32]));
}

#[test]
#[ignore = "needs the toolchains that .ci/run installs"]
fn a_substitute_proves_nothing_of_a_flag_and_cl_is_judged_by_what_it_is_known_to_do() {
    let script = |flag| format!("cc::Build::new().file(\"c/a.c\").{flag}.compile(\"a\");");
    let sources = [("a.c", "int entry;")];
    let report = Sample::new("cross-flag", &script("flag(\"-fno-tree-pre\")"), &sources).report(&[S390X]);
    only(&report, "warning", "compile_error", "-fno-tree-pre");
    assert!(statuses(&report) == ["not_tried"] && report["complete"] == false);
    let report = Sample::new("cross-flag", &script("flag(\"-Wshadow\")"), &sources).report(&[MSVC]);
    assert_eq!(only(&report, "error", "gnu_flag_for_cl", "-Wshadow")["line"], 2);
    let report = Sample::new("cross-flag", &script("flag_if_supported(\"-Wshadow\")"), &sources).report(&[MSVC]);
    assert!(statuses(&report) == ["flags_only"] && report["findings"] == serde_json::json!([]), "{report:#}");
    let for_clang =
        "let mut build = cc::Build::new(); if build.get_compiler().is_like_clang_cl() { build.flag(\"-msse2\"); }\n\
                     build.cpp(true).file(\"c/a.c\").compile(\"a\");";
    let report = Sample::new("cross-flag", for_clang, &[("a.c", "#include <algorithm>\n")]).report(&[MSVC]);
    assert!(statuses(&report) == ["flags_only"] && report["findings"] == serde_json::json!([]), "{report:#}");
}

#[test]
#[ignore = "needs the toolchains that .ci/run installs"]
fn a_substitute_answers_a_link_by_the_symbols() {
    let script = "let links = |name: &str| { let out = std::env::var(\"OUT_DIR\").unwrap() + \"/conftest\";
        std::fs::write(format!(\"{out}.c\"), format!(\"char {name}(void); int main(void) {{ return {name}(); }}\")).unwrap();
        cc::Build::new().get_compiler().to_command().args([&format!(\"{out}.c\"), \"-o\", &out]).status().unwrap().success() };
        let os = std::env::var(\"CARGO_CFG_TARGET_OS\").unwrap();
        let answers = (links(\"getenv\"), links(\"kqueue\"), links(\"fork\"));
        let mut build = cc::Build::new();
        if answers != (true, os == \"freebsd\", os != \"wasi\") { build.define(\"WRONG\", None); }
        build.file(\"c/a.c\").compile(\"a\");";
    let sample = Sample::new("cross-links", script, &[("a.c", "#ifdef WRONG\n#error wrong\n#endif\nint entry;")]);
    is_clean(&sample.report(&[FREEBSD, S390X, "wasm32-wasip1", "aarch64-unknown-linux-musl"]));
}

#[test]
#[ignore = "needs the toolchains that .ci/run installs"]
fn the_users_compiler_comes_first_and_without_zig_what_is_installed_serves() {
    let (sample, tools) =
        (Sample::new("cross-choice", COMPILES_C, &[("a.c", "#include <stdio.h>\nint entry;")]), Toolbox::default());
    let arm = "aarch64-unknown-linux-gnu";
    let own = tools.logging("own-gcc", "aarch64-linux-gnu-gcc");
    let compiler = |report: Value| report["builds"][0]["compiler"].as_str().unwrap().to_owned();
    assert_eq!(compiler(report_of(sample.command(&[arm]).env("CC_aarch64_unknown_linux_gnu", own))), "own-gcc");
    assert_eq!(compiler(report_of(sample.command(&[arm]).env("CC", "gcc"))), "aarch64-linux-gnu-gcc");
    let with_sysroot =
        [("CFLAGS_aarch64_linux_android", "--sysroot=/usr/aarch64-linux-gnu -I/usr/aarch64-linux-gnu/include")];
    is_clean(&report_of(sample.command(&["aarch64-linux-android"]).envs(with_sysroot)));

    let path = std::env::var_os("PATH").unwrap();
    let without_zig =
        std::env::join_paths(std::env::split_paths(&path).filter(|folder| !folder.join("zig").exists())).unwrap();
    let report = report_of(sample.command(&[arm, FREEBSD]).env("PATH", without_zig));
    assert!(
        statuses(&report) == ["built", "flags_only"] && report["builds"].to_string().contains("pip install ziglang")
    );
}

/// A package of our own with the files of `folder`.
pub fn copy_of(folder: &Path, name: &str) -> Sample {
    let package = Package::with_manifest(name, "");
    for file in files_under(folder).into_iter().filter(|file| !file.ends_with("Cargo.lock")) {
        package.write(file.strip_prefix(folder).unwrap().to_str().unwrap(), std::fs::read(&file).unwrap());
    }
    Sample(package)
}

#[test]
#[ignore = "needs ../shared and the toolchains that .ci/run installs"]
fn breakage_cases() {
    let folder = shared("breakages");
    for line in std::fs::read_to_string(folder.join("cases.jsonl")).unwrap().lines() {
        let case: Value = serde_json::from_str(line).unwrap();
        let [name, target, features, word] =
            ["name", "target", "features", "word"].map(|key| case[key].as_str().unwrap());
        for side in ["bad", "good"] {
            let sample = copy_of(&folder.join(name).join(side), &format!("{name}-{side}"));
            let manifest = std::fs::read_to_string(sample.0.dir.join("Cargo.toml")).unwrap();
            sample.0.write("Cargo.toml", manifest.replace("@RUNTIME@", checkout().join("runtime").to_str().unwrap()));
            let report = report_of(sample.command(&[target]).args(["--features", features]));
            assert_eq!(report["findings"].to_string().contains(word), side == "bad", "{name}: {report:#}");
            assert!(side == "bad" || findings(&report, "error").is_empty(), "{name}: {report:#}");
        }
    }
}

/// Where Cargo has unpacked this release.
pub fn published(name: &str, version: &str) -> PathBuf {
    let user = Package::with_manifest(&format!("fetches-{name}"), &format!("[dependencies]\n{name} = \"={version}\""));
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["metadata", "--format-version=1"]).current_dir(&user.write("src/lib.rs", "").dir);
    let metadata: Value = serde_json::from_str(&succeed(&mut cargo)).unwrap();
    let package = metadata["packages"].as_array().unwrap().iter().find(|package| package["name"] == name).unwrap();
    Path::new(package["manifest_path"].as_str().unwrap()).with_file_name("")
}

fn assert_told_apart(name: &str, versions: [&str; 2], target: &str, features: &str, word: &str) {
    let [broken, mended] = versions.map(|version| {
        let sample = copy_of(&published(name, version), &format!("{name}-released"));
        sample.0.append_to_manifest("\n[workspace]\n");
        let mut command = sample.command(&[target]);
        report_of(command.args(["--no-default-features", "--features", features]).env_remove("CARGO_NET_OFFLINE"))
    });
    let errors = findings(&broken, "error");
    assert!(!errors.is_empty() && errors.iter().all(|error| error.to_string().contains(word)), "{broken:#}");
    assert_eq!(statuses(&mended), ["built"], "{mended:#}");
}

#[test]
#[ignore = "fetches crates from the registry, and needs the toolchains that .ci/run installs"]
fn a_broken_release_is_told_from_the_mended_one() {
    assert_told_apart("onig_sys", ["69.9.2", "69.9.3"], FREEBSD, "", "alloca.h");
    assert_told_apart("zstd-sys", ["2.0.10", "2.0.11"], WASM, "legacy", "xxhash.h");
}

#[test]
#[ignore = "compiles curl and libgit2 twice each, which takes too long for .ci/run; needs the registry and MinGW"]
fn so_it_is_in_large_crates() {
    let linux = "x86_64-unknown-linux-gnu";
    assert_told_apart("curl-sys", ["0.4.81", "0.4.82"], linux, "static-curl,http2", "Curl_uint_hash");
    assert_told_apart("libgit2-sys", ["0.18.0", "0.18.1"], MINGW, "", "advapi32");
}
