//! `check`, `explain` and `eval` on a crate, which is read and not built. They need Cargo and rustc, and no C compiler.

use std::process::Command;

use cc_expr_tests::tools::Toolbox;
use serde_json::Value;

use crate::{program, run_with_stdin, Outcome};

pub struct Crate(Toolbox);

impl Crate {
    pub fn with_script(script: &str, tables: &str) -> Crate {
        let folder = Toolbox::default();
        let head = "[workspace]\n[package]\nname = \"codec-sys\"\nversion = \"0.1.0\"\nedition = \"2021\"\n";
        folder.file("Cargo.toml", format!("{head}[features]\ndefault = [\"simd\"]\nsimd = []\nthreads = []\n{tables}"));
        folder.file("build.rs", script);
        for name in ["src/lib.rs", "src/core.c", "src/arm/neon.c"] {
            folder.file(name, "");
        }
        Crate(folder)
    }

    /// The rules start on line 2.
    pub fn with_rules(rules: &str) -> Crate {
        Crate::with_script(&format!("fn main() {{ cc_expr::cc_build!(\"\n{rules}\n\").compile(\"a\") }}"), "")
    }

    pub fn write(&self, file: &str, text: &str) -> &Self {
        self.0.file(file, text);
        self
    }

    pub fn run(&self, arguments: &[&str]) -> Outcome {
        run_with_stdin(program(arguments).current_dir(self.0.dir()), b"")
    }

    pub fn report(&self, arguments: &[&str]) -> Value {
        let outcome = self.run(&[&["check", "--json"], arguments].concat());
        let report: Value = serde_json::from_str(&outcome.stdout).unwrap_or_else(|_| panic!("{outcome:?}"));
        assert_eq!(outcome.code, Some(findings(&report, "error").len().min(1) as i32));
        report
    }
}

pub fn findings<'a>(report: &'a Value, level: &str) -> Vec<&'a Value> {
    report["findings"].as_array().unwrap().iter().filter(|finding| finding["level"] == level).collect()
}

pub fn has_build(finding: &Value, compiler: &str, target: &str) -> bool {
    finding["builds"].as_array().unwrap().iter().any(|build| build["compiler"] == compiler && build["target"] == target)
}

const LINUX: &str = "x86_64-unknown-linux-gnu";
const ON_LINUX: [&str; 2] = ["--target", LINUX];

#[test]
fn mistakes_in_branches_that_this_machine_never_takes() {
    let planted = [
        ("target.arch == 'arm' ? file('src/arm/noen.c')", "missing_source", "gcc", "armv7-unknown-linux-gnueabihf"),
        ("target.pointer_width == 64 && !like.msvc ? '-mavx2'", "refused_flag", "gcc", "aarch64-unknown-linux-gnu"),
        ("windows && !msvc && !gcc && !clang ? '-fno-rtti'", "refused_flag", "clangcl", "x86_64-pc-windows-msvc"),
        ("unix && !clang && !emcc ? '-Wlogical-op'", "refused_flag", "aclang", "aarch64-apple-darwin"),
        ("gcc ? '-mno-omit-leaf-frame-pointer'", "refused_flag", "gcc", "armv7-unknown-linux-gnueabihf"),
        ("target.os == 'ios' ? include('src/apple')", "missing_folder", "aclang", "aarch64-apple-ios"),
        ("windows ? include(env.SDK)", "failing_rule", "msvc", "i686-pc-windows-msvc"),
    ];
    let report = Crate::with_rules(&planted.map(|(rule, ..)| rule).join("\n")).report(&[]);
    let errors = findings(&report, "error");
    assert_eq!(errors.len(), planted.len(), "{report}");
    for (index, ((rule, kind, compiler, target), error)) in planted.into_iter().zip(errors).enumerate() {
        assert!(error["kind"] == kind && error["file"] == "build.rs" && error["line"] == index + 2, "{rule}: {error}");
        assert!(has_build(error, compiler, target) && !has_build(error, "gcc", LINUX), "{rule}: {error}");
    }
}

#[test]
fn sound_rules_pass() {
    let rules = "file(['src/core.c', out_dir / 'generated.c']); include(out_dir)
        target.arch == 'x86_64' && !like.msvc ? file('src/core.c', '-mavx2')
        supported(['-Wthread-safety', '-maes']); supports('-Wlogical-op') ? '-Wlogical-op'
        exists('src/extra.c') ? file('src/extra.c')
        target.arch == 'wasm32' ? { fail('no WebAssembly'); file('src/none.c') }";
    let report = Crate::with_rules(rules).report(&[]);
    assert_eq!((findings(&report, "error"), findings(&report, "warning")), (vec![], vec![]));
    assert!(findings(&report, "note").iter().any(|note| note["kind"] == "refused_build"), "{report}");
}

