//! The answers of probes and configure checks are cached only while asking again would give the same.

#![cfg(target_os = "linux")]

use std::fs;
use std::process::Command;

use cc_expr::cc_build;
use cc_expr_tests::package::succeed;
use cc_expr_tests::script::{script, Script};
use cc_expr_tests::tools::Toolbox;

fn ask() {
    let library = cc_build!(
        "include('inc'); link_search('lib'); link('own'); supported(['-Wshadow', '-Wnone-such', '-fno-common'])
        have(found_headers(['a.h', 'b.h', 'c.h', 'sub/d.h'])); has_header('b.h') ? define('PREPROCESSED')
        have(found_symbols(['own_one', 'own_two', 'puts'])); define('N', value_of('N', 'a.h') ?? 0)"
    );
    library.emit();
    println!("{}", library.to_string().replace('\n', " "));
}

fn make_library(script: &Script, code: &str) {
    script.package.file("lib/own.c", code);
    let folder = script.package.dir().join("lib");
    succeed(Command::new("cc").args(["-c", "own.c"]).current_dir(&folder));
    succeed(Command::new("ar").args(["rcs", "libown.a", "own.o"]).current_dir(&folder));
}

fn follows_each_change(script: Script, compiler: &str) {
    let tools = Toolbox::default();
    let wrapper = tools.logging("wrapper", compiler);
    let run = |keep: &str| {
        tools.take_calls();
        let answer = script.answer(&[("CC", &wrapper), ("CC_EXPR_KEEP", keep)]);
        // The rest are `cc`'s own questions, and those that tell whether the compiler has changed.
        (answer, tools.take_calls().iter().filter(|call| call.contains("probe.c") && !call.contains("-dM")).count())
    };
    let (write, remove) = (
        |file: &str, text: &str| drop(script.package.file(file, text)),
        |file: &str| fs::remove_file(script.package.dir().join(file)).unwrap(),
    );
    let changes: [&dyn Fn(); 8] = [
        &|| make_library(&script, "void own_one(void) {}"),
        &|| write("inc/a.h", "#define N 1\n"),
        &|| write("inc/a.h", "#define N 2\n"),
        &|| write("inc/sub/d.h", ""),
        &|| make_library(&script, "void own_two(void) {}"),
        &|| remove("inc/a.h"),
        &|| {
            ["inc/b.h", "inc/c.h"]
                .iter()
                .for_each(|file| write(file, if *file == "inc/b.h" { "#include <nested.h>\n" } else { "" }))
        },
        &|| write("inc/nested.h", ""),
    ];
    let mut before = String::new();
    for (number, change) in changes.iter().enumerate() {
        change();
        let ((first, _), (second, runs), (uncached, all_runs)) = (run("1"), run("1"), run("0"));
        assert!(first == uncached && second == uncached && first != before, "change {number}:\n{first}\n{uncached}");
        assert!(runs == 0 && all_runs > 5, "change {number}: {runs} and {all_runs} runs");
        before = first;
    }
}

#[test]
#[allow(clippy::redundant_closure, reason = "`script` finds the test by its closure")]
fn a_header_or_a_library_that_appears_changes_or_goes_brings_a_new_answer() {
    follows_each_change(script(|| ask()), "cc");
}

#[test]
#[ignore = "needs the toolchains that .ci/run installs"]
#[allow(clippy::redundant_closure, reason = "`script` finds the test by its closure")]
fn so_it_is_with_clang() {
    follows_each_change(script(|| ask()), "clang-19");
}

#[test]
fn a_no_from_a_compiler_that_broke_down_is_not_cached() {
    let script = script(|| {
        let library = cc_build!("supported('-Wshadow')");
        library.emit();
        println!("chose {}", library.to_string().trim());
    });
    let tools = Toolbox::default();
    let wrapper = tools.tool("wrapper", &["when -Wshadow : exit 4", "run cc"]);
    assert_eq!(script.answer(&[("CC", &wrapper)]), "chose ");
    tools.file("wrapper.steps", "run cc");
    assert_eq!(script.answer(&[("CC", &wrapper)]), "chose -Wshadow");
}
