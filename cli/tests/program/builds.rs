//! `check --build` with this machine's own compiler: how a script can end, and what a run leaves behind.

use std::process::Command;

use cc_expr_tests::package::{succeed, Package};
use cc_expr_tests::TRIPLE;
use serde_json::Value;

use crate::crates::findings;
use crate::{program, run_with_stdin, Outcome};

pub const COMPILES_C: &str =
    "cc::Build::new().files(std::fs::read_dir(\"c\").unwrap().map(|file| file.unwrap().path()))\
                              .compile(\"sample\");";

/// A crate that has never heard of us. Its Rust calls `entry`.
pub struct Sample(pub Package);

impl Sample {
    pub fn new(name: &str, script: &str, sources: &[(&str, &str)]) -> Sample {
        let package =
            Package::with_manifest(name, "[build-dependencies]\ncc = \"1\"\n[features]\nextra = []\nother = []\n");
        package.write("build.rs", format!("fn main() {{\n{script}\n}}"));
        package.write("src/lib.rs", "extern \"C\" { pub fn entry() -> i32; }");
        for (file, code) in sources {
            package.write(&format!("c/{file}"), code);
        }
        Sample(package)
    }

    pub fn command(&self, targets: &[&str]) -> Command {
        let mut command = program(&["check", "--build"]);
        command.args(targets.iter().flat_map(|target| ["--target", target])).current_dir(&self.0.dir);
        let target_folder = cc_expr_tests::package::packages_dir().join("target");
        command.env("CARGO_TARGET_DIR", target_folder).env("CARGO_NET_OFFLINE", "true");
        command
    }

    /// With this as its `lib.rs`.
    pub fn with_rust(self, rust: &str) -> Sample {
        self.0.write("src/lib.rs", rust);
        self
    }

    pub fn report(&self, targets: &[&str]) -> Value {
        report_of(&mut self.command(targets))
    }
}

#[track_caller]
pub fn report_of(command: &mut Command) -> Value {
    let outcome: Outcome = run_with_stdin(command.arg("--json"), b"");
    let report: Value = serde_json::from_str(&outcome.stdout).unwrap_or_else(|_| panic!("{outcome:?}"));
    assert_eq!(outcome.code, Some(findings(&report, "error").len().min(1) as i32), "{outcome:?}");
    report
}

pub fn statuses(report: &Value) -> Vec<&str> {
    report["builds"].as_array().unwrap().iter().map(|build| build["status"].as_str().unwrap()).collect()
}

/// The one finding at this level, which has this kind and this word.
#[track_caller]
pub fn only<'a>(report: &'a Value, level: &str, kind: &str, word: &str) -> &'a Value {
    let found = findings(report, level);
    assert!(found.len() == 1 && found[0]["kind"] == kind && found[0].to_string().contains(word), "{report:#}");
    found[0]
}

#[track_caller]
pub fn is_clean(report: &Value) {
    let is_built = statuses(report).iter().all(|status| *status == "built");
    assert!(is_built && report["findings"] == serde_json::json!([]) && report["complete"] == true, "{report:#}");
}

#[test]
#[cfg(unix)]
fn an_error_has_its_place_and_a_command_that_shows_it_again() {
    let sample = Sample::new("built-error", COMPILES_C, &[("a.c", "int entry(void) {\n  return it_s_not_here;\n}")]);
    let report = sample.report(&[TRIPLE]);
    let error = only(&report, "error", "compile_error", "it_s_not_here");
    assert!(error["file"] == "c/a.c" && error["line"] == 2 && statuses(&report) == ["failed"], "{report:#}");
    let again = Command::new("sh").args(["-c", error["command"].as_str().unwrap()]).output().unwrap();
    assert!(String::from_utf8_lossy(&again.stderr).contains("it_s_not_here"));
}

#[test]
fn an_edit_is_seen_though_the_script_names_no_file_and_nothing_else_reruns_it() {
    let script = format!(
        "let mut log = std::fs::File::options().append(true).create(true).open(std::env::var(\"LOG\").unwrap()).unwrap();\n\
         std::io::Write::write_all(&mut log, b\"x\").unwrap(); {COMPILES_C}"
    );
    let outside = cc_expr_tests::tools::Toolbox::default();
    let (header, log) = (outside.file("outside.h", "#define VALUE 1\n"), outside.file("log", ""));
    let code = format!("#include {header:?}\nint entry(void) {{ return VALUE; }}");
    let sample = Sample::new("built-edit", &script, &[("a.c", &code)]);
    let check = || report_of(sample.command(&[TRIPLE]).env("LOG", &log));
    is_clean(&check());
    is_clean(&check());
    assert_eq!(std::fs::read(&log).unwrap(), b"x");
    outside.file("outside.h", "");
    only(&check(), "error", "compile_error", "VALUE");
    outside.file("outside.h", "#define VALUE 1\n");
    is_clean(&check());
    // As `tar` or `cp -p` would leave it.
    let older = std::fs::File::options().write(true).open(outside.file("outside.h", "#define OTHER 1\n")).unwrap();
    older.set_modified(std::time::UNIX_EPOCH + std::time::Duration::from_secs(1 << 30)).unwrap();
    only(&check(), "error", "compile_error", "VALUE");
    outside.file("outside.h", "#define VALUE 1\n");
    is_clean(&check());
    sample.0.write("c/b.c", "no C");
    only(&check(), "error", "compile_error", "c/b.c");
}

