//! Packages that Cargo builds: what it gives their scripts, and when it reruns them.

use cc_expr_tests::package::{run, succeed, text, Package};

fn script(name: &str, body: &str) -> Package {
    Package::with_script(name, &format!("#![allow(unused)]\nuse cc_expr::*;\nfn main() {{ {body} }}"))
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
            "{} {} {} <{}> {} {} {} {} false true 0 true false true {} {}",
            var("TARGET"), std::env::consts::ARCH, std::env::consts::OS, var("CARGO_CFG_TARGET_ENV"),
            var("CARGO_CFG_TARGET_ENDIAN"), usize::BITS, std::env::consts::FAMILY, cfg!(unix), var("CARGO_MANIFEST_DIR"), var("OUT_DIR"),
        );
        assert_eq!(facts.iter().collect::<Vec<_>>().join(" "), expected);"#,
    );
    succeed(&mut package.append_to_manifest("[features]\na-b = []\noff = []\n").cargo("build --features a-b"));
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

#[test]
fn a_variable_that_the_compiler_reads_reruns_the_script() {
    let package =
        script("search-path", r#"println!("cargo:rustc-env=FOUND={}", cc_cond!("has_header('only_here.h')"));"#);
    package.write("src/main.rs", r#"fn main() { print!(env!("FOUND")) }"#).write("headers/only_here.h", "");
    assert_eq!(succeed(package.cargo("run").env_remove("CPATH")), "false");
    assert_eq!(succeed(package.cargo("run").env("CPATH", "headers")), "true");
}

#[test]
fn a_library_is_rebuilt_when_what_it_is_built_from_changes_and_only_then() {
    let package = script(
        "rebuilds",
        r#"std::fs::write(std::env::var("OUT_DIR").unwrap() + "/made.h", "int made;").unwrap();
        cc_build!("include(['.', out_dir]); file(glob('c/*.c')); define('N', env.N ?? '0'); exists('c/b.c') ? cfg('has_b')").compile("a");"#,
    );
    package
        .write("c/a.c", "#include \"made.h\"\n#include \"top.h\"\nint a(void) { return TOP + N; }")
        .write("top.h", "#define TOP 10");
    package.write(
        "src/main.rs",
        r#"extern "C" { fn a() -> i32; } fn main() { print!("{} {}", unsafe { a() }, cfg!(has_b)) }"#,
    );
    // Most packages have their target folder within them, where `include('.')` reaches it.
    let inner_target = package.dir.join("target");
    let outcome = |n: &str| {
        let output = run(package.cargo("run -v").env("N", n).env("CARGO_TARGET_DIR", &inner_target), true);
        assert!(!text(&output.stderr).contains("warning"), "{}", text(&output.stderr));
        (text(&output.stdout), text(&output.stderr).contains("build-script-build`"))
    };
    assert_eq!([outcome("1"), outcome("1")], [("11 false".into(), true), ("11 false".into(), false)]);
    assert_eq!(outcome("2"), ("12 false".into(), true));
    package.write("top.h", "#define TOP 20");
    assert_eq!(outcome("2"), ("22 false".into(), true));
    package.write("c/b.c", "int b;");
    assert_eq!(outcome("2"), ("22 true".into(), true));
    package.write("README", "");
    assert_eq!(outcome("2"), ("22 true".into(), false));
}
