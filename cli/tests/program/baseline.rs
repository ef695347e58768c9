//! The baseline file: a first run is green, and any later loss is red.

#![cfg(target_os = "linux")]

use cc_expr_tests::TRIPLE;

use crate::builds::{only, report_of, Sample, COMPILES_C};
use crate::crates::findings;
use crate::run_with_stdin;

const FILE: &str = "cc-expr-baseline.json";
const OLD_FAULT: &str = "int gone(void); int entry(void) { return gone(); }";

/// Users have stored this. Add to it, and change nothing that is here.
const VERSION_1: &str = r#"{
  "version": 1,
  "builds": [
    {"target":"@","features":[],"deps":false,"reached":"linked"}
  ],
  "findings": [
    {"level":"error","kind":"undefined_symbol","subject":"gone","file":"c/a.c","target":"@","check":"build"}
  ]
}
"#;

#[test]
fn only_what_is_new_or_lost_fails() {
    let sample = Sample::new("baseline-first", COMPILES_C, &[("a.c", OLD_FAULT)]);
    run_with_stdin(sample.command(&[TRIPLE]).arg("--write-baseline"), b"").says(0, "");
    assert_eq!(std::fs::read_to_string(sample.0.dir.join(FILE)).unwrap(), VERSION_1.replace('@', TRIPLE));

    sample.0.write("c/a.c", format!("\n\n{OLD_FAULT}"));
    let report = sample.report(&[TRIPLE]);
    assert!(findings(&report, "error").is_empty() && report["known"][0]["line"] == 3, "{report:#}");
    sample.0.write("c/a.c", "int gone(void), new(void); int entry(void) { return gone() + new(); }");
    only(&sample.report(&[TRIPLE]), "error", "undefined_symbol", "`new`");
    sample.0.write("c/a.c", "int entry(void) { return 0; }");
    assert!(sample.report(&[TRIPLE])["notes"].to_string().contains("findings that are gone"));
    only(&report_of(sample.command(&[TRIPLE]).env("CC", "no-such-cc")), "error", "lost_build", "is not tried");
    sample.0.write("build.rs", "fn main() {}");
    only(&sample.report(&[TRIPLE]), "error", "lost_build", "compiles nothing");
}

#[test]
fn what_a_run_did_not_try_is_neither_compared_nor_dropped() {
    let sample = Sample::new("baseline-part", COMPILES_C, &[("a.c", "int entry(void) { return 0; }")]);
    let other = VERSION_1.replace('@', "sparc64-unknown-linux-gnu");
    sample.0.write(FILE, format!("\u{feff}{}", other.replace('\n', "\r\n")));
    assert!(!sample.report(&[TRIPLE]).to_string().contains("gone"));
    run_with_stdin(sample.command(&[TRIPLE]).arg("--write-baseline"), b"").says(0, "");
    let written = std::fs::read_to_string(sample.0.dir.join(FILE)).unwrap();
    assert!(written.contains(TRIPLE) && other.lines().all(|line| written.contains(line)), "{written}");
}

#[test]
fn it_holds_no_path_of_this_machine_and_a_damaged_one_is_an_error() {
    let sample = Sample::new(
        "baseline-paths",
        r#"panic!("no {}/a.h in {:?}", std::env::var("OUT_DIR").unwrap(), std::env::current_dir());"#,
        &[],
    );
    run_with_stdin(sample.command(&[TRIPLE]).arg("--write-baseline"), b"").says(0, "");
    let written = std::fs::read_to_string(sample.0.dir.join(FILE)).unwrap();
    assert!(written.contains("no a.h in") && !written.contains('/'), "{written}");
    assert!(findings(&sample.report(&[TRIPLE]), "error").is_empty());
    for (text, word) in
        [("<<<<<<< ours", "line 1"), ("{\"version\": 2}", "update cc-expr"), ("{\"version\": 1}", "builds")]
    {
        sample.0.write(FILE, text);
        run_with_stdin(&mut sample.command(&[TRIPLE]), b"").says(2, word);
    }
}

#[test]
fn the_manuals_example_is_read() {
    let page = std::fs::read_to_string(cc_expr_tests::checkout().join("docs/every-platform.md")).unwrap();
    let sample = Sample::new("baseline-manual", COMPILES_C, &[("a.c", "int entry(void) { return 0; }")]);
    sample.0.write("cc-expr-baseline.json", page.split("```json\n").nth(1).unwrap().split("```").next().unwrap());
    assert_eq!(sample.report(&[TRIPLE])["known"], serde_json::json!([]));
}
