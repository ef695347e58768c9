//! `compile-commands`, on a crate with rules and on one with `cc` alone.

#![cfg(target_os = "linux")]

use std::process::Command;

use cc_expr_tests::package::{packages_dir, succeed, text, Package};
use serde_json::Value;

use crate::{program, run_with_stdin, Outcome};

const SCRIPTS: [&str; 2] = [
    r#"cc_expr::cc_build!("config_header('made.h', define('N', has_header('stdio.h'))); file('c/a.c')").compile("a")"#,
    r#"let out = std::env::var("OUT_DIR").unwrap(); std::fs::write(format!("{out}/made.h"), "enum { N };").unwrap();
    cc::Build::new().include(out).flag_if_supported("-Wshadow").file("c/a.c").compile("a")"#,
];

fn package(name: &str, script: &str) -> Package {
    let package =
        Package::with_manifest(name, &format!("[build-dependencies]\n{}", cc_expr_tests::ports::dependencies()));
    package.write("build.rs", format!("fn main() {{ {script} }}")).write("src/lib.rs", "");
    package.write("c/a.c", "#include <stdio.h>\n#include \"made.h\"\nint a(void) { return N + EOF; }\n");
    package
}

fn run(package: &Package, options: &[&str]) -> Outcome {
    let mut command = program(&[&["compile-commands"], options].concat());
    command
        .current_dir(&package.dir)
        .env("CARGO_TARGET_DIR", packages_dir().join("target"))
        .env("CARGO_NET_OFFLINE", "true");
    run_with_stdin(&mut command, b"")
}

/// The words of the one command, once it has been run as it stands.
fn only_command(package: &Package) -> Vec<String> {
    let entries: Vec<Value> =
        serde_json::from_slice(&std::fs::read(package.dir.join("compile_commands.json")).unwrap()).unwrap();
    assert!(entries.len() == 1 && entries[0]["file"].as_str().unwrap().ends_with("c/a.c"), "{entries:?}");
    let words: Vec<String> = serde_json::from_value(entries[0]["arguments"].clone()).unwrap();
    succeed(Command::new(&words[0]).args(&words[1..]).current_dir(entries[0]["directory"].as_str().unwrap()));
    words
}

#[test]
fn each_real_source_has_a_command_that_runs_and_a_failure_leaves_the_file() {
    for (number, script) in SCRIPTS.iter().enumerate() {
        let package = package(&format!("database-{number}"), script);
        run(&package, &[]).says(0, "wrote 1 command");
        assert!(!only_command(&package)[0].contains("cc-expr/work"));
        let before = std::fs::read(package.dir.join("compile_commands.json")).unwrap();
        run(package.write("c/a.c", "int a = broken;"), &[]).says(1, "broken");
        assert_eq!(std::fs::read(package.dir.join("compile_commands.json")).unwrap(), before);
    }
}

#[test]
#[ignore = "needs clangd and MinGW, which .ci/run installs"]
fn clangd_finds_the_generated_header() {
    for (number, script) in SCRIPTS.iter().enumerate() {
        let package = package(&format!("database-clangd-{number}"), script);
        run(&package, &[]).says(0, "");
        let output = Command::new("clangd-19").arg("--check=c/a.c").current_dir(&package.dir).output().unwrap();
        assert!(output.status.success() && text(&output.stderr).contains(" 0 errors"), "{}", text(&output.stderr));
        run(&package, &["--target", "x86_64-pc-windows-gnu"]).says(0, "");
        assert!(only_command(&package)[0].contains("mingw"));
    }
}