#[test]
fn a_symbol_is_an_error_only_if_nothing_can_define_it() {
    let code =
        "#include <math.h>\n#include <stdlib.h>\nint callback(void), weak(void) __attribute__((weak)), gone(void);\n\
                int entry(void) { return callback() + weak() + gone() + (int)cos(rand()); }";
    let sample = Sample::new("built-symbols", COMPILES_C, &[("a.c", code)]);
    let rust = "extern \"C\" { pub fn entry() -> i32; }\n#[no_mangle]\npub extern \"C\" fn callback() -> i32 { 0 }";
    sample.0.write("src/lib.rs", rust).write("left_out/gone.c", "int gone(void) { return 0; }");
    let report = sample.report(&[TRIPLE]);
    if cfg!(target_os = "linux") {
        let error = only(&report, "error", "undefined_symbol", "`left_out/gone.c` has it");
        assert_eq!(error["message"], "`gone` is used here, and defined nowhere");
    }
    sample.0.write("src/lib.rs", format!("{rust}\n#[link(name = \"from_elsewhere\")] extern \"C\" {{}}"));
    let report = sample.report(&[TRIPLE]);
    assert!(findings(&report, "error").is_empty() && report["complete"] == false, "{report:#}");
    assert!(report["not_judged"].to_string().contains("\"gone\""), "{report:#}");
    sample.0.write("src/lib.rs", rust);
    sample.0.append_to_manifest("[package.metadata.cc-expr]\nundefined = [\"gone\"]");
    is_clean(&sample.report(&[TRIPLE]));
}

#[test]
fn each_feature_is_tried_by_itself() {
    let script = "let has = |name| std::env::var_os(name).is_some(); let mut build = cc::Build::new();\n\
                  if has(\"CARGO_FEATURE_EXTRA\") && !has(\"CARGO_FEATURE_OTHER\") { build.define(\"BROKEN\", None); }\n\
                  build.file(\"c/a.c\").compile(\"a\");";
    let sample = Sample::new("built-features", script, &[("a.c", "#ifdef BROKEN\n#error broken\n#endif\nint entry;")]);
    is_clean(&sample.report(&[TRIPLE]));
    let report = report_of(sample.command(&[TRIPLE]).arg("--each-feature"));
    assert_eq!(statuses(&report), ["built", "failed", "built", "built"]);
    assert_eq!(only(&report, "error", "compile_error", "broken")["when"][0], "--no-default-features --features=extra");
}

#[test]
fn the_users_build_stays_fresh_and_a_changed_source_is_reported() {
    let sample = Sample::new("built-fresh", COMPILES_C, &[("a.c", "int entry(void) { return 0; }")]);
    succeed(&mut sample.0.cargo("build"));
    let text = run_with_stdin(&mut sample.command(&[TRIPLE]), b"").stdout;
    assert!(text.ends_with("(1 built): 0 errors, 0 warnings\n") && text.lines().all(|line| line.len() <= 80), "{text}");
    assert!(!succeed(&mut sample.0.cargo("build --message-format=json")).contains("\"fresh\":false"));
    sample.0.write("build.rs", "fn main() { std::fs::write(\"c/made.h\", \"\").unwrap() }");
    only(&sample.report(&[TRIPLE]), "warning", "changed_source", "c/made.h");
}

#[test]
#[cfg(unix)]
fn a_hang_a_crash_and_an_interrupt_end_cleanly_and_the_next_run_is_right() {
    use std::process::Stdio;
    use std::time::Duration;

    let script = format!(
        "if let Ok(file) = std::env::var(\"HANG\") {{ std::fs::write(file, std::process::id().to_string()).unwrap();\n\
         loop {{ std::thread::park() }} }} {COMPILES_C}"
    );
    let sample = Sample::new("built-troubles", &script, &[("a.c", "int entry(void) { return 0; }")]);
    let tools = cc_expr_tests::tools::Toolbox::default();
    let mark = tools.file("pid", "");
    let script_id = || std::fs::read_to_string(&mark).unwrap();
    let signal = |name: &str, id: &str| {
        Command::new("sh").args(["-c", "kill -s $0 $1", name, id]).stderr(Stdio::null()).status().unwrap().success()
    };
    let wait_until = |holds: &dyn Fn() -> bool| {
        assert!((0..12_000).any(|_| holds() || {
            std::thread::sleep(Duration::from_millis(50));
            false
        }))
    };

    let mut interrupted = sample.command(&[TRIPLE]).env("HANG", &mark).stderr(Stdio::null()).spawn().unwrap();
    wait_until(&|| !script_id().is_empty());
    assert!(signal("TERM", &interrupted.id().to_string()) && !interrupted.wait().unwrap().success());
    wait_until(&|| !signal("0", &script_id()));

    let hung = report_of(sample.command(&[TRIPLE]).env("HANG", &mark).env("CC_EXPR_TIMEOUT", "5"));
    only(&hung, "error", "failing_script", "no progress for 5 seconds");
    assert!(!signal("0", &script_id()));

    let crashing = tools.file("crash.sh", "case \"$*\" in *a.c*) kill -s SEGV $$;; esac; exec cc \"$@\"");
    let crashed = report_of(sample.command(&[TRIPLE]).env("CC", format!("sh {}", crashing.display())));
    assert!(statuses(&crashed) == ["not_tried"] && crashed["builds"].to_string().contains("crashed"), "{crashed:#}");

    std::thread::scope(|scope| (0..2).for_each(|_| drop(scope.spawn(|| is_clean(&sample.report(&[TRIPLE]))))));
}

#[test]
#[cfg(unix)]
fn the_users_rustc_wrapper_still_compiles_the_script() {
    let (sample, tools) = (Sample::new("built-wrapper", "", &[]), cc_expr_tests::tools::Toolbox::default());
    is_clean(&report_of(sample.command(&[TRIPLE]).env("RUSTC_WRAPPER", tools.logging("wrapper", "env"))));
    assert!(tools.take_calls().iter().any(|call| call.contains("build_script_build")));
}
