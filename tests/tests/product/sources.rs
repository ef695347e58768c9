//! Each source of `cc_build!` is compiled in its own language and with its own flags, and all that it needs is linked
//! and watched.

#![cfg(target_os = "linux")]

use std::process::Command;

use cc_expr::cc_build;
use cc_expr_tests::package::{run, succeed, text, Package};
use cc_expr_tests::script::{given, script, Script};
use cc_expr_tests::tools::Toolbox;

const CALLER: &str = r#"extern "C" { fn value() -> i32; } fn main() { print!("{}", unsafe { value() }) }"#;

fn package(name: &str, arguments: &str) -> Package {
    let package =
        Package::with_script(name, &format!("fn main() {{ cc_expr::cc_build!({arguments}).compile(\"x\") }}"));
    package.write("src/main.rs", CALLER);
    package
}

/// What `value()` in the script's archive returns.
#[track_caller]
fn value(script: &Script, variables: &[(&str, &str)]) -> String {
    let printed = script.succeeds(variables);
    assert!(!printed.contains("cargo:warning"), "{printed}");
    let main = "#include <cstdio>\nextern \"C\" int value(); int main() { std::printf(\"%d\", value()); }";
    let (main, program) = (script.out_dir.file("main.cpp", main), script.out_dir.dir().join("main"));
    succeed(Command::new("c++").arg(main).arg(script.out_dir.dir().join("libx.a")).arg("-o").arg(&program));
    succeed(&mut Command::new(program))
}

fn compile_mixed(name: &str) {
    cc_build!(
        "std('c11'); ['-Wstrict-prototypes', '-fno-rtti', '-Werror']; define('N', 4); include('.')
        file(['a.c', 'c.S', 'd.s']); file('b.cpp', '-std=c++17')"
    )
    .compile(name)
}

fn build_mixed(script: &Script, [c, cpp]: [&str; 2]) {
    let data = |name| format!(".data\n.globl {name}\n{name}: .byte N\n.section .note.GNU-stack,\"\",%progbits\n");
    script.package.file("a.c", "extern char c, d; int b(void); int value(void) { int new = b(); return new + c + d; }");
    script.package.file("b.cpp", "#include <string>\nextern \"C\" int b() { return std::string(N, 1).size(); }");
    script.package.file("c.S", data("c"));
    script.package.file("d.s", data("d").replace("byte N", "byte 1"));
    assert_eq!(value(script, &[("CC", c), ("CXX", cpp)]), "9");
    assert!(script.succeeds(&[("CC", c), ("CXX", cpp)]).contains("cargo:rustc-link-lib=stdc++\n"));
}

#[test]
fn languages_share_a_library_and_none_gets_an_option_that_it_leaves_unused() {
    build_mixed(&script(|| compile_mixed("x")), ["cc", "c++"]);
}

#[test]
#[ignore = "needs the toolchains that .ci/run installs"]
fn so_they_do_with_clang() {
    build_mixed(&script(|| compile_mixed("x")), ["clang-19", "clang++-19"]);
}

#[test]
#[ignore = "needs the toolchains that .ci/run installs"]
fn objective_c_shares_a_library_with_cpp() {
    let script =
        script(|| cc_build!("std('c++17'); ['-fobjc-exceptions', '-Werror']; file(['a.m', 'b.cpp'])").compile("x"));
    script.package.file("a.m", "@class Unused; int b(void); int value(void) { int new = b(); return new; }");
    script.package.file("b.cpp", "extern \"C\" int b() { if constexpr (true) return 5; }");
    assert_eq!(value(&script, &[("CC", "clang-19"), ("CXX", "clang++-19")]), "5");
}

#[test]
fn in_a_cpp_library_a_c_file_is_cpp() {
    let script = script(|| cc_build!("cpp(); file('a.c', env.OWN ?? [])").compile("x"));
    script.package.file("a.c", "extern \"C\" int value() { return sizeof('a'); }");
    assert_eq!([value(&script, &[]), value(&script, &[("OWN", "-O1")])], ["1", "1"]);
}

#[test]
fn a_files_own_flags_have_the_last_word() {
    let script = script(|| cc_build!("'-DNDEBUG'; file('a.c', ['-UNDEBUG', '-O0'])").compile("x"));
    script.package.file("a.c", "#ifndef NDEBUG\nint value(void) { return 4; }\n#endif\n");
    assert_eq!(value(&script, &[]), "4");
    let printed = script.succeeds(&[("CFLAGS", "-O2")]);
    assert!(printed.lines().any(|line| line.starts_with("cargo:warning=") && line.contains("CFLAGS")), "{printed}");
}

#[test]
fn a_file_with_flags_has_all_the_settings_of_a_build_that_has_files() {
    let script =
        script(|| cc_build!(cc::Build::new().asm_flag("-DN=4").file("base.c"), "file('a.S', '-g')").compile("x"));
    script.package.file("base.c", "extern char n; int value(void) { return n; }");
    script.package.file("a.S", ".data\n.globl n\nn: .byte N\n.section .note.GNU-stack,\"\",%progbits\n");
    assert_eq!(value(&script, &[]), "4");
}

