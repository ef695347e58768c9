//! Build scripts: what they start, what they tell Cargo, and how they fail.

use std::time::Duration;

use cc_expr::{cc_args, cc_cfg, cc_cond, try_cc_args, Env};
use cc_expr_tests::package::{run, text};
use cc_expr_tests::script::{given, script, stdout};
use cc_expr_tests::tools::Toolbox;

#[test]
fn only_what_is_named_starts_a_process() {
    let script = script(|| {
        let mut build = cc::Build::new();
        match &*given("ASK") {
            "nothing" => drop(cc_args!(build, "env.ASK ? 'a'; profile.debug ? out_dir; false && gcc ? 'b'")),
            "cc alone" => drop(build.get_compiler()),
            _ => {
                for n in 0..20 {
                    build.flag(format!("-D{n}"));
                    let _ = (cc_args!(build, "gcc >= 9 ? 'a'; like.msvc ? 'b'"), cc_cond!(build, "aclang"));
                }
                build.get_compiler();
            }
        }
    });
    let toolbox = Toolbox::default();
    let rustc = toolbox.logging("rustc", "rustc");
    // `cc` asks a compiler named `clang` one more question, and keeps the answer only if it is asked as it documents.
    for name in ["cc", "clang"] {
        let compiler = toolbox.logging(name, "cc");
        let calls = |ask| {
            script.succeeds(&[("ASK", ask), ("CC", &compiler), ("RUSTC", &rustc)]);
            toolbox.take_calls()
        };
        assert_eq!(calls("nothing"), [""; 0]);
        assert_eq!(calls("versions").len(), calls("cc alone").len() + 1);
    }
}

