//! `cc` and `ld`.

use std::ffi::OsString;
use std::fs;
use std::process::Command;

use cc_expr_tests::package::succeed;
use cc_expr_tests::tools::Toolbox;

use crate::{program, run, run_with_stdin, PROGRAM};

/// A tool that answers queries with `banner`, and otherwise prints its arguments.
fn echoing(toolbox: &Toolbox, banner: &str) -> String {
    let [first, second] = [" -v ", " --version "].map(|question| format!("when {question}: answer {banner}"));
    toolbox.tool("logged", &[&toolbox.log_step(), &first, &second, "echo"])
}

#[test]
fn the_expressions_of_please_cc() {
    let toolbox = Toolbox::default();
    const MODULES: &str = r#"{{ gcc || (clang && clang < 16) ? "-fmodules-ts" : "-std=c++20" }}"#;
    const GROUPS: &str = r#"{{ !ld64 && !appleld ? ["-Wl,--start-group", "-Wl,--whole-archive"] }}"#;
    const CLASSIC: &str = r#"{{ appleld ? (appleld >= 1022.1 ? "-ld_classic" : "-ld64") }}"#;
    for (mode, banner, expression, expected) in [
        ("cc", "gcc version 12.2.0", MODULES, "-fmodules-ts|"),
        ("cc", "clang version 15.0.7", MODULES, "-fmodules-ts|"),
        ("cc", "clang version 16.0.0", MODULES, "-std=c++20|"),
        ("cc", "GNU ld 2.40", GROUPS, "-Wl,--start-group|-Wl,--whole-archive|"),
        ("cc", "@(#)PROGRAM:ld PROJECT:ld64-857.1", GROUPS, ""),
        ("ld", "@(#)PROGRAM:ld PROJECT:dyld-1022.1", CLASSIC, "-ld_classic|"),
        ("ld", "@(#)PROGRAM:ld PROJECT:dyld-1015.7", CLASSIC, "-ld64|"),
        ("ld", "gcc version 12", "{{ gcc ? 'never' }}", ""),
    ] {
        run(&[mode, &echoing(&toolbox, banner), "a", expression, "z"]).prints(&format!("a|{expected}z|"));
    }
    let objects: Vec<_> = (0..1800).map(|n| format!("out/{n}.o")).collect();
    run(&["cc", &echoing(&toolbox, ""), &format!("{{{{ {objects:?} }}}}")]).prints(&(objects.join("|") + "|"));
}

#[test]
fn other_arguments_pass_byte_for_byte_and_start_no_query() {
    let toolbox = Toolbox::default();
    let mut arguments =
        ["--help", "--", "", "{{gcc}}", "{{ }}", "-D{{ a }}", "{{ a }} ", "é\"\\", "a\nb"].map(OsString::from).to_vec();
    #[cfg(unix)]
    arguments.push(std::os::unix::ffi::OsStringExt::from_vec(b"\xff\xfe".to_vec()));
    arguments.insert(0, "{{ 'x' }}".into());
    let output = program(&["cc", &echoing(&toolbox, "")]).args(&arguments).output().unwrap();
    let passed = arguments[1..].iter().map(|word| [word.as_encoded_bytes(), b"|"].concat());
    assert_eq!(output.stdout, [b"x|".to_vec(), passed.collect::<Vec<_>>().concat()].concat());
    assert_eq!(toolbox.take_calls().iter().filter(|call| call.contains("-v")).count(), 0);
}

#[test]
fn one_query_serves_every_expression() {
    let toolbox = Toolbox::default();
    run(&["cc", &echoing(&toolbox, "gcc version 12"), "{{ gcc ? 'a' }}", "-c", "x.c", "{{ gcc >= 9 ? 'b' }}"])
        .prints("a|-c|x.c|b|");
    assert_eq!(toolbox.take_calls(), ["-v", "a -c x.c b"]);
}

#[test]
fn the_tool_has_the_input_and_gives_the_exit_code() {
    let toolbox = Toolbox::default();
    let tool = toolbox.tool("tool", &["copy-stdin", "exit 42"]);
    let outcome = run_with_stdin(&mut program(&["cc", &tool, "{{ 'a' }}"]), b"stdin\n");
    assert_eq!((outcome.code, outcome.stdout.as_str()), (Some(42), "stdin\n"));
}

#[test]
#[cfg(unix)]
fn the_tool_takes_the_process_over() {
    use std::os::unix::process::ExitStatusExt;
    let child =
        program(&["ld", "sh", "-c", "echo $$; kill -s PIPE $$"]).stdout(std::process::Stdio::piped()).spawn().unwrap();
    let (id, output) = (child.id(), child.wait_with_output().unwrap());
    assert_eq!((output.stdout, output.status.signal()), (format!("{id}\n").into_bytes(), Some(13)));
}

