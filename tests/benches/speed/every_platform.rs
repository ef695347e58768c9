//! What `check --build` and `check --bindings` cost.

use std::fs;
use std::path::Path;
use std::process::Command;

use cc_expr_tests::package::{succeed, Package};
use cc_expr_tests::ports::Port;
use cc_expr_tests::tools::files_under;
use cc_expr_tests::TRIPLE;
use serde_json::Value;

use crate::measure::{clock_and_cpu, reported_medians, Row, Target};

const THREE_TARGETS: [&str; 3] = ["x86_64-unknown-linux-gnu", "x86_64-pc-windows-gnu", "aarch64-apple-darwin"];

pub fn zstd() -> Vec<Row> {
    let (port, program) = (Port::fetch("zstd-sys"), crate::running::program());
    let dependencies =
        "[build-dependencies]\ncc = { version = \"1\", features = [\"parallel\"] }\npkg-config = \"0.3\"\n";
    let package = port.package("every-platform", dependencies);
    package.write("build.rs", fs::read(&port.published_script).unwrap()).write("src/lib.rs", "");
    let check = |options: &[&str]| {
        let mut command = Command::new(&program);
        command.args(["check", "--build"]).args(options).current_dir(&package.dir).env_remove("CARGO_TARGET_DIR");
        // Without the crate's Rust, the functions that it exports to its C on WASI are missing.
        assert!(matches!(command.output().unwrap().status.code(), Some(0 | 1)));
    };
    check(&["--target", "x86_64-pc-windows-msvc"]);
    package.write("changed", "");
    let (first_clock, first) = clock_and_cpu(&mut || check(&[]));
    let (second_clock, _) = clock_and_cpu(&mut || check(&[]));

    let records = files_under(&package.dir.join("target/cc-expr/work/records"));
    let records = records.iter().filter(|file| file.ends_with("script.json"));
    let mut compiles =
        Vec::from_iter(records.flat_map(|file| compiles(&serde_json::from_slice(&fs::read(file).unwrap()).unwrap())));
    // Two at a time, as in the run itself: cores that share a chip slow one another.
    let (_, alone) = clock_and_cpu(&mut || {
        let waiting = std::sync::Mutex::new(compiles.iter_mut());
        let next = || waiting.lock().unwrap().next();
        let work = || std::iter::from_fn(next).for_each(|command| drop(succeed(command)));
        std::thread::scope(|scope| drop([scope.spawn(work), scope.spawn(work)]));
    });
    vec![
        Row::timed(
            "`check --build` on zstd-sys, against its compiles alone: CPU time",
            alone,
            first,
            Target::AtMost(1.3),
        ),
        Row::timed("Its time by the clock, against its CPU time", first, first_clock, Target::AtMost(0.6)),
        Row::timed("A second run, against the first", first_clock, second_clock, Target::AtMost(0.1)),
    ]
}

/// The compiles of the crate's sources in one script's record, with nothing of ours before the compiler.
fn compiles(run: &Value) -> Vec<Command> {
    let texts =
        |list: &Value| Vec::from_iter(list.as_array().unwrap().iter().map(|word| word.as_str().unwrap().to_owned()));
    let compiler = &run["toolchain"]["c"];
    let all = run["compiles"].as_array().unwrap().iter().filter(|_| compiler["headers"] != "Lacking");
    let command = |compile: &Value| {
        let words =
            [texts(&compiler["command"]), texts(&compile["words"]).split_off(1), texts(&compiler["header_options"][0])]
                .concat();
        let mut command = Command::new(&words[0]);
        command.args(&words[1..]).current_dir(compile["folder"].as_str().unwrap());
        command
    };
    all.filter(|compile| compile["sources"].to_string().contains("/zstd/lib/")).map(command).collect()
}