#[test]
fn a_flag_is_reported_though_a_later_one_overrides_it() {
    let report = Crate::with_rules("std('c11'); gcc ? ['-std=c12', '-std=c17']").report(&ON_LINUX);
    let said = findings(&report, "error").into_iter().chain(findings(&report, "warning"));
    assert!(said.into_iter().any(|finding| finding["message"].as_str().unwrap().contains("-std=c12")), "{report}");
}

#[test]
fn misspelt_values_and_features() {
    let report = Crate::with_rules("target.os == 'darwin' ? link('objc')\nfeature('smid') ? '-DA'").report(&ON_LINUX);
    let helps = Vec::from_iter(findings(&report, "warning").iter().map(|warning| warning["help"].as_str().unwrap()));
    assert_eq!(helps, ["Rust calls it `macos`", "did you mean `simd`?"]);
    crate::run(&["eval", "target.os == 'darwin' ? 'a'", "--env", "target.os=linux"]).says(0, "Rust calls it `macos`");
}

#[test]
fn the_oldest_compiler_is_a_note_unless_an_older_is_claimed() {
    let script = "fn main() { cc_expr::cc_build!(\"std('c++20')\").compile(\"a\") }";
    let report = Crate::with_script(script, "").report(&ON_LINUX);
    assert!(report["oldest"]["gcc"] == "10" && findings(&report, "error").is_empty(), "{report}");
    let claims =
        |oldest| format!("[package.metadata.cc-expr]\ntargets = [\"{LINUX}\"]\noldest = {{ gcc = \"{oldest}\" }}");
    let report = Crate::with_script(script, &claims(9)).report(&[]);
    assert!(report["targets"] == serde_json::json!([LINUX]) && findings(&report, "error").len() == 1, "{report}");
    assert_eq!(findings(&Crate::with_script(script, &claims(10)).report(&[]), "error").len(), 0);
    Crate::with_script(script, "[package.metadata.cc-expr]\ntarget = []")
        .run(&["check"])
        .says(1, "unknown key `target`");
}

#[test]
fn modules_imports_and_rust_values() {
    let package = Crate::with_script("mod native;\nfn main() { native::build(true) }", "");
    let call =
        "pub fn build(fast: bool) {\n    build.files(cc_args!(\"fast ? import('rules.ccx').files\", fast: bool));\n}";
    package.0.file("native.rs", call);
    package.0.file("rules.ccx", "{\n  files: ['src/core.c',\n    unix ? 'src/unix.c'],\n  flags: gcc ? '-Wall',\n}");
    let report = package.report(&ON_LINUX);
    let errors = findings(&report, "error");
    assert!(errors.len() == 1 && errors[0]["line"] == 3 && errors[0]["file"] == "rules.ccx", "{report}");
    assert!(report["notes"].to_string().contains("`fast` from Rust can be anything"), "{report}");
    let fields = package.run(&["explain", "--file", "rules.ccx"]);
    assert!(["\nfiles\n", "\nflags\n", "-Wall"].iter().all(|part| fields.stdout.contains(part)), "{fields:?}");
    assert!(package.run(&["check", "--file", "rules.ccx"]).says(1, "").stdout.contains("`src/unix.c`"));
}

#[test]
fn explain_and_eval_are_narrowed() {
    let package = Crate::with_rules("windows ? link('bcrypt')\nfeature('simd') ? define('SIMD')\ngcc >= 12 ? '-a'");
    let shows = |arguments: &[&str]| {
        let outcome = package.run(arguments);
        ["bcrypt", "SIMD", " -a"].map(|word| outcome.says(0, "").stdout.contains(word))
    };
    assert_eq!(shows(&["explain"]), [true; 3]);
    assert_eq!(shows(&["explain", "--target", LINUX, "--no-default-features"]), [false, false, true]);
    assert_eq!(shows(&["explain", "--env", "gcc=11"]), [true, true, false]);
    assert_eq!(shows(&["eval", "--env", "gcc=12 target.os=linux"]), [false, true, true]);
}

