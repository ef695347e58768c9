//! What many rules cost to compile.

use std::process::Command;

use cc_expr_tests::large;
use cc_expr_tests::package::{succeed, text, Package};
use cc_expr_tests::tools::Toolbox;

use crate::cold::build;
use crate::measure::{medians, Row, Target};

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
