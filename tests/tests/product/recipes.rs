//! The scripts in the README, the guide and the recipes are run, and what they build is linked and run.

use std::fs;

use cc_expr_tests::checkout;
use cc_expr_tests::package::{succeed, Package};
use cc_expr_tests::ports::dependencies;

/// Every source that those scripts name.
const SOURCES: &str = "src/lib.cpp src/core.c src/unix.c vendor/codec.c \
    vendor/zlib/a.c liblz4/lib/lz4.c liblz4/lib/lz4frame.c liblz4/lib/lz4hc.c liblz4/lib/xxhash.c \
    src/lib.c include/api.h src/wasm-stdlib/imports.txt";

fn scripts() -> Vec<String> {
    let pages = ["README.md", "docs/guide.md", "docs/recipes.md"]
        .map(|name| fs::read_to_string(checkout().join(name)).unwrap());
    let blocks = pages.iter().flat_map(|page| page.split("```rust,no_run\n").skip(1));
    blocks.map(|rest| rest.split("```").next().unwrap().replace("\n# Ok::<(), cc_expr::Error>(())", "")).collect()
}

/// A script that only sets up a `Build` gets a file to compile with it.
fn completed(script: &str) -> String {
    match script.contains("let mut build") && !script.contains(".compile(") {
        true => {
            let file = if script.contains(".cpp(true)") { "src/lib.cpp" } else { "src/core.c" };
            format!("{script}build.file({file:?}).compile(\"a\");\n")
        }
        false => script.to_owned(),
    }
}

#[test]
#[ignore = "needs gcc, g++, clang-19 and pkg-config"]
fn each_script_builds_a_program_that_runs() {
    let scripts = scripts();
    assert!(scripts.len() >= 14);
    let arms = String::from_iter(
        scripts.iter().enumerate().map(|(n, script)| format!("\"{n}\" => {{ {} }}\n", completed(script))),
    );
    let script = format!(
        "#![allow(unused)]\nfn main() -> Result<(), cc_expr::Error> {{ println!(\"cargo:rerun-if-env-changed=RECIPE\");\n\
         match &*std::env::var(\"RECIPE\").unwrap() {{ {arms} _ => unreachable!() }} Ok(()) }}"
    );
    let package = Package::with_manifest("recipes", &format!("[build-dependencies]\n{}", dependencies()));
    package
        .write("build.rs", script)
        .write("vendor/config.h.in", "#undef HAVE_UNISTD_H\n#undef HAVE_PIPE2\n#undef SIZEOF_LONG\n");
    package.append_to_manifest("[features]\nvendored = []\ncalls = []\nwasm = []\n");
    package.append_to_manifest("no_asm = []\nfat-lto = []\nthin-lto = []\nthin = []\nzstdmt = []\n");
    package.write("rules/compressor.ccx", fs::read(checkout().join("tests/rules/compressor.ccx")).unwrap());
    for source in SOURCES.split_whitespace() {
        let linkage = if source.ends_with(".cpp") { "extern \"C\" " } else { "" };
        package.write(source, format!("{linkage}int answer(void) {{ return 42; }}\n"));
    }
    let calls = "extern \"C\" { fn answer() -> i32; } fn main() { print!(\"{}\", unsafe { answer() }) }";
    for (n, script) in scripts.iter().enumerate() {
        let has_library = completed(script).contains(".compile(");
        package.write("src/main.rs", if has_library { calls } else { "fn main() { print!(\"42\") }" });
        for (c, cpp) in [("gcc", "g++"), ("clang-19", "clang++-19")] {
            let variables = [("CC", c), ("CXX", cpp), ("RECIPE", &n.to_string()), ("ZLIB_VENDORED", "1")];
            assert_eq!(succeed(package.cargo("run").envs(variables)), "42", "{c}: {script}");
        }
    }
}
