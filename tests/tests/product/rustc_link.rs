//! Probes of the link that rustc will run, set against that link.

#![cfg(target_os = "linux")]

use std::process::Command;

use cc_expr_tests::package::{succeed, text, Package};
use cc_expr_tests::TRIPLE;

/// A program that prints the flags that `rules` chose, and then what a C function that got them computes.
fn calls_c(name: &str, rules: &str, has_library: bool) -> Package {
    let script = format!(
        r#"fn main() {{
            let mut build = cc::Build::new();
            let flags = cc_expr::cc_args!(build, "{rules}");
            build.flags(&flags).file("twice.c").compile("twice");
            flags.emit_link_args();
            println!("cargo:rustc-env=FLAGS={{flags:?}}");
        }}"#
    );
    let package = Package::with_script(name, &script);
    let declaration = r#"extern "C" { pub fn twice(n: *const i32) -> i32; }"#;
    let main = r#"fn main() { print!("{} {}", env!("FLAGS"), unsafe { twice(&2) }) }"#;
    package.write("twice.c", "int twice(const int *n) { return 2 * *n; }");
    if has_library {
        package.write("src/lib.rs", declaration).write("src/main.rs", format!("use {name}::twice; {main}"));
    } else {
        package.write("src/main.rs", format!("{declaration} {main}"));
    }
    package
}

/// With a target named, the flags do not rebuild the build script's dependencies.
fn output(package: &Package, compiler: &str, rustflags: &str) -> String {
    succeed(package.cargo(&format!("run --target {TRIPLE}")).env("CC", compiler).env("RUSTFLAGS", rustflags))
}

#[test]
#[ignore = "needs gcc, clang-19 and a rustc that links with its own LLD"]
fn an_lto_flag_is_supported_only_if_the_link_can_read_its_objects() {
    const RULES: &str = "first_supported(['-flto=thin', '-flto']); supported(['-fopenmp-simd', '-O1'])";
    const GNU_LD: &str = "-Clink-arg=-fuse-ld=bfd";
    let (library, program) = (calls_c("lto_library", RULES, true), calls_c("lto_program", RULES, false));
    for (package, compiler, rustflags, lto) in [
        (&library, "gcc", "", ""),
        (&library, "gcc", GNU_LD, ""),
        (&program, "gcc", GNU_LD, r#""-flto", "#),
        (&library, "gcc -ffat-lto-objects", "", r#""-flto", "#),
    ] {
        assert_eq!(output(package, compiler, rustflags), format!(r#"[{lto}"-fopenmp-simd", "-O1"] 4"#), "{compiler}");
    }
    let only_compiled = calls_c("lto_clang", "supports('-flto=thin') ? '-O1'", true);
    assert_eq!(output(&only_compiled, "clang-19", ""), r#"["-O1"] 4"#);
}

#[test]
#[ignore = "needs gcc and its sanitizers"]
fn a_link_probe_holds_an_object_made_with_the_flag() {
    let rules = "for f in ['-fsanitize=address', '-fsanitize=thread', '-fstack-protector-all'] {
        !supports(f) ? fail(f); linker_supports(f) ? f }";
    assert_eq!(output(&calls_c("runtimes", rules, true), "gcc", ""), r#"["-fstack-protector-all"] 4"#);
}

#[test]
#[ignore = "needs a GNU-like linker"]
fn the_trial_link_runs_where_cargo_runs_rustc_and_writes_nothing_there() {
    let member = Package::with_script(
        "member",
        r#"fn main() {
            let rules = cc_expr::cc_args!("for f in ['--gc-sections', '--dynamic-list=kept.txt', '--made-up'] { linker_supports(f'-Wl,{f}') ? f }");
            assert_eq!(rules, ["--gc-sections", "--dynamic-list=kept.txt"]);
            assert!(!std::path::Path::new("../link.map").exists());
        }"#,
    );
    let manifest = std::fs::read_to_string(member.dir.join("Cargo.toml")).unwrap().replace("[workspace]", "");
    let root = Package::with_manifest("link-workspace", "");
    root.write("Cargo.toml", "[workspace]\nmembers = [\"inner\"]\nresolver = \"2\"\n")
        .write("exports.map", "{ global: *; };");
    root.write("kept.txt", "{ main; };").write("inner/Cargo.toml", manifest).write("inner/src/main.rs", "fn main() {}");
    root.write("inner/build.rs", std::fs::read(member.dir.join("build.rs")).unwrap());
    output(&root, "cc", "-Clink-arg=-Wl,--version-script=exports.map -C link-args=-Wl,-Map,link.map");
}

fn cross_cargo(package: &Package, arguments: &str) -> Command {
    let mut command = package.cargo(arguments);
    command.env("RUSTC", std::env::var("CROSS_RUSTC").expect("`. .ci/env` names it")).env("RUSTC_BOOTSTRAP", "1");
    command.env("CARGO_TARGET_DIR", cc_expr_tests::package::packages_dir().join("cross-target"));
    command
}

const ASKS: &str = "lld ? 'lld'; linker_supports('--gc-sections') ? 'gc'; linker_supports('--made-up') ? 'made-up'";

#[test]
#[ignore = "needs the rustc that .ci/toolchains unpacks"]
fn a_linker_script_that_is_still_to_be_written_does_not_fail_the_question() {
    let script = format!(
        r#"fn main() {{
            assert_eq!(cc_expr::cc_args!("{ASKS}"), ["lld", "gc"]);
            let out = std::env::var("OUT_DIR").unwrap();
            std::fs::write(format!("{{out}}/link.x"), "ENTRY(Reset);").unwrap();
            println!("cargo:rustc-link-search={{out}}");
        }}"#
    );
    let package = Package::with_script("embedded", &script);
    package.write(
        "src/main.rs",
        "#![no_std] #![no_main] #[no_mangle] fn Reset() {} #[panic_handler] fn p(_: &core::panic::PanicInfo) -> ! { loop {} }",
    );
    succeed(cross_cargo(&package, "build --target thumbv7m-none-eabi").env("RUSTFLAGS", "-Clink-arg=-Tlink.x"));
}

#[test]
#[ignore = "needs the rustc that .ci/toolchains unpacks"]
fn a_target_whose_core_is_still_to_be_built_has_a_linker() {
    // It fails once it has spoken, so that there is no waiting for `core`.
    let package =
        Package::with_script("build-std", &format!(r#"fn main() {{ panic!("{{:?}}", cc_expr::cc_args!("{ASKS}")) }}"#));
    let mut describe = Command::new(std::env::var("CROSS_RUSTC").unwrap());
    describe.args(["-Zunstable-options", "--print=target-spec-json", "--target=riscv32imac-unknown-none-elf"]);
    package.write("targets/board.json", succeed(describe.env("RUSTC_BOOTSTRAP", "1")));
    for target in ["riscv32imac-unknown-none-elf", "targets/board.json -Zjson-target-spec"] {
        let output = cross_cargo(&package, &format!("build -Zbuild-std=core --target {target}")).output().unwrap();
        assert!(text(&output.stderr).contains("\n  [\"lld\", \"gc\"]\n"), "{}", text(&output.stderr));
    }
}