/// Runs `check` to its report, with or without findings. Gives its CPU time, and its largest process in MiB.
fn measured(program: &Path, package: &Package, options: &[&str], targets: &[&str]) -> (f64, usize) {
    let mut command = Command::new("time");
    command.args(["-f", "%M"]).arg(program).arg("check").args(options);
    command.args(targets.iter().flat_map(|target| ["--target", target]));
    command.current_dir(&package.dir).env_remove("CARGO_TARGET_DIR");
    let mut output = None;
    let (_, seconds) = clock_and_cpu(&mut || output = Some(command.output().expect("GNU time is installed")));
    let output = output.unwrap();
    let printed = String::from_utf8_lossy(&output.stderr);
    assert!(matches!(output.status.code(), Some(0 | 1)), "{printed}");
    (seconds, printed.lines().last().unwrap().parse::<usize>().unwrap().div_ceil(1024))
}

pub fn bindings() -> Vec<Row> {
    let program = crate::running::program();
    let crates =
        [("zstd-sys", "version = \"=2.2.0\""), ("libgit2-sys", "version = \"=0.18.9\", features = [\"vendored\"]")];
    let rows = |(name, how): (&str, &str)| {
        let package =
            Package::with_manifest(&format!("bindings-{name}"), &format!("[dependencies]\n{name} = {{ {how} }}"));
        package.write("src/lib.rs", "");
        let [(built, least), (compared, most)] = ["--build", "--bindings"].map(|mode| {
            let _ = fs::remove_dir_all(package.dir.join("target"));
            // This compiles the scripts and no C, so that neither side is measured with them.
            measured(&program, &package, &["--build", "-p", name], &["x86_64-pc-windows-msvc"]);
            measured(&program, &package, &[mode, "-p", name], &THREE_TARGETS)
        });
        let what = format!("`check --bindings` on {name}, against `--build`: CPU time");
        [
            Row::timed(&what, built, compared, Target::AtMost(1.5)),
            Row::counted("Peak memory of the same", least, most, " MiB", 1024),
        ]
    };
    crates.into_iter().flat_map(rows).collect()
}

/// A crate of `sources` C files, each with `functions` that take a struct of their own. The Rust declares them all.
fn generated(sources: usize, functions: usize) -> Package {
    let package = Package::with_manifest(&format!("judged-{sources}-{functions}"), "[build-dependencies]\ncc = \"1\"");
    let in_c = |n| format!("struct s{n} {{ int a; long b; }};\nint f{n}(struct s{n} *s) {{ return s->a; }}\n");
    let in_rust = |n| {
        format!("#[repr(C)] pub struct S{n} {{ a: i32, b: std::ffi::c_long }}\nextern \"C\" {{ pub fn f{n}(s: *mut S{n}) -> i32; }}\n")
    };
    for source in 0..sources {
        package.write(&format!("c/{source}.c"), String::from_iter((source * functions..).take(functions).map(in_c)));
    }
    let script = format!(
        "fn main() {{ cc::Build::new().files((0..{sources}).map(|n| format!(\"c/{{n}}.c\"))).compile(\"a\") }}"
    );
    package.write("build.rs", script).write("src/lib.rs", String::from_iter((0..sources * functions).map(in_rust)));
    package
}

/// Only the first round compiles, and it is not counted: the rest cost what the judging does.
pub fn scaling() -> Vec<Row> {
    let program = crate::running::program();
    let row = |what: &str, mode: &str, small: Package, large: Package| {
        let judge = |package: &Package| measured(&program, package, &[mode], &[TRIPLE]).0;
        let [few, many] = reported_medians(3, [&mut || judge(&small), &mut || judge(&large)]);
        Row::timed(what, few, many, Target::AtMost(12.0))
    };
    vec![
        row("Judging 10,000 symbols, against 1,000: CPU time", "--build", generated(1, 1000), generated(1, 10_000)),
        row("Judging 1,000 sources, against 100: CPU time", "--build", generated(100, 1), generated(1000, 1)),
        row(
            "Comparing 10,000 declarations, against 1,000: CPU time",
            "--bindings",
            generated(1, 1000),
            generated(1, 10_000),
        ),
    ]
}
