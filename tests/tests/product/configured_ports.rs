//! Real crates that run CMake or `./configure`, built by rules alone and set against those tools.

#![cfg(target_os = "linux")]

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use cc_expr_tests::package::{run, succeed, text};
use cc_expr_tests::ports::{as_cargo, Port, CONFIGURED_CRATES};
use cc_expr_tests::tools::{files_under, Toolbox};
use cc_expr_tests::TRIPLE;

#[test]
#[ignore = "needs the registry"]
fn each_library_builds_with_no_cmake_make_or_shell_and_works() {
    let traps = Toolbox::default();
    ["cmake", "make", "sh", "bash"].iter().for_each(|name| drop(traps.tool(name, &["say was run", "exit 1"])));
    let path = format!("{}:{}", traps.dir().display(), std::env::var("PATH").unwrap());
    for name in CONFIGURED_CRATES {
        let package = Port::fetch(name).ported("configured");
        let first = run(package.cargo("run").env("PATH", &path), true);
        assert_eq!(text(&first.stdout), "true", "{name}");
        assert!(!text(&first.stderr).contains("warning"), "{}", text(&first.stderr));
        let second = run(package.cargo("build").env("PATH", &path), true);
        assert!(!text(&second.stderr).contains("Compiling"), "{name}");
    }
}

/// The names whose lines differ: the crate, the names, and why that is right.
const DIFFERENCES: &[(&str, &str, &str)] = &[
    (
        "mp3lame-sys",
        "HAVE_ICONV ICONV_CONST HAVE_TERMCAP HAVE_TERMCAP_H",
        "only the program that is not built reads them",
    ),
    ("mp3lame-sys", "HAVE_IEEE854_FLOAT80", "its check runs a program, and no source of the library reads it"),
    ("mp3lame-sys", "LT_OBJDIR PACKAGE_BUGREPORT PACKAGE_URL", "no source reads them"),
    ("libffi-sys", "LT_OBJDIR PACKAGE_BUGREPORT PACKAGE_URL", "no source reads them"),
];

/// The lines that differ, of each header that the script writes.
fn differences(ours: &Path, theirs: &Path) -> Vec<(String, String)> {
    let (mut found, their_files) = (Vec::new(), files_under(theirs));
    let headers =
        Vec::from_iter(files_under(ours).into_iter().filter(|file| file.extension().is_some_and(|end| end == "h")));
    assert!(!headers.is_empty());
    for header in headers {
        let twin = their_files.iter().find(|file| file.file_name() == header.file_name()).unwrap();
        let [ours, theirs] = [&header, twin].map(|file| text(&fs::read(file).unwrap()));
        // autoconf signs its work.
        let theirs = Vec::from_iter(theirs.lines().skip_while(|line| line.ends_with("by configure.  */")));
        assert_eq!(ours.lines().count(), theirs.len(), "{}", header.display());
        found.extend(
            ours.lines().zip(theirs).filter(|(ours, theirs)| ours != theirs).map(|(a, b)| (a.to_owned(), b.to_owned())),
        );
    }
    found
}

#[test]
#[ignore = "needs the registry, and the toolchains that .ci/run installs"]
fn each_header_is_the_one_that_the_crates_own_tool_writes() {
    let (mut seen, mut unexplained) = (BTreeSet::new(), Vec::new());
    for name in CONFIGURED_CRATES {
        let port = Port::fetch(name);
        let script = port.ported("headers").script();
        let usual = [(TRIPLE, "gcc"), (TRIPLE, "clang-19"), ("aarch64-unknown-linux-gnu", "aarch64-linux-gnu-gcc")];
        let mingw = (name == "expat-sys").then_some(("x86_64-pc-windows-gnu", "x86_64-w64-mingw32-gcc"));
        for (target, compiler) in usual.into_iter().chain(mingw) {
            let (ours, theirs) = (Toolbox::default(), Toolbox::default());
            let mut command = script.command();
            as_cargo(&mut command, target, "");
            let mut own_tool = port.own_tool(theirs.dir(), target, compiler);
            std::thread::scope(|scope| {
                scope.spawn(|| succeed(&mut own_tool));
                succeed(command.env("OUT_DIR", ours.dir()).env("OPT_LEVEL", "0").env("CC", compiler));
            });
            for (ours, theirs) in differences(ours.dir(), theirs.dir()) {
                let is_named = |(its_crate, names, _): &(&str, &str, &str)| {
                    *its_crate == name && names.split(' ').any(|name| theirs.split(' ').any(|word| word == name))
                };
                match DIFFERENCES.iter().position(is_named) {
                    Some(position) => drop(seen.insert(position)),
                    None => unexplained.push(format!("{name} with {compiler}: `{ours}` for `{theirs}`")),
                }
            }
        }
    }
    assert!(unexplained.is_empty(), "{}", unexplained.join("\n"));
    assert_eq!(seen.len(), DIFFERENCES.len(), "a named difference is gone: {seen:?}");
}

#[test]
#[ignore = "needs the registry"]
fn after_an_edit_of_c_ares_the_compiler_runs_at_most_four_times() {
    const EDITED: &str = "c-ares/src/lib/ares_version.c";
    let (package, tools, out_dir) =
        (Port::fetch("c-ares-sys").ported("edited"), Toolbox::default(), Toolbox::default());
    let mut command = package.script().command();
    as_cargo(&mut command, TRIPLE, "");
    succeed(command.env("OUT_DIR", out_dir.dir()).env("OPT_LEVEL", "0").env("CC", tools.logging("counter", "gcc")));
    tools.take_calls();
    package.write(EDITED, fs::read_to_string(package.dir.join(EDITED)).unwrap() + "int edited;\n");
    succeed(&mut command);
    let calls = tools.take_calls();
    assert!(calls.len() <= 4 && calls.iter().any(|call| call.ends_with(EDITED)), "{calls:#?}");
}
