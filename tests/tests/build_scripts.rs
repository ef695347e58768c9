//! Real build scripts: what they start, what they tell Cargo, and how they fail.

#![cfg(unix)]

use std::fs;
use std::process::Command;

use cc_expr_tests::package::{fail, run, succeed, text, Package};
use cc_expr_tests::tools::Toolbox;

fn script(name: &str, body: &str) -> Package {
    Package::with_script(name, &format!("#![allow(unused)]\nuse cc_expr::*;\nfn main() {{ {body} }}"))
}

#[test]
fn only_what_is_named_starts_a_process() {
    let script = script(
        "processes",
        r#"let mut build = cc::Build::new();
        match &*std::env::var("ASK").unwrap() {
            "nothing" => drop(cc_args!(build, "env.ASK ? 'a'; profile.debug ? out_dir; false && gcc ? 'b'")),
            "versions" => for n in 0..20 {
                build.flag(format!("-D{n}"));
                (cc_args!("gcc >= 9 ? 'a'; like.msvc ? 'b'"), cc_args!(build, "clang >= 9 ? 'a'"), cc_cond!("aclang"));
            },
            _ => drop(cc_args!("lld ? 'a'; mold || gnuld ? 'b'")),
        }"#,
    )
    .script();
    let toolbox = Toolbox::default();
    let (cc, rustc) = (toolbox.logging("cc", "cc"), toolbox.logging("rustc", "rustc"));
    let calls = |ask| {
        succeed(script.command().env("ASK", ask).env("CC", &cc).env("RUSTC", &rustc));
        toolbox.take_calls()
    };
    assert_eq!(calls("nothing"), [""; 0]);
    assert_eq!(calls("versions"), ["-v"]);
    assert!(matches!(&calls("linker")[..], [only] if only.ends_with("--print link-args")));
}

#[test]
fn facts_come_from_cargo() {
    let package = script(
        "facts",
        r#"let facts = cc_args!("
            [target.triple, target.arch, target.os, f'<{target.env}>', target.endian, f'{target.pointer_width}', target.family]
            f'{unix} {cross} {profile.debug} {profile.opt_level} {feature(\"a-b\")} {feature(\"off\")} {rustc >= 1.71}'
            [package_dir, out_dir]
        ");
        let var = |name| std::env::var(name).unwrap();
        let expected = format!(
            "{} {} {} <{}> {} {} unix true false true 0 true false true {} {}",
            var("TARGET"), std::env::consts::ARCH, std::env::consts::OS, var("CARGO_CFG_TARGET_ENV"),
            var("CARGO_CFG_TARGET_ENDIAN"), usize::BITS, var("CARGO_MANIFEST_DIR"), var("OUT_DIR"),
        );
        assert_eq!(facts.iter().collect::<Vec<_>>().join(" "), expected);"#,
    );
    succeed(&mut package.append_to_manifest("[features]\na-b = []\noff = []\n").cargo("build --features a-b"));
}

