//! What `cc_build!` and `check` cost.

use std::fs;
use std::process::Command;

use cc_expr_tests::large::script_rules;
use cc_expr_tests::package::{succeed, Package};
use cc_expr_tests::ports::Port;

use crate::cold::{cc_alone, cold};
use crate::measure::{medians, Row, Target};

/// Runs the script of a package with `count` sources of `size` functions. It is compiled beforehand.
pub fn run_script(name: &str, body: &str, features: &str, count: usize, size: usize, keeps: bool) -> impl FnMut() {
    let runtime = cc_expr_tests::checkout().join("runtime");
    let tables = format!("[build-dependencies]\ncc = {{ version = \"1\", features = [{features}] }}\ncc-expr = {{ path = {runtime:?} }}\n");
    let package = Package::with_manifest(name, &tables);
    package.write("build.rs", format!("fn main() {{ {body} }}")).write("src/main.rs", "fn main() {}");
    let functions = |file: usize| {
        String::from_iter((0..size).map(|n| format!("int f{file}_{n}(int a) {{ return abs(a) * {n}; }}\n")))
    };
    for file in 0..count {
        package.write(&format!("c/{}/f{file}.c", file % 10), format!("#include <stdlib.h>\n{}", functions(file)));
    }
    let script = package.script();
    // `cc` by hand compiles side by side only with `parallel`, so without that both sides get one core.
    let jobs = if features.is_empty() && !keeps { "1" } else { "2" };
    move || {
        if !keeps {
            fs::remove_dir_all(&script.out_dir).and_then(|()| fs::create_dir(&script.out_dir)).unwrap();
        }
        succeed(script.command().env("NUM_JOBS", jobs));
    }
}

pub fn library() -> Vec<Row> {
    const FILES: usize = 30;
    const PATH: &str = "format!(\"c/{}/f{n}.c\", n % 10)";
    let by_hand = format!("cc::Build::new().define(\"A\", \"1\").files((0..{FILES}).map(|n| {PATH})).compile(\"a\");");
    let rules = "cc_expr::cc_build!(\"define('A', 1); file(glob('c/**/*.c'))\").compile(\"a\");";
    let split_by_hand = format!(
        "let own = cc::Build::new().flag(\"-O1\").file(\"c/0/f0.c\").compile_intermediates();\n\
         cc::Build::new().objects(own).files((1..{FILES}).map(|n| {PATH})).compile(\"a\");"
    );
    let split_rules =
        "cc_expr::cc_build!(\"file(glob('c/**/*.c') - ['c/0/f0.c']); file('c/0/f0.c', '-O1')\").compile(\"a\");";
    // The sides differ by far less than one round does from the next.
    let [theirs, ours, parallel_theirs, parallel_ours] = medians(
        41,
        [
            &mut run_script("library-hand", &by_hand, "", FILES, 60, false),
            &mut run_script("library-rules", rules, "", FILES, 60, false),
            &mut run_script("library-parallel-hand", &split_by_hand, "\"parallel\"", FILES, 60, false),
            &mut run_script("library-parallel-rules", split_rules, "\"parallel\"", FILES, 60, false),
        ],
    );
    let glob = "assert!(cc_expr::cc_args!(\"glob('c/**/*.c')\").len() >= 1000);";
    let [few, many] = medians(
        9,
        [
            &mut run_script("glob-1000", glob, "", 1000, 1, true),
            &mut run_script("glob-10000", glob, "", 10_000, 1, true),
        ],
    );
    vec![
        Row::timed("Building 30 files with `cc_build!`, against `cc` by hand", theirs, ours, Target::AtMost(1.03)),
        Row::timed(
            "The same with `parallel`, and flags for one file",
            parallel_theirs,
            parallel_ours,
            Target::AtMost(1.03),
        ),
        Row::timed("`glob` on 10,000 files, against 1,000", few, many, Target::None),
    ]
}

/// With its published script, and with ours.
pub fn zstd_packages() -> [Package; 2] {
    let port = Port::fetch("zstd-sys");
    let dependencies =
        "[build-dependencies]\ncc = { version = \"1\", features = [\"parallel\"] }\npkg-config = \"0.3\"\n";
    let runtime = cc_expr_tests::checkout().join("runtime");
    let published = port.package("cold-published", dependencies);
    published.write("build.rs", fs::read(&port.published_script).unwrap()).write("src/lib.rs", "");
    let ported = port.package("cold-ported", &format!("{dependencies}cc-expr = {{ path = {runtime:?} }}\n"));
    ported.write("build.rs", fs::read(port.our_script()).unwrap()).write("src/lib.rs", "");
    [published, ported]
}

pub fn zstd() -> Vec<Row> {
    let [published, ported] = zstd_packages();
    let [theirs, ours] = medians(3, [&mut cold(published), &mut cold(ported)]);
    vec![Row::timed("Cold build of the zstd-sys port, against the published script", theirs, ours, Target::None)]
}

pub fn check() -> Vec<Row> {
    let program = crate::running::program();
    let package = |count: usize| {
        let script = format!("fn main() {{ cc_expr::cc_build!(\"{}\").compile(\"a\") }}", script_rules(count));
        let package = Package::with_script(&format!("check-{count}"), &script);
        package.append_to_manifest("[features]\nsimd = []\n").write("src/core.c", "");
        package
    };
    let run = |command, package: &Package| succeed(Command::new(&program).arg(command).current_dir(&package.dir));
    let (few, many) = (package(100), package(1000));
    let [alone, few_checked, many_checked] =
        medians(5, [&mut cold(cc_alone()), &mut || drop(run("check", &few)), &mut || drop(run("check", &many))]);
    let calls = |count: usize| {
        let call = |n| {
            format!("build.flags(cc_args!(\"gcc >= {} && supports('-Wshadow') ? ['-DA{n}', '-Wall']; unix ? '-fwrapv'\"));\n", 9 + n % 5)
        };
        Package::with_script(
            &format!("check-calls-{count}"),
            &format!("fn main() {{ {} }}", String::from_iter((0..count).map(call))),
        )
    };
    let (few_calls, many_calls) = (calls(100), calls(1000));
    let [few_calls, many_calls] =
        medians(5, [&mut || drop(run("check", &few_calls)), &mut || drop(run("check", &many_calls))]);
    vec![
        Row::timed("`check` on 1,000 macro calls, against 100", few_calls, many_calls, Target::AtMost(11.0)),
        Row::timed("`check` on 100 rules, against a cold build of `cc` alone", alone, few_checked, Target::AtMost(1.0)),
        Row::timed("`check` on 1,000 rules, against 100", few_checked, many_checked, Target::AtMost(10.0)),
        Row::counted("Lines of `explain`, against its rules", 100, run("explain", &few).lines().count(), "", 300),
    ]
}
