//! `check --build`: what is linked, what the Rust defines, and what a linker then says.

#![cfg(target_os = "linux")]

use cc_expr_tests::tools::Toolbox;
use cc_expr_tests::TRIPLE;

use crate::builds::{is_clean, only, report_of, Sample, COMPILES_C};
use crate::crates::findings;

const MINGW: &str = "x86_64-pc-windows-gnu";
const FREEBSD: &str = "x86_64-unknown-freebsd";
const DECLARES: &str = "extern \"C\" { pub fn entry() -> i32; }\n";
const CALLS: &str = "int two(void); int entry(void) { return two(); }";

/// More of the script, more of the Rust, the sources, and the kind of the error if there is one.
type Case<'a> = (&'a str, &'a str, &'a [(&'a str, &'a str)], &'a str);

fn each_gives(name: &str, target: &str, cases: &[Case<'_>]) {
    for case @ (script, rust, sources, kind) in cases {
        let sample =
            Sample::new(name, &format!("{COMPILES_C}\n{script}"), sources).with_rust(&format!("{DECLARES}{rust}"));
        let report = sample.report(&[target]);
        let kinds = Vec::from_iter(findings(&report, "error").iter().map(|error| error["kind"].as_str().unwrap()));
        assert_eq!(kinds.concat(), *kind, "{case:?}: {report:#}");
        assert!(!kind.is_empty() || report["builds"][0]["reached"] == "linked", "{case:?}: {report:#}");
    }
}

const EXPORT_BY_MACRO: &str = r#"macro_rules! export { ($end:literal) => { const _: () = {
    #[export_name = concat!("t", $end)] extern "C" fn f() -> i32 { 2 } }; } } export!("wo");"#;

#[test]
fn on_this_machine() {
    let (plain, calls) = (("a.c", "int entry(void) { return 0; }"), ("a.c", CALLS));
    let cpp = ("a.cpp", "extern \"C\" int entry() { int *one = new int(1); return *one; }");
    each_gives(
        "links-host",
        TRIPLE,
        &[
            (
                "",
                "",
                &[("a.c", "int gone(void); int unused(void) { return gone(); } int entry(void) { return 0; }")],
                "",
            ),
            ("", "", &[plain, ("b.c", plain.1), ("c.c", "int gone(void); int main(void) { return gone(); }")], ""),
            ("", EXPORT_BY_MACRO, &[calls], ""),
            (
                "",
                "#[no_mangle] pub extern \"C\" fn two() {}",
                &[("a.c", "int two(void) { return 2; } int entry(void) { return 0; }")],
                "duplicate_symbol",
            ),
            ("", "#[cfg(windows)] #[link(name = \"advapi32\")] extern \"C\" {}", &[calls], "undefined_symbol"),
            ("", "", &[("a.c", "int __two(void); int entry(void) { return __two(); }")], "undefined_symbol"),
            ("", "", &[cpp], "missing_library"),
            (r#"println!("cargo:rustc-link-lib=stdc++");"#, "", &[cpp], ""),
            (
                r#"println!("cargo:rustc-link-arg=-Wl,-lgomp");"#,
                "",
                &[("a.c", "int omp_get_thread_num(void); int entry(void) { return omp_get_thread_num(); }")],
                "",
            ),
            (r#"println!("cargo:rustc-link-lib=static=absent");"#, "", &[plain], "missing_library"),
            (r#"println!("cargo:rustc-link-lib=framework=Security");"#, "", &[plain], "rust_error"),
        ],
    );
}

#[test]
#[ignore = "needs the toolchains that .ci/run installs"]
fn on_other_targets() {
    let plain = ("a.c", "int entry(void) { return 0; }");
    let random =
        ("a.c", "#include <windows.h>\n#include <bcrypt.h>\nint entry(void) { return BCryptGenRandom(0, 0, 1, 2); }");
    let import =
        |name| format!("#[link(name = \"bcrypt\", kind = \"raw-dylib\")] extern \"system\" {{ pub fn {name}(); }}");
    let imported = [
        ("a.c", "__declspec(dllimport) int two(void); int entry(void) { return two(); }"),
        ("b.c", "int two(void) { return 2; }"),
    ];
    for target in [MINGW, "i686-pc-windows-gnu"] {
        each_gives(
            "links-cross",
            target,
            &[
                ("", "", &imported, "undefined_symbol"),
                (r#"println!("cargo:rustc-link-lib=dl");"#, "", &[plain], "missing_library"),
                ("", &import("BCryptDestroyKey"), &[random], "missing_library"),
            ],
        );
    }
    each_gives(
        "links-cross",
        FREEBSD,
        &[
            ("", EXPORT_BY_MACRO, &[("a.c", CALLS)], ""),
            (
                "",
                "",
                &[(
                    "a.c",
                    "#include <ctype.h>\nint kvm_close(void *); int entry(void) { return isalpha(kvm_close(0)); }",
                )],
                "",
            ),
            (r#"println!("cargo:rustc-link-lib=static=of_users");"#, "", &[plain], ""),
            (r#"println!("cargo:rustc-link-lib=framework=Security");"#, "", &[plain], "missing_library"),
        ],
    );
    let context = ("a.c", "#include <ucontext.h>\nint entry(void) { return getcontext(0); }");
    for target in ["x86_64-unknown-linux-musl", "aarch64-unknown-linux-musl"] {
        each_gives("links-cross", target, &[("", "", &[context], "undefined_symbol")]);
    }
    let script = r#"let object = std::env::var("OUT_DIR").unwrap() + "/b.o";
        assert!(std::process::Command::new("gcc").args(["-c", "c/b.c", "-o", &object]).status().unwrap().success());
        cc::Build::new().file("c/a.c").object(object).compile("a");"#;
    let sample = Sample::new("links-cross", script, &[("a.c", CALLS), imported[1]]);
    only(&sample.report(&["aarch64-unknown-linux-gnu"]), "error", "undefined_symbol", "another machine");
}

#[test]
fn an_archive_that_only_an_attribute_names_is_linked_and_one_cause_is_one_finding() {
    let script = r#"cc::Build::new().files(["c/a.c", "c/b.c"]).cargo_metadata(false).compile("a");
        println!("cargo:rustc-link-search={}", std::env::var("OUT_DIR").unwrap());"#;
    let sources = [
        ("a.c", "int two(void), other(void); int entry(void) { return two() + other(); }"),
        ("b.c", "int three(void); int other(void) { return three(); }"),
        ("left_out.c", "int two(void) { return 2; }\nint three(void) { return 3; }"),
    ];
    let sample = Sample::new("links-attribute", script, &sources)
        .with_rust(&format!("#[link(name = \"a\", kind = \"static\")] {DECLARES}"));
    let report = sample.report(&[TRIPLE]);
    assert_eq!(
        only(&report, "error", "undefined_symbol", "left_out.c")["message"],
        "`three`, `two` are used here, and defined nowhere"
    );
}

#[test]
fn with_a_rustc_or_a_linker_that_has_changed_nothing_is_judged() {
    let (sample, tools) = (Sample::new("links-tools", COMPILES_C, &[("a.c", CALLS)]), Toolbox::default());
    let check = |rustc: &str, word: &str| {
        let mut command = sample.command(&[TRIPLE]);
        // The only programs on `PATH` are those of the compiler, so that there is no other LLD.
        for name in ["cc", "c++", "as", "ar", "ld", "sh"] {
            let _ = std::os::unix::fs::symlink(which::which(name).unwrap(), tools.dir().join(name));
        }
        let report = report_of(
            command.env("RUSTC", rustc).env("PATH", tools.dir()).env("CARGO_TARGET_DIR", tools.dir().join("target")),
        );
        assert!(report["findings"] == serde_json::json!([]) && report["complete"] == false, "{report:#}");
        assert!(report["not_judged"].to_string().contains(word), "{report:#}");
    };
    let sysroot = cc_expr_tests::package::succeed(std::process::Command::new("rustc").arg("--print=sysroot"));
    let real = format!("run {}/bin/rustc", sysroot.trim());
    check(&tools.tool("rustc", &["when -Zunpretty: exit 1", &real]), "rustc does not expand");
    tools.tool(&format!("root/lib/rustlib/{TRIPLE}/bin/rust-lld"), &["exit 0"]);
    let answer = tools.file("answer", tools.dir().join("root").to_str().unwrap());
    let steps = [&*format!("when --print=sysroot: stdout {}", answer.display()), "when --print=sysroot: exit 0", &real];
    // Cargo asks for that among other things, and must get the real answer.
    let asked_for_names = format!("when file-names: {real}");
    let steps = [&[asked_for_names.as_str()], &steps[..]].concat();
    if TRIPLE == "x86_64-unknown-linux-gnu" {
        check(&tools.tool("rustc", &steps), "install LLD");
    }
    is_clean(&Sample::new("links-tools", COMPILES_C, &[("a.c", "int entry(void) { return 0; }")]).report(&[TRIPLE]));
}
