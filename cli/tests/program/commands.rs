//! `eval`, `detect`, `explain`, `check`, and the conventions that they share.

use std::process::Stdio;

use cc_expr_tests::tools::Toolbox;

use crate::{program, run, run_with_stdin};

#[test]
fn eval() {
    run(&["eval", "gcc >= 9 ? ['-a', 'b c']", "--env", "gcc=12"]).prints("-a\nb c\n");
    run(&["eval", "gcc >= 9 ? '-a'", "--env", ""]).prints("");
    run(&["eval", r#"['"', 'a\nb']"#, "--json"]).prints("[\"\\\"\",\"a\\nb\"]\n");
    run(&["eval", "supported(['-Wall', '-Wmade-up'])", "--cc", "cc -O2"]).prints("-Wall\n");
    run(&["eval", "supported('-std=c++17')"]).prints("-std=c++17\n");
    run(&["eval", "target.os; cross ? 'cross'"]).prints(&format!("{}\n", std::env::consts::OS));
    run(&["eval", "target.family; cross ? target.arch", "--target", "wasm32-unknown-unknown"]).prints("wasm\nwasm32\n");
    for facts in [&[][..], &["--env", "feature=z"]] {
        let rule = "for f in ['a', 'b-c', 'd', 'e'] { feature(f) ? f }";
        run(&[&["eval", rule, "--features", "a,b-c", "-F", "e"], facts].concat()).prints("a\nb-c\ne\n");
    }
}

#[test]
fn eval_reports_on_stderr() {
    assert_eq!(
        run(&["eval", "clang < 16 ? 'a'", "--env", ""]).says(0, "warning[absent_tool]: this is also true").stdout,
        "a\n"
    );
    assert_eq!(run(&["eval", "'a'; gccc ? 'b'"]).says(1, "did you mean `gcc`?").stdout, "");
    run(&["eval", r"'a\nb'"]).says(1, "use `--json`");
    run(&["eval", "gcc ? 'a'", "--cc", "no-such-cc"]).says(1, "cannot run `no-such-cc -v`");
    run(&["eval", "target.os", "--target", "made-up"]).says(1, "made-up");
    run(&["eval", "out_dir", "--env", ""]).says(1, "`out_dir` is not known");
    run(&["eval", "--file", "no-such.ccx"]).says(1, "cannot read `no-such.ccx`");
}

#[test]
fn files_and_stdin() {
    let folder = Toolbox::default();
    folder.file("sub/flag.ccx", "'-a'");
    let file = folder.file("sub/main.ccx", "\u{feff}import('flag.ccx')\r\n");
    run(&["eval", "--file", file.to_str().unwrap()]).prints("-a\n");
    run(&["eval", file.to_str().unwrap()]).says(2, "write `--file");
    for arguments in [&["eval", "-"][..], &["eval", "--file", "-"]] {
        run_with_stdin(program(arguments).current_dir(folder.dir()), b"import('sub/main.ccx')").prints("-a\n");
    }
    run_with_stdin(&mut program(&["explain", "-"]), b"'a'\n typo").says(1, "at stdin:2:2");
}

#[test]
fn detect() {
    let toolbox = Toolbox::default();
    let tool = toolbox.replay("my cc", "mold 2.1", "clang version 17.0.1");
    let tool = tool.as_str();
    run(&["detect", "--cc", tool]).prints("clang=17.0.1 mold=2.1\n");
    run(&["detect", "--ld", &format!("'{tool}' -m elf")]).prints("mold=2.1\n");
    run_with_stdin(program(&["detect"]).env("CC", tool), b"").prints("clang=17.0.1 mold=2.1\n");
    assert_eq!(run(&["detect", "--ld", &toolbox.tool("silent", &[])]).says(0, "is not recognised").stdout, "\n");
    run(&["detect", "--cc", "no-such-cc"]).says(1, "no-such-cc");
}

#[test]
fn explain() {
    let table = |rule: &str| {
        let outcome = run(&["explain", rule]);
        assert_eq!((outcome.code, outcome.stderr.as_str()), (Some(0), ""));
        let rows =
            outcome.stdout.lines().skip(2).map(|line| line.split("  ").map(str::trim).filter(|cell| !cell.is_empty()));
        rows.map(|cells| cells.collect::<Vec<_>>().join(" | ")).collect::<Vec<_>>()
    };
    assert_eq!(
        table("gcc >= 10 ? '-std=c++20'"),
        ["gcc >= 10 | -std=c++20", "gcc < 10 | (none)", "any other compiler | (none)"]
    );
    assert_eq!(table("gcc ? ['a', 'b c'] : lld ? ['a', 'b c'] : ['a', 'b c']"), ["always | a 'b c'"]);
    assert_eq!(
        table("match target.os { 'linux' | 'android' => '-a', _ => fail(f'no {target.os}') }"),
        ["target.os in ['linux', 'android'] | -a", "target.os not in ['linux', 'android'] | (error: no {target.os})"]
    );
    assert_eq!(
        table("env.DIR ? f'-I{env.DIR}' : warn('unset')"),
        ["env.DIR | -I{env.DIR}", "not env.DIR | (warning: unset)"]
    );
    assert_eq!(
        table("'sse2' in target.features ? supported(['-a', '-b'])"),
        ["'sse2' in target.features | (if supported: -a -b)", "not 'sse2' in target.features | (none)"]
    );
    assert_eq!(
        table("let x = unix ? target.os : env.A; x ? '-a'"),
        ["unix | -a", "not unix and env.A | -a", "not unix and not env.A | (none)"]
    );
    run(&["explain", "gcc ?"]).says(1, "expected a value");
}

#[test]
fn explain_takes_any_program_and_fits_80_columns() {
    let rules = cc_expr_tests::checkout().join("tests/rules");
    let real = ["import('crypto.ccx')(true)", "import('allocator.ccx').flags"].map(String::from);
    for rule in real.into_iter().chain((0..200).map(cc_expr_tests::generate::program)) {
        let outcome = run_with_stdin(program(&["explain", &rule]).current_dir(&rules), b"");
        assert!(
            outcome.code == Some(0) || outcome.code == Some(1) && !rule.starts_with("import"),
            "{rule}\n{outcome:?}"
        );
        assert!(outcome.stdout.lines().all(|line| line.chars().count() <= 80), "{}", outcome.stdout);
    }
}

#[test]
fn check() {
    let passed = run(&["check", "['-Wall', '-include', 'stdio.h', '-lm', 'file.c']", "--cc", "cc"]);
    assert!(passed.says(0, "").stdout.starts_with("ok   cc ("), "{passed:?}");
    let failed = run(&["check", "['-Wall', '-Wmade-up', '/W4', '-Wl,--made-up']", "--cc", "cc"]);
    assert!(
        failed.says(1, "fail with 1 compiler").stdout.ends_with("does not accept -Wmade-up /W4 -Wl,--made-up\n"),
        "{failed:?}"
    );
    assert!(run(&["check", "msvc ? 'a' : fail('MSVC only')", "--cc", "cc"]).says(0, "").stdout.starts_with("skip"));
    run(&["check", "'-Wall'", "--cc", "no-such-cc"]).says(1, "fail with 1 compiler");
    run(&["check", "gcc && clang ? '-a'", "--cc", "cc"]).says(0, "warning[unreachable]");
    run(&["check", "gccc ? '-a'"]).says(1, "unknown name");
    run_with_stdin(program(&["check", "'-a'"]).env("PATH", "/nowhere"), b"").says(1, "no compiler on `PATH`");
}

#[test]
#[ignore = "needs the toolchains that .ci/run installs"]
fn check_asks_every_installed_compiler_for_its_own_target() {
    let wrong = run(&["check", "gcc || clang ? '-Wthread-safety'"]);
    let verdict = |name: &str| {
        wrong.stdout.lines().find(|line| line[5..].starts_with(&format!("{name} ("))).map(|line| &line[..4])
    };
    assert_eq!(
        ["gcc-11", "aarch64-linux-gnu-gcc", "clang-19"].map(verdict),
        [Some("FAIL"), Some("FAIL"), Some("ok  ")]
    );
    wrong.says(1, "the rules fail");
    let right = run(&["check", "like.msvc ? '/W4'; target.arch == 'x86_64' && !tcc ? '-mavx2'"]);
    assert!(right.says(0, "").stdout.contains("clang-cl-19 (clangcl 19"), "{right:?}");
    run(&["check", "['-fsanitize=pointer-compare', '-fsanitize=address']", "--cc", "gcc-12"]).says(0, "");
}

#[test]
fn bad_calls_exit_with_2() {
    let calls: [&[&str]; 8] = [
        &[],
        &["made-up"],
        &["cc"],
        &["eval"],
        &["eval", "'a'", "--file", "a"],
        &["eval", "'a'", "--env", "gcc=x"],
        &["eval", "'a'", "--env", "", "--cc", "cc"],
        &["detect", "--cc", "'open"],
    ];
    for call in calls {
        assert_eq!(run(call).says(2, "").stdout, "", "{call:?}");
    }
}

#[test]
fn help_and_version() {
    run(&["--version"]).prints(&format!("cc-expr {}\n", env!("CARGO_PKG_VERSION")));
    for command in [&[][..], &["cc"], &["ld"], &["eval"], &["detect"], &["explain"], &["check"]] {
        assert!(
            run(&[command, &["--help"]].concat()).says(0, "").stdout.contains("Examples:\n  cc-expr "),
            "{command:?}"
        );
    }
}

#[test]
fn colour_only_where_it_is_wanted() {
    let is_coloured = |variables: &[(&str, &str)]| {
        run_with_stdin(program(&["eval", "typo"]).envs(variables.iter().copied()), b"").stderr.contains('\x1b')
    };
    let forced = ("CLICOLOR_FORCE", "1");
    assert_eq!(
        [is_coloured(&[]), is_coloured(&[forced]), is_coloured(&[forced, ("NO_COLOR", "1")])],
        [false, true, false]
    );
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let mut command = program(&["eval", "for n in range(0, 50000) { f'-DNUMBER={n}' }"]);
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}
