//! `check --bindings`: what it finds, what it leaves alone, and what it says that it did not judge.

#![cfg(target_os = "linux")]

use cc_expr_tests::{shared, TRIPLE};
use serde_json::Value;

use crate::builds::{is_clean, only, report_of, Sample, COMPILES_C};
use crate::crates::findings;
use crate::cross_builds::{copy_of, published};
use crate::run_with_stdin;

fn sample(name: &str, c: &str, rust: &str) -> Sample {
    Sample::new(name, COMPILES_C, &[("a.c", c)]).with_rust(&format!("#![allow(warnings)]\nuse core::ffi::*;\n{rust}"))
}

fn compared(sample: &Sample, targets: &[&str]) -> Value {
    report_of(sample.command(targets).arg("--bindings"))
}

/// The C, the Rust, and the first line of the one finding. A `#` after a letter stands for the case's number.
const CASES: [(&str, &str, &str); 30] = [
    ("struct s# { void *p; long n; }; void f#(struct s# *s) {}", "#[repr(C)] struct s# { p: core::ptr::NonNull<[u8; 4]>, n: c_long } extern \"C\" { fn f#(s: *mut s#); }", ""),
    ("#include <stdio.h>\nvoid f#(FILE *file) {}", "#[repr(C)] struct s# { pub flags: u8, pub at: *mut u8 } extern \"C\" { fn f#(file: *mut s#); }", ""),
    ("void f#(void (*any)(void)) {}", "extern \"C\" { fn f#(any: extern \"C\" fn(c_int) -> c_int); }", "warning: the callback in argument 1 of `f#` takes 1 argument, and 0 in C"),
    ("struct s# { int a; int b; }; void f#(struct s# *s) {}", "#[repr(C)] struct s# { _private: c_int } extern \"C\" { fn f#(s: *mut s#); }", ""),
    ("struct s# { int a, b, c; }; void f#(struct s# *s) {}", "#[repr(C)] struct s# { a: c_int, b: c_int } extern \"C\" { fn f#(s: &s#); }", "error: `s#` has 8 bytes, and 12 in C, which goes on with `c`"),
    ("struct s# { int a, b; }; void f#(struct s# *s) {}", "#[repr(C)] struct s# { b: c_int, a: c_int } extern \"C\" { fn f#(s: &s#); }", "warning: `s#.b` is at offset 0, and at 4 in C"),
    ("struct s# { double a, b; }; void f#(struct s# *s) {}", "#[repr(C)] struct s# { pub bytes: [u8; 16] } extern \"C\" { fn f#(s: &s#); }", "warning: `s#` is aligned to 1 byte, and to 8 in C"),
    ("struct i# { short a, b; }; struct s# { struct i# i; int n; }; void f#(struct s# s) {} void g#(struct i# *i) {}", "#[repr(C)] struct i# { a: i32, b: i16 } #[repr(C)] struct s# { i: i#, n: c_int } extern \"C\" { fn f#(s: s#); fn g#(i: *mut i#); }", "error: `i#.a` has 4 bytes, and 2 in C"),
    ("typedef long long h#; void f#(h# h) {} void g#(h# *h) {}", "type h# = u32; extern \"C\" { fn f#(h: h#); fn g#(h: *mut h#); }", "error: argument 1 of `f#` has 4 bytes, and 8 in C"),
    ("union u# { int i; double d; }; void f#(union u# *u) {}", "#[repr(C)] union u# { i: c_int, d: f32 } extern \"C\" { fn f#(u: *mut u#); }", "error: `u#.d` has 4 bytes, and 8 in C"),
    ("void f#(short *n) {}", "extern \"C\" { fn f#(n: *mut c_int); }", "error: the target of argument 1 of `f#` has 4 bytes, and 2 in C"),
    ("void f#(void) {}", "extern \"C\" { fn f#() -> c_int; }", "error: `f#` returns `c_int`, and nothing in C"),
    ("void f#(void (*f)(int)) {}", "extern \"C\" { fn f#(f: fn(c_int)); }", "error: the callback in argument 1 of `f#` has the calling convention `Rust`, and `C` in C"),
    ("const char v#[] = \"1.2.3\";", "extern \"C\" { static v#: *const c_char; }", "error: `v#` has 8 bytes, and 1 in C"),
    ("int hook#(short, int); int f#(void) { return hook#(1, 2); }", "extern \"C\" { fn f#() -> c_int; } #[no_mangle] extern \"C\" fn hook#(a: i64, b: c_int) -> c_int { 0 }", "error: argument 1 of `hook#` has 8 bytes, and 2 in C"),
    ("enum e# { A#, B# }; void f#(enum e# e) {}", "#[repr(u8)] enum e# { A#, B# } extern \"C\" { fn f#(e: e#); }", "error: `e#` has 1 byte, and 4 in C"),
    ("enum e# { A#, B# }; void f#(enum e# e) {}", "const B#: c_uint = 2; extern \"C\" { fn f#(e: c_uint); }", "warning: `B#` is 2, and 1 in C"),
    ("#define BIT#(n) (1u << (n))\n#define C# (BIT#(31) | 'a')\nvoid f#(void) {}", "const C#: u32 = 1 << 30 | b'a' as u32; extern \"C\" { fn f#(); }", "warning: `C#` is 1073741921, and 2147483745 in C"),
    ("#define C# ((unsigned long long)-1)\n#define D# -1\nvoid f#(void) {}", "const C#: i32 = -1; const D#: u32 = !0; extern \"C\" { fn f#(); }", ""),
    ("struct s# { int n; char name[1]; }; void f#(struct s# *s) {}", "#[repr(C)] struct s# { n: c_int, name: [c_char; 256] } extern \"C\" { fn f#(s: *mut s#); }", ""),
    ("struct s# { long n; int items[]; }; void f#(struct s# *s) {}", "#[repr(C)] struct s# { n: c_long, items: [c_int; 0] } extern \"C\" { fn f#(s: *mut s#); }", ""),
    ("struct s# { long a[9]; }; void f#(struct s# *s) {}", "#[repr(C)] struct s#(c_int); extern \"C\" { fn f#(s: *mut s#); }", ""),
    ("typedef int t#(int); void f#(t# *f) {}", "type t# = extern \"C\" fn(c_int) -> c_int; extern \"C\" { fn f#(f: *mut t#); }", ""),
    ("struct w# { void *p; }; void f#(struct w# w, int n, int (*a)[4]) {}", "#[repr(transparent)] struct n#(c_int); extern \"C\" { fn f#(w: usize, n: n#, a: *mut c_int); }", ""),
    ("struct s# { int tag; union { int i; float x; }; unsigned a : 3, b : 9; }; void f#(struct s# *s) {}", "#[repr(C)] struct s# { tag: c_int, i: c_int, flags: u32 } extern \"C\" { fn f#(s: *mut s#); }", ""),
    ("#include <stdarg.h>\nvoid f#(va_list list, void (*any)()) {}", "extern \"C\" { fn f#(list: *mut c_void, any: extern \"C\" fn(c_int)); }", ""),
    ("struct n# { struct n# *next; int v; }; void f#(struct n# *n) {}", "#[repr(C)] struct n#<T> { next: *mut Self, v: T } extern \"C\" { fn f#(n: *mut n#<c_int>); }", ""),
    ("void real#(short a) {}", "mod m# { pub use self::inner::*; mod inner { pub use core::ffi::c_long as word; } } fn user#() { use m#::word; extern \"C\" { #[link_name = \"real#\"] fn f#(a: word); } }", "error: argument 1 of `f#` has 8 bytes, and 2 in C"),
    ("struct s# { char a[12]; int b; }; void f#(struct s# *s) {}", "const N#: usize = 2 * size_of::<u32>(); #[repr(C)] struct s# { a: [u8; N#], b: c_int } extern \"C\" { fn f#(s: *mut s#); }", "error: `s#.a` has 8 bytes, and 12 in C"),
    ("const char v#[] = \"1.2.3\"; int w#[4];", "extern \"C\" { static v#: [c_char; 0]; static mut w#: c_int; }", ""),
];