#[test]
fn the_work_grows_with_the_rules_and_not_with_their_combinations() {
    let explained = Crate::with_rules(&cc_expr_tests::large::script_rules(100)).run(&["explain"]);
    assert!((100..=300).contains(&explained.says(0, "").stdout.lines().count()), "{explained:?}");
    let parity = Vec::from_iter((0..40).map(|n| format!("(env.V{n} ? 1 : 0)"))).join(" + ");
    let report = Crate::with_rules(&format!("({parity}) % 2 == 0 ? '-DEVEN'")).report(&ON_LINUX);
    assert!(report["complete"] == false && report["notes"].to_string().contains("more combinations"), "{report}");
}

#[test]
fn what_cannot_be_read_gets_a_clear_message() {
    Crate::with_script("fn main() { let = }", "").run(&["check"]).says(1, "`build.rs` does not parse");
    Crate::with_script("fn main() {}", "").run(&["check"]).says(2, "calls no macro of cc-expr");
    Crate::with_rules("gccc ? '-a'").run(&["check"]).says(1, "at build.rs:2:1");
    Crate::with_rules("'-O2'").run(&["check", "-p", "codec"]).says(2, "no package `codec`");
    Crate::with_rules("'-O2'").run(&["check", "--target", "x86_64-unknown-linux-gun"]).says(1, LINUX);
    Crate(Toolbox::default()).run(&["explain"]).says(2, "there is no crate to read");
}

#[test]
fn cargo_finds_the_subcommand() {
    let package = Crate::with_rules("'-DONE'");
    let folder = std::path::Path::new(env!("CARGO_BIN_EXE_cargo-cc-expr")).parent().unwrap().to_owned();
    let path = std::env::var_os("PATH").unwrap();
    let mut cargo = Command::new(env!("CARGO"));
    cargo.env("PATH", std::env::join_paths([folder].into_iter().chain(std::env::split_paths(&path))).unwrap());
    cargo.args(["cc-expr", "explain", "--manifest-path"]).arg(package.0.dir().join("Cargo.toml"));
    assert!(run_with_stdin(&mut cargo, b"").says(0, "").stdout.contains("ONE"));
}

#[test]
fn the_readmes_finding_is_the_real_one() {
    let readme = std::fs::read_to_string(cc_expr_tests::checkout().join("README.md")).unwrap().replace("\r\n", "\n");
    let shown = readme.split("$ cargo cc-expr check\n").nth(1).unwrap().split("```").next().unwrap();
    let outcome = Crate::with_rules(shown.lines().nth(2).unwrap().trim()).run(&["check"]);
    assert!(outcome.says(1, "").stdout.starts_with(shown), "{}", outcome.stdout);
}

#[test]
fn a_report_as_people_read_it() {
    let rules = "file('src/cor.c')\nwindows ? include(env.SDK)\nlink('libz')\ntarget.os == 'linxu' ? '-DA'";
    let outcome = Crate::with_rules(rules).run(&["check", "--target", LINUX, "--target", "x86_64-pc-windows-gnu"]);
    insta::assert_snapshot!(outcome.says(1, "").stdout);
}

#[test]
fn what_cargo_cannot_watch_and_what_no_rule_answers_are_told() {
    let rules = "file(glob('src/*.c')); exists('vendor/a.c') ? '-DA'; exists('src/b.c') ? '-DB'\n\
                 config_header('c.h', define('A', 2), 'c.in')";
    let package = Crate::with_rules(rules);
    package.write("c.in", "#cmakedefine A @A@\n#cmakedefine HAVE_B\n");
    let mut command = program(&["check", "--json", "--target", LINUX]);
    let outcome = run_with_stdin(command.current_dir(package.0.dir()).env_remove("CARGO_TARGET_DIR"), b"");
    let report: Value = serde_json::from_str(&outcome.stdout).unwrap();
    assert_eq!(Vec::from_iter(findings(&report, "warning").iter().map(|it| &it["kind"])), ["unwatched"]);
    assert!(report["notes"].to_string().contains("in `c.in`: HAVE_B"), "{report}");
    assert_eq!(package.run(&["eval", "--header", "c.h"]).says(0, "").stdout, "#define A 2\n/* #undef HAVE_B */\n");
    package.run(&["eval", "--header", "d.h"]).says(2, "`c.h`");
}

#[test]
fn a_warning_that_only_mingw_has_passes_there() {
    let report = Crate::with_rules("file('src/core.c'); gcc ? '-Wno-pedantic-ms-format'")
        .report(&["--target", "x86_64-pc-windows-gnu"]);
    assert!(findings(&report, "error").is_empty(), "{report}");
}