#[test]
fn files_with_flags_of_their_own_are_compiled_side_by_side_within_the_limit() {
    let script = script(|| cc_build!("for n in range(0, 4) { file(f'unit{n}.c', f'-DN={n}') }").compile("x"));
    (0..4).for_each(|n| drop(script.package.file(&format!("unit{n}.c"), format!("int unit{n};"))));
    let tools = Toolbox::default();
    let steps = [&*tools.log_step(), "sleep 1", &tools.log_step()].map(|step| format!("when unit: {step}"));
    let compiler = tools.tool("slow", &[&steps[0], &steps[1], &steps[2], "run cc"]);
    script.succeeds(&[("CC", &compiler), ("NUM_JOBS", "2")]);
    // Each compile is logged as it starts and again as it ends.
    let (mut running, mut most) = (std::collections::BTreeSet::new(), 0);
    for call in tools.take_calls() {
        if !running.remove(&call) {
            running.insert(call);
        }
        most = most.max(running.len());
    }
    assert_eq!(most, 2);
}

#[test]
#[ignore = "needs the toolchains that .ci/run installs"]
fn device_code_is_linked_across_files_with_flags_of_their_own() {
    let script = script(|| {
        let mut build = cc::Build::new();
        cc_build!(build.cuda(given("CUDA") == "1").cudart("none"), "file(['a.cu', 'c.c']); file('b.cu', '-DFAST')")
            .compile("x")
    });
    script.package.file("a.cu", "extern __device__ int one(); __global__ void kernel(int *p) { *p = one(); }");
    script.package.file("b.cu", "__device__ int one() { return FAST; }");
    script.package.file("c.c", "int plain;");
    for is_cuda in ["1", "0"] {
        script.succeeds(&[("CUDA", is_cuda)]);
        assert!(succeed(Command::new("ar").arg("t").arg(script.out_dir.dir().join("libx.a"))).contains("dlink"));
    }
}

#[test]
fn the_cpp_library_follows_the_archives_that_need_it_and_those_are_watched() {
    let rules = r#""cpp(); file('shim.cpp'); link_search('pre'); link('static=made'); link_arg('-fuse-ld=bfd')""#;
    let package = package("prebuilt", rules);
    package.write("shim.cpp", "int made(); extern \"C\" int value() { return made(); }").write("pre/.keep", "");
    for length in ["4", "5"] {
        package
            .write("made.cpp", format!("#include <string>\nint made() {{ return std::string({length}, 1).size(); }}"));
        succeed(Command::new("c++").args(["-fPIC", "-c", "made.cpp"]).current_dir(&package.dir));
        succeed(Command::new("ar").args(["crs", "pre/libmade.a", "made.o"]).current_dir(&package.dir));
        assert_eq!(succeed(&mut package.cargo("run")), length);
    }
}

#[test]
fn all_that_the_compiler_a_probe_and_the_script_read_is_watched() {
    let package = Package::new("watched/sys", "build-dependencies");
    let manifest = std::fs::read_to_string(package.dir.join("Cargo.toml")).unwrap();
    let script = r#"fn main() {
        let number = std::fs::read_to_string("number.txt").unwrap();
        cc_expr::cc_build!("
            watch('number.txt'); define('NUMBER', number); include(['inc', package_dir / '../lib'])
            define('FOUND', has_header('opt.h')); file('c/a.c')
        ", number: string).compile("x")
    }"#;
    package.write("Cargo.toml", manifest.replacen("watched/sys", "watched", 1)).write("build.rs", script);
    package.write("src/main.rs", CALLER).write("number.txt", "0").write("inc/other.h", "");
    package.write(
        "c/a.c",
        "#include <n.h>\n#define BODY \"body.txt\"\nint value(void) { return NUMBER + FOUND + N +\n#include BODY\n; }",
    );
    package.write("c/body.txt", "0").write("../lib/n.h", "#define N 0");
    assert_eq!(succeed(&mut package.cargo("run")), "0");
    for (file, text, expected) in [
        ("inc/opt.h", "", "1"),
        ("../lib/n.h", "#define N 10", "11"),
        ("c/body.txt", "100", "111"),
        ("number.txt", "1000", "1111"),
    ] {
        assert_eq!(succeed(&mut package.write(file, text).cargo("run")), expected);
    }
}

#[test]
fn a_glob_beside_the_target_folder_does_not_rerun_the_script_for_ever() {
    let package = package("build-dir", r#""file(glob('*.c'))""#);
    package.write("a.c", "int value(void) { return 4; }");
    let build_dir = cc_expr_tests::package::packages_dir().join("target");
    let compiles = || {
        let mut command = package.cargo("build");
        command.env_remove("CARGO_TARGET_DIR").env("CARGO_BUILD_BUILD_DIR", &build_dir);
        text(&run(&mut command, true).stderr).contains("Compiling")
    };
    assert_eq!([compiles(), compiles(), compiles()], [true, false, false]);
}

#[test]
fn cargo_is_told_in_a_form_that_it_takes() {
    let package = package("keyword", r#""cfg('static'); metadata('root', 'x')""#);
    package.write("src/main.rs", "#[cfg(r#static)] fn main() {}");
    assert!(text(&run(&mut package.cargo("build"), true).stderr).contains("the manifest has no `links`"));
}
