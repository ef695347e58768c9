//! What it costs to compile.

use std::fs;
use std::process::Command;

use cc_expr_tests::package::{succeed, text, Package};
use cc_expr_tests::tools::Toolbox;
use cc_expr_tests::{checkout, large};

use crate::measure::{medians, Row, Target};

/// Builds as Cargo does a package from a registry: not incrementally.
fn build(package: &Package) -> Command {
    let mut command = package.cargo("build");
    command.env("CARGO_TARGET_DIR", package.dir.join("target")).env("CARGO_INCREMENTAL", "0");
    command
}

/// Builds the package from nothing.
pub fn cold(package: Package) -> impl FnMut() {
    move || {
        let _ = fs::remove_dir_all(package.dir.join("target"));
        succeed(&mut build(&package));
    }
}

/// The cold build of a crate that compiles one C++ file. `start` is its script, up to the call of `compile`.
fn one_file(name: &str, dependencies: &str, start: &str) -> impl FnMut() {
    let package = Package::with_manifest(name, &format!("[build-dependencies]\ncc = \"1\"\n{dependencies}"));
    package.write("build.rs", format!("fn main() {{ {start}.compile(\"a\") }}"));
    package.write("a.cpp", "int a() { return 1; }").write("src/main.rs", "fn main() {}");
    cold(package)
}

fn with_flags(flags: &str) -> String {
    format!("cc::Build::new().cpp(true).flags({flags}).file(\"a.cpp\")")
}

pub fn cc_alone() -> impl FnMut() {
    one_file("cold-cc", "", &with_flags("[\"-std=c++20\"]"))
}

pub fn cold_build() -> Vec<Row> {
    const RULE: &str = "gcc >= 10 ? '-std=c++20'";
    // As a derive macro has them.
    const SYN: &str = "quote = \"1\"\nsyn = \"3\"\n";
    let ours = |more: &str| format!("cc-expr = {{ path = {:?}{more} }}", checkout().join("runtime"));
    let by_macro = with_flags(&format!("cc_expr::cc_args!({RULE:?})"));
    let evaluated = with_flags(&format!(
        "cc_expr::evaluate({RULE:?}, &cc_expr::Env::for_build(cc::Build::new().cpp(true))).unwrap()"
    ));
    let [alone, with_args, with_build, without_macros, with_syn, with_both] = medians(
        9,
        [
            &mut cc_alone(),
            &mut one_file("cold-args", &ours(""), &by_macro),
            &mut one_file("cold-build", &ours(""), &format!("cc_expr::cc_build!(\"cpp(); file('a.cpp'); {RULE}\")")),
            &mut one_file("cold-lean", &ours(", default-features = false"), &evaluated),
            &mut one_file("cold-syn", SYN, &with_flags("[\"-std=c++20\"]")),
            &mut one_file("cold-syn-args", &format!("{SYN}{}", ours("")), &by_macro),
        ],
    );
    vec![
        Row::timed("Cold debug build with `cc_args!`, against `cc` alone", alone, with_args, Target::AtMost(2.5)),
        Row::timed("The same with `cc_build!`", alone, with_build, Target::AtMost(2.7)),
        Row::timed("The same with `evaluate` and no macros", alone, without_macros, Target::None),
        Row::timed(
            "With `cc_args!`, against a tree that has `cc`, syn, quote and proc-macro2",
            with_syn,
            with_both,
            Target::None,
        ),
    ]
}

/// Recompiles a build script with this body. It is never run, so only compiling counts.
fn recompile(name: &str, body: &str, rules: &str) -> impl FnMut() {
    let script = format!(
        "#![allow(unused)]\nuse cc_expr::*;\nfn main() {{ if std::env::var(\"NEVER\").is_err() {{ return }}\n\
         let mut build = cc::Build::new(); let env = Env::for_build(&build);\n{body} }}"
    );
    let package = Package::with_script(name, &script);
    package.write("rules.ccx", rules);
    move || drop(succeed(&mut build(package.write("build.rs", &script))))
}

pub fn many_calls() -> Vec<Row> {
    let has = |tool| format!("env.version(Tool::{tool}).unwrap()");
    let (gcc, clang) = (has("Gcc"), has("Clang"));
    let (mut by_hand, mut by_macro) = (String::new(), String::new());
    for n in 0..100 {
        by_hand += &format!("if {gcc} >= Some(&Version::new(&[{n}])) {{ build.flag(\"-Wshadow\"); }}\n");
        by_macro += &format!("build.flags(cc_args!(\"gcc >= {n} ? '-Wshadow'\"));\n");
        by_hand += &format!(
            "if {gcc}.is_some() || {clang} >= Some(&Version::new(&[{n}, 1])) {{ build.flags([\"-Wundef\", \"-fwrapv\"]); }} \
             else {{ build.flag(\"-DD{n}\"); }}\n"
        );
        by_macro += &format!("build.flags(cc_args!(\"gcc || clang >= {n}.1 ? ['-Wundef', '-fwrapv'] : '-DD{n}'\"));\n");
    }
    let [by_hand, by_macro] =
        medians(9, [&mut recompile("calls-hand", &by_hand, ""), &mut recompile("calls-macro", &by_macro, "")]);
    vec![Row::timed("Compiling 200 macro calls, against hand-written `if`s", by_hand, by_macro, Target::AtMost(1.2))]
}

pub fn scaling() -> Vec<Row> {
    let (few, many) = (large::rules(500), large::rules(5000));
    let front_end = |rules: &str| drop(cc_expr_tests::lints(rules));
    let [few_checked, many_checked] = medians(9, [&mut || front_end(&few), &mut || front_end(&many)]);
    const BODY: &str = "build.flags(cc_args!(\"import('rules.ccx')\"));";
    let [few_built, many_built] =
        medians(1, [&mut recompile("rules-500", BODY, &few), &mut recompile("rules-5000", BODY, &many)]);
    vec![
        Row::timed("Checking and linting 5,000 rules, against 500", few_checked, many_checked, Target::None),
        Row::timed("Compiling the macro's code for 5,000 rules, against 500", few_built, many_built, Target::None),
    ]
}

pub fn memory() -> Vec<Row> {
    let (program, folder) = (crate::running::program(), Toolbox::default());
    let mebibytes = |expression: &str| {
        let mut command = Command::new("time");
        command.args(["-f", "%M"]).arg(&program).args([
            "eval",
            "--env",
            "gcc=12.2.0 env.N=1 target.os=linux",
            "--file",
        ]);
        let report =
            text(&command.arg(folder.file("input.ccx", expression)).output().expect("GNU time is installed").stderr);
        report.lines().last().unwrap().parse::<usize>().unwrap().div_ceil(1024)
    };
    let inputs = large::within_limits()
        .into_iter()
        .map(|(input, _)| input)
        .chain(large::past_limits().into_iter().map(|(input, _)| input));
    let (least, worst) = (mebibytes("'a'"), inputs.map(|input| mebibytes(&input)).max().unwrap());
    vec![
        Row::counted(
            "Peak memory of `eval` on 10,000 rules (0.9 MiB), against one",
            least,
            mebibytes(&large::rules(10_000)),
            " MiB",
            1024,
        ),
        Row::counted("The same for the worst input at or past a limit", least, worst, " MiB", 1024),
    ]
}