#[test]
fn what_it_prints() {
    let toolbox = Toolbox::default();
    let tool = echoing(&toolbox, "gcc version 12");
    let linted = ["cc", &tool, "{{ clang < 16 ? 'a' }}"];
    run(&linted).prints("a|");
    run_with_stdin(program(&linted).env("CC_EXPR_VERBOSE", "1"), b"")
        .says(0, "absent_tool")
        .says(0, &format!("{tool} a\n"));
    assert_eq!(
        run(&["cc", &tool, "{{ gccc >= 1 ? 'a' : 'b' }}"]).says(0, "unknown name `gccc`, taken as nil").stdout,
        "b|"
    );
    assert_eq!(
        run(&["cc", &tool, "{{ gcc }}"]).says(1, "expression must evaluate to string or string array").stdout,
        ""
    );
    run(&["cc", "no-such-cc", "a.c"]).says(1, "cannot run `no-such-cc`");
}

#[test]
fn a_build_script_that_runs_it_sees_no_directive() {
    let toolbox = Toolbox::default();
    let mut command = program(&["cc", &echoing(&toolbox, ""), "{{ env.HOME ? target.arch }}"]);
    command.envs([("TARGET", "wasm32-wasip1"), ("HOST", "x"), ("OUT_DIR", "."), ("HOME", "/")]);
    run_with_stdin(&mut command, b"").prints("wasm32|");
    // These are a Makefile's own.
    run_with_stdin(command.env("TARGET", "myapp"), b"").prints(&format!("{}|", std::env::consts::ARCH));
    run_with_stdin(command.env("CC_EXPR_TARGET", "i686-pc-windows-gnu"), b"").prints("x86|");
}

/// For each way of naming a folder, whether a probe finds the header in it.
fn finds_headers(compiler: &str, ways: &[&[&str]]) {
    let folder = Toolbox::default();
    folder.file("my dir/only_here.h", "");
    folder.file("gnu.rsp", "@inner.rsp");
    folder.file("inner.rsp", r"-I my\ dir -o 'a b.o'");
    folder.file("x\\y/only_here.h", "");
    folder.file("cl.rsp", Vec::from_iter("\u{feff}/Ix\\y".encode_utf16().flat_map(u16::to_le_bytes)));
    folder.file("a.c", "#include <only_here.h>\n#ifndef FOUND\n#error the probe said no\n#endif\n");
    for way in ways {
        let line = [&["cc", compiler], *way, &["{{ has_header('only_here.h') ? '-DFOUND' }}", "-c", "a.c"]].concat();
        run_with_stdin(program(&line).current_dir(folder.dir()), b"").says(0, "");
    }
}

#[test]
fn probes_see_the_folders_of_the_line() {
    finds_headers(
        "cc",
        &[&["-Imy dir"], &["-isystem", "my dir"], &["-Wp,-Imy dir"], &["-MD", "-MF", "a.d", "@gnu.rsp"]],
    );
}

#[test]
#[ignore = "needs clang-cl-19"]
fn probes_see_the_folders_of_a_cl_line() {
    let toolbox = Toolbox::default();
    for compiler in ["clang-cl-19", &toolbox.logging("renamed", "clang-cl-19")] {
        finds_headers(compiler, &[&["/Imy dir", "/MT"], &["/I", "my dir"], &["/imsvc", "my dir"], &["@cl.rsp"]]);
    }
}

#[test]
#[ignore = "needs gcc, gold, mold and ccache"]
fn arguments_that_choose_the_linker_count() {
    let folder = Toolbox::default();
    let response = format!("@{}", folder.file("args", "-O2 -fuse-ld=gold").display());
    const WHICH: &str = "{{ fail(gold ? 'is gold' : mold ? 'is mold' : 'is other') }}";
    for (line, expected) in [
        (&["gcc", WHICH][..], "is other"),
        (&["gcc", "a.c", WHICH, "-fuse-ld=gold", "-o", "a"], "is gold"),
        (&["ccache", "gcc", "-B", "/usr/libexec/mold", WHICH], "is mold"),
        (&["gcc", &response, WHICH], "is gold"),
        (&["gcc", "{{ gnuld ? '-fuse-ld=mold' }}", WHICH], "is mold"),
    ] {
        run(&[&["cc"], line].concat()).says(1, expected);
    }
}

fn make(compiler: &str) -> (Toolbox, String) {
    let folder = Toolbox::default();
    for entry in fs::read_dir(cc_expr_tests::checkout().join("examples/make")).unwrap().flatten() {
        if let Ok(contents) = fs::read(entry.path()) {
            folder.file(entry.file_name().to_str().unwrap(), contents);
        }
    }
    let survivor = folder.file("a.out", "precious");
    succeed(Command::new("make").current_dir(folder.dir()).args(["-j", &format!("CC='{PROGRAM}' cc {compiler}")]));
    assert_eq!(fs::read_to_string(survivor).unwrap(), "precious");
    let greeting = succeed(&mut Command::new(folder.dir().join("build/greet")));
    (folder, greeting)
}

#[test]
#[ignore = "needs make, gcc, clang-19, lld-19 and readelf"]
fn the_make_example() {
    assert_eq!(make("gcc").1, "built with gcc\n");
    let (folder, greeting) = make("clang-19 -fuse-ld=lld");
    assert_eq!(greeting, "built with clang\n");
    assert!(
        succeed(Command::new("readelf").args(["-p", ".comment"]).arg(folder.dir().join("build/greet"))).contains("LLD")
    );
}