#[test]
#[cfg(target_pointer_width = "64")]
fn each_kind_of_difference_and_each_that_does_not_matter() {
    let numbered = |text: &str, number: usize| {
        let mut before = ' ';
        let numbered = |c: char| match std::mem::replace(&mut before, c).is_alphabetic() && c == '#' {
            true => number.to_string(),
            false => c.to_string(),
        };
        String::from_iter(text.chars().map(numbered)) + "\n"
    };
    let all = |part: fn(&(&'static str, &'static str, &'static str)) -> &'static str| {
        String::from_iter(CASES.iter().enumerate().map(|(number, case)| numbered(part(case), number)))
    };
    let report = compared(&sample("bindings-kinds", &all(|case| case.0), &all(|case| case.1)), &[TRIPLE]);
    let line = |it: &Value| {
        format!("{}: {}", it["level"].as_str().unwrap(), it["message"].as_str().unwrap().lines().next().unwrap())
    };
    let mut found = Vec::from_iter(report["findings"].as_array().unwrap().iter().map(line));
    let mut expected = Vec::from_iter(all(|case| case.2).lines().filter(|line| !line.is_empty()).map(str::to_owned));
    found.sort();
    expected.sort();
    assert_eq!(found, expected);
    assert_eq!(report["not_judged"], serde_json::json!([]));
}

#[test]
fn a_finding_shows_both_sides_and_plain_build_only_mentions_the_option() {
    let c = "#include <stdint.h>\nstruct device {\n  uint8_t kind;\n  uint16_t latency;\n};\nint entry(struct device *d) { return 0; }";
    let rust = "#[cfg(any())] pub struct device { pub latency: u16 }\n#[repr(C)]\npub struct device {\n    pub kind: u8,\n    pub latency: u8,\n}\n\
                extern \"C\" { pub fn entry(d: *mut device) -> c_int; }";
    let sample = sample("bindings-text", c, rust);
    let plain = sample.report(&[TRIPLE]);
    is_clean(&plain);
    assert!(plain["notes"].to_string().contains("`--bindings`"));
    let text = run_with_stdin(sample.command(&[TRIPLE]).arg("--bindings"), b"").says(1, "").stdout.clone();
    insta::assert_snapshot!(text.split("\nwith:").next().unwrap());
    assert!(text.contains("help: the C has `u16` there"), "{text}");
    run_with_stdin(sample.command(&[TRIPLE]).args(["--bindings", "--write-baseline"]), b"").says(0, "");
    assert!(findings(&compared(&sample, &[TRIPLE]), "error").is_empty());
    assert!(!sample.report(&[TRIPLE]).to_string().contains("gone"), "a plain build does not look for it");
}

#[test]
fn cpp_behind_extern_c_and_bindings_that_the_script_writes() {
    let script = r#"cc::Build::new().cpp(true).debug(false).opt_level(2).file("c/a.cpp").compile("a");
        std::fs::copy("c/made.in", std::env::var("OUT_DIR").unwrap() + "/made.rs").unwrap();"#;
    let cpp = "namespace n { struct Base { int a; }; struct Pair : Base { bool b; static int count; };\nextern \"C\" int entry(Pair &pair) { return pair.a; } }";
    let rust = "#[repr(C)] pub struct Pair { a: i32, b: i32 }\nextern \"C\" { pub fn entry(pair: *mut Pair) -> i32; }";
    let sample = Sample::new("bindings-cpp", script, &[("a.cpp", cpp), ("made.in", rust)])
        .with_rust("include!(concat!(env!(\"OUT_DIR\"), \"/made.rs\"));");
    assert_eq!(
        only(&compared(&sample, &[TRIPLE]), "error", "wrong_layout", "`Pair.b` has 4 bytes")["file"],
        "$OUT_DIR/made.rs"
    );
}

#[test]
fn what_was_not_judged_is_counted_and_is_no_all_clear() {
    let rust = "pub trait T { type A; } impl T for u8 { type A = u8; }\n#[link(name = \"elsewhere\")]\n\
                extern \"C\" { pub fn entry(a: <u8 as T>::A); pub fn right(); pub fn of_library(); }";
    let report = compared(&sample("bindings-unjudged", "void entry(int a) {} void right(void) {}", rust), &[TRIPLE]);
    let (reasons, tally) = (report["not_judged"].to_string(), &report["builds"][0]["bindings"]);
    assert!(
        reasons.contains("cannot be resolved") && reasons.contains("of_library") && report["complete"] == false,
        "{report:#}"
    );
    assert!(
        tally["declared"] == 3
            && tally["compiled"] == 2
            && tally["compared"] == 1
            && report["findings"] == serde_json::json!([]),
        "{report:#}"
    );
}

#[test]
fn very_deep_and_very_large_types_get_an_answer() {
    let (mut c, mut rust) = (
        "struct p0 { int a, b; }; struct v0 { int a, b; };\n".to_owned(),
        "#[repr(C)] pub struct p0 { a: i32, b: i64 } #[repr(C)] pub struct v0 { a: i32, b: i32 }\n".to_owned(),
    );
    for (n, before) in (1..=3000).zip(0..) {
        c += &format!("struct p{n} {{ struct p{before} *a, *b; }};\n");
        rust += &format!("#[repr(C)] pub struct p{n} {{ a: *mut p{before}, b: *mut p{before} }}\n");
    }
    for (n, before) in (1..=400).zip(0..) {
        c += &format!("struct v{n} {{ struct v{before} a; int b; }};\n");
        rust += &format!("#[repr(C)] pub struct v{n} {{ a: v{before}, b: i32 }}\n");
    }
    c += "void entry(struct p3000 *p) {} void deep(struct v400 *v) {} void huge(char (*a)[1L << 30]) {}";
    rust += "extern \"C\" { pub fn entry(p: *mut p3000); pub fn deep(v: *mut v400); pub fn huge(a: *mut [[u64; 1 << 40]; 1 << 40]); }";
    let sample = Sample::new("bindings-deep", COMPILES_C, &[("a.c", &c)])
        .with_rust(&format!("#![allow(warnings)]\n#![recursion_limit = \"9000\"]\n{rust}"));
    let report = compared(&sample, &[TRIPLE]);
    only(&report, "error", "wrong_layout", "`p0.b`");
    assert!(report["not_judged"].to_string().contains("nested too deeply"), "{report:#}");
}

#[test]
#[ignore = "needs the toolchains that .ci/run installs"]
fn every_format_of_object_is_read_and_one_finding_has_all_its_targets() {
    let c = "#define LEVEL 3\nint hook(int);\nstruct s { char a; long long b; };\nlong entry(struct s *s) { return hook(s->a); }";
    let rust = "pub const LEVEL: c_int = 3; #[repr(C)] pub struct s { a: c_char, b: i64 }\n\
                extern \"C\" { pub fn entry(s: *mut s) -> i16; } #[no_mangle] extern \"C\" fn hook(a: c_int) -> c_int { a }";
    let report = compared(&sample("bindings-formats", c, rust), &[]);
    let error = only(&report, "error", "wrong_signature", "the C has `c_long` there");
    let tallies = Vec::from_iter(report["builds"].as_array().unwrap().iter().map(|build| &build["bindings"]));
    assert_eq!(error["builds"].as_array().unwrap().len(), 17, "{report:#}");
    assert_eq!(
        tallies.iter().filter(|it| it["compared"] == 2 && it["constants"] == 1 && it["types"] == 1).count(),
        17,
        "{report:#}"
    );
    assert!(report["not_judged"].to_string().contains("lacks the target's headers") && report["complete"] == false);
}

#[test]
#[ignore = "needs ../shared and the toolchains that .ci/run installs"]
fn reference_cases() {
    for line in std::fs::read_to_string(shared("cases").join("bindings.jsonl")).unwrap().lines() {
        let case: Value = serde_json::from_str(line).unwrap();
        let [c, rust, item, dependencies] =
            ["c", "rust", "item", "dependencies"].map(|key| case[key].as_str().unwrap_or_default());
        let sample = Sample::new("bindings-reference", COMPILES_C, &[("a.c", c)]).with_rust(rust);
        sample.0.append_to_manifest(&format!("[dependencies]\n{dependencies}"));
        let expected = case["expect"].as_object().unwrap();
        let report = compared(&sample, &Vec::from_iter(expected.keys().map(String::as_str)));
        for (target, level) in expected {
            let here = Vec::from_iter(
                report["findings"].as_array().unwrap().iter().filter(|it| it["builds"].to_string().contains(target)),
            );
            let is_right = match here[..] {
                [] => level == "silent" && report["complete"] == true,
                [one] => {
                    (level == "finding" || one["level"] == *level) && one["message"].as_str().unwrap().contains(item)
                }
                _ => false,
            };
            assert!(is_right, "{} on {target}: {report:#}", case["name"]);
        }
    }
}

#[test]
#[ignore = "fetches a crate from the registry"]
fn the_readmes_finding_is_real() {
    let sample = copy_of(&published("libusb1-sys", "0.7.0"), "libusb1-sys-released");
    sample.0.append_to_manifest("\n[workspace]\n");
    let mut command = sample.command(&[TRIPLE]);
    let text = run_with_stdin(command.args(["--bindings", "--features=vendored"]).env_remove("CARGO_NET_OFFLINE"), b"")
        .says(1, "")
        .stdout
        .clone();
    let readme = std::fs::read_to_string(cc_expr_tests::checkout().join("README.md")).unwrap();
    let shown = readme
        .split("$ cargo cc-expr check --bindings --features vendored\n")
        .nth(1)
        .unwrap()
        .split("with:")
        .next()
        .unwrap();
    assert!(text.contains(shown), "{text}");
}

#[test]
fn a_wide_pointer_is_not_taken_for_an_address() {
    let c = "struct text { void *words[2]; }; void entry(struct text *text) {}";
    let rust =
        "#[repr(C)] pub struct Text { words: [usize; size_of::<core::ptr::NonNull<str>>() / size_of::<usize>()] }\n\
                extern \"C\" { pub fn entry(text: *mut Text); }";
    let report = compared(&sample("bindings-wide", c, rust), &[TRIPLE]);
    assert!(findings(&report, "error").is_empty() && report["complete"] == false, "{report:#}");
}
