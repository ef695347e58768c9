//! Compiles the fake tool. Cargo would give its path only to this package's own tests, and the program's need it too.

use std::env::var;
use std::process::Command;

fn main() {
    const SOURCE: &str = "src/bin/fake_tool.rs";
    let (target, program) = (var("TARGET").unwrap(), format!("{}/fake_tool.exe", var("OUT_DIR").unwrap()));
    let mut rustc = Command::new(var("RUSTC").unwrap());
    rustc.args(["--edition=2021", "-Cstrip=symbols", "--target", &target, SOURCE, "-o", &program]);
    // Checking for a target that cannot be linked here needs no program.
    if var("CC_EXPR_ONLY_CHECK").is_err() {
        assert!(rustc.args(var("RUSTC_LINKER").map(|linker| format!("-Clinker={linker}"))).status().unwrap().success());
    }
    println!("cargo:rustc-env=FAKE_TOOL={program}\ncargo:rustc-env=TRIPLE={target}");
    println!("cargo:rerun-if-changed={SOURCE}\ncargo:rerun-if-env-changed=CC_EXPR_ONLY_CHECK");
}
