//! `check --build` on a package's dependencies, and on a workspace.

use cc_expr_tests::TRIPLE;

use crate::builds::{is_clean, only, report_of, Sample, COMPILES_C};
use crate::run_with_stdin;

/// Adds the package `name` in a folder of that name, with this script, Rust and C.
fn add(sample: &Sample, name: &str, script: Option<&str>, rust: &str, c: &str) {
    let manifest = format!(
        "[package]\nname = \"{name}\"\nversion = \"1.0.0\"\nedition = \"2021\"\n[build-dependencies]\ncc = \"1\"\n"
    );
    sample
        .0
        .write(&format!("{name}/Cargo.toml"), manifest)
        .write(&format!("{name}/src/lib.rs"), rust)
        .write(&format!("{name}/c/a.c"), c);
    script.map(|script| sample.0.write(&format!("{name}/build.rs"), format!("fn main() {{ {script} }}")));
}

#[test]
#[cfg(target_os = "linux")]
fn an_application_is_told_what_was_left_out_and_deps_checks_it() {
    let app = Sample::new("deps-app", "", &[]).with_rust("");
    std::fs::remove_file(app.0.dir.join("build.rs")).unwrap();
    add(
        &app,
        "deps-codec",
        Some(COMPILES_C),
        "extern \"C\" { pub fn entry(); }",
        "int hook(void); int entry(void) { return hook(); }",
    );
    let manifest = std::fs::read_to_string(app.0.dir.join("Cargo.toml"))
        .unwrap()
        .replace("[workspace]", "[workspace]\nexclude = [\"deps-codec\"]");
    app.0.write("Cargo.toml", manifest + "[dependencies]\ndeps-codec = { path = \"deps-codec\" }\n");
    assert!(app.report(&[TRIPLE])["notes"].to_string().contains("`--deps`"));
    let check = |more: &[&str]| report_of(app.command(&[TRIPLE]).args(more));
    let report = check(&["--deps"]);
    assert_eq!(
        only(&report, "error", "undefined_symbol", "in the dependency `deps-codec`: `hook`")["dependency"],
        "deps-codec"
    );
    assert_eq!(only(&check(&["-p", "deps-codec@1"]), "error", "undefined_symbol", "hook")["file"], "c/a.c");
    app.0.write("src/lib.rs", "#[no_mangle] pub extern \"C\" fn hook() -> i32 { 0 }");
    is_clean(&check(&["--deps"]));
    // Cargo does not get past a dependency whose C does not compile, with `--deps` or without.
    app.0.write("build.rs", "fn main() {}").write("deps-codec/c/a.c", "#error broken");
    only(&check(&[]), "error", "compile_error", "deps-codec");
}

#[test]
fn a_dependency_may_have_an_archive_of_the_same_name_and_any_name_of_its_own() {
    let sample = Sample::new("deps-names", COMPILES_C, &[("a.c", "int two(void); int entry(void) { return two(); }")]);
    add(&sample, "deps-same", Some(COMPILES_C), "", "int two(void) { return 2; }");
    add(&sample, "build-script-util", None, "", "");
    let tables = "[dependencies]\ndeps-same = { path = \"deps-same\" }\n[build-dependencies.build-script-util]\npath = \"build-script-util\"\n";
    sample.0.append_to_manifest(tables);
    let report = sample.report(&[TRIPLE]);
    is_clean(&report);
    assert!(report["notes"].to_string().contains("left out, and `--deps` checks it: `deps-same`"), "{report:#}");
}

#[test]
#[ignore = "needs the toolchains that .ci/run installs"]
fn a_dependencys_macros_expand_without_the_standard_library() {
    let code = "int one(void), two(void); int entry(void) { return one() + two(); }";
    let sample = Sample::new("deps-macros", COMPILES_C, &[("a.c", code)]);
    let rules = r#"#[doc(hidden)] pub mod private { pub use core::stringify; pub use std::vec::Vec; }
        pub use deps_attribute::for_c;
        #[macro_export] macro_rules! export { ($name:ident) => { #[export_name = $crate::private::stringify!($name)] extern "C" fn f() {} } }"#;
    add(&sample, "deps-rules", None, rules, "");
    let attribute = r##"use proc_macro::TokenStream;
        #[proc_macro_attribute] pub fn for_c(_: TokenStream, item: TokenStream) -> TokenStream { format!("#[no_mangle] {item}").parse().unwrap() }"##;
    add(&sample, "deps-attribute", None, attribute, "");
    for (name, more) in [
        ("deps-rules", "[dependencies]\ndeps-attribute = { path = \"../deps-attribute\" }"),
        ("deps-attribute", "[lib]\nproc-macro = true"),
    ] {
        let manifest = format!("{name}/Cargo.toml");
        sample.0.write(&manifest, std::fs::read_to_string(sample.0.dir.join(&manifest)).unwrap() + more);
    }
    sample.0.append_to_manifest("[dependencies]\ndeps-rules = { path = \"deps-rules\" }\n");
    let rust = "use deps_rules::export; extern \"C\" { pub fn entry(); } export!(one);";
    sample.0.write("src/lib.rs", format!("{rust} #[deps_rules::for_c] extern \"C\" fn two() {{}}"));
    is_clean(&sample.report(&[TRIPLE, "x86_64-unknown-freebsd"]));
    sample.0.write("src/lib.rs", rust);
    only(&sample.report(&["x86_64-unknown-freebsd"]), "error", "undefined_symbol", "`two` is used");
}

#[test]
fn a_workspace_ends_with_one_total() {
    let sample = Sample::new("deps-workspace", COMPILES_C, &[("a.c", "#error broken")]);
    add(&sample, "deps-zz", Some(COMPILES_C), "", "int a;");
    let manifest = std::fs::read_to_string(sample.0.dir.join("Cargo.toml")).unwrap();
    sample.0.write("Cargo.toml", manifest.replace("[workspace]", "[workspace]\nmembers = [\"deps-zz\"]"));
    let outcome = run_with_stdin(sample.command(&[TRIPLE]).arg("--workspace"), b"");
    assert!(outcome.says(1, "").stdout.ends_with("in all 2 packages: 1 error, 0 warnings\n"), "{outcome:?}");
}