#[test]
fn the_target_is_never_the_host() {
    let script =
        script("cross", r#"print!("{:?}", cc_args!("target.os; target.arch; windows && !unix && cross ? 'cross'"))"#)
            .script();
    let mut command = script.command();
    command.env("TARGET", "i686-pc-windows-gnu");
    assert_eq!(succeed(&mut command), r#"["windows", "x86", "cross"]"#);
    command.envs([("CARGO_CFG_TARGET_ARCH", "custom"), ("CARGO_CFG_TARGET_OS", "own"), ("RUSTC", "/not/needed")]);
    assert_eq!(succeed(&mut command), r#"["own", "custom"]"#);
}

#[test]
fn directives() {
    let script = script(
        "directives",
        r#"cc_cfg! { yes: "on && !env.MINE", r#no: "env.MINE || env.OUT_DIR == ''", on: bool = true }
        cc_args!("['-Wl,-z,now', env.ARG]").emit_link_args();"#,
    )
    .script();
    let expected = "cargo:rerun-if-env-changed=MINE\ncargo:rustc-check-cfg=cfg(yes)\ncargo:rustc-cfg=yes\ncargo:rustc-check-cfg=cfg(no)\n\
                    cargo:rerun-if-env-changed=ARG\ncargo:rustc-link-arg=-Wl,-z,now\ncargo:rustc-link-arg=a b\n";
    assert_eq!(succeed(script.command().env("ARG", "a b")), expected);
}

#[test]
fn a_line_break_never_starts_a_directive() {
    const EVIL: &str = "x\ncargo:rustc-cfg=injected\rcargo:rustc-cfg=injected";
    let script = script(
        "line-breaks",
        r#"let _ = try_cc_args!("warn(env.EVIL); gcc ? 'a'; supported(['-a', env.EVIL])");
        let _ = Env::for_compiler(["cc"]).var(&std::env::var("EVIL").unwrap());
        cc_args!("'fine'").emit_link_libs();
        cc_args!("['first', env.EVIL]").emit_link_libs();"#,
    )
    .script();
    let toolbox = Toolbox::default();
    let unknown = toolbox.replay("cc", format!("Unknown C 1.0 {EVIL}"), "");
    let output = run(script.command().env("EVIL", EVIL).env("CFLAGS", EVIL).env("CC", unknown), false);
    let stdout = text(&output.stdout);
    let directives: Vec<_> = stdout.split(['\n', '\r']).filter(|line| line.starts_with("cargo:rustc")).collect();
    assert_eq!(directives, ["cargo:rustc-link-lib=fine"]);
    assert!(stdout.contains("cargo:warning=x\n") && stdout.contains("cargo:warning=  | Unknown C 1.0"), "{stdout}");
    assert!(text(&output.stderr).contains("holds a line break"));
}

/// A killed process that nothing has waited for is not running.
fn is_running(pid: &str) -> bool {
    if cfg!(target_os = "linux") {
        return fs::read_to_string(format!("/proc/{pid}/stat")).is_ok_and(|stat| !stat.contains(") Z "));
    }
    Command::new("kill").args(["-0", pid]).output().unwrap().status.success()
}

#[test]
fn a_broken_compiler_stops_the_build_and_leaves_nothing() {
    let script = script("broken", r#"cc_args!("gcc >= 1 ? supported(['-a', '-b'])");"#).script();
    let toolbox = Toolbox::default();
    let pids = toolbox.dir().join("pids");
    let hang = format!("trap '' TERM; sleep 600 & echo $$ $! >> {pids:?}; wait");
    for (compiler, cause) in [
        (toolbox.dir().join("missing"), "No such file"),
        (toolbox.script("hangs", &hang), "`CC_EXPR_TIMEOUT`"),
        (
            toolbox.script("hangs-later", &format!("[ $1 = -v ] && exec echo gcc version 9; {hang}")),
            "`CC_EXPR_TIMEOUT`",
        ),
        (toolbox.script("floods", &format!("yes >&2 & echo $$ $! >> {pids:?}; sleep 600")), "8 MiB"),
        (toolbox.script("crashes", &format!("sleep 600 & echo $! >> {pids:?}; kill -s ABRT $$")), "crashed"),
    ] {
        let error = fail(script.command().env("CC", &compiler).env("CC_EXPR_TIMEOUT", "2").env("RUST_BACKTRACE", "1"));
        assert!(
            error.starts_with(&format!("error: cannot run `{} -", compiler.display())) && error.contains(cause),
            "{error}"
        );
        assert!(!error.contains("panicked") && !error.contains("backtrace"), "{error}");
        assert_eq!(fs::read_dir(script.out_dir.path()).unwrap().count(), 0);
    }
    assert!(is_running(&std::process::id().to_string()));
    let pids = fs::read_to_string(pids).unwrap();
    assert_eq!(pids.split_whitespace().count(), 7);
    for pid in pids.split_whitespace() {
        assert!(!is_running(pid), "{pid} is still there");
    }
}

#[test]
fn queries_leave_the_package_alone_and_find_its_relative_paths() {
    let package = script(
        "stray-files",
        r#"let env = Env::for_compiler(["./bin/my cc", "-Iinclude", "-lm", "--coverage", "-save-temps"]);
        env.linker().unwrap().unwrap();
        assert!(!cc_cond!(Env::for_linker(["ld"]), "linker_supports('-L')"));
        assert!(cc_cond!(env, "has_header('mine.h') && supports('-MD') && !supports('-I') && !supports('-o') && !linker_supports('-lmade-up')"));"#,
    );
    package.write("a.out", "precious").write("include/mine.h", "").write("bin/.keep", "");
    let toolbox = Toolbox::default();
    std::os::unix::fs::symlink(toolbox.logging("cc", "cc"), package.dir.join("bin/my cc")).unwrap();
    let script = package.script();
    let count = || fs::read_dir(&package.dir).unwrap().count();
    let before = count();
    succeed(&mut script.command());
    assert_eq!((count(), fs::read_to_string(package.dir.join("a.out")).unwrap()), (before, "precious".to_owned()));
    assert_eq!(fs::read_dir(script.out_dir.path()).unwrap().count(), 0);
}

#[test]
fn editing_an_imported_file_or_a_variable_reruns_the_script() {
    let package =
        script("reruns", r#"println!("cargo:rustc-env=CHOSEN={:?}", cc_args!("import('rules/outer.ccx')"));"#);
    package
        .write("src/main.rs", r#"fn main() { print!(env!("CHOSEN")) }"#)
        .write("rules/outer.ccx", "import('inner.ccx'); env.MINE ?? []");
    for (inner, variable, expected) in
        [("'a'", "x", r#"["a", "x"]"#), ("'b'", "x", r#"["b", "x"]"#), ("", "y", r#"["b", "y"]"#)]
    {
        if !inner.is_empty() {
            package.write("rules/inner.ccx", inner);
        }
        assert_eq!(succeed(package.cargo("run").env("MINE", variable)), expected);
    }
}

#[test]
fn rustc_checks_target_values_and_features() {
    let package = script(
        "spelling",
        r#"cc_args!("target.arch in ['i686', 'x86'] || feature('smid') || 'sse9' in target.features ? 'a'; match target.os { 'osx' => 'b' }");"#,
    );
    let warnings = text(&run(&mut package.append_to_manifest("[features]\nsimd = []\n").cargo("check"), true).stderr);
    let named: Vec<_> =
        warnings.lines().filter_map(|line| line.strip_prefix("warning: unexpected `cfg` condition value: ")).collect();
    assert_eq!(named, ["`i686`", "`smid`", "`sse9`", "`osx`"], "{warnings}");
    assert!(warnings.contains("simd"));
}

#[test]
fn the_dependency_may_have_another_name() {
    let runtime = cc_expr_tests::checkout().join("runtime");
    let package = Package::with_manifest(
        "renamed",
        &format!("[build-dependencies]\nflags = {{ package = \"cc-expr\", path = {runtime:?} }}\n"),
    );
    package.write("src/main.rs", "#[cfg(chosen)] fn main() {}").write(
        "build.rs",
        r#"#![no_implicit_prelude] #![deny(warnings)] #![forbid(unsafe_code)]
        fn main() {
            ::flags::cc_cfg! { chosen: "(gcc ?? 1) >= 1 && len([env.A ?? n, target.os] + words(n)) == 3", n: string = "n" }
            let _ = ::flags::try_cc_args!("for f in first_supported(['-g']) { path(f) / 'x' }; gcc ? env.A ?? env.PATH").unwrap();
        }"#,
    );
    succeed(&mut package.cargo("build"));
}

#[test]
fn the_trace_shows_each_call() {
    let package = script(
        "traced",
        "\ncc_args!(\"unix && env.MINE && !supports('-fmade-up') ? '-a'; unix ? '-b'\");\nconst C: Args = cc_args!(\"'-c'\");",
    );
    let shown = |trace| {
        let mut command = package.cargo("build");
        // A folder of its own, since the variable rebuilds the macros.
        command.env("CARGO_TARGET_DIR", cc_expr_tests::package::packages_dir().join("traced-target"));
        text(&run(command.env("CC_EXPR_TRACE", trace).env("MINE", "x"), true).stderr)
    };
    assert!(!shown("").contains("warning"));
    let traced = shown("1");
    let lines: Vec<_> = traced.lines().filter_map(|line| line.strip_prefix("warning: traced@0.0.0: ")).collect();
    let expected = [
        "build.rs:4: cc_args!",
        "  read unix = true",
        "  read env.MINE = \"x\"",
        "  read supports([\"-fmade-up\"]) = false",
        "  chose [\"-a\", \"-b\"]",
    ];
    assert_eq!(lines, expected, "{traced}");
    assert!(traced.contains("read nothing and chose ['-c']"), "{traced}");
}
