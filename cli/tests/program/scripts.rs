//! `check --build`: whose fault it is when a script, Cargo or the crate's Rust stops a build.

use cc_expr_tests::tools::Toolbox;
use cc_expr_tests::TRIPLE;

use crate::builds::{is_clean, only, report_of, statuses, Sample, COMPILES_C};
use crate::crates::findings;
use crate::run_with_stdin;

const ENTRY: (&str, &str) = ("a.c", "int entry(void) { return 0; }");

const ENDINGS: &str = r#"let query = || drop(std::process::Command::new("pkg-config").arg("no-such-widget").status());
    match &*std::env::var("WAY").unwrap() {
        "refuses" => panic!("this platform is not supported"),
        "says-missing" => panic!("the table is missing entry 3"),
        "tries" => { let _ = cc::Build::new().file("c/b.c").try_compile("b"); panic!("could not find libwidget") }
        "header" => cc::Build::new().file("c/h.c").compile("a"),
        "queries" => { query(); panic!("no widget") }
        "falls-back" => { query(); cc::Build::new().file("c/a.c").compile("a"); panic!("the table is out of order") }
        "logs" => println!("cargo::error=the tables were not generated"),
        "directive" => println!("cargo::no-such-directive=1"),
        _ => drop(std::env::args().nth(7).unwrap()),
    }"#;

fn endings(name: &str) -> Sample {
    Sample::new(name, ENDINGS, &[ENTRY, ("h.c", "#include <widget/widget.h>\n"), ("b.c", "no C")])
}

#[test]
fn on_this_machines_target_any_failure_without_a_recorded_cause_is_an_error() {
    let sample = endings("script-endings");
    let check = |way| report_of(sample.command(&[TRIPLE]).env("WAY", way));
    let refused = check("refuses");
    assert!(statuses(&refused) == ["refused"] && only(&refused, "note", "refused_build", "not supported")["line"] == 4);
    let report = check("header");
    assert!(
        statuses(&report) == ["not_tried"]
            && report["complete"] == false
            && report["builds"].to_string().contains("widget.h")
    );
    for (way, word) in [
        ("says-missing", "missing entry 3"),
        ("tries", "libwidget"),
        ("falls-back", "out of order"),
        ("logs", "not generated"),
        ("directive", "no-such-directive"),
        ("unwraps", "`None`"),
    ] {
        only(&check(way), "error", "failing_script", word);
    }
}

#[test]
#[ignore = "needs the toolchains that .ci/run installs"]
fn elsewhere_it_is_a_warning_and_a_failed_query_is_a_cause() {
    let sample = endings("script-endings-elsewhere");
    let check = |way, target| report_of(sample.command(&[target]).env("WAY", way));
    let other = "x86_64-unknown-freebsd";
    for target in [TRIPLE, other] {
        let report = check("queries", target);
        assert!(statuses(&report) == ["not_tried"] && report["findings"] == serde_json::json!([]), "{report:#}");
        assert!(report["builds"].to_string().contains("no-such-widget"));
    }
    only(&check("falls-back", other), "warning", "failing_script", "out of order");
    only(&check("tries", other), "warning", "failing_script", "libwidget");
    only(&check("unwraps", other), "error", "failing_script", "`None`");
}

#[test]
fn when_cargo_cannot_resolve_the_crate_nothing_was_checked() {
    let sample = Sample::new("script-unresolved", COMPILES_C, &[ENTRY]);
    sample.0.append_to_manifest("[dependencies]\nsemver = \"=99.0.0\"\n");
    assert_eq!(run_with_stdin(&mut sample.command(&[TRIPLE]), b"").says(2, "failed to select a version").stdout, "");
}

#[test]
fn the_rust_is_checked_where_its_standard_library_is_installed() {
    let sample = Sample::new("script-rust", COMPILES_C, &[ENTRY]).with_rust("\npub const A: core::ffi::c_char = 'a';");
    assert_eq!(only(&sample.report(&[TRIPLE]), "error", "rust_error", "mismatched types")["line"], 2);
}

#[test]
fn a_script_that_keeps_writing_is_not_taken_for_hung() {
    let script = r#"for step in 0..8 {
        std::fs::write(format!("{}/{step}.h", std::env::var("OUT_DIR").unwrap()), "").unwrap();
        std::thread::sleep(std::time::Duration::from_secs(1));
    }"#;
    let report = report_of(Sample::new("script-slow", script, &[]).command(&[TRIPLE]).env("CC_EXPR_TIMEOUT", "6"));
    assert!(findings(&report, "error").is_empty(), "{report:#}");
}

#[test]
fn a_target_with_nothing_compiled_is_not_counted_as_built_in_the_text() {
    let sample = Sample::new("script-nothing", "", &[]);
    assert_eq!(statuses(&sample.report(&[TRIPLE])), ["built"]);
    assert!(run_with_stdin(&mut sample.command(&[TRIPLE]), b"").says(0, "").stdout.contains("(1 no C)"));
}

#[test]
#[cfg(unix)]
fn the_compiler_can_be_handed_to_a_shell_from_a_folder_with_a_space() {
    let script = r#"let line = format!("{} -c c/a.c -o /dev/null", cc::Build::new().get_compiler().path().display());
        assert!(std::process::Command::new("sh").args(["-c", &line]).status().unwrap().success());"#;
    let (sample, folder) = (Sample::new("cc-expr-1-2", script, &[ENTRY]), Toolbox::default());
    let report = report_of(sample.command(&[TRIPLE]).env("CARGO_TARGET_DIR", folder.dir().join("a b")));
    is_clean(&report);
    assert_eq!(report["builds"][0]["sources"], 1, "the package's name is like that of a probe's folder");
}

#[test]
fn text_from_a_crate_neither_forges_an_annotation_nor_reaches_the_terminal() {
    let script = r###"panic!("bad, 100%\x1b]0;title\x07\n::error file=a.rs::forged\n  ::stop-commands::x\r::warning::y ##[error]z");"###;
    let sample = Sample::new("script-text", script, &[]);
    for format in ["text", "json", "github"] {
        let mut command = sample.command(&[TRIPLE]);
        command
            .args(["--format", format])
            .env("CLICOLOR_FORCE", "1")
            .env("GITHUB_WORKSPACE", sample.0.dir.parent().unwrap());
        let printed = run_with_stdin(&mut command, b"").says(1, "").stdout.clone();
        assert!(!["\x1b]", "\x07", "\r", "##["].iter().any(|active| printed.contains(active)), "{printed:?}");
        let commands = Vec::from_iter(printed.lines().filter(|line| line.trim_start().starts_with("::")));
        assert_eq!(commands.len(), usize::from(format == "github"), "{printed}");
        let start =
            "::error file=script-text/build.rs,line=2,col=1,title=failing_script::the build script fails: bad, 100%25";
        assert!(commands.iter().all(|line| line.starts_with(start)), "{printed}");
    }
}