#[test]
fn the_target_is_never_the_host() {
    let script = script(|| print!("{:?}", cc_args!("target.os; target.arch; windows && !unix && cross ? 'cross'")));
    let target = ("TARGET", "i686-pc-windows-gnu");
    assert_eq!(script.succeeds(&[target]), r#"["windows", "x86", "cross"]"#);
    let from_cargo = [target, ("CARGO_CFG_TARGET_ARCH", "custom"), ("CARGO_CFG_TARGET_OS", "own"), ("RUSTC", "/none")];
    assert_eq!(script.succeeds(&from_cargo), r#"["own", "custom"]"#);
}

#[test]
fn directives() {
    let script = script(|| {
        cc_cfg! { yes: "on && !env.MINE", r#no: "env.MINE || env.OUT_DIR == ''", on: bool = true }
        cc_args!("['-Wl,-z,now', env.ARG]").emit_link_args();
    });
    let expected = "cargo:rerun-if-env-changed=MINE\ncargo:rustc-check-cfg=cfg(yes)\ncargo:rustc-cfg=yes\n\
                    cargo:rustc-check-cfg=cfg(no)\ncargo:rerun-if-env-changed=ARG\n\
                    cargo:rustc-link-arg=-Wl,-z,now\ncargo:rustc-link-arg=a b\n";
    assert_eq!(script.succeeds(&[("ARG", "a b")]), expected);
}

#[test]
fn a_variable_that_overrides_a_chosen_flag_is_named_once() {
    let script = script(|| {
        let mut build = cc::Build::new();
        build.compiler("cc").cpp(true);
        for _ in 0..2 {
            assert_eq!(cc_args!(build, "supported(['-std=c++17', '-fwrapv', '-O1', '-Wall'])").len(), 4);
        }
    });
    let warnings = |flags| {
        let printed = script.succeeds(&[("CXXFLAGS", flags)]);
        Vec::from_iter(
            printed.lines().filter_map(|line| Some(line.strip_prefix("cargo:warning=")?.split_once(',')?.0.to_owned())),
        )
    };
    assert_eq!(
        warnings("-std=c++14 -fno-wrapv"),
        ["`-std=c++14` in `CXXFLAGS` overrides `-std=c++17`", "`-fno-wrapv` in `CXXFLAGS` overrides `-fwrapv`"]
    );
    assert_eq!(warnings("-std=c++17 -O1 -g -Wno-all"), [""; 0]);
}

#[test]
fn a_line_break_never_starts_a_directive() {
    const EVIL: &str = "x\ncargo:rustc-cfg=injected\rcargo:rustc-cfg=injected";
    let script = script(|| {
        let _ = try_cc_args!("warn(env.EVIL); gcc ? 'a'; supported(['-a', env.EVIL])");
        let _ = Env::for_compiler(["cc"]).var(EVIL);
        cc_args!("'fine'").emit_link_libs();
        cc_args!("['first', env.EVIL]").emit_link_libs();
    });
    let toolbox = Toolbox::default();
    let unknown = toolbox.replay("cc", format!("Unknown C 1.0 {EVIL}"), "");
    let output = run(&mut script.command(&[("EVIL", EVIL), ("CC", &unknown)]), false);
    let stdout = stdout(&output);
    let directives: Vec<_> = stdout.split(['\n', '\r']).filter(|line| line.starts_with("cargo:rustc")).collect();
    assert_eq!(directives, ["cargo:rustc-link-lib=fine"]);
    assert!(stdout.contains("cargo:warning=x\n") && stdout.contains("cargo:warning=  | Unknown C 1.0"), "{stdout}");
    assert!(text(&output.stderr).contains("holds a line break"));
}

#[test]
fn a_broken_compiler_stops_the_build_and_leaves_nothing() {
    let script = script(|| drop(cc_args!("gcc >= 1 ? supported(['-a', '-b'])")));
    let toolbox = Toolbox::default();
    let beats = toolbox.dir().join("beats");
    let (child, for_cc) = (format!("leave-child {}", beats.display()), "when detect_compiler: exit 1");
    for (compiler, cause) in [
        (toolbox.dir().join("missing").display().to_string(), "os error"),
        (toolbox.tool("hangs", &[for_cc, &child, "sleep 60"]), "`CC_EXPR_TIMEOUT`"),
        (
            toolbox.tool("hangs-later", &[for_cc, "when  -v : answer gcc version 9", &child, "sleep 60"]),
            "`CC_EXPR_TIMEOUT`",
        ),
        (toolbox.tool("floods", &[for_cc, &child, "fill-pipes 9000000", "sleep 60"]), "8 MiB"),
        (toolbox.tool("crashes", &[for_cc, "crash"]), "crashed"),
    ] {
        let limit = if cause.contains("TIMEOUT") { "4" } else { "50" };
        let error = script.fails(&[("CC", &compiler), ("CC_EXPR_TIMEOUT", limit), ("RUST_BACKTRACE", "1")]);
        assert!(error.starts_with(&format!("error: cannot run `{compiler} -")) && error.contains(cause), "{error}");
        assert!(!error.contains("panicked") && !error.contains("backtrace"), "{error}");
        assert_eq!(std::fs::read_dir(script.out_dir.dir()).unwrap().count(), 0, "{compiler}");
    }
    let before = std::fs::read(&beats).unwrap();
    std::thread::sleep(Duration::from_millis(500));
    assert_eq!(std::fs::read(&beats).unwrap(), before, "a child of the compiler is still running");
}

#[test]
#[cfg(windows)]
fn a_batch_file_that_hangs_leaves_no_child() {
    let script = script(|| drop(cc_args!(Env::for_compiler([given("BATCH")]), "gcc ? 'a'")));
    let toolbox = Toolbox::default();
    let beats = toolbox.dir().join("beats");
    let tool = toolbox.tool("hangs", &[&format!("leave-child {}", beats.display()), "sleep 60"]);
    let batch = toolbox.file("compiler.bat", format!("@\"{tool}\" %*\r\n"));
    assert!(script.fails(&[("BATCH", batch.to_str().unwrap()), ("CC_EXPR_TIMEOUT", "6")]).contains("did not finish"));
    let before = std::fs::read(&beats).unwrap();
    std::thread::sleep(Duration::from_millis(500));
    assert_eq!(std::fs::read(&beats).unwrap(), before);
}

#[test]
fn a_compiler_that_never_answers_the_cc_crate_is_an_error() {
    let script = script(|| drop(cc_args!("gcc ? 'a'")));
    let toolbox = Toolbox::default();
    let error = script.fails(&[("CC", &toolbox.tool("hangs", &["sleep 5"])), ("CC_EXPR_TIMEOUT", "1")]);
    assert!(error.contains("did not answer it in 1 seconds") && error.contains("`CC_EXPR_TIMEOUT`"), "{error}");
}

#[test]
fn a_compiler_that_the_cc_crate_mistakes_is_not_blamed_on_the_flags() {
    let script = script(|| drop(cc_args!("supported('-Wall')")));
    let toolbox = Toolbox::default();
    // Like tcc, it defines no macro that `cc` knows, and takes `-?`.
    let steps = ["when  -v : answer tcc version 0.9.27", "when  -E : exit 0", "when  -? : exit 0", "exit 1"];
    let error = script.fails(&[("CC", &toolbox.tool("tiny", &steps))]);
    assert!(error.contains("the `cc` crate takes tcc 0.9.27 for MSVC") && !error.contains("CFLAGS"), "{error}");
}

#[test]
fn queries_leave_the_package_alone_and_find_its_relative_paths() {
    let script = script(|| {
        let env = Env::for_compiler(given("COMMAND").split('|'));
        assert!(cc_cond!(env, "(gcc || clang || aclang) && has_header('mine.h') && compiles('mine x;')"));
        assert!(cc_cond!(env, "supports(['-MD', '-MF', 'precious']) && !supports('-I') && !supports('-o')"));
        // Whatever the answers, they must do no harm.
        let _ = try_cc_args!(env, "lld ? 'a'; linker_supports(['-Xlinker', '-Map', '-Xlinker', 'precious']) ? 'a'");
        let _ =
            try_cc_args!(env, "supported(['-fopt-info-all=precious', '-Wa,-al=precious', '-fmade-up=include/mine.h'])");
    });
    for name in ["a.out", "precious", "probe.o", "out/a.d"] {
        script.package.file(name, "precious");
    }
    script.package.file("include/mine.h", "typedef int mine;");
    script.package.file("more.rsp", "-include include/mine.h -Wp,-MD,out/a.d -o precious");
    // It writes where it runs, as a compiler does whose specs say so.
    script.package.tool("bin/my cc", &["write a.out", "write stray", "run cc"]);
    let before = script.package.contents();
    script.succeeds(&[("COMMAND", "./bin/my cc|-Iinclude|@more.rsp|-lm|--coverage|-save-temps")]);
    let after = script.package.contents();
    let changed =
        Vec::from_iter(after.keys().chain(before.keys()).filter(|file| after.get(*file) != before.get(*file)));
    assert!(changed.is_empty(), "{changed:?}");
    assert_eq!(std::fs::read_dir(script.out_dir.dir()).unwrap().count(), 0);
}

#[test]
fn a_linker_that_is_not_installed_is_not_looked_for_in_the_package() {
    let script = script(|| {
        let error = try_cc_args!(Env::for_compiler(["./driver"]), "lld ? 'a'").unwrap_err();
        assert!(error.to_string().contains("a program that it needs is missing"), "{error}");
    });
    script.package.tool("driver", &["write stray", "say collect2: fatal error: cannot find 'ld'", "exit 1"]);
    script.succeeds(&[]);
    assert!(!script.package.dir().join("stray").exists());
}

#[test]
fn a_wrapper_with_a_relative_path_in_it_still_works() {
    let script = script(|| {
        let env = Env::for_compiler(["./wrapper"]);
        assert_eq!(
            cc_args!(env, "gcc || clang || aclang ? supported(['-Wall', '-O2', '-Wmade-up'])"),
            ["-Wall", "-O2"]
        );
        assert!(cc_cond!(env, "has_header('stdio.h') && compiles('int x;') && !compiles('int x')"));
    });
    script.package.tool("tools/real", &["run cc"]);
    script.package.tool("wrapper", &["run ./tools/real"]);
    script.succeeds(&[]);
}
