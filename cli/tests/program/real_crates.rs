//! `check` on real crates, and against real cross compilers.

use std::process::Command;

use cc_expr_tests::checkout;
use cc_expr_tests::ports::{Port, CONFIGURED_CRATES, CRATES};
use cc_expr_tests::tools::Toolbox;
use serde_json::Value;

use crate::crates::{findings, has_build, Crate};
use crate::{program, run_with_stdin};

#[test]
fn the_examples_pass() {
    let outcome = run_with_stdin(program(&["check"]).current_dir(checkout()), b"");
    assert_eq!(
        outcome.says(0, "").stdout.matches("0 errors, 0 warnings").count(),
        5,
        "four and the total: {outcome:?}"
    );
}

#[test]
#[ignore = "fetches crates from the registry, and needs the toolchains that .ci/run installs"]
fn what_is_found_in_the_ports_is_true() {
    let mut found = Vec::new();
    for name in CRATES.into_iter().chain(CONFIGURED_CRATES) {
        let package = Port::fetch(name).ported("checked");
        let outcome = run_with_stdin(program(&["check", "--json"]).current_dir(&package.dir), b"");
        let report: Value = serde_json::from_str(&outcome.stdout).unwrap_or_else(|_| panic!("{outcome:?}"));
        let said = findings(&report, "error").into_iter().chain(findings(&report, "warning"));
        found.extend(said.map(|finding| format!("{name}: {}", finding["message"].as_str().unwrap())));
    }
    // The published script gives it too, with `zstdmt` on bare metal.
    assert_eq!(found, ["zstd-sys: `-pthread` is rejected or ignored"]);
    let real = Command::new("arm-none-eabi-gcc").args(["-pthread", "-E", "-xc", "/dev/null"]).output().unwrap();
    assert!(String::from_utf8_lossy(&real.stderr).contains("unrecognized command-line option"));
}

/// Our name for the compiler, Rust's for the target, and the real command.
const TOOLCHAINS: [(&str, &str, &str); 9] = [
    ("gcc", "x86_64-unknown-linux-gnu", "gcc-12"),
    ("gcc", "aarch64-unknown-linux-gnu", "aarch64-linux-gnu-gcc"),
    ("gcc", "armv7-unknown-linux-gnueabihf", "arm-linux-gnueabihf-gcc"),
    ("gcc", "x86_64-pc-windows-gnu", "x86_64-w64-mingw32-gcc"),
    ("gcc", "thumbv7em-none-eabihf", "arm-none-eabi-gcc"),
    ("clang", "x86_64-unknown-linux-gnu", "clang-19"),
    ("clang", "aarch64-unknown-linux-gnu", "clang-19 --target=aarch64-linux-gnu"),
    ("aclang", "aarch64-apple-darwin", "clang-19 --target=arm64-apple-macosx"),
    ("clangcl", "x86_64-pc-windows-msvc", "clang-cl-19"),
];

const FLAGS: &str = "-mavx2 -msse4.2 -mbmi2 -mthumb -mfpu=neon -moutline-atomics -mno-red-zone -mcx16 -mstrict-align \
    -mno-omit-leaf-frame-pointer -mgeneral-regs-only -Wlogical-op -Wthread-safety -Wshadow -Wduplicated-cond -Wcomma \
    -Wvla -fno-tree-pre -fno-builtin -fwrapv -fno-strict-aliasing -fipa-pta -fno-common -fblocks -pthread -std=c11";

#[test]
#[ignore = "needs the cross compilers that .ci/run installs"]
fn findings_and_passes_are_those_of_the_real_cross_compilers() {
    let (mut random, folder) = (fastrand::Rng::with_seed(12), Toolbox::default());
    folder.file("a.c", "int a(int b) { return b; }\n");
    let flags = random.choose_multiple(FLAGS.split_whitespace(), 18);
    // The bounds keep to the installed releases.
    let guard = "matches(gcc, '12') || matches(clang, '19') || matches(clangcl, '19') || aclang";
    let rules = String::from_iter(flags.iter().map(|flag| format!("{guard} ? '{flag}'\n")));
    let report = Crate::with_rules(&rules)
        .report(&Vec::from_iter(TOOLCHAINS.iter().flat_map(|(_, target, _)| ["--target", target])));
    let (errors, mut counts, mut wrong) = (findings(&report, "error"), [0; 2], Vec::new());
    for (index, flag) in flags.iter().enumerate() {
        for (compiler, target, command) in TOOLCHAINS {
            let mut words = command.split(' ');
            let mut real = Command::new(words.next().unwrap());
            let output = real.args(words).args(["-O2", "-c", "a.c", flag]).current_dir(folder.dir()).output().unwrap();
            let is_refused = !output.status.success() || !output.stderr.is_empty();
            counts[usize::from(is_refused)] += 1;
            if errors.iter().any(|error| error["line"] == index + 2 && has_build(error, compiler, target)) != is_refused
            {
                wrong.push((flag, command, is_refused));
            }
        }
    }
    assert_eq!(wrong, []);
    assert!(counts[0] > 30 && counts[1] > 30, "{counts:?}");
}
